//! The options of every subcommand that runs a machine.

use std::path::PathBuf;

use clap::ValueEnum;
use zsys_cpu::{Config, PAGE_SIZE};
use zsys_machine::{ClockMode, Settings};

/// That of a machine without a region.
pub const DEFAULT_STORAGE: usize = 64 << 20;
const MAX_STORAGE: usize = 1 << 31;

#[derive(Clone, Copy, ValueEnum)]
enum Timing {
    /// Each instruction costs its table entry
    Fast,
    /// Adds the stalls of a G5-like pipeline, cache and TLB
    Pipeline,
}

#[derive(Clone, Copy, ValueEnum)]
enum Clock {
    /// Follows the wall
    Host,
    /// Follows cycles from a fixed day, and skips idle time
    Virtual,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Executes predecoded instructions
    Interpreter,
    /// Also translates hot code into the host's instructions
    Jit,
    /// Translates all code before it first runs; slow, and meant for testing the JIT
    Eager,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineOptions {
    /// Main storage, such as 64M
    #[arg(long, value_name = "SIZE", value_parser = storage_size)]
    storage: Option<usize>,
    /// How cycles are counted
    #[arg(long, value_enum, default_value_t = Timing::Fast)]
    timing: Timing,
    /// What the TOD clock follows
    #[arg(long, value_enum, default_value_t = Clock::Host)]
    clock: Clock,
    /// Record the run for `zsys replay`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    #[command(flatten)]
    pub watch: WatchOptions,
}

/// Ways to execute and look at a run, live or replayed.
#[derive(clap::Args)]
pub struct WatchOptions {
    /// How instructions are executed; results and counts are the same
    #[arg(long, value_enum, default_value_t = Engine::Jit)]
    engine: Engine,
    /// Stop before the first instruction, and take monitor commands from standard input
    #[arg(long)]
    pub monitor: bool,
    /// Stop before the first instruction, and wait for GDB on this loopback port; 0 picks a free one
    #[arg(long, value_name = "PORT", conflicts_with = "monitor")]
    pub gdb: Option<u16>,
    /// At the end, print cycles and stalls by module and for the most costly source lines
    #[arg(long, value_name = "LINES", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "20")]
    pub profile: Option<usize>,
}

impl WatchOptions {
    /// Whether someone says how the machine is to run.
    pub fn is_interactive(&self) -> bool {
        self.monitor || self.gdb.is_some()
    }

    pub fn engine(&self) -> zsys_machine::Engine {
        match self.engine {
            Engine::Interpreter => zsys_machine::Engine::Interpreter,
            Engine::Jit => zsys_machine::Engine::Jit,
            Engine::Eager => zsys_machine::Engine::Eager,
        }
    }
}

impl MachineOptions {
    pub fn settings(&self, default_storage: usize, z_instructions: bool) -> Settings {
        let timing = match self.timing {
            Timing::Fast => zsys_cpu::Timing::Fast,
            Timing::Pipeline => zsys_cpu::Timing::Pipeline,
        };
        let clock = match self.clock {
            Clock::Host => ClockMode::Host,
            Clock::Virtual => ClockMode::Virtual,
        };
        let storage = self.storage.unwrap_or(default_storage);
        Settings { storage, cpu: Config { z_instructions, timing }, clock }
    }
}

/// A number of bytes, perhaps with K, M or G after it, or in hexadecimal after 0x.
pub fn byte_count(text: &str) -> Result<usize, String> {
    let upper = text.to_ascii_uppercase();
    let count = match upper.strip_prefix("0X") {
        Some(digits) => usize::from_str_radix(digits, 16).ok(),
        None => [("K", 10), ("M", 20), ("G", 30), ("", 0)].iter().find_map(|&(unit, shift)| {
            upper.strip_suffix(unit)?.parse::<usize>().ok()?.checked_mul(1 << shift)
        }),
    };
    count.ok_or_else(|| "give a number of bytes, such as 4096, 512K or 64M".to_owned())
}

fn storage_size(text: &str) -> Result<usize, String> {
    let (size, page) = (byte_count(text)?, PAGE_SIZE as usize);
    if (page..=MAX_STORAGE).contains(&size) && size % page == 0 {
        Ok(size)
    } else {
        Err("storage is a multiple of 4K, from 4K to 2G".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        assert_eq!(["64m", "0x1000", "12"].map(byte_count), [Ok(64 << 20), Ok(4096), Ok(12)]);
        for bad in ["", "M", "3G", "5000", "0", "99999999999999999999G"] {
            assert!(storage_size(bad).is_err(), "{bad}");
        }
    }
}
