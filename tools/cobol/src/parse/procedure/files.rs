//! The input-output statements, and the USE procedures that serve their errors.

use zsys_language::Operator::{Add, Subtract};
use zsys_layout::Value;

use super::keyed::INVALID_KEY;
use crate::blocks::{FRAME, SAVE_AREA, STATIC, file, io};
use crate::ir::{Argument, Base, Callee, Condition, Expr, Field, Label, Op, Relation};
use crate::parse::Parser;
use crate::parse::data::Section;
use crate::parse::environment::{Access, File, Organization, Special};
use crate::parse::reference::Name;
use crate::report::Parsed;
use crate::text::Token;

const MODES: [(&str, u32); 4] = [
    ("INPUT", io::IOINPUT),
    ("OUTPUT", io::IOOUTPUT),
    ("I-O", io::IOUPDATE),
    ("EXTEND", io::IOEXTEND),
];
const AT_END: &str = "AT? END";
const END_OF_PAGE: &str = "AT? END-OF-PAGE|EOP";

/// A USE procedure.
#[derive(Clone)]
pub struct Use {
    pub section: usize,
    is_global: bool,
    files: Vec<usize>,
    mode: Option<u32>,
}

impl File {
    /// A field of its block.
    pub(super) fn state<T: Value>(&self, field: zsys_layout::Field<T>) -> Field {
        let length = size_of::<T>() as u32;
        let block = self.block.clone().unwrap_or(Field::result());
        block.part(field.offset, length, if length == 4 { Field::native(4) } else { Field::TEXT })
    }

    pub(super) fn record(&self) -> Field {
        self.area.clone().unwrap_or(Field::result())
    }

    /// The record area, as long as the record that was read.
    pub(super) fn current_record(&self) -> Field {
        Field {
            variable: self.is_variable.then(|| self.state(file::FILSIZE).into()),
            ..self.record()
        }
    }
}

