//! Commands that are cut short or refused, and what they leave behind.

use crate::harness::*;
use crate::scripts::test;

#[test]
fn the_scripts_pass() {
    let folder = copy_of(&app("corners"));
    let (status, said) = test(folder.path(), &["."]);
    assert_eq!(status, 0, "{said}");
    assert_has(&said, &["ok    tests/purge.ztest", "0 failed"]);
}

#[test]
fn an_abend_is_told_to_a_csmt_of_fixed_records() {
    let mut region = Region::boot(&app("corners"));
    assert_has(&region.terminal().run("PILE"), &["ASCP"]);
    region.stop();
    let told = std::fs::read_to_string(region.scratch.path().join("image/spool/CSMT.txt")).unwrap();
    assert_has(&told, &["transaction PILE"]);
    assert!(told.lines().all(|line| line.len() <= 60), "{told}");
}
