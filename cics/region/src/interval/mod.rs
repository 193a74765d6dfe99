//! Interval control: waiting for times and events, and starting tasks later.

mod calendar;
mod channel;
mod delay;
mod kept;
mod start;

use zsys_commands::Keyword;
use zsys_commands::condition::INVREQ;
use zsys_commands::keyword::*;
use zsys_layout::Packed;
use zsys_machine::Nanoseconds;

pub use delay::{Post, give_way};
pub use start::{Cause, Start, Starts};

use crate::Region;
use crate::call::{Call, Reply, raise, raise_if};
use crate::clock::SECOND;

const MILLISECOND: Nanoseconds = SECOND / 1000;
const HOUR: i64 = 3_600_000;
/// A time of day that is less than this long ago has passed; an earlier one means tomorrow.
const RECENT: i64 = 6 * HOUR;

/// Each unit: its milliseconds, its limit alone and among others, and the RESP2 for too many.
const UNITS: [(Keyword, i64, i64, i64, u32); 4] = [
    (HOURS, HOUR, 99, 99, 4),
    (MINUTES, 60_000, 5999, 59, 5),
    (SECONDS, 1000, 359_999, 59, 6),
    (MILLISECS, 1, 359_999_999, 999, 22),
];

pub struct Expiry {
    pub time: Nanoseconds,
    /// It is a time of day that has passed.
    pub is_past: bool,
}

/// The hours, minutes and seconds of INTERVAL or TIME: packed, or in zCICS six digits.
fn hhmmss(call: &Call, keyword: Keyword) -> Reply<Option<[Option<i64>; 4]>> {
    let Some(packed) = call.value::<Packed<4>>(keyword)? else { return Ok(None) };
    let number = match packed.number() {
        None if call.is_zcics() => zsys_ebcdic::decode(call.bytes(keyword, 6)?).parse().ok(),
        number => number,
    };
    let Some(number @ 0..) = number else { return raise(INVREQ, 4) };
    Ok(Some([Some(number / 10_000), Some(number / 100 % 100), Some(number % 100), None]))
}

impl Region {
    /// When the time that a command's options give will come.
    pub(crate) fn expiry(&self, call: &Call) -> Reply<Expiry> {
        let mut counts = [None; 4];
        for (count, unit) in counts.iter_mut().zip(UNITS) {
            *count = call.value::<i32>(unit.0)?.map(i64::from);
        }
        let counts = hhmmss(call, INTERVAL)?.or(hhmmss(call, TIME)?).unwrap_or(counts);
        let (is_alone, mut span) = (counts.iter().flatten().count() == 1, 0);
        for (count, (_, size, alone, among, resp2)) in counts.into_iter().zip(UNITS) {
            let count = count.unwrap_or(0);
            raise_if(!(0..=if is_alone { alone } else { among }).contains(&count), INVREQ, resp2)?;
            span += count * size;
        }
        if call.has(TIME) || call.has(AT) || call.has(UNTIL) {
            let elapsed =
                self.clock.local(call.system).time().duration_since(jiff::civil::Time::midnight());
            let ahead = span - elapsed.as_millis() as i64;
            let is_another_day = span >= 24 * HOUR;
            span = if is_another_day {
                ahead
            } else {
                (ahead + RECENT).rem_euclid(24 * HOUR) - RECENT
            };
        }
        Ok(Expiry { time: call.system.now() + span.max(0) as u64 * MILLISECOND, is_past: span < 0 })
    }
}
