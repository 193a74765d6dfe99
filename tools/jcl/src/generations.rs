//! Generation data groups.

use zsys_vsam::{Edit, Entry, Result, View, catalog};

/// The number after this one is 1.
const LAST: u32 = 9999;

pub fn after(number: u32, ahead: u32) -> u32 {
    (number + ahead - 1) % LAST + 1
}

pub fn name(group: &str, number: u32) -> String {
    format!("{group}.G{number:04}V00")
}

/// The group and the number in a generation's name.
pub fn split(name: &str) -> Option<(&str, u32)> {
    let (group, last) = name.rsplit_once('.')?;
    Some((group, last.strip_prefix('G')?.strip_suffix("V00")?.parse().ok()?))
}

/// The numbers of a group's generations, newest first.
pub fn numbers(view: &dyn View, group: &str) -> Result<Vec<u32>> {
    let entries = catalog::entries(view)?;
    let own = entries.iter().filter_map(|(name, _)| split(name)).filter(|it| it.0 == group);
    let mut numbers: Vec<u32> = own.map(|it| it.1).collect();
    numbers.sort_unstable_by(|a, b| b.cmp(a));
    // As in MVS, numbers under 1000 have wrapped if the group also has one from 9000 on.
    if numbers.first().is_some_and(|&highest| highest >= 9000) {
        numbers.sort_by_key(|&number| number >= 1000);
    }
    Ok(numbers)
}

/// Deletes the generations beyond a group's limit.
pub fn roll_off(edit: &mut dyn Edit, group: &str) -> Result<()> {
    if let Some(Entry::Generations(limit)) = catalog::find(edit, group)? {
        for number in numbers(edit, group)?.into_iter().skip(limit) {
            catalog::delete(edit, &name(group, number))?;
        }
    }
    Ok(())
}
