//! START, RETRIEVE and CANCEL, and the queues of tasks that are to be started.

use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

use zsys_commands::condition::*;
use zsys_commands::keyword::*;
use zsys_ebcdic::{BLANK, Name};
use zsys_guest::eib;
use zsys_machine::{Nanoseconds, System};

use super::channel::Channel;
use super::kept::Kept;
use crate::Region;
use crate::call::{Call, Halt, Reply, Use, raise, raise_if};
use crate::clock::Alarm;
use crate::mapping::paging::Pages;
use crate::security::Authority;
use crate::task::Wait;
use crate::work::Work;

/// The most that waiting starts may hold, each counted as at least [`OVERHEAD`].
const CAPACITY: usize = 256 << 20;
const OVERHEAD: usize = 2048;

#[derive(Clone)]
pub enum Cause {
    Command,
    /// A transient-data queue has reached its trigger level.
    Trigger(Name<4>),
    /// A program of a start-up or shutdown list.
    Program(Name<8>),
    /// No task runs: the terminal is to show a routed message.
    Message(Pages),
}

/// What RETRIEVE gets.
#[derive(Clone)]
pub struct Data {
    pub(super) record: Option<Vec<u8>>,
    pub(super) transaction: Option<Name<4>>,
    pub(super) terminal: Option<Name<4>>,
    pub(super) queue: Option<Name<8>>,
}

pub struct Start {
    pub transaction: Name<4>,
    pub cause: Cause,
    pub terminal: Option<Name<4>>,
    pub request: Name<8>,
    pub user: Option<Name<8>>,
    /// Its task's, unless that has a terminal.
    pub authority: Authority,
    pub data: Option<Data>,
    pub channel: Option<Channel>,
    pub(crate) charge: Option<Charge>,
}

/// Counts against [`CAPACITY`] for as long as it exists.
pub(crate) struct Charge(Rc<Cell<usize>>, usize);

impl Drop for Charge {
    fn drop(&mut self) {
        self.0.set(self.0.get() - self.1);
    }
}

impl Start {
    pub fn new(transaction: Name<4>, cause: Cause) -> Self {
        let request = Name([0; 8]);
        Self {
            transaction,
            cause,
            terminal: None,
            request,
            user: None,
            authority: Authority::Region,
            data: None,
            channel: None,
            charge: None,
        }
    }

    /// Whether a program's START made it.
    pub fn is_programs(&self) -> bool {
        matches!(self.cause, Cause::Command) && self.request != Name([0; 8])
    }

    fn is_command_for(&self, transaction: Name<4>) -> bool {
        matches!(self.cause, Cause::Command)
            && self.transaction == transaction
            && self.channel.is_none()
    }
}

#[derive(Default)]
pub struct Starts {
    /// Those whose time has not come, by the number of their alarm.
    scheduled: BTreeMap<u64, (Nanoseconds, Start)>,
    /// Those that wait for their terminal to be free.
    by_terminal: BTreeMap<Name<4>, VecDeque<Start>>,
    /// Those that need no terminal, for which KCP has been asked for tasks.
    ready: VecDeque<Start>,
    /// Those that came due during the shutdown.
    postponed: Vec<Start>,
    /// Those of the run before, until this one has started.
    pub(super) restored: Vec<Kept>,
    /// When the machine's time began, since the Unix epoch.
    pub(super) origin: Duration,
    pub(super) last_number: u64,
    size: Rc<Cell<usize>>,
}

impl Starts {
    pub fn has_room(&self) -> bool {
        self.size.get() < CAPACITY
    }

    fn charge(&self, start: &mut Start) {
        let record = start.data.as_ref().and_then(|data| data.record.as_ref()).map_or(0, Vec::len);
        let size = OVERHEAD + record + start.channel.as_ref().map_or(0, Channel::size);
        self.size.set(self.size.get() + size);
        start.charge = Some(Charge(Rc::clone(&self.size), size));
    }

    pub fn new_request(&mut self) -> Name<8> {
        self.last_number += 1;
        Name::literal(&format!("DF{:06X}", self.last_number & 0xFF_FFFF))
    }

    /// The next start for a terminal, or for a task that has none.
    pub fn take(&mut self, terminal: Option<Name<4>>) -> Option<Start> {
        let Some(id) = terminal else { return self.ready.pop_front() };
        self.take_where(id, |_| true)
    }

