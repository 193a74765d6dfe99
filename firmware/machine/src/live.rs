//! The run loop of a live machine.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use zsys_channel::ChannelSubsystem;
use zsys_cpu::{Exit, ExternalClasses, Limit, Request};

use crate::clock::NANOSECONDS_PER_CYCLE;
use crate::{ClockMode, Door, Event, Nanoseconds, Settings, Stop, System, Target, io};

/// The CPU runs at most this long, in its own time, before the machine looks for messages.
const SLICE: Nanoseconds = 500_000;
/// A flood of messages must not keep the CPU from running.
const MESSAGES_PER_SLICE: usize = 256;
const SPECIFICATION_EXCEPTION: u16 = 6;

/// The Rust services behind DIAGNOSE. They run on the machine's thread and never block: slow work
/// goes to other threads, which report back through a [`Handle`].
pub trait Host {
    type Message: Send;

    /// Serves a DIAGNOSE, given the contents of its first register. Returns the value for its
    /// second register, which also decides between condition codes 0 and 1; or a
    /// program-interruption code.
    fn hypercall(&mut self, _code: u32, _operand: u32, _system: &mut System) -> Result<u32, u16> {
        Err(SPECIFICATION_EXCEPTION)
    }

    fn receive(&mut self, message: Self::Message, system: &mut System);

    /// Whether a message can still come, so that a wait with no timer is not endless.
    fn is_listening(&self) -> bool;

    /// Whether another thread has work in hand. The virtual clock does not skip ahead of it.
    fn is_working(&self) -> bool {
        false
    }

    /// When [`Self::alarm`] is next due.
    fn alarm_time(&self) -> Option<Nanoseconds> {
        None
    }

    fn alarm(&mut self, _system: &mut System) {}

    /// The CPU has nothing to do, and the machine is about to sleep.
    fn idle(&mut self, _system: &mut System) {}
}

/// No host at all: DIAGNOSE is a specification exception.
pub struct Bare;

impl Host for Bare {
    type Message = ();

    fn receive(&mut self, (): (), _: &mut System) {}

    fn is_listening(&self) -> bool {
        false
    }
}

enum Mail<M> {
    Message(M),
    Pause,
}

/// Reaches a machine from another thread.
pub struct Handle<M>(Sender<Mail<M>>);

impl<M> Handle<M> {
    /// A message for a machine that has gone is dropped.
    pub fn send(&self, message: M) {
        let _ = self.0.send(Mail::Message(message));
    }

    /// Makes [`Target::run`] return [`Stop::Paused`].
    pub fn pause(&self) {
        let _ = self.0.send(Mail::Pause);
    }
}

impl<M> Clone for Handle<M> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

pub struct Machine<H: Host> {
    pub system: System,
    pub host: H,
    handle: Handle<H::Message>,
    inbox: Receiver<Mail<H::Message>>,
    paused: bool,
    /// In [`Self::run_until_idle`].
    is_driven: bool,
}

impl<H: Host> Machine<H> {
    /// Powers a machine on. Its host gets the handle for its threads.
    pub fn new(settings: Settings, host: impl FnOnce(Handle<H::Message>) -> H) -> Self {
        let (sender, inbox) = mpsc::channel();
        let handle = Handle(sender);
        let host = host(handle.clone());
        Self { system: System::new(settings), host, handle, inbox, paused: false, is_driven: false }
    }

    pub fn handle(&self) -> Handle<H::Message> {
        self.handle.clone()
    }

    /// As [`Target::run`], but stops with [`Stop::Paused`] where the CPU would wait. The host's
    /// threads take no time, so on the virtual clock the same messages give the same run.
    pub fn run_until_idle(&mut self, until: u64) -> Stop {
        self.is_driven = true;
        let stop = self.run(until);
        self.is_driven = false;
        stop
    }

    /// Moves an idle machine's virtual clock to whatever may end its wait, by `most` at the most.
    pub fn skip_idle(&mut self, most: Nanoseconds) {
        let quiet = self.quiet_for(self.system.now(), self.system.door.cpu().enabled().external);
        let span = quiet.map_or(most, |span| span.min(most));
        self.system.clock.skip(span);
        self.system.door.pass(Event::Idle(span.div_ceil(NANOSECONDS_PER_CYCLE)));
    }

    fn open(&mut self, mail: Mail<H::Message>) {
        match mail {
            Mail::Message(message) => self.host.receive(message, &mut self.system),
            Mail::Pause => self.paused = true,
        }
    }

    /// Lets everything outside the CPU catch up, and returns the time.
    fn attend(&mut self) -> Nanoseconds {
        for _ in 0..MESSAGES_PER_SLICE {
            let Ok(mail) = self.inbox.try_recv() else { break };
            self.open(mail);
        }
        while self.is_driven && self.host.is_working() {
            let mail = self.inbox.recv().expect("the machine has a handle itself");
            self.open(mail);
        }
        let now = self.system.now();
        if self.host.alarm_time().is_some_and(|time| time <= now) {
            self.host.alarm(&mut self.system);
        }
        self.system.channel.advance(now, &mut self.system.door);
        now
    }

