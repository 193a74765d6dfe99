//! Users, signing on, and rights.

mod listening;
pub mod tls;

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Output, Stdio};

use serde_json::{Value, json};
use zsys_3270::{Aid, Model};
use zsys_tn3270::ClientError;

use crate::browser::{Page, get, host};
use crate::harness::*;

const ANN: &str = "Open Sesame";
pub const BOB: &str = "hunter-Two";

fn try_user(image: &Path, line: &str, password: &str) -> Output {
    let mut command = zsys();
    command.arg("user").args(line.split(' ')).arg("--image").arg(image);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    _ = writeln!(process.stdin.take().unwrap(), "{password}");
    process.wait_with_output().unwrap()
}

/// Runs `zsys user`.
pub fn user(image: &Path, line: &str, password: &str) -> String {
    let output = try_user(image, line, password);
    assert!(output.status.success(), "{}", said(&output));
    said(&output)
}

/// A region with the administrator ANN, and BOB, who may not run PAY1.
pub fn guarded(options: &[&str]) -> Region {
    let mut region = Region::start(|command, scratch| {
        let image = scratch.join("image");
        build(&app("access"), &image);
        user(&image, "add ann --admin", ANN);
        user(&image, "add BOB --transactions W*,TRY,BACK,MAST,CEMT", BOB);
        command.arg(image).arg("--trace").arg(scratch.join("trace")).args(options)
    });
    region.await_ready();
    region
}

/// On CESN's screen.
fn attempt(terminal: &mut Terminal, name: &str, password: &str) -> String {
    terminal.0.type_at(4, 11, &format!("{name:8}")).unwrap();
    terminal.0.type_at(5, 11, password).unwrap();
    terminal.press(Aid::ENTER)
}

fn signed_on(region: &Region, name: &str, password: &str) -> Terminal {
    let mut terminal = region.terminal();
    assert_has(&attempt(&mut terminal, name, password), &["Sign-on is complete"]);
    terminal
}

#[test]
fn the_user_command_keeps_a_private_file_of_hashes() {
    let scratch = tempfile::tempdir().unwrap();
    let (image, file) = (scratch.path().join("image"), scratch.path().join("image/users.toml"));
    build(&app("access"), &image);
    assert_has(&user(&image, "list", ""), &["no users"]);
    user(&image, "add ann --admin", ANN);
    user(&image, "add BOB", BOB);
    user(&image, "rights bob --transactions who,pay*", "");
    user(&image, "public TRY", "");
    build(&app("access"), &image);
    let listed = "ANN      administrator\nBOB      WHO,PAY*\n(public) TRY\n";
    assert_eq!(user(&image, "list", ""), listed);
    for (line, password, error) in [
        ("add ANN", "x", "there is a user ANN already"),
        ("add ../x", "x", "1 to 8 letters"),
        ("add EVE", "", "a password has"),
        ("remove EVE", "", "there is no user EVE"),
        ("password EVE", "x", "there is no user EVE"),
    ] {
        let output = try_user(&image, line, password);
        assert!(!output.status.success() && said(&output).contains(error), "{}", said(&output));
    }
    assert_eq!(user(&image, "list", ""), listed);
    let text = fs::read_to_string(&file).unwrap();
    assert!(text.starts_with("format = 1\n") && text.contains("$argon2id$") && !text.contains(BOB));
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);

    // A region must not take a file that it cannot read for one without users.
    for (text, error) in [("format = 2", "use a newer zsys"), ("", "is damaged")] {
        fs::write(&file, text).unwrap();
        let output = zsys().arg("boot").arg(&image).args(["--port", "0"]).output().unwrap();
        assert!(!output.status.success() && said(&output).contains(error), "{}", said(&output));
    }
    fs::write(&file, include_str!("../formats/users-1.toml")).unwrap();
    let region = Region::boot_image(&image, &[]);
    assert_has(&signed_on(&region, "ANN", ANN).enter("PAY1"), &["USER ANN"]);
}

#[test]
fn rights_hold_on_every_way_to_a_transaction() {
    let mut region = guarded(&[]);
    // Any client can ask for the name of a terminal that has a user.
    let mut nobody = region.terminal_as(Model::display(2).unwrap(), Some("BOSS"));
    assert_has(&nobody.press(Aid::pf(3).unwrap()), &["cancelled"]);
    for name in ["WHO", "CEMT", "MAST", "CEBR"] {
        assert_has(&nobody.run(name), &["sign on with CESN"]);
    }

    let mut bob = signed_on(&region, "bob", BOB);
    assert_has(&bob.enter("WHO"), &["USER BOB"]);
    let supplied = ["CEMT", "CEBR", "CECI", "CEDA", "CEDF"];
    for input in ["PAY1", "WHOM", "MAST", "TRY NEXT PAY1", "TRY NEXT CEMT"].iter().chain(&supplied)
    {
        assert_has(&bob.run(input), &["User BOB is not authorized"]);
    }
    for (input, abend) in [
        ("TRY LINK DFHEMTP", "AEY7"),
        ("TRY AWAY BOSS", "AEY7"),
        ("TRY CALL DFHEMTP", "failed with abend"),
        ("TRY EXIT DFHEMTP", "failed with abend"),
    ] {
        assert_has(&bob.run(input), &[abend]);
    }
    bob.run("TRY BACK");
    region.await_log("BACK BOB      70");

    let mut ann = signed_on(&region, "ANN", ANN);
    ann.run("TRY BACK");
    region.await_log("BACK ANN      00");
    ann.run("TRY AWAY BOSS");
    region.await_log("To use transaction 'PAY1', sign on with CESN. (terminal BOSS)");
    assert_has(&ann.run("CEMT I TASK"), &["CEMT"]);
    ann.press(Aid::pf(3).unwrap());
    assert_has(&ann.run("CESF"), &["Sign-off is complete"]);
    assert_has(&ann.run("CEMT"), &["sign on with CESN"]);

    // The region stays closed when its last user goes.
    let (image, read) = (region.scratch.path().join("image"), region.log().len());
    user(&image, "public PAY1", "");
    user(&image, "remove BOB", "");
    user(&image, "remove ANN", "");
    region.await_log_from(read, "users are read: 0");
    assert_has(&bob.run("WHO"), &["not authorized"]);
    assert_has(&ann.run("CEMT"), &["sign on with CESN"]);
    assert_has(&ann.run("PAY1"), &["USER CICSUSER"]);
    region.stop();
}

