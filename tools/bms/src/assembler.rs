//! Symbolic maps for assembler.

use std::fmt::Write;

use zsys_maps::FIELD_HEADER;

use crate::symbolic::{Item, Symbolic};

#[derive(Default)]
struct Cards(String);

impl Cards {
    fn add(&mut self, label: Option<String>, operation: &str, operand: &str) {
        let card = format!("{:8} {operation:5} {operand}", label.unwrap_or_default());
        let _ = writeln!(self.0, "{}", card.trim_end());
    }

    fn item(&mut self, map: &Symbolic, item: &Item) {
        let name = &item.pieces[0].name;
        if item.occurs.is_some() {
            self.add(Some(format!("{name}D")), "DS", "0C");
        }
        let header = |suffix, is_wanted: bool| map.header_name(item, suffix).filter(|_| is_wanted);
        self.add(header('L', map.has_input), "DS", "CL2");
        self.add(header('F', map.has_input), "DS", "0C");
        self.add(header('A', map.has_output), "DS", "C");
        for suffix in map.attribute_suffixes() {
            self.add(header(suffix, map.has_output), "DS", "C");
        }
        if let Some(group) = &item.group {
            let whole =
                format!("0CL{}", item.pieces.iter().map(|piece| piece.length).sum::<usize>());
            for suffix in if map.is_zcics { &["I", "O"][..] } else { &[""] } {
                self.add(Some(format!("{group}{suffix}")), "DS", &whole);
            }
        }
        for piece in &item.pieces {
            self.add(
                piece.name_with('I').filter(|_| map.has_input),
                "DS",
                &format!("0CL{}", piece.length),
            );
            self.add(
                piece.name_with('O').filter(|_| map.has_output),
                "DS",
                &format!("CL{}", piece.length),
            );
        }
        if let Some(count) = item.occurs {
            self.add(Some(format!("{name}N")), "EQU", "*");
            self.add(None, "ORG", &format!("{name}D+{count}*({name}N-{name}D)"));
        }
    }
}

pub fn copybook(mapset: &str, maps: &[&Symbolic]) -> String {
    let mut cards = Cards::default();
    for (index, map) in maps.iter().enumerate() {
        let named = |suffix: char| Some(format!("{}{suffix}", map.name));
        let overlays = index > 0 && !map.is_automatic;
        if overlays {
            cards.add(None, "ORG", &format!("{}S", maps[0].name));
        }
        cards.add(named('S'), "DS", "0H");
        cards.add(None, "DS", &format!("{}C", map.prefix));
        map.items.iter().for_each(|item| cards.item(map, item));
        cards.add(named('E'), "EQU", "*");
        cards.add(named('L'), "EQU", &format!("{0}E-{0}S", map.name));
        let stride = |item: &Item| {
            FIELD_HEADER
                + map.attributes.len()
                + item.pieces.iter().map(|it| it.length).sum::<usize>()
        };
        let fields: usize =
            map.items.iter().map(|it| stride(it) * usize::from(it.occurs.unwrap_or(1))).sum();
        let whole = format!("{}S,{},C'C'", map.name, (map.prefix + fields).max(1));
        for (suffix, is_wanted) in [('I', map.has_input), ('O', map.has_output)] {
            if is_wanted || map.is_zcics {
                cards.add(named(suffix), "EQU", &whole);
            }
        }
        if overlays {
            cards.add(None, "ORG", ",");
        }
    }
    if maps.first().is_some_and(|map| !map.is_zcics) && !mapset.is_empty() {
        cards.add(Some(format!("{mapset}T")), "EQU", "*");
    }
    cards.0
}
