//! STARTs that have not run, from a shutdown until the next warm start.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use zsys_ebcdic::Name;
use zsys_machine::{Nanoseconds, System};
use zsys_vsam::{Edit, Error, Result};

use super::channel::Channel;
use super::start::{Cause, Data, Start};
use crate::Region;
use crate::recovery::tables::KEPT_STARTS;
use crate::security::Authority;

/// The first byte of a stored START. The postcard of [`Kept`] follows.
const VERSION: u8 = 1;

#[derive(Clone, Serialize, Deserialize)]
enum KeptAuthority {
    Public,
    User([u8; 8]),
    Region,
}

#[derive(Clone, Serialize, Deserialize)]
struct KeptData {
    record: Option<Vec<u8>>,
    transaction: Option<[u8; 4]>,
    terminal: Option<[u8; 4]>,
    queue: Option<[u8; 8]>,
}

#[derive(Clone, Serialize, Deserialize)]
struct KeptChannel {
    name: [u8; 16],
    containers: Vec<([u8; 16], Vec<u8>)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Kept {
    /// Since the Unix epoch.
    due: Duration,
    transaction: [u8; 4],
    terminal: Option<[u8; 4]>,
    request: [u8; 8],
    user: Option<[u8; 8]>,
    authority: KeptAuthority,
    data: Option<KeptData>,
    channel: Option<KeptChannel>,
}

impl Kept {
    fn of(start: &Start, due: Duration) -> Self {
        Self {
            due,
            transaction: start.transaction.0,
            terminal: start.terminal.map(|it| it.0),
            request: start.request.0,
            user: start.user.map(|it| it.0),
            authority: match start.authority {
                Authority::Public => KeptAuthority::Public,
                Authority::User(name) => KeptAuthority::User(name.0),
                Authority::Region => KeptAuthority::Region,
            },
            data: start.data.as_ref().map(|data| KeptData {
                record: data.record.clone(),
                transaction: data.transaction.map(|it| it.0),
                terminal: data.terminal.map(|it| it.0),
                queue: data.queue.map(|it| it.0),
            }),
            channel: start.channel.as_ref().map(|channel| KeptChannel {
                name: channel.name.0,
                containers: channel.containers.iter().map(|it| (it.0.0, it.1.clone())).collect(),
            }),
        }
    }

    fn into_start(self) -> Start {
        Start {
            terminal: self.terminal.map(Name),
            request: Name(self.request),
            user: self.user.map(Name),
            authority: match self.authority {
                KeptAuthority::Public => Authority::Public,
                KeptAuthority::User(name) => Authority::User(Name(name)),
                KeptAuthority::Region => Authority::Region,
            },
            data: self.data.map(|data| Data {
                record: data.record,
                transaction: data.transaction.map(Name),
                terminal: data.terminal.map(Name),
                queue: data.queue.map(Name),
            }),
            channel: self.channel.map(|channel| {
                let containers = channel.containers.into_iter().map(|it| (Name(it.0), it.1));
                Channel::new(Name(channel.name), containers.collect())
            }),
            ..Start::new(Name(self.transaction), Cause::Command)
        }
    }

    fn to_bytes(&self) -> Vec<u8> {
        postcard::to_extend(self, vec![VERSION]).expect("plain data can be serialized")
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let body = bytes.strip_prefix(&[VERSION]);
        body.and_then(|body| postcard::from_bytes(body).ok()).ok_or_else(|| {
            Error::Invalid(
                "a kept START is damaged or has a newer format; --cold drops it".to_owned(),
            )
        })
    }
}

impl Region {
    /// Only a defined terminal is the same one after a restart.
    fn is_lasting(&self, terminal: Option<Name<4>>) -> bool {
        terminal.is_none_or(|id| self.definitions.terminals.contains_key(&id))
    }

    pub(crate) fn keep_starts(&self, edit: &mut dyn Edit) -> Result<()> {
        let waiting = self.starts.waiting();
        let lasting = waiting.filter(|(_, it)| it.is_programs() && self.is_lasting(it.terminal));
        let kept = lasting
            .map(|(time, start)| Kept::of(start, self.starts.origin + Duration::from_nanos(time)));
        // Their keys follow the last number of a request, so that the next run can count on.
        let numbers = self.starts.last_number..;
        for (kept, number) in self.starts.restored.iter().cloned().chain(kept).zip(numbers) {
            KEPT_STARTS.put(edit, &number.to_be_bytes(), Some(&kept.to_bytes()))?;
        }
        Ok(())
    }

    pub(crate) fn load_starts(&mut self) -> Result<()> {
        for pair in KEPT_STARTS.pairs(&self.log) {
            let (key, value) = pair?;
            self.starts.last_number = key.try_into().map_or(0, u64::from_be_bytes);
            self.starts.restored.push(Kept::from_bytes(&value)?);
        }
        Ok(())
    }

    /// Comes before the start-up programs, which may cancel these.
    pub(crate) fn resume_starts(&mut self, system: &mut System) {
        let today = system.calendar().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        self.starts.origin = today.saturating_sub(Duration::from_nanos(system.now()));
        let mut restored = std::mem::take(&mut self.starts.restored);
        restored.sort_by_key(|kept| kept.due);
        for kept in restored {
            let time = kept.due.saturating_sub(self.starts.origin).as_nanos();
            let start = kept.into_start();
            if self.is_lasting(start.terminal) {
                self.schedule(start, time.try_into().unwrap_or(Nanoseconds::MAX), system);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These bytes are the stored format.
    #[test]
    fn version_1_is_read_and_written() {
        let parts: [&[u8]; 9] = [
            b"\x01\x05\x07",
            b"TRAN",
            b"\x01TERM",
            b"REQUEST1",
            b"\x01USERNAME",
            b"\x01SIGNEDON",
            b"\x01\x01\x02hi\x01RTRN\x00\x01QUEUE123",
            b"\x01CHANNEL890123456",
            b"\x01CONTAINER0123456\x03abc",
        ];
        let kept = Kept::from_bytes(&parts.concat()).unwrap();
        assert_eq!(kept.due, Duration::new(5, 7));
        let start = kept.into_start();
        assert_eq!(start.authority, Authority::User(Name(*b"SIGNEDON")));
        assert_eq!(start.data.as_ref().unwrap().queue, Some(Name(*b"QUEUE123")));
        assert_eq!(Kept::of(&start, Duration::new(5, 7)).to_bytes(), parts.concat());
        assert!(Kept::from_bytes(&[b"\x02", &parts.concat()[1..]].concat()).is_err());
    }
}
