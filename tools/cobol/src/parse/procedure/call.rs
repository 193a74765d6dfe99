//! CALL, CANCEL, and the entry points that they reach.

use zsys_language::Usage;

use crate::blocks::{FRAME, NAME_LENGTH, STATIC, frame};
use crate::ir::{Argument, Base, Callee, Condition, Expr, Field, Op};
use crate::parse::Parser;
use crate::parse::data::Section;
use crate::parse::reference::Name;
use crate::report::Parsed;
use crate::text::Kind;

const EXCEPTION: &str = "ON? EXCEPTION|OVERFLOW";
/// The routine that finds a program. It abends for a missing one unless its last argument is 1.
const FIND: &str = "ZCOBFIND";

/// Whether a number keeps its value in a word, as far as its form tells.
fn fits_word(operand: &Expr) -> bool {
    match (operand, operand.field().and_then(|it| Some((it.length, it.numeric()?)))) {
        (Expr::Number(_), _) => operand.constant().is_some(),
        (_, Some((length, format))) => {
            let is_binary = matches!(format.usage, Usage::Binary { .. });
            format.scale == 0 && if is_binary { length <= 4 } else { format.digits <= 9 }
        }
        _ => true,
    }
}

impl Parser<'_> {
    pub(super) fn return_code(&self) -> Field {
        let register = self.data.names.get("RETURN-CODE").and_then(|all| all.first());
        register.map_or(Field::result(), |&it| self.data.items[it].field())
    }

    /// What follows PROCEDURE DIVISION.
    pub(super) fn header(&mut self) -> Parsed {
        self.program().result = Some(self.return_code());
        let name = self.program().name.clone();
        self.entry_point(name)?;
        if self.eat("RETURNING") {
            let (at, field) = (self.at(), self.identifier()?.field);
            let Base::Pointer(register, cell) = field.base else {
                return Err(self.error(at, "RETURNING needs a record of the linkage section"));
            };
            self.check_returned(&field)?;
            let storage = self.temporary_word().address();
            self.program().always.push((at, Op::Move(storage.into(), Field::word(register, cell))));
            self.program().result = Some(field);
        }
        Ok(())
    }

    fn check_returned(&mut self, field: &Field) -> Parsed {
        if field
            .numeric()
            .is_some_and(|it| it.scale == 0 && matches!(it.usage, Usage::Binary { .. }))
            && field.length <= 4
        {
            return Ok(());
        }
        Err(self.error(
            self.tokens[self.next - 1].at,
            "RETURNING is supported for pointers and binary integers of up to 4 bytes",
        ))
    }

    pub(super) fn entry_statement(&mut self) -> Parsed {
        let (at, name, onward) = (self.at(), self.any_name("an entry point's name")?, self.label());
        if self.program().parent.is_some() {
            return Err(self.error(at, "a nested program cannot have ENTRY"));
        }
        self.emit(Op::Jump(onward));
        self.entry_point(name)?;
        self.emitted(Op::Label(onward))
    }

    fn entry_point(&mut self, name: std::sync::Arc<str>) -> Parsed {
        // Each parameter, and whether it comes by value.
        let (mut parameters, mut by_value): (Vec<(Name, bool)>, _) = (Vec::new(), false);
        if self.eat("USING") {
            while parameters.is_empty() || self.sees_operand() || self.sees("BY|VALUE|REFERENCE") {
                by_value = self.eat("BY? VALUE") || (by_value && !self.eat("BY? REFERENCE"));
                self.eat("BY? REFERENCE");
                parameters.push((self.name()?, by_value));
            }
        }
        if self.unit.is_cics && parameters.first().is_none_or(|it| *it.0.words[0] != *"DFHEIBLK") {
            let supplied =
                |word: &str| (Name { words: vec![word.into()], at: self.statement }, false);
            let has_area = parameters.first().is_some_and(|it| *it.0.words[0] == *"DFHCOMMAREA");
            parameters.splice(..usize::from(has_area), ["DFHEIBLK", "DFHCOMMAREA"].map(supplied));
        }
        let (mut cells, mut copies) = (Vec::new(), Vec::new());
        for (name, by_value) in parameters {
            let index = self.find(&name, self.current)?;
            let item = &self.data.items[index];
            let (Base::Pointer(register, cell), Section::Linkage, None) =
                (item.base.clone(), item.section, item.parent)
            else {
                return Err(self.error(
                    name.at,
                    format!("{} is not a record of the linkage section", name.words[0]),
                ));
            };
            cells.push(Field::word(register, cell));
            if by_value {
                let Some(slack) = 4u32.checked_sub(item.size) else {
                    return Err(
                        self.error(name.at, "BY VALUE is supported for items of up to 4 bytes")
                    );
                };
                let copy = self.temporary_word();
                let list = Field::new(
                    Base::Pointer(FRAME, frame::FRMPARMS.offset),
                    4 * (cells.len() as u32 - 1),
                    4,
                    Field::native(4),
                );
                copies.push(Op::Move(list.into(), copy.clone()));
                copies.push(Op::Move(
                    copy.part(slack, 1, Field::TEXT).address().into(),
                    Field::word(register, cell),
                ));
            }
        }
        self.emit(Op::Enter(name, cells, !copies.is_empty()));
        copies.into_iter().for_each(|op| self.emit(op));
        Ok(())
    }

    /// A program's name, as the run time takes it.
    fn program_name(&mut self, operand: Expr) -> Field {
        let name = self.temporary(NAME_LENGTH, Field::TEXT);
        self.emit(Op::Move(operand, name.clone()));
        name
    }

    /// Reads the operand of CALL, and returns the word that will have the program's address.
    pub(super) fn program_address(&mut self) -> Parsed<Field> {
        let (token, operand) = (self.peek(), self.operand()?);
        if let Some(pointer) = operand.field().filter(|it| it.shape == Field::native(4)) {
            return Ok(pointer.clone());
        }
        let address = Field::word(STATIC, self.allocate(STATIC, 4, 4));
        let find = |it: &mut Self| {
            let name = Argument::Reference(it.program_name(operand));
            it.emit(Op::Invoke(
                Callee::Routine(FIND),
                vec![name, Argument::Programs, Argument::Value(Expr::Zero)],
            ));
            it.emit(Op::Move(Field::result().into(), address.clone()));
        };
        if token.kind == Kind::Text {
            self.program().called.push(token.text.trim().to_uppercase().into());
            self.when(Condition::is_zero(address.clone()), find);
        } else {
            find(self);
        }
        Ok(address)
    }

    pub(super) fn call(&mut self) -> Parsed {
        let start = self.program().ops.len();
        let (address, mut arguments) = (self.program_address()?, Vec::new());
        let finding = start..self.program().ops.len();
        if self.eat("USING") {
            let mut way = "REFERENCE";
            while arguments.is_empty()
                || self.sees_operand()
                || self.sees("BY|REFERENCE|CONTENT|VALUE")
            {
                self.eat("BY");
                way = ["REFERENCE", "CONTENT", "VALUE"]
                    .into_iter()
                    .find(|it| self.eat(it))
                    .unwrap_or(way);
                arguments.push(self.argument(way)?);
            }
        }
        let mut returned = self.return_code();
        if self.eat("RETURNING") {
            returned = self.receiver()?.field;
            self.check_returned(&returned)?;
        }
        let call = |it: &mut Self| {
            it.emit(Op::Invoke(Callee::Program(address.clone()), arguments));
            it.emit(Op::Move(Field::result().into(), returned));
        };
        if self.sees_outcome(EXCEPTION) {
            self.emit(Op::Move(Expr::integer(1), Field::result()));
            self.when(Condition::is_zero(address.clone()).not(), |it| {
                call(it);
                it.emit(Op::Move(Expr::Zero, Field::result()));
            });
        } else {
            call(self);
        }
        if self.outcomes(EXCEPTION, "END-CALL") {
            for (_, op) in &mut self.program().ops[finding] {
                if let Op::Invoke(Callee::Routine(FIND), arguments) = op
                    && let Some(last) = arguments.last_mut()
                {
                    *last = Argument::Value(Expr::integer(1));
                }
            }
        }
        Ok(())
    }

    fn argument(&mut self, way: &str) -> Parsed<Argument> {
        if self.eat("OMITTED") {
            return Ok(Argument::Reference(Field::new(Base::Register(0), 0, 1, Field::TEXT)));
        }
        let (at, operand) = (self.at(), self.operand()?);
        if (way == "VALUE" || operand.field().is_none()) && !fits_word(&operand) {
            self.report.warn(at, "this is passed as a binary integer of 4 bytes, which may cut it");
        }
        let copy = match &operand {
            _ if way == "VALUE" && operand.is_numeric() && !operand.is_float() => {
                return Ok(Argument::Value(operand));
            }
            _ if way == "VALUE" => {
                return Err(self.error(at, "BY VALUE is supported for integers and pointers"));
            }
            Expr::Field(field) if way == "REFERENCE" => {
                return Ok(Argument::Reference((**field).clone()));
            }
            Expr::Field(field) => {
                Field { is_group: true, ..self.temporary(field.length, Field::TEXT) }
            }
            Expr::Text(bytes) | Expr::All(bytes) => self.temporary(bytes.len() as u32, Field::TEXT),
            _ if operand.is_numeric() => self.temporary_word(),
            _ => {
                return Err(
                    self.error(at, "a function's text cannot be passed: move it to an item first")
                );
            }
        };
        self.emit(Op::Move(operand, copy.clone()));
        Ok(Argument::Reference(copy))
    }

    pub(super) fn cancel(&mut self) -> Parsed {
        for operand in self.list(Self::operand)? {
            let name = Argument::Reference(self.program_name(operand));
            self.emit(Op::Invoke(Callee::Routine("ZCOBCANC"), vec![name, Argument::Programs]));
        }
        Ok(())
    }
}
