//! `--profile`.

use crate::step::Folder;

const PROGRAM: &str = "\
COUNT    CSECT
         LHI   2,10000
LOOP     AR    3,3
         LA    4,0(,3)
         BRCT  2,LOOP
         SR    15,15
         BR    14
         END
";

/// The words of each row that `zsys run` prints for the program.
fn profile(options: &str) -> Vec<Vec<String>> {
    let folder = Folder::new();
    let outcome = folder.write("count.asm", PROGRAM).run(&format!("zsys run count.asm {options}"));
    assert_eq!(outcome.status, 0, "{outcome:?}");
    outcome.errors.lines().map(|row| row.split_whitespace().map(str::to_owned).collect()).collect()
}

#[test]
fn cycles_and_stalls_are_shown_by_module_and_line() {
    let rows = profile("--profile");
    let module = rows.iter().find(|row| row.len() == 5 && row[4] == "COUNT").unwrap();
    assert_eq!([&module[0], &module[2], &module[3]], ["30003", "30003", "1.00"]);

    // LA waits four cycles for register 3 on each pass.
    let rows = profile("--profile=1000 --timing pipeline");
    let line = rows.iter().find(|row| row.ends_with(&["LA".into(), "4,0(,3)".into()])).unwrap();
    assert_eq!(line[0], "50000");
    assert_eq!(line[2..10], ["10000", "5.00", "40000", "0", "0", "0", "0", "COUNT"]);
    assert!(line[10].ends_with("count.asm:4"), "{line:?}");
}
