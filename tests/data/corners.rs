//! Jobs and folders with names that clash, and with faults that must do no harm.

use crate::Folder;

#[test]
fn a_test_names_the_step_of_its_own_procedure_or_job() {
    let steps = "
//P PROC
//S1 EXEC PGM=IDCAMS
//S2 EXEC PGM=IEFBR14,COND=(0,NE,S1)
// IF S1.RC = 0 THEN
//S3 EXEC PGM=IEFBR14
// ENDIF
// PEND
//A EXEC P
//S1.SYSIN DD *
 SET MAXCC=8
//B EXEC P
//S1.SYSIN DD DUMMY
//S1 EXEC PGM=IEFBR14
//OWN EXEC PGM=IEFBR14,COND=(0,NE,S1)
//WHOLE EXEC PGM=IEFBR14,COND=(0,NE,A)
//C EXEC P,COND=(0,NE,S1)
//S1.SYSIN DD *
 SET MAXCC=4";
    let said = Folder::with(&[]).submit(steps, 8, &[]);
    let ran = said.lines().filter_map(|line| line.strip_prefix("IEF142I TEST ")?.split(' ').next());
    assert_eq!(Vec::from_iter(ran), ["A.S1", "B.S1", "B.S2", "B.S3", "S1", "OWN", "C.S1", "C.S2"]);
}

#[test]
fn a_symbol_cannot_grow_without_end() {
    let steps = "// SET A=X\n".to_owned() + &"// SET A=&A&A\n".repeat(60);
    Folder::with(&[]).submit(&steps, 255, &["the value of A is longer than 1024 bytes"]);
}

#[test]
fn a_copy_that_fails_leaves_its_output_file_alone() {
    let folder = Folder::with(&[("out.txt", "kept\n")]);
    folder.write("in.dat", [0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0x00]);
    for (attribute, cause) in [("LRECL=3", "which is not text"), ("RECORG=ES", "give LRECL")] {
        let steps = format!(
            "//COPY EXEC PGM=IEBGENER\n//SYSUT1 DD PATH='in.dat',{attribute}\n//SYSUT2 DD PATH='out.txt'"
        );
        folder.submit(&steps, 12, &[cause]);
        assert_eq!(folder.read("out.txt"), b"kept\n");
    }
}

#[test]
fn an_excluded_copybook_is_not_found_but_an_excluded_source_can_be_copied() {
    let folder = Folder::with(&[
        ("zsys.toml", r#"exclude = ["a/AREA.cpy", "a/BODY.asm"]"#),
        ("a/AREA.cpy", " WRONG\n"),
        ("a/BODY.asm", " DC A(FIELD)\n"),
        ("b/AREA.cpy", "FIELD DS F\n"),
        ("PROG.asm", "PROG CSECT\n COPY BODY\n COPY AREA\n END\n"),
    ]);
    folder.zsys("build .", 0, &[]);
}
