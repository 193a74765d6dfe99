//! A task's use of its terminal.
//!
//! Output is deferred: a write leaves only when the task writes again, waits, or has committed. So
//! the screen that ends a task never tells of an update that could still be lost.

mod aside;

use std::collections::VecDeque;

use zsys_3270::stream::{encode_address, graphic};
use zsys_3270::{Aid, Size, Wcc, command};
use zsys_commands::condition::TERMERR;
use zsys_commands::{function, keyword};
use zsys_definitions::Translation;
use zsys_ebcdic::Name;
use zsys_guest::{TIOA_LENGTH, eib, flags, io, supplied, tca, tctte};

pub use aside::Aside;

use super::{Input, Terminal, Terminals};
use crate::call::{Call, Halt, Reply, raise};
use crate::clock::SECOND;
use crate::task::Wait;
use crate::transaction::has_terminal;

/// One channel command's worth.
#[derive(Clone, Debug)]
pub struct Output {
    pub command: u8,
    /// From the write control character on.
    pub bytes: Vec<u8>,
    /// It is of zCICS's dialect, so it leaves even if the task abends or waits for a lock.
    pub is_firm: bool,
}

impl Output {
    pub fn new(command: u8, bytes: Vec<u8>) -> Self {
        Self { command, bytes, is_firm: false }
    }

    fn has_control_character(&self) -> bool {
        matches!(
            self.command,
            command::WRITE | command::ERASE_WRITE | command::ERASE_WRITE_ALTERNATE
        )
    }

    fn unlocks(&self) -> bool {
        let restores = |&wcc| Wcc::from_bits_truncate(wcc).contains(Wcc::RESTORE_KEYBOARD);
        self.command == command::ERASE_ALL_UNPROTECTED
            || self.has_control_character() && self.bytes.first().is_some_and(restores)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Running {
    Write,
    Read,
}

pub struct Session {
    pub(super) device: u16,
    /// What the next RECEIVE gets.
    pub input: Option<Input>,
    output: VecDeque<Output>,
    /// What GBL was last asked to do.
    running: Option<Running>,
    is_locked: bool,
    has_failed: bool,
    was_told_of_failure: bool,
}

impl Terminals {
    /// Joins a new task to its terminal, and takes the input that KCP has read.
    pub fn begin_session(&mut self, call: &mut Call) -> Reply {
        let device = call.tctte(tctte::TCTTEDEV)?;
        if call.task.terminal.is_some() || !has_terminal(call)? {
            return Ok(());
        }
        let Some(terminal) = self.by_device.get_mut(&device) else { return Ok(()) };
        terminal.task = Some(call.task.id);
        call.task.terminal = Some(Session {
            device,
            input: None,
            output: VecDeque::new(),
            running: Some(Running::Read),
            is_locked: terminal.is_new || call.tctte(tctte::TCTTEIMM)? != 0,
            has_failed: false,
            was_told_of_failure: false,
        });
        self.finish_io(call)?;
        let terminal = self.of(call)?;
        let is_immediate = call.tctte(tctte::TCTTEIMM)? != 0;
        let session = session(call)?;
        if (is_immediate || session.input.is_some())
            && let Some(data) = terminal.next_input.take()
        {
            session.input =
                Some(Input { aid: terminal.last_key, cursor: None, data, is_first: false });
        } else if let Some(input) = &mut session.input {
            input.is_first = true;
        }
        Ok(())
    }

    /// Takes the outcome of the I/O that the task's last reply asked for.
    pub fn finish_io(&mut self, call: &mut Call) -> Reply {
        let Some(running) = call.task.terminal.as_mut().and_then(|it| it.running.take()) else {
            return Ok(());
        };
        match call.tca(tca::TCAIORES)? {
            io::IOFAILED => session(call)?.has_failed = true,
            io::IOGOOD if running == Running::Read => {
                let (terminal, door) = (self.of(call)?, &call.system.door);
                let (area, length) = (call.tca(tca::TCATIOA)?, call.tca(tca::TCAIOLEN)?);
                let mut input = Input::parse(door.read(area, length.into(), door.key())?);
                if let Some(input) = &mut input {
                    terminal.note(input);
                }
                let session = session(call)?;
                session.is_locked |= input.as_ref().is_some_and(|input| input.aid != Aid::NONE);
                session.input = input;
            }
            _ => {}
        }
        Ok(())
    }

    /// Sends what is left, and frees the keyboard unless another task follows at once.
    pub fn end_session(&mut self, call: &mut Call) -> Reply {
        let Ok(terminal) = self.of(call) else { return Ok(()) };
        if call.task.transaction.program == supplied::SIGN_ON {
            // CESN's last screen has a field for a transaction's name, as zsys's own have.
            terminal.shows_system_screen |= call.next_transaction()?.is_none();
        }
        if call.tctte(tctte::TCTTEIMM)? == 0 {
            session(call)?.unlock();
        }
        terminal.flush_quietly(call)
    }
}

pub(super) fn session<'a>(call: &'a mut Call) -> Reply<&'a mut Session> {
    call.task.terminal.as_mut().ok_or(Halt::Raise(zsys_commands::condition::INVREQ, 200))
}

