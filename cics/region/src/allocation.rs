//! The DD statements of a region's sequential files.

use std::collections::BTreeMap;
use std::path::Path;

use zsys_definitions::{Definitions, Extrapartition, TdKind};
use zsys_services::{Allocation, Allocations, Place};
use zsys_volume::{Layout, RecordFormat};

use crate::spool::plain;

const FIXED_LENGTH: u32 = 80;
const VARIABLE_LENGTH: u32 = 32752;

/// Adds to the DDs that were given a DD for each file that the definitions name: the one that they
/// state, or else a text file in the spool folder.
pub fn allocate(given: Allocations, definitions: &Definitions, spool: &Path) -> Allocations {
    let queues = definitions.td_queues.values().filter_map(|queue| match &queue.kind {
        TdKind::Extra(file) => Some((file.ddname, Some(file))),
        _ => None,
    });
    let terminals = definitions.terminals.values().filter_map(|terminal| terminal.sequential);
    let terminals = terminals.flat_map(|(input, output)| [(input, None), (output, None)]);
    let others = definitions.data_definitions.keys().map(|&name| (name, None));
    let mut all = given;
    for (name, queue) in others.chain(terminals).chain(queues).collect::<BTreeMap<_, _>>() {
        let mut parts: Vec<Allocation> = all.get(name).to_vec();
        if parts.is_empty() {
            let stated = definitions.data_definitions.get(&name).and_then(|spec| spec.parse().ok());
            parts.push(stated.unwrap_or_else(|| {
                _ = std::fs::create_dir_all(spool);
                Place::File(spool.join(format!("{}.txt", plain(name))), None).into()
            }));
        }
        all.remove(name);
        for mut part in parts {
            let is_host_file = matches!(part.place, Place::File(..));
            if part.attributes.record_length == 0
                && (is_host_file || queue.is_some_and(|it| it.is_output))
            {
                part.attributes = layout(queue);
            }
            part.append |= queue.is_some_and(|queue| queue.appends);
            all.add(name, part);
        }
    }
    all
}

/// The records of a file whose DD does not describe them.
fn layout(queue: Option<&Extrapartition>) -> Layout {
    let (format, usual) = match queue.and_then(|queue| queue.is_fixed) {
        Some(true) => (RecordFormat::F, FIXED_LENGTH),
        _ => (RecordFormat::V, VARIABLE_LENGTH),
    };
    Layout::new(format, queue.and_then(|queue| queue.record_size).unwrap_or(usual) as u16)
}
