//! The date and time services of Language Environment, which count from 15 October 1582.

mod picture;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};
use jiff::tz::TimeZone;
use zsys_ebcdic::{decode, encode};

use crate::{Caller, Exception, Number, Value, service};
use picture::{format, parse};

/// The day before Lilian day 1.
const EPOCH: Date = date(1582, 10, 14);
const TIMESTAMP_LENGTH: usize = 80;

/// The message numbers of feedback codes.
mod message {
    pub const SECONDS_RANGE: u16 = 2505;
    pub const INSUFFICIENT: u16 = 2507;
    pub const BAD_DATE: u16 = 2508;
    pub const BAD_HOURS: u16 = 2510;
    pub const LILIAN_RANGE: u16 = 2512;
    pub const DATE_RANGE: u16 = 2513;
    pub const BAD_MINUTES: u16 = 2516;
    pub const BAD_MONTH: u16 = 2517;
    pub const BAD_PICTURE: u16 = 2518;
    pub const BAD_SECONDS: u16 = 2519;
    pub const NOT_NUMERIC: u16 = 2520;
    pub const MISMATCH: u16 = 2525;
}

pub fn day_after(epoch: Date, days: i64) -> Option<Date> {
    epoch.checked_add(jiff::Span::new().try_days(days).ok()?).ok()
}

pub fn days_between(epoch: Date, day: Date) -> i64 {
    day.duration_since(epoch).as_hours() / 24
}

/// What a service gives back.
struct Answer {
    /// The index of the first parameter that takes a result.
    first: u32,
    lengths: &'static [usize],
    /// A value for each length, or the number of a message.
    results: Result<Vec<Vec<u8>>, u16>,
}

fn parameter(caller: &dyn Caller, index: u32) -> Result<u32, Exception> {
    caller.word(caller.register(1).wrapping_add(4 * index))
}

/// Serves a call whose parameter list is in R1. The last parameter is the feedback code.
pub fn call(code: u32, caller: &mut dyn Caller) -> Result<u32, Exception> {
    let Answer { first, lengths, results } = answer(code, caller)?;
    let addresses: Vec<u32> = (first..=first + lengths.len() as u32)
        .map(|index| parameter(caller, index))
        .collect::<Result<_, _>>()?;
    for (index, (&length, &address)) in lengths.iter().zip(&addresses).enumerate() {
        let nothing = if length == TIMESTAMP_LENGTH { Vec::new() } else { vec![0; length] };
        let bytes = results.as_ref().map_or(nothing, |values| values[index].clone());
        caller.write(address, &Value::Text(bytes).fitted(length, false))?;
    }
    let mut token = [0; 12];
    match (results, addresses[lengths.len()] << 1 == 0) {
        (Ok(_), true) => return Ok(0),
        (Err(number), true) => return Err(Exception::Condition(number)),
        (Ok(_), false) => {}
        (Err(number), false) => {
            // Severity 3; case 1, severity 3 and IBM's own facility; CEE.
            let [high, low] = number.to_be_bytes();
            token[..8].copy_from_slice(&[0, 3, high, low, 0x59, 0xC3, 0xC5, 0xC5]);
        }
    }
    caller.write(addresses[lengths.len()], &token).map(|()| 0)
}

fn answer(code: u32, caller: &dyn Caller) -> Result<Answer, Exception> {
    let parameter = |index| parameter(caller, index);
    let string = |index| {
        let address = parameter(index)?;
        let length = caller.read(address, 2)?;
        let length = i16::from_be_bytes([length[0], length[1]]).clamp(0, 255);
        Ok::<_, Exception>(decode(caller.read(address.wrapping_add(2), length as usize)?))
    };
    let lilian = |time: DateTime| (days_between(EPOCH, time.date()) as u32).to_be_bytes().to_vec();
    let seconds = |time: DateTime| {
        Number::new(time.duration_since(EPOCH.into()).as_millis(), 18, 3).to_hex_float(8)
    };
    let day = || {
        Ok::<_, Exception>(
            day_after(EPOCH, caller.word(parameter(0)?)?.into())
                .filter(|&it| it > EPOCH)
                .ok_or(message::LILIAN_RANGE),
        )
    };
    let now = caller.now();
    let (first, lengths, results): (u32, &[usize], _) = match code {
        service::LEDAYS => {
            (2, &[4], parse(&string(0)?, &string(1)?, now.year()).map(|it| vec![lilian(it)]))
        }
        service::LESECS => {
            let time = parse(&string(0)?, &string(1)?, now.year());
            let time =
                time.map_err(|it| if it == message::NOT_NUMERIC { message::MISMATCH } else { it });
            (2, &[8], time.map(|it| vec![seconds(it)]))
        }
        service::LEDATE | service::LEDATM => {
            let time = if code == service::LEDATE {
                day()?.map(DateTime::from)
            } else {
                let count = Number::from_hex_float(caller.read(parameter(0)?, 8)?)
                    .rounded(3)
                    .low_digits(18);
                let time =
                    DateTime::from(EPOCH).checked_add(SignedDuration::from_millis(count.0 as i64));
                time.ok().filter(|it| it.date() > EPOCH && !count.1).ok_or(message::SECONDS_RANGE)
            };
            let picture = string(1)?;
            (2, &[TIMESTAMP_LENGTH], time.map(|it| vec![encode(&format(it, &picture))]))
        }
        service::LEDYWK => {
            let weekday =
                |day: Date| i32::from(day.weekday().to_sunday_one_offset()).to_be_bytes().to_vec();
            (1, &[4], day()?.map(|it| vec![weekday(it)]))
        }
        service::LELOCT => {
            let time = now.datetime();
            (
                0,
                &[4, 8, 17],
                Ok(vec![lilian(time), seconds(time), encode(&format(time, "YYYYMMDDHHMISS999"))]),
            )
        }
        service::LEGMT => {
            let time = now.with_time_zone(TimeZone::UTC).datetime();
            (0, &[4, 8], Ok(vec![lilian(time), seconds(time)]))
        }
        _ => return Err(Exception::Request),
    };
    Ok(Answer { first, lengths, results })
}
