//! Definitions written as the macros of CICS's older tables.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use zsys_asm::{Declaration, cards};
use zsys_definitions::System;
use zsys_source::Diagnostic;

use crate::folder::Folder;
use crate::kind::Kind;
use crate::libraries::Libraries;
use crate::resources::Written;

pub const MACROS: [&str; 8] =
    ["DFHPCT", "DFHFCT", "DFHPPT", "DFHDCT", "DFHTCT", "DFHTST", "DFHPLT", "DFHSIT"];

/// Operands, and the CSD's attributes that mean the same.
type Renaming = &'static [(&'static str, &'static str)];

const TRANSACTION: Renaming = &[
    ("PROGRAM", "PROGRAM"),
    ("TWASIZE", "TWASIZE"),
    ("TRNPRTY", "PRIORITY"),
    ("DTIMOUT", "DTIMOUT"),
    ("RTIMOUT", "RTIMOUT"),
    ("TASKREQ", "TASKREQ"),
    ("SCRNSZE", "SCRNSIZE"),
    ("TRNSTAT", "STATUS"),
    ("DUMP", "DUMP"),
    ("SYSIDNT", "REMOTESYSTEM"),
];
const PROGRAM: Renaming = &[("PGMSTAT", "STATUS"), ("RELOAD", "RELOAD")];
const QUEUE: Renaming = &[
    ("TYPE", "TYPE"),
    ("TRANSID", "TRANSID"),
    ("TRIGLEV", "TRIGGERLEVEL"),
    ("INDDEST", "INDIRECTNAME"),
    ("DSCNAME", "DDNAME"),
];
const DATA_SET: Renaming = &[
    ("TYPEFLE", "TYPEFILE"),
    ("TYPFILE", "TYPEFILE"),
    ("RECSIZE", "RECORDSIZE"),
    ("BLKSIZE", "BLOCKSIZE"),
];
const FILE: Renaming = &[
    ("DSNAME", "DSNAME"),
    ("STRNO", "STRINGS"),
    ("DISP", "DISPOSITION"),
    ("KEYLEN", "KEYLENGTH"),
    ("LRECL", "RECORDSIZE"),
    ("SYSIDNT", "REMOTESYSTEM"),
    ("RMTNAME", "REMOTENAME"),
];
const TERMINAL: Renaming = &[
    ("NETNAME", "NETNAME"),
    ("TRANSID", "TRANSACTION"),
    ("TRMPRTY", "TERMPRIORITY"),
    ("TCTUAL", "USERAREALEN"),
];

/// Those, and the macro of z390's VSAM catalogues.
static DECLARATIVE: LazyLock<Vec<&str>> = LazyLock::new(|| [&MACROS[..], &["DEFINE"]].concat());

