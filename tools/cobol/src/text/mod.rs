//! From cards to the tokens that the parser sees.
//!
//! `cards` joins continued lines, `scan` cuts them into text words, `copy` carries out COPY and
//! REPLACE on those, and `classify` finds the pictures and numbers among what is left.

mod cards;
mod classify;
mod copy;
mod scan;

use std::sync::Arc;

use zsys_source::Source;

pub use cards::{is_data_description, is_program};

use crate::CopyLibrary;
use crate::options::Cards;
use crate::report::{File, Position, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// In upper case.
    Word,
    Number,
    /// A literal, without its quotes.
    Text,
    Hex,
    Picture,
    Symbol,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Arc<str>,
    pub at: Position,
    /// No blank parts it from the token before.
    pub is_joined: bool,
    pub is_debugging: bool,
}

impl Token {
    /// Whether it is this word or symbol.
    pub fn is(&self, word: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Symbol) && *self.text == *word
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    pub fn is_in_area_a(&self) -> bool {
        self.at.column < cards::AREA_B as u8
    }
}

/// The tokens of a source and its copybooks. The last is [`Kind::End`].
pub fn tokens(
    source: &Arc<Source>,
    library: &dyn CopyLibrary,
    options: &mut Cards,
    report: &mut Report,
) -> Vec<Token> {
    let file = report.files.len() as u32;
    report.files.push(File { source: Arc::clone(source), copied_at: None });
    let words = cards::read(file, options, report);
    let words = copy::expand(words, library, report);
    let mut tokens = classify::classify(words);
    let at = tokens.last().map_or(Position { file, line: 1, column: 0, width: 1 }, |last| last.at);
    tokens.push(Token {
        kind: Kind::End,
        text: "".into(),
        at,
        is_joined: false,
        is_debugging: false,
    });
    tokens
}
