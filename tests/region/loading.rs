//! `zsys load`.

use std::fs;

use serde_json::Value;

use crate::harness::*;

/// Its exit status and its report.
fn load(region: &Region, script: &str, options: &[&str]) -> (Option<i32>, Value) {
    let path = region.scratch.path().join("load.ztest");
    fs::write(&path, script).unwrap();
    let mut command = zsys();
    command.arg("load").arg(path).args(["--connect", &region.address.to_string(), "--json"]);
    let output = command.args(["--warm-up", "0s"]).args(options).output().unwrap();
    let report = serde_json::from_slice(&output.stdout);
    (output.status.code(), report.unwrap_or_else(|_| panic!("{}", said(&output))))
}

#[test]
fn every_response_is_counted_and_a_failure_is_told() {
    let mut region = Region::boot(&sample());
    let image = region.scratch.path().join("image");
    // Each terminal presses Clear and Enter, and Enter twice more, before it fails.
    let script = "run \"BALN\"\nrepeat 2\nenter \"${WHO}\"\nexpect HOLDER \"TOWN CHOIR\"\nend\n\
                  terminal\nexpect \"nothing of the kind\"\n";
    let options = ["--terminals", "5", "--idle", "3", "--duration", "1m", "--set", "WHO=100057"];
    let options = [&options[..], &["--image", image.to_str().unwrap()]].concat();
    let (status, report) = load(&region, script, &options);
    assert_eq!(status, Some(1));
    assert_eq!([&report["responses"], &report["failed"], &report["idle"]], [20, 5, 3]);
    assert_has(report["first_failure"].as_str().unwrap(), &["load.ztest:7", "TOWN CHOIR"]);
    let latency = ["p50", "p90", "p99", "p999", "max"].map(|it| report["latency_ms"][it].as_f64());
    assert!(latency.is_sorted() && latency[0] > Some(0.0), "{report}");

    let (status, report) =
        load(&region, "run \"HELO\"\nexpect \"Hello\"\n", &["--duration", "200ms"]);
    assert_eq!((status, &report["failed"]), (Some(0), &Value::from(0)));
    region.stop();
}

#[test]
fn the_run_ends_only_when_each_terminal_has_its_answer() {
    let mut region = Region::boot(&sample());
    let script = "run \"BANK\"\nrepeat 1000000\npress enter\nend\n";
    let (status, report) = load(&region, script, &["--terminals", "30", "--duration", "500ms"]);
    assert_eq!(status, Some(0), "{report}");
    // A pause is cut short.
    assert_eq!(
        load(&region, "advance 1d\n", &["--duration", "10ms", "--timeout", "1d"]).0,
        Some(0)
    );
    let log = region.stop();
    assert!(!log.contains("abend"), "{log}");
}
