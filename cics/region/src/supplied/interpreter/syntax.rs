//! Makes a whole command of what was typed, and has the command table check it.

use zsys_commands::keyword::{
    DESTCOUNT, INTO, MAPCOLUMN, MAPHEIGHT, MAPLINE, MAPWIDTH, PAGENUM, PRINSYSID, QNAME,
};
use zsys_commands::{
    Argument, Call, Command, Condition, DescriptorFlags, Direction, Keyword, Kind, LACKING,
    Options, Spec, Supply, aid, commands, find_command, resolve, verb_of,
};

use crate::supplied::words::Word;

/// With none of its outputs named, a command with one of these verbs gets them all.
const INQUIRIES: [&str; 5] = ["ADDRESS", "ASSIGN", "FORMATTIME", "INQUIRE", "QUERY"];
/// Apart from these, which most tasks cannot have.
const RARE_OUTPUTS: [Keyword; 8] =
    [QNAME, PRINSYSID, DESTCOUNT, PAGENUM, MAPCOLUMN, MAPHEIGHT, MAPLINE, MAPWIDTH];

pub struct Checked {
    pub call: Call,
    /// An output that was given no variable has an empty value.
    pub words: Vec<Word>,
}

pub fn offered() -> impl Iterator<Item = &'static Command> {
    commands().filter(|command| command.is_offered())
}

fn title_words(command: &Command) -> impl Iterator<Item = &'static str> + use<> {
    command.title.split([' ', '[', ']']).skip(1).filter(|word| !word.is_empty())
}

fn option_names(command: &Command) -> Vec<&'static str> {
    match command.options {
        Options::Listed(specs) => specs.iter().flat_map(Spec::names).collect(),
        Options::Keys => aid::KEYS.iter().map(|key| key.0).collect(),
        _ => Condition::all().map(Condition::name).collect(),
    }
}

/// Makes a word the shortest of the names that start with it.
fn complete<'a>(word: &mut Word, names: impl IntoIterator<Item = &'a str>) {
    let fitting = names.into_iter().filter(|name| name.starts_with(&word.name));
    if let Some(name) = fitting.min_by_key(|name| name.len()) {
        word.name = name.to_owned();
    }
}

fn borrowed(words: &[Word]) -> Vec<zsys_commands::Word<'_>> {
    words
        .iter()
        .map(|it| zsys_commands::Word { name: &it.name, has_value: it.value.is_some() })
        .collect()
}

/// Writes out the words that were cut short, and returns the command that they name.
pub fn expand(words: &mut [Word]) -> Option<&'static Command> {
    let (verb, rest) = words.split_first_mut()?;
    if !LACKING.iter().any(|title| verb_of(title) == verb.name) {
        complete(verb, offered().map(|command| verb_of(command.title)));
    }
    let forms: Vec<_> = offered().filter(|it| verb_of(it.title) == verb.name).collect();
    let is_option = |word: &Word| forms.iter().any(|it| option_names(it).contains(&&*word.name));
    if let Some(object) = rest.first_mut().filter(|word| !is_option(word)) {
        let mut objects = forms.iter().flat_map(|form| title_words(form));
        let found = objects.find(|name| name.starts_with(&object.name));
        complete(object, found);
    }
    let command = find_command(&borrowed(words)).filter(|command| command.is_offered())?;
    for word in &mut words[1..] {
        complete(word, title_words(command).chain(option_names(command)));
    }
    Some(command)
}

/// Gives each output a place: those that were named, and those that the command cannot do without.
fn add_outputs(command: &Command, words: &mut Vec<Word>) {
    let has = |words: &[Word], name: &str| words.iter().skip(1).any(|word| word.name == name);
    let is_browsing = has(words, "NEXT");
    for spec in command.specs().iter().filter(|spec| spec.direction != Direction::In) {
        let name = spec.keyword.name();
        let is_needed = spec.direction == Direction::Out
            && (spec.is_required
                || spec.keyword == INTO && !has(words, "SET") && !has(words, "NODATA"));
        match words.iter_mut().skip(1).find(|word| word.name == name) {
            Some(word) if !spec.may_be_bare || is_browsing => {
                _ = word.value.get_or_insert_default()
            }
            None if is_needed => {
                words.push(Word { name: name.to_owned(), value: Some(String::new()) })
            }
            _ => {}
        }
    }
}

