//! EXEC CICS. The command table decides everything about a command.

use zsys_commands::{self as commands, Direction, Kind, Problem, Supply, Word, resolve};
use zsys_language::{Format, Shape, Usage};
use zsys_source::Diagnostic;

use crate::blocks::{FRAME, frame};
use crate::ir::{Argument, Base, Callee, Expr, Field, Op};
use crate::parse::Parser;
use crate::parse::expression::length_of;
use crate::parse::reference::Name;
use crate::report::{Parsed, Position, Reported};
use crate::text::Token;

/// A word of a command, and where the tokens in its parentheses start.
struct Written<'a> {
    word: &'a Token,
    value: Option<usize>,
}

impl<'a> Parser<'a> {
    /// After DFHRESP or DFHVALUE.
    pub(in crate::parse) fn cics_constant(&mut self, function: &Token) -> Parsed<Expr> {
        self.expect("(")?;
        let name = self.word("a name")?;
        self.expect(")")?;
        let value = commands::constant(&function.text, &name.text);
        value.map(Expr::integer).map_err(|error| self.report.add(name.at, *error))
    }

    pub(super) fn exec(&mut self) -> Parsed {
        let start = self.at();
        self.expect("CICS")?;
        let mut rest = self.tokens[self.next..].iter().take_while(|it| !it.is("EXEC"));
        let Some(end) = rest.position(|it| it.is("END-EXEC")).map(|it| self.next + it) else {
            return Err(self.error(start, "this command has no END-EXEC"));
        };
        let parsed = self.command_words(end).and_then(|written| self.command(&written, start));
        self.next = end + 1;
        self.flow.has_failed |= parsed.is_err();
        Ok(())
    }

