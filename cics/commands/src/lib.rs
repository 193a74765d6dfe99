//! The EXEC CICS interface as data: each command, option, condition and CVDA is declared once.
//!
//! A translator cuts a command into [`Word`]s and has [`resolve`] check them. It then generates a
//! parameter list in R1 and SVC [`linkage::COMMAND`]. The list's first word addresses the
//! [descriptor](Call::descriptor), and each further word the value of one [`Argument`]. CICS
//! returns RESP in R15 and RESP2 in R0, and leaves R2 to R13 alone.

pub mod aid;
mod check;
pub mod condition;
mod constant;
pub mod cvda;
mod descriptor;
pub mod keyword;
mod lacking;
mod resolve;
mod row;
pub mod symbols;
mod table;

pub use condition::Condition;
pub use constant::constant;
pub use descriptor::{Descriptor, DescriptorFlags};
pub use keyword::Keyword;
pub use lacking::LACKING;
pub use resolve::{Argument, Call, Problem, Supply, Word, find_command, resolve};
pub use row::{Command, Direction, Function, Implied, Kind, Options, Route, Rule, Spec, verb_of};
pub use table::{commands, function};

/// The SVCs that application programs issue. Stored load modules depend on them.
pub mod linkage {
    /// Runs the command whose parameter list is in R1.
    pub const COMMAND: u8 = 250;
    /// Gets R0 bytes of cleared dynamic storage for this link level. Returns its address in R1 and
    /// the EIB's in R0, and leaves the other registers alone.
    pub const PROLOGUE: u8 = 251;
    /// Frees the dynamic storage at R1, and leaves the registers alone.
    pub const EPILOGUE: u8 = 252;
    /// In a parameter list, this plus a number stands for that register.
    pub const IN_REGISTER: u32 = 0xFFFF_FFF0;
}
