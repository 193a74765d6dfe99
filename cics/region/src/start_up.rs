//! Powers a machine on with a region as its host, and IPLs it from the image's system volume.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use zsys_channel::DeviceNumber;
use zsys_definitions::Definitions;
use zsys_ebcdic::Name;
use zsys_image::{Image, ImageError, PARAMETER_LIBRARY};
use zsys_layout::Address;
use zsys_machine::{Event, Machine, Settings};
use zsys_services::{Allocations, Job, LoadLibrary, Services};
use zsys_vsam::Store;

use crate::allocation::allocate;
use crate::loader::{Libraries, SharedLibraries, Unsupplied};
use crate::*;

/// The member of the system library that has the IPL text's symbols.
pub const NUCLEUS: Name<8> = Name::literal("IEANUC01");
/// The member of the parameter library that has the definitions.
pub const RESOURCES: Name<8> = Name::literal("DFHCSD");

/// Folders of the image.
pub const SPOOL: &str = "spool";
pub const DUMPS: &str = "dumps";

const SYSTEM_RESIDENCE: DeviceNumber = DeviceNumber(0x0A80);

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Image(#[from] ImageError),
    #[error(transparent)]
    Store(#[from] zsys_vsam::Error),
    #[error("the system volume is damaged, and must be built again: {0}")]
    Damaged(String),
}

fn damaged(cause: impl ToString) -> StartError {
    StartError::Damaged(cause.to_string())
}

impl Region {
    /// The machine has loaded its nucleus and is about to run it. `store` has the image's data.
    pub fn boot(
        image: &Image,
        store: Arc<dyn Store>,
        start: StartKind,
        settings: Settings,
        allocations: Allocations,
    ) -> Result<Machine<Self>, StartError> {
        let mut volume = image.system_volume()?;
        let stored = volume.read_member(&PARAMETER_LIBRARY, &RESOURCES).map_err(damaged)?;
        let built = zsys_definitions::from_bytes(&stored).map_err(damaged)?;
        let (definitions, _) = Definitions::read(&supplied::with_online(built, &*store)?);
        let mut libraries =
            SharedLibraries(Rc::new(RefCell::new(Libraries::new(volume).map_err(damaged)?)));
        let nucleus =
            libraries.find(NUCLEUS).map_err(damaged)?.ok_or_else(|| damaged("no nucleus"))?;

        let job =
            Job { program: Name::literal(zsys_guest::PROGRAM), authorized: true, parm: Vec::new() };
        let (chatter, for_nucleus) = (chatter::Chatter::default(), Unsupplied(libraries.clone()));
        let mut services = Services::new(job, Box::new(for_nucleus), Box::new(chatter.clone()));
        services.allocations = allocate(allocations, &definitions, &image.folder().join(SPOOL));
        let mut machine = Machine::new(settings, |handle| Self {
            log: recovery::Log::new(store, handle.clone()),
            handle,
            image: image.clone(),
            has_started: false,
            files: Default::default(),
            services,
            definitions,
            life: Default::default(),
            work: Default::default(),
            tasks: Default::default(),
            last_task_number: 0,
            work_area: None,
            events: Default::default(),
            abends: Default::default(),
            chatter,
            clock: clock::Clock::new(settings.clock),
            console: Default::default(),
            counters: Default::default(),
            dumps: dump::Dumps::new(image.folder().join(DUMPS)),
            injections: Vec::new(),
            loader: loader::Loader::new(libraries),
            locks: Default::default(),
            mapsets: Default::default(),
            qsam: Default::default(),
            security: Default::default(),
            sequential: Default::default(),
            spool: spool::Spool::new(image.folder().join(SPOOL)),
            starts: Default::default(),
            statistics: Default::default(),
            supplied: Default::default(),
            temporary: Default::default(),
            terminals: Default::default(),
            trace: None,
            stopped_trace: None,
            transient: Default::default(),
        });
        machine.host.supply();
        machine.host.restart(start)?;
        let system = &mut machine.system;
        system.channel.set_delays(false);
        let disk = Box::new(image.system_volume()?.into_drive());
        system.channel.attach(SYSTEM_RESIDENCE, disk).map_err(damaged)?;
        system.ipl(SYSTEM_RESIDENCE).map_err(damaged)?;
        let loaded = Event::Loaded { address: Address::NULL.0, module: nucleus };
        system.door.admit(&loaded).map_err(damaged)?;
        Ok(machine)
    }
}
