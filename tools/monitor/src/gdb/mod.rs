//! GDB's remote protocol.

mod executable;
mod registers;

use std::io::{self, Read};
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use gdbstub::common::Signal;
use gdbstub::stub::state_machine::GdbStubStateMachine as State;
use gdbstub::stub::{DisconnectReason, GdbStub, SingleThreadStopReason as Reason};
use gdbstub::target::ext::base::BaseOps;
use gdbstub::target::ext::base::reverse_exec::*;
use gdbstub::target::ext::base::singlethread::*;
use gdbstub::target::ext::breakpoints::*;
use gdbstub::target::ext::exec_file::ExecFileOps;
use gdbstub::target::ext::host_io::HostIoOps;
use gdbstub::target::{Target, TargetError, TargetResult};
use zsys_layout::Address;
use zsys_machine::{Event, Stop};

use self::registers::{RegisterFile, S390};
use crate::debugger::{Debugger, Halt, Hit};
use crate::points::{Kind, Watched};
use crate::{Interrupter, Refusal, Timeline, change};

/// GDB sends this byte, outside any packet, for Ctrl-C.
const BREAK: u8 = 3;

type Move = fn(&mut Debugger) -> Result<Halt, Refusal>;

struct Stub<'a, 'm> {
    debugger: Debugger<'a, 'm>,
    /// What GDB has asked for.
    pending: Move,
    ending: Option<Stop>,
}

/// Serves one GDB until it goes. Returns how the machine ended, or [`Stop::Paused`] if GDB killed it;
/// `None` if GDB detached, and the machine is to run on.
pub fn serve_gdb(timeline: &mut Timeline, connection: TcpStream) -> io::Result<Option<Stop>> {
    let bytes = listen(connection.try_clone()?, timeline.interrupter());
    let debugger = Debugger::open(timeline)?;
    let mut stub = Stub { debugger, pending: |it| it.step(), ending: None };
    let reason = stub.converse(connection.try_clone()?, &bytes);
    _ = connection.shutdown(Shutdown::Both);
    // The reader has ended when its channel closes, and so can interrupt no more.
    bytes.iter().for_each(drop);
    stub.debugger.disarm();
    Ok(
        match (
            reason.map_err(|error| io::Error::other(format!("GDB's session failed: {error}")))?,
            stub.ending,
        ) {
            (Some(DisconnectReason::Disconnect), None) => None,
            (_, ending) => Some(ending.unwrap_or(Stop::Paused)),
        },
    )
}

/// Reads on another thread, so that Ctrl-C or a lost connection can stop a machine that runs.
fn listen(connection: TcpStream, interrupter: Interrupter) -> Receiver<u8> {
    let (sender, receiver) = mpsc::sync_channel(4096);
    thread::spawn(move || {
        let mut is_in_packet = false;
        for byte in io::BufReader::new(connection).bytes().map_while(Result::ok) {
            is_in_packet = byte == b'$' || is_in_packet && byte != b'#';
            if byte == BREAK && !is_in_packet {
                interrupter.interrupt();
            } else if sender.send(byte).is_err() {
                break;
            }
        }
        interrupter.interrupt();
    });
    receiver
}

impl Stub<'_, '_> {
    fn converse(
        &mut self,
        connection: TcpStream,
        bytes: &Receiver<u8>,
    ) -> Result<Option<DisconnectReason>, Box<dyn std::error::Error>> {
        let mut state = GdbStub::new(connection).run_state_machine(self)?;
        loop {
            state = match state {
                State::Idle(idle) => match bytes.recv() {
                    Ok(byte) => idle.incoming_data(self, byte)?,
                    Err(_) => return Ok(None),
                },
                State::Running(running) => {
                    let reason = self.go()?;
                    running.report_stop(self, reason)?
                }
                State::CtrlCInterrupt(it) => it.interrupt_handled(self, None::<Reason<u32>>)?,
                State::Disconnected(it) => return Ok(Some(it.get_reason())),
            };
        }
    }

    fn go(&mut self) -> Result<Reason<u32>, Refusal> {
        let edge = |pos| Reason::ReplayLog { tid: None, pos };
        Ok(match (self.pending)(&mut self.debugger)? {
            Halt::Point(Hit { stop: Stop::Watchpoint(_), number, .. }) => {
                let point = self.debugger.points.all.iter().find(|it| it.number == number);
                let Some(Kind::Watch(watched)) = point.map(|it| &it.kind) else {
                    unreachable!("a store hit it")
                };
                Reason::Watch { tid: (), kind: WatchKind::Write, addr: watched.address.0 }
            }
            Halt::Point(_) => Reason::SwBreak(()),
            Halt::Arrived | Halt::TaskBegan | Halt::TaskEnded => Reason::DoneStep,
            Halt::Failure => {
                Reason::Signal(match self.debugger.failure.as_ref().map(|it| it.1.interruption) {
                    Some(1..=3 | 6) => Signal::SIGILL,
                    Some(4 | 5 | 0x10 | 0x11) => Signal::SIGSEGV,
                    Some(7..=0xF) => Signal::SIGFPE,
                    _ => Signal::SIGABRT,
                })
            }
            Halt::Interrupted => Reason::Signal(Signal::SIGINT),
            Halt::Beginning => edge(ReplayLogPosition::Begin),
            Halt::Ended(stop) => match self.ending.insert(stop) {
                Stop::Replayed => edge(ReplayLogPosition::End),
                Stop::Halted => Reason::Exited(0),
                _ => Reason::Signal(Signal::SIGSTOP),
            },
        })
    }

