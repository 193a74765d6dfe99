//! `zsys boot`: IPLs a region, and serves it to terminals.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use zsys_ebcdic::Name;
use zsys_image::{Image, PROGRAM_LIBRARY};
use zsys_machine::{Machine, Settings, Stop, Target};
use zsys_region::{Arrival, Connection, DUMPS, Message, Region, StartKind};
use zsys_script::Maps;
use zsys_security::UserFile;
use zsys_services::{Allocation, Allocations};
use zsys_tn3270::{Event, Server};
use zsys_vsam::Store;
use zsys_web::{Board, Site};

use crate::batch::dd_statement;
use crate::build::BuildOptions;
use crate::listen::ListenOptions;
use crate::options::{MachineOptions, WatchOptions, byte_count};
use crate::output::say;
use crate::signals::{self, Signal};
use crate::web::WebOptions;
use crate::{console, reload, sample, session, store, transcripts};

pub const DEFAULT_STORAGE: usize = 256 << 20;
const MIN_STORAGE: usize = 4 << 20;

/// Boot a CICS region, and serve it to browsers and tn3270 clients
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  zsys boot\n  zsys boot my-bank --sample\n  zsys boot my-application --port 0"
)]
pub struct Args {
    /// An application's folder, which is built first, or a region image [default: the sample]
    path: Option<PathBuf>,
    /// First write the sample's source into PATH, a new folder, for you to change
    #[arg(long, requires = "path")]
    sample: bool,
    /// The TN3270 port; 0 picks a free one
    #[arg(long, default_value_t = 3270)]
    port: u16,
    #[command(flatten)]
    web: WebOptions,
    #[command(flatten)]
    network: ListenOptions,
    /// The data set of an extrapartition queue or a sequential terminal, as for `zsys run`
    #[arg(long = "dd", value_name = "NAME=SPEC", value_parser = dd_statement)]
    statements: Vec<(Name<8>, Allocation)>,
    /// Take standard input's lines as a terminal's, such as CEMT I TASK, and print the answers
    #[arg(long, conflicts_with = "monitor")]
    console: bool,
    /// Start with every queue empty; files keep their records
    #[arg(long)]
    cold: bool,
    /// The memory for the recent past, which an abend writes as a recording; 0 for none
    #[arg(long, value_name = "SIZE", default_value = "32M", value_parser = byte_count)]
    flight_recorder: usize,
    /// Write every command, with its options and response, to a file for `zsys trace`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Save each tn3270 client's run into this folder, as a script for `zsys test`
    #[arg(long, value_name = "DIR")]
    save_scripts: Option<PathBuf>,
    /// Do not build again when the folder changes
    #[arg(long)]
    no_reload: bool,
    #[command(flatten)]
    build: BuildOptions,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Args {
    /// The image to boot, and whether `path` is that image and not its source.
    fn open_image(&self, path: &Path) -> Result<(Image, bool)> {
        if self.sample || self.path.is_none() {
            sample::unpack(path)?;
        }
        if let Some(folder) = &self.save_scripts {
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
        }
        let is_image = Image::is_at(path);
        ensure!(!is_image || self.build.image.is_none(), "{} is an image already", path.display());
        let image = if is_image { Image::open(path)? } else { self.build.image_of(path)? };
        Ok((image, is_image))
    }

    /// A machine that is about to IPL the region.
    fn start(
        &self,
        image: &Image,
        data: Arc<dyn Store>,
        settings: Settings,
    ) -> Result<Machine<Region>> {
        let mut allocations = Allocations::default();
        self.statements.iter().for_each(|(name, it)| allocations.add(*name, it.clone()));
        let start = if self.cold { StartKind::Cold } else { StartKind::Auto };
        let mut machine = Region::boot(image, data, start, settings, allocations)?;
        if self.flight_recorder > 0 {
            machine.door_mut().start_flight_recorder(self.flight_recorder);
        }
        if let Some(path) = &self.trace {
            machine
                .host
                .trace_into(path)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        if self.console {
            console::attach(&mut machine);
        }
        Ok(machine)
    }
}

/// Has Ctrl-C and SIGTERM shut the region down, and prints `ready` when it has started.
fn heed_signals(machine: &mut Machine<Region>, watch: &WatchOptions, ready: String) -> Result<()> {
    // In the monitor Ctrl-C only stops the CPU.
    let endings = &[Signal::Terminate, Signal::Interrupt][..if watch.monitor { 1 } else { 2 }];
    let operator = machine.handle();
    let mut heed = Some(move || signals::on(endings, move || operator.send(Message::Shutdown)));
    // A machine that waits for GDB takes no messages, so until it has run, signals end the process.
    heed.take_if(|_| watch.gdb.is_none()).map(|heed| heed()).transpose()?;
    machine.host.on_ready(move || {
        heed.into_iter().for_each(|heed| _ = heed());
        say(ready);
    });
    Ok(())
}

pub fn main(args: Args) -> Result<ExitCode> {
    let settings = args.machine.settings(DEFAULT_STORAGE, true);
    ensure!(settings.storage >= MIN_STORAGE, "--storage must be {}M or more", MIN_STORAGE >> 20);
    let mut scratch = None;
    let path = match &args.path {
        Some(path) => path,
        None => scratch.insert(tempfile::Builder::new().prefix("zsys-sample").tempdir()?).path(),
    };
    let (image, is_image) = args.open_image(path)?;
    let user_file = UserFile::in_image(image.folder());
    let users = user_file.read()?;
    let [terms, web_terms] = args.network.terms(!users.is_empty())?;
    let address = SocketAddr::new(args.network.listen, args.port);
    let server = Server::bind_on(address, terms)
        .with_context(|| format!("cannot listen on {address} (--port chooses another port)"))?;
    let web = args.web.bind(address.ip(), web_terms)?;
    let data = store::open(&image)?;
    let built = (!is_image).then(|| args.build.watch(path, &image, &*data)).transpose()?;
    if is_image && image.renew(&zsys_builder::system_code())? {
        tracing::info!("renewed the image's system code");
    }

    let mut machine = args.start(&image, Arc::clone(&data), settings)?;
    machine.host.guard(user_file, users)?;
    let (terminals, dumper) = (machine.handle(), machine.handle());
    signals::on(&[Signal::User], move || dumper.send(Message::Dump))?;
    let board = Board::default();
    let _reloader = match built.filter(|_| !args.no_reload && args.path.is_some()) {
        Some((watch, build)) => {
            let (image, region, board) = (image.clone(), machine.handle(), board.clone());
            let to = reload::Destination { image, store: data, region, board };
            Some(reload::start(watch, &build, args.build.dialect, to)?)
        }
        None => {
            let maps = Maps::of(image.read_library(&PROGRAM_LIBRARY)?.values());
            board.post(|board| board.maps = Arc::new(maps));
            None
        }
    };
    let (address, url) = (server.address(), web.url());
    let (region, dumps) = (machine.handle(), image.folder().join(DUMPS));
    let _web = web.serve(Site { region, dumps, board: board.clone(), names: args.web.names })?;
    let _server = server.serve(move |event| {
        if let (Event::Connected { port, info, .. }, Some(folder)) = (&event, &args.save_scripts) {
            transcripts::save(port, info, board.read().maps, folder);
        }
        terminals.send(message(event));
    })?;
    heed_signals(
        &mut machine,
        &args.machine.watch,
        format!("ready: tn3270 {address}\nready: browser {url}"),
    )?;

    let stop = session::live(&mut machine, &args.machine);
    machine.host.write_statistics(image.folder());
    if let Stop::DisabledWait = stop? {
        machine.host.dump_region("the region has failed", &mut machine.system);
        bail!("the region has failed: PSW {}", machine.door().cpu().psw());
    }
    Ok(ExitCode::SUCCESS)
}

pub fn message(event: Event) -> Message {
    match event {
        Event::Connected { id, device, info, .. } => {
            let (model, name, is_name_requested) = (info.model, info.name, info.name_requested);
            Message::Connected(Connection(id.0), Arrival { device, model, name, is_name_requested })
        }
        Event::News(id) => Message::News(Connection(id.0)),
        Event::Disconnected(id) => Message::Disconnected(Connection(id.0)),
    }
}
