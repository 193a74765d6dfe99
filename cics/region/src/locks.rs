//! The enqueue domain: every lock that a task can wait for, so that a deadlock is seen at once.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::FxHashMap;
use zsys_commands::condition::{ENQBUSY, INVREQ, LENGERR};
use zsys_commands::cvda;
use zsys_commands::keyword::{LENGTH, MAXLIFETIME, NOSUSPEND, RESOURCE};
use zsys_ebcdic::Name;
use zsys_guest::eib;
use zsys_layout::Address;
use zsys_machine::System;

use crate::call::{Call, Halt, Reply, raise, raise_if};
use crate::clock::SECOND;
use crate::task::{TaskId, Wait};

/// The most ENQs that one task may hold.
const MAX_HELD: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Name(Vec<u8>),
    /// ENQ without LENGTH.
    Address(Address),
    /// A record, or a key of a unique index, by its key in the store.
    Record(Vec<u8>),
    TemporaryQueue(Name<16>),
    /// Where a transient-data queue is read, and where it is written.
    QueueStart(Name<4>),
    QueueEnd(Name<4>),
}

impl Resource {
    /// What a task that waits for it shows, and its abend in a deadlock.
    fn wait(&self) -> (Wait, &'static str) {
        let (resource, abend) = match self {
            Self::Name(name) => (Name::from_bytes(name), "AKCS"),
            Self::Address(address) => (Name::literal(&address.to_string()), "AKCS"),
            Self::Record(_) => (Name::literal("FCDSRECD"), "AFCF"),
            Self::TemporaryQueue(name) => (Name::from_bytes(&name.0), "AKCS"),
            Self::QueueStart(name) | Self::QueueEnd(name) => (Name::from_bytes(&name.0), "AKCS"),
        };
        (Wait { kind: "ENQUEUE", resource, is_long: false }, abend)
    }
}

struct Lock {
    owner: TaskId,
    /// 0 while it has been handed to a waiter that has not yet run.
    count: u32,
    outlasts_syncpoint: bool,
    waiters: VecDeque<TaskId>,
}

#[derive(Default)]
pub struct Locks {
    locks: FxHashMap<Resource, Lock>,
    held: FxHashMap<TaskId, Vec<Resource>>,
    awaited: FxHashMap<TaskId, Resource>,
    /// What waiters have been given during their current commands.
    handed: FxHashMap<TaskId, Vec<Resource>>,
}

impl Locks {
    pub fn is_busy(&self, resource: &Resource, task: TaskId) -> bool {
        self.locks.get(resource).is_some_and(|lock| lock.owner != task)
    }

    /// Takes a lock until the end of the unit of work, or halts the call to wait for it.
    pub fn acquire(&mut self, resource: &Resource, call: &mut Call) -> Reply {
        let task = call.task.id;
        let lock = self.locks.entry(resource.clone()).or_insert_with(|| {
            self.held.entry(task).or_default().push(resource.clone());
            Lock { owner: task, count: 0, outlasts_syncpoint: false, waiters: VecDeque::new() }
        });
        if lock.owner == task {
            lock.count = lock.count.saturating_add(1);
            return Ok(());
        }
        let ((wait, abend), owner, now) = (resource.wait(), lock.owner, call.system.now());
        let limit = call.task.transaction.deadlock_timeout;
        let deadline = limit.map(|seconds| {
            *call.task.progress.deadline.get_or_insert(now + u64::from(seconds) * SECOND)
        });
        let mut chain = std::iter::successors(Some(owner), |it| {
            Some(self.locks.get(self.awaited.get(it)?)?.owner)
        });
        let what = match resource {
            Resource::Record(_) => {
                format!("a record of {}", call.system.door.get(call.task.eib, eib::EIBRSRCE)?)
            }
            _ => wait.resource.to_string(),
        };
        let cause = if chain.any(|other| other == task) {
            format!("deadlock: the task that has {what} is waiting for this one")
        } else if deadline.is_some_and(|deadline| deadline <= now) {
            return Err(Halt::Abend(
                "AKCS",
                format!("DTIMOUT ran out while the task waited for {what}"),
            ));
        } else {
            // A repetition may want another lock, if the record that it finds is another.
            if self.awaited.get(&task) != Some(resource) {
                self.stop_waiting(task);
                self.awaited.insert(task, resource.clone());
                self.locks.entry(resource.clone()).and_modify(|lock| lock.waiters.push_back(task));
            }
            return Err(Halt::Wait(wait));
        };
        Err(Halt::Abend(abend, cause))
    }

