//! Control blocks and constants that guest and host share.
//!
//! [`layout!`] and [`equates!`] declare one in Rust. The host gets typed constants, and the guest
//! gets the same names from a generated copybook.

use std::fmt::{self, Write};
use std::marker::PhantomData;
use std::ops::Add;

use zsys_ebcdic::Name;

/// An address in guest storage.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl Address {
    pub const NULL: Self = Self(0);

    /// The address in a word whose top bit is a mode or end-of-list flag.
    pub const fn of_word(word: u32) -> Self {
        Self(word & 0x7FFF_FFFF)
    }
}

/// Saturates, so that an offset from a wild address stays wild.
impl Add<u32> for Address {
    type Output = Self;

    fn add(self, offset: u32) -> Self {
        Self(self.0.saturating_add(offset))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08X}", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// What a field can hold. The Rust type's size and alignment are those of its `DS` operand.
pub trait Value: Sized {
    type Bytes: AsRef<[u8]>;

    /// The `DS` operand.
    fn operand() -> String;
    /// # Panics
    /// If `bytes` is not as long as the value.
    fn read(bytes: &[u8]) -> Self;
    fn bytes(self) -> Self::Bytes;
}

macro_rules! integers {
    ($($integer:ty => $operand:literal),*) => {$(
        impl Value for $integer {
            type Bytes = [u8; size_of::<Self>()];

            fn operand() -> String {
                $operand.to_owned()
            }

            fn read(bytes: &[u8]) -> Self {
                Self::from_be_bytes(Value::read(bytes))
            }

            fn bytes(self) -> Self::Bytes {
                self.to_be_bytes()
            }
        }
    )*};
}

integers!(u8 => "X", u16 => "H", i16 => "H", u32 => "F", i32 => "F", u64 => "FD", i64 => "FD");

impl Value for Address {
    type Bytes = [u8; 4];

    fn operand() -> String {
        "A".to_owned()
    }

    fn read(bytes: &[u8]) -> Self {
        Self::of_word(u32::read(bytes))
    }

    fn bytes(self) -> [u8; 4] {
        self.0.bytes()
    }
}

impl<const N: usize> Value for [u8; N] {
    type Bytes = Self;

    fn operand() -> String {
        format!("XL{N}")
    }

    fn read(bytes: &[u8]) -> Self {
        bytes.try_into().expect("the caller fetched the value's size")
    }

    fn bytes(self) -> Self {
        self
    }
}

impl<const N: usize> Value for Name<N> {
    type Bytes = [u8; N];

    fn operand() -> String {
        format!("CL{N}")
    }

    fn read(bytes: &[u8]) -> Self {
        Self(Value::read(bytes))
    }

    fn bytes(self) -> [u8; N] {
        self.0
    }
}

/// A positive packed-decimal number of `N` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packed<const N: usize>(pub [u8; N]);

impl<const N: usize> Packed<N> {
    /// Keeps the low digits that fit.
    pub fn new(mut number: u64) -> Self {
        let mut digit = || {
            let low = number % 10;
            number /= 10;
            low as u8
        };
        let mut bytes = [0; N];
        for (place, byte) in bytes.iter_mut().rev().enumerate() {
            let low = if place == 0 { 0xC } else { digit() };
            *byte = digit() << 4 | low;
        }
        Self(bytes)
    }

    /// The signed number, or `None` if a digit or the sign is invalid.
    pub fn number(self) -> Option<i64> {
        let mut nibbles = self.0.into_iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
        let sign = match nibbles.next_back()? {
            0xB | 0xD => -1,
            0xA.. => 1,
            _ => return None,
        };
        nibbles.try_fold(0i64, |sum, digit| {
            sum.checked_mul(10)?.checked_add(sign * i64::from(digit)).filter(|_| digit < 10)
        })
    }
}

impl<const N: usize> Value for Packed<N> {
    type Bytes = [u8; N];

    fn operand() -> String {
        format!("PL{N}")
    }

