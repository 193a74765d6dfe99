//! A region's start and end: its program lists, and the wait for running tasks at a shutdown.

use std::collections::VecDeque;

use zsys_commands::condition::INVREQ;
use zsys_commands::keyword::IMMEDIATE;
use zsys_ebcdic::Name;
use zsys_layout::Address;
use zsys_machine::{Fault, Nanoseconds, System};

use crate::Region;
use crate::call::{Call, Reply, raise_if};
use crate::clock::{Alarm, SECOND};
use crate::interval::{Cause, Start};
use crate::qsam::{Operation, Requester};

/// How long tasks get to end after Ctrl-C, and after PERFORM SHUTDOWN.
const SHORT_GRACE: Nanoseconds = 2 * SECOND;
const LONG_GRACE: Nanoseconds = 30 * SECOND;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    #[default]
    Starting,
    Active,
    /// No transaction starts, and running tasks may end.
    Quiescing,
    /// The shutdown programs run.
    Finishing,
    Closing,
}

#[derive(Default)]
pub struct Life {
    phase: Phase,
    /// The programs that are still to run in this phase.
    programs: VecDeque<Name<8>>,
    pub is_program_running: bool,
    /// A shutdown waits even for tasks that wait for an operator or a time.
    is_patient: bool,
    deadline: Option<Nanoseconds>,
    pub on_ready: Option<Box<dyn FnOnce()>>,
}

impl Life {
    pub fn is_ending(&self) -> bool {
        self.phase > Phase::Active
    }
}

impl Region {
    /// `HCREADY`.
    pub(crate) fn start_up(&mut self, csa: Address, system: &mut System) -> Result<u32, Fault> {
        self.work.open(csa, self.definitions.system.max_tasks, system)?;
        self.open_files();
        self.open_queues(system);
        self.resume_starts(system);
        self.life.programs.extend(&self.definitions.system.startup_programs);
        self.live_on(system);
        Ok(0)
    }

    /// Takes the next step of a start or a shutdown, if the last one is over.
    pub(crate) fn live_on(&mut self, system: &mut System) {
        while self.life.phase != Phase::Active
            && !self.life.is_program_running
            && self.qsam.is_idle()
        {
            if let Some(program) = self.life.programs.pop_front() {
                self.life.is_program_running = true;
                return self.schedule(
                    Start::new(Name::literal("CPLT"), Cause::Program(program)),
                    0,
                    system,
                );
            }
            let is_awaited = |task: &crate::Task| self.life.is_patient || !task.is_in_long_wait();
            match self.life.phase {
                Phase::Quiescing
                    if self.starts.is_any_ready()
                        || self.tasks.values().any(|it| is_awaited(it)) =>
                {
                    return;
                }
                Phase::Closing => return system.halt(),
                _ => self.next_phase(system),
            }
        }
    }

    fn next_phase(&mut self, system: &mut System) {
        let applid = self.definitions.system.applid;
        self.life.programs.clear();
        self.life.is_program_running = false;
        match self.life.phase {
            Phase::Starting => {
                self.life.phase = Phase::Active;
                tracing::info!("DFHSI1517 {applid}: control is being given to CICS");
                self.connect_sequential_terminals(system);
                for name in self.transient.queues.keys().copied().collect::<Vec<_>>() {
                    self.retrigger(name, system);
                }
                self.life.on_ready.take().into_iter().for_each(|ready| ready());
            }
            Phase::Active | Phase::Quiescing => {
                self.life.programs.extend(&self.definitions.system.shutdown_programs);
                self.begin(Phase::Finishing, LONG_GRACE, system);
            }
            Phase::Finishing => {
                for ddname in self.qsam.open.keys().copied().collect::<Vec<_>>() {
                    self.qsam.submit(ddname, Operation::Close, Requester::Nobody, system);
                }
                self.begin(Phase::Closing, LONG_GRACE, system);
            }
            Phase::Closing => system.halt(),
        }
    }

    fn begin(&mut self, phase: Phase, grace: Nanoseconds, system: &System) {
        let deadline = system.now() + grace;
        if let Some(old) = self.life.deadline.replace(deadline) {
            self.clock.cancel(old, Alarm::Shutdown);
        }
        self.clock.set(deadline, Alarm::Shutdown);
        self.life.phase = phase;
    }

    /// A phase of a shutdown has had its time.
    pub(crate) fn hurry(&mut self, system: &mut System) {
        // A task that loops keeps the CPU from everything else.
        if self.tasks.values().any(|task| task.progress.wait.is_none()) {
            return system.halt();
        }
        self.next_phase(system);
        self.live_on(system);
    }

    /// Ctrl-C. A second one halts the machine at once.
    pub(crate) fn interrupt(&mut self, system: &mut System) {
        if self.life.is_ending() && !self.life.is_patient {
            return system.halt();
        }
        self.shut_down(false, system);
    }

    fn shut_down(&mut self, is_patient: bool, system: &mut System) {
        tracing::info!("DFHTM1715 {}: shutting down", self.definitions.system.applid);
        self.life.is_patient = is_patient;
        self.life.programs.clear();
        self.begin(
            self.life.phase.max(Phase::Quiescing),
            if is_patient { LONG_GRACE } else { SHORT_GRACE },
            system,
        );
        // A task in RETRIEVE WAIT now gets ENDDATA.
        self.tasks.keys().for_each(|task| task.wake(system));
    }

    /// PERFORM SHUTDOWN. An immediate one runs no shutdown programs.
    pub(crate) fn perform_shutdown(&mut self, call: &mut Call) -> Reply {
        let is_immediate = call.has(IMMEDIATE);
        raise_if(self.life.is_ending() && !is_immediate, INVREQ, 1)?;
        if is_immediate {
            self.definitions.system.shutdown_programs.clear();
        }
        self.shut_down(!is_immediate, call.system);
        Ok(())
    }
}
