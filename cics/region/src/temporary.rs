//! The temporary-storage domain: queues of numbered items.
//!
//! Every queue is in memory. A recoverable one is in the store too, by its name and the numbers of
//! its items, and a backout reads it from there again. Item 0 says which transaction made it.

use std::collections::BTreeMap;

use zsys_commands::condition::{INVREQ, ITEMERR, LENGERR, NOSPACE, QIDERR};
use zsys_commands::keyword::*;
use zsys_definitions::{Definitions, TsModel};
use zsys_ebcdic::Name;
use zsys_vsam::{Edit, Table, View};

use crate::Region;
use crate::call::{Call, Halt, Reply, Use, raise_if};
use crate::locks::Resource;
use crate::recovery::tables::{KEPT_TEMPORARY, TEMPORARY};

const MAX_ITEMS: usize = 32767;
const MAX_ITEM_LENGTH: i16 = 32763;
/// The most that all queues together may hold, and a quarter of it for any one.
const CAPACITY: usize = 512 << 20;
/// What an item or a queue costs besides its data.
const OVERHEAD: usize = 64;

#[derive(Default)]
pub struct Queue {
    pub items: Vec<Vec<u8>>,
    pub is_main: bool,
    pub is_recoverable: bool,
    /// The transaction that made it.
    pub creator: Name<4>,
    /// How many items lie before the one that NEXT reads, for whichever task.
    position: usize,
    size: usize,
}

#[derive(Default)]
pub struct TemporaryStorage {
    pub queues: BTreeMap<Name<16>, Queue>,
    size: usize,
}

fn queue_name(call: &mut Call) -> Reply<Name<16>> {
    let name = match call.value::<Name<8>>(QUEUE)? {
        Some(short) => Name::from_bytes(&short.0),
        None => call.need(QNAME)?,
    };
    call.set_resource(&name.0)?;
    raise_if(name.trimmed().iter().all(|&byte| byte == 0) && name != Name::BLANK, INVREQ, 0)?;
    Ok(name)
}

/// The index of the item that ITEM names.
fn item(call: &Call, queue: &Queue) -> Reply<usize> {
    let index = usize::try_from(call.need::<i16>(ITEM)?).ok().and_then(|it| it.checked_sub(1));
    index.filter(|&index| index < queue.items.len()).ok_or(Halt::Raise(ITEMERR, 0))
}

fn key(name: Name<16>, number: usize) -> Vec<u8> {
    [&name.0[..], &(number as u16).to_be_bytes()].concat()
}

impl Queue {
    fn read(name: Name<16>, table: Table, view: &dyn View) -> zsys_vsam::Result<Option<Self>> {
        let Some(creator) = table.get(view, &key(name, 0))? else { return Ok(None) };
        let items =
            (1..=MAX_ITEMS).map_while(|number| table.get(view, &key(name, number)).transpose());
        let items: Vec<_> = items.collect::<Result<_, _>>()?;
        let size = items.iter().map(|item| item.len() + OVERHEAD).sum();
        let (creator, is_recoverable) = (Name::from_bytes(&creator), table == TEMPORARY);
        Ok(Some(Self { items, size, creator, is_recoverable, ..Self::default() }))
    }

    /// The model with the longest prefix that fits decides over the command.
    fn new(name: Name<16>, definitions: &Definitions, call: &Call) -> Self {
        const ANY: u8 = 0x4E;
        let fits = |model: &&TsModel| {
            model.prefix.trimmed().iter().zip(name.0).all(|(&it, own)| it == own || it == ANY)
        };
        let model = definitions
            .ts_models
            .values()
            .filter(fits)
            .max_by_key(|model| model.prefix.trimmed().len());
        let is_main = model.map_or(call.has(MAIN), |model| model.is_main);
        let is_recoverable = model.is_some_and(|model| model.is_recoverable) && !is_main;
        Self { is_main, is_recoverable, creator: call.task.name, ..Self::default() }
    }
}

impl TemporaryStorage {
    fn queue(&mut self, name: Name<16>) -> Reply<&mut Queue> {
        self.queues.get_mut(&name).ok_or(Halt::Raise(QIDERR, 0))
    }

    /// Returns the item's number.
    fn write(
        &mut self,
        name: Name<16>,
        definitions: &Definitions,
        call: &mut Call,
    ) -> Reply<usize> {
        let length = call.need::<i16>(LENGTH)?;
        raise_if(!(1..=MAX_ITEM_LENGTH).contains(&length), LENGERR, 0)?;
        raise_if(call.is_zcics() && name.0.starts_with(&Name::<2>::literal("DF").0), INVREQ, 0)?;
        let data = call.bytes(FROM, length as usize)?.to_vec();
        let own = self.queues.get(&name).map_or(0, |queue| queue.size);
        let cost = data.len() + OVERHEAD;
        raise_if(self.size + cost > CAPACITY || own + cost > CAPACITY / 4, NOSPACE, 0)?;
        let (queue, number, freed) = if call.has(REWRITE) {
            let queue = self.queue(name)?;
            let index = item(call, queue)?;
            let old = std::mem::replace(&mut queue.items[index], data);
            (queue, index + 1, old.len() + OVERHEAD)
        } else {
            let count = self.queues.get(&name).map_or(0, |queue| queue.items.len()) + 1;
            raise_if(count > MAX_ITEMS, ITEMERR, 0)?;
            call.put(ITEM, count as u16)?;
            call.put(NUMITEMS, count as u16)?;
            let queue =
                self.queues.entry(name).or_insert_with(|| Queue::new(name, definitions, call));
            queue.items.push(data);
            (queue, count, 0)
        };
        queue.size = queue.size + cost - freed;
        self.size = self.size + cost - freed;
        Ok(number)
    }

