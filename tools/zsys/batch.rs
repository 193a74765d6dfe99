//! `zsys run PROGRAM`: one job step under the nucleus.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use zsys_ebcdic::Name;
use zsys_image::Image;
use zsys_layout::Address;
use zsys_machine::{AccessKey, ClockMode, Machine, Settings, Stop, Target};
use zsys_services::{
    Allocation, Allocations, Batch, Console, Ending, Job, MAX_PARM, MIN_STORAGE, Place, Services,
};

use crate::library::Library;
use crate::options::{DEFAULT_STORAGE, MachineOptions};
use crate::output::{report, say};
use crate::translate::{Translator, search_path};
use crate::{session, store};

/// The exit status after an abend, and for a return code too large to be one.
pub const ABENDED: u8 = 255;
const DD_HELP: &str = "\
Bind a DD name; a name that is given again is concatenated. SPEC is one of
  FILE[,text|,binary]
  tape:FILE,dsn=NAME[,vol=SERIAL]   or, without labels, tape:FILE[,file=N]
  disk:FILE,dsn=NAME[(MEMBER)][,vol=SERIAL][,tracks=N+N][,directory=N][,cylinders=N]
  vsam:NAME, in the catalogue of --image
  sysout[:FILE]   dummy   -
and then any of ,recfm=FB ,lrecl=N ,blksize=N ,codepage=1047 ,mod.
Unless they are bound, SYSIN is standard input, and SYSOUT and SYSPRINT are standard output.";

#[derive(clap::Args, Default)]
#[command(next_help_heading = "With a program")]
pub struct BatchOptions {
    /// The text that the program gets as its PARM
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    parm: String,
    /// Look here, after the program's own folder, for what it calls or loads
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    /// Bind a DD name to FILE, tape:FILE,dsn=NAME or disk:FILE,dsn=NAME; again to concatenate
    #[arg(long = "dd", value_name = "NAME=SPEC", value_parser = dd_statement, long_help = DD_HELP)]
    statements: Vec<(Name<8>, Allocation)>,
    /// The region image whose data vsam: names; a new folder gets an empty one
    #[arg(long, value_name = "DIR")]
    image: Option<PathBuf>,
    #[command(flatten)]
    translator: Translator,
}

pub fn dd_statement(text: &str) -> Result<(Name<8>, Allocation), String> {
    let parts = text.split_once('=').filter(|(name, _)| !name.is_empty());
    let (name, spec) = parts.ok_or("write it like SYSUT1=input.txt")?;
    Ok((name.to_uppercase().parse::<Name<8>>().map_err(|error| error.to_string())?, spec.parse()?))
}

impl BatchOptions {
    fn allocations(&self) -> Allocations {
        let mut allocations = Allocations::default();
        for (name, allocation) in &self.statements {
            allocations.add(*name, allocation.clone());
        }
        let print = Place::Sysout(None);
        for (name, place) in
            [("SYSIN", Place::Standard), ("SYSOUT", print.clone()), ("SYSPRINT", print)]
        {
            if allocations.get(Name::literal(name)).is_empty() {
                allocations.add(Name::literal(name), place);
            }
        }
        allocations
    }
}

pub fn run(inputs: &[PathBuf], batch: &BatchOptions, options: &MachineOptions) -> Result<ExitCode> {
    Ok(ExitCode::from(match execute(prepare(inputs, batch)?, options)?.ending() {
        Some(Ending::Returned(code)) => u8::try_from(code).unwrap_or(ABENDED),
        _ => ABENDED,
    }))
}

/// The services for a step that runs the program in `inputs`.
pub fn prepare(inputs: &[PathBuf], batch: &BatchOptions) -> Result<Services> {
    let mut library =
        Library::new(&search_path(&inputs[0], &batch.libraries), batch.translator.clone())?;
    let stem = inputs[0].file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    let program = Name::from_bytes(&zsys_ebcdic::encode(&stem));
    library.add(program, inputs)?;

    let mut services = services(program, &batch.parm, library)?;
    services.allocations = batch.allocations();
    if let Some(folder) = &batch.image {
        let image = store::image_at(folder).or_else(|_| Image::open_or_create(folder))?;
        services.store = Some(store::open(&image)?);
    }
    let needs_store = batch.statements.iter().any(|it| matches!(it.1.place, Place::Vsam(_)));
    ensure!(services.store.is_some() || !needs_store, "a vsam: data set needs --image");
    Ok(services)
}

/// The services for a job step, which has no DD yet.
pub fn services(program: Name<8>, parm: &str, library: Library) -> Result<Services> {
    let parm = zsys_ebcdic::encode(parm);
    ensure!(parm.len() <= MAX_PARM, "the PARM has more than {MAX_PARM} characters");
    let job = Job { program, authorized: false, parm };
    Ok(Services::new(job, Box::new(library), Box::new(Terminal)))
}

/// A machine that is about to run a job step.
pub fn machine(services: Services, settings: Settings) -> Result<Machine<Batch>> {
    ensure!(settings.storage >= MIN_STORAGE, "--storage must be {}M or more", MIN_STORAGE >> 20);
    let mut machine = Machine::new(settings, |_| Batch(services));
    // Devices take their time only where nobody has to wait for it.
    machine.system.channel.set_delays(settings.clock == ClockMode::Virtual);
    let nucleus = Arc::new(zsys_system::nucleus());
    machine.door_mut().load(Address::NULL, &nucleus, AccessKey::MASTER)?;
    machine.system.restart();
    Ok(machine)
}

/// Runs a job step on a machine of its own.
pub fn execute(services: Services, options: &MachineOptions) -> Result<Services> {
    let mut machine = machine(services, options.settings(DEFAULT_STORAGE, true))?;
    let stop = session::live(&mut machine, options)?;
    if let (None, Stop::DisabledWait) = (machine.host.0.ending(), stop) {
        bail!("the nucleus stopped: PSW {}", machine.door().cpu().psw());
    }
    Ok(machine.host.0)
}

/// Standard output and standard error.
struct Terminal;

impl Console for Terminal {
    fn write(&mut self, line: &str) {
        say(line);
    }

    fn report(&mut self, text: &str) {
        report(text);
    }
}