    fn take_where(&mut self, id: Name<4>, is_wanted: impl Fn(&Start) -> bool) -> Option<Start> {
        let queue = self.by_terminal.get_mut(&id)?;
        let start = queue.remove(queue.iter().position(is_wanted)?);
        if queue.is_empty() {
            self.by_terminal.remove(&id);
        }
        start
    }

    pub fn postpone(&mut self, start: Start) {
        self.postponed.push(start);
    }

    /// All that have no task yet, each with its time.
    pub(super) fn waiting(&self) -> impl Iterator<Item = (Nanoseconds, &Start)> {
        let due = self.postponed.iter().chain(&self.ready);
        let due = due.chain(self.by_terminal.values().flatten()).map(|start| (0, start));
        due.chain(self.scheduled.values().map(|(time, start)| (*time, start)))
    }

    pub fn waits_for(&self, id: Name<4>) -> bool {
        self.by_terminal.contains_key(&id)
    }

    pub fn is_any_ready(&self) -> bool {
        !self.ready.is_empty()
    }

    /// The terminal no longer exists. Another client that gets its identifier must not get its work.
    /// Returns the starts that were due.
    pub fn forget(&mut self, id: Name<4>) -> VecDeque<Start> {
        self.scheduled.retain(|_, (_, start)| start.terminal != Some(id));
        self.by_terminal.remove(&id).unwrap_or_default()
    }
}

impl Region {
    pub(crate) fn schedule(&mut self, mut start: Start, time: Nanoseconds, system: &mut System) {
        self.starts.charge(&mut start);
        if time <= system.now() {
            return self.make_ready(start, system);
        }
        self.starts.last_number += 1;
        self.clock.set(time, Alarm::Start(self.starts.last_number));
        self.starts.scheduled.insert(self.starts.last_number, (time, start));
    }

    pub(crate) fn expire(&mut self, number: u64, system: &mut System) {
        if let Some((_, start)) = self.starts.scheduled.remove(&number) {
            self.make_ready(start, system);
        }
    }

    /// Its task has ended, or will never run.
    pub(crate) fn end_start(&mut self, start: &Start) {
        match start.cause {
            Cause::Trigger(queue) => self.transient.rearm(queue),
            Cause::Program(_) => self.life.is_program_running = false,
            Cause::Command | Cause::Message(_) => {}
        }
    }

    fn make_ready(&mut self, start: Start, system: &mut System) {
        let Some(id) = start.terminal else {
            self.starts.ready.push_back(start);
            return self.work.push(Work::Task, system);
        };
        let queue = self.starts.by_terminal.entry(id).or_default();
        // One task serves all the starts of a transaction that are due and have no data.
        let is_bare = start.data.is_none() && start.is_command_for(start.transaction);
        if !is_bare || !queue.iter().any(|other| other.is_command_for(start.transaction)) {
            queue.push_back(start);
        }
        self.terminals.poke(id, &mut self.work, system);
    }

