//! Program-check scenarios: a program, a starting state, faults to inject, and what is to happen.

mod format;
mod machines;
mod trial;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use tracing::subscriber::NoSubscriber;
use zsys_machine::{Recording, Replay};
use zsys_source::Source;

use crate::output::say;
use format::{Kind, Scenario};

pub struct Verdict {
    title: String,
    pub mismatches: Vec<String>,
    pub recording: Vec<u8>,
}

impl Verdict {
    pub fn report(&self, path: &Path) {
        let mark = if self.mismatches.is_empty() { "ok  " } else { "FAIL" };
        let heading = format!("{mark} {} {}", path.display(), self.title);
        let lines =
            [heading].into_iter().chain(self.mismatches.iter().map(|it| format!("       {it}")));
        lines.for_each(|line| say(line.replace(char::is_control, ".").trim_end()));
    }
}

pub fn is_named(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"))
}

/// Runs a scenario, and then its recording.
pub fn run(path: &Path) -> Result<Verdict> {
    let scenario = Scenario::parse(Source::read(path)?.text())?;
    let (home, scratch) = (path.parent().unwrap_or(Path::new("")), tempfile::tempdir()?);
    let run = match scenario.kind() {
        Kind::Bare => machines::bare,
        Kind::Batch => machines::batch,
        Kind::Cics => machines::region,
    };
    // The abends that a region would log are what is being asked for.
    let mut verdict = tracing::subscriber::with_default(NoSubscriber::new(), || {
        run(&scenario, home, scratch.path())
    })?;
    Replay::new(Recording::from_bytes(&verdict.recording)?)?.seek(u64::MAX)?;
    verdict.title = scenario.title;
    Ok(verdict)
}

/// The scenarios of a folder and its subfolders, apart from hidden ones.
fn find(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type()?.is_dir() {
            find(&entry.path(), found)?;
        } else if is_named(&entry.path()) {
            found.push(entry.path());
        }
    }
    Ok(())
}

/// Runs a scenario or a folder of them.
pub fn run_all(path: &Path) -> Result<ExitCode> {
    let mut files = Vec::new();
    match path.is_dir() {
        true => {
            find(path, &mut files).with_context(|| format!("cannot read {}", path.display()))?
        }
        false => files.push(path.to_owned()),
    }
    ensure!(
        !files.is_empty(),
        "{} has no scenarios; a recording is replayed by its own name",
        path.display()
    );
    files.sort();
    let mut passed = 0;
    for file in &files {
        let verdict = run(file).unwrap_or_else(|error| Verdict {
            title: String::new(),
            mismatches: format!("{error:#}").lines().map(str::to_owned).collect(),
            recording: Vec::new(),
        });
        verdict.report(file);
        if verdict.mismatches.is_empty() {
            passed += 1;
        }
    }
    say(format_args!("{passed} of {} scenarios passed", files.len()));
    Ok(if passed == files.len() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
