//! Where macros and COPY members come from.

use std::io;
use std::path::Path;

use zsys_source::{SearchPath, Source};

use crate::{Line, cards, statements};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemberKind {
    Macro,
    Copy,
}

pub trait Library {
    /// The member called `name`, which is in upper case.
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>>;

    /// The names of the members, to suggest one after a misspelling.
    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

impl<L: Library + ?Sized> Library for &L {
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        (**self).find(name, kind)
    }

    fn names(&self) -> Vec<String> {
        (**self).names()
    }
}

/// Two libraries, searched in order.
pub struct Chain<A, B>(pub A, pub B);

impl<A: Library, B: Library> Library for Chain<A, B> {
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        match self.0.find(name, kind)? {
            None => self.1.find(name, kind),
            found => Ok(found),
        }
    }

    fn names(&self) -> Vec<String> {
        [self.0.names(), self.1.names()].concat()
    }
}

/// Members in the program itself, as names and texts. A name may be a path, and have a suffix.
#[derive(Clone, Copy, Debug, Default)]
pub struct BuiltIn<'a>(pub &'a [(&'a str, &'a str)]);

impl Library for BuiltIn<'_> {
    fn find(&self, name: &str, _kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        let member = self.0.iter().find(|(file, _)| stem(file).eq_ignore_ascii_case(name));
        Ok(member.map(|&(file, text)| cards(&Source::from_text(file, text))))
    }

    fn names(&self) -> Vec<String> {
        self.0.iter().map(|(file, _)| stem(file).to_ascii_uppercase()).collect()
    }
}

fn stem(path: &str) -> &str {
    let file = path.rsplit_once('/').map_or(path, |(_, file)| file);
    file.split_once('.').map_or(file, |(stem, _)| stem)
}

const MACRO_SUFFIXES: [&str; 5] = [".MAC", "", ".CPY", ".COPY", ".INC"];
const COPY_SUFFIXES: [&str; 5] = [".CPY", ".COPY", ".INC", "", ".MAC"];
/// A program or its data may have a member's name, so these count only if no folder has one above.
const OTHER_SUFFIXES: [&str; 3] = [".ASM", ".MLC", ".TXT"];

/// COPY takes a whole program last.
impl Library for SearchPath {
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        let suffixes = if kind == MemberKind::Macro { MACRO_SUFFIXES } else { COPY_SUFFIXES };
        let mut program = None;
        for path in self.files(name, &suffixes).chain(self.files(name, &OTHER_SUFFIXES)) {
            let lines = cards(&Source::read(path).map_err(|error| naming(path, &error))?);
            match kind {
                // A program called CALL.asm must not hide the CALL macro of a later library.
                MemberKind::Macro if !starts_with_macro(&lines) => {}
                MemberKind::Copy if has_end(&lines) => _ = program.get_or_insert(lines),
                _ => return Ok(Some(lines)),
            }
        }
        Ok(program)
    }

    fn names(&self) -> Vec<String> {
        self.stems()
    }
}

/// Whether the last statement is END, as a whole program's is.
pub fn has_end(lines: &[Line]) -> bool {
    statements(lines)
        .filter(|it| !it.operation().is_empty())
        .last()
        .is_some_and(|it| it.operation() == "END")
}

fn starts_with_macro(lines: &[Line]) -> bool {
    const PREAMBLE: [&str; 6] = ["", "ICTL", "TITLE", "PRINT", "SPACE", "EJECT"];
    let first = statements(lines).find(|statement| !PREAMBLE.contains(&statement.operation()));
    first.is_some_and(|statement| statement.operation() == "MACRO")
}

fn naming(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
