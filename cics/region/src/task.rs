//! What the host knows of a task.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use zsys_definitions::Transaction;
use zsys_ebcdic::Name;
use zsys_guest::tca;
use zsys_layout::{Address, Value};
use zsys_machine::{AccessKey, Fault, Nanoseconds, System};
use zsys_object::LoadModule;

use crate::abend::Abend;
use crate::call::Held;
use crate::files::FileWork;
use crate::inquire::Browses;
use crate::interval::{Post, Start};
use crate::loader::Resident;
use crate::mapping::{Message, Outbox, Placed};
use crate::qsam::Outcome;
use crate::recovery::Unit;
use crate::security::{Authority, Check};
use crate::sort::Sort;
use crate::spool::Report;
use crate::supplied::{Interpreter, Watched};
use crate::terminal::Session;
use crate::trace::UserEntries;

/// The address of a task's TCA. A later task may have the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(pub Address);

impl TaskId {
    /// Has the task repeat its hypercall if it is waiting. A needless call does no harm.
    pub fn wake(self, system: &mut System) {
        system.signal(self.0 + tca::TCAECB.offset);
    }

    /// Says in its TCA what it waits for, where the monitor of a replay can see it. A lock comes as
    /// a number that names it, and its owner.
    pub fn show_wait(
        self,
        wait: Wait,
        lock: Option<(u32, TaskId)>,
        system: &mut System,
    ) -> Result<(), Fault> {
        let ((lock, owner), now) = (lock.unwrap_or_default(), system.door.cpu().instructions());
        let kind = Name::<8>::from_bytes(&zsys_ebcdic::encode(wait.kind));
        let block = [&kind.0[..], &wait.resource.0, &lock.bytes(), &owner.0.bytes(), &now.bytes()];
        system.door.write(self.0 + tca::TCAWAIT.offset, &block.concat(), AccessKey::MASTER)
    }
}

/// What a task waits for, in the terms of INQUIRE TASK.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wait {
    pub kind: &'static str,
    pub resource: Name<8>,
    /// It waits for an operator or for a time, so a shutdown does not wait for it.
    pub is_long: bool,
}

/// How far the current command has come, over its repetitions.
#[derive(Default)]
pub struct Progress {
    /// The part that must happen only once has.
    pub has_begun: bool,
    /// The command has only to see its output written.
    pub has_sent: bool,
    /// CEDF has had its turn.
    pub has_stopped: bool,
    /// When a wait is to end.
    pub deadline: Option<Nanoseconds>,
    pub wait: Option<Wait>,
    /// The length and kind of the storage that GBL has been asked for.
    pub storage: Option<(u32, u8)>,
    /// The REQID of a DELAY.
    pub request: Option<Name<8>>,
    /// What QSAM has done for it.
    pub outcome: Option<Outcome>,
    pub check: Option<Check>,
}

#[derive(Default)]
pub struct Task {
    pub id: TaskId,
    pub tctte: Address,
    pub eib: Address,
    pub number: u32,
    pub name: Name<4>,
    /// Blank until the task is attached, and for one that only shows a message.
    pub transaction: Transaction,
    pub terminal: Option<Session>,
    pub user: Name<8>,
    pub authority: Authority,
    /// It has had a password checked, so its storage is not to be dumped.
    pub has_password: bool,
    /// How it was started, as ASSIGN says it.
    pub start_code: &'static str,
    /// What started it, unless input did.
    pub start: Option<Start>,
    /// It is to abend in the command where it waits, or in its next one.
    pub is_purged: bool,
    pub progress: Progress,
    /// The storage that SET options have been given.
    pub held: Vec<Held>,
    /// The programs that it has used, which stay in storage until it ends.
    pub programs: Vec<Rc<Resident>>,
    /// The mapsets that have been replaced since it started, as they were.
    pub mapsets: BTreeMap<Name<8>, Arc<LoadModule>>,
    /// Its LOADs without HOLD that it has not released.
    pub loads: Vec<Rc<Resident>>,
    /// The last abend, handled or not.
    pub abend: Option<Abend>,
    /// The cause of the abend that the host has just asked for.
    pub abend_cause: Option<String>,
    pub first_abend: Option<Name<4>>,
    /// Its STARTs with PROTECT, until its next syncpoint, and their times.
    pub protected: Vec<(Nanoseconds, Start)>,
    pub unit: Unit,
    pub files: FileWork,
    pub post: Option<Post>,
    pub browses: Browses,
    pub message: Option<Message>,
    pub outbox: Outbox,
    pub last_map: Option<Placed>,
    pub sort: Option<Sort>,
    pub reports: Vec<Report>,
    /// The bytes of the reports that it has closed, and of its extrapartition records.
    pub spooled: usize,
    pub queued: usize,
    pub trace: UserEntries,
    pub edf: Option<Box<Watched>>,
    /// What CECI keeps between its screens.
    pub interpreter: Option<Box<Interpreter>>,
    /// The time and the instruction count at its start.
    pub began: (Nanoseconds, u64),
    /// What it has used of the CPU.
    pub cycles: u64,
    /// The check zone whose damage ends it: its address and length.
    pub damaged: Option<(u32, u32)>,
    /// The areas whose slight overrun has been reported.
    pub overrun: Vec<Address>,
}

impl Task {
    pub fn new(id: TaskId, tctte: Address, eib: Address) -> Self {
        Self { id, tctte, eib, ..Self::default() }
    }

    pub fn is_in_long_wait(&self) -> bool {
        self.progress.wait.is_some_and(|wait| wait.is_long)
    }
}
