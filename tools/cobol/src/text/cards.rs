//! The fixed reference format: margins, indicators, comments and continuation.

use std::sync::Arc;

use zsys_source::Source;

use super::Token;
use super::scan::{Line, scan};
use crate::options::Cards;
use crate::report::{Position, Report};

const INDICATOR: usize = 6;
const AREA_A: usize = 7;
pub const AREA_B: usize = 11;
const MARGIN_R: usize = 72;
const CARD: usize = 80;
/// The paragraphs of the identification division whose text is a comment.
const COMMENT_ENTRIES: [&str; 6] =
    ["AUTHOR", "INSTALLATION", "DATE-WRITTEN", "DATE-COMPILED", "SECURITY", "REMARKS"];

#[derive(Default)]
struct Reader {
    line: Line,
    /// The quote of a literal that the line leaves open.
    open: Option<char>,
    is_identifying: bool,
    is_in_comment_entry: bool,
}

/// The text words of one of the report's files.
pub fn read(file: u32, options: &mut Cards, report: &mut Report) -> Vec<Token> {
    let source = Arc::clone(&report.files[file as usize].source);
    let (mut reader, mut tokens, mut card) = (Reader::default(), Vec::new(), Vec::new());
    for (number, text) in source.lines() {
        card.clear();
        // Narrower tabs would have kept a line inside the margin, unless it is a whole card.
        let overhangs = source.had_tabs(number) && text.trim_end().chars().count() != CARD;
        card.extend(text.chars().take(if overhangs { u8::MAX.into() } else { MARGIN_R }));
        let is_first = tokens.is_empty() && reader.line.text.is_empty();
        if (is_first || reader.has_ended_program())
            && let Some(list) = option_card(&card)
        {
            let before = *options;
            options.read(&list);
            if !is_first && *options != before {
                let at = Position { file, line: number, column: AREA_A as u8, width: 1 };
                report.warn(at, "these options apply to every program of the source");
            }
            continue;
        }
        let Some(first) =
            card.iter().skip(AREA_A).position(|it| !it.is_whitespace()).map(|at| at + AREA_A)
        else {
            continue;
        };
        let indicator = card[INDICATOR];
        if matches!(indicator, '*' | '/')
            || card[first..].starts_with(&['*', '>'])
            || reader.skips(&card[first..], first)
        {
            continue;
        }
        let at = Position { file, line: number, column: first as u8, width: 1 };
        if indicator == '-' {
            reader.resume(&card, at, report);
            continue;
        }
        if !indicator.is_whitespace() && !matches!(indicator, 'D' | 'd') {
            let fault =
                zsys_source::Diagnostic::error(format!("column 7 cannot hold {indicator:?}"));
            let help = "source is in fixed format: columns 1 to 6 are ignored, and text starts in column 8";
            report.add(Position { column: INDICATOR as u8, ..at }, fault.with_help(help));
            continue;
        }
        scan(&reader.line, &mut tokens, report);
        reader.line.text.clear();
        reader.line.parts.clear();
        (reader.line.is_debugging, reader.open) = (!indicator.is_whitespace(), None);
        reader.append(&card, at);
    }
    scan(&reader.line, &mut tokens, report);
    tokens
}

/// The first line that is neither a remark nor an option card, in upper case.
fn opening(source: &Source) -> String {
    let cards = source.lines().map(|it| Vec::from_iter(it.1.chars().take(MARGIN_R)));
    let mut texts = cards.filter(|card| option_card(card).is_none()).filter_map(|card| {
        let text = String::from_iter(card.get(AREA_A..)?).trim().to_ascii_uppercase();
        let is_remark = matches!(card[INDICATOR], '*' | '/') || text.starts_with("*>");
        let is_skipped = text.is_empty() || Reader::default().skips(&card[AREA_A..], AREA_A);
        (!is_remark && !is_skipped).then_some(text)
    });
    texts.next().unwrap_or_default()
}

/// Whether a text starts with a level number, as most copybooks do.
pub fn is_data_description(source: &Source) -> bool {
    opening(source).split(' ').next().is_some_and(|word| word.parse::<u8>().is_ok())
}

