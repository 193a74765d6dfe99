//! A checked program: fields with their addresses worked out, and a flat list of operations.

use std::ops::Range;
use std::sync::Arc;

use zsys_language::{Class, Format, Function, Operator, Places, Shape, Usage};

use crate::blocks::{FRAME, frame};
use crate::report::Position;
use crate::request::Builder;

#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    Register(u8),
    /// The word at this distance from a register holds the address.
    Pointer(u8, u32),
    Constant(Vec<u8>),
    /// A word that holds a field's address.
    AddressOf(Box<Field>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub base: Base,
    pub offset: i32,
    /// Each of these, times its factor, adds to the offset.
    pub index: Vec<(Expr, i32)>,
    /// The most that it can be.
    pub length: u32,
    pub variable: Option<Expr>,
    pub shape: Shape,
    pub is_group: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Literal {
    pub value: i128,
    pub digits: u8,
    pub scale: i8,
    pub is_float: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Field(Box<Field>),
    Number(Literal),
    Text(Vec<u8>),
    All(Vec<u8>),
    Zero,
    Binary(Operator, Box<Expr>, Box<Expr>),
    Function(Function, Vec<Expr>),
    /// Text, a position and perhaps a length.
    Substring(Vec<Expr>),
    /// A function's arguments: a table's first element, its stride, and how many there are.
    Table(Box<Field>, u32, Box<Expr>),
}

/// The orders for which a comparison holds, as a branch mask.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relation(pub u8);

#[derive(Clone, Debug)]
pub enum Condition {
    Compare(Expr, Relation, Expr),
    Numeric(Field),
    /// The table has 0 for each character of the class.
    Class(Expr, Vec<u8>),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label(pub u32);

/// An index in [`Unit::targets`]: one mention of a procedure.
#[derive(Clone, Copy, Debug)]
pub struct Target(pub usize);

#[derive(Clone, Debug)]
pub enum Argument {
    Reference(Field),
    Value(Expr),
    Procedure(Target),
    /// The table of the programs that this one can call by name.
    Programs,
}

/// What gets a parameter list. Its R15 goes to [`Field::result`].
#[derive(Clone, Debug)]
pub enum Callee {
    /// A routine of the guest run time.
    Routine(&'static str),
    /// The program whose address the field holds.
    Program(Field),
    /// CICS, whose R0 goes to FRMRC2.
    Command,
}

#[derive(Clone, Debug)]
pub struct Computation {
    pub to: Field,
    pub value: Expr,
    pub rounded: bool,
    /// A size error makes [`Field::result`] other than 0.
    pub guarded: bool,
    /// IBM's dmax, as far as the receivers decide it.
    pub decimals: u8,
}

#[derive(Clone, Debug)]
pub enum Op {
    Label(Label),
    Jump(Label),
    /// Jumps unless the condition holds.
    Unless(Condition, Label),
    /// The start and the end of one of [`Unit::procedures`].
    Begin(usize),
    End(usize),
    GoTo(Target),
    /// `saved` is the place in the frame for the range's former exit and, if the range is
    /// another program's, for that program's save area.
    Perform {
        first: Target,
        last: Target,
        saved: u32,
    },
    Alter(Target, Target),
    Move(Expr, Field),
    /// Gives a field its first contents.
    Fill(Field, Vec<u8>),
    Compute(Computation),
    /// Its result goes to [`Field::result`].
    Run(Builder),
    Invoke(Callee, Vec<Argument>),
    /// An entry point, the words that take its parameters, and whether some of those are values, so
    /// that a high bit does not end the list.
    Enter(Arc<str>, Vec<Field>, bool),
    Return,
}

pub type Ops = Vec<(Position, Op)>;

/// A section or a paragraph.
#[derive(Clone, Debug, Default)]
pub struct Procedure {
    pub name: Arc<str>,
    pub program: usize,
    pub section: Option<usize>,
    /// If it ends a performed range, the place in the frame that says where to go then.
    pub exit: Option<u32>,
    /// If it is altered, the place in static storage that says where it goes.
    pub altered: Option<u32>,
}

#[derive(Debug, Default)]
pub struct Program {
    pub name: Arc<str>,
    pub at: Position,
    pub parent: Option<usize>,
    pub is_common: bool,
    pub is_initial: bool,
    pub is_recursive: bool,
    /// Its static storage, whose first byte is 1 unless it is in its initial state.
    pub statics: Range<u32>,
    pub frame_size: u32,
    /// The part of the frame that holds procedures' exits.
    pub exits: Range<u32>,
    /// Run on entry in the initial state.
    pub initial: Ops,
    /// Run on every entry.
    pub always: Ops,
    /// Run on every exit.
    pub leaving: Ops,
    pub ops: Ops,
    /// What goes back in R15.
    pub result: Option<Field>,
    pub collation: Option<Vec<u8>>,
    pub decimal_comma: bool,
    /// The literals of its CALL statements.
    pub called: Vec<Arc<str>>,
}

/// The programs of one source.
#[derive(Debug, Default)]
pub struct Unit {
    pub programs: Vec<Program>,
    pub procedures: Vec<Procedure>,
    /// The procedure that each mention stands for.
    pub targets: Vec<usize>,
    pub labels: u32,
    pub is_cics: bool,
    /// The digits of intermediate results.
    pub precision: u8,
}

impl Relation {
    pub const EQUAL: Self = Self(8);
    pub const LESS: Self = Self(4);
    pub const GREATER: Self = Self(2);
    pub const AT_LEAST: Self = Self(10);
    pub const AT_MOST: Self = Self(12);

    pub fn inverse(self) -> Self {
        Self(self.0 ^ 14)
    }
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());

    pub fn not(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn is_zero(field: Field) -> Self {
        Self::Compare(field.into(), Relation::EQUAL, Expr::Zero)
    }
}

impl Field {
    pub const TEXT: Shape = Shape::Text { justified: false };

    pub fn new(base: Base, offset: u32, length: u32, shape: Shape) -> Self {
        Self {
            base,
            offset: offset as i32,
            index: Vec::new(),
            length,
            variable: None,
            shape,
            is_group: false,
        }
    }

    /// A binary number of 2, 4 or 8 bytes.
    pub fn native(length: u32) -> Shape {
        let digits = if length < 8 { 5 * length / 2 } else { 19 };
        Shape::Number(Format::new(Usage::Binary { native: true }, digits as u8, 0, true))
    }

    pub fn word(register: u8, offset: u32) -> Self {
        Self::new(Base::Register(register), offset, 4, Self::native(4))
    }

    pub fn result() -> Self {
        Self::word(FRAME, frame::FRMRC.offset)
    }

    pub fn constant(bytes: Vec<u8>) -> Self {
        let length = bytes.len() as u32;
        Self::new(Base::Constant(bytes), 0, length, Self::TEXT)
    }

    /// Some of its bytes.
    pub fn part(&self, offset: u32, length: u32, shape: Shape) -> Self {
        Self {
            offset: self.offset.wrapping_add_unsigned(offset),
            length,
            variable: None,
            shape,
            is_group: false,
            ..self.clone()
        }
    }

    pub fn address(self) -> Self {
        Self::new(Base::AddressOf(Box::new(self)), 0, 4, Self::native(4))
    }

    pub fn size(&self) -> Expr {
        self.variable.clone().unwrap_or(Expr::integer(self.length))
    }

    /// The format of a numeric or numeric-edited field.
    pub fn format(&self) -> Option<&Format> {
        if let Shape::Number(format) = &self.shape { Some(format) } else { None }
    }

    /// The format of a field that arithmetic can read.
    pub fn numeric(&self) -> Option<&Format> {
        self.format().filter(|format| !matches!(format.usage, Usage::Edited(_)))
    }
}

impl From<Field> for Expr {
    fn from(field: Field) -> Self {
        Self::Field(Box::new(field))
    }
}

impl Literal {
    pub const ZERO: Self = Self { value: 0, digits: 1, scale: 0, is_float: false };

    /// Its digits, as characters.
    pub fn text(self) -> Vec<u8> {
        let digits = format!("{:01$}", self.value.unsigned_abs(), usize::from(self.digits));
        zsys_ebcdic::encode(&digits)
    }
}

impl Expr {
    pub fn integer(value: impl Into<i128>) -> Self {
        let value: i128 = value.into();
        let digits = value.unsigned_abs().checked_ilog10().unwrap_or(0) as u8 + 1;
        Self::Number(Literal { value, digits, ..Literal::ZERO })
    }

    pub fn with(self, operator: Operator, other: Self) -> Self {
        Self::Binary(operator, Box::new(self), Box::new(other))
    }

    pub fn field(&self) -> Option<&Field> {
        if let Self::Field(field) = self { Some(field) } else { None }
    }

    /// The value of an integer that is known now.
    pub fn constant(&self) -> Option<i32> {
        match self {
            Self::Zero => Some(0),
            Self::Number(Literal { value, scale: 0, .. }) => (*value).try_into().ok(),
            Self::Binary(Operator::Add, left, right) => {
                left.constant()?.checked_add(right.constant()?)
            }
            Self::Binary(Operator::Subtract, left, right) => {
                left.constant()?.checked_sub(right.constant()?)
            }
            _ => None,
        }
    }

    pub fn is_numeric(&self) -> bool {
        match self {
            Self::Field(field) | Self::Table(field, ..) => field.numeric().is_some(),
            Self::Number(_) | Self::Zero | Self::Binary(..) => true,
            Self::Function(function, arguments) if function.class() == Class::Mixed => {
                arguments.iter().all(Self::is_numeric)
            }
            Self::Function(function, _) => function.class() != Class::Text,
            Self::Text(_) | Self::All(_) | Self::Substring(_) => false,
        }
    }

    /// Whether IBM's rules have it computed in floating point.
    pub fn is_float(&self) -> bool {
        match self {
            Self::Field(field) | Self::Table(field, ..) => {
                field.format().is_some_and(|it| it.usage == Usage::Float)
            }
            Self::Number(literal) => literal.is_float,
            Self::Binary(operator, left, right) => {
                left.is_float()
                    || right.is_float()
                    || (*operator == Operator::Power && right.may_have_fraction())
            }
            Self::Function(function, arguments) if function.class() == Class::Mixed => {
                arguments.iter().any(Self::is_float)
            }
            Self::Function(function, _) => function.class() == Class::Float,
            _ => false,
        }
    }

    fn may_have_fraction(&self) -> bool {
        match self {
            Self::Binary(Operator::Divide | Operator::Power, ..) => true,
            Self::Binary(_, left, right) => left.may_have_fraction() || right.may_have_fraction(),
            _ => self.decimals() > 0,
        }
    }

    /// The most decimal places of any operand but divisors and exponents.
    pub fn decimals(&self) -> u8 {
        match self {
            Self::Field(field) | Self::Table(field, ..) => {
                field.format().map_or(0, |it| it.scale.max(0) as u8)
            }
            Self::Number(literal) => literal.scale.max(0) as u8,
            Self::Binary(Operator::Divide | Operator::Power, left, _) => left.decimals(),
            Self::Binary(_, left, right) => left.decimals().max(right.decimals()),
            Self::Function(function, arguments) if function.class() == Class::Mixed => {
                arguments.iter().map(Self::decimals).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The places that hold any value of it, unless it has a function or floating point.
    pub fn places(&self, dmax: u8) -> Option<Places> {
        match self {
            Self::Zero => Some(Places::of(1, 0)),
            Self::Number(literal) if !literal.is_float => {
                Some(Places::of(literal.digits, literal.scale))
            }
            Self::Field(field) => match field.numeric()? {
                Format { usage: Usage::Float, .. } => None,
                Format { usage: Usage::Binary { .. }, scale, .. } => {
                    Some(Places::of(field.length as u8 * 5 / 2, *scale))
                }
                format => Some(Places::of(format.digits, format.scale)),
            },
            Self::Binary(operator, left, right) => {
                Some(left.places(dmax)?.after(*operator, right.places(dmax)?, dmax.into()))
            }
            _ => None,
        }
    }
}