    fn quiet_for(&self, now: Nanoseconds, timers: ExternalClasses) -> Option<Nanoseconds> {
        let alarm = self.host.alarm_time().map(|time| time.saturating_sub(now));
        self.system.quiet_for(now, timers).into_iter().chain(alarm).min()
    }

    fn answer(&mut self, request: Request) {
        let system = &mut self.system;
        system.door.pass(Event::Asked);
        let answer = match request {
            Request::Clock => Event::Clock(system.clock.store(system.now())),
            Request::SetClock(tod) => {
                system.clock.set(tod, system.now());
                Event::Done { cc: Some(0) }
            }
            Request::Io(request) => {
                let (subclasses, now) = ((system.door.cpu().cr(6) >> 24) as u8, system.now());
                io::execute(&mut system.channel, &request, subclasses, now)
            }
            Request::Diagnose { r1, r3, code } => {
                let operand = system.door.cpu().gr(r1.into());
                match self.host.hypercall(code, operand, system) {
                    Ok(value) => {
                        system.door.pass(Event::Register { number: r3, value });
                        Event::Done { cc: Some((value != 0).into()) }
                    }
                    Err(code) => Event::Exception(code),
                }
            }
        };
        system.door.pass(answer);
    }

    /// Passes the time of a wait state, up to whatever may end it.
    fn wait(&mut self) -> Option<Stop> {
        let cpu = self.system.door.cpu();
        let (psw, enabled) = (cpu.psw(), cpu.enabled());
        if psw.is_disabled() {
            return Some(Stop::DisabledWait);
        }
        self.host.idle(&mut self.system);
        let start = self.system.now();
        let pending = self.system.pending(start);
        // The host may have just caused an interruption.
        if self.system.halted
            || pending.external.intersects(enabled.external)
            || pending.io_subclasses & enabled.io_subclasses != 0
        {
            return None;
        }
        let is_virtual = self.system.clock.mode == ClockMode::Virtual;
        let mail = match self.quiet_for(start, enabled.external) {
            Some(0) => return None,
            _ if self.is_driven && self.host.is_working() => return None,
            _ if self.is_driven => match self.inbox.try_recv() {
                Ok(mail) => Some(mail),
                Err(_) => return Some(Stop::Paused),
            },
            Some(span) if is_virtual && !self.host.is_working() => {
                self.system.clock.skip(span);
                None
            }
            Some(span) if !is_virtual => self.inbox.recv_timeout(Duration::from_nanos(span)).ok(),
            None if !self.host.is_listening() => return Some(Stop::EndlessWait),
            _ => self.inbox.recv().ok(),
        };
        let waited = self.system.now() - start;
        self.system.door.pass(Event::Idle(waited.div_ceil(NANOSECONDS_PER_CYCLE)));
        if let Some(mail) = mail {
            self.open(mail);
        }
        None
    }
}

impl<H: Host> Target for Machine<H> {
    fn door(&self) -> &Door {
        &self.system.door
    }

    fn door_mut(&mut self) -> &mut Door {
        &mut self.system.door
    }

    fn channel(&mut self) -> Option<&mut ChannelSubsystem> {
        Some(&mut self.system.channel)
    }

    fn run(&mut self, until: u64) -> Stop {
        loop {
            let now = self.attend();
            if self.system.halted {
                return Stop::Halted;
            } else if std::mem::take(&mut self.paused) {
                return Stop::Paused;
            } else if let Some(stop) = self.system.door.take_stop() {
                return stop;
            }
            self.system.door.checkpoint_if_due();
            let pending = self.system.pending(now);
            if let Some(interruption) = self.system.take_interruption(pending) {
                self.system.door.pass(interruption);
                continue;
            }
            let cpu = self.system.door.cpu();
            if cpu.instructions() >= until {
                return Stop::Limit;
            }
            let span = self.quiet_for(now, ExternalClasses::all()).map_or(SLICE, |s| s.min(SLICE));
            let cycles = cpu.cycles() + 1 + span / NANOSECONDS_PER_CYCLE;
            match self.system.door.execute(Limit { instructions: until, cycles }, pending) {
                Exit::Limit | Exit::Interruptible | Exit::TimerSet => {}
                Exit::Request(request) => self.answer(request),
                Exit::Wait => {
                    if let Some(stop) = self.wait() {
                        return stop;
                    }
                }
                Exit::Breakpoint => return Stop::Breakpoint,
                Exit::ProgramCheck(check) => return Stop::ProgramCheck(check),
                Exit::Stopped(stop) => return Stop::Cpu(stop),
            }
        }
    }
}
