//! Assigned locations in low storage, as real addresses.

/// Where an interruption class stores the old PSW and finds the new one.
#[derive(Clone, Copy)]
pub(crate) struct Vector {
    pub old: u32,
    pub new: u32,
}

pub(crate) const RESTART: Vector = Vector { old: 8, new: 0 };
pub(crate) const EXTERNAL: Vector = Vector { old: 24, new: 88 };
pub(crate) const SVC: Vector = Vector { old: 32, new: 96 };
pub(crate) const PROGRAM: Vector = Vector { old: 40, new: 104 };
pub(crate) const IO: Vector = Vector { old: 56, new: 120 };

pub(crate) const EXTERNAL_PARAMETER: u32 = 128;
/// The address of the signalling CPU, then the interruption code.
pub(crate) const EXTERNAL_CODE: u32 = 132;
pub(crate) const SVC_CODE: u32 = 136;
pub(crate) const PROGRAM_CODE: u32 = 140;
/// The translation-exception identification, or the data-exception code in its last byte.
pub(crate) const EXCEPTION_ID: u32 = 144;
pub(crate) const MONITOR_CLASS: u32 = 148;
/// The PER code and its addressing-and-translation-mode identification, then the PER address.
pub(crate) const PER_CODE: u32 = 150;
pub(crate) const PER_ADDRESS: u32 = 152;
pub(crate) const MONITOR_CODE: u32 = 156;
pub(crate) const EXCEPTION_ACCESS_ID: u32 = 160;
pub(crate) const PER_ACCESS_ID: u32 = 161;
pub(crate) const IO_CODE: u32 = 184;
pub(crate) const FACILITY_LIST: u32 = 200;

/// Where the store-status operation leaves the CPU's state. These addresses are absolute.
pub(crate) mod save_area {
    /// The CPU timer, then the clock comparator.
    pub const TIMERS: u32 = 216;
    pub const PSW: u32 = 256;
    pub const PREFIX: u32 = 264;
    pub const ACCESS_REGISTERS: u32 = 288;
    pub const FLOAT_REGISTERS: u32 = 352;
    pub const GENERAL_REGISTERS: u32 = 384;
    pub const CONTROL_REGISTERS: u32 = 448;
}
