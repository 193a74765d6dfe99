//! Checks the words of a command against its row, and makes its arguments of them.

use zsys_source::did_you_mean;

use crate::row::Direction::In;
use crate::{
    Argument, Call, Command, Condition, DescriptorFlags, Implied, Keyword, Kind, Options, Problem,
    Rule, Spec, Supply, Word, aid, cvda, keyword,
};

/// The most options that a command may have: DFHEIPL has room for no more.
const MAX_ARGUMENTS: usize = 63;
pub const GENERAL_OPTIONS: [&str; 4] = ["RESP", "RESP2", "NOHANDLE", "NOEDF"];

pub fn check(command: &'static Command, words: &[Word]) -> Result<Call, Vec<Problem>> {
    Checker { call: Call::new(command), words, places: Vec::new(), problems: Vec::new() }.check()
}

fn either(keywords: &[Keyword]) -> String {
    keywords.iter().map(|keyword| keyword.name()).collect::<Vec<_>>().join(" or ")
}

struct Checker<'a> {
    call: Call,
    words: &'a [Word<'a>],
    /// Each option that was written, with its word.
    places: Vec<(Keyword, usize)>,
    problems: Vec<Problem>,
}

impl Checker<'_> {
    fn check(mut self) -> Result<Call, Vec<Problem>> {
        let command = self.call.command;
        for at in 1..self.words.len() {
            self.take(at);
        }
        let mut written = self.call.arguments.iter().zip(&self.places);
        if let Some((_, &(keyword, at))) = written.find(|(argument, _)| argument.spec.is_lacking) {
            return Ok(Call::lacking(at, format!("{} {keyword}", command.name())));
        }
        for spec in command.specs() {
            self.imply(spec);
        }
        // A misspelt option would be reported again as a missing one.
        if self.problems.is_empty() {
            let required = command.specs().iter().filter(|spec| spec.is_required);
            required.for_each(|spec| self.need_one(0, &command.name(), &[spec.keyword]));
            command.rules.iter().for_each(|&rule| self.obey(rule));
        }
        if self.call.arguments.len() > MAX_ARGUMENTS {
            self.complain(0, format!("a command can have at most {MAX_ARGUMENTS} options"));
        }
        self.call.arguments.sort_by_key(|argument| argument.supply == Supply::Bare);
        if self.problems.is_empty() { Ok(self.call) } else { Err(self.problems) }
    }

    fn complain(&mut self, word: usize, message: String) {
        self.problems.push(Problem::new(word, message));
    }

    fn place(&self, keyword: Keyword) -> Option<usize> {
        self.places.iter().find(|place| place.0 == keyword).map(|place| place.1)
    }

    fn has(&self, keyword: Keyword) -> bool {
        self.call.arguments.iter().any(|argument| argument.spec.keyword == keyword)
    }

    /// The option called `name`, and its value if `name` is a CVDA that stands for it.
    fn find(&self, name: &str) -> Option<(Spec, Option<i32>)> {
        let label = Spec::new(Kind::Label, In).or_bare();
        let condition = || Some(Keyword(Condition::by_name(name)?.0.into())).filter(|it| it.0 != 0);
        let spec = match self.call.command.options {
            Options::HandledConditions => label.named(condition()?),
            Options::IgnoredConditions => Spec::new(Kind::Flag, In).named(condition()?),
            Options::Keys => {
                label.named(Keyword(keyword::FIRST_KEY + u16::from(aid::by_name(name)?)))
            }
            Options::Listed(specs) => {
                let named =
                    |spec: &&Spec| spec.keyword.name() == name || spec.aliases.contains(&name);
                let Some(spec) = specs.iter().find(named) else {
                    let spec = specs.iter().find(|spec| spec.values.contains(&name))?;
                    return Some((*spec, cvda::by_name(name)));
                };
                *spec
            }
        };
        Some((spec, None))
    }

    fn take(&mut self, at: usize) {
        let Word { name, has_value } = self.words[at];
        let Some((spec, value)) = self.find(name) else { return self.take_general(at) };
        let is_flag = spec.kind == Kind::Flag || value.is_some();
        if !spec.may_be_bare && !spec.is_lacking {
            self.expect_value(at, !is_flag);
        }
        if let Some(earlier) = self.place(spec.keyword) {
            let earlier = self.words[earlier].name;
            let clash = if earlier == name {
                "is given twice".to_owned()
            } else {
                format!("conflicts with {earlier}")
            };
            return self.complain(at, format!("{name} {clash}"));
        }
        let written = if has_value { Supply::Word(at) } else { Supply::Bare };
        self.places.push((spec.keyword, at));
        self.call.arguments.push(Argument { spec, supply: value.map_or(written, Supply::Number) });
    }

    /// Takes a word that is part of the title, or an option of every command.
    fn take_general(&mut self, at: usize) {
        let (name, command) = (self.words[at].name, self.call.command);
        match name {
            "RESP" => self.call.resp = Some(at),
            "RESP2" => self.call.resp2 = Some(at),
            "NOEDF" => self.call.flags |= DescriptorFlags::NOEDF,
            "NOHANDLE" => {}
            _ if command.name().split(' ').skip(1).any(|part| part == name) => {}
            _ => {
                let names: Vec<&str> = match command.options {
                    Options::Listed(specs) => {
                        specs.iter().map(|spec| spec.keyword.name()).collect()
                    }
                    Options::Keys => aid::KEYS.iter().map(|key| key.0).collect(),
                    _ => Condition::all().map(Condition::name).collect(),
                };
                let help = did_you_mean(name, names.into_iter().chain(GENERAL_OPTIONS));
                let message = format!("{} has no option {name}", command.name());
                return self.problems.push(Problem::new(at, message).with_help(help));
            }
        }
        if matches!(name, "RESP" | "NOHANDLE") {
            self.call.flags |= DescriptorFlags::NOHANDLE;
        }
        self.expect_value(at, name.starts_with("RESP"));
    }

    fn expect_value(&mut self, at: usize, expected: bool) {
        let Word { name, has_value } = self.words[at];
        match (has_value, expected) {
            (true, false) => self.complain(at, format!("{name} takes no value")),
            (false, true) => self.complain(at, format!("{name} needs a value in parentheses")),
            _ => {}
        }
    }

    fn imply(&mut self, spec: &Spec) {
        let none_of = |others: &[Keyword]| !others.iter().any(|&other| self.has(other));
        let supply = match spec.implied {
            _ if self.has(spec.keyword) => None,
            Implied::LengthOf { areas, unless } if none_of(unless) => {
                areas.iter().find_map(|&area| self.place(area)).map(Supply::LengthOf)
            }
            Implied::MapArea { suffix, unless } if none_of(unless) => {
                let map = self.words.iter().position(|word| word.name == "MAP");
                map.map(|at| Supply::MapArea(at, suffix))
            }
            _ => None,
        };
        self.call.arguments.extend(supply.map(|supply| Argument { spec: *spec, supply }));
    }

    fn need_one(&mut self, at: usize, subject: &str, choices: &[Keyword]) {
        if !choices.iter().any(|&choice| self.has(choice)) {
            self.complain(at, format!("{subject} needs {}", either(choices)));
        }
    }

    fn exclude(&mut self, first: Keyword, others: &[Keyword]) {
        for &other in others {
            if let Some((one, two)) = self.place(first).zip(self.place(other)) {
                let [early, late] = [one.min(two), one.max(two)].map(|at| self.words[at].name);
                self.complain(one.max(two), format!("{late} conflicts with {early}"));
            }
        }
    }

    fn obey(&mut self, rule: Rule) {
        match rule {
            Rule::ExactlyOne(choices) => {
                self.need_one(0, &self.call.command.name(), choices);
                self.obey(Rule::AtMostOne(choices));
            }
            Rule::AtMostOne(choices) => {
                (1..choices.len()).for_each(|at| self.exclude(choices[at], &choices[..at]));
            }
            Rule::Needs(option, choices) => {
                if let Some(at) = self.place(option) {
                    self.need_one(at, option.name(), choices);
                }
            }
            Rule::Excludes(option, others) => self.exclude(option, others),
        }
    }
}
