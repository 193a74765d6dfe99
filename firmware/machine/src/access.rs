//! Guest storage as the host and the channel reach it: within bounds, and under a key.

use std::sync::Arc;

use zsys_channel::{Memory, MemoryFault};
use zsys_cpu::StorageKey;
use zsys_layout::{Address, Field, Value};
use zsys_object::LoadModule;

use crate::{Door, Event};

const PAGE: u32 = 4096;
/// Control register 0's storage-protection override, which opens key 9 to every program.
const OVERRIDE: u32 = 1 << (31 - 7);
const OPEN_KEY: u8 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("addressing exception")]
    Addressing,
    #[error("protection exception")]
    Protection,
}

impl Fault {
    pub fn interruption_code(self) -> u16 {
        match self {
            Self::Protection => 4,
            Self::Addressing => 5,
        }
    }
}

/// The key, from 0 to 15, of the program on whose behalf storage is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AccessKey(pub u8);

impl AccessKey {
    pub const MASTER: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Fetch,
    Store,
}

impl Door {
    /// The key of the program that is running, and so of a hypercall's issuer.
    #[inline]
    pub fn key(&self) -> AccessKey {
        AccessKey(self.cpu().psw().key())
    }

    #[inline]
    pub fn read(&self, address: Address, length: usize, key: AccessKey) -> Result<&[u8], Fault> {
        self.check(address, length, key, Access::Fetch, self.has_override())
    }

    /// As with [`Self::read`], any address will do for no bytes.
    pub fn write(&mut self, address: Address, bytes: &[u8], key: AccessKey) -> Result<(), Fault> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.check_writable(address, bytes.len(), key)?;
        self.admit(&Event::Store { address: address.0, bytes: bytes.into() })
    }

    pub fn check_writable(
        &self,
        address: Address,
        length: usize,
        key: AccessKey,
    ) -> Result<(), Fault> {
        self.check(address, length, key, Access::Store, self.has_override()).map(drop)
    }

    pub fn read_value<T: Value>(&self, address: Address, key: AccessKey) -> Result<T, Fault> {
        self.read(address, size_of::<T>(), key).map(T::read)
    }

    /// A field of the running program's control block.
    pub fn get<T: Value>(&self, block: Address, field: Field<T>) -> Result<T, Fault> {
        self.read_value(block + field.offset, self.key())
    }

    /// Sets a field of the running program's control block.
    pub fn set<T: Value>(&mut self, block: Address, field: Field<T>, to: T) -> Result<(), Fault> {
        self.write(block + field.offset, to.bytes().as_ref(), self.key())
    }

    /// Places a module, relocated, and makes its symbols known.
    pub fn load(
        &mut self,
        address: Address,
        module: &Arc<LoadModule>,
        key: AccessKey,
    ) -> Result<(), Fault> {
        self.write(address, &module.relocated(address.0), key)?;
        self.admit(&Event::Loaded { address: address.0, module: Arc::clone(module) })
    }

    #[inline]
    fn has_override(&self) -> bool {
        self.cpu().cr(0) & OVERRIDE != 0
    }

    #[inline]
    fn check(
        &self,
        address: Address,
        length: usize,
        key: AccessKey,
        access: Access,
        overridden: bool,
    ) -> Result<&[u8], Fault> {
        if length == 0 {
            return Ok(&[]);
        }
        let storage = self.cpu().storage();
        let bytes = storage.bytes(address.0, length).ok_or(Fault::Addressing)?;
        let allowed = |page: u32| {
            let lock = storage.key(page * PAGE);
            let owner = lock.bits() >> 4;
            owner == key.0
                || (overridden && owner == OPEN_KEY)
                || (access == Access::Fetch && !lock.contains(StorageKey::FETCH_PROTECTED))
        };
        let mut pages = address.0 / PAGE..=(address.0 + length as u32 - 1) / PAGE;
        if key == AccessKey::MASTER || pages.all(allowed) {
            Ok(bytes)
        } else {
            Err(Fault::Protection)
        }
    }
}

impl From<Fault> for MemoryFault {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Addressing => Self::Addressing,
            Fault::Protection => Self::Protection,
        }
    }
}

/// The storage-protection override does not apply to the channel.
impl Memory for Door {
    fn fetch(&mut self, address: u32, into: &mut [u8], key: u8) -> Result<(), MemoryFault> {
        let key = AccessKey(key);
        into.copy_from_slice(self.check(
            Address(address),
            into.len(),
            key,
            Access::Fetch,
            false,
        )?);
        if !into.is_empty() && !self.cpu().storage().key(address).contains(StorageKey::REFERENCED) {
            self.admit(&Event::Reference { address })?;
        }
        Ok(())
    }

    fn store(&mut self, address: u32, bytes: &[u8], key: u8) -> Result<(), MemoryFault> {
        self.check(Address(address), bytes.len(), AccessKey(key), Access::Store, false)?;
        Ok(self.admit(&Event::Store { address, bytes: bytes.into() })?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Bare, ClockMode, Machine, Settings, Target};

    #[test]
    fn no_bytes_need_no_address() {
        let cpu = zsys_cpu::Config { z_instructions: false, timing: zsys_cpu::Timing::Fast };
        let settings = Settings { storage: 1 << 20, cpu, clock: ClockMode::Host };
        let mut machine = Machine::new(settings, |_| Bare);
        let (door, wild, key) = (machine.door_mut(), Address(0x7FFF_FFF8), AccessKey(8));
        assert_eq!(door.read(wild, 0, key), Ok(&[][..]));
        assert_eq!(door.write(wild, &[], key), Ok(()));
        assert_eq!(door.write(wild, &[0], key), Err(Fault::Addressing));
    }
}