impl Session {
    pub fn has_output(&self) -> bool {
        !self.output.is_empty()
    }

    pub fn has_firm_output(&self) -> bool {
        self.output.iter().any(|output| output.is_firm)
    }

    /// Sees to it that the keyboard is free once the output has left.
    fn unlock(&mut self) {
        if !self.is_locked || self.output.iter().any(Output::unlocks) {
            return;
        }
        let restore = Wcc::RESTORE_KEYBOARD.bits();
        let last = self.output.back_mut().filter(|last| last.has_control_character());
        match last.and_then(|last| last.bytes.first_mut()) {
            Some(wcc) => *wcc = graphic(*wcc & 0x3F | restore),
            None => self.output.push_back(Output::new(command::WRITE, vec![graphic(restore)])),
        }
    }
}

impl Terminal {
    fn note(&mut self, input: &mut Input) {
        if self.shows_system_screen {
            // To an application, zsys's own screens are as good as blank.
            input.data = input.text().to_vec();
        }
        self.shows_system_screen &= input.aid != Aid::CLEAR;
        self.last_key = input.aid;
        self.last_cursor = input.cursor_position().unwrap_or(0);
    }

    fn check(&self, call: &mut Call) -> Reply {
        let session = session(call)?;
        if !self.is_lost && !session.has_failed {
            return Ok(());
        }
        session.output.clear();
        if std::mem::replace(&mut session.was_told_of_failure, true) {
            let cause = "the program went on using a terminal that had failed".to_owned();
            return Err(Halt::Abend("ATCV", cause));
        }
        raise(TERMERR, 0)
    }

    /// Has KCP write all the output that is waiting.
    pub fn flush(&mut self, call: &mut Call) -> Reply {
        self.check(call)?;
        let session = session(call)?;
        let Some(output) = session.output.pop_front() else { return Ok(()) };
        session.is_locked &= !output.unlocks();
        session.running = Some(Running::Write);
        let (area, door) = (call.tca(tca::TCATIOA)?, &mut call.system.door);
        let bytes = &output.bytes[..output.bytes.len().min(TIOA_LENGTH)];
        door.write(area, bytes, door.key())?;
        Err(Halt::Io { command: output.command, length: bytes.len().max(1) })
    }

    /// As [`Self::flush`], where a terminal that goes after the last write is no matter.
    pub fn finish_writing(&mut self, call: &mut Call) -> Reply {
        let session = session(call)?;
        if session.has_output() || session.has_failed { self.flush(call) } else { Ok(()) }
    }

    /// As [`Self::flush`], where a terminal that has failed is no matter.
    pub fn flush_quietly(&mut self, call: &mut Call) -> Reply {
        if self.is_lost || session(call)?.has_failed { Ok(()) } else { self.flush(call) }
    }

    /// Takes an application's output. Input that it has not received is lost, as in CICS.
    pub fn write(&mut self, mut output: Output, call: &mut Call) -> Reply {
        if output.command == command::WRITE && self.shows_system_screen {
            output.command = command::ERASE_WRITE;
        }
        self.shows_system_screen &= !output.has_control_character();
        if call.task.edf.as_ref().is_some_and(|watched| watched.holds_keyboard) {
            output.keep_locked();
        }
        output.is_firm = call.is_zcics();
        let session = session(call)?;
        session.input = None;
        session.output.push_back(output);
        Ok(())
    }

