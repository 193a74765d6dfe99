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
