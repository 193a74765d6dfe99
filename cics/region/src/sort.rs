//! The sort behind zCICS's ZSORT macro.

use std::cmp::Ordering;
use std::ops::Range;

use zsys_commands::condition::{self, INVREQ};
use zsys_commands::keyword::{FROM, INTO, LENGTH, NUMITEMS};
use zsys_ebcdic::Name;

use crate::call::{Call, Halt, Reply, raise, raise_if};

/// The most that one task may sort, each record counted with [`OVERHEAD`]. Keys may overlap, so a
/// record counts as at least their length: that bounds the time too.
const CAPACITY: usize = 64 << 20;
const OVERHEAD: usize = 48;
const MAX_RECORD: i32 = 32760;

#[derive(Clone, Copy)]
enum Format {
    Bytes,
    Signed,
    Packed,
    Zoned,
}

struct Key {
    place: Range<usize>,
    format: Format,
    descends: bool,
}

pub struct Sort {
    length: usize,
    /// What a record counts against [`CAPACITY`].
    weight: usize,
    keys: Vec<Key>,
    /// Once they are sorted, the first is at the end.
    records: Vec<Vec<u8>>,
    is_sorted: bool,
}

impl Key {
    fn read(entry: &[u8; 8], record_length: usize) -> Reply<Self> {
        let [start, length] =
            [0, 2].map(|at| usize::from(u16::from_be_bytes([entry[at], entry[at + 1]])));
        raise_if(length == 0 || start + length > record_length, INVREQ, 2)?;
        let [format, order] = [4, 6].map(|at| Name::<2>::from_bytes(&entry[at..]).to_string());
        let format = match format.as_str() {
            "CH" | "AC" | "BI" => Format::Bytes,
            "FI" => Format::Signed,
            "PD" => Format::Packed,
            "ZD" => Format::Zoned,
            _ => return raise(INVREQ, 2),
        };
        Ok(Self { place: start..start + length, format, descends: order == "D" })
    }

    fn compare(&self, records: [&[u8]; 2]) -> Ordering {
        let [one, other] = records.map(|record| &record[self.place.clone()]);
        let order = match self.format {
            Format::Bytes => one.cmp(other),
            Format::Signed => (one[0] as i8, one).cmp(&(other[0] as i8, other)),
            Format::Packed => packed(one).cmp(packed(other)),
            Format::Zoned => zoned(one).cmp(zoned(other)),
        };
        if self.descends { order.reverse() } else { order }
    }
}

/// A number's digits, each with its sign, so that they compare as the numbers do.
fn signed(digits: impl Iterator<Item = u8>, sign: u8) -> impl Iterator<Item = i8> {
    digits.map(move |digit| if matches!(sign, 0xB | 0xD) { -(digit as i8) } else { digit as i8 })
}

fn packed(field: &[u8]) -> impl Iterator<Item = i8> {
    let nibbles = field.iter().flat_map(|byte| [byte >> 4, byte & 0xF]);
    signed(nibbles.take(2 * field.len() - 1), field[field.len() - 1] & 0xF)
}

fn zoned(field: &[u8]) -> impl Iterator<Item = i8> {
    signed(field.iter().map(|byte| byte & 0xF), field[field.len() - 1] >> 4)
}

pub fn begin(call: &mut Call) -> Reply {
    let length @ 1..=MAX_RECORD = call.need::<i32>(LENGTH)? else { return raise(INVREQ, 1) };
    let entries = call.bytes(FROM, 8 * usize::from(call.need::<u16>(NUMITEMS)?))?;
    let keys = entries.as_chunks().0.iter().map(|entry| Key::read(entry, length as usize));
    let keys: Vec<Key> = keys.collect::<Reply<_>>()?;
    let length = length as usize;
    let weight = length.max(keys.iter().map(|key| key.place.len()).sum()) + OVERHEAD;
    call.task.sort = Some(Sort { length, weight, keys, records: Vec::new(), is_sorted: false });
    Ok(())
}

fn current<'a>(call: &'a mut Call) -> Reply<&'a mut Sort> {
    call.task.sort.as_mut().ok_or(Halt::Raise(INVREQ, 3))
}

pub fn put(call: &mut Call) -> Reply {
    let length = current(call)?.length;
    let record = call.bytes(FROM, length)?.to_vec();
    let sort = current(call)?;
    raise_if(sort.is_sorted, INVREQ, 4)?;
    if sort.records.len() * sort.weight > CAPACITY {
        return Err(Halt::Abend("ASCP", "ZSORT has been given too many records".to_owned()));
    }
    sort.records.push(record);
    Ok(())
}

pub fn get(call: &mut Call) -> Reply {
    let Sort { keys, records, is_sorted, .. } = current(call)?;
    if !std::mem::replace(is_sorted, true) {
        records.sort_by(|one, other| {
            let mut orders = keys.iter().map(|key| key.compare([one, other]));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        records.reverse();
    }
    let record = records.pop().ok_or(Halt::Raise(condition::END, 0))?;
    call.put_bytes(INTO, &record)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_keys_compare_as_numbers() {
        // Each is -21, -12, 0, 12 and 21.
        let packed = [[0x02, 0x1D], [0x01, 0x2B], [0x00, 0x0D], [0x01, 0x2F], [0x02, 0x1C]];
        let zoned = [[0xF2, 0xD1], [0xF1, 0xB2], [0xF0, 0xD0], [0xF1, 0xF2], [0xF2, 0xC1]];
        for (format, numbers) in [(Format::Packed, packed), (Format::Zoned, zoned)] {
            let key = Key { place: 0..2, format, descends: false };
            assert!(numbers.is_sorted_by(|one, other| key.compare([one, other]).is_lt()));
        }
    }
}