    /// Takes a screen of zsys's own, in place of output that the task did not insist on.
    pub fn show(&mut self, screen: Vec<u8>, call: &mut Call) {
        if let Some(session) = call.task.terminal.as_mut().filter(|_| !self.model.is_printer()) {
            session.output.retain(|output| output.is_firm);
            session.output.push_back(Output::new(command::ERASE_WRITE, screen));
            self.shows_system_screen = true;
        }
    }

    fn is_alternate(&self, call: &Call) -> bool {
        call.task.transaction.has_alternate_screen && !call.has(keyword::DEFAULT)
            || call.has(keyword::ALTERNATE)
    }

    /// The channel command that erases the screen, in the size that the task or the command asks for.
    pub fn erase_command(&self, call: &Call) -> u8 {
        if self.is_alternate(call) { command::ERASE_WRITE_ALTERNATE } else { command::ERASE_WRITE }
    }

    pub fn page_size(&self, call: &Call) -> Size {
        if self.is_alternate(call) || self.model.is_printer() {
            self.model.alternate
        } else {
            Size::DEFAULT
        }
    }

    /// The last key and cursor position, with no data.
    pub fn last_input(&self) -> Input {
        let cursor = Some(encode_address(self.last_cursor.into()));
        Input { aid: self.last_key, cursor, data: Vec::new(), is_first: false }
    }

    pub fn consume_input(&self, call: &mut Call) {
        call.task.terminal.iter_mut().for_each(|session| session.input = None);
    }

    /// Returns the input that is waiting, or halts until there is some. It stays in the session.
    pub fn peek_input(&mut self, call: &mut Call) -> Reply<Input> {
        if session(call)?.input.is_none() {
            session(call)?.unlock();
            self.flush(call)?;
            let now = call.system.now();
            if let Some(seconds) = call.task.transaction.read_timeout
                && *call.task.progress.deadline.get_or_insert(now + u64::from(seconds) * SECOND)
                    <= now
            {
                return Err(Halt::Abend(
                    "AZCT",
                    format!("the terminal sent nothing for {seconds} s"),
                ));
            }
            session(call)?.running = Some(Running::Read);
            let resource = Name::from_bytes(&self.id.0);
            return Err(Halt::Input(Wait { kind: "ZCIOWAIT", resource, is_long: true }));
        }
        Ok(session(call)?.input.clone().expect("it was just seen"))
    }

    /// As [`Self::peek_input`], for a program: translated, and shown in the EIB.
    pub fn await_input(&mut self, call: &mut Call) -> Reply<Input> {
        let mut input = self.peek_input(call)?;
        let translates =
            self.translation == Translation::Everything || call.task.transaction.translates;
        // CICS has translated a task's first input before the program can say ASIS, unless that
        // is CESN's.
        let is_late = input.is_first && call.task.transaction.program != supplied::SIGN_ON;
        if translates && !call.is_zcics() && (is_late || !call.has(keyword::ASIS)) {
            input.translate();
        }
        call.set_eib(eib::EIBAID, Name([input.aid.0]))?;
        call.set_eib(eib::EIBCPOSN, self.last_cursor)?;
        call.set_flag(flags::TCAKEYED)?;
        Ok(input)
    }

    /// Has KCP read the whole buffer, once.
    pub(super) fn read_buffer(&mut self, call: &mut Call) -> Reply {
        self.flush(call)?;
        if std::mem::replace(&mut call.task.progress.has_begun, true) {
            return Ok(());
        }
        session(call)?.running = Some(Running::Read);
        Err(Halt::Io { command: command::READ_BUFFER, length: TIOA_LENGTH })
    }

    /// INPUTMSG: the next program's first RECEIVE gets this.
    pub fn simulate_input(&mut self, data: Vec<u8>, call: &mut Call) {
        match &mut call.task.terminal {
            Some(session) if call.function != function::RETURN => {
                session.input =
                    Some(Input { aid: self.last_key, cursor: None, data, is_first: false });
            }
            _ => self.next_input = Some(data),
        }
    }
}
