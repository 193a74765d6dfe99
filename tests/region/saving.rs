//! Source as people save it.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::harness::*;
use crate::scripts::test;

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let visible = paths.filter(|it| !it.file_name().unwrap().as_encoded_bytes().starts_with(b"."));
    visible.flat_map(|it| if it.is_dir() { files(&it) } else { vec![it] }).collect()
}

/// Saves each of the sample's files anew. Its scripts then check programs, maps and data.
fn sample_works_when_saved(save: impl Fn(&str, &str) -> (String, Vec<u8>)) {
    let scratch = tempfile::Builder::new().prefix("my bank ").tempdir().unwrap();
    for path in files(&sample()) {
        let name = path.strip_prefix(sample()).unwrap().to_str().unwrap();
        let (name, bytes) = save(name, &fs::read_to_string(&path).unwrap());
        let path = scratch.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
    }
    let (status, said) = test(scratch.path(), &[".", "transfer", "assembler", "listing"]);
    assert!(status == 0 && !said.contains("warning"), "{said}");
    assert_has(&said, &["3 passed"]);
}

fn is_script(name: &str) -> bool {
    name.ends_with(".ztest")
}

#[test]
fn on_windows() {
    sample_works_when_saved(|name, text| {
        let text = format!("\u{FEFF}{}\u{1A}", text.trim_end().replace('\n', "\r\n"));
        (name.replace("bank/", "The Bank/"), text.into_bytes())
    });
}

#[test]
fn as_utf_16_with_names_in_capitals() {
    sample_works_when_saved(|name, text| {
        let units = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        let name =
            if is_script(name) { name.replace("ztest", "ZTEST") } else { name.to_uppercase() };
        (name, units.flat_map(u16::to_le_bytes).collect())
    });
}

#[test]
fn as_members_of_libraries_in_ebcdic_with_sequence_numbers() {
    sample_works_when_saved(|name, text| {
        if is_script(name) {
            return (name.to_owned(), zsys_ebcdic::encode(text));
        }
        let (stem, suffix) = name.rsplit('/').next().unwrap().split_once('.').unwrap();
        let cards = text.lines().zip(1..).map(|(line, number)| match line.len() {
            ..=72 => format!("{line:72}{:08}", number * 100),
            _ => format!("{line:80}"),
        });
        (format!("{suffix}/{stem}").to_uppercase(), zsys_ebcdic::encode(&String::from_iter(cards)))
    });
}

#[test]
fn as_text_files_in_latin_1_with_tabs() {
    sample_works_when_saved(|name, text| {
        if is_script(name) {
            return (name.to_owned(), text.into());
        }
        let remark = match name.rsplit('.').next().unwrap() {
            "jcl" => "//* Zoë",
            _ if text.starts_with("      *") => "      * Zoë",
            _ => "* Zoë",
        };
        let text = format!("{remark}\n{text}").replace("\n        ", "\n\t");
        let name = format!("{}.txt", name.split('.').next().unwrap().to_lowercase());
        (name, text.chars().map(|it| it as u8).collect())
    });
}

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    folder
}

/// Whether it succeeded, and what it said.
fn run(folder: &TempDir, arguments: &[&str]) -> (bool, String) {
    let output = zsys().current_dir(folder.path()).args(arguments).output().unwrap();
    (output.status.success(), said(&output))
}

const GREETER: &str = "       PROGRAM-ID. GREETER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY WORDS.
       PROCEDURE DIVISION.
           DISPLAY GREETING.
";

#[test]
fn a_cobol_member_runs_in_batch() {
    let words = "       01 GREETING PIC X(5) VALUE 'Hello'.";
    let folder = folder_with(&[("GREETER", GREETER), ("WORDS", words)]);
    assert_eq!(run(&folder, &["run", "GREETER"]), (true, "Hello\n".to_owned()));
}

#[test]
fn a_copybook_is_found_among_other_members_of_its_name() {
    let words = "       01 GREETING PIC X(5).";
    let (job, program) = ("//WORDS JOB\n//S EXEC PGM=IEFBR14", "WORDS CSECT\n BR 14\n END");
    for name in ["copy/WORDS", "copy/words.cbl"] {
        let files =
            [("cbl/GREETER", GREETER), ("cntl/WORDS", job), ("asm/WORDS", program), (name, words)];
        let (is_built, said) = run(&folder_with(&files), &["build", "."]);
        assert!(is_built && !said.contains("warning"), "{said}");
        assert_has(&said, &["programs and mapsets 2"]);
    }
}

