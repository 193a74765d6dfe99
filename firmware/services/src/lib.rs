//! The host half of the nucleus: what its DIAGNOSE calls reach.
//!
//! [`Services`] serves them for any job step. [`Batch`] is a whole host for one batch program; a
//! subsystem's host passes on the codes that are not its own.

mod abend;
mod batch;
mod caller;
mod data;
mod failure;
mod keyed;
mod language;
mod snap;
mod time;

use std::collections::HashMap;
use std::sync::Arc;

use zsys_ebcdic::Name;
use zsys_layout::Address;
use zsys_machine::{AccessKey, Door, Event, Fault, System};
use zsys_nucleus::{fetch, hypercall, job, message};
use zsys_object::{Amode, LoadModule, Rmode};
use zsys_volume::Layout;
use zsys_vsam::Store;

pub use abend::Abend;
pub use batch::Batch;
pub use data::{Allocation, Allocations, DiskFile, Encoding, Place, TapeFile, TapePosition};
pub use failure::{Completion, Failure};

/// The least storage that the nucleus runs in.
pub const MIN_STORAGE: usize = 2 << 20;
/// The longest PARM, as in JCL.
pub const MAX_PARM: usize = 100;

const OK: u32 = 0;
const REFUSED: u32 = 4;
const SPECIFICATION_EXCEPTION: u16 = 6;

/// Where load modules come from.
pub trait LoadLibrary {
    /// `Ok(None)` if there is no such member; an error says why one cannot be used.
    fn find(&mut self, name: Name<8>) -> Result<Option<Arc<LoadModule>>, String>;
}

/// Where the nucleus's messages go.
pub trait Console {
    /// A WTO.
    fn write(&mut self, line: &str);
    /// Why something failed.
    fn report(&mut self, text: &str);
}

/// The program that the nucleus starts.
pub struct Job {
    pub program: Name<8>,
    /// Whether it runs in supervisor state.
    pub authorized: bool,
    /// In EBCDIC, up to [`MAX_PARM`] bytes.
    pub parm: Vec<u8>,
}

/// How the job step ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Returned(u32),
    Abended(Completion),
}

pub struct Services {
    job: Job,
    pub library: Box<dyn LoadLibrary>,
    /// The module that the nucleus is getting storage for. The library may change meanwhile.
    found: Option<Arc<LoadModule>>,
    /// The fetch block of each module that the nucleus has in storage.
    fetched: HashMap<Name<8>, Address>,
    /// The DD statements. They may change while the job step runs.
    pub allocations: Allocations,
    /// Where VSAM data sets are, if the job has any.
    pub store: Option<Arc<dyn Store>>,
    data: data::DataManagement,
    keyed: keyed::KeyedFiles,
    decoded: zsys_language::Decoded,
    pub console: Box<dyn Console>,
    /// The last abend that a service asked for.
    abend: Option<Abend>,
    ending: Option<Ending>,
}

/// A module's entry point as BSM takes it.
pub fn entry_point(module: &LoadModule, address: Address) -> u32 {
    let is_31_bit = match module.amode {
        Amode::Bits24 => false,
        Amode::Bits31 | Amode::Any => true,
    };
    (address + module.entry).0 | u32::from(is_31_bit) << 31
}

/// Whether a module may be loaded above the line.
pub fn may_lie_above(module: &LoadModule) -> bool {
    module.rmode == Rmode::Any && module.amode != Amode::Bits24
}

impl Services {
    pub fn new(job: Job, library: Box<dyn LoadLibrary>, console: Box<dyn Console>) -> Self {
        let (allocations, data, keyed, decoded) = Default::default();
        Self {
            job,
            library,
            found: None,
            fetched: HashMap::new(),
            allocations,
            store: None,
            data,
            keyed,
            decoded,
            console,
            abend: None,
            ending: None,
        }
    }

    /// Takes the cause of an abend, if one of the services brought it about.
    pub fn take_abend(&mut self, completion: Completion) -> Option<Abend> {
        self.abend.take().filter(|abend| completion == Completion::System(abend.code))
    }

    /// The attributes of each DD that QSAM has opened for a change.
    pub fn written(&self) -> &HashMap<Name<8>, Layout> {
        &self.data.written
    }

    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// As [`Host::hypercall`](zsys_machine::Host::hypercall).
    pub fn hypercall(&mut self, code: u32, operand: u32, system: &mut System) -> Result<u32, u16> {
        let (block, door) = (Address::of_word(operand), &mut system.door);
        let result = match code {
            hypercall::HCJOB => self.describe_job(block, door),
            hypercall::HCJOBEND => {
                self.ending.get_or_insert(Ending::Returned(operand));
                Ok(OK)
            }
            hypercall::HCFAILED => self.report_failure(block, door),
            hypercall::HCWTO => Ok(self.write_to_operator(block, door).unwrap_or(REFUSED)),
            hypercall::HCFIND => self.find(block, door),
            hypercall::HCFETCH => self.fetch(block, door),
            hypercall::HCLANG => return self.language(block, system),
            hypercall::HCUNLOAD => self.unload(block, door),
            hypercall::HCTIME => Ok(time::tell(block, system).map_or(REFUSED, |()| OK)),
            hypercall::HCDUE => Ok(time::deadline(block, system).map_or(REFUSED, |()| OK)),
            hypercall::HCOPEN..=hypercall::HCBLAME => self.manage_data(code, block, system),
            _ => return Err(SPECIFICATION_EXCEPTION),
        };
        result.map_err(Fault::interruption_code)
    }

