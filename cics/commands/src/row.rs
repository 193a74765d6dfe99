//! What the table says about a command.

use crate::{Condition, Keyword};

/// EIBFN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(pub u16);

impl Function {
    pub fn group(self) -> u8 {
        (self.0 >> 8) as u8
    }
}

#[derive(Debug)]
pub struct Command {
    pub function: Function,
    /// The verb, then the words that tell this command from others with that verb. One in brackets
    /// may be left out.
    pub title: &'static str,
    pub route: Route,
    pub options: Options,
    pub rules: &'static [Rule],
    pub conditions: &'static [Condition],
}

/// Which guest code serves a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// The routine named LCL and the function code.
    Lcl,
    /// None of its own: GBL passes it to the host.
    Gbl,
}

#[derive(Clone, Copy, Debug)]
pub enum Options {
    Listed(&'static [Spec]),
    /// Any conditions, each perhaps with a label.
    HandledConditions,
    IgnoredConditions,
    /// Any keys, each perhaps with a label.
    Keys,
}

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    ExactlyOne(&'static [Keyword]),
    AtMostOne(&'static [Keyword]),
    /// The first option needs one of the others.
    Needs(Keyword, &'static [Keyword]),
    /// The first option goes with none of the others.
    Excludes(Keyword, &'static [Keyword]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    /// A constant may stand here too; what comes back is then lost.
    InOut,
}

/// What the address in the parameter list points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing: the option has no value.
    Flag,
    /// So many characters. A literal is padded with blanks.
    Text(u16),
    /// Bytes whose length another option or the resource gives.
    Area,
    /// A binary number of so many bytes. A CVDA has four.
    Binary(u8),
    /// A packed-decimal number of so many bytes.
    Packed(u8),
    /// A word that holds an address. For a register, the list has
    /// [`IN_REGISTER`](crate::linkage::IN_REGISTER) plus its number.
    Pointer,
    /// The instruction to go to. It gets R0 to R14 as the command that caused the branch left them.
    Label,
}

/// What a translator supplies for an option that was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implied {
    Nothing,
    /// The length of the first of these that was given, unless one of `unless` was.
    LengthOf {
        areas: &'static [Keyword],
        unless: &'static [Keyword],
    },
    /// The symbolic map: MAP's literal with this letter after it, unless one of `unless` was given.
    MapArea {
        suffix: char,
        unless: &'static [Keyword],
    },
}

/// One option of a command.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub keyword: Keyword,
    pub kind: Kind,
    pub direction: Direction,
    pub is_required: bool,
    /// It may also be written without its value.
    pub may_be_bare: bool,
    /// IBM's CICS has it, and zsys does not.
    pub is_lacking: bool,
    pub implied: Implied,
    pub aliases: &'static [&'static str],
    /// CVDAs that may stand alone in its place.
    pub values: &'static [&'static str],
}

impl Spec {
    /// Every word that may be written for it.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        [self.keyword.name()].into_iter().chain(self.aliases.iter().chain(self.values).copied())
    }

    pub(crate) const fn new(kind: Kind, direction: Direction) -> Self {
        Self {
            keyword: Keyword(0),
            kind,
            direction,
            is_required: false,
            may_be_bare: false,
            is_lacking: false,
            implied: Implied::Nothing,
            aliases: &[],
            values: &[],
        }
    }

    pub(crate) const fn named(self, keyword: Keyword) -> Self {
        Self { keyword, ..self }
    }

    pub(crate) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub(crate) const fn alias(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) const fn or_one_of(self, values: &'static [&'static str]) -> Self {
        Self { values, ..self }
    }

    pub(crate) const fn map_area(self, suffix: char, unless: &'static [Keyword]) -> Self {
        Self { implied: Implied::MapArea { suffix, unless }, ..self }
    }

    pub(crate) const fn or_bare(self) -> Self {
        Self { may_be_bare: true, ..self }
    }

    pub(crate) const fn length_of(
        self,
        areas: &'static [Keyword],
        unless: &'static [Keyword],
    ) -> Self {
        Self { implied: Implied::LengthOf { areas, unless }, ..self }
    }
}

pub fn verb_of(title: &str) -> &str {
    title.split(' ').next().unwrap_or(title)
}

impl Command {
    /// The title without brackets.
    pub fn name(&self) -> String {
        self.title.replace(['[', ']'], "")
    }

    /// Whether it is for applications to write.
    pub fn is_offered(&self) -> bool {
        !matches!(self.function, crate::function::UNSUPPORTED | crate::function::ZSYS)
    }

    pub fn specs(&self) -> &'static [Spec] {
        match self.options {
            Options::Listed(specs) => specs,
            _ => &[],
        }
    }

    pub fn spec(&self, keyword: Keyword) -> Option<&'static Spec> {
        self.specs().iter().find(|spec| spec.keyword == keyword)
    }
}
