//! From an abend's recording to its cause.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use tempfile::TempDir;
use zsys_3270::Aid;

use crate::harness::*;

/// The recording of a dump, by the command that the log gives for it.
pub fn recording_of(region: &Region, dump: &str) -> PathBuf {
    region.await_log(&format!("{dump}.zrec"));
    let log = region.log();
    let line = log.lines().find(|line| line.ends_with(&format!("{dump}.zrec"))).unwrap();
    line.split_once("zsys replay ").unwrap().1.into()
}

pub fn explained(recording: &Path) -> String {
    succeed(zsys().arg("replay").arg(recording))
}

/// What the monitor answers to each command.
pub fn answers<const N: usize>(
    arguments: &[&str],
    file: &Path,
    commands: [&str; N],
) -> [String; N] {
    let mut command = zsys();
    command.args(arguments).arg(file).arg("--monitor");
    let mut process =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let script: String = commands.iter().map(|it| format!("print 7777\n{it}\n")).collect();
    process.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let output = said(&process.wait_with_output().unwrap());
    let answers: Vec<String> = output.split("7777 = 7777\n").skip(1).map(str::to_owned).collect();
    answers.try_into().unwrap_or_else(|_| panic!("an answer is missing:\n{output}"))
}

/// The recording of the ledger example's failure among busy terminals. Nothing else is left.
fn ledger_failure(busy: usize) -> (TempDir, PathBuf) {
    let mut region = Region::boot(&example("ledger"));
    let (is_over, mut poster) = (AtomicBool::new(false), region.terminal());
    thread::scope(|scope| {
        for _ in 0..busy {
            let (mut terminal, is_over) = (region.terminal(), &is_over);
            assert_has(&terminal.run("TICK"), &["TICK 0000001"]);
            scope.spawn(move || {
                for count in (2..2000).take_while(|_| !is_over.load(Ordering::Relaxed)) {
                    assert_has(&terminal.press(Aid::ENTER), &[&format!("TICK {count:07}")]);
                }
            });
        }
        let screen = poster.run("POST");
        is_over.store(true, Ordering::Relaxed);
        assert_has(&screen, &["abend ASRA", "Dump 1 has it"]);
    });
    let (written, folder) = (recording_of(&region, "00001-POST-ASRA"), TempDir::new().unwrap());
    for file in [written.clone(), written.with_extension("txt")] {
        assert_eq!(fs::metadata(file).unwrap().permissions().mode() & 0o777, 0o600);
    }
    let kept = folder.path().join("kept.zrec");
    fs::copy(&written, &kept).unwrap();
    region.stop();
    drop(region);
    assert!(!written.exists());
    (folder, kept)
}

#[test]
fn three_commands_lead_to_the_line_that_spoiled_a_field() {
    let (_folder, recording) = ledger_failure(20);
    let bytes = fs::read(&recording).unwrap();
    assert!(bytes.len() < 2_000_000, "{} bytes", bytes.len());

    let [failure, _, writer, field, trace] = answers(
        &["replay"],
        &recording,
        ["continue", "watch ENTRY-AMOUNT", "reverse-continue", "print NEW-ENTRY", "why\ntrace"],
    );
    let bad = "X'C1D9E80C', which is not packed decimal";
    assert_has(
        &failure,
        &["abend ASRA: data exception", "ledger.cbl:12:", " AP ", bad, "BALANCE = 1000.00"],
    );
    assert_has(
        &writer,
        &["posting.cbl:13:", "MOVE 'RENT, JANUARY'", "it is 125.50, and becomes X'C1D9E80C'"],
    );
    assert_has(&field, &["NEW-ENTRY\n  ENTRY-ACCOUNT = 'A10442'\n", "  ENTRY-AMOUNT = 125.50\n"]);
    assert_has(&trace, &[" TICK ", "entry LINK [posting.cbl:18]"]);
    assert_has(
        &explained(&recording),
        &["identical", bad, "ENTRY-AMOUNT was last written by POSTING+", "called from POSTING+"],
    );
    assert_eq!(fs::read(&recording).unwrap(), bytes);

    let mut flipped = bytes.clone();
    flipped[bytes.len() - 2] ^= 1;
    for (damaged, cause) in
        [(&bytes[..bytes.len() / 2], "cut short"), (&flipped, "damaged"), (b"text", "not a zsys")]
    {
        fs::write(&recording, damaged).unwrap();
        let output = zsys().arg("replay").arg(&recording).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_has(&said(&output), &["cannot replay", cause]);
    }
}

