//! The EXEC CICS interface, through guest programs that check themselves.
//!
//! Each transaction of `apps/commands` whose description is SELFCHECK ends with PASSED, or abends
//! at the line whose check failed. Every EXPECT logs its command and condition, and together they
//! must cover the command table.

use std::collections::BTreeSet;
use std::fs;

use zsys_3270::{Aid, Attribute, Model};
use zsys_commands::{commands, condition, function};

use crate::access::user;
use crate::harness::*;

#[test]
fn every_command_and_condition_has_a_guest_test() {
    let mut region = Region::boot_with(&app("commands"), &["--clock", "virtual"]);
    let mut terminal = region.terminal();
    // A folder is in the way of the auxiliary trace, so that it cannot start.
    fs::create_dir(region.scratch.path().join("image/auxiliary.trace")).unwrap();
    programs_pass_their_own_checks(&mut terminal);
    queues_reach_their_files(&region);
    a_conversation_gets_keys_text_and_the_buffer(&region);
    maps_go_out_and_come_in(&mut terminal);
    messages_are_paged_and_routed(&region, &mut terminal);
    a_task_starts_at_a_terminal(&mut terminal);
    lost_terminals_end_their_tasks(&region);
    users_sign_on_and_are_refused(&region);

    let spool = region.scratch.path().join("image/spool");
    fs::remove_dir_all(&spool).and_then(|()| fs::write(&spool, "")).unwrap();
    for input in ["ENDS P", "ENDS X"] {
        terminal.run(input);
        terminal.await_text("PASSED");
    }
    let log = region.finish();
    assert_has(
        &log,
        &["A NOTE FOR THE OPERATOR", "CSMT: FOR THE LOG", "DTIMOUT ran out", "was purged"],
    );
    let order =
        ["PROGRAM HAS RUN", "being given to CICS", "shutting down"].map(|it| log.find(it).unwrap());
    assert!(order.is_sorted() && log.rfind("PROGRAM HAS RUN") > Some(order[2]));
    assert!(!log.contains("error:") && !log.contains("warning:"));
    assert_eq!(untested(&log), [""; 0]);
}

fn untested(log: &str) -> Vec<String> {
    let covered: BTreeSet<&str> =
        log.lines().filter_map(|line| Some(line.split_once("covered ")?.1)).collect();
    // One has no program to come back to, one only abends, and one refuses applications.
    let never_normal = [function::RETURN, function::UNSUPPORTED, function::ZSYS];
    let pairs = commands().flat_map(|row| {
        let normal = Some(&condition::NORMAL).filter(|_| !never_normal.contains(&row.function));
        row.conditions.iter().chain(normal).map(move |it| (row, it))
    });
    let missing = pairs
        .filter(|(row, it)| !covered.contains(&*format!("{:04X}{:02X}", row.function.0, it.0)));
    missing.map(|(row, condition)| format!("{} {condition}", row.name())).collect()
}

fn programs_pass_their_own_checks(terminal: &mut Terminal) {
    let definitions = fs::read_to_string(app("commands").join("commands.csd")).unwrap();
    for line in definitions.lines().filter(|line| line.contains("SELFCHECK")) {
        let name = line.split(['(', ')']).nth(1).unwrap();
        assert_eq!(terminal.run(name).trim(), "PASSED", "transaction {name}");
    }
    assert_has(&terminal.run("OFF"), &["Transaction 'OFF' is disabled"]);
}

fn queues_reach_their_files(region: &Region) {
    let read =
        |name| fs::read_to_string(region.scratch.path().join("image/spool").join(name)).unwrap();
    assert_eq!(read("LISTING.txt"), "A LINE\n");
    assert_eq!(read("00001-TDQS-ME.txt"), "\x0CTITLE\n\nDETAI\n");
}