    pub(crate) fn start_command(&mut self, call: &mut Call) -> Reply {
        let transaction: Name<4> = call.need(TRANSID)?;
        call.set_resource(&transaction.0)?;
        let time = self.expiry(call)?.time;
        let (transaction, found) =
            self.find_transaction(transaction).ok_or(Halt::Raise(TRANSIDERR, 0))?;
        let authority =
            self.security.delegate(transaction, found.program, call.value(USERID)?, call)?;
        let terminal =
            call.value(TERMID)?.filter(|id: &Name<4>| id.0 != [0; 4] && *id != Name::BLANK);
        raise_if(
            terminal.is_some_and(|id| !self.terminals.exists(id, &self.definitions)),
            TERMIDERR,
            0,
        )?;
        let record = match call.value::<i16>(LENGTH)? {
            Some(length @ 1..) => Some(call.bytes(FROM, length as usize)?.to_vec()),
            Some(_) => return raise(LENGERR, 0),
            None => None,
        };
        let data = Data {
            record,
            transaction: call.value(RTRANSID)?,
            terminal: call.value(RTERMID)?,
            queue: call.value(QUEUE)?,
        };
        let data =
            Some(data).filter(|_| [FROM, RTRANSID, RTERMID, QUEUE].iter().any(|&it| call.has(it)));
        let channel = call.value::<Name<16>>(CHANNEL)?;
        let is_bad = |name: Name<16>| {
            name == Name::BLANK || name.trimmed().iter().any(|&byte| byte <= BLANK)
        };
        raise_if(channel.is_some_and(is_bad), CHANNELERR, 1)?;
        let channel = channel.map(|name| Channel::read(name, call)).transpose()?;

        let named = call.value::<Name<8>>(REQID)?;
        // A request's data is kept under its name, which zCICS lets one transaction use again.
        let clashes = |other: &Start| {
            let is_same =
                call.is_zcics() && (other.transaction, other.terminal) == (transaction, terminal);
            Some(other.request) == named && other.data.is_some() && !is_same
        };
        let is_taken = named.is_some()
            && data.is_some()
            && self.starts.scheduled.values().any(|it| clashes(&it.1));
        raise_if(is_taken || !self.starts.has_room(), IOERR, 0)?;
        let request = named.unwrap_or_else(|| self.starts.new_request());
        if named.is_none() {
            call.set_eib(eib::EIBREQID, request)?;
        }
        let user = call.value(USERID)?.or(terminal.is_none().then_some(call.task.user));
        let mut start = Start {
            terminal,
            request,
            user,
            authority,
            data,
            channel,
            ..Start::new(transaction, Cause::Command)
        };
        if call.has(PROTECT) {
            self.starts.charge(&mut start);
            call.task.protected.push((time, start));
        } else {
            self.schedule(start, time, call.system);
        }
        Ok(())
    }

    pub(crate) fn retrieve(&mut self, call: &mut Call) -> Reply {
        let terminal = self.terminals.of(call).ok().map(|terminal| terminal.id);
        let (name, Some(own)) = (call.task.name, &mut call.task.start) else {
            return raise(ENDDATA, 0);
        };
        if own.data.is_none() {
            let has_data = |other: &Start| other.is_command_for(name) && other.data.is_some();
            own.data = terminal.and_then(|id| self.starts.take_where(id, has_data)?.data);
        }
        let Some(data) = own.data.clone() else {
            raise_if(!call.has(WAIT) || terminal.is_none() || self.life.is_ending(), ENDDATA, 0)?;
            self.terminals.of(call)?.flush(call)?;
            return Err(Halt::Wait(Wait {
                kind: "ICGTWAIT",
                resource: Name::BLANK,
                is_long: true,
            }));
        };
        let is_cut =
            data.record.as_ref().map(|record| call.deliver(Use::StartData, record)).transpose()?;
        let wanted = [
            (RTRANSID, data.transaction.map(|it| it.0.to_vec())),
            (RTERMID, data.terminal.map(|it| it.0.to_vec())),
            (QUEUE, data.queue.map(|it| it.0.to_vec())),
        ];
        let mut is_lacking = is_cut.is_none() && (call.has(INTO) || call.has(SET));
        for (keyword, value) in wanted {
            is_lacking |= value.is_none() && call.has(keyword);
            call.put_bytes(keyword, &value.unwrap_or_default())?;
        }
        if let Some(own) = &mut call.task.start {
            own.data = None;
        }
        raise_if(is_lacking, ENVDEFERR, 0)?;
        raise_if(is_cut == Some(true), LENGERR, 0)
    }

    pub(crate) fn cancel(&mut self, call: &mut Call) -> Reply {
        let named = call.value::<Name<8>>(REQID)?;
        if call.task.post.is_some_and(|post| named.is_none_or(|name| name == post.request)) {
            call.task.drop_post(&mut self.clock);
            return Ok(());
        }
        let request = named.ok_or(Halt::Raise(NOTFND, 0))?;
        let mut count =
            call.task.protected.extract_if(.., |(_, start)| start.request == request).count();
        for (number, (time, _)) in
            self.starts.scheduled.extract_if(.., |_, it| it.1.request == request)
        {
            self.clock.cancel(time, Alarm::Start(number));
            count += 1;
        }
        for task in self.tasks.values_mut() {
            if task.post.is_some_and(|post| post.request == request) {
                task.post(&mut self.clock, call.system);
                count += 1;
            }
            if task.progress.request == named
                && let Some(deadline) = task.progress.deadline.take()
            {
                self.clock.cancel(deadline, Alarm::Wake(task.id));
                task.id.wake(call.system);
                count += 1;
            }
        }
        raise_if(count == 0, NOTFND, 0)
    }
}
