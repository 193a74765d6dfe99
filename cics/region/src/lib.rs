//! The host half of CICS: the domains behind GBL's hypercalls.
//!
//! A domain never waits. It serves a [`Call`](call::Call) at once, or halts it with what the guest
//! must do first: wait, get storage, or run a channel program. GBL does that and repeats the
//! hypercall, so a command may run several times, and changes nothing until it is sure to finish.

mod abend;
mod allocation;
mod answer;
mod assign;
mod call;
mod chatter;
mod clock;
mod counters;
mod dispatch;
mod dump;
mod environment;
mod files;
mod gate;
mod hook;
mod inquire;
mod install;
mod interval;
mod intrapartition;
mod life;
mod loader;
mod locks;
mod mapping;
mod qsam;
mod recovery;
mod security;
mod sort;
mod spool;
mod start_up;
mod statistics;
mod supplied;
mod survey;
mod task;
mod temporary;
mod terminal;
mod trace;
mod transaction;
mod transient;
mod work;
mod zones;

use rustc_hash::FxHashMap;
use zsys_3270::Model;
use zsys_channel::Device;
use zsys_definitions::Definitions;
use zsys_guest::hypercall;
use zsys_layout::Address;
use zsys_machine::{Fault, Handle, Host, Nanoseconds, System};
use zsys_services::Services;

pub use dump::quoted;
pub use hook::Injection;
pub use install::Delivery;
pub use recovery::StartKind;
pub use start_up::{DUMPS, NUCLEUS, RESOURCES, SPOOL, StartError};
pub use survey::{PastAbend, Survey, TaskSurvey, TransactionSurvey};

use clock::Alarm;
use qsam::Requester;
use task::{Task, TaskId};

/// Names one connection of a client.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Connection(pub u64);

/// A client that has connected.
pub struct Arrival {
    pub device: Box<dyn Device>,
    pub model: Model,
    /// Its net name.
    pub name: String,
    pub is_name_requested: bool,
}

pub type Visit = Box<dyn FnOnce(&mut Region, &mut System) + Send>;

/// What other threads tell a region.
pub enum Message {
    Connected(Connection, Arrival),
    /// The device has status or data for the channel.
    News(Connection),
    Disconnected(Connection),
    /// A sequential terminal has been written to.
    Written(Connection),
    /// A line for the console.
    Typed(String),
    /// The store has finished with a batch of changes.
    Synced,
    /// Work to do on the machine's thread, between two hypercalls.
    Visit(Visit),
    /// Write a region dump, and go on.
    Dump,
    /// Let running tasks end, and then halt the machine. A second one halts it at once.
    Shutdown,
}

pub struct Region {
    handle: Handle<Message>,
    image: zsys_image::Image,
    services: Services,
    definitions: Definitions,
    life: life::Life,
    /// The store says that the region is running.
    has_started: bool,
    work: work::WorkQueue,
    /// Every task but the one whose hypercall is being served.
    tasks: FxHashMap<TaskId, Box<Task>>,
    last_task_number: u32,
    /// The CWA, once a program has asked for it.
    work_area: Option<Address>,
    /// The ECB of each task in WAIT EVENT.
    events: std::collections::BTreeMap<TaskId, Address>,

    abends: std::collections::VecDeque<PastAbend>,
    chatter: chatter::Chatter,
    clock: clock::Clock,
    console: terminal::Console,
    counters: counters::Counters,
    dumps: dump::Dumps,
    files: files::Files,
    injections: Vec<Injection>,
    loader: loader::Loader,
    locks: locks::Locks,
    log: recovery::Log,
    mapsets: mapping::Mapsets,
    qsam: qsam::Qsam,
    security: security::Security,
    sequential: FxHashMap<Connection, terminal::Sequential>,
    spool: spool::Spool,
    starts: interval::Starts,
    statistics: statistics::Statistics,
    supplied: supplied::Supplied,
    temporary: temporary::TemporaryStorage,
    terminals: terminal::Terminals,
    trace: Option<trace::Auxiliary>,
    /// The auxiliary trace while it is switched off.
    stopped_trace: Option<trace::Auxiliary>,
    transient: intrapartition::TransientData,
}