fn a_conversation_gets_keys_text_and_the_buffer(region: &Region) {
    let mut terminal = region.terminal_as(Model::display(4).unwrap(), Some("NETLU042"));
    assert_has(&terminal.run("talk abcdefgh"), &["U042 ONE"]);
    assert_has(&terminal.enter("Mixed"), &["TWO"]);
    assert_has(&terminal.press(Aid::pf(4).unwrap()), &["THREE"]);
    assert_has(&terminal.press(Aid::PA2), &["FOUR"]);
    assert_eq!(terminal.0.screen().size().rows, 43);
    terminal.press(Aid::ENTER);
    terminal.await_text("PASSED");
}

fn maps_go_out_and_come_in(terminal: &mut Terminal) {
    let screen = terminal.press(Aid::pf(9).unwrap());
    assert_eq!(screen.trim_end(), " Form:\n name\n\n 12-31\n         3rd");
    let colours = |terminal: &Terminal| {
        terminal
            .0
            .screen()
            .fields()
            .iter()
            .map(|it| it.appearance.foreground)
            .take(3)
            .collect::<Vec<_>>()
    };
    assert_eq!((colours(terminal), terminal.0.screen().cursor()), (vec![0xF1, 0xF2, 0], (1, 1)));

    terminal.0.type_text("Ab").unwrap();
    terminal.0.type_at(2, 1, "42").unwrap();
    assert_eq!(terminal.press(Aid::ENTER).trim_end(), " Form:\n Abme\n 9999\n 12-31\n         3rd");
    assert_eq!((colours(terminal), terminal.0.screen().cursor()), (vec![0xF1, 0xF2, 0], (3, 1)));
    assert_eq!(terminal.0.screen().fields()[1].attribute, Attribute::SKIP | Attribute::INTENSIFIED);
    assert_has(&terminal.press(Aid::PA1), &["PASSED"]);
}

fn messages_are_paged_and_routed(region: &Region, terminal: &mut Terminal) {
    let mut printer = region.terminal_as(Model::PRINTER, Some("PRT1"));
    let mut other = region.terminal_as(Model::display(2).unwrap(), Some("U002"));
    assert_eq!(squeezed(&terminal.run("REPT")), "Page 1 Row 1 Row 2 more");
    assert_eq!(terminal.0.screen().row(23), format!("{:61}more", ""));
    assert_eq!(squeezed(&terminal.run("P/L")), "Page 3 Row 5");
    assert_eq!(squeezed(&terminal.run("p/-1")), "Page 2 Row 3 Row 4 more");
    assert_has(&terminal.run("NOPE"), &["not recognized"]);
    assert_has(&terminal.run("P/1"), &["'P/1' is not recognized"]);
    assert_eq!(other.await_text("Routed").trim_end(), " Sheet   1\n Routed words");
    assert_has(&printer.await_text("Routed words"), &["Sheet   1"]);
}

fn a_task_starts_at_a_terminal(terminal: &mut Terminal) {
    terminal.launch("CALL");
    terminal.await_text("RING TWO");
    terminal.await_text("abend AZCT");
}

fn lost_terminals_end_their_tasks(region: &Region) {
    for way in ["R", "S", "C", "W"] {
        let mut terminal =
            region.terminal_as(Model::display(2).unwrap(), Some(&format!("END{way}")));
        terminal.launch(&format!("ENDS {way}"));
        terminal.await_text("WAITING");
        drop(terminal);
        region.await_log(&format!("terminal END{way}): abend ATCV"));
    }
    let mut terminal = region.terminal();
    terminal.launch("ENDS D");
    assert!(matches!(terminal.0.wait_for_text("never"), Err(zsys_tn3270::ClientError::Closed)));
}

fn users_sign_on_and_are_refused(region: &Region) {
    let (mut terminal, image) = (region.terminal(), region.scratch.path().join("image"));
    user(&image, "public SIGN,ENDS", "");
    user(&image, "add ANN --admin", "Sesame");
    user(&image, "add BOB", "A longer Phrase");
    region.await_log("users are read: 2");
    assert_eq!(terminal.run("SIGN").trim(), "PASSED");
}
