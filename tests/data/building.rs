//! How `zsys build` finds the definitions and the first records of files.

use crate::Folder;

fn loader(input: &str, size: u32) -> String {
    format!(
        "//LOAD JOB\n//AMS EXEC PGM=IDCAMS\n//IN DD DSN={input},DISP=SHR\n//SYSIN DD *
 DELETE SHOP.STOCK
 DEFINE CLUSTER (NAME(SHOP.STOCK) KEYS(2 0) RECORDSIZE({size} {size}))
 REPRO INFILE(IN) OUTDATASET(SHOP.STOCK)\n"
    )
}

const STOCK: (&str, &str) = ("shop.csd", "DEFINE FILE(STOCK) DSNAME(SHOP.STOCK)");

#[test]
fn the_job_whose_input_exists_is_taken_and_a_rebuild_resets_nothing() {
    let (absent, present) = (loader("SHOP.BACKUP", 9), loader("SHOP.ITEMS.PS", 6));
    let folder = Folder::with(&[
        STOCK,
        ("a.jcl", &absent),
        ("b.jcl", &present),
        ("data/items.txt", "02NUT\n01BOLT\n"),
    ]);
    folder.zsys(
        "build .",
        0,
        &[
            "made SHOP.STOCK as ./b.jcl:6",
            "2 records from ./data/items.txt",
            "also defined in ./a.jcl",
        ],
    );
    folder.write("more.txt", "03AXLE\n");
    folder.zsys("data import stock more.txt", 0, &[]);

    let index = "//X JOB\n//AMS EXEC PGM=IDCAMS\n DEF AIX (NAME(SHOP.NAMES) RELATE(SHOP.STOCK) KEYS(4 2))\n";
    folder.write("c.jcl", index);
    folder.write("names.csd", "DEFINE FILE(NAMES) DSNAME(SHOP.NAMES)");
    assert!(!folder.zsys("build .", 0, &["made SHOP.NAMES"]).contains("made SHOP.STOCK"));
    assert_eq!(folder.records("NAMES"), "03AXLE 01BOLT 02NUT");

    folder.write("b.jcl", loader("SHOP.ITEMS.PS", 7));
    folder.zsys("build .", 0, &["was made with another definition", "zsys data delete SHOP.STOCK"]);
    folder.zsys("data delete SHOP.STOCK", 0, &["deleted SHOP.NAMES"]);
    folder.zsys("build .", 0, &[]);
    assert_eq!(folder.records("NAMES"), "01BOLT 02NUT");
}

#[test]
fn a_faulty_input_makes_nothing_until_it_is_mended() {
    let folder = Folder::with(&[
        STOCK,
        ("a.jcl", &loader("SHOP.ITEMS", 6)),
        ("SHOP.ITEMS", "01A\n02B\n01C\n"),
    ]);
    folder.zsys("build .", 1, &["cannot make SHOP.STOCK", "record 3: duplicate key"]);
    assert_eq!(folder.names(), [""; 0]);
    folder.write("SHOP.ITEMS", "01A\n02B\n");
    folder.zsys("build .", 0, &[]);
    assert_eq!(folder.records("STOCK"), "01A 02B");
}

#[test]
fn a_plain_sort_is_seen_through_and_a_faulty_step_is_passed_over() {
    let job = |control: &str| {
        let steps = "//COMPILE EXEC IGYWCL\n//COBOL.SYSIN DD DUMMY\n//S EXEC PGM=SORT
//SORTIN DD *\n02B\n01A\n//SORTOUT DD DSN=&&SORTED,DISP=(,PASS)\n//SYSIN DD *";
        loader("&&SORTED", 6).replacen("//AMS", &format!("{steps}\n{control}\n//AMS"), 1)
    };
    let folder = Folder::with(&[STOCK, ("a.jcl", &job(" SORT FIELDS=(1,2,CH,A)"))]);
    folder.zsys("build .", 0, &[]);
    assert_eq!(folder.records("STOCK"), "01A 02B");
    let folder = Folder::with(&[STOCK, ("a.jcl", &job(" OMIT COND=(3,1,CH,EQ,C'A')"))]);
    folder.zsys("build .", 0, &["is empty, because only running its job can tell"]);
}

#[test]
fn copies_that_multiply_are_given_up() {
    let copy = |n: usize| {
        let inputs = vec![format!(" DD DSN=&&C{n},DISP=OLD\n//"); 40].concat();
        format!(
            "//C{n} EXEC PGM=IEBGENER\n//SYSUT1{inputs}SYSUT2 DD DSN=&&C{},DISP=(,PASS)\n",
            n + 1
        )
    };
    let first = "//S EXEC PGM=IEBGENER\n//SYSUT1 DD *\n01A\n//SYSUT2 DD DSN=&&C0,DISP=(,PASS)\n";
    let steps = format!("{first}{}//AMS", String::from_iter((0..7).map(copy)));
    let folder = Folder::with(&[STOCK, ("a.jcl", &loader("&&C7", 6).replacen("//AMS", &steps, 1))]);
    folder.zsys("build .", 0, &["is empty, because the jobs' copies have too many inputs"]);
}

