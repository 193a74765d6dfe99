//! `zsys run --core`: a core image on the bare machine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use zsys_layout::Address;
use zsys_machine::{AccessKey, Bare, Machine, Stop, Target};

use crate::options::{DEFAULT_STORAGE, MachineOptions, byte_count};
use crate::output::say;
use crate::session;

#[derive(clap::Args)]
#[command(next_help_heading = "With --core")]
pub struct CoreOptions {
    /// Write storage to this file at the end
    #[arg(long, value_name = "FILE", requires = "core")]
    save_core: Option<PathBuf>,
    /// How much of storage to write [default: all]
    #[arg(long, value_name = "BYTES", value_parser = byte_count, requires = "save_core")]
    save_length: Option<usize>,
    /// Install the z/Architecture general instructions
    #[arg(long)]
    z_instructions: bool,
}

pub fn run(path: &Path, core: &CoreOptions, options: &MachineOptions) -> Result<ExitCode> {
    let image = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let settings = options.settings(DEFAULT_STORAGE, core.z_instructions);
    let too_small =
        |what: &str| format!("{what} is more than --storage, {} bytes", settings.storage);
    let saved = core.save_length.unwrap_or(settings.storage);
    anyhow::ensure!(saved <= settings.storage, too_small("--save-length"));

    let mut machine = Machine::new(settings, |_| Bare);
    let loaded = machine.door_mut().write(Address::NULL, &image, AccessKey::MASTER);
    loaded.ok().with_context(|| too_small(&path.display().to_string()))?;
    machine.system.restart();
    let stop = session::live(&mut machine, options);

    let door = machine.door();
    if let Some(path) = &core.save_core {
        fs::write(path, door.read(Address::NULL, saved, AccessKey::MASTER)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if let Stop::DisabledWait = stop? {
        say(format_args!("disabled wait: PSW {}", door.cpu().psw()));
    }
    Ok(ExitCode::SUCCESS)
}