    fn plan(&mut self, go: Move) -> Result<(), Refusal> {
        self.pending = go;
        Ok(())
    }

    fn change(&mut self, events: Result<Vec<Event>, Refusal>) -> TargetResult<(), Self> {
        let applied = events.and_then(|it| change::apply(&it, self.debugger.timeline.present()?));
        applied.or(Err(TargetError::NonFatal))
    }

    fn add(&mut self, kind: Result<Kind, Refusal>) -> TargetResult<bool, Self> {
        Ok(kind.map(|kind| self.debugger.points.add(String::new(), kind, None)).is_ok())
    }

    fn remove(&mut self, is_meant: impl Fn(&Kind) -> bool) -> TargetResult<bool, Self> {
        let all = &mut self.debugger.points.all;
        Ok(all.iter().position(|it| is_meant(&it.kind)).map(|at| all.remove(at)).is_some())
    }
}

impl Target for Stub<'_, '_> {
    type Arch = S390;
    type Error = Refusal;

    fn base_ops(&mut self) -> BaseOps<'_, S390, Refusal> {
        BaseOps::SingleThread(self)
    }

    fn support_exec_file(&mut self) -> Option<ExecFileOps<'_, Self>> {
        Some(self)
    }

    fn support_host_io(&mut self) -> Option<HostIoOps<'_, Self>> {
        Some(self)
    }

    fn support_breakpoints(&mut self) -> Option<BreakpointsOps<'_, Self>> {
        Some(self)
    }
}

impl SingleThreadBase for Stub<'_, '_> {
    fn read_registers(&mut self, registers: &mut RegisterFile) -> TargetResult<(), Self> {
        *registers = RegisterFile::of(self.debugger.door().cpu());
        Ok(())
    }

    fn write_registers(&mut self, registers: &RegisterFile) -> TargetResult<(), Self> {
        self.change(Ok(vec![registers.given_to(self.debugger.door().cpu())]))
    }

    fn read_addrs(&mut self, address: u32, data: &mut [u8]) -> TargetResult<usize, Self> {
        let bytes = zsys_inspect::read(self.debugger.door(), Address::of_word(address), data.len());
        data[..bytes.len()].copy_from_slice(&bytes);
        if bytes.is_empty() { Err(TargetError::NonFatal) } else { Ok(bytes.len()) }
    }

    fn write_addrs(&mut self, address: u32, data: &[u8]) -> TargetResult<(), Self> {
        match data {
            [] => Ok(()),
            _ => self.change(change::stores(self.debugger.door(), Address::of_word(address), data)),
        }
    }

    fn support_resume(&mut self) -> Option<SingleThreadResumeOps<'_, Self>> {
        Some(self)
    }
}

impl SingleThreadResume for Stub<'_, '_> {
    fn resume(&mut self, _: Option<Signal>) -> Result<(), Refusal> {
        self.plan(|it| it.forward(u64::MAX, None))
    }

    fn support_single_step(&mut self) -> Option<SingleThreadSingleStepOps<'_, Self>> {
        Some(self)
    }

    fn support_reverse_step(&mut self) -> Option<ReverseStepOps<'_, (), Self>> {
        Some(self)
    }

    fn support_reverse_cont(&mut self) -> Option<ReverseContOps<'_, (), Self>> {
        Some(self)
    }
}

impl SingleThreadSingleStep for Stub<'_, '_> {
    fn step(&mut self, _: Option<Signal>) -> Result<(), Refusal> {
        self.plan(|it| it.step())
    }
}

impl ReverseStep<()> for Stub<'_, '_> {
    fn reverse_step(&mut self, (): ()) -> Result<(), Refusal> {
        self.plan(|it| it.step_back())
    }
}

impl ReverseCont<()> for Stub<'_, '_> {
    fn reverse_cont(&mut self) -> Result<(), Refusal> {
        self.plan(|it| it.backward(None))
    }
}

impl Breakpoints for Stub<'_, '_> {
    fn support_sw_breakpoint(&mut self) -> Option<SwBreakpointOps<'_, Self>> {
        Some(self)
    }

    fn support_hw_watchpoint(&mut self) -> Option<HwWatchpointOps<'_, Self>> {
        Some(self)
    }
}

impl SwBreakpoint for Stub<'_, '_> {
    fn add_sw_breakpoint(&mut self, address: u32, _: usize) -> TargetResult<bool, Self> {
        self.add(Ok(Kind::Address(Address::of_word(address))))
    }

    fn remove_sw_breakpoint(&mut self, address: u32, _: usize) -> TargetResult<bool, Self> {
        self.remove(|kind| matches!(kind, &Kind::Address(it) if it == Address::of_word(address)))
    }
}

impl HwWatchpoint for Stub<'_, '_> {
    fn add_hw_watchpoint(
        &mut self,
        address: u32,
        length: u32,
        kind: WatchKind,
    ) -> TargetResult<bool, Self> {
        match kind {
            WatchKind::Write => self
                .add(Watched::new(self.debugger.door(), Address(address), length).map(Kind::Watch)),
            _ => Ok(false),
        }
    }

    fn remove_hw_watchpoint(
        &mut self,
        address: u32,
        length: u32,
        _: WatchKind,
    ) -> TargetResult<bool, Self> {
        self.remove(|kind| matches!(kind, Kind::Watch(it) if (it.address.0, it.length) == (address, length)))
    }
}
