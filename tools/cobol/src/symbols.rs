//! Gives an object's debug data the names of the COBOL source.

use std::collections::HashMap;

use zsys_language::Usage;
use zsys_object::{DataType, DebugData, Label, Structure, Using, UsingBase};

use crate::blocks::{FRAME, STATIC};
use crate::ir::{Base, Program, Unit};
use crate::parse::data::{Category, Data, Item};

/// Paragraphs become labels. Static storage and the frame become structures under R10 and R13, and
/// each record that a pointer locates is a structure whose pointer is the field `ADDRESS OF` it.
pub fn rename(debug: &mut DebugData, unit: &Unit, data: &Data) {
    let offset = |name: String| debug.label(&name).map_or(0, |it| it.offset);
    let ends: Vec<u32> = (1..unit.programs.len())
        .map(|next| {
            offset(if unit.programs[next].parent.is_some() {
                format!("_N{next}")
            } else {
                crate::external_name(&unit.programs[next].name)
            })
        })
        .chain([offset("_T0".to_owned())])
        .collect();
    debug.labels.retain_mut(|label| {
        let procedure = label
            .name
            .strip_prefix("_P")
            .and_then(|it| unit.procedures.get(it.parse::<usize>().ok()?));
        procedure.inspect(|it| label.name = it.name.to_string());
        procedure.is_some() || !label.name.starts_with('_')
    });
    let mut start = 0;
    for (index, end) in ends.into_iter().enumerate() {
        let (areas, records) = structures(index, &unit.programs[index], data);
        for (area, register) in
            areas.into_iter().zip([STATIC, FRAME]).filter(|it| !it.0.fields.is_empty())
        {
            let base = UsingBase::Structure { index: debug.structures.len() as u32, offset: 0 };
            debug.usings.push(Using {
                range: start..end,
                register,
                displacement: 0,
                base,
                label: None,
            });
            debug.structures.push(area);
        }
        debug.structures.extend(records);
        start = end;
    }
}

/// A program's static storage and its frame, and the records that its pointers locate.
fn structures(index: usize, program: &Program, data: &Data) -> ([Structure; 2], Vec<Structure>) {
    let own = data.items.iter().enumerate().filter(|(_, it)| {
        let is_needed = !it.name.is_empty() || it.category == Category::Group;
        it.program == index && is_needed && it.category != Category::Condition
    });
    let structure = |name: String, length| Structure { name, length, fields: Vec::new() };
    let mut areas = [
        structure(format!("{} WORKING-STORAGE", program.name), program.statics.end),
        structure(format!("{} LOCAL-STORAGE", program.name), program.frame_size),
    ];
    let mut records: Vec<(&Base, Structure)> = Vec::new();
    let mut indexes = HashMap::new();
    for (position, item) in own {
        let fields = match item.base {
            Base::Pointer(register, cell) => {
                if records.last().is_none_or(|last| *last.0 != item.base) {
                    let record = data.record_of(position);
                    areas[usize::from(register == FRAME)].fields.push(pointer(record, cell));
                    records.push((&item.base, structure(record.name.to_string(), record.size)));
                }
                let last = records.len() - 1;
                &mut records[last].1.fields
            }
            _ => &mut areas[usize::from(item.base == Base::Register(FRAME))].fields,
        };
        indexes.insert(position, fields.len() as u32);
        let parent = item.parent.filter(|&it| data.items[it].base == item.base);
        fields.push(label(item, parent.and_then(|it| indexes.get(&it).copied())));
    }
    (areas, records.into_iter().map(|it| it.1).collect())
}

fn pointer(record: &Item, offset: u32) -> Label {
    Label {
        name: format!("ADDRESS OF {}", record.name),
        offset,
        length: 4,
        count: 1,
        data_type: DataType::Address,
        scale: 0,
        group: None,
    }
}

fn label(item: &Item, group: Option<u32>) -> Label {
    let field = item.field();
    let format = field.numeric();
    let data_type = match format.map(|it| &it.usage) {
        _ if item.category == Category::Group => DataType::Group,
        Some(Usage::Binary { .. }) if format.is_some_and(|it| !it.signed) => DataType::Unsigned,
        Some(Usage::Zoned { separate: false, leading: false }) => DataType::Zoned,
        Some(Usage::Packed) => DataType::Packed,
        Some(Usage::Binary { .. }) => DataType::Integer,
        Some(Usage::Float) => DataType::HexFloat,
        _ => DataType::Character,
    };
    Label {
        name: if item.name.is_empty() { "FILLER" } else { &item.name }.to_owned(),
        offset: item.offset,
        length: item.size,
        count: item.count(),
        data_type,
        scale: format.map_or(0, |it| it.scale),
        group,
    }
}
