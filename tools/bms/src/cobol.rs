//! Symbolic maps for COBOL.

use std::fmt::Write;

use zsys_maps::FIELD_HEADER;

use crate::symbolic::{Item, Piece, Symbolic};

/// The last column of a card's text.
const MARGIN: usize = 72;

#[derive(Default)]
struct Entries {
    text: String,
    /// How many groups have been given a name of BMS's own.
    invented: usize,
}

fn picture(piece: &Piece, given: &Option<String>) -> String {
    given.as_ref().map_or(format!("PIC X({})", piece.length), |picture| format!("PIC {picture}"))
}

impl Entries {
    fn add(&mut self, level: usize, name: Option<String>, clauses: &str) {
        let indent = 7 + 4 * (level - 1);
        let start = format!("{:indent$}{level:02}  {}", "", name.as_deref().unwrap_or("FILLER"));
        let gap = match clauses.len() {
            0 => String::new(),
            length if start.len() + length + 2 > MARGIN => format!("\n{:11}", ""),
            _ => " ".to_owned(),
        };
        let _ = writeln!(self.text, "{start}{gap}{clauses}.");
    }

    fn filler(&mut self, level: usize, length: usize) {
        if length > 0 {
            self.add(level, None, &format!("PIC X({length})"));
        }
    }

    /// Opens the group that an item needs, and returns the level of its fields.
    fn open(&mut self, map: &Symbolic, item: &Item, is_first_view: bool) -> usize {
        let name = match (&item.group, item.occurs) {
            (Some(group), _) if is_first_view && !map.is_zcics => group.clone(),
            (_, Some(_)) if is_first_view => format!("{}D", item.pieces[0].name),
            (Some(_), _) if map.is_zcics => return 2,
            (None, None) => return 2,
            _ => {
                self.invented += 1;
                format!("DFHMS{}", self.invented)
            }
        };
        self.add(
            2,
            Some(name),
            &item.occurs.map_or(String::new(), |count| format!("OCCURS {count} TIMES")),
        );
        3
    }

    fn pieces(&mut self, map: &Symbolic, item: &Item, mut level: usize, suffix: char) {
        if let Some(group) = item.group.as_ref().filter(|_| map.is_zcics) {
            self.add(level, Some(format!("{group}{suffix}")), "");
            level += 1;
        }
        for piece in &item.pieces {
            let given = if suffix == 'I' { &piece.picture_in } else { &piece.picture_out };
            self.add(level, piece.name_with(suffix), &picture(piece, given));
        }
    }

    fn input(&mut self, map: &Symbolic, item: &Item) {
        let level = self.open(map, item, true);
        self.add(level, map.header_name(item, 'L'), "COMP PIC S9(4)");
        let flag = map.header_name(item, 'F');
        let attribute =
            map.header_name(item, 'A').filter(|_| map.has_output && item.occurs.is_none());
        match (flag, attribute) {
            (Some(flag), attribute @ Some(_)) => {
                self.add(level, Some(flag.clone()), "PIC X");
                self.add(level, None, &format!("REDEFINES {flag}"));
                self.add(level + 1, attribute, "PIC X");
            }
            (flag, attribute) => self.add(level, flag.or(attribute), "PIC X"),
        }
        self.filler(level, map.attributes.len());
        self.pieces(map, item, level, 'I');
    }

    fn output(&mut self, map: &Symbolic, item: &Item) {
        let level = self.open(map, item, !map.has_input);
        if map.has_input && item.occurs.is_none() {
            self.filler(level, FIELD_HEADER);
        } else {
            self.filler(level, 2);
            self.add(level, map.header_name(item, 'A'), "PIC X");
        }
        for suffix in map.attribute_suffixes() {
            self.add(level, map.header_name(item, suffix), "PIC X");
        }
        self.pieces(map, item, level, 'O');
    }
}

pub fn copybook(maps: &[&Symbolic]) -> String {
    let (mut entries, mut base) = (Entries::default(), None);
    for map in maps {
        if map.is_automatic || map.base.is_some() {
            base.clone_from(&map.base);
        }
        for (suffix, is_wanted) in [('I', map.has_input), ('O', map.has_output)] {
            if !is_wanted {
                continue;
            }
            let name = format!("{}{suffix}", map.name);
            entries.add(
                1,
                Some(name.clone()),
                &base.as_ref().map_or(String::new(), |it| format!("REDEFINES {it}")),
            );
            base.get_or_insert(name);
            entries.filler(2, if map.items.is_empty() { map.prefix.max(1) } else { map.prefix });
            for item in &map.items {
                if suffix == 'I' { entries.input(map, item) } else { entries.output(map, item) }
            }
        }
    }
    entries.text
}
