//! The nucleus's services, through programs that check their own results.

use crate::step::Folder;

#[test]
fn storage_is_obtained_and_released() {
    assert_eq!(Folder::new().program("storage", "").success(), "DONE\n");
}

#[test]
fn modules_are_linked_loaded_and_freed() {
    assert_eq!(Folder::new().program("contents", "").success(), "DONE\n");
}

#[test]
fn time_is_told_and_timers_end() {
    assert_eq!(Folder::new().program("time", "").success(), "DONE\n");
}

#[test]
fn estae_retries_after_every_program_check() {
    assert_eq!(Folder::new().program("checks", "").success(), "DONE\n");
}

#[test]
fn estae_exits_percolate_nest_and_fail() {
    let outcome = Folder::new().program("estae", "");
    let exits = "INNER OUTER BROKEN OUTER CAREFUL GUARDED OUTER OUTER OUTER INNER";
    assert_eq!(outcome.output.lines().collect::<Vec<_>>().join(" "), exits);
    outcome.abend("U0002", "ABEND 8");
}

#[test]
fn espie_exits_carry_on() {
    let outcome = Folder::new().program("espie", "");
    assert_eq!(outcome.output, "DONE\n");
    outcome.abend("S0C1", "BROKEN DC H'0'");
}

#[test]
fn snap_dumps_to_a_data_set_or_the_console() {
    let folder = Folder::new();
    assert_eq!(
        folder.program("snap", "--dd DUMP=dump").success(),
        "SNAP ID 007 SNAPPY\nSNAP ID 008 QUOTED, TOO\n"
    );
    let dump = folder.text("dump");
    for part in [
        "snap.asm:8: SNAP",
        "R5  FFFFFFFE",
        " SAVE AREA ",
        " MODULE SNAP AT ",
        "  E2D5C1D7 D7E8 ",
        "*SNAPPY*",
        "  SAME AS ABOVE\n",
        " STORAGE 00F00000 TO 00F00003\n 00F00000  00000000 ",
    ] {
        assert!(dump.contains(part), "{part} in {dump}");
    }
}

#[test]
fn a_program_check_shows_its_psw_registers_and_line() {
    let outcome = Folder::new().snippet("LHI R7,-1; AP =P'1',=X'FF'", "");
    assert!(outcome.errors.contains("PSW 0389") && outcome.errors.contains("R7  FFFFFFFF"));
    outcome.abend("S0C7", "snippet.asm:3: AP =P'1',=X'FF'");
}

#[test]
fn a_message_may_have_several_lines() {
    let outcome =
        Folder::new().snippet("WTO ('ONE, (1',L),('IT''S TWO',D),(,E); WTO ('3',DE); SVC 3", "");
    assert_eq!(outcome.success(), "ONE, (1\nIT'S TWO\n3\n");
}

#[test]
fn misused_services_abend_their_caller() {
    let folder = Folder::new();
    for (code, abend, words) in [
        ("LINK EP=ABSENT", "S806-04", "cannot load ABSENT"),
        ("LINK EP=SNIPPET", "S878", "not enough storage"),
        ("STIMER WAIT,DINTVL==C'12:00:00'", "S12F", "interval"),
        ("TIME MIC,512", "S10B", "area"),
        ("WTO MF=(E,=F'0')", "SD23", "WTO"),
        ("ESPIE RESET,=F'8'", "S46D", "token"),
        ("GETMAIN RU,LV=X'7000000'", "S878", "storage"),
        ("FREEMAIN R,LV=8,A=(R12)", "SA0A", "freed"),
        ("OPEN (512)", "S013", "DCB"),
        ("EXCP 512", "S200", "IOB"),
        ("SVC 255", "SFFF", "no such SVC"),
        ("LHI R15,X'100'; BASR R14,R15", "S0C1", "called from SNIPPET"),
    ] {
        folder.snippet(code, "--storage 2M").abend(abend, words);
    }
}

#[test]
fn a_member_without_a_suffix_is_loaded() {
    let folder = Folder::new();
    folder.write("other", "OTHER CSECT\n LHI 15,9\n BR 14\n END\n");
    assert_eq!(folder.snippet("LINK EP=OTHER; EXPECT (CHI,R15,EQ,9); SUBEXIT", "").success(), "");
}
