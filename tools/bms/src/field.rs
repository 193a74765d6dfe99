//! DFHMDF.

use zsys_3270::Attribute;
use zsys_ebcdic::CodePage;
use zsys_maps::{FIELD_HEADER, Field, Map, Part};

use crate::map::Draft;
use crate::operands::Operands;
use crate::symbolic::{Item, Piece};

const MAX_FIELD_LENGTH: u16 = 16383;
/// zCICS's XINIT=FFxx fills the field with xx.
const FILL: u8 = 0xFF;

const COLOURS: [(&str, u8); 8] = [
    ("DEFAULT", 0x00),
    ("BLUE", 0xF1),
    ("RED", 0xF2),
    ("PINK", 0xF3),
    ("GREEN", 0xF4),
    ("TURQUOISE", 0xF5),
    ("YELLOW", 0xF6),
    ("NEUTRAL", 0xF7),
];
const HIGHLIGHTS: [(&str, u8); 4] =
    [("OFF", 0x00), ("BLINK", 0xF1), ("REVERSE", 0xF2), ("UNDERLINE", 0xF4)];
const QUALITIES: [&str; 11] =
    ["ASKIP", "PROT", "UNPROT", "NUM", "ALPHA", "BRT", "NORM", "DRK", "DET", "IC", "FSET"];

/// The attribute, and the words of ATTRB. With ATTRB a field is unprotected unless it says otherwise.
fn attribute(operands: &mut Operands) -> (Attribute, Vec<&'static str>) {
    let words =
        operands.list("ATTRB", &QUALITIES.map(|word| (word, word))).unwrap_or(vec!["ASKIP"]);
    let bits = words.iter().map(|&word| match word {
        "ASKIP" => Attribute::SKIP,
        "PROT" => Attribute::PROTECTED,
        "NUM" => Attribute::NUMERIC,
        "BRT" => Attribute::INTENSIFIED,
        "DRK" => Attribute::HIDDEN,
        "DET" if !words.contains(&"BRT") => Attribute::DETECTABLE,
        "FSET" => Attribute::MODIFIED,
        _ => Attribute::empty(),
    });
    (bits.collect(), words)
}

/// The characters that a COBOL picture takes.
fn picture_length(picture: &str) -> usize {
    let (mut length, mut rest) = (0, picture);
    while let Some(symbol) = rest.chars().next() {
        rest = &rest[symbol.len_utf8()..];
        let repeated = rest.strip_prefix('(').and_then(|it| it.split_once(')'));
        let count = repeated.map_or(1, |(count, _)| count.parse::<u16>().unwrap_or(1));
        rest = repeated.map_or(rest, |(_, after)| after);
        length += if "SVP".contains(symbol.to_ascii_uppercase()) { 0 } else { usize::from(count) };
    }
    length
}

