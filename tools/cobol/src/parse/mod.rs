//! Checks a source and lowers it to [`Unit`], in one pass.
//!
//! Data is declared before it is used, so a name becomes a [`Field`] as soon as it is read, and a
//! statement becomes operations at once. Only procedure names wait for the end of their program.

mod condition;
mod cursor;
pub mod data;
mod environment;
mod expression;
mod procedure;
mod reference;

use zsys_language::Shape;

use crate::Options;
use crate::blocks::{FRAME, FRAME_FIELDS, STATIC, block};
use crate::ir::{Base, Field, Label, Op, Program, Unit};
use crate::options::Cards;
use crate::report::{Parsed, Position, Report};
use crate::request::Builder;
use crate::text::Token;
use data::Data;
use environment::{Environment, File};
use procedure::Flow;

/// The most storage that a program may declare.
const MAX_STORAGE: u32 = 128 << 20;

/// The declarations that the compiler supplies.
pub struct Supplied {
    pub registers: Vec<Token>,
    pub eib: Vec<Token>,
    pub commarea: Vec<Token>,
}

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    depth: usize,
    supplied: &'a Supplied,
    options: &'a Options,
    cards: Cards,
    report: &'a mut Report,
    unit: Unit,
    data: Data,
    files: Vec<File>,
    environment: Environment,
    flow: Flow,
    /// The index of the program being read.
    current: usize,
    /// The first contents of its static storage, and of its frame's own fields.
    image: Vec<u8>,
    local_image: Vec<u8>,
    /// The statement that operations belong to.
    statement: Position,
}

pub fn parse(
    tokens: &[Token],
    supplied: &Supplied,
    options: &Options,
    cards: Cards,
    report: &mut Report,
) -> (Unit, Data) {
    let mut parser = Parser {
        tokens,
        next: 0,
        depth: 0,
        supplied,
        options,
        cards,
        report,
        unit: Unit {
            is_cics: cards.cics,
            precision: 30 + u8::from(cards.extended),
            ..Unit::default()
        },
        data: Data::default(),
        files: Vec::new(),
        environment: Environment::default(),
        flow: Flow::default(),
        current: 0,
        image: Vec::new(),
        local_image: Vec::new(),
        statement: Position::default(),
    };
    while parser.read_program(None).is_ok() && !parser.is_at_end() {}
    (parser.unit, parser.data)
}

impl Parser<'_> {
    fn read_program(&mut self, parent: Option<usize>) -> Parsed {
        self.identification(parent)?;
        let this = self.current;
        if parent.is_none() {
            self.environment = Environment::default();
            self.data.names.clear();
        }
        self.environment_division();
        self.data_division();
        self.procedure_division();
        self.finish_storage();
        while self.sees_program() {
            self.nested(|it| it.read_program(Some(this)))?;
            let flag = Field::new(
                Base::Register(STATIC),
                self.unit.programs[self.current].statics.start,
                1,
                Field::TEXT,
            );
            let program = &mut self.unit.programs[this];
            program.initial.push((program.at, Op::Fill(flag, vec![0])));
        }
        self.current = this;
        self.describe_files();
        if self.eat("END PROGRAM") {
            let (at, name) = (self.at(), self.unit.programs[this].name.clone());
            if self.any_name("the program's name")? != name {
                self.report.warn(at, format!("this is taken as the end of {name}"));
            }
            self.period();
        } else if !self.is_at_end() {
            return Err(self.expected("a division"));
        }
        Ok(())
    }

    fn sees_program(&self) -> bool {
        self.sees("IDENTIFICATION|ID DIVISION") || self.sees("PROGRAM-ID")
    }

    fn identification(&mut self, parent: Option<usize>) -> Parsed {
        if !self.sees("PROGRAM-ID") {
            self.expect("IDENTIFICATION|ID DIVISION")?;
            self.period();
        }
        self.expect("PROGRAM-ID .?")?;
        let at = self.at();
        let name = self.any_name("the program's name")?;
        if self.unit.programs.iter().any(|it| it.name == name && it.parent == parent) {
            self.error(at, format!("there is already a program {name}"));
        }
        let start = match parent {
            Some(_) => self.unit.programs.last().map_or(0, |it| it.statics.end),
            None => block::LENGTH,
        };
        let mut program = Program {
            name,
            at,
            parent,
            statics: start..start,
            frame_size: FRAME_FIELDS,
            ..Program::default()
        };
        self.eat("IS");
        while self.sees("COMMON|INITIAL|RECURSIVE|PROGRAM") {
            let word = self.advance();
            program.is_common |= word.is("COMMON");
            program.is_initial |= word.is("INITIAL");
            program.is_recursive |= word.is("RECURSIVE") && parent.is_none();
        }
        while self.eat(".") {}
        self.current = self.unit.programs.len();
        self.unit.programs.push(program);
        (self.image, self.local_image, self.statement) = (vec![1], Vec::new(), at);
        self.allocate(STATIC, 1, 1);
        Ok(())
    }

    fn finish_storage(&mut self) {
        let (mut image, local) =
            (std::mem::take(&mut self.image), std::mem::take(&mut self.local_image));
        self.allocate(STATIC, 0, 8);
        let program = self.program();
        image.resize(program.statics.len(), 0);
        let area = |register, start, image: &[u8]| {
            Field::new(Base::Register(register), start, image.len() as u32, Field::TEXT)
        };
        let statics = area(STATIC, program.statics.start, &image);
        program.initial.insert(0, (program.at, Op::Fill(statics, image)));
        program.always.insert(0, (program.at, Op::Fill(area(FRAME, FRAME_FIELDS, &local), local)));
    }

    fn program(&mut self) -> &mut Program {
        &mut self.unit.programs[self.current]
    }

    /// The program being read, and then those that contain it.
    fn scopes(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.current), |&it| self.unit.programs[it].parent)
    }

    /// Sets bytes aside in static storage or in the frame, and returns their offset.
    fn allocate(&mut self, register: u8, length: u32, alignment: u32) -> u32 {
        let program = &mut self.unit.programs[self.current];
        let end =
            if register == STATIC { &mut program.statics.end } else { &mut program.frame_size };
        let start = end.next_multiple_of(alignment);
        if start.saturating_add(length) > MAX_STORAGE {
            self.report.error(self.statement, "a program may have 128 MiB of storage");
        } else {
            *end = start + length;
        }
        start
    }

    fn temporary(&mut self, length: u32, shape: Shape) -> Field {
        Field::new(Base::Register(FRAME), self.allocate(FRAME, length, 4), length, shape)
    }

    fn temporary_word(&mut self) -> Field {
        self.temporary(4, Field::native(4))
    }

    fn emit(&mut self, op: Op) {
        self.unit.programs[self.current].ops.push((self.statement, op));
    }

    fn label(&mut self) -> Label {
        self.unit.labels += 1;
        Label(self.unit.labels)
    }

    fn request(&self) -> Builder {
        Builder::new(self.unit.precision, &self.unit.programs[self.current])
    }
}
