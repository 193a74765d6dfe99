//! Cuts a line into text words.

use super::{Kind, Token};
use crate::report::{Position, Report};

/// A line with its continuations.
#[derive(Default)]
pub struct Line {
    pub text: Vec<char>,
    /// Where each card's part starts, in the text and in the source.
    pub parts: Vec<(usize, Position)>,
    pub is_debugging: bool,
}

impl Line {
    fn get(&self, at: usize) -> char {
        self.text.get(at).copied().unwrap_or(' ')
    }

    fn position(&self, start: usize, end: usize) -> Position {
        let &(first, at) =
            self.parts.iter().rfind(|part| part.0 <= start).unwrap_or(&self.parts[0]);
        let column = usize::from(at.column) + start - first;
        Position {
            column: column as u8,
            width: (end - start).min(255usize.saturating_sub(column)) as u8,
            ..at
        }
    }

    /// The end of the word or number at `start`.
    fn word_end(&self, start: usize) -> usize {
        let is_digit = |at| self.get(at).is_ascii_digit();
        let (mut end, mut is_numeric, mut has_point) = (start, true, false);
        loop {
            match self.get(end) {
                '0'..='9' => {}
                '+' | '-'
                    if end == start
                        && (is_digit(end + 1)
                            || (self.get(end + 1) == '.' && is_digit(end + 2))) => {}
                '+' if has_point && matches!(self.get(end - 1), 'E' | 'e') && is_digit(end + 1) => {
                }
                '.' if is_numeric && !has_point && is_digit(end + 1) => has_point = true,
                '-' | '_' | '$' | '#' | '@' => is_numeric = false,
                other if other.is_alphanumeric() => is_numeric = false,
                _ => return end,
            }
            end += 1;
        }
    }

    /// Reads the literal whose quote is at `start`, and returns its end if it has one.
    fn literal(&self, start: usize, text: &mut String) -> Option<usize> {
        let (quote, mut at) = (self.text[start], start + 1);
        loop {
            let character = *self.text.get(at)?;
            if character == quote && self.get(at + 1) != quote {
                return Some(at + 1);
            }
            text.push(character);
            at += if character == quote { 2 } else { 1 };
        }
    }
}

pub fn scan(line: &Line, tokens: &mut Vec<Token>, report: &mut Report) {
    let (mut start, mut is_joined, mut text) = (0, false, String::new());
    while let Some(&first) = line.text.get(start) {
        let next = line.get(start + 1);
        if first.is_whitespace() || first == ';' || (first == ',' && next.is_whitespace()) {
            (start, is_joined) = (start + 1, false);
            continue;
        }
        text.clear();
        let prefix = Some(first.to_ascii_uppercase())
            .filter(|it| "XZNGB".contains(*it) && matches!(next, '\'' | '"'));
        let (kind, end) = if prefix.is_some() || matches!(first, '\'' | '"') {
            let end = line.literal(start + usize::from(prefix.is_some()), &mut text);
            let at = line.position(start, line.text.len());
            match (end, prefix) {
                (None, _) => _ = report.error(at, "this literal has no closing quote by column 72"),
                (_, Some('N' | 'G')) => {
                    _ = report.error(at, "national and DBCS literals are not supported")
                }
                // z390 has assembler's bit strings.
                (_, Some('B')) => {
                    text = u8::from_str_radix(&text, 2)
                        .map_or("?".to_owned(), |it| format!("{it:02X}"))
                }
                (_, Some('Z')) => text.push('\0'),
                _ => {}
            }
            (
                if matches!(prefix, Some('X' | 'B')) { Kind::Hex } else { Kind::Text },
                end.unwrap_or(line.text.len()),
            )
        } else {
            // In `==<TAG>==` the last two signs end pseudo-text.
            let signs = line.text[start + 1..].iter().take_while(|&&it| it == '=').count();
            let is_pair = matches!((first, next), ('=', '=') | ('*', '*'))
                || matches!(first, '<' | '>') && signs % 2 == 1;
            let (kind, end) = match line.word_end(start) {
                end if end == start || (end == start + 1 && first == '-') => {
                    (Kind::Symbol, start + 1 + usize::from(is_pair))
                }
                end => (Kind::Word, end),
            };
            text.extend(line.text[start..end].iter().map(char::to_ascii_uppercase));
            (kind, end)
        };
        let at = line.position(start, end);
        tokens.push(Token {
            kind,
            text: text.as_str().into(),
            at,
            is_joined,
            is_debugging: line.is_debugging,
        });
        (start, is_joined) = (end, true);
    }
}
