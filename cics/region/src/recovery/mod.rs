//! The recovery domain: units of work.
//!
//! A task's changes to recoverable resources are its own until its syncpoint, so a backout only
//! forgets them. A commit hands them to the [`Log`] and frees the task's locks at once; the task
//! then waits until they are durable. Whoever builds on them commits behind them, and so cannot
//! outlive them.

mod log;
mod restart;

use std::collections::BTreeSet;

use zsys_commands::condition::{IOERR, NOSPACE};
use zsys_ebcdic::Name;
use zsys_machine::System;
use zsys_vsam::{Changes, Error, Table};

pub use log::Log;
pub use restart::StartKind;

use crate::Region;
use crate::call::{Call, Halt, Reply, raise_if};
use crate::task::Wait;

/// The region's own tables in the store.
pub mod tables {
    use super::Table;

    pub const CONTROL: Table = Table::reserved(0);
    pub const COUNTERS: Table = Table::reserved(1);
    /// Recoverable queues, and the others from a shutdown until the next start.
    pub const TEMPORARY: Table = Table::reserved(2);
    pub const KEPT_TEMPORARY: Table = Table::reserved(3);
    pub const TRANSIENT: Table = Table::reserved(4);
    pub const KEPT_TRANSIENT: Table = Table::reserved(5);
    /// What CEDA has defined.
    pub const DEFINITIONS: Table = Table::reserved(6);
    pub const KEPT_STARTS: Table = Table::reserved(7);
}

/// The most that one unit of work may change.
const CAPACITY: usize = 256 << 20;
const SYNC: Wait = Wait { kind: "LGWRITE", resource: Name::literal("DFHLOG"), is_long: false };
const ROOM: Wait = Wait { kind: "LGFREBUF", ..SYNC };

/// A task's unit of work.
#[derive(Default)]
pub struct Unit {
    pub changes: Changes,
    /// The recoverable queues that it has changed.
    pub temporary: BTreeSet<Name<16>>,
    pub transient: BTreeSet<Name<4>>,
    /// The last batch that has changes of the task's.
    ticket: log::Ticket,
    /// Why changes that it made, or may have built on, are lost.
    failure: Option<Error>,
}

/// The condition for a failure of the store, with the RESP2 that file control gives it.
impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        tracing::error!("DFHFC0157 {error}");
        if matches!(error, Error::NoSpace(_)) {
            Self::Raise(NOSPACE, 100)
        } else {
            Self::Raise(IOERR, 120)
        }
    }
}

fn lost(error: &Error) -> Halt {
    let (code, condition) =
        if matches!(error, Error::NoSpace(_)) { ("AEIR", NOSPACE) } else { ("AEIQ", IOERR) };
    Halt::Abend(code, format!("{condition}: the task's updates were not made, because {error}"))
}

impl Log {
    /// Comes before a command adds to the store.
    pub fn admit(&mut self, call: &Call) -> Reply {
        let unit = &call.task.unit;
        unit.failure.clone().map_or_else(|| self.check_health(), Err)?;
        raise_if(unit.changes.size() > CAPACITY, NOSPACE, 100)?;
        if self.is_full() { Err(Halt::Wait(ROOM)) } else { Ok(()) }
    }

    fn await_ticket(&mut self, unit: &Unit) -> Reply {
        if self.is_settled(unit.ticket) {
            return Ok(());
        }
        if self.rests_until().is_none() {
            self.flush();
        }
        Err(Halt::Wait(SYNC))
    }

    /// Comes before a command may tell a terminal of updates that need no syncpoint.
    pub fn await_durable(&mut self, unit: &Unit) -> Reply {
        self.await_ticket(unit)?;
        unit.failure.as_ref().filter(|_| unit.ticket != 0).map_or(Ok(()), |error| Err(lost(error)))
    }
}

impl Region {
    /// Commits or backs out all that the task has done since its last syncpoint.
    pub(crate) fn end_unit_of_work(&mut self, commits: bool, call: &mut Call) -> Reply {
        if !std::mem::replace(&mut call.task.progress.has_begun, true) {
            self.settle(commits && call.task.unit.failure.is_none(), call);
        }
        self.log.await_ticket(&call.task.unit)?;
        let (Unit { failure, ticket, .. }, starts) =
            (std::mem::take(&mut call.task.unit), std::mem::take(&mut call.task.protected));
        let is_abending = self.is_abending(call);
        if let Some(error) = failure.filter(|_| commits || ticket != 0 && !is_abending) {
            return Err(lost(&error));
        }
        for (time, start) in starts.into_iter().filter(|_| commits) {
            self.schedule(start, time, call.system);
        }
        Ok(())
    }

    fn is_abending(&self, call: &Call) -> bool {
        call.task.abend.as_ref().is_some_and(|abend| !abend.is_handled)
    }

    fn settle(&mut self, commits: bool, call: &mut Call) {
        let unit = &mut call.task.unit;
        let mut changes = std::mem::take(&mut unit.changes);
        for name in std::mem::take(&mut unit.temporary).into_iter().filter(|_| !commits) {
            self.temporary.restore(name, &self.log);
        }
        let queues = std::mem::take(&mut unit.transient);
        for &name in &queues {
            self.transient.settle(name, call.task.id, commits.then_some(&mut changes));
        }
        if commits {
            self.log.append(changes, &mut call.task.unit);
            queues.into_iter().for_each(|name| self.retrigger(name, call.system));
        }
        call.task.files = Default::default();
        self.locks.release_all(call.task.id, false, call.system);
    }

    /// The log's thread has finished a batch.
    pub(crate) fn finish_batch(&mut self, system: &mut System) {
        if let Err((durable, error)) = self.log.finish_batch() {
            tracing::error!("DFHLG0772 updates were backed out, because {error}");
            for task in self.tasks.values_mut() {
                let unit = &mut task.unit;
                let has_queues = !unit.temporary.is_empty() || !unit.transient.is_empty();
                if unit.ticket > durable
                    || !unit.changes.is_empty()
                    || has_queues
                    || task.files.is_updating()
                {
                    unit.failure = Some(error.clone());
                }
                unit.ticket = if unit.ticket > durable { unit.ticket } else { 0 };
            }
            if let Err(error) = self.load_recoverable() {
                tracing::error!("DFHLG0772 the recoverable queues cannot be read: {error}");
            }
        }
        self.log.rest(system.now());
        for task in self.tasks.values() {
            let is_ready = match task.progress.wait {
                Some(SYNC) => self.log.is_settled(task.unit.ticket),
                Some(ROOM) => !self.log.is_full(),
                _ => false,
            };
            if is_ready {
                task.id.wake(system);
            }
        }
    }
}
