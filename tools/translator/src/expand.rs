//! The instructions that stand for a command. They change R0, R1, R14 and R15.
//!
//! Constants are literals of even length that LARL reaches, and fields are reached with a long
//! displacement, so a command needs no base register that the program does not have.

use zsys_asm::{Statement, scan};
use zsys_commands::{Argument, Direction, Kind, Spec, Supply, cvda, linkage, resolve};
use zsys_source::{Diagnostic, Severity};

use crate::survey::Survey;
use crate::words::{self, Word};

/// The registers in which a run of three words of the list is gathered.
const REGISTERS: [u8; 3] = [14, 15, 0];
/// The doublewords in DFHEITMP.
const TEMPORARIES: usize = 16;
const FILE_CONTROL: u8 = 0x06;

/// Why an argument cannot be passed.
type Refusal = String;

pub fn command(
    statement: &Statement,
    survey: &Survey,
    is_zcics: bool,
    problems: &mut Vec<Diagnostic>,
) -> Vec<String> {
    let mut expansion = Expansion { survey, lines: Vec::new(), temporaries: 0 };
    expansion.lines.push(format!("{} DS 0H", statement.label()));
    match words::split(statement) {
        Ok(words) if words[0].name != "CICS" => {
            let message = format!("EXEC {} is not supported", words[0].name);
            problems.push(Diagnostic::error(message).at(words[0].span.clone()));
        }
        Ok(mut words) => {
            for value in words.iter_mut().filter_map(|word| word.value.as_mut()) {
                *value = crate::substitute(statement, value, problems).unwrap_or(value.clone());
            }
            expansion.call(&words[1..], &words[0], is_zcics, problems);
        }
        Err(problem) => problems.push(problem),
    }
    expansion.lines
}

/// The characters of a quoted string, as they are written.
fn quoted(text: &str) -> Option<&str> {
    let string = text.strip_prefix(['C', 'c']).unwrap_or(text);
    let is_whole = string.starts_with('\'') && scan::step(string.as_bytes(), 0) == string.len();
    string.strip_prefix('\'')?.strip_suffix('\'').filter(|_| is_whole)
}

fn length_of_string(string: &str) -> usize {
    scan::undouble(string).chars().count()
}

/// The register of an operand such as `(R5)`.
fn in_parentheses(text: &str) -> Option<&str> {
    text.strip_prefix('(')?
        .strip_suffix(')')
        .filter(|inner| inner.bytes().all(scan::continues_symbol))
}

struct Expansion<'a> {
    survey: &'a Survey,
    lines: Vec<String>,
    temporaries: usize,
}

