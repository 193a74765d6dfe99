//! Finds the command that some words name.

use std::cmp::Reverse;

use zsys_source::{closest, did_you_mean};

use crate::check::{GENERAL_OPTIONS, check};
use crate::lacking::LACKING;
use crate::{Command, Descriptor, DescriptorFlags, Spec, commands, function, keyword, verb_of};

/// One word after EXEC CICS.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    /// In upper case.
    pub name: &'a str,
    /// Whether something in parentheses follows.
    pub has_value: bool,
}

/// Where an argument's value comes from. Words are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Supply {
    /// It has none, and takes no word of the parameter list.
    Bare,
    /// What was written in this word's parentheses.
    Word(usize),
    /// The length of what was written there.
    LengthOf(usize),
    /// The data area named by the literal written there and this letter.
    MapArea(usize, char),
    Number(i32),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub spec: Spec,
    pub supply: Supply,
}

/// A checked command.
#[derive(Clone, Debug)]
pub struct Call {
    pub command: &'static Command,
    /// Those with values come first, in the order of the parameter list.
    pub arguments: Vec<Argument>,
    /// The words whose fields are to get R15 and R0 after the SVC.
    pub resp: Option<usize>,
    pub resp2: Option<usize>,
    pub flags: DescriptorFlags,
    /// The command or option is real, but zsys lacks it: the call abends AEY9.
    pub warning: Option<Problem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The word to point at.
    pub word: usize,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub(crate) fn new(word: usize, message: String) -> Self {
        Self { word, message, help: None }
    }

    pub(crate) fn with_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }
}

impl Call {
    pub(crate) fn new(command: &'static Command) -> Self {
        let flags = DescriptorFlags::empty();
        Self { command, arguments: Vec::new(), resp: None, resp2: None, flags, warning: None }
    }

    /// A call that only abends, and says which command it stands for.
    pub(crate) fn lacking(word: usize, what: String) -> Self {
        let command = function::UNSUPPORTED.command().expect("the table has the row");
        let message = format!("zsys does not have {what}; a task that reaches it abends AEY9");
        let argument =
            Argument { spec: command.specs()[0], supply: Supply::Text(format!("{what:.32}")) };
        Self {
            arguments: vec![argument],
            warning: Some(Problem::new(word, message)),
            ..Self::new(command)
        }
    }

    /// Makes it a command of zCICS's dialect, in which RECEIVE's INTO field sets the limit.
    pub fn use_zcics(&mut self) {
        self.flags |= DescriptorFlags::ZCICS;
        let supply = |keyword| self.arguments.iter().find(|it| it.spec.keyword == keyword);
        let is_limited = supply(keyword::MAXLENGTH).or(supply(keyword::MAXFLENGTH)).is_some();
        if let Some(&Argument { supply: Supply::Word(at), .. }) = supply(keyword::INTO)
            && let Some(&spec) = self.command.spec(keyword::MAXLENGTH).filter(|_| !is_limited)
        {
            self.arguments.insert(0, Argument { spec, supply: Supply::LengthOf(at) });
        }
    }

    pub fn descriptor(&self) -> Vec<u8> {
        let keywords = self.arguments.iter().map(|it| (it.spec.keyword, it.supply != Supply::Bare));
        Descriptor::encode(self.command.function, self.flags, keywords)
    }

    /// The arguments that have a word in the parameter list, in its order.
    pub fn values(&self) -> impl Iterator<Item = &Argument> {
        self.arguments.iter().filter(|argument| argument.supply != Supply::Bare)
    }
}

/// The row whose title some words fit best, whatever else is wrong with them.
pub fn find_command(words: &[Word]) -> Option<&'static Command> {
    let known = commands().filter(|row| row.function != function::UNSUPPORTED && !words.is_empty());
    let known = known.filter_map(|row| Some((fit(row.title, words)?, row)));
    known.max_by_key(|found| found.0).map(|found| found.1)
}

/// Checks the words after EXEC CICS, of which the first is the verb, and reports every problem.
pub fn resolve(words: &[Word]) -> Result<Call, Vec<Problem>> {
    let Some(verb) = words.first() else {
        return Err(vec![Problem::new(0, "EXEC CICS needs a command".to_owned())]);
    };
    let best = find_command(words).and_then(|row| Some((fit(row.title, words)?, row)));
    let lacking = LACKING.iter().filter_map(|&title| Some((fit(title, words)?, title))).max();
    match (best, lacking) {
        (Some((fit, _)), Some((other, title))) if other > fit => Ok(Call::lacking(0, title.into())),
        (Some((_, command)), Some((_, title)))
            if !title.contains(' ') && !suits(command, words) =>
        {
            Ok(Call::lacking(0, format!("{title} {}", words[1].name)))
        }
        (Some((_, command)), _) => check(command, words),
        (None, Some((_, title))) => {
            let object = words.get(1).filter(|_| !title.contains(' '));
            if let Some(problem) = object.and_then(|word| misspelt_object(verb.name, word.name)) {
                return Err(vec![problem]);
            }
            let what = object.map_or(title.to_owned(), |word| format!("{title} {}", word.name));
            Ok(Call::lacking(0, what))
        }
        (None, None) => Err(vec![unknown_command(verb.name)]),
    }
}