impl Parser<'_> {
    /// Has the program fill in its files' blocks, and close its files when it loses its state.
    pub(in crate::parse) fn describe_files(&mut self) {
        let program = &mut self.unit.programs[self.current];
        let own = || self.files.iter().filter(|it| it.program == self.current);
        for it in own() {
            let flags = [
                (it.is_optional, io::FILOPT),
                (it.is_variable, io::FILVARY),
                (it.is_printed, io::FILPRINT),
                (it.access != Access::Sequential, io::FILJUMPS),
                (it.is_optional || it.status.is_some() || !self.flow.uses.is_empty(), io::FILCALM),
            ];
            let flags: u32 = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum();
            let mut bytes = zsys_ebcdic::encode(&format!("{:8}", it.ddname));
            bytes.extend(
                [it.least.unwrap_or(0), it.most].iter().flat_map(|length| length.to_be_bytes()),
            );
            bytes.extend([it.organization as u8, flags as u8]);
            program.initial.push((
                it.at,
                Op::Fill(it.state(file::FILNAME).part(0, bytes.len() as u32, Field::TEXT), bytes),
            ));
        }
        if own().next().is_some() {
            let bound = |offset| {
                Argument::Reference(Field::new(Base::Register(STATIC), offset, 1, Field::TEXT))
            };
            let bounds = vec![bound(program.statics.start), bound(program.statics.end)];
            let close = (program.at, Op::Invoke(Callee::Routine("ZCOBSHUT"), bounds));
            program.leaving.extend(program.is_initial.then(|| close.clone()));
            program.initial.insert(0, close);
        }
    }

    pub(super) fn use_statement(&mut self, section: usize) -> Parsed {
        if self.eat("FOR? DEBUGGING") {
            self.report.warn(self.statement, "debugging sections are not run");
            while !self.sees(".") && !self.is_at_end() {
                self.advance();
            }
            return Ok(());
        }
        let is_global = self.eat("GLOBAL");
        self.expect("AFTER STANDARD? EXCEPTION|ERROR PROCEDURE? ON?")?;
        let mode = self.open_mode();
        let files = if mode.is_some() { Vec::new() } else { self.list(Self::file)? };
        self.flow.uses.push(Use { section, is_global, files, mode });
        Ok(())
    }

    fn open_mode(&mut self) -> Option<u32> {
        MODES.iter().find(|(word, _)| self.eat(word)).map(|it| it.1)
    }

    /// A field that a file's description names.
    pub(super) fn named_by(&mut self, file: &File, name: &Name) -> Parsed<Field> {
        let item = self.find(name, file.program)?;
        self.locate(item, &[], false)
    }

    /// Calls the run time. `rest` returns whether it deals with a result of 1. Any other failure
    /// goes to a USE procedure, and then what `rest` emits is skipped.
    pub(super) fn transfer(
        &mut self,
        index: usize,
        operation: u32,
        rest: impl FnOnce(&mut Self) -> Parsed<bool>,
    ) -> Parsed {
        let file = self.files[index].clone();
        let routine = match file.organization {
            Organization::Sequential => "ZCOBFILE",
            Organization::Sort => "ZCOBSORT",
            _ => "ZCOBKEYS",
        };
        let block = Argument::Reference(file.state(file::FILNAME));
        let mut arguments = vec![
            block.clone(),
            Argument::Value(Expr::integer(operation)),
            Argument::Reference(file.record()),
        ];
        if routine == "ZCOBKEYS" && operation <= io::IOEXTEND {
            arguments.push(Argument::Reference(self.describe_keys(&file)?));
        }
        self.emit(Op::Invoke(Callee::Routine(routine), arguments));
        if let Some(status) = &file.status {
            let status = self.named_by(&file, status)?;
            self.emit(Op::Move(
                file.state(file::FILSTAT).into(),
                Field { shape: Field::TEXT, ..status },
            ));
        }
        let (sound, end, test) = (self.label(), self.label(), self.program().ops.len());
        let unless_above = |code: u32| {
            let result = Field::result().into();
            Op::Unless(Condition::Compare(result, Relation::GREATER, Expr::integer(code)), sound)
        };
        self.emit(unless_above(0));
        self.perform_use(index, operation, end);
        if file.status.is_none() {
            self.emit(Op::Invoke(Callee::Routine("ZCOBFAIL"), vec![block]));
        }
        self.emit(Op::Jump(end));
        self.emit(Op::Label(sound));
        if rest(self)? {
            self.program().ops[test].1 = unless_above(1);
        }
        self.emitted(Op::Label(end))
    }

    /// Performs the USE procedure that serves a failed operation, if any does, and goes to `end`.
    fn perform_use(&mut self, index: usize, operation: u32, end: Label) {
        for (mode, section) in self.uses_for(index) {
            let applies = match mode {
                None => Condition::ALWAYS,
                Some(mode) if operation <= io::IOEXTEND => Condition::Compare(
                    Expr::integer(mode),
                    Relation::EQUAL,
                    Expr::integer(operation),
                ),
                Some(mode) => Condition::Compare(
                    self.files[index].state(file::FILMODE).into(),
                    Relation::EQUAL,
                    Expr::Text(vec![mode as u8]),
                ),
            };
            let target = self.target_for(section);
            self.when(applies, |it| {
                let is_foreign = it.unit.procedures[section].program != it.current;
                let saved = it.allocate(FRAME, 4 + SAVE_AREA * u32::from(is_foreign), 4);
                it.emit(Op::Perform { first: target, last: target, saved });
                it.emit(Op::Jump(end));
            });
        }
    }

    /// The USE procedures that may serve a file, best first, each with the mode that it is for.
    fn uses_for(&self, file: usize) -> Vec<(Option<u32>, usize)> {
        let mut found = Vec::new();
        for program in self.scopes() {
            let is_visible = |it: &&Use| {
                self.unit.procedures[it.section].program == program
                    && (it.is_global || program == self.current)
            };
            let visible = || self.flow.uses.iter().filter(is_visible);
            let fitting = visible()
                .filter(|it| it.files.contains(&file))
                .chain(visible().filter(|it| it.mode.is_some()));
            found.extend(fitting.map(|it| (it.mode, it.section)));
        }
        found
    }

    pub(super) fn open(&mut self) -> Parsed {
        let mut mode =
            self.open_mode().ok_or_else(|| self.expected("INPUT, OUTPUT, I-O or EXTEND"))?;
        loop {
            let index = self.file()?;
            _ = self.eat("REVERSED") || self.eat("WITH? NO REWIND");
            self.transfer(index, mode, |it| {
                let file = it.files[index].clone();
                if let Some([_, _, top, _]) = it.linage(&file)? {
                    it.assign(&file.state(file::FILCOUNT), Expr::integer(1));
                    it.assign(&file.state(file::FILOWED), top);
                }
                Ok(false)
            })?;
            match self.open_mode() {
                Some(next) => mode = next,
                None if self.sees_operand() => {}
                None => return Ok(()),
            }
        }
    }

    pub(super) fn close(&mut self) -> Parsed {
        let one = |it: &mut Self| {
            let index = it.file()?;
            let names_reel = it.eat("REEL|UNIT FOR? REMOVAL?");
            let is_reel = !it.eat("WITH? NO REWIND") && names_reel;
            let operation = if it.eat("WITH? LOCK") {
                io::IOLOCK
            } else if is_reel {
                io::IOREEL
            } else {
                io::IOCLOSE
            };
            it.transfer(index, operation, |_| Ok(false))
        };
        self.list(one).map(drop)
    }

    pub(super) fn read(&mut self, verb: &Token) -> Parsed {
        let index = self.file()?;
        let is_next = self.eat("NEXT");
        self.eat("RECORD");
        let into = if self.eat("INTO") { Some(self.receiver()?.field) } else { None };
        let file = self.files[index].clone();
        let depending =
            file.depending.as_ref().map(|name| self.named_by(&file, name)).transpose()?;
        let is_keyed = file.access == Access::Random
            || (file.access == Access::Dynamic && !is_next && !self.sees_outcome(AT_END));
        let (operation, phrase) =
            if is_keyed { (io::IOFETCH, INVALID_KEY) } else { (io::IOREAD, AT_END) };
        if is_keyed {
            let key = if self.eat("KEY IS?") { Some(self.identifier()?) } else { None };
            self.choose_key(&file, key, Relation::EQUAL)?;
        }
        let number = self.relative_key(&file)?;
        self.transfer(index, operation, |it| {
            it.when(Condition::is_zero(Field::result()), |it| {
                number.inspect(|key| it.assign(key, file.state(file::FILNUM).into()));
                depending.inspect(|length| it.assign(length, file.state(file::FILSIZE).into()));
                let from = match file.records[..] {
                    [only] if !file.is_variable => it.data.items[only].field(),
                    _ => file.current_record(),
                };
                into.into_iter().for_each(|into| it.emit(Op::Move(from.clone().into(), into)));
            });
            Ok(it.outcomes(phrase, &format!("END-{}", verb.text)))
        })
    }

    pub(super) fn write(&mut self, verb: &Token) -> Parsed {
        let record = self.receiver()?;
        let (Section::File(index), None) =
            (self.data.items[record.item].section, self.data.items[record.item].parent)
        else {
            return Err(self.error(record.at, "this is not a record of a file"));
        };
        if self.eat("FROM") {
            let from = self.operand()?;
            self.emit(Op::Move(from, record.field));
        }
        let file = self.files[index].clone();
        let length = match &file.depending {
            Some(name) => self.named_by(&file, name)?.into(),
            None => self.locate(record.item, &[], false)?.size(),
        };
        self.assign(&file.state(file::FILSIZE), length);
        let mut operation = if verb.is("REWRITE") { io::IOREWRIT } else { io::IOWRITE };
        if matches!(file.organization, Organization::Indexed | Organization::Relative) {
            return self.change_record(index, operation, verb);
        }
        let mut lines = Expr::integer(1);
        if self.sees("BEFORE|AFTER") {
            operation = if self.advance().is("BEFORE") { io::IOBEFORE } else { operation };
            (lines, self.files[index].is_printed) = (self.advancing()?, true);
        }
        self.assign(&file.state(file::FILLINES), lines);
        let page_ended = if verb.is("WRITE") { self.count_lines(&file)? } else { None };
        self.transfer(index, operation, |it| {
            page_ended.into_iter().for_each(|flag| it.emit(Op::Move(flag.into(), Field::result())));
            it.outcomes(END_OF_PAGE, &format!("END-{}", verb.text));
            Ok(false)
        })
    }

    fn advancing(&mut self) -> Parsed<Expr> {
        self.eat("ADVANCING");
        if matches!(self.special(), Some(Special::Device(_))) {
            return Ok(Expr::integer(if *self.device()? == *"CSP" { 0 } else { io::FILPAGE }));
        }
        let lines = if self.eat("PAGE") {
            Expr::integer(io::FILPAGE)
        } else {
            self.numeric(Self::operand)?
        };
        self.eat("LINE|LINES");
        Ok(lines)
    }

    /// The body, the footing's first line, and the top and bottom margins.
    fn linage(&mut self, file: &File) -> Parsed<Option<[Expr; 4]>> {
        let Some(linage) = &file.linage else { return Ok(None) };
        let mut parts = [Expr::Zero, Expr::integer(io::FILPAGE), Expr::Zero, Expr::Zero];
        for (part, written) in parts.iter_mut().zip(linage) {
            match written {
                Some(Ok(lines)) => *part = Expr::integer(*lines),
                Some(Err(name)) => {
                    *part = self.numeric(|it| it.named_by(file, name).map(Expr::from))?
                }
                None => {}
            }
        }
        Ok(Some(parts))
    }

    /// Keeps LINAGE-COUNTER, and returns the word that says whether the page has ended.
    fn count_lines(&mut self, file: &File) -> Parsed<Option<Field>> {
        let Some([body, footing, top, bottom]) = self.linage(file)? else { return Ok(None) };
        let (counter, lines, ended) =
            (file.state(file::FILCOUNT), file.state(file::FILLINES), self.temporary_word());
        let next = Expr::from(counter.clone()).with(Add, lines.clone().into());
        let mark_if = |it: &mut Self, value: Expr, relation, bound| {
            it.when(Condition::Compare(value, relation, bound), |it| {
                it.assign(&ended, Expr::integer(1))
            });
        };
        self.assign(&ended, Expr::Zero);
        let end = self.label();
        self.when(Condition::Compare(next.clone(), Relation::GREATER, body.clone()), |it| {
            mark_if(it, lines.clone().into(), Relation::LESS, Expr::integer(io::FILPAGE));
            it.assign(
                &lines,
                body.with(Subtract, counter.clone().into())
                    .with(Add, bottom)
                    .with(Add, top)
                    .with(Add, Expr::integer(1)),
            );
            it.assign(&counter, Expr::integer(1));
            it.emit(Op::Jump(end));
        });
        self.assign(&counter, next);
        mark_if(self, counter.into(), Relation::AT_LEAST, footing);
        self.emit(Op::Label(end));
        Ok(Some(ended))
    }
}