impl Draft<'_> {
    pub fn add_field(&mut self, operands: &mut Operands, code_page: CodePage) {
        let name = operands.call().label.clone();
        let [picture_in, picture_out] = ["PICIN", "PICOUT"].map(|it| operands.get(it)?.string());
        let part = self.part(operands, picture_in.as_ref().or(picture_out.as_ref()), code_page);
        let position = self.position(operands);
        let group = operands.get("GRPNAME").map(|group| group.value.to_ascii_uppercase());
        let occurs = operands.number("OCCURS", 1..=MAX_FIELD_LENGTH);
        if group.is_some() && (occurs.is_some() || name.is_empty()) {
            return operands
                .complain("GRPNAME", "a field of a group needs a name, and cannot have OCCURS");
        }
        if !name.is_empty() && part.length == 0 {
            return operands.complain("LENGTH", "a field with a name needs a LENGTH of 1 or more");
        }
        let unnamed =
            operands.get("NOLABEL").map_or(String::new(), |it| it.value.to_ascii_uppercase());
        let piece =
            Piece { name: name.clone(), length: part.length, picture_in, picture_out, unnamed };
        let last_group = self.symbolic.items.last().and_then(|item| item.group.as_ref());
        if group.is_some() && last_group == group.as_ref() {
            return self.extend_group(operands, position, part, piece);
        }

        let field = self.field(operands, part);
        let stride = FIELD_HEADER + self.map.symbolic_attributes.len() + field.length();
        self.next_position = position;
        for _ in 0..occurs.unwrap_or(1) {
            let columns = usize::from(self.map.size.1);
            let (row, column) = (self.next_position / columns, self.next_position % columns);
            if self.has_size && row >= self.map.size.0.into() || row > 255 {
                return operands.complain("POS", "the field lies outside its map");
            }
            let symbolic = (!name.is_empty()).then_some(self.map.length);
            self.map.length += symbolic.map_or(0, |_| stride);
            self.map.fields.push(Field {
                position: (row as u16, column as u16),
                symbolic,
                ..field.clone()
            });
            self.next_position += 1 + field.length();
        }
        self.check_length(operands);
        if !name.is_empty() {
            self.symbolic.items.push(Item { group, occurs, pieces: vec![piece] });
        }
    }

    /// POS of a group's later field is that of the attribute that it does not have.
    fn extend_group(
        &mut self,
        operands: &mut Operands,
        position: usize,
        mut part: Part,
        piece: Piece,
    ) {
        let (Some(field), Some(item)) =
            (self.map.fields.last_mut(), self.symbolic.items.last_mut())
        else {
            return;
        };
        let start = usize::from(field.position.0) * usize::from(self.map.size.1)
            + usize::from(field.position.1);
        let given = operands.get("POS").map(|_| position.saturating_sub(start));
        part.offset = given.unwrap_or(field.extent());
        if part.offset < field.extent() || field.symbolic.is_none() {
            return operands.complain("POS", "the fields of a group must follow each other");
        }
        self.next_position = start + 1 + part.offset + part.length;
        self.map.length += part.length;
        field.parts.push(part);
        item.pieces.push(piece);
        self.check_length(operands);
    }

    fn check_length(&self, operands: &mut Operands) {
        if self.map.length > Map::MAX_LENGTH {
            operands.complain(
                "LENGTH",
                format!("the symbolic map is longer than {} bytes", Map::MAX_LENGTH),
            );
        }
    }

    /// The offset of the field's attribute in the map.
    fn position(&self, operands: &mut Operands) -> usize {
        let columns = self.map.size.1;
        match operands.numbers("POS", 0..=u16::MAX).as_deref() {
            None => self.next_position,
            Some(&[offset]) => offset.into(),
            Some(&[row @ 1..=255, column]) if (1..=columns).contains(&column) => {
                usize::from(row - 1) * usize::from(columns) + usize::from(column - 1)
            }
            Some(_) => {
                operands.complain(
                    "POS",
                    format!("write POS=(row,column), from (1,1) to column {columns}"),
                );
                0
            }
        }
    }

    fn part(&self, operands: &mut Operands, picture: Option<&String>, code_page: CodePage) -> Part {
        let mut initial = operands.hexadecimal("XINIT").unwrap_or_default();
        if let Some(operand) = operands.get("INITIAL") {
            match operand.string().map(|text| code_page.encode(&text)) {
                Some(Ok(text)) => initial = text,
                Some(Err(error)) => operands.complain("INITIAL", error.to_string()),
                None => operands.complain("INITIAL", "INITIAL takes text in quotes"),
            }
        }
        if operands.get("GINIT").is_some() {
            operands.complain("GINIT", "zsys has no double-byte character sets");
        }
        let length = operands.number("LENGTH", 0..=MAX_FIELD_LENGTH).map(usize::from);
        let length = length.or(picture.map(|it| picture_length(it))).unwrap_or(initial.len());
        if length > Map::MAX_LENGTH {
            operands
                .complain("LENGTH", format!("the field is longer than {} bytes", Map::MAX_LENGTH));
        }
        let length = length.min(Map::MAX_LENGTH);
        if let [FILL, character] = initial[..]
            && self.symbolic.is_zcics
        {
            initial = vec![character; length];
        }
        initial.truncate(length);
        Part { offset: 0, length, initial }
    }

    fn field(&self, operands: &mut Operands, part: Part) -> Field {
        let (attribute, words) = attribute(operands);
        let sides = ["LEFT", "RIGHT", "BLANK", "ZERO"].map(|word| (word, word));
        let usual = if words.contains(&"NUM") { "RIGHT" } else { "LEFT" };
        let justify = operands.list("JUSTIFY", &sides).unwrap_or(vec![usual]);
        let has = |word| justify.contains(&word);
        let mut mask = |keyword| {
            operands.get(keyword).filter(|operand| operand.string().is_none())?;
            let mask = operands.hexadecimal(keyword)?;
            if mask.len() != part.length {
                operands.complain(keyword, "an edit mask must be as long as its field");
            }
            Some(mask)
        };
        Field {
            attribute: attribute.bits(),
            has_cursor: words.contains(&"IC"),
            justifies_right: has("RIGHT") || has("ZERO") && !has("LEFT"),
            pads_with_zeros: has("ZERO") || has("RIGHT") && !has("BLANK"),
            input_mask: mask("PICIN").unwrap_or_default(),
            output_mask: mask("PICOUT").unwrap_or_default(),
            colour: operands.choice("COLOR", &COLOURS).unwrap_or(0),
            highlighting: operands.choice("HILIGHT", &HIGHLIGHTS).unwrap_or(0),
            parts: vec![part],
            ..Field::default()
        }
    }
}
