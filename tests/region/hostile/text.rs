//! Damaged maps, definitions, tables, jobs and scripts.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use zsys_3270::{Model, Screen};
use zsys_asm::Timestamp;
use zsys_ebcdic::Name;
use zsys_jcl::{Finish, HostFiles, Invocation, Programs, Runner, read_jobs};
use zsys_script::{Maps, Request, Run, Script};
use zsys_source::Source;
use zsys_volume::Layout;
use zsys_vsam::MemoryStore;

use super::survive;
use crate::random::Random;

#[rustfmt::skip]
const ODDITIES: &[&str] = &[
    "", "", "0", "1", "-1", "255", "256", "32767", "65535", "65536", "2147483647", "4294967295",
    "18446744073709551615", "99999999999999999999999", "(", ")", "()", "(,)", "'", "''", "\"", ",",
    "=", "&", "&&", "*", ".", "-", "+", "/*", "${", "}", " ", "\n", "\t", "\0", "é", "€€€€€€€€€", "X'F",
];

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

impl Random {
    /// Replaces a few words and signs, or doubles or drops lines. Column 72 mostly stays as it was.
    fn garble(&mut self, text: &str) -> String {
        let cut = |line: &str| -> Vec<String> {
            let characters = Vec::from_iter(line.chars());
            let words = characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
            words.map(String::from_iter).collect()
        };
        let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
        for _ in 0..=self.below(3) {
            let (at, other) = (self.index(lines.len()), self.index(lines.len()));
            let (body, mark) = lines[at].split_at_checked(71).unwrap_or((&lines[at], ""));
            let (mut words, mut others) = (cut(body.trim_end()), cut(&lines[other]));
            words.push(String::new());
            others.push(String::new());
            let numbers = (0..words.len()).filter(|&it| words[it].parse::<u32>().is_ok());
            let place = match Vec::from_iter(numbers) {
                numbers if !numbers.is_empty() && self.below(2) == 0 => self.pick(&numbers),
                _ => self.index(words.len()),
            };
            words[place] = match self.below(10) {
                0 => format!("\n{}", lines[other]),
                1..4 => others.swap_remove(self.index(others.len())),
                _ => self.pick(ODDITIES).to_owned(),
            };
            lines[at] = match self.below(20) {
                0 => String::new(),
                _ if mark.is_empty() => words.concat(),
                _ => format!("{:71}{mark}", words.concat()),
            };
        }
        lines.join("\n") + "\n"
    }
}

/// Builds a folder with one of the files, garbled, and makes its data sets.
fn build(cases: u64, paths: &[&str]) {
    let time = Timestamp { year: 2025, month: 1, day: 1, hour: 9, minute: 0, second: 0 };
    survive(cases, |random| {
        let (folder, path) = (tempfile::tempdir().unwrap(), random.pick(paths));
        let file = folder.path().join(Path::new(path).file_name().unwrap());
        fs::write(file, random.garble(&read(path))).unwrap();
        let options = zsys_builder::Options { dialect: None, time };
        let mut build = zsys_builder::build(folder.path(), &options).unwrap();
        build.diagnostics.extend(build.data.carry_out(&MemoryStore::default()));
        assert!(build.diagnostics.iter().all(|it| it.render(false).contains(':')));
        !build.has_errors()
    });
}

#[test]
fn mapsets() {
    build(60, &["tools/bms/tests/layout.bms", "tests/region/apps/commands/maps.bms"]);
}

#[test]
fn definitions_and_settings() {
    let paths = [
        "tests/region/apps/commands/commands.csd",
        "tests/region/apps/commands/zsys.toml",
        "tests/region/apps/hostile/hostile.csd",
        "tests/region/apps/tables/tables.asm",
        "tests/region/apps/zcics/Z390CICS.INI",
        "tests/region/hostile/every.jcl",
    ];
    build(150, &paths);
}

#[test]
fn commands_in_assembler() {
    build(30, &["tests/region/apps/failures/counter.asm", "tests/region/apps/hostile/any.asm"]);
}

struct NoPrograms;

impl Programs for NoPrograms {
    fn run(&mut self, _: Invocation) -> (Finish, HashMap<Name<8>, Layout>) {
        (Finish::Returned(4), HashMap::new())
    }
}

fn submit(text: &str) -> bool {
    let (files, mut faults) = (HostFiles::new([]), Vec::new());
    let jobs = read_jobs(&Source::from_text("a.jcl", text), &files, &mut faults);
    assert!(faults.iter().all(|it| it.render(false).contains("a.jcl")));
    let (store, output) = (Arc::new(MemoryStore::default()), &mut io::sink());
    let mut runner = Runner { store, files: &files, programs: &mut NoPrograms, output };
    faults.is_empty() && jobs.iter().all(|job| runner.run(job).unwrap().code() <= Some(4))
}

#[test]
fn jobs_and_idcams() {
    let sample = read("tests/region/hostile/every.jcl");
    assert!(submit(&sample));
    survive(300, |random| submit(&random.garble(&sample)));
}

#[test]
fn scripts() {
    let paths =
        ["clock", "contention", "names"].map(|it| format!("tests/region/apps/scripted/tests/{it}"));
    let others = ["desk", "listing", "tellers"].map(|it| format!("examples/sample/tests/{it}"));
    let samples =
        Vec::from_iter(paths.iter().chain(&others).map(|it| read(&format!("{it}.ztest"))));
    survive(600, |random| {
        let sample = &samples[random.index(samples.len())];
        let script = match Script::parse(&Source::from_text("a.ztest", random.garble(sample))) {
            Ok(script) => script,
            Err(faults) => {
                assert!(faults.iter().all(|it| it.render(false).contains("a.ztest")));
                return false;
            }
        };
        let (maps, mut screen) =
            (Maps::default(), Screen::new(Model::BASIC_DISPLAY, Default::default()));
        let mut run = Run::new(&script, &maps, 1);
        for _ in 0..100 {
            screen.unlock();
            if let Ok(Request::Done) | Err(_) = run.step(&mut screen) {
                break;
            }
        }
        true
    });
}
