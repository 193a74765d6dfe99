//! Main storage and its keys, by absolute address.

use std::cell::Cell;

use bitflags::bitflags;
use memmap2::MmapMut;

use super::changes::Changes;
use super::watch::Watch;
use super::{PAGE_SHIFT, PAGE_SIZE, zeroed};

/// The most that 31-bit addresses reach.
const MAX_SIZE: usize = 1 << 31;

/// Spare bytes after the last page, so that a short operand can be read with loads of a fixed length.
const SLACK: usize = 128;

bitflags! {
    /// A storage key, laid out as INSERT STORAGE KEY EXTENDED shows it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct StorageKey: u8 {
        const ACCESS_CONTROL = 0xF0;
        const FETCH_PROTECTED = 0x08;
        const REFERENCED = 0x04;
        const CHANGED = 0x02;
    }
}

impl StorageKey {
    /// A key with access-control bits `key` and no other bit on.
    pub const fn new(key: u8) -> Self {
        Self::from_bits_retain(key << 4)
    }

    /// The access-control bits, 0 to 15.
    pub const fn access_control(self) -> u8 {
        self.bits() >> 4
    }

    /// Whether key-controlled protection, without its overrides, lets `access_key` store.
    pub const fn allows_store(self, access_key: u8) -> bool {
        access_key == 0 || access_key == self.access_control()
    }

    /// Whether key-controlled protection, without its overrides, lets `access_key` fetch.
    pub const fn allows_fetch(self, access_key: u8) -> bool {
        !self.contains(Self::FETCH_PROTECTED) || self.allows_store(access_key)
    }
}

/// An access beyond the end of main storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{length} bytes at address {address:X} do not fit in {size} bytes of storage")]
pub struct OutsideStorage {
    pub address: u32,
    pub length: usize,
    pub size: usize,
}

/// Main storage. Looking at it has no side effects.
pub struct Storage {
    bytes: MmapMut,
    keys: Box<[StorageKey]>,
    pub(crate) watch: Watch,
    pub(crate) changes: Changes,
}

impl Storage {
    /// Zeroed storage of `size` bytes, rounded up to whole pages and at most 2 GB.
    pub(crate) fn new(size: usize) -> Self {
        let size = size.clamp(1, MAX_SIZE).next_multiple_of(PAGE_SIZE as usize);
        Self {
            bytes: zeroed(size + SLACK),
            keys: vec![StorageKey::empty(); size >> PAGE_SHIFT].into(),
            watch: Watch::new(size),
            changes: Changes::new(size),
        }
    }

    /// The size in bytes, a whole number of pages.
    #[inline]
    pub fn size(&self) -> usize {
        self.bytes.len() - SLACK
    }

    /// The `length` bytes at `absolute`, or `None` if they are not all in storage.
    #[inline]
    pub fn bytes(&self, absolute: u32, length: usize) -> Option<&[u8]> {
        self.bytes[..self.size()].get(absolute as usize..)?.get(..length)
    }

    /// The key of the page that holds `absolute`; all zeros outside storage.
    #[inline]
    pub fn key(&self, absolute: u32) -> StorageKey {
        self.keys.get((absolute >> PAGE_SHIFT) as usize).copied().unwrap_or_default()
    }

    /// The key of every page.
    pub fn keys(&self) -> &[StorageKey] {
        &self.keys
    }

    /// Where the host keeps absolute address zero, for translated code.
    pub(crate) fn origin(&mut self) -> usize {
        self.bytes.as_mut_ptr().expose_provenance()
    }

    pub(crate) fn keys_mut(&mut self) -> &mut [StorageKey] {
        &mut self.keys
    }

    pub(crate) fn contains(&self, absolute: u32) -> bool {
        (absolute as usize) < self.size()
    }

    pub(crate) fn key_mut(&mut self, absolute: u32) -> &mut StorageKey {
        &mut self.keys[(absolute >> PAGE_SHIFT) as usize]
    }

    #[inline(always)]
    pub(crate) fn slice(&self, absolute: u32, length: u32) -> &[u8] {
        &self.bytes[absolute as usize..absolute as usize + length as usize]
    }

    #[inline(always)]
    pub(crate) fn slice_mut(&mut self, absolute: u32, length: u32) -> &mut [u8] {
        &mut self.bytes[absolute as usize..absolute as usize + length as usize]
    }

    #[inline(always)]
    pub(crate) fn byte(&self, absolute: u32) -> u8 {
        self.bytes[absolute as usize]
    }

    #[inline(always)]
    pub(crate) fn set_byte(&mut self, absolute: u32, byte: u8) {
        self.bytes[absolute as usize] = byte;
    }

    #[inline(always)]
    pub(crate) fn read<const N: usize>(&self, absolute: u32) -> [u8; N] {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(absolute, N as u32));
        bytes
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, absolute: u32, bytes: &[u8]) {
        self.slice_mut(absolute, bytes.len() as u32).copy_from_slice(bytes);
    }

    /// Moves bytes as if one at a time from left to right, so that an overlap propagates.
    #[inline(always)]
    pub(crate) fn move_left_to_right(&mut self, to: u32, from: u32, length: u32) {
        let ahead = to.wrapping_sub(from);
        if length == 1 {
            self.set_byte(to, self.byte(from));
        } else if ahead == 0 || ahead >= length {
            self.bytes.copy_within(from as usize..from as usize + length as usize, to as usize);
        } else if ahead == 1 {
            let byte = self.byte(from);
            self.slice_mut(to, length).fill(byte);
        } else {
            (0..length).for_each(|n| self.set_byte(to + n, self.byte(from + n)));
        }
    }

    /// Replaces each byte with the one that it selects from the 256 at `table`.
    #[inline(always)]
    pub(crate) fn translate(&mut self, at: u32, length: u32, table: u32) {
        let bytes = Cell::from_mut(&mut self.bytes[..]).as_slice_of_cells();
        let table = &bytes[table as usize..][..256];
        for byte in &bytes[at as usize..][..length as usize] {
            byte.set(table[usize::from(byte.get())].get());
        }
    }
}
