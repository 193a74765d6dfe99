//! Random file commands from several tasks, against a plain model of files, locks and units of work.
//!
//! File 0 is recoverable and file 1 is not. Every command says NOSUSPEND, so a lock shows as a
//! condition. `ZSYS_SEED` and `ZSYS_STEPS` choose another run.

use std::collections::{BTreeMap, BTreeSet};

use zsys_commands::Condition;
use zsys_commands::condition::*;

use crate::harness::*;
use crate::random::{Random, setting};

const TASKS: usize = 3;

impl Random {
    fn letter(&mut self, letters: &str) -> char {
        letters.as_bytes()[self.below(letters.len() as u64) as usize].into()
    }
}

fn key(record: &str) -> String {
    record[..2].to_owned()
}

fn tag(record: &str) -> String {
    record[3..4].to_owned()
}

#[derive(Default)]
struct Work {
    changes: BTreeMap<String, Option<String>>,
    /// Keys and tags.
    locks: BTreeSet<String>,
    held: Option<String>,
    /// A key, and the command that read its record.
    browse: Option<(String, Option<char>)>,
}

#[derive(Default)]
struct File {
    is_recoverable: bool,
    records: BTreeMap<String, String>,
    tasks: [Work; TASKS],
}

impl File {
    fn seen_by(&self, task: usize) -> BTreeMap<String, String> {
        let all = self.records.iter().map(|(key, record)| (key.clone(), Some(record.clone())));
        let all: BTreeMap<_, _> = all.chain(self.tasks[task].changes.clone()).collect();
        all.into_iter().filter_map(|(key, record)| Some((key, record?))).collect()
    }

    fn end_unit(&mut self, task: usize, commits: bool) {
        if commits {
            self.records = self.seen_by(task);
        }
        self.tasks[task] = Work::default();
    }

    fn check_free(&self, task: usize, names: &[String]) -> Result<(), Condition> {
        let has_one = |work: &Work| {
            names.iter().any(|it| work.locks.contains(it) || work.held.as_ref() == Some(it))
        };
        if (0..TASKS).any(|other| other != task && has_one(&self.tasks[other])) {
            Err(RECORDBUSY)
        } else {
            Ok(())
        }
    }

    /// Changes the records of some keys to `new`, which must be new if `adds` says so.
    fn change(
        &mut self,
        task: usize,
        keys: &[String],
        new: Option<&str>,
        adds: bool,
    ) -> Result<String, Condition> {
        let (seen, mut names) = (self.seen_by(task), keys.to_vec());
        let old_tag = |key: &String| seen.get(key).filter(|_| !adds).map(|old| tag(old));
        for tags in keys.iter().map(|key| [old_tag(key), new.map(tag)]).filter(|it| it[0] != it[1])
        {
            names.extend(tags.into_iter().flatten());
        }
        self.check_free(task, &names)?;
        match new {
            Some(new) if key(new) != keys[0] => return Err(ILLOGIC),
            Some(_) if adds && seen.contains_key(&keys[0]) => return Err(DUPREC),
            Some(new) if seen.values().any(|it| tag(it) == tag(new) && key(it) != key(new)) => {
                return Err(DUPREC);
            }
            _ => {}
        }
        let work = &mut self.tasks[task];
        work.held.take_if(|held| keys.contains(held));
        work.changes.extend(keys.iter().map(|key| (key.clone(), new.map(str::to_owned))));
        if self.is_recoverable {
            work.locks.extend(names);
        } else {
            self.records = self.seen_by(task);
            self.tasks[task].changes.clear();
        }
        Ok(String::new())
    }

