//! Input that is meant to do harm. `ZSYS_SEED` chooses other cases, and `ZSYS_ROUNDS` multiplies
//! their number.

mod binary;
mod guests;
mod text;

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::random::{Random, setting};

fn seeded() -> Random {
    Random(setting("ZSYS_SEED", 390))
}

fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * setting("ZSYS_ROUNDS", 1)
}

impl Random {
    /// Changes a few bytes, often to the ends of their range, and sometimes moves the rest.
    fn damage(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bytes = bytes.to_vec();
        for _ in 0..=self.below(3) {
            let (at, any) = (self.index(bytes.len()), self.below(256) as u8);
            match self.below(8) {
                0 => _ = bytes.splice(at..=at, [0xFF, 0xFF, 0xFF, 0xFF, 0x0F]),
                1 => bytes.insert(at, any),
                _ => bytes[at] = self.pick(&[0, 1, 0x7F, 0x80, 0xFF, any, any]),
            }
        }
        bytes
    }
}

/// Tries every case, and then fails if one panicked. A case says whether its input was accepted,
/// and some must be and some not, or the damage reaches nothing.
fn survive(usual: u64, mut case: impl FnMut(&mut Random) -> bool) {
    let (mut random, mut failed, mut seen) = (seeded(), Vec::new(), [false; 2]);
    for number in cases(usual) {
        match catch_unwind(AssertUnwindSafe(|| case(&mut random))) {
            Ok(is_accepted) => seen[usize::from(is_accepted)] = true,
            Err(_) => failed.push(number),
        }
    }
    assert!(failed.is_empty(), "these cases panicked: {failed:?}");
    assert_eq!(seen, [true; 2], "refused, and accepted");
}