#[test]
fn two_sources_for_one_name_are_both_named() {
    let (program, map) =
        ("MAIN CSECT\n BR 14\n END", "SET DFHMSD TYPE=MAP\n DFHMSD TYPE=FINAL\n END");
    for (files, is_built, message) in [
        ([("a/pay.asm", program), ("b/PAY", program)], false, "two sources are named PAY"),
        ([("a/set.bms", map), ("b/set.bms", map)], false, "two sources are named SET"),
        ([("set.bms", map), ("set.asm", program)], false, "two sources are named SET"),
        ([("one.bms", map), ("two.bms", map)], true, "named SET, so this one is only TWO"),
        ([("one.asm", program), ("two.asm", program)], true, "named MAIN, so this one is only TWO"),
    ] {
        let (status, said) = run(&folder_with(&files), &["build", "."]);
        assert_eq!(status, is_built, "{said}");
        assert_has(&said, &[message, &format!("{}:1", files[0].0), &format!("{}:1", files[1].0)]);
    }
    let [short, long] = [5, 9].map(|length| format!("       01 GREETING PIC X({length})."));
    let files = [("greeter.cbl", GREETER), ("a/words.cpy", &short), ("b/WORDS.CPY", &long)];
    let folder = folder_with(&files);
    let expected = ["two members are named WORDS", "a/words.cpy:1", "b/WORDS.CPY:1"];
    assert_has(&run(&folder, &["build", "."]).1, &expected);
    fs::write(folder.path().join("words.cpy"), short).unwrap();
    assert!(!run(&folder, &["build", "."]).1.contains("warning"));
}

#[test]
fn a_character_that_the_code_page_lacks_is_pointed_at() {
    let folder = folder_with(&[
        ("price.asm", "PRICE CSECT\n DC C'5 ₹'\n END"),
        ("greeter.cbl", GREETER),
        ("words.cpy", "\n       01 GREETING PIC X(5) VALUE 'Hi ☺'."),
        ("set.bms", "SET DFHMSD TYPE=MAP\nM DFHMDI SIZE=(24,80)\n DFHMDF POS=1,INITIAL='→'\n END"),
    ]);
    let (is_built, said) = run(&folder, &["build", "."]);
    assert!(!is_built);
    assert_has(&said, &["price.asm:2:", "words.cpy:2:", "set.bms:3:", "'₹'", "'☺'", "'→'"]);
}

#[test]
fn a_program_or_its_data_may_have_the_name_of_its_copybook() {
    let (words, fields) = ("       01 GREETING PIC X(5) VALUE 'Hello'.", "AREA DSECT\nFIELD DS F");
    let cobol = GREETER.replace("WORDS", "GREETER");
    let assembler = "SUMS CSECT\n LA 1,L'FIELD\n BR 14\n COPY SUMS\n END";
    for (copybook, member) in
        [("copy/GREETER.cpy", "copy/SUMS.cpy"), ("copy/greeter.cbl", "copy/sums.asm")]
    {
        let folder = folder_with(&[
            ("cbl/GREETER.cbl", &cobol),
            ("asm/SUMS.asm", assembler),
            (copybook, words),
            (member, fields),
            ("copy/unused.cbl", words),
            ("copy/spare.asm", fields),
        ]);
        let (is_built, said) = run(&folder, &["build", "."]);
        assert!(is_built && !said.contains("warning"), "{said}");
        assert_has(&said, &["programs and mapsets 2"]);
        assert_eq!(
            run(&folder, &["run", "cbl/GREETER.cbl", "-I", "copy"]),
            (true, "Hello\n".to_owned())
        );
    }
    let folder =
        folder_with(&[("g.cbl", GREETER), ("words.txt", "data"), ("copy/WORDS.cpy", words)]);
    assert_eq!(run(&folder, &["run", "g.cbl", "-I", "copy"]), (true, "Hello\n".to_owned()));
}
