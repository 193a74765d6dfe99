//! The commands that move the machine, and what they say of where it stops.

use zsys_diagnosis::{Task, is_system};
use zsys_inspect::{read, text};
use zsys_machine::Stop;

use super::{Answer, Monitor, count};
use crate::debugger::{Debugger, Halt, Hit, frames};
use crate::origin::actor;
use crate::points::{Kind, Watched};
use crate::{Refusal, show};

/// Whether a step is by line, and how many there are to be.
fn stride(words: &[String], mut by_line: bool) -> Result<(bool, usize), Refusal> {
    let mut times = 1;
    for word in words {
        match &*word.to_ascii_lowercase() {
            "line" | "lines" | "l" => by_line = true,
            "instruction" | "instructions" | "i" => by_line = false,
            _ => times = count(Some(word), 1)?,
        }
    }
    Ok((by_line, times))
}

impl Monitor<'_, '_> {
    /// Makes a move so many times, and shows where each ends.
    fn repeat(
        &mut self,
        times: usize,
        go: impl Fn(&mut Debugger) -> Result<Halt, Refusal>,
    ) -> Answer {
        let mut shown = String::new();
        self.frame = 0;
        for _ in 0..times {
            self.say(&shown).map_err(|error| error.to_string())?;
            let start = self.debugger.now();
            match go(&mut self.debugger)? {
                Halt::Arrived => shown = show::position(self.debugger.door()),
                halt => return self.report(halt, self.debugger.now() < start),
            }
        }
        Ok(shown)
    }

    fn report(&mut self, halt: Halt, is_backward: bool) -> Answer {
        let why = match halt {
            Halt::Arrived => String::new(),
            Halt::Point(hit) => self.describe(hit, is_backward)?,
            Halt::Failure => return self.debugger.explain(false),
            Halt::Beginning => "the recording begins here\n".to_owned(),
            Halt::TaskBegan => "the task has no earlier line\n".to_owned(),
            Halt::TaskEnded => "the task has ended\n".to_owned(),
            Halt::Interrupted => "stopped\n".to_owned(),
            Halt::Ended(stop) => {
                self.is_over = matches!(stop, Stop::Halted);
                let told = show::stop(self.ending.insert(stop), self.debugger.door());
                return Ok(if self.is_over { String::new() } else { told });
            }
        };
        Ok(why + &show::position(self.debugger.door()))
    }

    fn describe(&mut self, hit: Hit, is_backward: bool) -> Answer {
        let point = self.debugger.points.all.iter().find(|it| it.number == hit.number);
        let point = point.expect("it has just been hit");
        let mut told = format!("stopped at {}\n", point.title());
        told.extend(hit.trouble.map(|why| format!("its condition cannot be tested: {why}\n")));
        let door = self.debugger.door();
        let (Kind::Watch(watched), Stop::Watchpoint(store)) = (&point.kind, &hit.stop) else {
            if let Stop::ProgramCheck(_) | Stop::Incident(_) = hit.stop {
                told += &(show::stop(&hit.stop, door) + "\n");
            }
            return Ok(told + &Task::running(door).map_or(String::new(), |it| format!("in {it}\n")));
        };
        let Watched { address, length, .. } = *watched;
        let writer = store.instruction.map(zsys_layout::Address).filter(|&it| !is_system(door, it));
        let writer =
            writer.filter(|_| !is_backward).map_or(actor(door), |it| text::place(door, it));
        let value = |debugger: &Debugger| {
            let mut named = frames(debugger.here())
                .into_iter()
                .filter_map(|it| it.variable_at(address, Some(length)));
            match named.find(|it| (it.address, it.length) == (address, length)) {
                Some(variable) => variable.value(debugger.door()).to_string(),
                None => format!(
                    "X'{}'",
                    text::hexadecimal(&read(debugger.door(), address, length.min(64) as usize))
                ),
            }
        };
        let here = value(&self.debugger);
        if !is_backward {
            return Ok(format!("{told}written by {writer}\nit is now {here}\n"));
        }
        let moment = self.debugger.now();
        self.debugger.seek(moment + 1)?;
        let after = value(&self.debugger);
        self.debugger.seek(moment)?;
        Ok(format!("{told}written by {writer}\nit is {here}, and becomes {after}\n"))
    }

    pub(super) fn step(&mut self, words: &[String]) -> Answer {
        let (by_line, times) = stride(words, false)?;
        self.repeat(times, |it| if by_line { it.next_line(false) } else { it.step() })
    }

    pub(super) fn next(&mut self, words: &[String]) -> Answer {
        let (by_line, times) = stride(words, true)?;
        self.repeat(
            times,
            |it| if by_line { it.next_line(true) } else { it.next_instruction(true) },
        )
    }

    pub(super) fn finish(&mut self, _: &[String]) -> Answer {
        self.repeat(1, |it| it.finish())
    }

    pub(super) fn go_on(&mut self, _: &[String]) -> Answer {
        self.repeat(1, |it| it.forward(u64::MAX, None))
    }

    pub(super) fn step_back(&mut self, words: &[String]) -> Answer {
        let (by_line, times) = stride(words, false)?;
        self.repeat(times, |it| match it.here().place().and_then(|place| place.source()) {
            Some(_) if by_line => it.previous_line(is_system(it.door(), it.here().address)),
            _ => it.step_back(),
        })
    }

    pub(super) fn go_back(&mut self, _: &[String]) -> Answer {
        self.repeat(1, |it| it.backward(None))
    }

    pub(super) fn go_to(&mut self, words: &[String]) -> Answer {
        let moment =
            count(Some(words.first().ok_or("goto needs an instruction count")?), 0)? as u64;
        self.repeat(1, |debugger| match moment < debugger.now() {
            true => debugger
                .seek(moment)
                .map(|()| if debugger.now() == moment { Halt::Arrived } else { Halt::Beginning }),
            false => debugger.with_only(None, |it| it.forward(moment, None)),
        })
    }

    pub(super) fn who(&mut self, words: &[String]) -> Answer {
        let Watched { address, length, .. } = self.watched(words)?;
        self.frame = 0;
        Ok(self.debugger.find_writer(&words[0], address, length)?
            + &show::position(self.debugger.door()))
    }

    pub(super) fn why(&mut self, _: &[String]) -> Answer {
        self.frame = 0;
        self.debugger.explain(true)
    }
}
