//! The commands that leave the machine where it is.

use std::sync::mpsc;

use zsys_diagnosis::{Task, is_system};
use zsys_inspect::{Frame, text};

use super::{Answer, Monitor, count};
use crate::debugger::frames;
use crate::expression::{self, Condition};
use crate::location::{self, Found};
use crate::points::{Kind, Watched};
use crate::{Refusal, change, show};

const TRACE_SHOWN: usize = 40;
/// The CCW trace keeps this many commands from one stop to the next.
const MAX_CCWS: usize = 10_000;

/// The words before `if`, and the condition after it.
fn conditional(words: &[String]) -> Result<(&[String], Option<Condition>), Refusal> {
    match words.iter().position(|word| word.eq_ignore_ascii_case("if")) {
        Some(at) => Ok((&words[..at], Some(Condition::parse(&words[at + 1..])?))),
        None => Ok((words, None)),
    }
}

impl Monitor<'_, '_> {
    /// The chosen frame, and then its callers.
    fn frames(&self) -> Vec<Frame<'_>> {
        let mut frames = frames(self.debugger.here());
        frames.split_off(self.frame.min(frames.len() - 1))
    }

    fn place(&self, word: Option<&String>) -> Result<Option<Found<'_>>, Refusal> {
        word.map(|word| location::resolve(word, &self.frames())).transpose()
    }

    pub(super) fn watched(&self, words: &[String]) -> Result<Watched, Refusal> {
        let found = self.place(words.first())?.ok_or("name a field or a place")?;
        let length = count(words.get(1), found.length.unwrap_or(4) as usize)?;
        Watched::new(self.debugger.door(), found.address, length.try_into().unwrap_or(u32::MAX))
    }

    fn list_points(&mut self, number: Option<usize>) -> Answer {
        Ok(self.debugger.points.list(number, self.debugger.timeline.door()))
    }

    pub(super) fn set_break(&mut self, words: &[String]) -> Answer {
        if words.is_empty() {
            return self.list_points(None);
        }
        let (place, condition) = conditional(words)?;
        let kind = Kind::parse(place, &self.frames())?;
        let number = self.debugger.points.add(words.join(" "), kind, condition);
        self.list_points(Some(number))
    }

    pub(super) fn watch(&mut self, words: &[String]) -> Answer {
        let (place, condition) = conditional(words)?;
        let kind = Kind::Watch(self.watched(place)?);
        let number = self.debugger.points.add(words.join(" "), kind, condition);
        self.list_points(Some(number))
    }

    pub(super) fn delete(&mut self, words: &[String]) -> Answer {
        self.debugger.points.delete(words.first().map(|it| count(Some(it), 0)).transpose()?)
    }

    pub(super) fn print(&mut self, words: &[String]) -> Answer {
        let (frames, door) = (self.frames(), self.debugger.door());
        if words.is_empty() {
            let program =
                frames.iter().find(|it| !is_system(door, it.address)).unwrap_or(&frames[0]);
            let told = zsys_diagnosis::program_storage(program);
            return if told.is_empty() {
                Err("no fields are known here".to_owned())
            } else {
                Ok(told)
            };
        }
        let show = |word: &String| match frames.iter().find_map(|frame| frame.variable(word)) {
            Some(variable) => Ok(variable?.listing(door)),
            None => match expression::value(word, &frames) {
                Ok(value) => Ok(format!("{word} = {value}\n")),
                Err(refusal) => show::block(word, None, &frames).or(Err(refusal)),
            },
        };
        words.iter().map(show).collect()
    }

    pub(super) fn storage(&mut self, words: &[String]) -> Answer {
        let found = self.place(words.first())?.ok_or("storage needs a place")?;
        let length = count(words.get(1), found.length.unwrap_or(64) as usize)?;
        show::storage(self.debugger.door(), found.address, length)
    }

    pub(super) fn set(&mut self, words: &[String]) -> Answer {
        let line = words.join(" ");
        let (target, value) = line.split_once('=').ok_or("write it like: set TOTAL = 12.5")?;
        let events = change::assignment(target.trim(), value.trim(), &self.frames())?;
        change::apply(&events, self.debugger.timeline.present()?)?;
        Ok(format!("{} is set", target.trim()))
    }

    pub(super) fn registers(&mut self, words: &[String]) -> Answer {
        Ok(show::registers(self.debugger.door().cpu(), !words.is_empty()))
    }

    pub(super) fn list(&mut self, words: &[String]) -> Answer {
        let address = self.place(words.first())?.map_or(self.frames()[0].address, |it| it.address);
        show::listing(self.debugger.door(), address)
    }

    pub(super) fn disassemble(&mut self, words: &[String]) -> Answer {
        let address = self.place(words.first())?.map_or(self.frames()[0].address, |it| it.address);
        show::code(self.debugger.door(), address, count(words.get(1), 10)?)
    }

    /// The task with this number or else the running one, and its frames.
    fn task(&self, number: Option<&String>) -> Result<(Option<Task<'_>>, Vec<Frame<'_>>), Refusal> {
        let running = Task::running(self.debugger.door());
        let number = number.map(|it| count(Some(it), 0)).transpose()?;
        match number.filter(|&number| running.is_none_or(|it| it.number() as usize != number)) {
            None => Ok((running, frames(self.debugger.here()))),
            Some(number) => {
                let task = Task::all(self.debugger.door())
                    .into_iter()
                    .find(|it| it.number() as usize == number);
                let task = task.ok_or(format!("there is no task {number}"))?;
                Ok((Some(task), zsys_diagnosis::backtrace(None, Some(task))))
            }
        }
    }

    pub(super) fn backtrace(&mut self, words: &[String]) -> Answer {
        let (task, frames) = self.task(words.first())?;
        Ok(show::backtrace(task, &frames))
    }

    pub(super) fn tasks(&mut self, _: &[String]) -> Answer {
        Ok(zsys_diagnosis::task_list(self.debugger.door()))
    }

    pub(super) fn trace(&mut self, words: &[String]) -> Answer {
        let number = words.first().map(|it| count(Some(it), 0)).transpose()?;
        let mut entries = zsys_diagnosis::trace_table(self.debugger.door());
        entries.retain(|it| number.is_none_or(|number| it.task as usize == number));
        let last = entries[entries.len().saturating_sub(TRACE_SHOWN)..].iter();
        Ok(Some(last.map(|it| format!("{it}\n")).collect::<String>())
            .filter(|it| !it.is_empty())
            .unwrap_or("no entries".to_owned()))
    }

    pub(super) fn dump(&mut self, words: &[String]) -> Answer {
        if words.first().is_some_and(|word| word.eq_ignore_ascii_case("region")) {
            return Ok(zsys_diagnosis::region_dump(self.debugger.door()));
        }
        let (task, frames) = self.task(words.first())?;
        Ok(zsys_diagnosis::transaction_dump(task.ok_or("no CICS task is running")?, &frames))
    }

    pub(super) fn frame(&mut self, words: &[String]) -> Answer {
        let (number, frames) = (count(words.first(), self.frame)?, frames(self.debugger.here()));
        let frame =
            frames.get(number).ok_or(format!("there are {} frames, from 0", frames.len()))?;
        let told = format!("#{number} {}", text::place(frame.door, frame.address));
        self.frame = number;
        Ok(told)
    }

    pub(super) fn format(&mut self, words: &[String]) -> Answer {
        let name = words.first().ok_or("format needs the name of a DSECT")?;
        show::block(name, self.place(words.get(1))?.map(|it| it.address), &self.frames())
    }

    pub(super) fn modules(&mut self, _: &[String]) -> Answer {
        Ok(show::modules(self.debugger.door()))
    }

    pub(super) fn subchannels(&mut self, _: &[String]) -> Answer {
        let channel = self.debugger.timeline.machine().and_then(|it| it.channel());
        let lines = channel.ok_or("a recording has no devices")?.subchannels();
        let told: String = lines.map(|line| format!("{line}\n")).collect();
        Ok(if told.is_empty() { "no subchannels".to_owned() } else { told })
    }

    pub(super) fn trace_channel(&mut self, words: &[String]) -> Answer {
        let channel = self.debugger.timeline.machine().and_then(|it| it.channel());
        let channel = channel.ok_or("a recording has no devices")?;
        if words.first().is_some_and(|word| word.eq_ignore_ascii_case("off")) {
            channel.set_trace(None);
            return Ok("the CCW trace is off".to_owned());
        }
        let (sender, receiver) = mpsc::sync_channel(MAX_CCWS);
        channel.set_trace(Some(Box::new(move |entry| _ = sender.try_send(entry.to_string()))));
        self.ccws = Some(receiver);
        Ok("the CCW trace is on".to_owned())
    }

    pub(super) fn cycles(&mut self, _: &[String]) -> Answer {
        let cpu = self.debugger.door().cpu();
        let (now, told) = ((cpu.instructions(), cpu.cycles()), show::counts(cpu));
        let before = std::mem::replace(&mut self.counted, now);
        let since = |now: u64, before: u64| i128::from(now) - i128::from(before);
        Ok(format!(
            "{told}; {} and {} since the last time",
            since(now.0, before.0),
            since(now.1, before.1)
        ))
    }
}