#[test]
fn steps_keep_to_one_task_in_both_directions() {
    let (_folder, recording) = ledger_failure(3);
    let commands = [
        "break transaction POST",
        "continue",
        "break command DELAY",
        "continue",
        "delete",
        "next",
        "step line",
        "backtrace",
        "reverse-step line 2",
        "break posting.cbl:15 if ENTRY-ACCOUNT = 'X'",
        "break posting.cbl:13 if ENTRY-AMOUNT > 125.49 and transaction = 'POST'",
        "reverse-continue",
        "next 2",
        "format EIB",
        "set R1 = 0",
        "delete",
        "continue",
        "frame 1",
        "print NOW",
        "reverse-continue",
    ];
    let answers = answers(&["replay"], &recording, commands);
    let expected: [(usize, &[&str]); 13] = [
        (1, &["breakpoint 1", "transaction POST", "POSTING+0 "]),
        (3, &["posting.cbl:17:", "EXEC CICS DELAY", "MILLISECS(20)"]),
        (5, &["posting.cbl:18:"]),
        (6, &["ledger.cbl:", "LEDGER+0 "]),
        (7, &["#0 LEDGER+0", "#1 POSTING+", "posting.cbl:18"]),
        (8, &["posting.cbl:18:", "posting.cbl:17:"]),
        (11, &["breakpoint 4", "posting.cbl:13:"]),
        (12, &["posting.cbl:14:", "posting.cbl:15:"]),
        (13, &["EIBTRNID = 'POST'", "EIBCALEN = 0"]),
        (14, &["error: a recording cannot be changed"]),
        (17, &["#1 POSTING+"]),
        (18, &["NOW = "]),
        (19, &["the recording begins here"]),
    ];
    for (index, parts) in expected {
        assert_has(&answers[index], parts);
    }
}

#[test]
fn a_value_is_followed_through_a_queue_and_a_commarea() {
    let mut region = Region::boot(&app("diagnosis"));
    let mut terminal = region.terminal();
    terminal.run("PASS");
    terminal.press(Aid::ENTER);
    assert_has(&terminal.press(Aid::ENTER), &["abend ASRA"]);
    let told = explained(&recording_of(&region, "TAKE-ASRA"));
    let steps = [
        "AMOUNT(2) = X'4040' ('  '), which is not packed decimal",
        "AMOUNT(2) was copied by RETURN at TAKER+",
        "AMOUNT(2) was copied by READQ TS at TAKER+",
        "AMOUNT(2) was last written for PASSER+",
        "passer.cbl:12: STRING",
    ];
    assert_has(&told, &steps);
    assert!(steps.map(|step| told.find(step)).is_sorted(), "{told}");

    // The run time makes this store, and the line that asked for it is named.
    let script = ["break command WRITEQ", "continue", "watch QUANTITY(2)", "reverse-continue"];
    let [.., store] = answers(&["replay"], &recording_of(&region, "TAKE-ASRA"), script);
    assert_has(
        &store,
        &["written by PASSER+", "passer.cbl:12: STRING", "it is 1, and becomes X'4040'"],
    );

    let script = ["break transaction TAKE", "continue", "reverse-step line"];
    let [.., first] = answers(&["replay"], &recording_of(&region, "TAKE-ASRA"), script);
    assert_has(&first, &["the task has no earlier line", "TAKER+0 "]);

    assert_has(&terminal.run("OVER WILD"), &["abend ASRA"]);
    assert_has(
        &explained(&recording_of(&region, "OVER-ASRA")),
        &["last line was OVERRUN+", "BASR 14,15"],
    );
    region.stop();
}
