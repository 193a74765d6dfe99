//! The program-status word.

use std::fmt;

use bitflags::bitflags;

pub(crate) const WRAP_24: u32 = 0x00FF_FFFF;
pub(crate) const WRAP_31: u32 = 0x7FFF_FFFF;

bitflags! {
    /// PSW bits 0-7.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct SystemMask: u8 {
        const PER = 0x40;
        const DAT = 0x04;
        const IO = 0x02;
        const EXTERNAL = 0x01;
    }

    /// PSW bits 12-15.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Mode: u8 {
        const ESA = 0x8;
        const MACHINE_CHECK = 0x4;
        const WAIT = 0x2;
        const PROBLEM = 0x1;
    }

    /// PSW bits 20-23.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct ProgramMask: u8 {
        const FIXED_OVERFLOW = 0x8;
        const DECIMAL_OVERFLOW = 0x4;
        const EXPONENT_UNDERFLOW = 0x2;
        const SIGNIFICANCE = 0x1;
    }
}

/// The address-space control, PSW bits 16-17.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AddressSpace {
    Primary,
    AccessRegister,
    Secondary,
    Home,
}

impl AddressSpace {
    fn from_bits(bits: u8) -> Self {
        [Self::Primary, Self::AccessRegister, Self::Secondary, Self::Home][usize::from(bits & 3)]
    }
}

/// A program-status word, valid or not. It displays as two hexadecimal words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Psw {
    pub(crate) system: SystemMask,
    pub(crate) key: u8,
    pub(crate) mode: Mode,
    pub(crate) space: AddressSpace,
    pub(crate) cc: u8,
    pub(crate) program: ProgramMask,
    /// Bits 24-31, which must be zero.
    unassigned: u8,
    /// The addressing mode, as the mask that wraps an address.
    pub(crate) wrap: u32,
    pub(crate) address: u32,
}

impl Psw {
    pub fn from_bytes(bytes: [u8; 8]) -> Self {
        let mut psw = Self {
            system: SystemMask::from_bits_retain(bytes[0]),
            key: bytes[1] >> 4,
            mode: Mode::from_bits_truncate(bytes[1]),
            space: AddressSpace::from_bits(bytes[2] >> 6),
            cc: bytes[2] >> 4 & 3,
            program: ProgramMask::from_bits_truncate(bytes[2]),
            unassigned: bytes[3],
            wrap: WRAP_24,
            address: 0,
        };
        psw.set_second_word(u64::from_be_bytes(bytes) as u32);
        psw
    }

    pub fn to_bytes(self) -> [u8; 8] {
        u64::from(self).to_be_bytes()
    }

    /// The instruction address.
    pub fn address(self) -> u32 {
        self.address
    }

    /// The same PSW with another instruction address.
    pub fn with_address(self, address: u32) -> Self {
        Self { address: address & self.wrap, ..self }
    }

    /// The access key, 0 to 15.
    pub fn key(self) -> u8 {
        self.key
    }

    pub fn condition_code(self) -> u8 {
        self.cc
    }

    pub fn program_mask(self) -> u8 {
        self.program.bits()
    }

    pub fn is_wait(self) -> bool {
        self.mode.contains(Mode::WAIT)
    }

    pub fn is_problem(self) -> bool {
        self.mode.contains(Mode::PROBLEM)
    }

    pub fn is_31_bit(self) -> bool {
        self.wrap == WRAP_31
    }

    /// Whether dynamic address translation is on.
    pub fn is_translating(self) -> bool {
        self.system.contains(SystemMask::DAT)
    }

    /// Whether I/O and external interruptions are both masked off.
    pub fn is_disabled(self) -> bool {
        !self.system.intersects(SystemMask::IO | SystemMask::EXTERNAL)
    }

    /// Whether the PSW can become active without a specification exception.
    pub fn is_valid(self) -> bool {
        SystemMask::all().contains(self.system)
            && self.mode.contains(Mode::ESA)
            && self.unassigned == 0
            && self.address <= self.wrap
    }

    pub(crate) fn first_word(self) -> u32 {
        u32::from_be_bytes([
            self.system.bits(),
            self.key << 4 | self.mode.bits(),
            (self.space as u8) << 6 | self.cc << 4 | self.program.bits(),
            self.unassigned,
        ])
    }

    /// The addressing mode as bit 0 of a word.
    pub(crate) fn mode_bit(self) -> u32 {
        u32::from(self.is_31_bit()) << 31
    }

    /// Sets the addressing mode and all 31 address bits, even if that is invalid.
    pub(crate) fn set_second_word(&mut self, word: u32) {
        self.wrap = if word >> 31 == 0 { WRAP_24 } else { WRAP_31 };
        self.address = word & WRAP_31;
    }

    /// Takes the addressing mode from bit 0 of `word`, and an address that fits it from the rest.
    pub(crate) fn branch_with_mode(&mut self, word: u32) {
        self.set_second_word(word);
        self.address &= self.wrap;
    }
}

impl Default for Psw {
    fn default() -> Self {
        Self::from(0)
    }
}

impl From<u64> for Psw {
    fn from(bits: u64) -> Self {
        Self::from_bytes(bits.to_be_bytes())
    }
}

impl From<Psw> for u64 {
    fn from(psw: Psw) -> Self {
        u64::from(psw.first_word()) << 32 | u64::from(psw.mode_bit() | psw.address)
    }
}

impl fmt::Display for Psw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08X} {:08X}", self.first_word(), self.mode_bit() | self.address)
    }
}

impl fmt::Debug for Psw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Psw({self})")
    }
}
