//! CICS's own aids: check zones, dumps, traces, statistics and explanations.

use std::fs;
use std::path::Path;

use serde_json::Value;
use zsys_3270::Aid;

use crate::harness::*;
use crate::replaying::{answers, explained, recording_of};

fn dump_of(region: &Region, name: &str) -> String {
    fs::read_to_string(recording_of(region, name).with_extension("txt")).unwrap()
}

fn run(arguments: &[&str], file: &Path) -> (Option<i32>, String) {
    let output = zsys().args(arguments).arg(file).output().unwrap();
    (output.status.code(), said(&output))
}

#[test]
fn an_overrun_ends_its_own_task_and_is_traced_to_its_line() {
    let mut region = Region::boot(&app("diagnosis"));
    let (mut terminal, mut other) = (region.terminal(), region.terminal());
    other.launch("HOLD");
    other.await_text("HOLDING");
    let cases = [
        ("AFTER", "after GETMAIN storage (20 bytes", "'OOPS'", "MVC 30(4,2),=C'OOPS'"),
        ("BEFORE", "before GETMAIN storage (20 bytes", "'!'", "MVI 0(2),C'!'"),
        ("KEPT", "after the conversation's COMMAREA (8 bytes", "X'0000", "XC 0(32,4),0(4)"),
    ];
    for (number, (way, area, bytes, line)) in (1..).zip(cases) {
        let mut screen = terminal.run(&format!("OVER {way}"));
        if way == "KEPT" {
            screen = terminal.press(Aid::ENTER);
        }
        assert_has(&screen, &["abend ASCF", "storage violation"]);
        let told = explained(&recording_of(&region, &format!("{number}-OVER-ASCF")));
        assert_has(
            &told,
            &[area, "owned by task", "transaction OVER", bytes, "overwritten by OVERRUN+", line],
        );
    }
    assert_has(&terminal.run("OVER SLIGHT"), &["DONE"]);
    assert_has(&terminal.run("OVER CSMT"), &["DFHAC2236 transaction OVER", "abend ASCF"]);
    assert!(!other.press(Aid::ENTER).contains("abend"));
    assert_has(
        &region.stop(),
        &["DFHSM0102 the check zone after GETMAIN storage", "the task goes on"],
    );
}

#[test]
fn dumps_show_a_task_and_a_region() {
    let mut region = Region::boot(&app("diagnosis"));
    let mut terminals = [(); 4].map(|()| region.terminal());
    let [first, second, third, terminal] = &mut terminals;
    for (holder, text) in
        [(&mut *first, "HOLDING"), (&mut *second, "ASKING"), (&mut *third, "ASKING")]
    {
        holder.launch("HOLD");
        holder.await_text(text);
    }
    assert_has(&terminal.run("OVER DUMP"), &["DONE"]);
    assert_has(
        &dump_of(&region, "OVER-SNAP"),
        &[
            "Symptoms: AB/USNAP PCSS/OVER RIDS/OVERRUN",
            "EXEC CICS DUMP",
            "EIBTRNID = 'OVER'",
            "INPUT = 'OVER DUMP    '",
            "GETMAIN storage, 20 bytes",
            "*MINE.",
            "exit  GETMAIN -> NORMAL",
            "== Trace entry 7 NOTE",
            "*AFTER   *",
        ],
    );

    first.press(Aid::ENTER);
    second.await_text("HOLDING");
    terminal.run("PASS");
    terminal.press(Aid::ENTER);
    terminal.press(Aid::ENTER);
    assert_has(
        &dump_of(&region, "TAKE-ASRA"),
        &[
            "Cause: data exception",
            "PSW 03",
            "R15 ",
            "taker.cbl:21:",
            "AMOUNT(1) = 1",
            "AMOUNT(2) = X'4040'",
            "abend ASRA",
        ],
    );

    region.signal("USR1");
    let waits = [
        "00002 HOLD T001 HOLDER waits for ZCIOWAIT",
        "00003 HOLD T002 HOLDER waits for ENQUEUE LEDGER, held by task 2 (HOLD)",
    ];
    let dump = squeezed(&dump_of(&region, "region"));
    assert_has(&dump, &waits);
    assert_has(
        &dump,
        &["== Recent program checks 2", "abend ASRA: data exception", "EXEC CICS ENQ", "CSAMXT ="],
    );
    let [_, tasks, stack] = answers(
        &["replay"],
        &recording_of(&region, "region"),
        ["continue\ncontinue", "tasks", "backtrace 3"],
    );
    assert_has(&squeezed(&tasks), &waits);
    assert_has(&stack, &["task 3, transaction HOLD", "holder.asm:8"]);

    drop(terminals);
    region.stop();
    let statistics =
        fs::read_to_string(region.scratch.path().join("image/statistics.txt")).unwrap();
    assert_has(&squeezed(&statistics), &["PASS 1 0 ", "TAKE 2 1 ", "HOLDER 3 ", "TAKER 2 1"]);
}