/// If no word that the title needs is missing: how many of them were written, and then how early.
fn fit(title: &str, words: &[Word]) -> Option<(usize, Reverse<usize>)> {
    let mut parts = title.split(' ');
    if parts.next() != Some(words[0].name) {
        return None;
    }
    parts.try_fold((0, Reverse(usize::MAX)), |(count, Reverse(first)), part| {
        match words[1..].iter().position(|word| word.name == part.trim_matches(['[', ']'])) {
            Some(at) => Some((count + 1, Reverse(first.min(at)))),
            None => part.starts_with('[').then_some((count, Reverse(first))),
        }
    })
}

/// Whether the word after the verb is, or is a slip for, one that this command takes. If not, it
/// names another kind of resource, as in INQUIRE CONNECTION.
fn suits(command: &Command, words: &[Word]) -> bool {
    let Some(object) = words.get(1) else { return true };
    let title = command.title.split([' ', '[', ']']);
    closest(
        object.name,
        title.chain(command.specs().iter().flat_map(Spec::names)).chain(GENERAL_OPTIONS),
    )
    .is_some()
}

fn misspelt_object(verb: &str, object: &str) -> Option<Problem> {
    let objects = commands().filter_map(|row| row.title.strip_prefix(verb)?.strip_prefix(' '));
    let help = did_you_mean(object, objects)?;
    Some(Problem::new(1, format!("{verb} {object} is not a CICS command")).with_help(Some(help)))
}

fn unknown_command(verb: &str) -> Problem {
    let forms: Vec<_> =
        commands().filter(|row| verb_of(row.title) == verb).map(Command::name).collect();
    if forms.is_empty() {
        let verbs = commands().map(|row| row.title).chain(LACKING.iter().copied()).map(verb_of);
        Problem::new(0, format!("{verb} is not a CICS command"))
            .with_help(did_you_mean(verb, verbs))
    } else {
        let help = format!("write {}", forms.join(" or "));
        Problem::new(0, format!("{verb} is not a whole command")).with_help(Some(help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn call(text: &str) -> Result<Call, Vec<Problem>> {
        let words: Vec<_> = text
            .split(' ')
            .map(|word| Word { name: word.trim_end_matches("()"), has_value: word.ends_with(')') })
            .collect();
        resolve(&words)
    }

    fn complaints(text: &str) -> Vec<String> {
        let whole =
            |it: Problem| it.message + &it.help.map_or(String::new(), |help| format!("; {help}"));
        call(text).unwrap_err().into_iter().map(whole).collect()
    }

    #[test]
    fn values_come_first_and_a_length_is_implied() {
        let call = call("WRITEQ MAIN FROM() RESP() QUEUE()").unwrap();
        let supplies: Vec<_> = call.arguments.iter().map(|it| it.supply.clone()).collect();
        assert_eq!(supplies, [Supply::Word(2), Supply::Word(4), Supply::LengthOf(2), Supply::Bare]);
        assert_eq!(call.descriptor()[..4], [0x0A, 0x02, 0x80, 4]);
        assert_eq!(call.resp, Some(3));
    }

    #[test]
    fn slips_are_named() {
        assert_eq!(complaints("LINK"), ["LINK needs PROGRAM"]);
        assert!(complaints("LINK PROGARM()")[0].contains("PROGRAM"));
        assert!(complaints("LNIK PROGRAM()")[0].contains("LINK"));
        assert_eq!(
            complaints("READQ TS QUEUE() SET() LENGTH() INTO()"),
            ["INTO conflicts with SET"]
        );
        assert_eq!(complaints("XCTL PROGRAM PROGRAM()").len(), 2);
        assert_eq!(complaints("IGNORE CONDITION LENGERR()"), ["LENGERR takes no value"]);
    }

    #[test]
    fn the_first_resource_decides_the_command() {
        for (text, title) in [
            ("DELETE CONTAINER() CHANNEL()", "DELETE CONTAINER"),
            ("DELETE DATASET()", "DELETE"),
            ("INQUIRE TRANSACTION() PROGRAM()", "INQUIRE TRANSACTION"),
            ("INQUIRE TASK() TRANSACTION()", "INQUIRE TASK"),
            ("INQUIRE CONNECTION() PROGRAM()", "UNSUPPORTED"),
            ("SEND FROM() MAP()", "SEND MAP"),
        ] {
            assert_eq!(call(text).unwrap().command.title, title);
        }
        assert!(complaints("INQUIRE PROGARM()")[0].contains("PROGRAM"));
    }

    #[test]
    fn a_real_command_that_zsys_lacks_is_only_a_warning() {
        for (text, name) in [("WEB SEND FROM()", "WEB SEND"), ("SEND PARTNSET()", "SEND PARTNSET")]
        {
            let call = call(text).unwrap();
            assert_eq!(call.arguments[0].supply, Supply::Text(name.to_owned()));
            assert!(call.warning.unwrap().message.contains("AEY9"));
        }
    }
}
