//! The EXEC CICS translator for assembler.
//!
//! It works on lines, before the assembler sees them: it puts instructions in place of each
//! command, a literal in place of DFHRESP and DFHVALUE, and the prologue and epilogue where the
//! source has none. Macros and COPY members are translated as the assembler asks for them.

mod expand;
mod linkage;
mod survey;
mod words;

use std::cell::RefCell;
use std::io;

use zsys_asm::{
    Assembly, Dialect, Library, Line, MemberKind, Options, Statement, scan, statements,
};
use zsys_source::Diagnostic;

use survey::Survey;

/// Translates and assembles one source.
pub fn assemble(lines: &[Line], library: &dyn Library, options: &Options) -> Assembly {
    let survey = Survey::of(lines, library);
    let is_zcics = options.dialect == Dialect::Z390;
    let translator = Translator { library, survey, is_zcics, diagnostics: RefCell::default() };
    let input = translator.translate(&linkage::complete(lines, &translator.survey, is_zcics));
    let mut assembly = zsys_asm::assemble(&input, &translator, options);
    assembly.diagnostics.splice(..0, translator.diagnostics.into_inner());
    assembly
}

/// Whether a source has EXEC CICS commands, in itself or in what it copies.
pub fn has_commands(lines: &[Line], library: &dyn Library) -> bool {
    Survey::of(lines, library).has_commands
}

struct Translator<'a> {
    library: &'a dyn Library,
    survey: Survey,
    is_zcics: bool,
    diagnostics: RefCell<Vec<Diagnostic>>,
}

impl Translator<'_> {
    fn translate(&self, lines: &[Line]) -> Vec<Line> {
        let mut output = Vec::with_capacity(lines.len());
        for statement in statements(lines) {
            let problems = &mut self.diagnostics.borrow_mut();
            let texts = if words::interface(&statement).is_some() {
                expand::command(&statement, &self.survey, self.is_zcics, problems)
            } else if let Some(operands) = substitute(&statement, statement.operands(), problems) {
                vec![format!("{} {} {operands}", statement.label(), statement.operation())]
            } else {
                output.extend_from_slice(statement.lines());
                continue;
            };
            output.extend(texts.into_iter().map(|text| Line::generated(text, statement.span())));
        }
        output
    }
}

impl Library for Translator<'_> {
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        Ok(self.library.find(name, kind)?.map(|lines| self.translate(&lines)))
    }

    fn names(&self) -> Vec<String> {
        self.library.names()
    }
}

/// `text` with a fullword literal for each DFHRESP and DFHVALUE, if it has any.
fn substitute(statement: &Statement, text: &str, problems: &mut Vec<Diagnostic>) -> Option<String> {
    let (mut result, mut copied, mut at) = (String::new(), 0, 0);
    while at < text.len() {
        let symbol = text.get(at..).map_or("", scan::leading_symbol);
        let function = symbol.to_ascii_uppercase();
        let rest = text.get(at + symbol.len()..).and_then(|rest| rest.strip_prefix('('));
        let name = rest.and_then(|rest| rest.split_once(')')).map(|found| found.0);
        if let ("DFHRESP" | "DFHVALUE", Some(name)) = (function.as_str(), name)
            && !name.contains('&')
        {
            let value = zsys_commands::constant(&function, name).unwrap_or_else(|error| {
                problems.push(error.at(statement.operands_span()));
                0
            });
            result += &format!("{}=F'{value}'", &text[copied..at]);
            at += symbol.len() + name.len() + 2;
            copied = at;
        } else {
            at =
                if symbol.is_empty() { scan::step(text.as_bytes(), at) } else { at + symbol.len() };
        }
    }
    (copied > 0).then(|| result + &text[copied..])
}
