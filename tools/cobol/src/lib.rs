//! A COBOL compiler: COBOL-85 with IBM's extensions and EXEC CICS, for the zsys machine.
//!
//! [`compile`] works in four stages:
//!
//! 1. `text` makes tokens of the cards, and carries out COPY and REPLACE.
//! 2. `parse` checks them and lowers them to `ir`: fields, and a flat list of operations.
//! 3. `generate` writes assembler statements, with requests to `zsys-language` for what is not
//!    simple.
//! 4. The assembler makes the object, and `symbols` puts COBOL's names in its debug data.
//!
//! An object is linked with [`RunTime`] as a call library.

mod blocks;
mod constant;
mod generate;
mod ir;
mod library;
mod listing;
mod options;
mod parse;
mod report;
mod request;
mod run_time;
mod supplied;
mod symbols;
mod text;

use std::sync::Arc;

use zsys_object::Object;
use zsys_source::{Diagnostic, Source};

pub use generate::external_name;
pub use library::CopyLibrary;
pub use options::{Dialect, Options, Timestamp};
use report::{Position, Report};
pub use run_time::RunTime;
use text::Token;
pub use text::{is_data_description, is_program};

/// Room for the deepest nesting that the parser allows, in an unoptimised build.
const STACK_SIZE: usize = 256 << 20;

#[derive(Debug, Default)]
pub struct Compilation {
    /// Absent after an error. It has one section, named after the first program, and an entry for
    /// each further program and ENTRY statement.
    pub object: Option<Object>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Present if [`Options::listing`] asked for it.
    pub listing: Option<String>,
    /// Whether it was translated for CICS, and so takes the EIB and a COMMAREA as its first
    /// parameters: it has a command, or uses the EIB or DFHCOMMAREA, or a CBL card says CICS.
    pub is_cics: bool,
}

/// Compiles the programs of one source.
pub fn compile(source: &Arc<Source>, library: &dyn CopyLibrary, options: &Options) -> Compilation {
    let (mut report, mut cards) = (Report::default(), options::Cards::default());
    let tokens = text::tokens(source, library, &mut cards, &mut report);
    if let Some((at, message)) = foreign_subsystem(&tokens, &report) {
        report.take();
        report.error(at, message);
        return Compilation { diagnostics: report.take(), ..Compilation::default() };
    }
    cards.cics |= supplied::is_for_cics(&tokens);
    let translate = || {
        let supplied = supplied::read(&mut report);
        let (mut unit, data) = parse::parse(&tokens, &supplied, options, cards, &mut report);
        drop(tokens);
        let mut object =
            (!report.has_errors()).then(|| assemble(&mut unit, options, &mut report)).flatten();
        if let Some(object) = &mut object {
            object.name = source.name().to_owned();
            symbols::rename(&mut object.debug, &unit, &data);
        }
        let diagnostics = report.take();
        let listing = options
            .listing
            .then(|| listing::render(&report, &unit, &data, object.as_ref(), &diagnostics));
        if let Some(object) = object.as_mut().filter(|_| !options.debug_data) {
            object.debug = Default::default();
        }
        Compilation { object, diagnostics, listing, is_cics: cards.cics }
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, translate) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Compilation {
                diagnostics: vec![Diagnostic::error(format!("the compiler cannot start: {error}"))],
                ..Compilation::default()
            },
        }
    })
}

/// A use of Db2, IMS or MQ, beside which other errors would only be its echoes.
fn foreign_subsystem(tokens: &[Token], report: &Report) -> Option<(Position, String)> {
    let command =
        tokens.windows(2).find(|it| it[0].is("EXEC") && it[1].is_any(&["SQL", "DLI", "SQLIMS"]));
    let database = command.map(|it| {
        (it[1].at, format!("EXEC {} is not supported: zsys has no Db2 or IMS", it[1].text))
    });
    let queues = report.missing.iter().find(|(_, name)| name.starts_with("CMQ"));
    database
        .or(queues
            .map(|(at, name)| (*at, format!("{name} is part of IBM MQ, which is not supported"))))
}

fn assemble(unit: &mut ir::Unit, options: &Options, report: &mut Report) -> Option<Object> {
    let (lines, constants) = generate::generate(unit, report);
    if report.has_errors() {
        return None;
    }
    // The assembler can use their memory.
    unit.programs.iter_mut().for_each(|program| program.ops = Vec::new());
    let debug_data = options.debug_data || options.listing;
    let assembly = zsys_asm::assemble(
        &lines,
        &zsys_asm::BuiltIn(&[]),
        &zsys_asm::Options { debug_data, ..Default::default() },
    );
    for mut fault in assembly.diagnostics.into_iter().filter(Diagnostic::is_error) {
        fault.message = format!("the code for this cannot be assembled: {}", fault.message);
        report.add_placed(fault);
    }
    let mut object = Some(assembly.object).filter(|_| !report.has_errors())?;
    let section = object.sections.first_mut()?;
    section.put(section.length - constants.len() as u32, &constants);
    Some(object)
}
