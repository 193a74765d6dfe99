//! Runs a scenario's machine: sets its state, injects its program checks, and compares what happens.

use std::fmt::Display;

use anyhow::{Context, Error, Result, ensure};
use zsys_cpu::{INTERRUPTION_CODES, ProgramCheck, Psw};
use zsys_diagnosis::is_system;
use zsys_inspect::text::hexadecimal;
use zsys_layout::Address;
use zsys_machine::{AccessKey, Door, Event, FLIGHT_BUDGET, Incident, Stop, Target};

use super::Verdict;
use super::format::{Estae, Hex, Register, Scenario};

/// Enough for a task to be found runaway.
const MAX_INSTRUCTIONS: u64 = 5_000_000_000;
const MAX_BARE_INSTRUCTIONS: u64 = 50_000_000;
/// Where the nucleus acts on what an ESTAE exit has decided.
const DECISIONS: [(&str, Estae); 2] =
    [("ZNUC.RETRYING", Estae::Retry), ("ZNUC.PERCOLAT", Estae::Percolate)];

/// When the state is set, unless the scenario says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// The run then ends at the first program interruption, or at this address.
    Now { end: Address },
    /// At the entry of the first program that is not the system's.
    Program,
}

/// A program check that is to come.
struct Pending<'a> {
    at: &'a str,
    code: u16,
    /// How often the place is passed before it.
    after: u32,
}

pub struct Trial<'a> {
    scenario: &'a Scenario,
    start: Start,
    has_state: bool,
    pending: Vec<Pending<'a>>,
    interruption: Option<ProgramCheck>,
    estae: Estae,
    abend: Option<String>,
    pub mismatches: Vec<String>,
}

fn find(place: &str, door: &Door) -> Result<Address> {
    zsys_monitor::address_of(place, door).map_err(Error::msg)
}

impl<'a> Trial<'a> {
    pub fn run(scenario: &'a Scenario, machine: &mut dyn Target, start: Start) -> Result<Self> {
        let mut pending = Vec::new();
        for fault in &scenario.inject {
            let Some((at, code)) = fault.at.as_ref().zip(fault.program_check.as_ref()) else {
                continue;
            };
            let code = code.number(2)? as u16;
            ensure!(
                INTERRUPTION_CODES.contains(&code),
                "{code:04X} is not a program-interruption code"
            );
            pending.push(Pending {
                at,
                code,
                after: fault.occurrence.map_or(0, |it| it.get() - 1),
            });
        }
        let (estae, mismatches) = (Estae::None, Vec::new());
        let mut trial = Self {
            scenario,
            start,
            has_state: false,
            pending,
            interruption: None,
            estae,
            abend: None,
            mismatches,
        };
        let door = machine.door_mut();
        if start != Start::Program && scenario.state.at.is_none() {
            trial.set_state(door)?;
        }
        door.start_flight_recorder(FLIGHT_BUDGET);
        door.stop_on_load(true);
        door.stop_on_program_check(true);
        door.stop_on_incident(true);
        trial.drive(machine)?;
        trial.conclude(machine.door())?;
        Ok(trial)
    }

    /// Where the state is to be set.
    fn starts(&self, door: &Door) -> Vec<Address> {
        let entries = door.modules().iter().map(|it| it.address + it.module.entry);
        match &self.scenario.state.at {
            _ if self.has_state => Vec::new(),
            Some(place) => find(place, door).into_iter().collect(),
            None => entries.filter(|&entry| !is_system(door, entry)).collect(),
        }
    }

    fn drive(&mut self, machine: &mut dyn Target) -> Result<()> {
        let (end, limit) = match self.start {
            Start::Now { end } => (Some(end), MAX_BARE_INSTRUCTIONS),
            Start::Program => (None, MAX_INSTRUCTIONS),
        };
        loop {
            let door = machine.door_mut();
            let places = self.pending.iter().map(|it| it.at).chain(DECISIONS.map(|it| it.0));
            let addresses = places
                .filter_map(|place| find(place, door).ok())
                .chain(self.starts(door))
                .chain(end);
            door.set_breakpoints(&addresses.map(|it| it.0).collect::<Vec<_>>());
            match machine.run(limit) {
                Stop::Breakpoint
                    if Some(machine.door().cpu().psw().address()) == end.map(|it| it.0) =>
                {
                    return Ok(());
                }
                Stop::Breakpoint => self.arrive(machine.door_mut())?,
                Stop::ProgramCheck(check) if self.interruption.is_none() => {
                    self.interrupted(check, machine.door_mut())?;
                    if end.is_some() {
                        return Ok(());
                    }
                }
                Stop::Incident(incident) => self.abend = Some(incident.code),
                Stop::Limit => anyhow::bail!("it has not ended after {limit} instructions"),
                stop if stop.is_final() => return Ok(()),
                _ => {}
            }
        }
    }

