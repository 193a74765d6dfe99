//! The numbers of the pipeline model, and where each comes from. Delays are in cycles.

// Published: stated by IBM for the G5.

const STAGES: u32 = 6;
/// One cache holds instructions and data.
pub(crate) const CACHE_BYTES: u32 = 256 * 1024;

// Derived: taken from a compiler's machine description or a secondary source, or worked out from a
// published figure.

/// From computing a register to forming an address with it.
pub(super) const INTERLOCK: u32 = 4;
/// The same after a load, and after LOAD ADDRESS.
pub(super) const INTERLOCK_LOAD: u32 = 2;
pub(super) const INTERLOCK_ADDRESS: u32 = 1;
/// The branch target buffer.
pub(super) const BTB_ENTRIES: u32 = 2048;
pub(super) const BTB_WAYS: u32 = 2;
/// A wrong direction or target.
pub(super) const MISPREDICTION: u32 = STAGES - 2;
/// After serialization or an exception.
pub(super) const REFILL: u32 = STAGES - 1;
pub(crate) const CACHE_LINE: u32 = 256;

// Estimated: plausible for a processor of the time.

/// An unconditional branch that is not in the buffer.
pub(super) const UNPREDICTED_JUMP: u32 = 2;
pub(crate) const CACHE_WAYS: u32 = 4;
pub(super) const CACHE_MISS: u32 = 20;
pub(super) const TLB_ENTRIES: u32 = 1024;
pub(super) const TLB_WAYS: u32 = 4;
pub(super) const TLB_MISS: u32 = 30;
