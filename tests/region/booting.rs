//! `zsys boot` and `zsys build`.

use std::fs;
use std::net::TcpListener;

use zsys_3270::Aid;

use crate::harness::*;

#[test]
fn the_built_in_sample_says_what_to_type() {
    let mut region = Region::start(|command, _| command);
    region.await_ready();
    let mut terminal = region.terminal();
    assert_has(&terminal.0.screen().text(), &["Type the name of a transaction", "HELO"]);
    assert_has(&terminal.enter("helo Ada"), &["Hello, ADA"]);
    assert_has(&terminal.run("note first"), &["T000 FIRST"]);
    assert_has(&region.terminal().run("note second"), &["T000 FIRST", "T001 SECOND"]);
    terminal.press(Aid::CLEAR);
    assert_has(&terminal.press(Aid::ENTER), &["Welcome"]);
    region.stop();
}

#[test]
fn a_source_error_is_shown_and_the_rest_boots() {
    let mut region = Region::boot(&app("broken"));
    let mut terminal = region.terminal();
    assert_has(&terminal.run("GOOD"), &["FINE"]);
    assert_has(&terminal.run("BAD"), &["abend APCT", "bad.asm has errors"]);
    let expected = [
        "bad.asm:2:23\n",
        "2 |          MVC   0(1,2),NOWHERE\n  |                       ^^^^^^^",
        "LINK has no option PROGARM",
        "PRIORITY must be a number from 0 to 255",
    ];
    assert_has(&region.stop(), &expected);
}

#[test]
fn a_built_image_boots_without_its_source() {
    let scratch = tempfile::tempdir().unwrap();
    let build =
        |path| zsys().arg("build").arg(path).arg("--image").arg(scratch.path()).output().unwrap();
    assert_eq!(build(app("broken")).status.code(), Some(1));
    assert_eq!(build(sample()).status.code(), Some(0));
    let mut region = Region::boot_image(scratch.path(), &[]);
    assert_has(&region.terminal().run("HELO"), &["Hello, TERMINAL T000"]);

    let second = zsys().arg("boot").arg(scratch.path()).args(["--port", "0"]).output().unwrap();
    assert_has(&said(&second), &["data.3390", "in use"]);
    region.stop();
}

#[test]
fn the_image_goes_into_the_folder_by_default() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(app("broken").join("good.asm"), folder.path().join("good.asm")).unwrap();
    assert!(zsys().arg("build").arg(folder.path()).output().unwrap().status.success());
    let volume = fs::read(folder.path().join(".zsys/system.3390")).unwrap();
    assert_eq!(&volume[..8], b"CKD_P370");
}

#[test]
fn what_stops_a_boot_is_said() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (arguments, message) in [
        (["--port", &port, "."], format!("cannot listen on 127.0.0.1:{port} (--port chooses")),
        (["--port", "0", "nowhere"], "there is no folder nowhere".to_owned()),
    ] {
        let output = zsys().arg("boot").args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert_has(&said(&output), &[&message]);
    }
}
