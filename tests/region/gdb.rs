//! `--gdb`, with the real GDB.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use tempfile::TempDir;

use crate::harness::*;

#[test]
#[ignore = "needs Debian's gdb-multiarch"]
fn gdb_steps_breaks_reads_and_goes_back() {
    // AR 1,2; ST 1,X'800'; BCT 3,0(,4); and then no instruction.
    let folder = TempDir::new().unwrap();
    let scenario = r#"{"bytes": "1A12 50100800 46304000 0000",
        "state": {"registers": {"R2": "5", "R3": "3", "R4": "1000"}}, "expect": {"interruption": "1"}}"#;
    fs::write(folder.path().join("sum.json"), scenario).unwrap();
    let mut stub = zsys();
    stub.args(["replay", "--gdb", "0"]).arg(folder.path().join("sum.json"));
    let mut stub = stub.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let invitation = BufReader::new(stub.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    let target = invitation.rsplit('\'').nth(1).unwrap();
    assert!(target.starts_with("target remote 127.0.0.1:"), "{invitation}");

    let show = r#"printf "<%x %d>\n", $pc, $r1"#;
    let commands = [
        "set endian big",
        target,
        "stepi",
        show,
        "x/i $pc",
        "break *0x1006",
        "continue",
        "continue",
        show,
        "x/wd 0x800",
        "reverse-stepi",
        show,
        "x/wd 0x800",
        "delete",
        "continue",
        show,
        "watch *(int *)0x800",
        "reverse-continue",
        show,
        "delete",
        "reverse-continue",
        show,
        "stepi 4",
        show,
        "reverse-stepi 2",
        show,
        "kill",
    ];
    let mut gdb = std::process::Command::new("gdb-multiarch");
    gdb.args(["-batch", "-nx"]).args(commands.iter().flat_map(|it| ["-ex", it]));
    let told = said(&gdb.output().expect("gdb-multiarch is installed"));
    assert!(!told.contains("PC not saved"), "{told}");
    let mut rest = &told[..];
    for step in [
        "<1002 5>",
        "st\t%r1,2048",
        "<1006 10>",
        "0x800:\t10",
        "<1002 10>",
        "0x800:\t5",
        "SIGILL",
        "<100a 15>",
        "<1002 15>",
        "<1000 0>",
        "<1002 10>",
        "<1006 5>",
    ] {
        rest = rest
            .split_once(step)
            .unwrap_or_else(|| panic!("no {step:?} in its place in:\n{told}"))
            .1;
    }
    assert!(stub.wait().unwrap().success());
}