    fn command_words(&mut self, end: usize) -> Parsed<Vec<Written<'a>>> {
        let mut written = Vec::new();
        while self.next < end {
            let word = self.word("an option")?;
            let value = self.eat("(").then_some(self.next);
            let mut depth = i32::from(value.is_some());
            while depth > 0 {
                if self.next >= end {
                    return Err(self.error(word.at, "this option's parenthesis is not closed"));
                }
                let token = self.advance();
                depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            }
            written.push(Written { word, value });
        }
        Ok(written)
    }

    fn command(&mut self, written: &[Written], start: Position) -> Parsed {
        let words: Vec<_> = written
            .iter()
            .map(|it| Word { name: &it.word.text, has_value: it.value.is_some() })
            .collect();
        let tell = |it: &mut Self, problem: Problem, kind: fn(String) -> Diagnostic| {
            let at = written.get(problem.word).map_or(start, |it| it.word.at);
            it.report.add(at, kind(problem.message).with_optional_help(problem.help))
        };
        let mut call = resolve(&words).map_err(|problems| {
            problems.into_iter().for_each(|problem| _ = tell(self, problem, Diagnostic::error));
            Reported
        })?;
        if self.options.dialect == crate::Dialect::Z390 {
            call.use_zcics();
        }
        call.warning.clone().map(|problem| tell(self, problem, Diagnostic::warning));
        let (mut arguments, mut afterwards) =
            (vec![Ok(Argument::Reference(Field::constant(call.descriptor())))], Vec::new());
        arguments.extend(call.values().map(|option| self.option(option, written, &mut afterwards)));
        for (word, result) in [(call.resp, frame::FRMRC), (call.resp2, frame::FRMRC2)] {
            if let Some(word) = word {
                afterwards.push(Op::Move(
                    Field::word(FRAME, result.offset).into(),
                    self.inside(&written[word], Self::receiver)?.field,
                ));
            }
        }
        self.emit(Op::Invoke(Callee::Command, arguments.into_iter().collect::<Parsed<_>>()?));
        afterwards.into_iter().for_each(|op| self.emit(op));
        Ok(())
    }

    /// Reads what is in a word's parentheses.
    fn inside<T>(
        &mut self,
        written: &Written,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.next = written
            .value
            .ok_or_else(|| self.error(written.word.at, "this option needs a value"))?;
        let value = parse(self)?;
        self.expect(")").map(|()| value)
    }

    fn option(
        &mut self,
        option: &commands::Argument,
        written: &[Written],
        afterwards: &mut Vec<Op>,
    ) -> Parsed<Argument> {
        let (kind, direction) = (option.spec.kind, option.spec.direction);
        let (at, value) = match &option.supply {
            &Supply::Word(word) if kind == Kind::Label => {
                return self.inside(&written[word], Self::procedure_name).map(Argument::Procedure);
            }
            &Supply::Word(word) => {
                (written[word].word.at, self.inside(&written[word], Self::expression)?)
            }
            Supply::LengthOf(word) => {
                (self.statement, length_of(&self.area_of(&written[*word], None)?))
            }
            Supply::MapArea(word, suffix) => {
                (self.statement, self.area_of(&written[*word], Some(*suffix))?)
            }
            Supply::Number(number) => (self.statement, Expr::integer(*number)),
            Supply::Text(text) => (self.statement, Expr::Text(zsys_ebcdic::encode(text))),
            Supply::Bare => (self.statement, Expr::Zero),
        };
        let is_supplied = !matches!(option.supply, Supply::Word(_) | Supply::MapArea(..));
        let field =
            value.field().filter(|it| !matches!(it.base, Base::AddressOf(_)) && !is_supplied);
        if field.is_none() && direction == Direction::Out {
            return Err(self.error(at, "this option needs a data item that CICS can change"));
        }
        let (length, shape) = match kind {
            Kind::Text(length) => (length.into(), Field::TEXT),
            Kind::Binary(length) => (length.into(), Field::native(length.into())),
            Kind::Pointer => (4, Field::native(4)),
            Kind::Packed(length) => {
                (length.into(), Shape::Number(Format::new(Usage::Packed, 2 * length - 1, 0, true)))
            }
            _ => match (&value, length_of(&value).constant()) {
                (Expr::Field(field), _) => return Ok(Argument::Reference((**field).clone())),
                (Expr::Text(_) | Expr::All(_), Some(length)) => (length as u32, Field::TEXT),
                _ => return Err(self.error(at, "this option needs a data item")),
            },
        };
        // An item that has another form than CICS expects is converted on the way in and out.
        let fits = |field: &Field| match (field.numeric(), &shape) {
            (Some(own), Shape::Number(wanted)) => {
                field.length == length
                    && std::mem::discriminant(&own.usage) == std::mem::discriminant(&wanted.usage)
            }
            _ => field.length >= length && field.variable.is_none(),
        };
        if let Some(field) = field.filter(|it| fits(it)) {
            return Ok(Argument::Reference(field.clone()));
        }
        if matches!(shape, Shape::Number(_)) && !value.is_numeric() {
            return Err(self.error(at, "this option needs a number"));
        }
        let copy = self.temporary(length, shape);
        if let Some(field) = field.filter(|_| direction != Direction::In) {
            afterwards.push(Op::Move(copy.clone().into(), field.clone()));
        }
        let is_unread = direction == Direction::Out && value.is_numeric();
        self.emit(Op::Move(if is_unread { Expr::Zero } else { value }, copy.clone()));
        Ok(Argument::Reference(copy))
    }

    /// What a word's parentheses hold or, with a suffix, the symbolic map that they name.
    fn area_of(&mut self, written: &Written, suffix: Option<char>) -> Parsed<Expr> {
        let (first, value) = self.inside(written, |it| Ok((it.peek(), it.expression()?)))?;
        let Some(suffix) = suffix else { return Ok(value) };
        if !matches!(value, Expr::Text(_)) {
            return Err(self.error(
                first.at,
                "unless this is a literal, the command must name the map's data",
            ));
        }
        let name = Name {
            words: vec![format!("{}{suffix}", first.text.trim().to_uppercase()).into()],
            at: first.at,
        };
        let item = self.find(&name, self.current)?;
        Ok(self.locate(item, &[], false)?.into())
    }
}