    pub fn read(&mut self, call: &mut Call) -> Reply {
        let queue = self.queue(queue_name(call)?)?;
        let index = if call.has(ITEM) { item(call, queue)? } else { queue.position };
        let data = queue.items.get(index).ok_or(Halt::Raise(ITEMERR, 0))?;
        let is_cut = call.deliver(Use::TemporaryStorage, data)?;
        call.put(NUMITEMS, queue.items.len() as u16)?;
        queue.position = index + 1;
        raise_if(is_cut, LENGERR, 0)
    }

    /// Puts a queue in place of any other of its name.
    fn replace(&mut self, name: Name<16>, queue: Option<Queue>) -> Option<Queue> {
        let old = self.queues.remove(&name);
        self.size = self.size + queue.as_ref().map_or(0, |it| it.size)
            - old.as_ref().map_or(0, |it| it.size);
        self.queues.extend(queue.map(|queue| (name, queue)));
        old
    }

    /// Backs a recoverable queue out.
    pub fn restore(&mut self, name: Name<16>, view: &dyn View) {
        let mut queue = Queue::read(name, TEMPORARY, view).unwrap_or_else(|error| {
            tracing::error!("DFHTS1311 queue {name} cannot be read: {error}");
            None
        });
        if let (Some(queue), Some(old)) = (&mut queue, self.queues.get(&name)) {
            queue.position = old.position.min(queue.items.len());
        }
        self.replace(name, queue);
    }

    /// Takes the queues of one of the two tables. The recoverable ones replace all that were there.
    pub fn load(&mut self, table: Table, view: &dyn View) -> zsys_vsam::Result<()> {
        self.queues.retain(|_, queue| !(table == TEMPORARY && queue.is_recoverable));
        self.size = self.queues.values().map(|queue| queue.size).sum();
        for pair in table.pairs(view) {
            if let Some(name) = pair?.0.strip_suffix(&[0, 0]).map(Name::from_bytes) {
                self.replace(name, Queue::read(name, table, view)?);
            }
        }
        Ok(())
    }

    /// Stores the other auxiliary queues for a warm start.
    pub fn keep(&self, edit: &mut dyn Edit) -> zsys_vsam::Result<()> {
        for (&name, queue) in self.queues.iter().filter(|it| !it.1.is_main && !it.1.is_recoverable)
        {
            let items =
                [&queue.creator.0[..]].into_iter().chain(queue.items.iter().map(Vec::as_slice));
            for (number, item) in items.enumerate() {
                KEPT_TEMPORARY.put(edit, &key(name, number), Some(item))?;
            }
        }
        Ok(())
    }
}

impl Region {
    /// Waits while another unit of work has a queue. Returns whether the queue is recoverable.
    fn await_queue(&mut self, name: Name<16>, call: &mut Call) -> Reply<bool> {
        let if_new = || Queue::new(name, &self.definitions, call).is_recoverable;
        let is_recoverable =
            self.temporary.queues.get(&name).map_or_else(if_new, |it| it.is_recoverable);
        let resource = Resource::TemporaryQueue(name);
        if is_recoverable && self.locks.is_busy(&resource, call.task.id) {
            self.locks.acquire(&resource, call)?;
        }
        Ok(is_recoverable)
    }

    /// Makes a queue that has been changed the unit of work's own.
    fn enlist(&mut self, name: Name<16>, call: &mut Call) -> Reply {
        call.task.unit.temporary.insert(name);
        self.locks.acquire(&Resource::TemporaryQueue(name), call)
    }

    pub(crate) fn write_ts(&mut self, call: &mut Call) -> Reply {
        let name = queue_name(call)?;
        let is_recoverable = self.await_queue(name, call)?;
        if is_recoverable {
            self.log.admit(call)?;
        }
        let number = self.temporary.write(name, &self.definitions, call)?;
        if is_recoverable {
            self.enlist(name, call)?;
            let (queue, changes) = (self.temporary.queue(name)?, &mut call.task.unit.changes);
            changes.set(TEMPORARY.key(&key(name, number)), Some(queue.items[number - 1].clone()));
            if number == 1 {
                changes.set(TEMPORARY.key(&key(name, 0)), Some(queue.creator.0.to_vec()));
            }
        }
        Ok(())
    }

    pub(crate) fn delete_ts(&mut self, call: &mut Call) -> Reply {
        self.remove_ts(queue_name(call)?, call)
    }

    pub(crate) fn remove_ts(&mut self, name: Name<16>, call: &mut Call) -> Reply {
        let is_recoverable = self.await_queue(name, call)?;
        let queue = self.temporary.replace(name, None).ok_or(Halt::Raise(QIDERR, 0))?;
        if is_recoverable {
            self.enlist(name, call)?;
            for number in 0..=queue.items.len() {
                call.task.unit.changes.set(TEMPORARY.key(&key(name, number)), None);
            }
        }
        Ok(())
    }
}
