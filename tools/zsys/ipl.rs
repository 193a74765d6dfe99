//! `zsys ipl`: a bare machine with the devices that the command line names.

mod devices;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use zsys_3270::Port;
use zsys_channel::DeviceNumber;
use zsys_ebcdic::CodePage;
use zsys_machine::{Machine, Stop, Target};
use zsys_tn3270::{RunningServer, Server};

use crate::options::{DEFAULT_STORAGE, MachineOptions};
use crate::output::{report, say};
use crate::session;
use devices::{DeviceSpec, Peripherals};

const TERMINAL_POLL: Duration = Duration::from_millis(20);

const AFTER_HELP: &str = "\
Device types:
  3390:FILE[,ro]  disk, on a Hercules CKD image
  3480:FILE[,ro]  tape, on an AWS or HET image, which is made if it is missing
  3505:FILE       card reader, with 80-byte cards or lines of text
  1403[:FILE]     printer, to the file or to standard output
  3215[:FILE]     console, with replies from the file or from standard input
  3270, 3287      display and printer, for TN3270 clients

Example:
  zsys ipl 00C --device 00C=3505:deck.bin --device 700=3270 --device 120=3390:work.ckd";

/// IPL the bare machine from a reader, a tape or a disk
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The device to IPL from, in hexadecimal
    #[arg(value_name = "DEVNO")]
    source: DeviceNumber,
    /// Attach a device; subchannels are numbered in this order
    #[arg(long = "device", value_name = "DEVNO=TYPE[:FILE]", required = true)]
    devices: Vec<DeviceSpec>,
    /// The TN3270 port; 0 picks a free one
    #[arg(long, default_value_t = 3270)]
    port: u16,
    /// The address to listen on; beyond loopback it needs --allow-anyone
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    listen: IpAddr,
    /// Listen beyond loopback, so that whoever connects has a terminal
    #[arg(long)]
    allow_anyone: bool,
    /// IPL only when a terminal has connected
    #[arg(long)]
    wait_for_terminal: bool,
    /// The code page of text decks, the printer and the console
    #[arg(long, value_name = "PAGE", default_value_t)]
    code_page: CodePage,
    /// End each operation at once, not at the device's speed
    #[arg(long)]
    no_delays: bool,
    /// Print each channel command on standard error
    #[arg(long)]
    trace_ccws: bool,
    /// Install the z/Architecture general instructions
    #[arg(long)]
    z_instructions: bool,
    #[command(flatten)]
    machine: MachineOptions,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let settings = args.machine.settings(DEFAULT_STORAGE, args.z_instructions);
    let mut machine = Machine::new(settings, |handle| Peripherals::new(handle, args.code_page));
    let channel = &mut machine.system.channel;
    for spec in &args.devices {
        let device = machine.host.build(spec).with_context(|| format!("device {}", spec.number))?;
        channel.attach(spec.number, device)?;
    }
    channel.set_delays(!args.no_delays);
    if args.trace_ccws {
        channel.set_trace(Some(Box::new(|entry| report(entry))));
    }
    let _server = serve_terminals(machine.host.ports(), &args)?;

    machine.system.ipl(args.source)?;
    if let Stop::DisabledWait = session::live(&mut machine, &args.machine)? {
        say(format_args!("disabled wait: PSW {}", machine.door().cpu().psw()));
    }
    Ok(ExitCode::SUCCESS)
}

fn serve_terminals(ports: &[(String, Port)], args: &Args) -> Result<Option<RunningServer>> {
    if ports.is_empty() {
        ensure!(!args.wait_for_terminal, "--wait-for-terminal needs a device of type 3270");
        return Ok(None);
    }
    ensure!(
        args.listen.to_canonical().is_loopback() || args.allow_anyone,
        "whoever can reach {} would have a terminal: give --allow-anyone if that is meant",
        args.listen
    );
    let address = SocketAddr::new(args.listen, args.port);
    let server = Server::bind(address)
        .and_then(|server| server.serve_fixed(ports.to_vec()))
        .with_context(|| format!("cannot listen on {address} (--port chooses another port)"))?;
    say(format_args!("ready: tn3270 {}", server.address()));
    while args.wait_for_terminal && !ports.iter().any(|(_, port)| port.is_connected()) {
        thread::sleep(TERMINAL_POLL);
    }
    Ok(Some(server))
}