    fn obey(&mut self, task: usize, verb: char, given: &str) -> Result<String, Condition> {
        let (seen, wanted, work) = (self.seen_by(task), key(given), &mut self.tasks[task]);
        let (exact, later) = (seen.get(&wanted).cloned(), seen.range(wanted.clone()..).next());
        let nothing = |()| String::new();
        match verb {
            'R' => exact.ok_or(NOTFND),
            'G' => later.map(|it| it.1.clone()).ok_or(NOTFND),
            'U' if work.held.is_some() => Err(INVREQ),
            'U' => {
                let record = exact.ok_or(NOTFND)?;
                self.check_free(task, &[key(&record)])?;
                self.tasks[task].locks.extend(self.is_recoverable.then(|| wanted.clone()));
                self.tasks[task].held = Some(wanted);
                Ok(record)
            }
            'W' => self.change(task, &[wanted], Some(given), true),
            'X' | 'H' => {
                let held = work.held.clone().ok_or(INVREQ)?;
                self.change(task, &[held], (verb == 'X').then_some(given), false)
            }
            'D' => self.change(task, &[key(&exact.ok_or(NOTFND)?)], None, false),
            'M' => {
                let keys: Vec<_> =
                    seen.keys().filter(|it| it[..1] == given[..1]).cloned().collect();
                keys.first().ok_or(NOTFND)?;
                self.change(task, &keys, None, false).map(|_| format!("{:02}", keys.len()))
            }
            'L' => {
                work.held = None;
                Ok(String::new())
            }
            'S' if work.browse.is_some() => Err(INVREQ),
            'S' => later.map(|_| work.browse = Some((wanted, None))).map(nothing).ok_or(NOTFND),
            'E' => work.browse.take().map(drop).map(nothing).ok_or(INVREQ),
            _ => {
                let (at, last) = work.browse.as_mut().ok_or(INVREQ)?;
                let mut rest = seen.iter().filter(|it| it.0 != at || *last != Some(verb));
                let (key, record) = match verb {
                    'N' => rest.find(|it| it.0 >= at).ok_or(ENDFILE)?,
                    _ if last.is_none() && !seen.contains_key(at) => return Err(NOTFND),
                    _ => rest.rfind(|it| it.0 <= at).ok_or(ENDFILE)?,
                };
                (*at, *last) = (key.clone(), Some(verb));
                Ok(record.clone())
            }
        }
    }
}

/// Returns the RESP and the record.
fn issue(terminal: &mut Terminal, command: &str) -> (Condition, String) {
    let screen = terminal.enter(command);
    let resp =
        screen.get(..3).and_then(|resp| resp.parse().ok()).unwrap_or_else(|| panic!("{screen}"));
    (Condition(resp), screen[3..].trim().to_owned())
}

#[test]
fn random_commands_do_what_the_model_does() {
    let (mut random, steps) = (Random(setting("ZSYS_SEED", 1)), setting("ZSYS_STEPS", 4000));
    let mut region = Region::boot(&app("model"));
    let mut terminals: [Terminal; TASKS] = std::array::from_fn(|_| region.terminal());
    terminals.iter_mut().for_each(|terminal| assert_eq!(terminal.run("OBEY").trim(), "000"));
    let mut files = [true, false].map(|is_recoverable| File { is_recoverable, ..File::default() });
    let mut met = BTreeSet::new();
    for step in 0..steps {
        let (task, number) = (random.below(TASKS as u64) as usize, random.below(2) as usize);
        let verb = random.letter("RGUUUUWWWWWWXXXXHDMLSSNNNPPPEKKCCBAZ");
        let mut given: String =
            ["ABC", "ABCD", "RGB", "ABCDEFGHIJKLMNOPQRST", "0123456789", "0123456789"]
                .map(|it| random.letter(it))
                .iter()
                .collect();
        let (terminal, file) = (&mut terminals[task], &mut files[number]);
        if let Some(held) =
            file.tasks[task].held.as_ref().filter(|_| verb == 'X' && random.below(10) > 0)
        {
            given.replace_range(..2, held);
        }
        let (command, context) =
            (format!("{verb}F{number}{given}"), format!("step {step}, task {task}"));
        match verb {
            'C' | 'B' => assert_eq!(issue(terminal, &command).0, NORMAL, "{context}"),
            'A' | 'Z' => {
                assert_eq!(
                    terminal.enter(&command).contains("abend OBEY"),
                    verb == 'A',
                    "{context}"
                );
                terminal.run("OBEY");
            }
            'K' => {
                let alike: Vec<_> =
                    file.seen_by(task).into_values().filter(|it| it[2..3] == given[2..3]).collect();
                let (condition, record) =
                    issue(terminal, &format!("RP{number}{}", [&given[2..], "00"].concat()));
                assert_eq!(condition, [NOTFND, NORMAL, DUPKEY][alike.len().min(2)], "{context}");
                assert!(alike.is_empty() || alike.contains(&record), "{context}");
            }
            _ => {
                let expected = file
                    .obey(task, verb, &given)
                    .map_or_else(|it| (it, String::new()), |it| (NORMAL, it));
                assert_eq!(issue(terminal, &command), expected, "{context}: {command}");
                met.insert(expected.0.0);
            }
        }
        if "CBAZ".contains(verb) {
            files.iter_mut().for_each(|file| file.end_unit(task, "CZ".contains(verb)));
        }
    }
    assert_eq!(
        met,
        [NORMAL, NOTFND, DUPREC, INVREQ, ENDFILE, ILLOGIC, RECORDBUSY].map(|it| it.0).into()
    );
    region.stop();

    for (file, name) in files.iter().zip(["F0", "F1"]) {
        let image = region.scratch.path().join("image");
        assert_eq!(
            data(&image, &["print", name]),
            file.records.values().map(|it| format!("{it}\n")).collect::<String>()
        );
        assert_has(&data(&image, &["verify"]), &["is sound"]);
    }
}