    /// A number for the lock that a task waits for, and its owner.
    pub fn blocker(&self, task: TaskId) -> Option<(u32, TaskId)> {
        let resource = self.awaited.get(&task)?;
        Some((self.locks.hasher().hash_one(resource) as u32 | 1, self.locks.get(resource)?.owner))
    }

    /// Each lock with its owner, and then those who wait for it.
    pub fn all(&self) -> impl Iterator<Item = (&Resource, impl Iterator<Item = TaskId>)> {
        self.locks.iter().map(|(name, it)| (name, [it.owner].into_iter().chain(it.waiters.clone())))
    }

    fn stop_waiting(&mut self, task: TaskId) {
        if let Some(lock) =
            self.awaited.remove(&task).and_then(|resource| self.locks.get_mut(&resource))
        {
            lock.waiters.retain(|&waiter| waiter != task);
        }
    }

    /// Undoes one [`Self::acquire`].
    pub fn release(&mut self, resource: &Resource, task: TaskId, system: &mut System) {
        let Some(lock) = self.locks.get_mut(resource).filter(|lock| lock.owner == task) else {
            return;
        };
        lock.count = lock.count.saturating_sub(1);
        if lock.count == 0 {
            let held = self.held.entry(task).or_default();
            held.iter().rposition(|other| other == resource).map(|at| held.remove(at));
            self.pass_on(resource, system);
        }
    }

    /// The task waits no longer, and what it was given but then did without is freed.
    pub fn end_command(&mut self, task: TaskId, system: &mut System) {
        self.stop_waiting(task);
        for resource in self.handed.remove(&task).unwrap_or_default() {
            if self.locks.get(&resource).is_some_and(|lock| lock.count == 0) {
                self.release(&resource, task, system);
            }
        }
    }

    /// Frees what a task holds, at a syncpoint or at its end.
    pub fn release_all(&mut self, task: TaskId, is_task_end: bool, system: &mut System) {
        for resource in self.held.remove(&task).unwrap_or_default() {
            if !is_task_end && self.locks.get(&resource).is_some_and(|lock| lock.outlasts_syncpoint)
            {
                self.held.entry(task).or_default().push(resource);
            } else {
                self.pass_on(&resource, system);
            }
        }
    }

    fn pass_on(&mut self, resource: &Resource, system: &mut System) {
        let Some(mut lock) = self.locks.remove(resource) else { return };
        if let Some(owner) = lock.waiters.pop_front() {
            self.awaited.remove(&owner);
            self.handed.entry(owner).or_default().push(resource.clone());
            self.held.entry(owner).or_default().push(resource.clone());
            self.locks.insert(
                resource.clone(),
                Lock { owner, count: 0, outlasts_syncpoint: false, ..lock },
            );
            owner.wake(system);
            if let Some(&next) = self.locks[resource].waiters.front() {
                _ = next.show_wait(resource.wait().0, self.blocker(next), system);
            }
        }
    }

    pub fn enq(&mut self, call: &mut Call) -> Reply {
        let (resource, outlasts_syncpoint) = named(call)?;
        let task = call.task.id;
        if self.is_busy(&resource, task) {
            raise_if(call.has(NOSUSPEND) || call.handles(ENQBUSY)?, ENQBUSY, 0)?;
        } else if self.held.get(&task).is_some_and(|held| held.len() > MAX_HELD) {
            return Err(Halt::Abend("ASCP", format!("the task holds more than {MAX_HELD} locks")));
        }
        self.acquire(&resource, call)?;
        self.locks.entry(resource).and_modify(|lock| lock.outlasts_syncpoint |= outlasts_syncpoint);
        Ok(())
    }

    pub fn deq(&mut self, call: &mut Call) -> Reply {
        self.release(&named(call)?.0, call.task.id, call.system);
        Ok(())
    }
}

/// The resource of an ENQ or DEQ, and whether it is to last as long as the task.
fn named(call: &Call) -> Reply<(Resource, bool)> {
    let resource = match call.value::<i16>(LENGTH)? {
        Some(length @ 1..=255) => Resource::Name(call.bytes(RESOURCE, length as usize)?.to_vec()),
        Some(_) => return raise(LENGERR, 1),
        None => Resource::Address(call.address(RESOURCE).unwrap_or_default()),
    };
    match call.value(MAXLIFETIME)?.unwrap_or(cvda::UOW) {
        lifetime @ (cvda::UOW | cvda::TASK) => Ok((resource, lifetime == cvda::TASK)),
        _ => raise(INVREQ, 2),
    }
}