/// Whether a text starts as a program does.
pub fn is_program(source: &Source) -> bool {
    let first = opening(source);
    let mut words = first.split([' ', '.']).filter(|word| !word.is_empty());
    matches!(
        (words.next(), words.next()),
        (Some("IDENTIFICATION" | "ID"), Some("DIVISION")) | (Some("PROGRAM-ID"), _)
    )
}

/// The options of a CBL or PROCESS card, which may start in any column.
fn option_card(card: &[char]) -> Option<String> {
    [0, INDICATOR].iter().find_map(|&start| {
        let text = card.get(start..)?.iter().collect::<String>().to_ascii_uppercase();
        let (verb, list) = text.trim_start().split_once(' ')?;
        matches!(verb, "CBL" | "PROCESS").then(|| list.to_owned())
    })
}

impl Reader {
    fn has_ended_program(&self) -> bool {
        let mut words = self.line.text.split(|it| it.is_whitespace()).filter(|it| !it.is_empty());
        let mut has = |wanted: &str| {
            words
                .next()
                .is_some_and(|word| word.iter().map(char::to_ascii_uppercase).eq(wanted.chars()))
        };
        has("END") && has("PROGRAM")
    }

    /// Whether a line is part of a comment entry, or only controls the listing.
    fn skips(&mut self, text: &[char], column: usize) -> bool {
        self.is_in_comment_entry &= column >= AREA_B;
        if self.is_in_comment_entry {
            return true;
        }
        if column >= AREA_B
            && !self.is_identifying
            && !matches!(text[0].to_ascii_uppercase(), 'E' | 'S' | 'T')
        {
            return false;
        }
        let text = text.iter().collect::<String>().to_ascii_uppercase();
        let mut words = text.split([' ', '.']).filter(|word| !word.is_empty());
        match (words.next().unwrap_or_default(), words.next()) {
            ("EJECT" | "SKIP1" | "SKIP2" | "SKIP3", None) => return true,
            ("TITLE", Some(literal)) if literal.starts_with(['\'', '"']) => return true,
            ("IDENTIFICATION" | "ID", Some("DIVISION")) | ("PROGRAM-ID", _) => {
                self.is_identifying = true
            }
            (_, Some("DIVISION")) => self.is_identifying = false,
            (word, _) => {
                self.is_in_comment_entry = self.is_identifying && COMMENT_ENTRIES.contains(&word)
            }
        }
        self.is_in_comment_entry
    }

    fn resume(&mut self, card: &[char], mut at: Position, report: &mut Report) {
        let rest = &card[at.column.into()..];
        let column = self
            .line
            .parts
            .last()
            .map_or(0, |(start, it)| usize::from(it.column) + self.line.text.len() - start);
        if let Some(quote) = self.open {
            self.line.text.extend(std::iter::repeat_n(' ', MARGIN_R.saturating_sub(column)));
            if rest[0] == quote {
                at.column += 1;
            } else {
                report.error(at, format!("a continued literal starts again with {quote}"));
            }
        } else if let [quote @ ('\'' | '"'), next, ..] = *rest
            && next == quote
            && column == MARGIN_R
            && self.line.text.last() == Some(&quote)
        {
            // The quote in column 72 was the first half of a doubled one.
            at.column += 1;
        } else {
            let blanks = self.line.text.iter().rev().take_while(|it| it.is_whitespace()).count();
            self.line.text.truncate(self.line.text.len() - blanks);
            if matches!(rest[0], '\'' | '"') && self.line.text.last() == Some(&rest[0]) {
                self.line.text.push(' ');
            }
        }
        self.append(card, at);
    }

    fn append(&mut self, card: &[char], at: Position) {
        self.line.parts.push((self.line.text.len(), at));
        for (column, &character) in card.iter().enumerate().skip(at.column.into()) {
            match (self.open, character) {
                (None, '*') if card.get(column + 1) == Some(&'>') => break,
                (None, '\'' | '"') => self.open = Some(character),
                (Some(quote), _) if quote == character => self.open = None,
                _ => {}
            }
            self.line.text.push(character);
        }
    }
}
