//! COND, and the expressions of IF.

use std::cmp::Ordering;
use std::iter::Peekable;

use super::operands::items;
use crate::Finish;

const MOST_NESTING: usize = 32;

/// Which orderings satisfy a comparison: less, equal, greater.
#[derive(Clone, Copy, Debug)]
pub struct Comparison([bool; 3]);

impl Comparison {
    pub fn parse(word: &str) -> Option<Self> {
        Some(Self(match word.replace(['^', '!'], "¬").as_str() {
            "EQ" | "=" => [false, true, false],
            "NE" | "¬=" | "<>" => [true, false, true],
            "LT" | "<" => [true, false, false],
            "LE" | "NG" | "<=" | "¬>" => [true, true, false],
            "GT" | ">" => [false, false, true],
            "GE" | "NL" | ">=" | "¬<" => [false, true, true],
            _ => return None,
        }))
    }

    pub fn holds(self, left: u32, right: u32) -> bool {
        self.0[(left.cmp(&right) as i8 - Ordering::Less as i8) as usize]
    }
}

/// How the steps that have run ended, by name.
pub type History = [(String, Finish)];

/// Whether a full name means a step: none means all, and a caller's means those of its procedure.
pub fn means(name: &str, step: &str) -> bool {
    name.is_empty()
        || step.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn endings<'a>(history: &'a History, name: &'a str) -> impl Iterator<Item = &'a Finish> {
    history.iter().filter(move |(step, _)| means(name, step)).map(|(_, finish)| finish)
}

pub fn has_abended(history: &History) -> bool {
    history.iter().any(|(_, finish)| finish.code().is_none())
}

/// A COND operand.
#[derive(Clone, Debug, Default)]
pub struct Bypass {
    tests: Vec<(u32, Comparison, String)>,
    is_even: bool,
    is_only: bool,
}

impl Bypass {
    pub fn parse(value: &str) -> Option<Self> {
        let (mut bypass, parts) = (Self::default(), items(value));
        let is_single = parts[0].parse::<u32>().is_ok();
        for test in if is_single { vec![value] } else { parts } {
            match items(test)[..] {
                ["EVEN"] => bypass.is_even = true,
                ["ONLY"] => bypass.is_only = true,
                [code, comparison, ref step @ ..] => {
                    bypass.tests.push((
                        code.parse().ok()?,
                        Comparison::parse(comparison)?,
                        step.concat(),
                    ));
                }
                _ => return None,
            }
        }
        Some(bypass)
    }

    pub fn rename_steps(&mut self, rename: &dyn Fn(&str) -> String) {
        self.tests.iter_mut().for_each(|(.., step)| *step = rename(step));
    }

    /// Whether a return code satisfies one of its tests.
    pub fn is_met(&self, history: &History) -> bool {
        self.tests.iter().any(|(code, comparison, step)| {
            endings(history, step).filter_map(Finish::code).any(|it| comparison.holds(*code, it))
        })
    }

    /// Whether its step may run, now that there has or has not been an abend.
    pub fn admits(&self, has_abended: bool) -> bool {
        self.is_even || self.is_only == has_abended
    }
}

#[derive(Clone, Debug)]
pub enum Expression {
    Not(Box<Self>),
    /// Each later operand is joined by AND, or else by OR, from left to right.
    Chain(Box<Self>, Vec<(bool, Self)>),
    Code(String, Comparison, u32),
    Abend(String, Option<String>),
    Ran(String),
}

type Words<'a> = Peekable<std::str::SplitWhitespace<'a>>;

impl Expression {
    pub fn parse(text: &str) -> Option<Self> {
        let mut spaced = String::new();
        let is_relation = |it: char| "=<>¬^!".contains(it);
        for (character, last) in text.chars().zip(" ".chars().chain(text.chars())) {
            let is_break = "()&|".contains(character)
                || "()&|".contains(last)
                || is_relation(character) != is_relation(last);
            spaced.extend(is_break.then_some(' ').into_iter().chain([character]));
        }
        let mut words = spaced.split_whitespace().peekable();
        Self::chain(&mut words, 0).filter(|_| words.next().is_none())
    }

    fn chain(words: &mut Words, depth: usize) -> Option<Self> {
        let (first, mut rest) = (Self::operand(words, depth)?, Vec::new());
        while let Some(word) = words.next_if(|word| ["AND", "&", "OR", "|"].contains(word)) {
            rest.push((["AND", "&"].contains(&word), Self::operand(words, depth)?));
        }
        Some(Self::Chain(Box::new(first), rest))
    }

    fn operand(words: &mut Words, depth: usize) -> Option<Self> {
        let word = words.next().filter(|_| depth < MOST_NESTING)?;
        let (step, keyword) = word.rsplit_once('.').unwrap_or(("", word));
        let test = match keyword {
            "NOT" | "¬" | "^" | "!" => {
                return Some(Self::Not(Box::new(Self::operand(words, depth + 1)?)));
            }
            "(" => return Self::chain(words, depth + 1).filter(|_| words.next() == Some(")")),
            "RC" => {
                return Some(Self::Code(
                    step.to_owned(),
                    Comparison::parse(words.next()?)?,
                    words.next()?.parse().ok()?,
                ));
            }
            "ABEND" | "ABENDCC" => Self::Abend(step.to_owned(), None),
            "RUN" => Self::Ran(step.to_owned()),
            _ => return None,
        };
        let Some(comparison) = words.peek().and_then(|word| Comparison::parse(word)) else {
            return Some(test);
        };
        let (is_equal, value) = (comparison.holds(0, 0), words.nth(1)?);
        let test = if keyword == "ABENDCC" {
            Self::Abend(step.to_owned(), Some(value.to_owned()))
        } else {
            test
        };
        Some(if is_equal == (value != "FALSE") { test } else { Self::Not(Box::new(test)) })
    }

    pub fn rename_steps(&mut self, rename: &dyn Fn(&str) -> String) {
        match self {
            Self::Not(inner) => inner.rename_steps(rename),
            Self::Chain(first, rest) => {
                first.rename_steps(rename);
                rest.iter_mut().for_each(|it| it.1.rename_steps(rename));
            }
            Self::Code(step, ..) | Self::Abend(step, _) | Self::Ran(step) => *step = rename(step),
        }
    }

    pub fn holds(&self, history: &History) -> bool {
        match self {
            Self::Not(inner) => !inner.holds(history),
            Self::Chain(first, rest) => rest.iter().fold(first.holds(history), |so_far, (is_and, next)| {
                if *is_and { so_far && next.holds(history) } else { so_far || next.holds(history) }
            }),
            Self::Code(step, comparison, value) => {
                let highest = endings(history, step).filter_map(Finish::code).max();
                highest.or(step.is_empty().then_some(0)).is_some_and(|code| comparison.holds(code, *value))
            }
            Self::Abend(step, wanted) => endings(history, step)
                .any(|it| matches!(it, Finish::Abended(code) if wanted.as_ref().is_none_or(|it| it == code))),
            Self::Ran(step) => endings(history, step).next().is_some(),
        }
    }

    /// Steps under such a test run after an abend.
    pub fn asks_about_abends(&self) -> bool {
        match self {
            Self::Not(inner) => inner.asks_about_abends(),
            Self::Chain(first, rest) => {
                first.asks_about_abends() || rest.iter().any(|it| it.1.asks_about_abends())
            }
            Self::Code(..) => false,
            Self::Abend(..) | Self::Ran(_) => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tests_look_at_the_steps_that_they_name() {
        let history = [
            ("A", Finish::Returned(4)),
            ("P.B", Finish::Returned(8)),
            ("C", Finish::Abended("S0C7".into())),
        ]
        .map(|(name, finish)| (name.to_owned(), finish));
        for (text, expected) in [
            ("RC=8", true),
            ("A.RC>=8", false),
            ("(P.B.RC GT 4)&¬A.ABEND", true),
            ("A.RC = 4 | RC = 0 AND RC = 0", false),
            ("ABENDCC=S0C7", true),
            ("C.ABEND=FALSE", false),
            ("NOT D.RUN", true),
            ("D.RC = 0", false),
        ] {
            assert_eq!(Expression::parse(text).unwrap().holds(&history), expected, "{text}");
        }
        assert!(
            ["RC =", "(RC = 0", "RC = 0 0", "X"].iter().all(|it| Expression::parse(it).is_none())
        );
        for (text, expected) in
            [("(4,LT)", true), ("(4,LT,A)", false), ("((0,EQ),(8,EQ,P.B),EVEN)", true)]
        {
            assert_eq!(Bypass::parse(text).unwrap().is_met(&history), expected, "{text}");
        }
    }
}
