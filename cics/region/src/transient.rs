//! The transient-data domain: queues that are read destructively, or that are sequential files.

use zsys_commands::condition::*;
use zsys_commands::keyword::*;
use zsys_definitions::{Extrapartition, Intrapartition, Recovery, TdKind};
use zsys_ebcdic::Name;
use zsys_machine::System;

use crate::Region;
use crate::call::{Call, Reply, Use, raise, raise_if};
use crate::interval::{Cause, Start};
use crate::qsam::{Operation, Outcome, Requester};

/// The queues that CICS's own definitions have. Unless a region defines them, they go to its log.
const LOGS: [&str; 10] =
    ["CSMT", "CSSL", "CSML", "CSTL", "CSDL", "CSCS", "CSNE", "CESE", "CESO", "CPLI"];
const MAX_INDIRECTIONS: usize = 16;
const MAX_RECORD: i16 = 32763;
/// The most that one task may write to extrapartition queues, and the least that a record counts.
const MAX_WRITTEN: usize = 256 << 20;
const LEAST_RECORD: usize = 80;

enum Target {
    Intra(Name<4>, Intrapartition),
    Extra(Extrapartition),
    Log(Name<4>),
}

impl Region {
    fn target(&self, call: &mut Call) -> Reply<Target> {
        let name: Name<4> = call.need(QUEUE)?;
        call.set_resource(&name.0)?;
        self.follow(name)
    }

    fn follow(&self, mut name: Name<4>) -> Reply<Target> {
        for _ in 0..MAX_INDIRECTIONS {
            let Some(queue) = self.definitions.td_queues.get(&name) else {
                raise_if(!LOGS.contains(&name.to_string().as_str()), QIDERR, 0)?;
                return Ok(Target::Log(name));
            };
            raise_if(!queue.is_enabled, DISABLED, 0)?;
            match &queue.kind {
                TdKind::Intra(intra) => return Ok(Target::Intra(name, intra.clone())),
                TdKind::Extra(extra) => return Ok(Target::Extra(extra.clone())),
                TdKind::Indirect(other) => name = *other,
            }
        }
        raise(QIDERR, 0)
    }

    pub(crate) fn write_td(&mut self, call: &mut Call) -> Reply {
        let (target, length) = (self.target(call)?, call.need::<i16>(LENGTH)?);
        raise_if(!(1..=MAX_RECORD).contains(&length), LENGERR, 0)?;
        let record = call.bytes(FROM, length as usize)?.to_vec();
        match target {
            Target::Log(name) => {
                self.chatter.say(format!("{name}: {}", zsys_ebcdic::printable(&record)).trim_end())
            }
            Target::Extra(file) => {
                raise_if(!file.is_output, INVREQ, 0)?;
                let written = call.task.queued + record.len().max(LEAST_RECORD);
                raise_if(written > MAX_WRITTEN, NOSPACE, 0)?;
                self.use_file(file.ddname, Operation::Put(record), call)?;
                call.task.queued = written;
            }
            Target::Intra(name, definition) => {
                self.write_intrapartition(name, definition.recovery, record, call)?;
                self.trigger(name, &definition, call.system);
            }
        }
        Ok(())
    }

    /// Logs a message, and writes its lines to CSMT too if that is defined and not recoverable.
    pub(crate) fn tell_master_terminal(&mut self, message: &str, system: &mut System) {
        tracing::warn!("{message}");
        let Ok(target) = self.follow(Name::literal("CSMT")) else { return };
        for record in message.lines().map(zsys_ebcdic::encode) {
            match &target {
                Target::Extra(file) if file.is_output => {
                    self.qsam.print(file.ddname, &record, system);
                }
                Target::Intra(name, definition) if definition.recovery == Recovery::None => {
                    self.transient.post(*name, record);
                    self.trigger(*name, definition, system);
                }
                _ => {}
            }
        }
    }

    /// Starts a queue's transaction if the queue has reached its trigger level.
    pub(crate) fn trigger(
        &mut self,
        name: Name<4>,
        definition: &Intrapartition,
        system: &mut System,
    ) {
        let queue = self.transient.queues.entry(name).or_default();
        let is_due = (1..=queue.records.len()).contains(&(definition.trigger_level as usize));
        if let Some(transaction) = definition.transaction.filter(|_| is_due && !queue.is_triggered)
        {
            queue.is_triggered = true;
            // A queue that names no terminal of this region is served without one.
            let terminal =
                definition.terminal.filter(|&id| self.terminals.exists(id, &self.definitions));
            self.schedule(
                Start { terminal, ..Start::new(transaction, Cause::Trigger(name)) },
                0,
                system,
            );
        }
    }

    /// The same for a queue whose records have come without a command.
    pub(crate) fn retrigger(&mut self, name: Name<4>, system: &mut System) {
        if let Some(TdKind::Intra(queue)) = self.definitions.td_queues.get(&name).map(|it| &it.kind)
        {
            self.trigger(name, &queue.clone(), system);
        }
    }

    pub(crate) fn read_td(&mut self, call: &mut Call) -> Reply {
        let is_cut = match self.target(call)? {
            Target::Extra(file) if !file.is_output => {
                let record = self.use_file(file.ddname, Operation::Get, call)?;
                call.deliver(Use::TransientData, &record)?
            }
            Target::Intra(name, it) => self.read_intrapartition(name, it.recovery, call)?,
            _ => return raise(INVREQ, 0),
        };
        raise_if(is_cut, LENGERR, 0)
    }

    pub(crate) fn delete_td(&mut self, call: &mut Call) -> Reply {
        let Target::Intra(name, it) = self.target(call)? else { return raise(INVREQ, 0) };
        self.delete_intrapartition(name, it.recovery, call)
    }

    /// Has QSAM do something for the task, which waits for it. Returns the record of a GET.
    pub(crate) fn use_file(
        &mut self,
        ddname: Name<8>,
        operation: Operation,
        call: &mut Call,
    ) -> Reply<Vec<u8>> {
        match self.qsam.await_outcome(ddname, operation, call)? {
            Outcome::Done(record) => Ok(record),
            Outcome::End => raise(QZERO, 0),
            Outcome::NotOpen => raise(NOTOPEN, 0),
            Outcome::WrongLength => raise(LENGERR, 0),
            Outcome::Failed => raise(IOERR, 0),
        }
    }

    /// Opens the extrapartition queues that are to be open from the start.
    pub(crate) fn open_queues(&mut self, system: &mut System) {
        for queue in self.definitions.td_queues.values() {
            if let TdKind::Extra(file @ Extrapartition { is_open_at_first: true, .. }) = &queue.kind
            {
                let open = Operation::Open { is_output: file.is_output };
                self.qsam.submit(file.ddname, open, Requester::Nobody, system);
            }
        }
    }
}
