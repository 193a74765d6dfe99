//! Copybooks made from the layouts and the command table.

use zsys_commands::{
    Condition, DescriptorFlags, Keyword, Route, aid, commands, keyword, linkage, symbols,
};

use crate::*;

fn equate(name: &str, value: impl std::fmt::Display) -> String {
    format!("{name:8} EQU   {value}\n")
}

/// The members that application macros copy, by name.
pub fn application_copybooks() -> Vec<(&'static str, String)> {
    let cleared = tctte::TCTTEABC.offset - tctte::TCTTEABP.offset;
    let data = "CONTDATA DS    0X\n".to_owned();
    let linkage = [
        equate("DFHSVCCM", linkage::COMMAND),
        equate("DFHSVCEN", linkage::PROLOGUE),
        equate("DFHSVCEX", linkage::EPILOGUE),
    ];
    let bytes = |all: Vec<(String, u8)>| {
        all.iter().map(|(name, value)| equate(name, format!("X'{value:02X}'"))).collect()
    };
    vec![
        ("DFHZEIB", eib::copybook()),
        ("DFHZTCT", tctte::copybook() + &equate("TCTTELNA", cleared)),
        ("DFHZCHAN", [channel::copybook(), container::copybook(), data].concat()),
        ("DFHZSVC", linkage.concat()),
        ("DFHZ3270", bytes(symbols::tn3270())),
        ("DFHAID", bytes(symbols::dfhaid())),
        ("DFHBMSCA", bytes(symbols::dfhbmsca())),
    ]
}

/// The EIB as COBOL declares it.
pub fn cobol_eib() -> String {
    let item = |card: &str| {
        let [name, "DS", operand, ..] = card.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let picture = match operand {
            "PL4" => "S9(7) COMP-3".to_owned(),
            "H" => "S9(4) COMP".to_owned(),
            "F" => "S9(8) COMP".to_owned(),
            "CL1" => "X".to_owned(),
            _ => format!("X({})", operand.strip_prefix("CL").expect("the other fields are text")),
        };
        // IBM's two copybooks have different names for this field.
        let name = if name == "EIBRSVD1" { "DFHEIGDI" } else { name };
        Some(format!("           02  {name:9} PIC {picture}.\n"))
    };
    let items: String = eib::copybook().lines().filter_map(item).collect();
    format!("      * The EXEC interface block.\n       01  DFHEIBLK.\n{items}")
}

/// The further members that system modules copy.
pub fn system_copybooks() -> Vec<(&'static str, String)> {
    let shared = [
        lka::copybook(),
        conditions::copybook(),
        csa::copybook(),
        tca::copybook(),
        qsam::copybook(),
        sequential::copybook(),
        trace::copybook(),
        entry::copybook(),
        sizes::copybook(),
        area::copybook(),
        waiting::copybook(),
        slot::copybook(),
        hypercall::copybook(),
        reply::copybook(),
        work::copybook(),
        storage::copybook(),
        flags::copybook(),
        io::copybook(),
        equate("TIOALEN", TIOA_LENGTH),
    ];
    vec![("DFHZHOST", shared.concat()), ("DFHZCMD", names()), ("DFHZLCL", routes())]
}

/// `KW_` for each option, `RESP_` for each condition, and the parts of a descriptor.
fn names() -> String {
    let options = Keyword::options().map(|it| equate(&format!("KW_{it}"), it.0));
    let conditions = Condition::all().map(|it| equate(&format!("RESP_{it}"), it.0));
    let flags = DescriptorFlags::all().iter_names();
    let flags = flags.map(|(name, flag)| equate(&format!("DS_{name}"), flag.bits()));
    let rest = [
        equate("KW_BARE", zsys_commands::Descriptor::BARE),
        equate("KW_KEYS", keyword::FIRST_KEY),
        equate("AID_ANY", aid::ANYKEY),
    ];
    options.chain(conditions).chain(flags).chain(rest).collect()
}

/// ROUTES has a function code and a routine for each command that LCL serves, by groups that each
/// end with GBL's routine. GROUPS has the offset of each, by the code's first seven bits.
fn routes() -> String {
    const OTHERS: &str = "A(0),V(GBLEXEC)";
    let (mut routes, mut groups) = (vec![OTHERS.to_owned()], Vec::new());
    for group in 0..128 {
        let own = commands().filter(|it| it.route == Route::Lcl && it.function.0 >> 9 == group);
        let start = routes.len();
        routes.extend(own.map(|it| format!("A(X'{0:04X}'),V(LCL{0:04X})", it.function.0)));
        let has_own = routes.len() > start;
        groups.push(format!("H'{}'", if has_own { 8 * start } else { 0 }));
        routes.extend(has_own.then(|| OTHERS.to_owned()));
    }
    let table = |name, rows: Vec<String>| {
        let rows = rows.iter().map(|row| format!("         DC    {row}\n"));
        format!("{name:8} DS    0F\n{}", String::from_iter(rows))
    };
    table("ROUTES", routes) + &table("GROUPS", groups)
}