    fn arrive(&mut self, door: &mut Door) -> Result<()> {
        let here = Address(door.cpu().psw().address());
        if self.starts(door).contains(&here) {
            self.set_state(door)?;
        }
        let is_here = |place| find(place, door).is_ok_and(|it| it == here);
        self.estae = DECISIONS.iter().find(|it| is_here(it.0)).map_or(self.estae, |it| it.1);
        let is_due = |it: &mut Pending<'a>| {
            is_here(it.at) && it.after.checked_sub(1).map(|left| it.after = left).is_none()
        };
        if let Some(due) = self.pending.extract_if(.., is_due).last() {
            door.admit(&Event::ProgramCheck(due.code))?;
        }
        Ok(())
    }

    fn set_state(&mut self, door: &mut Door) -> Result<()> {
        let (wanted, mut state) = (&self.scenario.state, door.cpu().state());
        self.has_state = true;
        for (&register @ Register(kind, number), value) in &wanted.registers {
            let value = register.contents(value)?;
            match kind {
                'R' => state.gr[number] = value,
                'F' => state.fpr[number] = value,
                'A' => state.ar[number] = value as u32,
                _ => state.cr[number] = value as u32,
            }
        }
        door.admit(&Event::State(state.to_bytes()))?;
        for (place, bytes) in &wanted.storage {
            let written = door.write(find(place, door)?, &bytes.0, AccessKey::MASTER);
            written.with_context(|| format!("cannot store at {place}"))?;
        }
        for (place, key) in &wanted.keys {
            let event = Event::Key { address: find(place, door)?.0, key: key.number(1)? as u8 };
            door.admit(&event).with_context(|| format!("cannot set the key of {place}"))?;
        }
        if let Some(Hex(psw)) = &wanted.psw {
            door.admit(&Event::Psw(psw[..].try_into().ok().context("a PSW has 8 bytes")?))?;
        }
        Ok(())
    }

    /// Notes a mismatch, if something is expected and the outcome differs.
    pub fn compare(&mut self, what: &str, expected: Option<impl Display>, found: impl Display) {
        let found = found.to_string();
        if let Some(expected) =
            expected.map(|it| it.to_string()).filter(|it| !it.eq_ignore_ascii_case(&found))
        {
            self.mismatches.push(format!("{what}: expected {expected}, found {found}"));
        }
    }

    fn interrupted(&mut self, check: ProgramCheck, door: &mut Door) -> Result<()> {
        let expect = &self.scenario.expect;
        self.interruption = Some(check);
        self.compare(
            "at",
            expect.at.as_ref().map(|place| find(place, door)).transpose()?,
            Address(check.address),
        );
        self.compare("ilc", expect.ilc, check.ilc);
        self.compare(
            "old_psw",
            expect.old_psw.as_ref().map(|it| it.number(8).map(Psw::from)).transpose()?,
            check.old_psw,
        );
        self.compare_state(check.address, door)?;
        if self.start != Start::Program {
            door.admit(&Event::Incident(Incident {
                code: format!("{:04X}", check.code),
                summary: check.to_string(),
                address: Some(check.address),
                save_area: door.cpu().gr(13),
                interruption: check.code,
                damaged: None,
            }))?;
        }
        Ok(())
    }

    /// Names are those of the instruction at `at`.
    fn compare_state(&mut self, at: u32, door: &Door) -> Result<()> {
        let (expect, state) = (&self.scenario.expect, door.cpu().state());
        for (&register @ Register(kind, number), value) in &expect.registers {
            let expected = register.contents(value)?;
            let found = match kind {
                'R' => state.gr[number],
                'F' => state.fpr[number],
                'A' => state.ar[number].into(),
                _ => state.cr[number].into(),
            };
            self.compare(
                &format!("{kind}{number}"),
                Some(format!("{expected:08X}")),
                format!("{found:08X}"),
            );
        }
        for (place, Hex(bytes)) in &expect.storage {
            let address =
                zsys_monitor::address_from(place, Address(at), door).map_err(Error::msg)?;
            let found = zsys_inspect::read(door, address, bytes.len());
            self.compare(
                &format!("storage at {place}"),
                Some(hexadecimal(bytes)),
                hexadecimal(&found),
            );
        }
        Ok(())
    }

    fn conclude(&mut self, door: &Door) -> Result<()> {
        let (expect, none) = (&self.scenario.expect, || "none".to_owned());
        let code = |text: &String| match text.eq_ignore_ascii_case("none") {
            true => Ok(none()),
            false => Hex::try_from(text.clone())
                .map_err(Error::msg)?
                .number(2)
                .map(|it| format!("{it:04X}")),
        };
        let found = self.interruption.map_or_else(none, |it| format!("{:04X}", it.code));
        self.compare("interruption", expect.interruption.as_ref().map(code).transpose()?, found);
        if self.interruption.is_none() {
            let detail = expect.at.is_some() || expect.ilc.is_some() || expect.old_psw.is_some();
            self.compare("at, ilc and old_psw", detail.then_some("an interruption"), none());
            self.compare_state(door.cpu().psw().address(), door)?;
        }
        let name = |it: Estae| format!("{it:?}").to_lowercase();
        self.compare("estae", expect.estae.map(name), name(self.estae));
        self.compare("abend", expect.abend.as_ref(), self.abend.clone().unwrap_or_else(none));
        let unreached = self
            .pending
            .iter()
            .map(|it| it.at)
            .chain(self.scenario.state.at.as_deref().filter(|_| !self.has_state));
        self.mismatches.extend(unreached.map(|place| format!("{place} was not reached")));
        Ok(())
    }

    pub fn verdict(self, machine: &mut dyn Target) -> Result<Verdict> {
        let mut recording = Vec::new();
        machine.door_mut().excerpt(0).expect("the flight recorder is on").write(&mut recording)?;
        Ok(Verdict { title: String::new(), mismatches: self.mismatches, recording })
    }
}
