//! What the monitor and dumps know about a program's source, whatever its language.

use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct DebugData {
    pub files: Vec<SourceFile>,
    /// In order of offset.
    pub lines: Vec<LineEntry>,
    /// In order of offset.
    pub labels: Vec<Label>,
    pub structures: Vec<Structure>,
    pub equates: Vec<Equate>,
    pub usings: Vec<Using>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
}

/// The bytes that one source statement made, the expansion of its macros included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LineEntry {
    pub offset: u32,
    pub length: u32,
    /// Index in [`DebugData::files`].
    pub file: u32,
    /// Counted from 1.
    pub line: u32,
    /// Whether the bytes start with an instruction.
    pub code: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DataType {
    Instruction,
    Character,
    /// Bytes with no further meaning, shown in hexadecimal.
    Bytes,
    /// Signed binary.
    Integer,
    Address,
    Packed,
    Zoned,
    HexFloat,
    BinaryFloat,
    Unsigned,
    /// A COBOL group: the fields that name it as their [`Label::group`].
    Group,
}

/// A named place in a program, or a field of a [`Structure`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    pub name: String,
    pub offset: u32,
    /// Of one element.
    pub length: u32,
    /// The number of elements; 0 for a name that only covers what follows.
    pub count: u32,
    pub data_type: DataType,
    /// The decimal places of a number.
    pub scale: i8,
    /// The index, among its structure's fields, of the earlier one that this is a part of.
    pub group: Option<u32>,
}

/// A layout with no storage of its own: a DSECT.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Structure {
    pub name: String,
    pub length: u32,
    /// A DSECT's are in order of offset, and COBOL's as they were declared.
    pub fields: Vec<Label>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Equate {
    pub name: String,
    pub value: i32,
}

/// A promise that, while the code in `range` runs, `register` plus `displacement` is the address
/// of `base`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Using {
    pub range: Range<u32>,
    pub register: u8,
    pub displacement: i32,
    pub base: UsingBase,
    /// The qualifier of a labelled USING.
    pub label: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum UsingBase {
    /// An offset in the program.
    Program(u32),
    /// An offset in one of [`DebugData::structures`].
    Structure { index: u32, offset: i32 },
}

/// A source line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a SourceFile,
    pub line: u32,
}

impl SourceFile {
    /// A line, counted from 1.
    pub fn line(&self, number: u32) -> Option<&str> {
        self.text.lines().nth((number as usize).checked_sub(1)?)
    }

    /// Whether `name` is this file's path or a tail of it, with or without the suffix, in any case.
    fn is_called(&self, name: &str) -> bool {
        let (path, name) = (self.name.to_lowercase().replace('\\', "/"), name.to_lowercase());
        let ends = |path: &str| {
            path.strip_suffix(&name).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
        };
        ends(&path) || path.rsplit_once('.').is_some_and(|(stem, _)| ends(stem))
    }
}

impl<'a> Location<'a> {
    pub fn text(&self) -> &'a str {
        self.file.line(self.line).unwrap_or_default()
    }
}

/// Names are looked up in any letter case.
impl DebugData {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn line_entry_at(&self, offset: u32) -> Option<&LineEntry> {
        let before = &self.lines[..self.lines.partition_point(|entry| entry.offset <= offset)];
        before.iter().rev().find(|entry| offset.wrapping_sub(entry.offset) < entry.length)
    }

    /// The source line that made the byte at `offset`.
    pub fn line_at(&self, offset: u32) -> Option<Location<'_>> {
        let entry = self.line_entry_at(offset)?;
        Some(Location { file: self.files.get(entry.file as usize)?, line: entry.line })
    }

    /// The first instruction of a line, or of the next line that has one. `file` may be the last
    /// part of a path.
    pub fn offset_of_line(&self, file: &str, line: u32) -> Option<u32> {
        let wanted: Vec<bool> = self.files.iter().map(|source| source.is_called(file)).collect();
        self.lines
            .iter()
            .filter(|entry| entry.code && entry.line >= line)
            .filter(|entry| wanted.get(entry.file as usize) == Some(&true))
            .min_by_key(|entry| entry.line)
            .map(|entry| entry.offset)
    }

    pub fn label(&self, name: &str) -> Option<&Label> {
        self.labels.iter().find(|label| label.name.eq_ignore_ascii_case(name))
    }

    pub fn structure(&self, name: &str) -> Option<&Structure> {
        self.structures.iter().find(|structure| structure.name.eq_ignore_ascii_case(name))
    }

    /// A field of any structure.
    pub fn field(&self, name: &str) -> Option<(&Structure, &Label)> {
        self.structures.iter().find_map(|structure| {
            let field = structure.fields.iter().find(|field| field.name.eq_ignore_ascii_case(name));
            Some((structure, field?))
        })
    }

    /// The USINGs in force for the instruction at `offset`.
    pub fn usings_at(&self, offset: u32) -> impl Iterator<Item = &Using> {
        self.usings.iter().filter(move |using| using.range.contains(&offset))
    }
}