    fn read(bytes: &[u8]) -> Self {
        Self(Value::read(bytes))
    }

    fn bytes(self) -> [u8; N] {
        self.0
    }
}

/// A field of type `T` in a control block.
#[derive(Clone, Copy)]
pub struct Field<T> {
    pub offset: u32,
    value: PhantomData<T>,
}

impl<T> Field<T> {
    pub const fn at(offset: usize) -> Self {
        Self { offset: offset as u32, value: PhantomData }
    }
}

/// One line of a copybook.
#[doc(hidden)]
pub fn card(copybook: &mut String, label: &str, operation: &str, operand: &str, remark: &str) {
    let line = format!("{label:8} {operation:5} {operand:19} {}", remark.trim());
    // A remark must not reach the continuation column.
    let _ = writeln!(copybook, "{}", format!("{line:.71}").trim_end());
}

/// Declares a control block as a module of [`Field`]s, with `LENGTH` and `copybook()`.
/// The guest knows the length by the name after `length`.
#[macro_export]
macro_rules! layout {
    (
        $(#[doc = $doc:literal])*
        pub mod $module:ident = $dsect:ident, length $length:ident {
            $($(#[doc = $remark:literal])* $field:ident: $value:ty,)*
        }
    ) => {
        $(#[doc = $doc])*
        pub mod $module {
            #[allow(unused_imports)]
            use super::*;

            #[repr(C)]
            #[allow(non_snake_case)]
            struct Shape {
                $($field: $value,)*
            }

            pub const LENGTH: u32 = size_of::<Shape>() as u32;
            $(
                $(#[doc = $remark])*
                pub const $field: $crate::Field<$value> =
                    $crate::Field::at(std::mem::offset_of!(Shape, $field));
            )*

            /// The DSECT.
            pub fn copybook() -> String {
                let mut text = String::new();
                $crate::card(&mut text, stringify!($dsect), "DSECT", ",", "");
                $(
                    let operand = <$value as $crate::Value>::operand();
                    $crate::card(&mut text, stringify!($field), "DS", &operand, concat!($($remark),*));
                )*
                $crate::card(&mut text, stringify!($length), "EQU", &LENGTH.to_string(), "");
                text
            }
        }
    };
}

/// Declares constants of one type as a module, with `copybook()`.
#[macro_export]
macro_rules! equates {
    (
        $(#[doc = $doc:literal])*
        pub mod $module:ident: $type:ty {
            $($(#[doc = $remark:literal])* $name:ident = $value:expr,)*
        }
    ) => {
        $(#[doc = $doc])*
        pub mod $module {
            $($(#[doc = $remark])* pub const $name: $type = $value;)*

            /// The EQU statements.
            pub fn copybook() -> String {
                let mut text = String::new();
                $(
                    let operand = format!("X'{:X}'", $name);
                    $crate::card(&mut text, stringify!($name), "EQU", &operand, concat!($($remark),*));
                )*
                text
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    layout! {
        pub mod block = BLOCK, length BLKLEN {
            /// A flag
            BLKFLAG: u8,
            BLKNEXT: Address,
            BLKNAME: Name<3>,
        }
    }

    #[test]
    fn fields_are_aligned_as_the_assembler_aligns_them() {
        let offsets = [block::BLKFLAG.offset, block::BLKNEXT.offset, block::BLKNAME.offset];
        assert_eq!((offsets, block::LENGTH), ([0, 4, 8], 12));
        let words = block::copybook().split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(
            words,
            "BLOCK DSECT , BLKFLAG DS X A flag BLKNEXT DS A BLKNAME DS CL3 BLKLEN EQU 12"
        );
    }

    #[test]
    fn packed_numbers() {
        assert_eq!(Packed::<3>::new(912_345).0, [0x12, 0x34, 0x5C]);
        assert_eq!(Packed([0x01, 0x2D]).number(), Some(-12));
        assert_eq!(Packed([0x1A, 0x2C]).number(), None);
        assert_eq!(Packed([0x01, 0x23]).number(), None);
    }
}
