//! Forms that the language allows and few programs use.

use crate::files::with_files;
use crate::{by_zsys, program, trimmed};

#[track_caller]
fn displays(data: &str, procedure: &str, expected: &[&str]) {
    assert_eq!(trimmed(&by_zsys(&program(data, procedure))), expected);
}

/// The Language Reference's FIELD-L, in "Slack bytes within records", and a table like it.
#[test]
fn slack_bytes_come_before_a_group() {
    displays(
        "01 L. 05 M PIC X(7). 05 O. 10 P PIC S9(6) COMP SYNC.
         01 T. 05 PIC X. 05 E OCCURS 3. 10 F PIC S9(9) COMP SYNC.",
        "MOVE X'00000102' TO O E (3)
         DISPLAY LENGTH OF L ' ' LENGTH OF O ' ' LENGTH OF T
         DISPLAY P ' ' F (3).",
        &["12 4 16", "000258 000000258"],
    );
}

#[test]
fn initialize_clears_all_of_a_table_whose_count_it_clears() {
    displays(
        "01 T. 05 N PIC 9. 05 G. 10 PIC X OCCURS 0 TO 4 DEPENDING N.
         01 U. 05 M PIC 9. 05 H. 10 E PIC 9 OCCURS 0 TO 4 DEPENDING M.",
        "MOVE '2ABCD' TO T INITIALIZE T WITH FILLER
         MOVE 4 TO N DISPLAY T '|'
         MOVE '21234' TO U INITIALIZE H MOVE 4 TO M DISPLAY U.",
        &["4    |", "40034"],
    );
}

#[test]
fn a_move_into_its_own_sender_repeats_its_start_at_any_length() {
    displays(
        "01 T. 05 HEAD PIC XXX VALUE 'ABC'. 05 REST PIC X(2997).
         01 X PIC X(6) VALUE 'ABCDEF'. 01 L PIC 9 VALUE 4.
         01 AT-2 PIC 9 VALUE 2.",
        "MOVE T TO REST DISPLAY T (2995:)
         MOVE X (AT-2:L) TO X (1:L) DISPLAY X
         MOVE X (1:L) TO X (AT-2:L) DISPLAY X.",
        &["ABCABC", "BCDEEF", "BBBBBF"],
    );
}

#[test]
fn names_may_start_with_comp_and_zero_has_three_spellings() {
    displays(
        "01 COMPINDEX PIC 9 VALUE 0. 01 COMPDISPLAY PIC X VALUE 'Y'.",
        "IF (COMPINDEX ZEROS) DISPLAY COMPDISPLAY END-IF
         EVALUATE COMPINDEX ZEROES WHEN TRUE DISPLAY 'TRUE'.",
        &["Y", "TRUE"],
    );
}

#[test]
fn a_phrase_may_come_after_its_opposite() {
    let folder = with_files(
        "SELECT F ASSIGN WORK.",
        "FD F. 01 R PIC X(3).",
        "",
        "OPEN INPUT F PERFORM 2 TIMES
         READ F NOT AT END DISPLAY R AT END DISPLAY 'END' END-READ
         END-PERFORM
         CALL 'ABSENT' NOT ON EXCEPTION DISPLAY 'CALLED'
         ON EXCEPTION DISPLAY 'MISSING'.",
    );
    let output = folder.write("work.txt", "ONE\n").run("zsys run trial.cbl --dd WORK=work.txt");
    assert_eq!(trimmed(&output.success()), ["ONE", "END", "MISSING"]);
}

#[test]
fn a_program_that_loses_its_state_closes_its_files() {
    for (attribute, cancel) in [("", "CANCEL 'WRITER'"), ("INITIAL", "")] {
        let folder = with_files(
            "SELECT F ASSIGN WORK.",
            "FD F. 01 R PIC X(4).",
            "",
            &format!(
                "CALL 'WRITER' {cancel} OPEN INPUT F READ F DISPLAY R.
                 END PROGRAM TRIAL.
                 ID DIVISION. PROGRAM-ID. WRITER {attribute}.
                 ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION.
                 FILE-CONTROL. SELECT F ASSIGN WORK.
                 DATA DIVISION. FILE SECTION. FD F. 01 R PIC X(4).
                 PROCEDURE DIVISION. OPEN OUTPUT F WRITE R FROM 'KEPT'.
                 END PROGRAM WRITER."
            ),
        );
        let output = folder.run("zsys run trial.cbl --dd WORK=work.txt").success();
        assert_eq!(trimmed(&output), ["KEPT"], "{attribute}{cancel}");
    }
}

#[test]
fn a_step_is_taken_once_and_a_choice_is_not_cut_to_a_word() {
    displays(
        "01 T. 05 E PIC X OCCURS 9 INDEXED I J. 01 M PIC 9. 01 N PIC 9.
         01 CHOICE PIC 9(10) VALUE 4294967297.",
        "SET I J TO 2 SET I J UP BY I SET M TO I SET N TO J
         DISPLAY M N GO TO CHOSEN CHOSEN DEPENDING CHOICE
         DISPLAY 'NONE' GOBACK.
         CHOSEN. DISPLAY 'CHOSEN'.",
        &["44", "NONE"],
    );
}
