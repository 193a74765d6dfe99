//! INQUIRE and SET, for every resource but files.

mod diagnosis;
mod enqueues;
mod programs;
mod queues;
mod tasks;
mod terminals;

use std::collections::BTreeMap;
use std::ops::Bound;

use zsys_commands::condition::{self, ILLOGIC, INVREQ};
use zsys_commands::keyword::{AT, END, NEXT, START};
use zsys_commands::{Function, Keyword};
use zsys_ebcdic::Name;

use crate::call::{Call, Halt, Reply, raise, raise_if};

/// Where each of a task's browses has got to.
#[derive(Default)]
pub struct Browses {
    names: BTreeMap<Function, Bound<Vec<u8>>>,
    /// The rest of those that there were at the START.
    enqueues: Option<std::vec::IntoIter<enqueues::Enqueue>>,
}

/// The name that an INQUIRE is about, or `None` for the START or END of a browse. `first` finds the
/// first resource from a bound on.
pub fn subject<const N: usize>(
    call: &mut Call,
    keyword: Keyword,
    first: impl FnOnce(Bound<Name<N>>) -> Option<Name<N>>,
) -> Reply<Option<Name<N>>> {
    let position = call.task.browses.names.get(&call.function).cloned();
    if call.has(START) {
        raise_if(position.is_some(), ILLOGIC, 1)?;
        let start = call
            .value::<Name<N>>(AT)?
            .map_or(Bound::Unbounded, |at| Bound::Included(at.0.to_vec()));
        call.task.browses.names.insert(call.function, start);
        return Ok(None);
    }
    if !call.has(NEXT) && !call.has(END) {
        return call.need(keyword).map(Some);
    }
    let position = position.ok_or(Halt::Raise(ILLOGIC, 1))?;
    if call.has(END) {
        call.task.browses.names.remove(&call.function);
        return Ok(None);
    }
    let name = first(position.map(|bytes| Name::from_bytes(&bytes)))
        .ok_or(Halt::Raise(condition::END, 2))?;
    call.put(keyword, name)?;
    call.task.browses.names.insert(call.function, Bound::Excluded(name.0.to_vec()));
    Ok(Some(name))
}

pub fn first_key<K: Ord + Copy, V>(table: &BTreeMap<K, V>, from: Bound<K>) -> Option<K> {
    table.range((from, Bound::Unbounded)).next().map(|entry| *entry.0)
}

/// What the CVDA of a SET's option means. Any other value is INVREQ with `resp2`.
pub fn choice<T: Copy>(
    call: &Call,
    keyword: Keyword,
    meanings: &[(i32, T)],
    resp2: u32,
) -> Reply<Option<T>> {
    let Some(given) = call.value::<i32>(keyword)? else { return Ok(None) };
    meanings.iter().find(|it| it.0 == given).map_or(raise(INVREQ, resp2), |it| Ok(Some(it.1)))
}

/// The number that a SET's option gives. One beyond `0..=limit` is INVREQ with `resp2`.
pub fn number(call: &Call, keyword: Keyword, limit: u32, resp2: u32) -> Reply<Option<u32>> {
    let given = call.value::<u32>(keyword)?;
    raise_if(given.is_some_and(|given| given > limit), INVREQ, resp2)?;
    Ok(given)
}

/// The first of two CVDAs if something is so.
pub fn either(is_so: bool, yes: i32, no: i32) -> crate::answer::Answer {
    if is_so { yes } else { no }.into()
}