/// `words` have been expanded. The error has a line for each problem.
pub fn check(command: Option<&Command>, mut words: Vec<Word>) -> Result<Checked, Vec<String>> {
    command.into_iter().for_each(|command| add_outputs(command, &mut words));
    let mut call = resolve(&borrowed(&words)).map_err(|problems| {
        let lines = problems.into_iter().map(|it| [it.message].into_iter().chain(it.help));
        lines.map(|parts| parts.collect::<Vec<_>>().join("; ")).collect::<Vec<_>>()
    })?;
    if !call.command.is_offered() {
        let lacked = call.warning.as_ref().and_then(|it| it.message.split(';').next());
        return Err(vec![lacked.unwrap_or("that command is not for applications").to_owned()]);
    }
    call.flags |= DescriptorFlags::NOHANDLE;
    // With no symbolic map, SEND MAP sends the map alone.
    call.arguments.retain(|it| !matches!(it.supply, Supply::MapArea(..)));

    let is_output = |spec: &Spec| spec.direction == Direction::Out;
    if INQUIRIES.contains(&&*words[0].name) && !call.arguments.iter().any(|it| is_output(&it.spec))
    {
        let ends_browse = words.iter().any(|it| matches!(&*it.name, "START" | "END"));
        let outputs = call.command.specs().iter().filter(|spec| is_output(spec) && !ends_browse);
        let outputs = outputs.filter(|spec| !RARE_OUTPUTS.contains(&spec.keyword));
        for (&spec, at) in outputs.zip(call.values().count()..) {
            call.arguments.insert(at, Argument { spec, supply: Supply::Word(words.len()) });
            words.push(Word { name: spec.keyword.to_string(), value: Some(String::new()) });
        }
    }
    Ok(Checked { call, words })
}

/// Each option of a command, with what it takes.
pub fn options(command: &Command) -> Vec<String> {
    let option = |spec: &Spec| {
        let value = match spec.kind {
            Kind::Flag => return spec.keyword.to_string(),
            _ if !spec.values.is_empty() => return spec.values.join("|"),
            _ if spec.direction == Direction::Out => "output",
            Kind::Text(_) => "name",
            Kind::Area => "data",
            Kind::Binary(_) | Kind::Packed(_) => "number",
            Kind::Pointer | Kind::Label => "address",
        };
        format!("{}({value})", spec.keyword)
    };
    match command.options {
        Options::Listed(specs) => specs.iter().filter(|it| !it.is_lacking).map(option).collect(),
        _ => option_names(command).into_iter().map(str::to_owned).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::supplied::words::words;

    fn whole(text: &str) -> Result<String, Vec<String>> {
        let mut words = words(text).unwrap();
        let checked = check(expand(&mut words), words)?;
        Ok(checked.words.iter().map(|word| &*word.name).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn short_words_are_written_out_and_outputs_added() {
        for (typed, expected) in [
            ("rea f(a) rid(b) gt", "READ FILE RIDFLD GTEQ INTO"),
            ("readq ts q(a) it(1) num", "READQ TS QUEUE ITEM NUMITEMS INTO"),
            ("inq tra(a) prog", "INQUIRE TRANSACTION PROGRAM"),
            ("inq fi start", "INQUIRE FILE START"),
            ("getm le(8)", "GETMAIN LENGTH SET"),
            ("set fi(a) clo", "SET FILE CLOSED"),
            ("query channel(a)", "QUERY CHANNEL CONTAINERCNT"),
        ] {
            assert_eq!(whole(typed).unwrap(), expected);
        }
        assert_eq!(whole("web send").unwrap_err(), ["zsys does not have WEB SEND"]);
        assert_eq!(whole("zsys").unwrap_err(), ["that command is not for applications"]);
    }

    #[test]
    fn every_command_is_found_by_its_title() {
        for command in offered() {
            let found = expand(&mut words(&command.name()).unwrap());
            assert_eq!(found.map(|it| it.title), Some(command.title));
        }
    }
}
