//! Saving a file in a booted folder.

use std::fs;

use tempfile::TempDir;
use zsys_3270::Aid;

use crate::harness::*;

struct Desk {
    folder: TempDir,
    region: Region,
}

impl Desk {
    fn new(application: &std::path::Path) -> Self {
        let folder = copy_of(application);
        Self { region: Region::boot(folder.path()), folder }
    }

    /// Changes a file, and returns what is logged up to `awaited`.
    fn edit(&self, file: &str, old: &str, new: &str, awaited: &str) -> String {
        let (path, before) = (self.folder.path().join(file), self.region.log().len());
        let text = fs::read_to_string(&path).unwrap_or_default();
        assert_has(&text, &[old]);
        let draft = self.folder.path().join(".draft");
        fs::write(&draft, text.replacen(old, new, 1))
            .and_then(|()| fs::rename(draft, path))
            .unwrap();
        self.region.await_log_from(before, awaited);
        self.region.log()[before..].to_owned()
    }
}

#[test]
fn what_depends_on_a_file_is_installed() {
    let mut desk = Desk::new(&sample());
    let mut terminal = desk.region.terminal();
    assert_has(&terminal.run("HELO"), &["Hello,"]);
    desk.edit("hello.asm", "'Hello,'", "'Howdy,'", "reloaded HELLO in");
    assert_has(&terminal.run("HELO"), &["Howdy,"]);

    assert_has(&terminal.run("BANK"), &["Find a name"]);
    assert_has(&terminal.enter("1000161000241"), &["Moved"]);
    desk.edit("bank/bankset.bms", "Find a name", "Search name", "reloaded BANKSET in");
    desk.edit("bank/ACCOUNT.cpy", "X(31)", "X(32)", "INTEREST, TELLER, TRANSFER in");
    desk.edit("bank/ACCOUNT.cpy", "X(32)", "X(31)", "INTEREST, TELLER, TRANSFER in");
    desk.edit("bank/checkdig.asm", "LR    R15,R2", "LHI   R15,4", "reloaded CHECKDIG");
    assert_has(
        &terminal.enter("1000161000241"),
        &["Search name", "paying account is mistyped", "1,249.00"],
    );
    terminal.press(Aid::pf(3).unwrap());

    desk.edit(
        "more.csd",
        "",
        "DEFINE TRANSACTION(HI) PROGRAM(HELLO)\n",
        "reloaded TRANSACTION HI in",
    );
    assert_has(&terminal.run("HI"), &["Howdy,"]);
    desk.edit("zsys.toml", "", "[system]\napplid = \"NEWNAME\"\n", "reloaded SYSTEM");
    assert_has(&terminal.run(""), &["Region NEWNAME"]);
    fs::remove_file(desk.folder.path().join("notes.asm")).unwrap();
    desk.region.await_log("reloaded NOTES (removed)");
    assert_has(&terminal.run("NOTE"), &["APCT"]);
    desk.region.stop();

    let image = desk.region.scratch.path().join("image");
    let again = Region::boot_image(&image, &[]);
    assert_has(&again.terminal().run("HI"), &["Howdy,"]);
}

#[test]
fn a_failed_build_keeps_the_old_one() {
    let desk = Desk::new(&sample());
    let mut terminal = desk.region.terminal();
    let log = desk.edit("hello.asm", "MVC   REPLY,", "MVC   REPLI,", "kept the old HELLO because");
    assert_has(&log, &["hello.asm:17", "did you mean REPLY?"]);
    let log = desk.edit("notes.asm", "notice board.", "bulletin.", "reloaded NOTES in");
    assert!(!log.contains("REPLI"), "{log}");
    assert_has(&terminal.run("HELO"), &["Hello,"]);
    assert_has(&terminal.run("NOTE"), &["bulletin"]);
    desk.edit("hello.asm", "REPLI,=CL60'Hello,'", "REPLY,=CL60'Howdy,'", "reloaded HELLO in");

    desk.edit(
        "sample.csd",
        "PROGRAM(HELLO)",
        "PROGRAM(HELLO) PRIORITY(999)",
        "kept the old definitions",
    );
    assert_has(&terminal.run("HELO"), &["Howdy,"]);
    desk.edit("sample.csd", "PRIORITY(999)", "STATUS(DISABLED)", "reloaded TRANSACTION HELO in");
    assert_has(&terminal.run("HELO"), &["is disabled"]);

    // The old program would not fit the new map.
    desk.edit(
        "bank/bankset.bms",
        "MORE     DFHMDF",
        "         DFHMDF",
        "kept the old BANKSET, TELLER because",
    );
    assert_has(&terminal.run("BANK"), &["More: F8"]);
    desk.edit("bank/teller.cbl", "MOVE 'More: F8' TO MOREO", "", "reloaded BANKSET, TELLER in");
    assert!(!terminal.press(Aid::ENTER).contains("More"));
}

#[test]
fn a_running_task_keeps_its_program_and_maps() {
    let mut desk = Desk::new(&app("scripted"));
    let (mut early, mut late) = (desk.region.terminal(), desk.region.terminal());
    assert_has(&early.run("FORM"), &["Name:"]);
    let field = "EXTRA    DFHMDF POS=(3,1),LENGTH=9,INITIAL='new field'\nNAME     DFHMDF POS=(2,1)";
    desk.edit("formset.bms", "NAME     DFHMDF POS=(2,1)", field, "reloaded FORMS, FORMSET in");
    desk.edit("forms.cbl", "NAMEI OF ASKI", "'ANYBODY'", "reloaded FORMS in");
    late.run("FORM");
    assert_has(&late.enter("BOB"), &["ANYBODY", "new field"]);
    let screen = early.enter("ADA");
    assert!(screen.contains("ADA") && !screen.contains("new field"), "{screen}");
    desk.region.stop();
}

#[test]
fn a_new_file_and_a_new_queue_can_be_used() {
    let mut desk = Desk::new(&app("scripted"));
    let program = "
       PROGRAM-ID. READER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  ITEM PIC X(80).
       PROCEDURE DIVISION.
           EXEC CICS READ FILE('PARTS') RIDFLD(EIBTRNID) INTO(ITEM)
           END-EXEC
           EXEC CICS WRITEQ TD QUEUE('COPY') FROM(ITEM) END-EXEC
           EXEC CICS SEND FROM(ITEM) ERASE END-EXEC.\n";
    desk.edit(
        "reader.cbl",
        "",
        &format!("       IDENTIFICATION DIVISION.{program}"),
        "reloaded READER",
    );
    let job = "//J JOB\n//S EXEC PGM=IDCAMS\n//SYSIN DD *\n  \
        DEFINE CLUSTER (NAME(PARTS) INDEXED KEYS(4 0) RECORDSIZE(80 80))\n  \
        REPRO INFILE(IN) OUTDATASET(PARTS)\n/*\n//IN DD *\nPART a sprocket\n/*\n";
    fs::write(desk.folder.path().join("parts.jcl"), job).unwrap();
    let definitions = "DEFINE TRANSACTION(PART) PROGRAM(READER)\nDEFINE FILE(PARTS) DSNAME(PARTS)\n\
        DEFINE TDQUEUE(COPY) TYPE(EXTRA) DDNAME(COPIES) TYPEFILE(OUTPUT)\n";
    desk.edit("parts.csd", "", definitions, "TRANSACTION PART");
    assert_has(&desk.region.terminal().run("PART"), &["a sprocket"]);
    desk.region.stop();
    let copies = desk.region.scratch.path().join("image/spool/COPIES.txt");
    assert_has(&fs::read_to_string(copies).unwrap(), &["a sprocket"]);
}
