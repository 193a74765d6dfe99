//! Storage and the way to it: from a logical address through translation, prefixing and protection.
//!
//! An operand access first tries the [`Tlb`], whose entries have the key check folded in. On a miss,
//! `resolve` applies the architecture's rules without changing anything, and `access` records the
//! reference and fills the entry.
//!
//! Nothing cached here is visible to the program. Predecoded instructions and the table entries
//! behind the TLB are *watched*: a store into one discards what was derived from it.

mod access;
mod art;
pub(crate) mod asn;
mod changes;
pub(crate) mod dat;
pub(crate) mod reach;
mod real;
mod resolve;
mod storage;
mod tlb;
mod watch;

pub(crate) use access::{Reference, Span};
pub(crate) use art::Authority;
pub use storage::{OutsideStorage, Storage, StorageKey};
pub(crate) use tlb::{BlockRef, ENTRY_SLOTS, Tlb};
pub use watch::WatchedStore;
pub(crate) use watch::{Disturbance, WINDOW};

/// The size of a page, and of the block that a storage key protects.
pub const PAGE_SIZE: u32 = 4096;
pub(crate) const PAGE_SHIFT: u32 = 12;
pub(crate) const BYTE_INDEX: u32 = PAGE_SIZE - 1;

/// Low-address protection covers the addresses below this.
pub(crate) const LOW_ADDRESSES: u32 = 512;

/// The bytes from `address` to the end of its page.
pub(crate) fn rest_of_page(address: u32) -> u32 {
    PAGE_SIZE - (address & BYTE_INDEX)
}

/// An operand's logical address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub logical: u32,
    /// The base register, whose access register names the space in the access-register mode.
    pub register: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Fetch,
    Store,
}

/// The space that an address lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Real,
    Primary,
    Secondary,
    Home,
    /// The space that this access register names.
    Register(u8),
}

/// The space and the access key of a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Route {
    pub space: Space,
    pub key: u8,
}

/// Pages that cost nothing until they are used. An allocator would clear memory that it uses again.
fn zeroed(length: usize) -> memmap2::MmapMut {
    memmap2::MmapMut::map_anon(length).unwrap_or_else(|_| {
        let layout = std::alloc::Layout::array::<u8>(length);
        std::alloc::handle_alloc_error(layout.expect("storage has at most 2 GiB"))
    })
}
