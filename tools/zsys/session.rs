//! Runs a machine to its end in the way that the options ask.

use std::fs::OpenOptions;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;

use anyhow::{Context, Result, bail};
use zsys_machine::{Host, Machine, Stop, Target};
use zsys_monitor::{Console, Timeline};

use crate::options::{MachineOptions, WatchOptions};
use crate::output::report;
use crate::profile;
use crate::signals::{self, Signal};

/// Runs a live machine, and records it if asked.
pub fn live<H: Host<Message: 'static>>(
    machine: &mut Machine<H>,
    options: &MachineOptions,
) -> Result<Stop> {
    let cannot_record = |path: &Path| format!("cannot record into {}", path.display());
    if let Some(path) = &options.record {
        zsys_machine::create_private(path, OpenOptions::new().create(true).truncate(true))
            .and_then(|file| machine.door_mut().record(Box::new(file)))
            .with_context(|| cannot_record(path))?;
    }
    let handle = machine.handle();
    let stop = watch(&mut Timeline::live(machine, move || handle.pause()), &options.watch);
    if let Some(path) = &options.record {
        machine.door_mut().end_recording().with_context(|| cannot_record(path))?;
    }
    stop
}

/// Runs a machine or a replay until it stops. A stop that is a failure is an error.
pub fn watch(timeline: &mut Timeline, options: &WatchOptions) -> Result<Stop> {
    timeline.door_mut().set_engine(options.engine());
    if options.profile.is_some() {
        timeline.door_mut().start_profile();
    }
    let stop = if options.monitor {
        let interrupter = timeline.interrupter();
        signals::on(&[Signal::Interrupt], move || interrupter.interrupt())?;
        Some(zsys_monitor::run(timeline, &mut Console::open(), &mut io::stdout())?)
    } else {
        options.gdb.map(|port| debug_remotely(timeline, port)).transpose()?.flatten()
    };
    let stop = stop.unwrap_or_else(|| timeline.run_to_end());
    if let Some(((samples, modules), lines)) =
        timeline.door_mut().take_profile().zip(options.profile)
    {
        report(profile::report(&samples, &modules, timeline.door(), lines).trim_end());
    }
    match stop {
        Stop::Cpu(stop) => bail!("the CPU stopped: {stop}"),
        Stop::Diverged(divergence) => bail!(divergence),
        Stop::EndlessWait => {
            bail!("PSW {} waits for an interruption that cannot come", timeline.door().cpu().psw())
        }
        stop => Ok(stop),
    }
}

/// GDB can read and change everything, so only this host may connect.
fn debug_remotely(timeline: &mut Timeline, port: u16) -> Result<Option<Stop>> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot listen for GDB on port {port}"))?;
    let address = listener.local_addr()?;
    report(format_args!(
        "waiting for GDB: gdb-multiarch -ex 'set endian big' -ex 'target remote {address}'"
    ));
    let (connection, _) = listener.accept()?;
    drop(listener);
    Ok(zsys_monitor::serve_gdb(timeline, connection)?)
}
