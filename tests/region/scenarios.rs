//! `zsys replay` on scenarios.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::harness::*;

#[test]
fn every_program_interruption_has_a_scenario_that_passes() {
    succeed(zsys().arg("replay").arg(example("scenarios")));
    let expected = |entry: fs::DirEntry| {
        let scenario: Value = serde_json::from_slice(&fs::read(entry.path()).unwrap()).unwrap();
        u16::from_str_radix(scenario["expect"]["interruption"].as_str().unwrap(), 16).unwrap()
    };
    let codes: BTreeSet<u16> =
        fs::read_dir(example("scenarios/interruptions")).unwrap().flatten().map(expected).collect();
    assert_eq!(codes, zsys_cpu::INTERRUPTION_CODES.iter().copied().collect());
}

#[test]
fn a_scenario_that_is_wrong_fails_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (
            r#"{"bytes": "0000", "expect": {"interruption": "7"}}"#,
            "interruption: expected 0007, found 0001",
        ),
        (r#"{"bytes": "1812", "expect": {"interruption": "1"}}"#, "expected 0001, found none"),
        (
            r#"{"bytes": "0000", "expect": {"interruption": "1", "registers": {"R2": "5"}}}"#,
            "R2: expected 00000005, found 00000000",
        ),
        (
            r#"{"bytes": "0000", "expect": {"interruption": "1", "storage": {"1000": "01"}}}"#,
            "at 1000: expected 01, found 00",
        ),
        (
            r#"{"bytes": "1812", "inject": [{"at": "2000", "program_check": "4"}], "expect": {"interruption": "none"}}"#,
            "2000 was not reached",
        ),
        (
            r#"{"machine": "batch", "source": [" ABEND 7"], "expect": {"abend": "U0008", "estae": "retry"}}"#,
            "abend: expected U0008, found U0007",
        ),
        (r#"{"bytes": "0000", "expect": {"abend": "ASRA"}}"#, "the bare machine has no abend"),
        (r#"{"bytes": "0000", "expect": {}}"#, "expect needs"),
        (r#"{"bytes": "0G", "expect": {}}"#, "\"0G\" is not hexadecimal at line 1"),
        (r#"{"bytes": "00", "expcet": {}}"#, "unknown field `expcet`"),
        (r#"{"format": 2, "new": 1}"#, "it has format 2"),
    ];
    for (number, (scenario, _)) in cases.iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.json")), scenario).unwrap();
    }
    let output = zsys().arg("replay").arg(folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let told = said(&output);
    assert_has(&told, &cases.map(|case| case.1));
    assert_has(&told, &["estae: expected retry, found none", "0 of 11 scenarios passed"]);
}
