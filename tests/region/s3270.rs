//! Debian's s3270 as the client.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::harness::*;

struct S3270 {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl S3270 {
    fn connect(region: &Region, model: &str) -> Self {
        Self::reach(&region.address.to_string(), &["-model", model])
    }

    fn reach(host: &str, options: &[&str]) -> Self {
        let mut command = Command::new("s3270");
        command.args(options).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().expect("Debian's s3270 is installed");
        let mut client = Self { output: BufReader::new(process.stdout.take().unwrap()), process };
        client.act(&format!("Connect({host})"));
        client.act("Wait(60,InputField)");
        client
    }

    fn act(&mut self, action: &str) -> String {
        writeln!(self.process.stdin.as_mut().unwrap(), "{action}").unwrap();
        let mut answer = String::new();
        while !answer.ends_with("\nok\n") {
            assert!(self.output.read_line(&mut answer).unwrap() > 0, "{action}: {answer}");
            assert!(!answer.ends_with("\nerror\n"), "{action}: {answer}");
        }
        answer
    }

    /// The words on the screen afterwards.
    fn enter(&mut self, text: &str) -> String {
        for action in [&format!("String(\"{text}\")"), "Enter", "Wait(60,Unlock)"] {
            self.act(action);
        }
        squeezed(&self.act("Ascii").replace("data:", ""))
    }
}

impl Drop for S3270 {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
#[ignore = "needs Debian's s3270"]
fn two_models_hold_two_conversations_at_once() {
    let mut region = Region::boot(&sample());
    let (mut two, mut four) = (S3270::connect(&region, "2"), S3270::connect(&region, "4"));
    assert_has(&two.enter("adds"), &["Total: 0"]);
    assert_has(&four.enter("ADDS"), &["Total: 0"]);
    assert_has(&two.enter("12"), &["Total: 12 Entries: 1"]);
    assert_has(&four.enter("1000"), &["Total: 1000 Entries: 1"]);
    assert_has(&two.enter("30"), &["Total: 42 Entries: 2"]);
    for action in ["PF(3)", "Clear"] {
        two.act(action);
    }
    assert_has(&two.enter("bugs"), &["abend ASRA"]);
    assert_has(&four.enter("1"), &["Total: 1001 Entries: 2"]);
    assert_has(&two.enter("helo"), &["Hello"]);
    region.stop();
}

#[test]
#[ignore = "needs Debian's s3270"]
fn s3270_checks_the_certificate_and_signs_on() {
    let mut region = crate::access::guarded(&crate::access::tls::options());
    let trusted = ["-cafile", crate::access::tls::CERTIFICATE, "-accepthostname", "localhost"];
    let mut client = S3270::reach(&format!("L:{}", region.address), &trusted);
    assert_has(&client.act("Query(Tls)"), &["secure host-verified"]);
    client.act("String(\"bob\\t\")");
    assert_has(&client.enter(crate::access::BOB), &["Sign-on is complete"]);
    assert_has(&client.enter("WHO"), &["USER BOB"]);
    region.stop();
}
