//! The guest half of CICS: where its source is, and what it shares with the host.
//!
//! `system/` holds KCP (terminals, tasks and abends), LCL (a task's own state) and GBL (the way to
//! the host). They run in supervisor state and key 8, disabled, so a task keeps the CPU until it
//! waits. `library/` holds the macros and copybooks of application programs, and `supplied/` the
//! programs of CEMT and the other supplied transactions.

mod blocks;
mod diagnosis;
mod gate;
mod generated;
pub mod supplied;

pub use blocks::*;
pub use diagnosis::*;
pub use gate::*;
pub use generated::{application_copybooks, cobol_eib, system_copybooks};

/// The folder of system source, for the build that assembles it.
pub const SYSTEM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/system");
/// The folder of application macros and copybooks.
pub const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/library");
/// The load module that the system source makes, and its entry point.
pub const PROGRAM: &str = "DFHSIP";
