//! The monitor, on live machines.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use tempfile::TempDir;

use crate::harness::*;
use crate::replaying::answers;

/// The source file of each stop, without repeats.
fn files(steps: &str) -> Vec<&str> {
    let mut files: Vec<_> =
        steps.lines().filter_map(|line| Some(line.split_once(".asm:")?.0)).collect();
    files.dedup();
    files.iter().map(|file| file.rsplit('/').next().unwrap()).collect()
}

#[test]
fn steps_from_a_command_through_lcl_and_gbl_to_the_hypercall() {
    let mut region = Region::start(|command, scratch| {
        command.arg(app("failures")).arg("--image").arg(scratch.join("image")).arg("--monitor")
    });
    let mut input = region.process.stdin.take().unwrap();
    let script =
        "break FAIL.LINK\ncontinue\nstorage WHAT\nregisters\nstep 300\ndisassemble FAIL 2\nquit\n";
    input.write_all(script.as_bytes()).unwrap();
    region.await_ready();
    let mut terminal = region.terminal();
    terminal.launch("FAIL LINK");
    let stop = region.read_until("instructions,");
    assert_has(
        &stop,
        &["stopped at breakpoint 1", "EXEC CICS LINK", "*LINK    *", "problem state, key 9"],
    );

    let steps = region.read_until("DIAG");
    let way = files(&steps);
    let at =
        |file| way.iter().position(|it| *it == file).unwrap_or_else(|| panic!("{file}: {way:?}"));
    assert!(["fail", "flih", "eip", "program", "gbl"].map(at).is_sorted(), "{way:?}");
    region.read_until("STM   14,12,12(13)");
    region.finish();

    let mut replay = zsys();
    replay.arg("replay").arg(region.scratch.path().join("run.zrec")).arg("--monitor");
    let mut replay = replay.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    replay.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    assert_has(&said(&replay.wait_with_output().unwrap()), &[&stop, &steps]);
}

#[test]
fn a_live_machine_goes_back_and_is_changed() {
    let program = example("scenarios/recovery/guarded.asm");
    let commands = [
        "break GUARDED.WORK if R5 = 1",
        "continue",
        "watch TOTAL",
        "reverse-continue",
        "set TOTAL = 1",
        "delete 2",
        "continue",
        "set AMOUNT = X'4040'",
        "set TOTAL = -12",
        "set TOTAL = 123456789",
        "break check 7",
        "continue",
        "print TOTAL AMOUNT",
        "who AMOUNT",
        "subchannels",
        "cycles",
        "break abend S0C7",
        "delete 3",
        "delete 1",
        "continue",
        "continue",
    ];
    let answers = answers(&["run"], &program, commands);
    let expected: [(usize, &[&str]); 9] = [
        (1, &["breakpoint 1", "WORK     AP"]),
        (3, &["watchpoint 2", "it is 0, and becomes 25"]),
        (4, &["error: the past cannot be changed"]),
        (6, &["breakpoint 1"]),
        (9, &["error: 123456789 does not fit TOTAL"]),
        (11, &["data exception", "WORK     AP"]),
        (12, &["TOTAL = -12\n", "AMOUNT = X'4040'"]),
        (19, &["abend S0C7", "WORK     AP"]),
        (20, &["disabled wait"]),
    ];
    for (index, parts) in expected {
        assert_has(&answers[index], parts);
    }
}

#[test]
fn steps_go_over_and_out_of_paragraphs_and_calls() {
    let folder = TempDir::new().unwrap();
    let program = folder.path().join("outer.cbl");
    let lines = [
        "IDENTIFICATION DIVISION. PROGRAM-ID. OUTER.",
        "DATA DIVISION. WORKING-STORAGE SECTION.",
        "01 A. 05 ROW OCCURS 2. 10 N PIC 9 OCCURS 2 VALUE 0.",
        "01 B. 05 N PIC 99 COMP VALUE 40.",
        "01 I PIC 9 VALUE 2.",
        "PROCEDURE DIVISION.",
        "FIRST-ONE. PERFORM BUMP",
        "    PERFORM BUMP",
        "    CALL 'INNER' USING B",
        "    CALL 'INNER' USING B",
        "    STOP RUN.",
        "BUMP. ADD 1 TO N OF A(2, 1)",
        "    DISPLAY 'BUMPED'.",
        "END PROGRAM OUTER.",
        "IDENTIFICATION DIVISION. PROGRAM-ID. INNER.",
        "DATA DIVISION. LINKAGE SECTION.",
        "01 M PIC 99 COMP.",
        "PROCEDURE DIVISION USING M.",
        "    ADD 1 TO M",
        "    GOBACK.",
        "END PROGRAM INNER.",
    ];
    fs::write(&program, lines.map(|line| format!("       {line}\n")).concat()).unwrap();
    let script: [(&str, &[&str]); 13] = [
        ("break outer.cbl:7\ncontinue\ndelete", &["outer.cbl:7:"]),
        ("next", &["BUMPED", "outer.cbl:8:"]),
        ("step line", &["outer.cbl:12:"]),
        ("finish", &["outer.cbl:8:"]),
        ("print N OF A(I, 1)", &["N(2,1) = 2"]),
        ("print N", &["qualify it with OF"]),
        ("print N OF A(3, 1)", &["ROW has elements 1 to 2"]),
        ("next 2", &["outer.cbl:9:", "outer.cbl:10:"]),
        (
            "break outer.cbl:19\ncontinue\nbacktrace",
            &["#0 ", "outer.cbl:19:", "#1 ", "outer.cbl:10:"],
        ),
        ("print M I", &["M = 41", "I = 2"]),
        ("finish", &["outer.cbl:10:"]),
        ("who N OF B", &["outer.cbl:19: ADD 1 TO M"]),
        ("print", &["M = 41"]),
    ];
    for (answer, (_, parts)) in
        answers(&["run"], &program, script.map(|it| it.0)).iter().zip(script)
    {
        assert_has(answer, parts);
    }
}

#[test]
fn channel_commands_are_traced() {
    let mut region = Region::start(|command, scratch| {
        command.arg(example("ledger")).arg("--image").arg(scratch.join("image")).arg("--monitor")
    });
    let script = b"ccw on\nbreak transaction TICK\ncontinue\nsubchannels\ntasks\nquit\n";
    region.process.stdin.take().unwrap().write_all(script).unwrap();
    region.await_ready();
    let mut terminal = region.terminal();
    terminal.launch("TICK");
    // Erase/Write for the greeting, and Read Modified for the input.
    assert_has(
        &region.read_until("running"),
        &["command 05", "command 06", "0A80", "3390", "00001 TICK T000 TICKER"],
    );
    region.finish();
}
