//! Ways of writing one program, which must all give the same code.

use zsys_cobol::{Dialect, Options};

use crate::{cards, compile_with, text_of};

const HEAD: &str = "ID DIVISION. PROGRAM-ID. T. DATA DIVISION.\nWORKING-STORAGE SECTION.\n";

fn with_data(data: &str) -> String {
    cards(HEAD) + data + "\n       PROCEDURE DIVISION.\n           DISPLAY WS-A.\n"
}

#[track_caller]
fn same(plain: &str, other: &str, copybooks: &[(&str, &str)]) {
    assert!(text_of(&with_data(&cards(plain)), &[]) == text_of(&with_data(other), copybooks));
}

#[test]
fn margins_case_comments_and_line_ends_do_not_matter() {
    let plain = with_data("       01 WS-A PIC 9(3) VALUE 12.");
    let numbered =
        (1..).zip(plain.lines()).map(|(n, line)| format!("{n:06}{:66}SEQ{n:05}\n", &line[6..]));
    let commented = plain.replace(
        ".\n",
        ". *> it's a remark\n      * comment\n      /\n       EJECT\n      D MOVE\n",
    );
    let entries = plain
        .replace(" DATA", "\n       AUTHOR. O'Neil, DATA\n           DIVISION \"X.\n       DATA");
    let options = format!(" CBL LIST,XREF\n000010 PROCESS RENT\n{plain}");
    for other in [
        numbered.collect(),
        plain.to_lowercase(),
        plain.replace('\n', "\r\n"),
        commented,
        entries,
        options,
    ] {
        assert!(text_of(&plain, &[]) == text_of(&other, &[]), "{other}");
    }
}

#[test]
fn tabs_do_not_push_text_over_the_margin() {
    same("01 WS-A PIC X(3).", "\t\t\t\t\t\t\t\t01 WS-A PIC X(3).", &[]);
}

#[test]
fn literals_and_words_continue() {
    let plain = format!("01 WS-A PIC X(60) VALUE\n'AB{:32}C''D'.", "");
    let opening = format!("      -    A PIC X(60) VALUE{:>12}", "'AB");
    same(&plain, &format!("       01 WS-\n{opening}\n      -    'C''D'."), &[]);
    same(
        "01 WS-A PIC X(3) VALUE \"A'B\".",
        &format!("       01 WS-A PIC X(3) VALUE{:>43}\n      -    ''B'.", "'A'"),
        &[],
    );
    same("01 WS-A PIC XX VALUE 'A1'.", "       01 WS-A PIC XX VALUE x'c1F1'.", &[]);
}

#[test]
fn copy_replaces_words_parts_of_words_and_nested_text() {
    let plain = "01 WS-A PIC X(7) VALUE 'NEW'.";
    for (statement, member) in [
        (
            "COPY M REPLACING ==:T:== BY ==WS== ==:N:== BY ==7==.",
            "01 :T:-A PIC X(:N:) VALUE 'NEW'.",
        ),
        ("COPY M REPLACING ==(T)== BY ==A== 'OLD' BY 'NEW'.", "01 WS-(T) PIC X(7) VALUE 'OLD'."),
        ("COPY 'm' REPLACING LEADING ==LK== BY ==WS==.", "01 LK-A PIC X(7) VALUE 'NEW'."),
        ("COPY M OF LIB REPLACING TRAILING ==-X== BY ====.", "01 WS-A-X PIC X(7) VALUE 'NEW'."),
        ("COPY M REPLACING ==9(2)== BY ==X(7)==.", "01 WS-A COPY INNER. VALUE 'NEW'."),
        ("REPLACE ==Q R== BY ==X(7)==. COPY M. REPLACE OFF.", "01 WS-A PIC Q,\nR VALUE 'NEW'."),
    ] {
        same(plain, &cards(statement), &[("M", &cards(member)), ("INNER", &cards("PIC 9(2)"))]);
    }
}

#[test]
fn z390s_extensions_have_plain_equivalents() {
    let options = Options { dialect: Dialect::Z390, ..Options::default() };
    let code = |data: &str| {
        compile_with(&with_data(&cards(data)), &[], &options).object.unwrap().sections[0].image()
    };
    let rest = "05 B REDEFINES WS-A. 10 PIC X(3).\n77 C PIC X VALUE";
    assert!(
        code(&format!("01 G. 05 WS-A.\n{rest} B'11'."))
            == code(&format!("01 G. 05 WS-A PIC X(3).\n{rest} X'03'."))
    );
    assert!(
        code("77 WS-A PIC X VALUE 'A'. 77 B PIC X VALUE 'B'.")
            == code("01 G. 05 WS-A PIC X VALUE 'A'. 05 B PIC X VALUE 'B'.")
    );
}

#[test]
fn a_decimal_comma_is_a_decimal_point() {
    let plain = with_data("       01 WS-A PIC 9V99 VALUE 1.25.\n       01 B PIC SV9 VALUE -.5.");
    let names = "\n       ENVIRONMENT DIVISION. CONFIGURATION SECTION.\n       SPECIAL-NAMES. DECIMAL-POINT IS COMMA.\n       DATA";
    let other = plain.replace(" DATA", names).replace("1.25", "1,25").replace("-.5", "-,5");
    let has_values =
        |text: Vec<u8>| text.windows(9).any(|it| it == [0xF1, 0xF2, 0xF5, 0, 0, 0, 0, 0, 0xD5]);
    assert!(has_values(text_of(&plain, &[])) && has_values(text_of(&other, &[])));
}

#[test]
fn pseudo_text_may_end_in_a_relation_sign() {
    let copybook = "       01 WS-A PIC X VALUE <<MARK>>.";
    let other = "       COPY BOOK REPLACING ==<<MARK>>== BY =='A'==.";
    same("01 WS-A PIC X VALUE 'A'.", other, &[("BOOK", copybook)]);
    let code =
        |text| text_of(&cards(&format!("{HEAD}01 A PIC X. PROCEDURE DIVISION.\n{text}")), &[]);
    assert!(
        code("IF A >= 'B' STOP RUN.") == code("REPLACE ==IS== BY ==>===.\nIF A IS 'B' STOP RUN.")
    );
}

#[test]
fn optional_words_and_later_option_cards_change_nothing() {
    let two = |period, of, card| {
        cards(&format!(
            "ID DIVISION. PROGRAM-ID. T{period}\nDATA DIVISION. WORKING-STORAGE SECTION.
             01 A PIC XXX. PROCEDURE DIVISION.\nPERFORM LENGTH {of} A TIMES
             DISPLAY LENGTH {of} A END-PERFORM.\nEND PROGRAM T.\n{card}
             ID DIVISION. PROGRAM-ID. U. PROCEDURE DIVISION. GOBACK.\nEND PROGRAM U."
        ))
    };
    assert!(
        text_of(&two(".", "OF", ""), &[]) == text_of(&two("", "", "CBL LIST\nPROCESS OPT"), &[])
    );
    let changed = compile_with(&two(".", "OF", "CBL TRUNC(BIN)"), &[], &Options::default());
    assert_eq!(
        changed.diagnostics[0].message,
        "these options apply to every program of the source"
    );
}
