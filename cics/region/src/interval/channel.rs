//! Carries a channel from the task that issues START to the one that it starts.

use std::collections::VecDeque;

use zsys_ebcdic::Name;
use zsys_guest::{channel, container, lka, storage, tca, tctte};
use zsys_layout::{Address, Field};
use zsys_machine::Fault;

use crate::call::{Call, Halt, Reply};

/// More blocks than a terminal's allowance of storage can hold: the chain has been damaged.
const MAX_BLOCKS: usize = 2 << 20;
/// The most that LCL lets a task's channels hold.
const MAX_BYTES: usize = 64 << 20;

#[derive(Clone)]
pub struct Channel {
    pub(super) name: Name<16>,
    pub(super) containers: VecDeque<(Name<16>, Vec<u8>)>,
    /// While it is being rebuilt, the word that is to address the next container.
    tail: Option<Address>,
}

fn chain(call: &Call, mut next: Address, link: Field<Address>) -> Result<Vec<Address>, Fault> {
    let mut blocks = Vec::new();
    while next != Address::NULL && blocks.len() < MAX_BLOCKS {
        blocks.push(next);
        next = call.system.door.get(next, link)?;
    }
    Ok(blocks)
}

impl Channel {
    pub(super) fn new(name: Name<16>, containers: VecDeque<(Name<16>, Vec<u8>)>) -> Self {
        Self { name, containers, tail: None }
    }

    /// A copy of the channel that the program can see by this name, or else an empty one.
    pub fn read(name: Name<16>, call: &Call) -> Reply<Self> {
        let door = &call.system.door;
        let (level, current) =
            (door.get(call.level, lka::LKALEVEL)?, door.get(call.level, lka::LKACHN)?);
        let mut copy = Self::new(name, VecDeque::new());
        for block in chain(call, call.tctte(tctte::TCTTECAQ)?, channel::CHANADDR)? {
            let is_seen = call.is_zcics()
                || block == current
                || u32::from(door.get(block, channel::CHANLINK)?) == level;
            if !is_seen || door.get(block, channel::CHANNAME)? != name {
                continue;
            }
            let mut size = 0;
            for block in chain(call, door.get(block, channel::CHANCONT)?, container::CONTADDR)? {
                let data = call.read(
                    block + container::LENGTH,
                    door.get(block, container::CONTLENG)? as usize,
                )?;
                size += data.len();
                if size > MAX_BYTES {
                    return Err(Halt::Abend("ASCP", format!("channel {name} is too large")));
                }
                copy.containers.push_back((door.get(block, container::CONTNAME)?, data.to_vec()));
            }
            break;
        }
        Ok(copy)
    }

    pub fn size(&self) -> usize {
        self.containers.iter().map(|(_, data)| data.len() + container::LENGTH as usize).sum()
    }

    /// Makes it the new task's current channel, a block at each repetition.
    pub fn rebuild(&mut self, call: &mut Call) -> Reply {
        let obtain = |call: &mut Call, length| {
            let block = call.obtain(length, storage::STSHARED | storage::STCICS)?;
            let total = call.tctte(tctte::TCTTECSZ)? + length;
            call.system.door.set(call.task.tctte, tctte::TCTTECSZ, total)?;
            Reply::Ok(block)
        };
        if self.tail.is_none() {
            let (block, older) = (obtain(call, channel::LENGTH)?, call.tctte(tctte::TCTTECAQ)?);
            let door = &mut call.system.door;
            door.set(block, channel::CHANNAME, self.name)?;
            door.set(block, channel::CHANLINK, 1)?;
            door.set(block, channel::CHANADDR, older)?;
            door.set(call.task.tctte, tctte::TCTTECAQ, block)?;
            call.set_tca(tca::TCACHAN, block)?;
            self.tail = Some(block + channel::CHANCONT.offset);
        }
        while let Some(((name, data), tail)) = self.containers.front().zip(self.tail) {
            let block = obtain(call, container::LENGTH + data.len() as u32)?;
            call.write(block + container::LENGTH, data)?;
            let door = &mut call.system.door;
            door.set(block, container::CONTNAME, *name)?;
            door.set(block, container::CONTLENG, data.len() as u32)?;
            door.set(tail, Field::at(0), block)?;
            self.tail = Some(block + container::CONTADDR.offset);
            self.containers.pop_front();
        }
        Ok(())
    }
}
