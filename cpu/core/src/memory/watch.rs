//! Which bytes of storage something has been derived from.
//!
//! Programs keep work fields beside their instructions, so watching whole pages would make
//! ordinary stores discard code. One bit for each byte lets those stores through. A debugger's
//! watchpoints use the same bits, so they cost other stores nothing.

use std::ops::Range;

use bitflags::bitflags;
use byteorder::{ByteOrder, LittleEndian};

use super::{BYTE_INDEX, PAGE_SHIFT, PAGE_SIZE};
use crate::processor::Processor;

/// The most bytes whose bits one 64-bit load of the bitmap is sure to hold.
pub(crate) const WINDOW: u32 = 56;

bitflags! {
    /// What a page's watched bytes hold.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Contents: u8 {
        const CODE = 1;
        const TABLES = 2;
        const WATCHPOINT = 4;
    }
}

/// A store, within one page, that hit watched bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disturbance {
    pub absolute: u32,
    pub length: u32,
}

/// A store that touched a watchpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WatchedStore {
    /// The first watched byte that it touched.
    pub absolute: u32,
    /// The address of its instruction; `None` for a store from outside.
    pub instruction: Option<u32>,
}

pub(crate) struct Watch {
    bitmap: memmap2::MmapMut,
    pages: Box<[Contents]>,
    disturbances: Vec<Disturbance>,
    /// Ranges of absolute addresses.
    pub points: Vec<Range<u32>>,
    pub hit: Option<WatchedStore>,
}

impl Watch {
    pub fn new(size: usize) -> Self {
        Self {
            bitmap: super::zeroed(size / 8 + 8),
            pages: vec![Contents::empty(); size >> PAGE_SHIFT].into(),
            disturbances: Vec::new(),
            points: Vec::new(),
            hit: None,
        }
    }

    /// Where the host keeps the bitmap, for translated code.
    pub fn origin(&self) -> usize {
        self.bitmap.as_ptr().expose_provenance()
    }

    #[inline]
    pub fn contents(&self, absolute: u32) -> Contents {
        self.pages[(absolute >> PAGE_SHIFT) as usize]
    }

    /// Whether any of the `length` bytes at `absolute` is watched.
    #[inline(always)]
    pub fn covers(&self, absolute: u32, length: u32) -> bool {
        if length <= WINDOW { self.window(absolute, length) } else { self.scan(absolute, length) }
    }

    #[inline(always)]
    fn window(&self, absolute: u32, length: u32) -> bool {
        let at = absolute as usize / 8;
        let bits = LittleEndian::read_u64(&self.bitmap[at..at + 8]) >> (absolute % 8);
        bits << (64 - length) != 0
    }

    #[inline(never)]
    fn scan(&self, absolute: u32, length: u32) -> bool {
        let mut offsets = (0..length).step_by(WINDOW as usize);
        offsets.any(|offset| self.window(absolute + offset, WINDOW.min(length - offset)))
    }
}

/// The parts of `ranges` that lie within `bounds`.
fn overlaps(ranges: &[Range<u32>], bounds: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    let clip = move |range: &Range<u32>| range.start.max(bounds.start)..range.end.min(bounds.end);
    ranges.iter().map(clip).filter(|part| !part.is_empty())
}

impl Processor {
    /// Watches `length` bytes, within one page, from `absolute`.
    pub fn watch(&mut self, absolute: u32, length: u32, contents: Contents) {
        let watch = &mut self.storage.watch;
        for byte in absolute..absolute + length {
            watch.bitmap[byte as usize / 8] |= 1 << (byte % 8);
        }
        let page = &mut watch.pages[(absolute >> PAGE_SHIFT) as usize];
        if std::mem::replace(page, *page | contents).is_empty() {
            self.forget_page(absolute);
        }
    }

    pub fn watch_code(&mut self, absolute: u32, length: u32) {
        self.watch(absolute, length, Contents::CODE);
    }

    /// Notes a store, within one page, that is about to happen.
    #[inline]
    pub fn note_store(&mut self, absolute: u32, length: u32) {
        let watch = &self.storage.watch;
        if !watch.contents(absolute).is_empty() && watch.covers(absolute, length) {
            self.disturb(absolute, length);
        }
    }

    #[cold]
    fn disturb(&mut self, absolute: u32, length: u32) {
        let watch = &mut self.storage.watch;
        watch.disturbances.push(Disturbance { absolute, length });
        let touched = overlaps(&watch.points, absolute..absolute + length).next();
        let hit = touched.map(|bytes| WatchedStore { absolute: bytes.start, instruction: None });
        watch.hit = watch.hit.or(hit);
        self.disturbed = true;
        self.forget_derived(absolute);
    }

    /// Between instructions: takes the stores that hit watched storage, and stops watching their
    /// pages. The caller must discard the code that it predecoded from those pages.
    pub fn take_disturbances(&mut self) -> Vec<Disturbance> {
        self.disturbed = false;
        let disturbances = std::mem::take(&mut self.storage.watch.disturbances);
        disturbances.iter().for_each(|store| self.unwatch_page(store.absolute));
        disturbances
    }

    pub fn unwatch_page(&mut self, absolute: u32) {
        self.forget_derived(absolute);
        self.forget_page(absolute);
        let watch = &mut self.storage.watch;
        watch.pages[(absolute >> PAGE_SHIFT) as usize] = Contents::empty();
        let start = (absolute & !BYTE_INDEX) as usize / 8;
        watch.bitmap[start..][..PAGE_SIZE as usize / 8].fill(0);
        self.arm_watchpoints(absolute & !BYTE_INDEX);
    }

    /// The bits of a watchpoint that has gone stay until their page is next disturbed.
    pub fn set_watchpoints(&mut self, points: &[Range<u32>]) {
        (self.storage.watch.points, self.storage.watch.hit) = (points.to_vec(), None);
        for point in overlaps(points, 0..self.storage.size() as u32) {
            let pages = (point.start & !BYTE_INDEX..point.end).step_by(PAGE_SIZE as usize);
            pages.for_each(|page| self.arm_watchpoints(page));
        }
    }

    fn arm_watchpoints(&mut self, page: u32) {
        let points = self.storage.watch.points.clone();
        for bytes in overlaps(&points, page..page + PAGE_SIZE) {
            self.watch(bytes.start, bytes.len() as u32, Contents::WATCHPOINT);
        }
    }

    fn forget_derived(&mut self, absolute: u32) {
        if self.storage.watch.contents(absolute).contains(Contents::TABLES) {
            self.tlb.purge();
        } else {
            self.tlb.forget_blocks();
        }
    }

    /// Drops the TLB's entries for a page whose key or watch is changing.
    pub fn forget_page(&mut self, absolute: u32) {
        self.tlb.forget_page(self.apply_prefix(absolute));
        if self.storage.watch.contents(absolute).contains(Contents::CODE) {
            self.tlb.forget_blocks();
        }
    }
}
