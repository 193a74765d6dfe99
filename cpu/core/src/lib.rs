//! An ESA/390 processor with its main storage.
//!
//! [`Cpu::run`] computes until it reaches a limit or needs something that it cannot compute, and
//! says which in an [`Exit`]. It reads no clock and owns no device, so the same state and the same
//! answers always give the same results.
//!
//! | Module | Job |
//! |---|---|
//! | `cpu`, `interface`, `state` | what the machine sees |
//! | `dispatch` | the loop that picks a block, runs it and acts on how it ended |
//! | `code` | predecoded instructions and the cache of blocks |
//! | `processor` | the architected state that instructions work on |
//! | `memory` | storage, keys, translation and the TLB |
//! | `execute` | one handler for each row of the instruction table |
//! | `jit` | the translation of hot code into the host's instructions |
//! | `interruption`, `per` | PSW swaps and program-event recording |
//! | `timing` | the pipeline model and the profile |

mod code;
mod control;
mod cpu;
mod dispatch;
mod exception;
mod execute;
mod interface;
mod interruption;
mod jit;
mod lowcore;
mod memory;
mod per;
mod processor;
mod psw;
mod state;
mod timer;
mod timing;

pub use cpu::Cpu;
pub use exception::{INTERRUPTION_CODES, exception_name};
pub use interface::{
    Answer, Config, Exit, ExternalClasses, Interruption, IoOperation, IoRequest, Limit, Pending,
    ProgramCheck, Request, Stop, Timing,
};
pub use jit::{Engine, Job, Translated};
pub use memory::{OutsideStorage, PAGE_SIZE, Storage, StorageKey, WatchedStore};
pub use psw::Psw;
pub use state::{State, StateError};
pub use timer::CYCLES_PER_SECOND;
pub use timing::{Profile, Sample, Stall};
