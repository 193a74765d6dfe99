//! The host's side of GBL: finds the task, serves its hypercall, and turns the outcome into a reply.

use zsys_commands::{Condition, function};
use zsys_ebcdic::Name;
use zsys_guest::{eib, hypercall, io, reply, tca};
use zsys_layout::Address;
use zsys_machine::{Fault, System};

use crate::Region;
use crate::call::{Call, Halt, Reply};
use crate::clock::Alarm;
use crate::supplied::Point;
use crate::task::{Task, TaskId};

impl Region {
    pub(crate) fn serve_task(
        &mut self,
        code: u32,
        block: Address,
        system: &mut System,
    ) -> Result<u32, Fault> {
        let id = TaskId(block);
        let mut task = match self.tasks.remove(&id) {
            Some(task) => task,
            None => {
                let field = |field| system.door.get(block, field);
                Box::new(Task::new(id, field(tca::TCATCTTE)?, field(tca::TCAEIB)?))
            }
        };
        let mut call = Call::new(system, &mut task);
        call.task.progress.wait = None;
        let outcome = self.serve(code, &mut call);
        self.statistics.note(code, &outcome, &mut call);
        let reply = self.answer(outcome, &mut call);
        if code == hypercall::HCDETACH && reply == Ok(reply::GBDONE) {
            self.forget(*task, system);
        } else {
            self.tasks.insert(id, task);
        }
        reply
    }

    fn serve(&mut self, code: u32, call: &mut Call) -> Reply {
        self.terminals.finish_io(call)?;
        match code {
            hypercall::HCATTACH => self.attach(call),
            hypercall::HCLOAD => self.enter(call.tca(tca::TCAPGM)?, call),
            hypercall::HCEXEC => {
                call.read_command()?;
                // A syncpoint that has committed must finish; the next command heeds the purge.
                if call.function != function::SYNCPOINT || !call.task.progress.has_begun {
                    call.heed_purge()?;
                }
                self.execute(call)
            }
            hypercall::HCRAISE => describe_condition(call),
            hypercall::HCABEND => self.report_abend(call),
            hypercall::HCBEFORE => self.before_command(call),
            hypercall::HCAFTER => self.after_command(call),
            hypercall::HCENTER => self.intercept(Point::Initiation, call),
            hypercall::HCLEAVE => self.intercept(Point::Return, call),
            hypercall::HCZONE => self.report_damage(call),
            hypercall::HCCOMMIT => self.commit(call),
            _ => self.detach(call),
        }
    }

    fn answer(&mut self, outcome: Reply, call: &mut Call) -> Result<u32, Fault> {
        let reply = match outcome {
            Ok(()) => reply::GBDONE,
            Err(Halt::Raise(condition, resp2)) => {
                call.set_tca(tca::TCARESP, condition.0.into())?;
                call.set_tca(tca::TCARESP2, resp2)?;
                reply::GBDONE
            }
            Err(Halt::Abend(code, cause)) => {
                call.set_tca(tca::TCAABEND, Name::literal(code))?;
                call.task.abend_cause = Some(cause);
                reply::GBABEND
            }
            Err(Halt::Return) => reply::GBRETURN,
            Err(Halt::Yield) => reply::GBYIELD,
            Err(Halt::Wait(wait)) => {
                call.task.progress.wait = Some(wait);
                reply::GBWAIT
            }
            Err(Halt::Input(wait)) => {
                call.task.progress.wait = Some(wait);
                call.set_tca(tca::TCAIORES, io::IONONE)?;
                reply::GBINPUT
            }
            Err(Halt::Io { command, length }) => {
                call.set_tca(tca::TCACCWOP, command)?;
                call.set_tca(tca::TCAIOLEN, length as u16)?;
                reply::GBIO
            }
            Err(Halt::Storage { length, kind, old }) => {
                call.set_tca(tca::TCASIZE, length)?;
                call.set_tca(tca::TCAKIND, kind)?;
                if let Some(old) = old {
                    call.set_tca(tca::TCAOLD, old.address)?;
                    call.set_tca(tca::TCAOLDL, old.length)?;
                }
                call.task.progress.storage = Some((length, kind));
                reply::GBSTORE
            }
        };
        if let Some(wait) = call.task.progress.wait {
            call.task.id.show_wait(wait, self.locks.blocker(call.task.id), call.system)?;
        }
        let (wake, progress) = (Alarm::Wake(call.task.id), &mut call.task.progress);
        if matches!(reply, reply::GBDONE | reply::GBABEND | reply::GBRETURN) {
            self.locks.end_command(call.task.id, call.system);
            if let Some(deadline) = std::mem::take(progress).deadline {
                self.clock.cancel(deadline, wake);
            }
        } else if let Some(deadline) = progress.deadline.filter(|_| progress.wait.is_some()) {
            self.clock.set(deadline, wake);
        }
        Ok(reply)
    }
}

/// Sets EIBRCODE, and the abend that follows if the program does not handle the condition.
fn describe_condition(call: &mut Call) -> Reply {
    let condition = Condition(call.tca(tca::TCARESP)? as u8);
    let function = call.last_function()?;
    let mut code = [0; 6];
    code[..4].copy_from_slice(&condition.response_code(function.group()).to_be_bytes());
    if let Some(feedback) = call.task.files.feedback.take() {
        code[1..3].copy_from_slice(&feedback);
    }
    call.set_eib(eib::EIBRCODE, Name(code))?;
    Ok(call.set_tca(tca::TCAABEND, condition.abend_code().map_or(Name([0; 4]), Name::literal))?)
}
