//! The declarations that the compiler adds: special registers, the EIB and a default COMMAREA.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use zsys_source::Source;

use crate::options::Cards;
use crate::parse::Supplied;
use crate::report::Report;
use crate::text::{self, Kind, Token};

const REGISTERS: &str = include_str!("../guest/registers.cpy");
static EIB: LazyLock<String> = LazyLock::new(zsys_guest::cobol_eib);
const COMMAREA: &str = "       01  DFHCOMMAREA PIC X.";

pub fn read(report: &mut Report) -> Supplied {
    let mut read = |name, text| {
        text::tokens(
            &Source::from_text(name, text),
            &BTreeMap::new(),
            &mut Cards::default(),
            report,
        )
    };
    Supplied {
        registers: read("special registers", REGISTERS),
        eib: read("DFHEIBLK", &EIB),
        commarea: read("DFHCOMMAREA", COMMAREA),
    }
}

/// Whether a source could be compiled only after IBM's translator had been over it.
pub fn is_for_cics(tokens: &[Token]) -> bool {
    let is_eib = |token: &Token| {
        token.kind == Kind::Word
            && token.text.starts_with("EIB")
            && EIB.contains(&format!(" {} ", token.text))
    };
    let (mut uses_eib, mut has_own_eib, mut has_commarea, mut first_parameter) =
        (false, false, false, None);
    for run in tokens.windows(3) {
        let is_declaration = run[0].kind == Kind::Number && run[2].is_any(&["PIC", "PICTURE"]);
        if run[0].is("EXEC") && run[1].is("CICS") {
            return true;
        } else if run[0].is("DIVISION") && run[1].is("USING") {
            first_parameter = first_parameter.or(Some(&run[2]));
        }
        has_commarea |= run[1].is("DFHCOMMAREA");
        uses_eib |= is_eib(&run[1]) || run[1].is("DFHEIBLK");
        has_own_eib |= is_declaration && is_eib(&run[1]);
    }
    (uses_eib && !has_own_eib)
        || (has_commarea && first_parameter.is_none_or(|it| it.is("DFHCOMMAREA")))
}