/// The calls of table macros in a folder.
pub fn assemble(
    folder: &Folder,
    libraries: &Libraries,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Declaration> {
    let mut calls = Vec::new();
    for source in folder.sources(Kind::Tables) {
        let (library, options) = libraries.assembler(source);
        let options = zsys_asm::Options { declarative: &DECLARATIVE, ..options };
        let assembly = zsys_asm::assemble(&cards(source), &library, &options);
        // END names a label that IBM's macros would have made.
        let is_real = |it: &Diagnostic| {
            it.is_error()
                && !it
                    .span
                    .as_ref()
                    .is_some_and(|it| it.text().starts_with("DFH") && it.text().ends_with("BA"))
        };
        diagnostics.extend(assembly.diagnostics.into_iter().filter(is_real));
        calls.extend(assembly.declarations);
    }
    calls
}

pub fn read(calls: &[Declaration], diagnostics: &mut Vec<Diagnostic>) -> Vec<Written> {
    let mut written: Vec<Written> = program_lists(calls).into_iter().collect();
    for (index, call) in calls.iter().enumerate() {
        match define(call, &calls[..index], calls) {
            Ok(found) => written.extend(found),
            Err(error) => diagnostics.push(error),
        }
    }
    written
}

pub fn word(call: &Declaration, keyword: &str) -> Option<String> {
    call.get(keyword)?.items().into_iter().next()
}

fn is(call: &Declaration, operation: &str, kind: &str) -> bool {
    call.operation == operation && word(call, "TYPE").is_some_and(|it| it == kind)
}

/// A definition named by the first of some operands, with the attributes that only change their names.
fn entry(
    call: &Declaration,
    kind: &str,
    names: &[&str],
    renaming: Renaming,
) -> Result<Written, Diagnostic> {
    let name = names.iter().find_map(|keyword| call.get(keyword));
    let name =
        name.ok_or_else(|| call.error(format!("{} needs {}", call.operation, names.join(" or "))))?;
    let mut written = Written::new(
        kind,
        &name.string().unwrap_or(name.value.to_ascii_uppercase()),
        name.span.clone(),
    );
    written.rename(call, renaming);
    Ok(written)
}

impl Written {
    fn rename(&mut self, call: &Declaration, renaming: Renaming) {
        for (keyword, attribute) in renaming {
            if let Some(operand) = call.get(keyword) {
                self.set(
                    attribute,
                    operand.string().unwrap_or(operand.value.to_ascii_uppercase()),
                    operand.span.clone(),
                );
            }
        }
    }

    fn put(&mut self, attribute: &str, value: Option<impl ToString>) {
        value.into_iter().for_each(|value| self.set(attribute, value, self.span.clone()));
    }
}

fn define(
    call: &Declaration,
    earlier: &[Declaration],
    all: &[Declaration],
) -> Result<Vec<Written>, Diagnostic> {
    let kind = word(call, "TYPE").unwrap_or("ENTRY".to_owned());
    let data_set = |name: Option<String>| {
        all.iter().find(|it| {
            is(it, &call.operation, "SDSCI") && name.is_some() && word(it, "DSCNAME") == name
        })
    };
    Ok(vec![match (call.operation.as_str(), kind.as_str()) {
        ("DFHPCT", "ENTRY" | "REMOTE") => {
            entry(call, "TRANSACTION", &["TRANSID", "TASKREQ"], TRANSACTION)?
        }
        ("DFHPPT", "ENTRY") => entry(call, "PROGRAM", &["PROGRAM", "MAPSET", "PARTSET"], PROGRAM)?,
        ("DFHFCT", "DATASET" | "FILE" | "REMOTE" | "CICSTABLE" | "USERTABLE") => file(call)?,
        ("DFHDCT", "INTRA" | "EXTRA" | "INDIRECT") => queue(call, data_set(word(call, "DSCNAME")))?,
        ("DFHTCT", "TERMINAL" | "ENTRY") => {
            let mut terminal = entry(call, "TERMINAL", &["TRMIDNT"], TERMINAL)?;
            let translates =
                call.get("FEATURE").is_some_and(|it| it.items().contains(&"UCTRAN".to_owned()));
            terminal.put("UCTRAN", Some(if translates { "YES" } else { "NO" }));
            let line = earlier
                .iter()
                .rfind(|it| is(it, "DFHTCT", "LINE"))
                .filter(|_| call.get("ACCMETH").is_none());
            for (keyword, attribute) in [("ISADSCN", "INPUTDD"), ("OSADSCN", "OUTPUTDD")] {
                let name = line.and_then(|line| word(line, keyword));
                terminal.put(
                    attribute,
                    data_set(name.clone()).and_then(|it| word(it, "DDNAME")).or(name),
                );
            }
            terminal
        }
        ("DFHTST", "RECOVERY") => return Ok(recoverable_queues(call, earlier.len())),
        ("DFHSIT", _) => {
            let mut system = Written::new("SYSTEM", "", call.span.clone());
            for attribute in System::ATTRIBUTES.iter().filter(|it| !it.starts_with("PLT")) {
                if let Some(operand) = call.get(attribute) {
                    system.set(
                        attribute,
                        operand.items().pop().unwrap_or_default(),
                        operand.span.clone(),
                    );
                }
            }
            system
        }
        _ => return Ok(Vec::new()),
    }])
}

fn file(call: &Declaration) -> Result<Written, Diagnostic> {
    let mut file = entry(call, "FILE", &["FILE", "DATASET"], FILE)?;
    let items = |keyword| call.get(keyword).map(|it| it.items()).unwrap_or_default();
    let has = |keyword, words: &[&str]| items(keyword).iter().any(|it| words.contains(&&**it));
    let services: [(&str, &[&str]); 4] = [
        ("ADD", &["ADD", "NEWREC"]),
        ("BROWSE", &["BROWSE"]),
        ("DELETE", &["DELETE"]),
        ("UPDATE", &["UPDATE", "DELETE"]),
    ];
    for (attribute, words) in services {
        file.put(attribute, has("SERVREQ", words).then_some("YES"));
    }
    file.put(
        "READ",
        (!items("SERVREQ").is_empty() && !has("SERVREQ", &["READ", "GET"])).then_some("NO"),
    );
    file.put("STATUS", items("FILSTAT").into_iter().find(|it| it.ends_with("ABLED")));
    file.put(
        "OPENTIME",
        (has("FILSTAT", &["OPENED"]) || has("OPEN", &["INITIAL"])).then_some("STARTUP"),
    );
    file.put("RECORDFORMAT", has("RECFORM", &["FIXED"]).then_some("FIXED"));
    file.put("RECOVERY", has("LOG", &["YES"]).then_some("BACKOUTONLY"));
    Ok(file)
}

fn queue(call: &Declaration, data_set: Option<&Declaration>) -> Result<Written, Diagnostic> {
    let mut queue = entry(call, "TDQUEUE", &["DESTID"], QUEUE)?;
    let facility = call.get("DESTFAC").map(|it| it.items()).unwrap_or_default();
    queue.put("ATIFACILITY", facility.first());
    queue.put("FACILITYID", facility.get(1));
    queue.put("RECOVSTATUS", word(call, "DESTRCV").map(|it| it.replace("LG", "LOGICAL")));
    queue.put("OPENTIME", word(call, "OPEN").map(|it| it.replace("DEFERED", "DEFERRED")));
    if let Some(data_set) = data_set {
        queue.rename(data_set, DATA_SET);
        queue.put("RECORDFORMAT", word(data_set, "RECFORM").map(|it| format!("{it:.3}")));
    }
    Ok(queue)
}

/// DATAID lists the prefixes; an empty list means every queue.
fn recoverable_queues(call: &Declaration, index: usize) -> Vec<Written> {
    let prefixes = call.get("DATAID").map(|it| it.items()).unwrap_or_default();
    let models = prefixes.iter().enumerate().map(|(at, prefix)| {
        let mut model = Written::new("TSMODEL", &format!("T{index:X}#{at:X}"), call.span.clone());
        model.put("PREFIX", Some(if prefix.is_empty() { "+" } else { prefix }));
        model.put("RECOVERY", Some("YES"));
        model
    });
    models.collect()
}

/// The lists that DFHSIT names by their suffixes. Without it, one whose suffix starts with S is for
/// the shutdown.
fn program_lists(calls: &[Declaration]) -> Option<Written> {
    let (mut lists, mut suffix) = (BTreeMap::<String, Vec<String>>::new(), String::new());
    for call in calls.iter().filter(|call| call.operation == "DFHPLT") {
        suffix = word(call, "SUFFIX").unwrap_or(suffix);
        let programs = call.get("PROGRAM").map(|it| it.items()).unwrap_or_default();
        lists
            .entry(suffix.clone())
            .or_default()
            .extend(programs.into_iter().filter(|it| it != "DFHDELIM"));
    }
    let table = calls.iter().find(|call| call.operation == "DFHSIT");
    let mut system =
        Written::new("SYSTEM", "", calls.iter().find(|it| it.operation == "DFHPLT")?.span.clone());
    for (attribute, is_for_shutdown) in [("PLTPI", false), ("PLTSD", true)] {
        let is_wanted = |suffix: &String| match table {
            Some(table) => word(table, attribute)
                .is_some_and(|it| it == *suffix || it == "YES" && suffix.is_empty()),
            None => suffix.starts_with('S') == is_for_shutdown,
        };
        let programs: Vec<_> =
            lists.iter().filter(|list| is_wanted(list.0)).flat_map(|list| list.1.clone()).collect();
        system.put(attribute, Some(programs.join(",")));
    }
    Some(system)
}
