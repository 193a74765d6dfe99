//! The region's sequential files. A guest task, `qsam.asm`, owns their DCBs and does one request at a
//! time.

use std::collections::{BTreeMap, VecDeque};

use zsys_ebcdic::{BLANK, Name};
use zsys_guest::{qsam, sequential};
use zsys_layout::Address;
use zsys_machine::{Fault, System};
use zsys_services::{Completion, Services};

use crate::Connection;
use crate::call::{Call, Halt, Reply};
use crate::task::{TaskId, Wait};

/// The bits of DCBRECFM that give the kind of record, and two of their values.
const KIND: u8 = 0xC0;
const FIXED: u8 = 0x80;
const VARIABLE: u8 = 0x40;
const DESCRIPTOR: usize = 4;

pub enum Operation {
    Open { is_output: bool },
    Get,
    Put(Vec<u8>),
    Close,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// With the record, after a GET.
    Done(Vec<u8>),
    End,
    NotOpen,
    WrongLength,
    Failed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Requester {
    Task(TaskId),
    /// A sequential terminal.
    Terminal(Connection),
    Nobody,
}

struct Request {
    ddname: Name<8>,
    operation: Operation,
    requester: Requester,
}

#[derive(Clone, Copy)]
pub struct File {
    dcb: Address,
    format: u8,
    pub record_length: usize,
}

impl File {
    pub fn is_fixed(&self) -> bool {
        self.format & KIND == FIXED
    }

    /// The bytes of a record that are not its data.
    fn overhead(&self) -> usize {
        if self.format & KIND == VARIABLE { DESCRIPTOR } else { 0 }
    }
}

#[derive(Default)]
pub struct Qsam {
    /// The guest task's request block, once it has started.
    block: Option<Address>,
    waiting: VecDeque<Request>,
    running: Option<Request>,
    pub open: BTreeMap<Name<8>, File>,
}

impl Qsam {
    pub fn is_idle(&self) -> bool {
        self.running.is_none() && self.waiting.is_empty()
    }

    pub fn submit(
        &mut self,
        ddname: Name<8>,
        operation: Operation,
        requester: Requester,
        system: &mut System,
    ) {
        self.waiting.push_back(Request { ddname, operation, requester });
        if let Some(block) = self.block {
            system.signal(block + qsam::QSECB.offset);
        }
    }

    /// Writes a line to a file that is open, in as many records as it takes.
    pub fn print(&mut self, ddname: Name<8>, line: &[u8], system: &mut System) {
        let Some(file) = self.open.get(&ddname).copied() else { return };
        let room = file.record_length.saturating_sub(file.overhead()).max(1);
        for mut record in line.chunks(room).map(<[u8]>::to_vec) {
            if file.is_fixed() {
                record.resize(room, BLANK);
            }
            self.submit(ddname, Operation::Put(record), Requester::Nobody, system);
        }
    }

    pub fn await_outcome(
        &mut self,
        ddname: Name<8>,
        operation: Operation,
        call: &mut Call,
    ) -> Reply<Outcome> {
        if !std::mem::replace(&mut call.task.progress.has_begun, true) {
            self.submit(ddname, operation, Requester::Task(call.task.id), call.system);
        }
        let wait = Wait { kind: "TDEPLOCK", resource: ddname, is_long: false };
        call.task.progress.outcome.clone().ok_or(Halt::Wait(wait))
    }

    /// A task that has abended no longer waits.
    pub fn stop_waiting(&mut self, task: TaskId) {
        for request in self.waiting.iter_mut().chain(&mut self.running) {
            if request.requester == Requester::Task(task) {
                request.requester = Requester::Nobody;
            }
        }
    }

    /// `HCQSAM`: takes the result of the last request, and returns the next one's code. `ended` gets
    /// each outcome.
    pub fn serve(
        &mut self,
        block: Address,
        services: &mut Services,
        system: &mut System,
        ended: &mut Vec<(Requester, Outcome)>,
    ) -> Result<u32, Fault> {
        self.block = Some(block);
        if let Some(request) = self.running.take() {
            ended.push((request.requester, self.finish(&request, block, services, system)?));
        }
        while let Some(request) = self.waiting.pop_front() {
            match self.begin(&request, block, system)? {
                Ok(code) => {
                    self.running = Some(request);
                    return Ok(code);
                }
                Err(outcome) => ended.push((request.requester, outcome)),
            }
        }
        Ok(sequential::QSNONE)
    }

    /// The guest's code for a request, or its outcome if the guest need do nothing.
    fn begin(
        &self,
        request: &Request,
        block: Address,
        system: &mut System,
    ) -> Result<Result<u32, Outcome>, Fault> {
        let (door, file) = (&mut system.door, self.open.get(&request.ddname));
        door.set(block, qsam::QSDDNAME, request.ddname)?;
        door.set(block, qsam::QSDCB, file.map_or(Address::NULL, |file| file.dcb))?;
        Ok(match (&request.operation, file) {
            (Operation::Open { .. }, Some(_)) | (Operation::Close, None) => {
                Err(Outcome::Done(Vec::new()))
            }
            (Operation::Open { is_output: true }, None) => Ok(sequential::QSOPENO),
            (Operation::Open { .. }, None) => Ok(sequential::QSOPENI),
            (_, None) => Err(Outcome::NotOpen),
            (Operation::Close, _) => Ok(sequential::QSCLOSE),
            (Operation::Get, _) => Ok(sequential::QSGET),
            (Operation::Put(data), Some(file)) => {
                let length = data.len() + file.overhead();
                if length > file.record_length || file.is_fixed() && length < file.record_length {
                    return Ok(Err(Outcome::WrongLength));
                }
                let descriptor = [(length as u16).to_be_bytes(), [0; 2]];
                let record = [&descriptor.as_flattened()[..file.overhead()], data].concat();
                door.write(door.get(block, qsam::QSAREA)?, &record, door.key())?;
                door.set(block, qsam::QSLRECL, length as u16)?;
                Ok(sequential::QSPUT)
            }
        })
    }

    fn finish(
        &mut self,
        request: &Request,
        block: Address,
        services: &mut Services,
        system: &System,
    ) -> Result<Outcome, Fault> {
        let (door, ddname) = (&system.door, request.ddname);
        if let Operation::Close = request.operation {
            self.open.remove(&ddname);
        }
        match door.get(block, qsam::QSRESULT)? {
            0 => {}
            sequential::QSEOD => return Ok(Outcome::End),
            code => {
                let completion = Completion::System((code >> 12 & 0xFFF) as u16);
                let cause = services
                    .take_abend(completion)
                    .map_or("it has no DD".to_owned(), |it| it.cause);
                tracing::error!("DFHTD0240 file {ddname} cannot be used: {cause}");
                return Ok(Outcome::Failed);
            }
        }
        let (format, length) =
            (door.get(block, qsam::QSRECFM)?, usize::from(door.get(block, qsam::QSLRECL)?));
        let file = File { dcb: door.get(block, qsam::QSDCB)?, format, record_length: length };
        Ok(Outcome::Done(match request.operation {
            Operation::Open { .. } => {
                self.open.insert(ddname, file);
                Vec::new()
            }
            Operation::Get => {
                let area = door.get(block, qsam::QSAREA)?;
                let length = if file.overhead() > 0 {
                    door.read_value::<u16>(area, door.key())?.into()
                } else {
                    length
                };
                door.read(area, length, door.key())?
                    .get(file.overhead()..)
                    .unwrap_or_default()
                    .to_vec()
            }
            _ => Vec::new(),
        }))
    }
}
