//! Commands that are cut short or refused, and what they leave behind.

use std::io::Write;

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

#[test]
fn starts_outlast_a_shutdown_but_not_a_cold_start() {
    let image = tempfile::tempdir().unwrap();
    build(&app("corners"), image.path());
    let plan = || {
        let mut region = Region::boot_image(image.path(), &[]);
        region.terminal().run("PLAN");
        region.stop()
    };
    let has_run_already = plan().contains("open sesame");
    let mut region = Region::boot_image(image.path(), &[]);
    if !has_run_already {
        region.await_log("open sesame");
        region.await_log("no terminal): abend LATE");
    }
    region.stop();

    let cancel = |options| {
        let mut region = Region::boot_image(image.path(), options);
        let response = region.terminal().run("DROP");
        assert!(!region.stop().contains("open sesame"));
        response.trim().to_owned()
    };
    assert_eq!([cancel(&[]), cancel(&[])], ["00", "13"]);
    plan();
    assert_eq!(cancel(&["--cold"]), "13");
}

/// The start ends while the CPU waits, when CSMT's file has been opened.
#[test]
fn the_console_takes_lines_that_came_before_the_start_ended() {
    let mut region = Region::start(|command, scratch| {
        command.arg(app("corners")).arg("--console").arg("--image").arg(scratch.join("image"))
    });
    region.process.stdin.take().unwrap().write_all(b"PILE\nCEMT P SHUT\n").unwrap();
    region.await_log("DFHTM1715");
    assert_has(&region.finish(), &["terminal CONS): abend ASCP"]);
}