impl Region {
    /// Has `ready` called when the start-up programs have run.
    pub fn on_ready(&mut self, ready: impl FnOnce() + 'static) {
        self.life.on_ready = Some(Box::new(ready));
    }

    fn serve_qsam(&mut self, block: Address, system: &mut System) -> Result<u32, Fault> {
        let mut ended = Vec::new();
        let code = self.qsam.serve(block, &mut self.services, system, &mut ended)?;
        for (requester, outcome) in ended {
            match requester {
                Requester::Task(id) => {
                    self.tasks.entry(id).and_modify(|task| task.progress.outcome = Some(outcome));
                    id.wake(system);
                }
                Requester::Terminal(connection) => self.type_line(connection, outcome),
                Requester::Nobody => {}
            }
        }
        Ok(code)
    }

    fn delete_terminal(&mut self, tctte: Address, system: &mut System) -> Result<u32, Fault> {
        let id = self.terminals.delete(tctte, &mut self.work, system)?;
        id.into_iter().for_each(|id| self.supplied.watches.forget(id, system));
        if let Some(id) = id.filter(|id| !self.definitions.terminals.contains_key(id)) {
            self.starts.forget(id).iter().for_each(|start| self.end_start(start));
        }
        Ok(0)
    }
}

impl Host for Region {
    type Message = Message;

    fn hypercall(&mut self, code: u32, operand: u32, system: &mut System) -> Result<u32, u16> {
        let block = Address::of_word(operand);
        let result = match code {
            hypercall::HCREADY => self.start_up(block, system),
            hypercall::HCWORK => self.work.take(system),
            hypercall::HCINSTAL => self.terminals.install(block, &mut self.work, system),
            hypercall::HCDELETE => self.delete_terminal(block, system),
            hypercall::HCQSAM => self.serve_qsam(block, system),
            hypercall::HCATTACH..=hypercall::HCDETACH => self.serve_task(code, block, system),
            _ => return self.services.hypercall(code, operand, system),
        };
        result.map_err(Fault::interruption_code)
    }

    fn receive(&mut self, message: Message, system: &mut System) {
        match message {
            Message::Connected(connection, arrival) => {
                self.terminals.connect(connection, arrival, &self.definitions, system);
            }
            Message::News(connection) => self.terminals.notify(connection, system),
            Message::Disconnected(connection) => {
                self.terminals.disconnect(connection, &mut self.work, system);
            }
            Message::Written(connection) => self.print_screens(connection, system),
            Message::Typed(line) => self.type_at_console(line),
            Message::Synced => self.finish_batch(system),
            Message::Visit(visit) => visit(self, system),
            Message::Dump => self.dump_region("the operator asked for it", system),
            Message::Shutdown => self.interrupt(system),
        }
    }

    fn is_listening(&self) -> bool {
        true
    }

    fn is_working(&self) -> bool {
        self.log.is_working() || self.security.is_working()
    }

    fn alarm_time(&self) -> Option<Nanoseconds> {
        self.clock.next_alarm().into_iter().chain(self.log.rests_until()).min()
    }

    fn alarm(&mut self, system: &mut System) {
        if self.log.rests_until().is_some_and(|time| time <= system.now()) {
            self.log.flush();
        }
        while let Some(alarm) = self.clock.take_due(system.now()) {
            match alarm {
                Alarm::Wake(task) => task.wake(system),
                Alarm::Post(task) => {
                    self.tasks.entry(task).and_modify(|task| task.post(&mut self.clock, system));
                    self.check_events(system);
                }
                Alarm::Start(number) => self.expire(number, system),
                Alarm::Shutdown => self.hurry(system),
            }
        }
    }

    fn idle(&mut self, system: &mut System) {
        self.log.flush();
        self.check_events(system);
        self.live_on(system);
        self.flush_trace();
    }
}