impl Expansion<'_> {
    fn emit(&mut self, instruction: String) {
        self.lines.push(format!(" {instruction}"));
    }

    fn call(
        &mut self,
        words: &[Word],
        cics: &Word,
        is_zcics: bool,
        problems: &mut Vec<Diagnostic>,
    ) {
        let mut report = |severity, at: usize, message: String, help| {
            let span = words.get(at).unwrap_or(cics).span.clone();
            problems.push(Diagnostic::new(severity, message).at(span).with_optional_help(help));
        };
        let names = words
            .iter()
            .map(|it| zsys_commands::Word { name: &it.name, has_value: it.value.is_some() });
        let mut call = match resolve(&names.collect::<Vec<_>>()) {
            Ok(call) => call,
            Err(all) => {
                return all
                    .into_iter()
                    .for_each(|it| report(Severity::Error, it.word, it.message, it.help));
            }
        };
        if let Some(warning) = call.warning.take() {
            report(Severity::Warning, warning.word, warning.message, warning.help);
        }
        if is_zcics {
            call.use_zcics();
        }
        let value = |at: usize| words[at].value.as_deref().unwrap_or_default();
        // A file knows the length of its records, if the operand does not.
        let group = call.command.function.group();
        call.arguments.retain(|it| match it.supply {
            Supply::LengthOf(at) => length_of(value(at)).is_some() || group != FILE_CONTROL,
            _ => true,
        });

        let descriptor: String =
            call.descriptor().iter().map(|byte| format!("{byte:02X}")).collect();
        self.emit(format!("LARL {},=X'{descriptor}'", REGISTERS[0]));
        let mut count = 1;
        for argument in call.values() {
            if count % REGISTERS.len() == 0 {
                self.store(count);
            }
            if let Err(message) =
                self.argument(argument, REGISTERS[count % REGISTERS.len()], &value)
            {
                let at = match argument.supply {
                    Supply::Word(at) | Supply::LengthOf(at) | Supply::MapArea(at, _) => at,
                    _ => 0,
                };
                report(Severity::Error, at, message, None);
            }
            count += 1;
        }
        self.store(count);
        self.emit("LA 1,DFHEIPL".to_owned());
        self.emit(format!("SVC {}", linkage::COMMAND));
        for (register, at) in [(15, call.resp), (0, call.resp2)] {
            if let Some(at) = at {
                self.emit(format!("STY {register},{}", value(at)));
            }
        }
    }

    /// Stores the run of the list that ends with its `count`th word.
    fn store(&mut self, count: usize) {
        let first = (count - 1) / REGISTERS.len() * REGISTERS.len();
        self.emit(format!(
            "STM {},{},DFHEIPL+{}",
            REGISTERS[0],
            REGISTERS[count - 1 - first],
            4 * first
        ));
    }

    fn temporary(&mut self, length: usize) -> Result<String, Refusal> {
        let first = self.temporaries;
        self.temporaries += length.div_ceil(8);
        match self.temporaries <= TEMPORARIES {
            true => Ok(format!("DFHEITMP+{}", 8 * first)),
            false => Err("too many constants stand where the command returns a value".to_owned()),
        }
    }

    /// Puts an argument's word of the list in a register.
    fn argument<'v>(
        &mut self,
        Argument { spec, supply }: &Argument,
        register: u8,
        value: &impl Fn(usize) -> &'v str,
    ) -> Result<(), Refusal> {
        let name = spec.keyword;
        let operand = match supply {
            Supply::Word(at) if value(*at).is_empty() => {
                return Err(format!("{name} needs a value"));
            }
            Supply::Word(at) => value(*at).to_owned(),
            Supply::LengthOf(at) => {
                let length = length_of(value(*at));
                let length = length.ok_or(format!("this has no length of its own: give {name}"))?;
                return self.number(spec, &length, register);
            }
            Supply::MapArea(at, suffix) => match quoted(value(*at)) {
                Some(map) => format!("{}{suffix}", map.trim_end()),
                None => return Err(format!("{name} is needed unless MAP is a constant")),
            },
            Supply::Number(number) => number.to_string(),
            Supply::Text(text) => format!("'{text}'"),
            Supply::Bare => return Ok(()),
        };
        let is_cvda = !spec.values.is_empty();
        let operand = match cvda::by_name(&operand) {
            Some(number) if is_cvda && !self.survey.defines(&operand) => number.to_string(),
            _ => operand,
        };
        let is_number = self.survey.is_absolute(&operand);
        let constant =
            quoted(&operand).is_some() || is_number == Some(true) || operand.starts_with('=');
        if constant && spec.direction == Direction::Out && spec.kind != Kind::Pointer {
            return Err(format!("{name} returns a value, so it needs a field and not a constant"));
        }
        let instruction = match (spec.kind, quoted(&operand), in_parentheses(&operand)) {
            (Kind::Text(length), Some(string), _) if length_of_string(string) > length.into() => {
                return Err(format!("{name} takes at most {length} characters"));
            }
            (Kind::Text(length), Some(string), _) => {
                return self.text(spec, string, length.into(), register);
            }
            (Kind::Area, Some(string), _) => {
                return self.text(spec, string, length_of_string(string), register);
            }
            (_, Some(_), _) => return Err(format!("{name} cannot take a string")),
            (Kind::Label, ..)
                if operand.starts_with('=') || self.survey.is_address_constant(&operand) =>
            {
                format!("LY {register},{operand}")
            }
            (Kind::Label, ..) if scan::is_symbol(&operand) => format!("LARL {register},{operand}"),
            (Kind::Pointer, _, inner) if inner.is_some() || is_number != Some(false) => {
                format!("LHI {register},{}+({operand})", linkage::IN_REGISTER as i32)
            }
            (Kind::Binary(_) | Kind::Packed(_), ..) if is_number == Some(true) => {
                return self.number(spec, &operand, register);
            }
            (Kind::Text(1), ..) if is_number == Some(true) => {
                format!("LARL {register},=AL1({operand},0)")
            }
            (_, _, Some(inner)) => format!("LR {register},{inner}"),
            _ if operand.starts_with(['X', 'x']) && operand[1..].starts_with('\'') => {
                format!("LAY {register},={operand}")
            }
            _ => format!("LAY {register},{operand}"),
        };
        self.emit(instruction);
        Ok(())
    }

    fn text(
        &mut self,
        spec: &Spec,
        string: &str,
        length: usize,
        register: u8,
    ) -> Result<(), Refusal> {
        let string = if string.is_empty() { " " } else { string };
        let literal = format!("=CL{}'{string}'", length.max(1).next_multiple_of(2));
        if spec.direction == Direction::In || spec.kind == Kind::Area {
            self.emit(format!("LARL {register},{literal}"));
        } else {
            let temporary = self.temporary(length)?;
            self.emit(format!("LARL 1,{literal}"));
            self.emit(format!("MVC {temporary}({length}),0(1)"));
            self.emit(format!("LA {register},{temporary}"));
        }
        Ok(())
    }

    fn number(&mut self, spec: &Spec, number: &str, register: u8) -> Result<(), Refusal> {
        let (store, length) = match spec.kind {
            Kind::Binary(length) if spec.direction == Direction::In => {
                self.emit(format!("LARL {register},=AL{length}({number})"));
                return Ok(());
            }
            Kind::Binary(length) => (format!("ST {register},"), 4 - length.min(4)),
            Kind::Packed(length) => (format!("CVD {register},"), 8 - length.min(8)),
            _ => return Err(format!("{} cannot take a number", spec.keyword)),
        };
        let temporary = self.temporary(8)?;
        self.emit(format!("IILF {register},{number}"));
        self.emit(format!("{store}{temporary}"));
        self.emit(format!("LA {register},{temporary}+{length}"));
        Ok(())
    }
}

/// An expression for an operand's length attribute.
fn length_of(operand: &str) -> Option<String> {
    let symbol = scan::leading_symbol(operand);
    match quoted(operand) {
        Some(string) => Some(length_of_string(string).to_string()),
        None if operand.starts_with(['=', '&']) => Some(format!("L'{operand}")),
        None if symbol.is_empty() => None,
        None => Some(format!("L'{symbol}")),
    }
}
