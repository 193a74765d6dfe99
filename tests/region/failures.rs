//! Programs that fail, and what their terminals and the others see.

use zsys_3270::Aid;

use crate::harness::*;

#[test]
fn a_failure_ends_only_its_own_task() {
    let mut region = Region::boot(&app("failures"));
    let (mut failing, mut other) = (region.terminal(), region.terminal());
    assert_has(&other.run("CNT"), &["COUNT 001"]);
    let cases: [(&str, &[&str]); 15] = [
        ("FAIL DATA", &["Transaction FAIL failed with abend ASRA", "data exception", "AP BAD,BAD"]),
        ("FAIL CAUGHT", &["CAUGHT"]),
        ("FAIL LOOP", &["abend AICA", "ran for 20 ms", "LOOP J LOOP"]),
        ("FAIL NUCLEUS", &["abend ASRA", "protection exception"]),
        ("FAIL TCTTE", &["abend ASRA", "protection exception"]),
        ("FAIL DIAG", &["abend ASRA", "privileged"]),
        ("FAIL SVC", &["abend ASRB", "S047"]),
        ("FAIL OUTPUT", &["abend AEYD"]),
        ("FAIL WILD", &["abend AEYD"]),
        ("FAIL RECURSE", &["abend ASCP"]),
        ("FAIL LINK", &["abend AEI0", "program ABSENT is not in the load library"]),
        ("FAIL WEB", &["abend AEY9", "WEB SEND"]),
        ("FAIL CANCEL", &["abend MINE", "issued ABEND"]),
        ("NOPE", &["Transaction 'NOPE' is not recognized"]),
        ("LOST", &["abend APCT", "program ABSENT is not in the load library"]),
    ];
    for (index, (input, expected)) in cases.into_iter().enumerate() {
        let screen = squeezed(&failing.run(input));
        assert_has(&screen, expected);
        assert_has(&other.press(Aid::ENTER), &[&format!("COUNT {:03}", index + 2)]);
    }
    assert_has(&failing.enter("CNT"), &["COUNT 001"]);
    assert_has(&region.stop(), &["abend ASRA: data exception", "fail.asm:", "R15 "]);
}

#[test]
fn an_abend_ends_the_conversation() {
    let mut region = Region::boot(&app("failures"));
    let mut terminal = region.terminal();
    terminal.run("CNT");
    assert_has(&terminal.press(Aid::PA1), &["abend STOP"]);
    assert_has(&terminal.enter("CNT"), &["COUNT 001"]);
    region.stop();
}
