//! Checks the help and the manual against the command line that zsys has.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{CommandFactory, Parser};

use crate::Cli;

fn check_parses(line: &str) {
    let words = shlex::split(line).unwrap().into_iter();
    let parsed = Cli::try_parse_from(words.take_while(|it| !matches!(&**it, ">" | "|")));
    assert_eq!(parsed.err().map(|it| it.to_string()), None, "{line}");
}

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|it| it.extension().unwrap() == "md").chain([root.join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn check_examples(command: &clap::Command, prefix: &str) {
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let examples = Vec::from_iter(help.lines().map(str::trim).filter(|it| it.starts_with(prefix)));
    assert!(!examples.is_empty(), "`{prefix} --help` has no example");
    examples.into_iter().for_each(check_parses);
    for inner in command.get_subcommands() {
        check_examples(inner, &format!("{prefix} {}", inner.get_name()));
    }
}

#[test]
fn every_help_has_examples_that_parse() {
    check_examples(&Cli::command(), "zsys");
}

#[test]
fn every_command_in_the_manual_parses() {
    let mut count = 0;
    for (_, text) in pages() {
        let lines = text.split("```").skip(1).step_by(2).flat_map(str::lines);
        let commands = lines.flat_map(|it| it.trim_start_matches("$ ").split(" && "));
        let commands = commands.flat_map(|it| it.split(" | "));
        count += commands.filter(|it| it.starts_with("zsys ")).map(check_parses).count();
    }
    assert!(count > 0);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        kept.replace(|it: char| !it.is_alphanumeric() && it != '-', "")
    };
    for (path, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (name, place) = link.split_once('#').unwrap_or((link, ""));
            let file = if name.is_empty() { path.clone() } else { path.with_file_name(name) };
            let page = fs::read_to_string(&file).unwrap_or_default();
            let mut anchors = page.lines().filter(|it| it.starts_with('#')).map(anchor);
            let is_there = file.exists() && (place.is_empty() || anchors.any(|it| it == place));
            assert!(is_there, "{}: {link}", path.display());
        }
    }
}
