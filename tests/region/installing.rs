//! The program by itself, away from the tree that it was built in.

use std::fs;
use std::process::Command;

use crate::harness::*;

#[test]
fn a_copy_of_the_program_boots_the_sample_with_no_environment() {
    let scratch = tempfile::tempdir().unwrap();
    let copy = scratch.path().join("zsys");
    // A copy made by this process could still be open for writing in a child of another test.
    assert!(Command::new("cp").arg(zsys().get_program()).arg(&copy).status().unwrap().success());
    let mut command = Command::new(copy);
    command.env_clear().current_dir(scratch.path());
    command.args(["boot", "my bank", "--sample", "--port=0", "--http=0", "--record=run.zrec"]);
    let mut region = Region::spawn(command, scratch);
    region.await_ready();
    assert_has(&region.terminal().run("BANK"), &["HARBOUR BAKERY"]);
    region.stop();
    let written = fs::read(region.scratch.path().join("my bank/bank/teller.cbl")).unwrap();
    assert_eq!(written, fs::read(sample().join("bank/teller.cbl")).unwrap());
}

#[test]
fn bash_completes_commands_and_options() {
    let script = said(&zsys().args(["completions", "bash"]).output().unwrap());
    let complete = |words: &str| {
        let ask = format!(
            "{script}\nCOMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _zsys zsys ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD-1]}}
             echo ${{COMPREPLY[*]}}"
        );
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, ask).unwrap();
        said(&Command::new("bash").arg(file.path()).output().unwrap())
    };
    assert_eq!(complete("zsys rep"), "replay\n");
    assert_eq!(complete("zsys boot --fl"), "--flight-recorder\n");
    assert_eq!(complete("zsys boot --timing p"), "pipeline\n");
}

#[test]
fn output_that_nobody_reads_is_no_failure() {
    let folder = tempfile::tempdir().unwrap();
    build(&app("keeper"), folder.path());
    for line in ["user list", "data list", "completions bash", "explain"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(succeed(zsys().args(line.split(' ')).current_dir(&folder).stdout(writer)), "");
    }
}