#[test]
fn what_is_missing_is_named() {
    let misspelt = ("other.csd", "DEFINE FILE(OTHER) DSNAME(SHOP.STOK)");
    let folder = Folder::with(&[
        STOCK,
        misspelt,
        ("a.jcl", &loader("SHOP.ITEMS", 6)),
        ("b.jcl", "//B JOB\n//S EXEC NOPROC\n"),
    ]);
    let said = [
        "no file stands for its input SHOP.ITEMS",
        "nothing defines SHOP.STOK",
        "SHOP.STOCK",
        "no member NOPROC",
    ];
    folder.zsys("build .", 0, &said);
}

#[test]
fn a_job_can_have_the_definitions_and_the_records() {
    let job = "//ALL JOB
//CSD EXEC PGM=DFHCSDUP
//SYSIN DD *
 DEFINE FILE(ONE) DSNAME(A.ONE)
 DEFINE FILE(TWO) DSNAME(A.OLD)
//GEN EXEC PGM=IEBGENER
//SYSUT1 DD *
1X
//SYSUT2 DD DSN=&&CARDS,DISP=(,PASS)
//AMS EXEC PGM=IDCAMS
//IN DD DSN=*.GEN.SYSUT2,DISP=(OLD,DELETE)
//SYSIN DD DSN=A.CNTL(DEFINES),DISP=SHR
//CICS EXEC PGM=DFHSIP
//THREE DD DSN=A.NEW,DISP=SHR
";
    let commands = " DEF CL(NAME(A.ONE) KEYS(1 0) RECSZ(2 2))\n REPRO IFILE(IN) ODS(A.ONE)
 DEF CL(NAME(A.OLD) MODEL(A.ONE))\n DEF CL(NAME(A.NEW) MODEL(A.ONE))\n";
    let table = "         DFHFCT TYPE=DATASET,DATASET=THREE,SERVREQ=(GET,NEWREC)\n         END\n";
    let folder = Folder::with(&[
        ("all.jcl", job),
        ("ctl/defines.ctl", commands),
        ("own.csd", "DEFINE FILE(TWO) DSNAME(A.NEW)"),
        ("fct.asm", table),
    ]);
    folder.zsys("build .", 0, &[]);
    assert_eq!(folder.names(), ["A.NEW", "A.ONE"]);
    assert_eq!([folder.records("ONE"), folder.records("THREE")], ["1X", ""]);
}

#[test]
fn a_z390_catalogue_is_bound_by_name_by_script_and_by_settings() {
    let catalog = "         DEFINE CATALOG,NAME=CAT
         DEFINE CLUSTER,NAME=WORDS,RECORDSIZE=(1,9),INDEX=NONINDEXED
         DEFINE CLUSTER,NAME=SLOTS,RECORDSIZE=2,INDEX=NUMBERED
         DEFINE CLUSTER,NAME=KEYED,RECORDSIZE=3,KEYS=(1,0)
         DEFINE AIX,NAME=SECOND,RELATE=KEYED,KEYS=(1,1)
         DEFINE PATH,NAME=BYTWO,ENTRY=SECOND
         DEFINE END
         END
";
    let table: String = ["WORDS", "ALIAS", "OTHER"]
        .map(|name| format!("         DFHFCT TYPE=DATASET,DATASET={name}\n"))
        .concat();
    let script = "SET INFILE=%D%\\SIX.TF1\nSET OUTFILE=%D%\\CAT.SLOTS\nSET ALIAS=%D%\\CAT.SLOTS\n";
    let settings = "[files]\nOTHER = 'CAT.BYTWO'\n[data.'CAT.KEYED']\nfrom = 'k.in'\n";
    let files =
        [("CAT.MLC", catalog), ("FCT.MLC", &table), ("GO.BAT", script), ("zsys.toml", settings)];
    let folder = Folder::with(
        &[&files[..], &[("words.txt", "a\nbc\ndef\n"), ("k.in", "1Z\n2Y\n")]].concat(),
    );
    folder.write("SIX.TF1", [0, 0, 0, 6, 0xC1, 0xC2]);
    folder.zsys("build .", 0, &[]);
    assert_eq!(folder.records("WORDS"), "0 a 9 bc 19 def");
    assert_eq!(folder.records("ALIAS"), "6 AB");
    assert_eq!(folder.records("OTHER"), "2Y 1Z");
}
