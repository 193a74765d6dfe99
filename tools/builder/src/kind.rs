//! Tells what a file is: by its suffix, or else by its content.

use std::io;
use std::path::Path;
use std::sync::Arc;

use zsys_asm::scan::is_symbol;
use zsys_asm::{Line, cards, statements};
use zsys_source::Source;

use crate::{csd, data, tables};

/// A longer file whose suffix says nothing is taken for data.
const LONGEST_UNMARKED: u64 = 4 << 20;
/// What a program has and a copybook of constants or a DSECT lacks.
const OPENINGS: [&str; 6] = ["CSECT", "RSECT", "START", "DFHEIENT", "SUBENTRY", "EXEC"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Assembler,
    Cobol,
    Maps,
    /// Definitions as macros, such as DFHPCT.
    Tables,
    Definitions,
    /// `Z390CICS.INI`.
    ZcicsSettings,
}

/// In lower case, and empty if there is none.
pub fn suffix(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_unmarked(path: &Path) -> bool {
    matches!(&*suffix(path), "" | "txt")
}

/// Whether it is a job or a procedure.
pub fn is_job_control(source: &Source) -> bool {
    source.text().trim_start().starts_with("//")
}

/// Reads a file that may be a member of a library as a transfer from a mainframe leaves it.
pub fn read_unmarked(path: &Path) -> Option<Arc<Source>> {
    let file = path.metadata().ok()?;
    (file.is_file() && file.len() <= LONGEST_UNMARKED).then(|| Source::read(path).ok())?
}

impl Kind {
    /// Reads a file, if it is a source that a build takes.
    pub fn read(path: &Path) -> io::Result<Option<(Self, Arc<Source>)>> {
        let kind = match &*suffix(path) {
            "asm" | "mlc" | "hlasm" | "assemble" | "alc" => Self::Assembler,
            "cbl" | "cob" | "cobol" | "ccp" => Self::Cobol,
            "bms" => Self::Maps,
            "csd" | "rdo" => Self::Definitions,
            "ini" if path.file_stem().is_some_and(|it| it.eq_ignore_ascii_case("Z390CICS")) => {
                Self::ZcicsSettings
            }
            _ if is_unmarked(path) => {
                return Ok(read_unmarked(path).and_then(|it| Some((Self::by_content(&it)?, it))));
            }
            _ => return Ok(None),
        };
        let source = Source::read(path)?;
        let kind = if kind == Self::Assembler { Self::of_assembler(&cards(&source)) } else { kind };
        Ok(Some((kind, source)))
    }

    /// Macros and copybooks have none: they are found by their names.
    fn by_content(source: &Arc<Source>) -> Option<Self> {
        if zsys_cobol::is_program(source) {
            return Some(Self::Cobol);
        }
        if is_job_control(source) {
            return None;
        }
        if csd::is_definitions(source) {
            return Some(Self::Definitions);
        }
        let lines = cards(source);
        let (mut depth, mut is_opened) = (0u32, false);
        for statement in statements(&lines) {
            match statement.operation() {
                "MACRO" => depth += 1,
                "MEND" => depth = depth.saturating_sub(1),
                "END" if depth == 0 => {
                    let kind = Self::of_assembler(&lines);
                    return (is_opened || kind != Self::Assembler).then_some(kind);
                }
                operation => {
                    let is_named_well =
                        statement.label().is_empty() || is_symbol(statement.label());
                    is_opened |= depth == 0 && is_named_well && OPENINGS.contains(&operation);
                }
            }
        }
        None
    }

    /// Maps and tables are written as assembler.
    pub fn of_assembler(lines: &[Line]) -> Self {
        let kind = statements(lines).find_map(|statement| match statement.operation() {
            operation if zsys_bms::MACROS.contains(&operation) => Some(Self::Maps),
            operation if tables::MACROS.contains(&operation) => Some(Self::Tables),
            operation if data::is_catalog(operation, statement.operands()) => Some(Self::Tables),
            _ => None,
        });
        kind.unwrap_or(Self::Assembler)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_sources_are_known_by_their_content() {
        let cases = [
            ("       CBL CICS\n000100* Pays.\n       id division.", Some(Kind::Cobol)),
            ("       PROGRAM-ID. PAY.", Some(Kind::Cobol)),
            ("       01  PROGRAM-ID-SHOWN PIC X(8).", None),
            ("PAY CSECT\n BR 14\n END", Some(Kind::Assembler)),
            (" MACRO\n M\n MEND\n exec cics return\n end", Some(Kind::Assembler)),
            (" MACRO\n WHOLE\nPAY CSECT\n END\n MEND", None),
            ("AREA DSECT\nA DS F\nPAY CSECT", None),
            ("S DFHMSD TYPE=MAP\n DFHMSD TYPE=FINAL\n END", Some(Kind::Maps)),
            (" DFHPCT TYPE=ENTRY,TRANSID=A,PROGRAM=A\n END", Some(Kind::Tables)),
            (" DFHPCT TYPE=ENTRY,TRANSID=A,PROGRAM=A", None),
            ("* Pay\n DELETE GROUP(G) ALL\n def trans(A) prog(A)", Some(Kind::Definitions)),
            (" DEFINE CLUSTER(NAME(A.B))", None),
            ("//A JOB\n//S EXEC ASMAC\nPAY CSECT\n END", None),
            ("To install it, write\n DEFINE PROGRAM(A)\n       PROGRAM-ID. A.\n END", None),
            ("/* Start here */\n Do\n End", None),
            ("", None),
        ];
        for (text, kind) in cases {
            assert_eq!(Kind::by_content(&Source::from_text("MEMBER", text)), kind, "{text}");
        }
    }
}