#[test]
fn a_storm_of_abends_leaves_few_dumps() {
    let mut region = Region::boot(&app("diagnosis"));
    let mut terminal = region.terminal();
    assert!(!terminal.run("QUIT BEFORE").contains("Dump"));
    let start = std::time::Instant::now();
    (0..150).for_each(|_| assert_has(&terminal.run("OVER BEFORE"), &["abend ASCF"]));
    let more = start.elapsed().as_secs() as usize / 10;
    let log = region.stop();
    let files = fs::read_dir(region.scratch.path().join("image/dumps")).unwrap().count();
    assert!((5..=5 + more).contains(&(files / 2)), "{files} files");
    assert!((100..=100 + more).contains(&log.matches("DFHAC2236 transaction OVER").count()));
}

#[test]
fn a_trace_is_printed_by_task_transaction_and_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("run.trace");
    let mut region = Region::boot_with(&app("diagnosis"), &["--trace", file.to_str().unwrap()]);
    let (mut one, mut two) = (region.terminal(), region.terminal());
    one.run("OVER DUMP");
    two.run("PASS");
    two.press(Aid::ENTER);
    two.press(Aid::ENTER);
    let table = run(&["trace", "--task", "3"], &recording_of(&region, "TAKE-ASRA")).1;
    assert_has(
        &table,
        &["00003 TAKE T001 start TAKER", "exit  READQ TS ORDERS -> NORMAL [taker.cbl:15]"],
    );
    region.stop();

    let entries = |filter: &[&str]| -> Vec<Value> {
        let text = run(&[&["trace", "--json"], filter].concat(), &file).1;
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let steps = |filter| {
        entries(filter)
            .iter()
            .map(|it| format!("{} {}", it["kind"], it["name"]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        steps(&["--transaction", "pass"]),
        ["start PASSER", "entry WRITEQ TS", "exit WRITEQ TS", "entry RETURN", "end "]
    );
    assert_eq!(steps(&["--task", "4"]), ["start TAKER", "abend ASRA", "end "]);
    assert!(entries(&["--terminal", "T000"]).iter().map(|it| &it["task"]).all(|task| task == 1));
    assert_has(
        &run(&["trace"], &file).1,
        &[
            "user  7 NOTE 'OVER DUMP    '",
            "entry GETMAIN",
            "FLENGTH(20)",
            "QUEUE('ORDERS')",
            "-> NORMAL [passer.cbl:13]",
        ],
    );
    let (status, told) = run(&["trace"], &app("diagnosis/holder.asm"));
    assert!(status == Some(1) && told.contains("neither a zsys trace nor a recording"), "{told}");
}

#[test]
fn codes_are_explained() {
    let (status, told) = run(&["explain"], Path::new("aeim"));
    assert_eq!(status, Some(0));
    assert_has(&squeezed(&told), &["AEIM: NOTFND was raised", "RESP is 13", "READ"]);
    let (status, told) = run(&["explain"], Path::new("ASRX"));
    assert!(status == Some(1) && told.contains("did you mean ASRA?"), "{told}");
}