#[test]
fn guessing_is_cut_short_and_passwords_are_not_written_down() {
    let mut region = guarded(&[]);
    let mut guesser = region.terminal();
    let refusal = attempt(&mut guesser, "MISTYPED", BOB);
    assert_has(&refusal, &["DFHCE3532"]);
    for _ in 0..4 {
        assert_eq!(
            attempt(&mut guesser, "BOB", "wrong-one").lines().nth(22),
            refusal.lines().nth(22)
        );
    }
    assert!(matches!(guesser.0.wait_for_text("never"), Err(ClientError::Closed)));
    let mut bob = region.terminal();
    for password in ["wrong-one", BOB] {
        assert_has(&attempt(&mut bob, "BOB", password), &["DFHCE3532"]);
    }
    region.await_log("user BOB is locked");
    user(&region.scratch.path().join("image"), "password BOB", "reset-one");
    bob.0.type_at(9, 11, "Own-choice").unwrap();
    assert_has(&attempt(&mut bob, "BOB", "reset-one"), &["passwords differ"]);
    [9, 10].into_iter().for_each(|row| bob.0.type_at(row, 11, "Own-choice").unwrap());
    assert_has(&attempt(&mut bob, "BOB", "reset-one"), &["Sign-on is complete"]);
    assert_has(&signed_on(&region, "BOB", "Own-choice").run("TRY PASS SECRET99"), &["AEY7"]);
    assert_has(&bob.run("TRY LINK DFHEMTP"), &["AEY7"]);

    region.signal("USR1");
    region.await_log("-region.txt");
    let mut written = region.stop();
    assert!(!written.contains("MISTYPED"));
    let dumps = fs::read_dir(region.scratch.path().join("image/dumps")).unwrap();
    let dumps = dumps.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "txt");
    for path in dumps.chain([region.scratch.path().join("trace")]) {
        written += &fs::read_to_string(path).unwrap();
    }
    assert_has(
        &written,
        &["VERIFY PASSWORD", "PHRASE(at ", "storage is left out", "== Task storage"],
    );
    for password in [BOB, "wrong-one", "reset-one", "Own-choice", "SECRET99"] {
        assert!(!written.contains(password), "{password}");
    }
}

#[test]
fn the_page_shows_diagnostics_to_administrators_only() {
    let mut region = guarded(&[]);
    let host = host(&region);
    let ask = |path: &str, token: &Value| {
        let token = token.as_str().unwrap_or_default();
        let headers = format!("Host: {host}\r\nConnection: close\r\nX-Terminal: {token}\r\n");
        let (status, reader) = get(&host, path, &headers);
        (status, std::io::read_to_string(reader).unwrap())
    };
    let [(mut bob, of_bob), (mut ann, of_ann)] =
        [("BOB", BOB), ("ANN", ANN)].map(|(name, password)| {
            let (mut page, hello) = Page::open(&host, "");
            page.until("Userid");
            page.send(json!({"type": "text", "text": name, "insert": false}));
            page.send(json!({"type": "key", "name": "tab"}));
            page.enter(password);
            let shown = page.until("Sign-on is complete");
            page.send(json!({"type": "script"}));
            assert!(!(shown + &page.until("SECRET1")).contains(password));
            (page, hello["token"].clone())
        });
    bob.enter("TRY LINK DFHEMTP");
    bob.until("AEY7");
    ann.enter("WHO");
    ann.until("USER ANN");
    region.await_log("DFHDU0203");
    for (token, names) in [(&Value::Null, 2), (&json!("0"), 2), (&of_bob, 5)] {
        let report: Value = serde_json::from_str(&ask("/region", token).1).unwrap();
        assert_eq!(report["transactions"].as_array().unwrap().len(), names, "{report}");
        assert_eq!((&report["abends"], ask("/dumps/1", token).0), (&json!([]), 403));
    }
    assert_has(&ask("/region", &of_ann).1, &["AEY7", "PAY1"]);
    assert_has(&ask("/dumps/1", &of_ann).1, &["Transaction dump AEY7"]);
    ann.send(json!({"type": "key", "name": "clear"}));
    ann.enter("CESF");
    ann.until("Sign-off");
    assert_eq!(ask("/dumps/1", &of_ann).0, 403);
    region.stop();
}
