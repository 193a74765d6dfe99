//! Gives every section and external name its offset in the module.

use std::collections::HashMap;

use super::LinkError;
use crate::{
    EntryName, ExternalKind, MAX_LENGTH, ModuleSection, Object, Section, SectionKind, Target,
};

/// Sections start on a doubleword.
const SECTION_ALIGNMENT: u32 = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub offset: u32,
    /// False if another section of the same name supplies the text.
    pub kept: bool,
}

struct Definition {
    offset: u32,
    object: usize,
}

#[derive(Default)]
pub(super) struct Layout {
    /// By object, then by section.
    pub places: Vec<Vec<Place>>,
    /// How many of the objects were given, and not found by automatic call.
    pub inputs: usize,
    pub sections: Vec<ModuleSection>,
    pub entries: Vec<EntryName>,
    pub length: u32,
    pub dummy_length: u32,
    names: HashMap<String, Definition>,
    /// The longest declaration of each common section.
    commons: HashMap<String, u32>,
    dummies: HashMap<String, u32>,
}

fn is_common(section: &Section) -> bool {
    section.kind == SectionKind::Common
}

fn common_lengths(objects: &[&Object]) -> HashMap<String, u32> {
    let mut lengths = HashMap::new();
    for section in objects.iter().flat_map(|object| &object.sections).filter(|it| is_common(it)) {
        let length = lengths.entry(section.name.clone()).or_insert(0);
        *length = section.length.max(*length);
    }
    lengths
}

impl Layout {
    pub fn new(
        objects: &[&Object],
        inputs: usize,
        errors: &mut Vec<LinkError>,
    ) -> Result<Self, LinkError> {
        let mut layout = Self { inputs, commons: common_lengths(objects), ..Self::default() };
        for index in 0..objects.len() {
            layout.place_object(objects, index, errors)?;
        }
        layout.place_commons(objects)?;
        layout.place_dummies(objects)?;
        if layout.length == 0 { Err(LinkError::Empty) } else { Ok(layout) }
    }

    pub fn offset_of(&self, name: &str) -> Option<u32> {
        self.names.get(name).map(|definition| definition.offset)
    }

    /// Where a section or external of the object at `index` starts.
    pub fn start(&self, index: usize, object: &Object, target: Target) -> Option<u32> {
        match target {
            Target::Section(section) => Some(self.places[index][section].offset),
            Target::External(external) => self.offset_of(&object.externals[external].name),
        }
    }

    /// How far a section or external is from where it was assembled.
    pub fn movement(&self, index: usize, object: &Object, target: Target) -> Option<i64> {
        let assembled = match target {
            Target::Section(section) => object.sections[section].origin,
            Target::External(_) => 0,
        };
        Some(i64::from(self.start(index, object, target)?) - i64::from(assembled))
    }

    pub fn dummy_offset(&self, object: &Object, target: Target) -> Option<i64> {
        let Target::External(external) = target else { return None };
        self.dummies.get(&object.externals[external].name).map(|&offset| offset.into())
    }

    /// Gives a section room for itself, and for any common section that it stands for.
    fn allocate(&mut self, section: &Section, object: &Object) -> Result<u32, LinkError> {
        let is_private = section.name.is_empty() && !is_common(section);
        let common = self.commons.get(&section.name).filter(|_| !is_private);
        let length = common.map_or(section.length, |&common| common.max(section.length));
        let offset = self.length.next_multiple_of(SECTION_ALIGNMENT);
        if length > 0 {
            self.length = offset + length;
        }
        let (name, object) = (section.name.clone(), object.name.clone());
        self.sections.push(ModuleSection { name, kind: section.kind, offset, length, object });
        if self.length > MAX_LENGTH { Err(LinkError::TooLong) } else { Ok(offset) }
    }

    fn place_object(
        &mut self,
        objects: &[&Object],
        index: usize,
        errors: &mut Vec<LinkError>,
    ) -> Result<(), LinkError> {
        let (object, is_input) = (objects[index], index < self.inputs);
        let duplicate = |name: &str, first: &Definition| LinkError::Duplicate {
            name: name.to_owned(),
            first: objects[first.object].name.clone(),
            second: object.name.clone(),
        };
        let mut places = Vec::new();
        for section in &object.sections {
            places.push(if is_common(section) {
                Place::default()
            } else if let Some(first) = self.names.get(&section.name) {
                errors.extend(is_input.then(|| duplicate(&section.name, first)));
                Place { offset: first.offset, kept: false }
            } else {
                let offset = self.allocate(section, object)?;
                if !section.name.is_empty() {
                    self.names.insert(section.name.clone(), Definition { offset, object: index });
                }
                Place { offset, kept: true }
            });
        }
        for entry in object.entries.iter().filter(|entry| places[entry.section].kept) {
            let (name, offset) = (entry.name.clone(), places[entry.section].offset + entry.offset);
            match self.names.get(&name) {
                Some(first) if first.offset == offset => {}
                Some(first) => errors.extend(is_input.then(|| duplicate(&name, first))),
                None => {
                    self.names.insert(name.clone(), Definition { offset, object: index });
                    self.entries.push(EntryName { name, offset });
                }
            }
        }
        self.places.push(places);
        Ok(())
    }

    /// A control section of the same name takes a common section's place, and so gives it initial
    /// values.
    fn place_commons(&mut self, objects: &[&Object]) -> Result<(), LinkError> {
        for (index, object) in objects.iter().enumerate() {
            for (number, section) in object.sections.iter().enumerate() {
                if !is_common(section) {
                    continue;
                }
                let offset = match self.offset_of(&section.name) {
                    Some(offset) => offset,
                    None => self.allocate(section, object)?,
                };
                self.names
                    .entry(section.name.clone())
                    .or_insert(Definition { offset, object: index });
                self.places[index][number] = Place { offset, kept: false };
            }
        }
        Ok(())
    }

    /// Each external dummy section gets the greatest length and alignment declared for it.
    fn place_dummies(&mut self, objects: &[&Object]) -> Result<(), LinkError> {
        let mut order = Vec::new();
        let mut needs = HashMap::new();
        for external in objects.iter().flat_map(|object| &object.externals) {
            if let ExternalKind::Dummy { length, alignment } = external.kind {
                let need = needs.entry(&external.name).or_insert_with(|| {
                    order.push(&external.name);
                    (0, 1)
                });
                *need = (length.max(need.0), alignment.max(need.1));
            }
        }
        for name in order {
            let (length, alignment) = needs[name];
            let offset = self.dummy_length.next_multiple_of(alignment.into());
            let end = offset.checked_add(length).filter(|&end| end <= MAX_LENGTH);
            self.dummy_length = end.ok_or(LinkError::TooLong)?;
            self.dummies.insert(name.clone(), offset);
        }
        Ok(())
    }
}
