//! `zsys submit`.

use crate::Folder;

/// The steps that ran, with their endings.
fn endings(output: &str) -> String {
    let ended =
        output.lines().filter(|line| line.starts_with("IEF142I") || line.starts_with("IEF450I"));
    let words = ended.map(|line| line.split([' ', '=']).collect::<Vec<_>>());
    words
        .map(|words| format!("{}={}", words[2], words[words.len() - 1]))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn idcams_defines_loads_indexes_lists_and_prints() {
    let folder = Folder::with(&[("IN.TXT", "3cx\n1ay\n2bx\n")]);
    let commands = "
 DELETE T.KEYED CLUSTER PURGE  /* not there, and the comment
    goes on */
 IF LASTCC = 8 THEN DO
    SET MAXCC=0
    DEFINE CLUSTER (NAME(T.KEY+
       ED) KEYS(1,0) CYL(1 1) -
       ) DATA (NAME(T.KEYED.DATA) RECSZ(3 3))
 END
 ELSE SET MAXCC = 16
 REPRO INDATASET(IN) OUTDATASET(T.KEYED)
 DEFINE ALTERNATEINDEX (NAME(T.AIX) RELATE(T.KEYED) KEYS(1 2))
 DEFINE PATH (NAME(T.PATH) PATHENTRY(T.AIX))
 BLDINDEX INDATASET(T.KEYED) OUTDATASET(T.AIX)
 DEFINE CLUSTER (NAME(T.PART) NUMBERED RECORDSIZE(3 3))
 REPRO IDS(T.KEYED) ODS(T.PART) FROMKEY(2) TOKEY(X'F3') SKIP(1)
 LISTCAT ENTRIES(T.KEYED) ALL
 PRINT INDATASET(T.PATH) CHARACTER COUNT(2)";
    let said = [
        "IDC3012I ENTRY T.KEYED NOT FOUND",
        "REC-TOTAL--------------3",
        "RECORD - x\n2bx\nKEY OF RECORD - x\n3cx\nIDC0005I",
    ];
    folder.idcams(commands, 0, &said);
    assert_eq!(folder.records("T.PART"), "1 3cx");

    folder.write("IN.TXT", "1zz\n4dz\n");
    folder.idcams(" REPRO IDS(IN) ODS(T.KEYED)", 8, &["record 1 is left out: duplicate key"]);
    folder.idcams(" REPRO IDS(IN) ODS(T.KEYED) REPLACE", 0, &[]);
    assert_eq!(folder.records("T.PATH"), "2bx 3cx 4dz 1zz");
    folder.write("IN.TXT", "5aa\n1aa\n2aa\n3aa\n4aa\n");
    folder.idcams(
        " REPRO IDS(IN) ODS(T.KEYED)",
        12,
        &["record 5: duplicate key; T.KEYED is left as it was"],
    );
    folder.idcams(" ALTER T.KEYED NEWNAME(U.KEYED)\n DELETE T.P*T", 0, &[]);
    assert_eq!(folder.names(), ["T.AIX", "T.PATH", "U.KEYED"]);
    assert_eq!(folder.records("T.PATH"), "2bx 3cx 4dz 1zz");
    folder.idcams(" DELETE U.KEYED", 0, &["T.PATH DELETED"]);
}

#[test]
fn idcams_names_what_is_wrong() {
    let folder = Folder::with(&[]);
    for (command, said) in [
        (" DEFINE CLUSTER (NAME(A) KEY(1 0))", "no keyword 'KEY'"),
        (" DEFINE CLUSTER (NAME(A) KEYS(9 0) RECSZ(8 8))", "does not fit a record of 8"),
        (" DEFINE CLUSTER (NAME(A) KEYS(9))", "KEYS needs two numbers"),
        (" DEFINE PATH (NAME(A) PATHENTRY(B))", "B is not in the catalogue"),
        (" DEFINE CLUSTER (NAME(A)))", "parentheses do not pair"),
        (" REPRO INFILE(X) OUTFILE(Y)", "there is no DD Y"),
        (" DELTE A", "DELETE"),
        (" IF RC = 0 THEN", "write IF like"),
    ] {
        folder.idcams(command, 12, &[said]);
    }
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn conditions_decide_which_steps_run() {
    let steps = "
//FOUR EXEC PGM=IDCAMS
 SET MAXCC=4
//NO1 EXEC PGM=IEFBR14,COND=(4,LE,FOUR)
// IF (FOUR.RC = 4 &
//     NOT NO1.RUN) THEN
//YES1 EXEC PGM=ABSENT
// ELSE
//NO2 EXEC PGM=IEFBR14,COND=EVEN
// ENDIF
//NO3 EXEC PGM=IEFBR14
//YES2 EXEC PGM=IEFBR14,COND=ONLY
// IF ABEND THEN
//YES3 EXEC PGM=IEFBR14
// ENDIF
";
    assert_eq!(
        endings(&Folder::with(&[]).submit(steps, 255, &[])),
        "FOUR=0004 YES1=S806 YES2=0000 YES3=0000"
    );
}

#[test]
fn procedures_take_symbols_and_overrides() {
    let procedure = "//COPY PROC TO=OUT\n//GEN EXEC PGM=IEBGENER\n//SYSUT1 DD DUMMY
//SYSUT2 DD DSN=&HLQ..&TO,DISP=(MOD,CATLG),\n//   DCB=(RECFM=FB,LRECL=4)\n";
    let folder = Folder::with(&[("lib/copy.prc", procedure), ("lib/names.inc", "// SET HLQ=MY\n")]);
    let steps = "
// INCLUDE MEMBER=NAMES
//TWICE PROC
//A EXEC COPY,TO=&SYSUID
//GEN.SYSUT1 DD DSN=MY.OUT,DISP=SHR
//  DD DATA,DLM=$$
//3
$$
// PEND
//ONE EXEC PROC=COPY
//SYSUT1 DD *
1
//TWO EXEC COPY
//GEN.SYSUT1 DD *,SYMBOLS=JCLONLY
&HLQ
//THREE EXEC TWICE
//EDIT EXEC PGM=IEBGENER
//SYSUT1 DD DSN=MY.OUT,DISP=(OLD,DELETE)
//SYSUT2 DD SYSOUT=*
//SYSIN DD *
 GENERATE MAXFLDS=2
 RECORD FIELD=(2,1,,3),FIELD=(2,'=>',,1)
";
    folder.submit(steps, 0, &["THREE.GEN - STEP WAS EXECUTED", "=>1\n=>MY\n"]);
    assert_eq!(
        (folder.names(), folder.records("MY.ZSYS")),
        (vec!["MY.ZSYS".to_owned()], "1 MY //3".to_owned())
    );
}

#[test]
fn generation_numbers_wrap() {
    let folder = Folder::with(&[]);
    folder.idcams(" DEFINE GDG (NAME(LOG) LIMIT(3))", 0, &[]);
    for (to, line) in [("LOG.G9998V00", "A"), ("LOG(+1)", "B"), ("LOG(+1)", "C"), ("LOG(+1)", "D")]
    {
        let statements = format!("//SYSUT2 DD DSN={to},DISP=(,CATLG)\n//SYSUT1 DD *\n{line}\n");
        folder.submit(&format!("//GEN EXEC PGM=IEBGENER\n{statements}"), 0, &[]);
    }
    assert_eq!(folder.names(), ["LOG", "LOG.G0001V00", "LOG.G0002V00", "LOG.G9999V00"]);
    assert_eq!(folder.records("LOG.G0002V00"), "D");
}

#[test]
fn dispositions_and_generations() {
    let folder = Folder::with(&[]);
    folder.idcams(" DEFINE GDG (NAME(LOG) LIMIT(2))", 0, &[]);
    let generate = |to: &str, line: &str| {
        format!("//GEN EXEC PGM=IEBGENER\n//SYSUT2 DD DSN={to}\n//SYSUT1 DD *\n{line}\n")
    };
    for line in ["A", "B", "C"] {
        folder.submit(&generate("LOG(+1),DISP=(,CATLG)", line), 0, &[]);
    }
    let all = "//ALL EXEC PGM=IEBGENER\n//SYSUT1 DD DSN=LOG,DISP=SHR\n// DD DSN=LOG(-1),DISP=SHR\n//SYSUT2 DD DSN=KEPT,DISP=(,KEEP)\n";
    folder.submit(
        &[&generate("PASSED,DISP=(,PASS)", "X"), &generate("DROPPED", "X"), all].concat(),
        0,
        &[],
    );
    assert_eq!(folder.records("KEPT"), "C B B");

    folder.submit(
        &[all, "//NEXT EXEC PGM=IEFBR14\n"].concat(),
        255,
        &["DUPLICATE NAME: KEPT", "NEXT - STEP WAS NOT EXECUTED"],
    );
    folder.submit(
        "//S EXEC PGM=IEFBR14\n//A DD DSN=MADE,DISP=(,KEEP)\n//B DD DSN=ABSENT,DISP=OLD",
        255,
        &["DATA SET NOT FOUND"],
    );
    folder.submit("//S EXEC PGM=IEFBR14\n//A DD DSN=KEPT,DISP=(MOD,DELETE)\n//B DD DSN=ABSENT,DISP=(MOD,DELETE)", 0, &[]);
    assert_eq!(folder.names(), ["LOG", "LOG.G0002V00", "LOG.G0003V00"]);
}

#[test]
fn a_program_gets_its_parm_and_its_data_sets() {
    let program = "       IDENTIFICATION DIVISION.
       PROGRAM-ID. POST.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT CARDS ASSIGN CARDS.
           SELECT COPIES ASSIGN COPIES.
           SELECT MASTER ASSIGN MASTER INDEXED ACCESS RANDOM RECORD ID1.
       DATA DIVISION.
       FILE SECTION.
       FD  CARDS. 01 CARD PIC X(80).
       FD  COPIES. 01 A-COPY PIC X(3).
       FD  MASTER. 01 ROW. 05 ID1 PIC X. 05 PIC X.
       LINKAGE SECTION.
       01  PARM. 05 PIC XX. 05 GIVEN PIC X(5).
       PROCEDURE DIVISION USING PARM.
           DISPLAY '<' GIVEN '>'
           OPEN INPUT CARDS OUTPUT COPIES MASTER.
       MORE.
           READ CARDS AT END CLOSE CARDS COPIES MASTER
               MOVE 4 TO RETURN-CODE GOBACK.
           WRITE A-COPY FROM CARD WRITE ROW FROM CARD GO TO MORE.
";
    let folder = Folder::with(&[("src/post.cbl", program), ("MY.CARDS.txt", "2bb\n")]);
    let steps = "
//RUN EXEC PGM=POST,PARM='A, ''B'
//CARDS DD DSN=MY.CARDS,DISP=SHR
//  DD *
1aa
//COPIES DD DSN=MY.COPIES,DISP=(NEW,CATLG)
//MASTER DD DSN=MY.MASTER,DISP=(NEW,CATLG),RECORG=KS,LRECL=2,KEYLEN=1
";
    folder.submit(steps, 4, &["<A, 'B>"]);
    assert_eq!([folder.records("MY.COPIES"), folder.records("MY.MASTER")], ["2bb 1aa", "1a 2b"]);
    folder.zsys("data list", 0, &["3,3"]);
}

#[test]
fn a_job_with_an_error_does_not_start() {
    let folder = Folder::with(&[]);
    for (steps, said) in [
        ("//S EXCE PGM=X", "did you mean EXEC"),
        ("//S EXEC PGM=X,\n//T EXEC PGM=Y", "no card continues"),
        ("//S EXEC PGM=X\n//A DD DSN=A,DSIP=OLD", "DD has no operand DSIP"),
        ("//S EXEC PGM=X\n//A DD DSN=*.T.B", "no earlier DD"),
        ("//S EXEC PGM=X,COND=(4,LX)", "COND is not valid"),
        ("// IF RC = 0 THEN", "do not pair"),
        ("//P PROC\n//S EXEC P\n// PEND\n//S EXEC P", "nested too deeply"),
    ] {
        let first = "//FIRST EXEC PGM=IEFBR14\n//A DD DSN=MADE,DISP=(,CATLG)\n";
        folder.submit(&[first, steps].concat(), 255, &[said, "job.jcl:"]);
    }
    assert_eq!(folder.names(), [""; 0]);
}
