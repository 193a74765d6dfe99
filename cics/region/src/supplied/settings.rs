//! A command's options and their values, as CECI and CEDF show them.

use zsys_commands::{Direction, Keyword, Kind, Spec, cvda};
use zsys_ebcdic::BLANK;
use zsys_inspect::Datum;
use zsys_inspect::text::hexadecimal;

/// The characters in a line.
pub const WIDTH: usize = 76;

/// The fullwords that return a CVDA have these names, or names that end so.
const CVDA_NAMES: &str = "STATUS TYPE FORMAT KEY LOCATION ACCESSMETHOD ADD ASRASPC ASRASTG BROWSE \
    DELETE DISPOSITION LANGDEDUCED LANGUAGE OBJECT READ RELATION SCRNSIZE UCTRANST UPDATE";

/// How bytes are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Ebcdic,
    Hexadecimal,
    Ascii,
}

impl Mode {
    pub fn next(self) -> Self {
        match self {
            Self::Ebcdic => Self::Hexadecimal,
            Self::Hexadecimal => Self::Ascii,
            Self::Ascii => Self::Ebcdic,
        }
    }

    pub fn show(self, bytes: &[u8]) -> String {
        let ascii = |&byte: &u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '.' };
        match self {
            Self::Ebcdic => zsys_ebcdic::printable(bytes),
            Self::Hexadecimal => hexadecimal(bytes),
            Self::Ascii => bytes.iter().map(ascii).collect(),
        }
    }
}

pub enum Value {
    /// The option has none.
    Bare,
    /// The command is yet to set it.
    Pending,
    Known(Datum),
}

pub struct Setting {
    pub keyword: Keyword,
    pub spec: Option<Spec>,
    pub value: Value,
}

fn is_cvda(spec: &Spec) -> bool {
    let has_name = CVDA_NAMES.split(' ').any(|it| spec.keyword.name().ends_with(it));
    let is_returned = (spec.kind, spec.direction) == (Kind::Binary(4), Direction::Out);
    !spec.values.is_empty() || is_returned && has_name
}

pub fn trimmed(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != BLANK).map_or(0, |last| last + 1)]
}

/// Cuts text into indented lines.
pub fn fold(text: &str, indent: usize) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let line = |part| format!("{:indent$}{}", "", String::from_iter(part));
    characters.chunks(WIDTH - indent).map(line).collect()
}

impl Setting {
    pub fn lines(&self, mode: Mode) -> Vec<String> {
        let value = match &self.value {
            Value::Bare => return fold(self.keyword.name(), 2),
            Value::Pending => String::new(),
            Value::Known(Datum::Text(bytes)) if mode == Mode::Hexadecimal => {
                format!("X'{}'", mode.show(bytes))
            }
            Value::Known(Datum::Text(bytes)) => format!("'{}'", mode.show(trimmed(bytes))),
            Value::Known(datum) => {
                let named = datum.whole().and_then(|it| cvda::name(it.try_into().ok()?));
                let named = named.filter(|_| self.spec.as_ref().is_some_and(is_cvda));
                named.map_or_else(|| datum.to_string(), str::to_owned)
            }
        };
        fold(&format!("{}({value})", self.keyword), 2)
    }
}
