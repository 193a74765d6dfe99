//! An assembler for IBM's High Level Assembler language.
//!
//! [`assemble`] works in three stages:
//!
//! 1. `read` makes statements of cards, and `macros` runs conditional assembly and macro calls.
//! 2. `layout` takes each ordinary statement as it appears, parses it (`syntax`, `constant`), and
//!    gives it a place and its label a value, so that the macros after it can ask for attributes.
//! 3. `generate` resolves addresses through USINGs and makes text, relocations and debug data.
//!
//! No stage stops at an error: each reports it and carries on with a harmless value.

mod constant;
mod declaration;
mod evaluate;
mod generate;
mod layout;
mod library;
mod listing;
mod macros;
mod operation;
mod options;
mod read;
mod report;
mod symbols;
mod syntax;

use zsys_object::Object;
use zsys_source::Diagnostic;

pub use declaration::{Declaration, Operand};
pub use library::{BuiltIn, Chain, Library, MemberKind, has_end};
pub use options::{Dialect, Options, Timestamp};
pub use read::{Line, Statement, cards, scan, statements};
pub use zsys_source::SearchPath;

/// What an assembly made. With errors, the object is incomplete and must not be run.
#[derive(Debug)]
pub struct Assembly {
    pub object: Object,
    /// In the order of the statements that they are about.
    pub diagnostics: Vec<Diagnostic>,
    /// Present if [`Options::listing`] asked for it.
    pub listing: Option<String>,
    /// The records of PUNCH and REPRO.
    pub punched: Vec<String>,
    pub declarations: Vec<Declaration>,
}

impl Assembly {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Assembles one module. [`cards`] makes the input from a source file.
pub fn assemble(input: &[Line], library: &dyn Library, options: &Options) -> Assembly {
    let mut layout = layout::Layout::new(options);
    let mut declarations = Vec::new();
    macros::expand(input, library, options, &mut layout, &mut declarations);
    let mut program = layout.finish();
    let mut object = generate::generate(&mut program, options);
    object.name = input.first().map(|line| line.source().name().to_owned()).unwrap_or_default();
    let reports = program.reports.into_sorted();
    Assembly {
        listing: program.listing.map(|listing| listing.render(&object, &program.names, &reports)),
        diagnostics: reports.into_iter().map(|(_, diagnostic)| diagnostic).collect(),
        punched: program.punched,
        declarations,
        object,
    }
}