    fn describe_job(&self, block: Address, door: &mut Door) -> Result<u32, Fault> {
        door.set(block, job::JOBSIZE, door.cpu().storage().size() as u32)?;
        door.set(block, job::JOBPGM, self.job.program)?;
        door.set(block, job::JOBAUTH, self.job.authorized.into())?;
        door.set(block, job::JOBPARML, self.job.parm.len().min(MAX_PARM) as u16)?;
        door.set(block, job::JOBPARM, Name::from_bytes(&self.job.parm))?;
        Ok(OK)
    }

    fn report_failure(&mut self, block: Address, door: &mut Door) -> Result<u32, Fault> {
        let failure = Failure::read(door, block)?;
        let heading = match self.take_abend(failure.completion) {
            Some(abend) => abend.to_string(),
            None => format!("{}: {}", failure.completion, failure.cause()),
        };
        let incident = failure.incident(failure.completion.to_string(), format!("abend {heading}"));
        door.admit(&Event::Incident(incident))?;
        // Once the step has ended, only the closing of its data sets can fail.
        self.console.report(&match self.ending {
            Some(Ending::Returned(_)) => format!("abend {heading}\n  at the end of the job step"),
            _ => format!("abend {heading}\n{}", failure.context(door)),
        });
        if !matches!(self.ending, Some(Ending::Abended(_))) {
            self.ending = Some(Ending::Abended(failure.completion));
        }
        Ok(OK)
    }

    fn write_to_operator(&mut self, block: Address, door: &Door) -> Result<u32, Fault> {
        let Ok(length) = u16::try_from(door.get(block, message::MSGSIZE)?) else {
            return Ok(REFUSED);
        };
        let text = door.read(door.get(block, message::MSGTEXT)?, length.into(), door.key())?;
        self.console.write(zsys_ebcdic::printable(text).trim_end());
        Ok(OK)
    }

    fn find(&mut self, block: Address, door: &mut Door) -> Result<u32, Fault> {
        let name = door.get(block, fetch::FETNAME)?;
        let found = self.library.find(name).and_then(|it| it.ok_or("it was not found".to_owned()));
        self.abend = found
            .as_ref()
            .err()
            .map(|why| Abend::new(0x806, 4, format!("cannot load {name}: {why}")));
        self.found = found.ok();
        let Some(module) = &self.found else { return Ok(REFUSED) };
        door.set(block, fetch::FETSIZE, module.text.len() as u32)?;
        door.set(block, fetch::FETANY, may_lie_above(module).into())?;
        Ok(OK)
    }

    fn fetch(&mut self, block: Address, door: &mut Door) -> Result<u32, Fault> {
        let Some(module) = self.found.take() else { return Ok(REFUSED) };
        let address = door.get(block, fetch::FETADDR)?;
        door.load(address, &module, door.key())?;
        door.set(block, fetch::FETENTRY, entry_point(&module, address))?;
        self.fetched.insert(door.get(block, fetch::FETNAME)?, block);
        Ok(OK)
    }

    fn unload(&mut self, block: Address, door: &mut Door) -> Result<u32, Fault> {
        self.fetched.remove(&door.get(block, fetch::FETNAME)?);
        door.admit(&Event::Unloaded { address: door.get(block, fetch::FETADDR)?.0 }).map(|()| OK)
    }

    /// Has the next LOAD or LINK of a name read the library again. The old copy stays in storage,
    /// for whoever has its address.
    pub fn supersede(&mut self, name: Name<8>, door: &mut Door) {
        if let Some(block) = self.fetched.remove(&name) {
            _ = door.write(block + fetch::FETNAME.offset, &[0; 8], AccessKey::MASTER);
        }
    }
}

#[cfg(test)]
mod tests {
    use zsys_machine::{Bare, ClockMode, Machine, Settings, Target};

    use super::*;

    /// A library whose one module is longer each time that it is looked for.
    struct Growing(usize);

    impl LoadLibrary for Growing {
        fn find(&mut self, _: Name<8>) -> Result<Option<Arc<LoadModule>>, String> {
            self.0 += 8;
            Ok(Some(Arc::new(LoadModule { text: vec![0xFF; self.0], ..LoadModule::default() })))
        }
    }

    struct Silent;

    impl Console for Silent {
        fn write(&mut self, _: &str) {}
        fn report(&mut self, _: &str) {}
    }

    #[test]
    fn the_module_that_is_fetched_is_the_one_that_was_measured() {
        let cpu = zsys_cpu::Config { z_instructions: false, timing: zsys_cpu::Timing::Fast };
        let settings = Settings { storage: MIN_STORAGE, cpu, clock: ClockMode::Host };
        let mut machine = Machine::new(settings, |_| Bare);
        let (door, block, area) = (machine.door_mut(), Address(0x1000), Address(0x2000));
        let job = Job { program: Name::BLANK, authorized: false, parm: Vec::new() };
        let mut services = Services::new(job, Box::new(Growing(0)), Box::new(Silent));
        assert_eq!(services.find(block, door), Ok(OK));
        assert_eq!(door.get(block, fetch::FETSIZE), Ok(8));
        door.set(block, fetch::FETADDR, area).unwrap();
        assert_eq!(services.fetch(block, door), Ok(OK));
        assert_eq!(door.read_value(area, door.key()), Ok(u64::MAX));
        assert_eq!(door.read_value(area + 8, door.key()), Ok(0u64));
    }
}
