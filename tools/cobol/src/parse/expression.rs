//! Literals, operands, functions and arithmetic expressions.

use zsys_ebcdic::encode;
use zsys_language::{Function, Operator};
use zsys_source::did_you_mean;

use super::Parser;
use super::environment::Special;
use crate::ir::{Base, Expr, Field, Literal};
use crate::report::Parsed;
use crate::text::{Kind, Token};

const FIGURATIVES: &str = "ZERO|ZEROS|ZEROES|SPACE|SPACES|HIGH-VALUE|HIGH-VALUES|LOW-VALUE|LOW-VALUES|QUOTE|QUOTES|NULL|NULLS|ALL|DFHRESP|DFHVALUE";
const MAX_ARGUMENTS: usize = 10_000;

impl Parser<'_> {
    pub(super) fn sees_literal(&self) -> bool {
        match self.peek().kind {
            Kind::Word => {
                self.sees(FIGURATIVES) || matches!(self.special(), Some(Special::Character(_)))
            }
            kind => matches!(kind, Kind::Number | Kind::Text | Kind::Hex),
        }
    }

    /// What SPECIAL-NAMES made of the next word.
    pub(super) fn special(&self) -> Option<&Special> {
        self.environment.names.get(&self.peek().text).filter(|_| self.peek().kind == Kind::Word)
    }

    pub(super) fn literal(&mut self) -> Parsed<Expr> {
        if !self.sees_literal() {
            return Err(self.expected("a literal"));
        }
        if let Some(&Special::Character(byte)) = self.special() {
            self.advance();
            return Ok(Expr::All(vec![byte]));
        }
        let token = self.advance();
        let order = |it: &u8| {
            self.environment.collation.as_ref().map_or(*it, |order| order[usize::from(*it)])
        };
        let byte = match (token.kind, token.text.strip_suffix('S').unwrap_or(&token.text)) {
            (Kind::Number, _) => return self.numeric_literal(token),
            (Kind::Text | Kind::Hex, _) => return self.text_literal(token).map(Expr::Text),
            (_, "SPACE") => Some(zsys_ebcdic::BLANK),
            (_, "HIGH-VALUE") => (0..=255).max_by_key(order),
            (_, "LOW-VALUE") => (0..=255).min_by_key(order),
            (_, "QUOTE") => Some(if self.cards.apostrophe { 0x7D } else { 0x7F }),
            (_, "DFHRESP" | "DFHVALUE") => return self.cics_constant(token),
            (_, "ALL") => {
                return Ok(match self.nested(Self::literal)? {
                    Expr::Text(bytes) => Expr::All(bytes),
                    Expr::Number(number) => Expr::All(number.text()),
                    other => other,
                });
            }
            _ => return Ok(Expr::Zero),
        };
        Ok(Expr::All(byte.into_iter().collect()))
    }

    fn text_literal(&mut self, token: &Token) -> Parsed<Vec<u8>> {
        if token.text.is_empty() {
            self.report.warn(token.at, "an empty literal is taken as a blank");
            return Ok(vec![zsys_ebcdic::BLANK]);
        }
        let page = self.options.code_page;
        if token.kind == Kind::Text {
            return Ok(page.encode(&token.text).unwrap_or_else(|fault| {
                self.report.warn(token.at, fault.to_string());
                page.encode_lossy(&token.text)
            }));
        }
        let digits: Option<Vec<u32>> = token.text.chars().map(|it| it.to_digit(16)).collect();
        match digits.filter(|it| it.len() % 2 == 0) {
            Some(digits) => {
                Ok(digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect())
            }
            None => {
                Err(self.error(token.at, "a hexadecimal literal has pairs of the digits 0 to F"))
            }
        }
    }

    fn numeric_literal(&mut self, token: &Token) -> Parsed<Expr> {
        let (mantissa, exponent) = token.text.split_once('E').unwrap_or((&token.text, ""));
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).count();
        let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let scale = i8::try_from(decimals as i32 - exponent.parse().unwrap_or(0)).ok();
        match (mantissa.replace('.', "").parse(), scale) {
            (Ok(value), Some(scale)) if digits <= 31 => Ok(Expr::Number(Literal {
                value,
                digits: digits as u8,
                scale,
                is_float: !exponent.is_empty(),
            })),
            _ => Err(self.error(token.at, "a number may have 31 digits")),
        }
    }

    /// Whether the LENGTH register is next. Its OF may be left out, unless an item has its name.
    pub(super) fn sees_length(&self) -> bool {
        self.sees("LENGTH OF") || self.sees("LENGTH") && !self.data.names.contains_key("LENGTH")
    }

    /// A literal, an identifier, a function or a special register.
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        if self.sees_literal() {
            self.literal()
        } else if self.eat("FUNCTION") || self.sees_bare_function() {
            self.nested(Self::function)
        } else if self.sees_length() && self.eat("LENGTH OF?") {
            if self.sees_literal() {
                self.nested(Self::literal).map(|it| length_of(&it))
            } else {
                Ok(self.reference(false, false)?.field.size())
            }
        } else if self.eat("ADDRESS OF") {
            self.address_of().map(Expr::from)
        } else if !self.data.names.contains_key(&self.peek().text) && self.eat("WHEN-COMPILED") {
            let crate::Timestamp { year, month, day, hour, minute, second } = self.options.time;
            Ok(Expr::Text(encode(&format!(
                "{month:02}/{day:02}/{:02}{hour:02}.{minute:02}.{second:02}",
                year % 100
            ))))
        } else if self.peek().kind == Kind::Word {
            Ok(self.identifier()?.field.into())
        } else {
            Err(self.expected("an identifier or a literal"))
        }
    }

    fn sees_bare_function(&self) -> bool {
        let word = self.peek();
        self.environment.has_intrinsics
            && !self.data.names.contains_key(&word.text)
            && !self.ahead(1).is("OF")
            && Function::ALL.iter().any(|it| word.is(it.name()))
    }

    /// After ADDRESS OF. For a record of the linkage section it is the word that locates it.
    pub(super) fn address_of(&mut self) -> Parsed<Field> {
        let reference = self.identifier()?;
        Ok(match reference.field {
            Field { base: Base::Pointer(register, cell), offset: 0, ref index, .. }
                if index.is_empty() =>
            {
                Field::word(register, cell)
            }
            other => other.address(),
        })
    }

    fn function(&mut self) -> Parsed<Expr> {
        let name = self.word("a function's name")?;
        let mut value = if name.is("WHEN-COMPILED") {
            let crate::Timestamp { year, month, day, hour, minute, second } = self.options.time;
            Expr::Text(encode(&format!(
                "{year:04}{month:02}{day:02}{hour:02}{minute:02}{second:02}00+0000"
            )))
        } else {
            let wanted = if name.is("BYTE-LENGTH") { "LENGTH" } else { &name.text };
            let Some(&function) = Function::ALL.iter().find(|it| it.name() == wanted) else {
                let help = did_you_mean(wanted, Function::ALL.iter().map(|it| it.name()));
                return Err(self.error_with(
                    name.at,
                    format!("zsys has no function {wanted}"),
                    help,
                ));
            };
            self.call_of(function, name)?
        };
        if !value.is_numeric() && self.sees_modification() {
            let (start, length) = self.modification()?;
            value = Expr::Substring([value, start].into_iter().chain(length).collect());
        }
        Ok(value)
    }

    fn call_of(&mut self, mut function: Function, name: &Token) -> Parsed<Expr> {
        let mut arguments = Vec::new();
        if function.takes(1) | function.takes(2) && !self.sees_modification() && self.eat("(") {
            while !self.eat(")") {
                if function == Function::Trim && self.sees("LEADING|TRAILING") {
                    function = if self.advance().is("LEADING") {
                        Function::TrimLeading
                    } else {
                        Function::TrimTrailing
                    };
                } else if !self.all_elements(&mut arguments)? {
                    arguments.push(self.expression()?);
                }
            }
        }
        if !function.takes(arguments.len())
            && !arguments.iter().any(|it| matches!(it, Expr::Table(..)))
        {
            return Err(self.error(
                name.at,
                format!("{} cannot take {} arguments", name.text, arguments.len()),
            ));
        }
        let takes_any = function.takes_text()
            || function.name().ends_with("MAX")
            || function.name().ends_with("MIN");
        if !takes_any && !arguments.iter().all(Expr::is_numeric) {
            return Err(
                self.error(name.at, format!("the arguments of {} must be numeric", name.text))
            );
        }
        if let (Function::HexOf, [Expr::Field(field)]) = (function, &mut arguments[..]) {
            field.shape = Field::TEXT;
        }
        Ok(if function == Function::Length {
            length_of(&arguments[0])
        } else {
            Expr::Function(function, arguments)
        })
    }

    /// Takes an argument that has ALL for a subscript, if that is next.
    fn all_elements(&mut self, arguments: &mut Vec<Expr>) -> Parsed<bool> {
        let qualifiers =
            (0..).take_while(|it| self.ahead(2 * it + 1).is_any(&["OF", "IN"])).count();
        let inside = (2 * qualifiers + 2..).map(|it| self.ahead(it));
        let has_all = || {
            inside
                .take_while(|it| !it.is_any(&["(", ")", "."]) && it.kind != Kind::End)
                .any(|it| it.is("ALL"))
        };
        if !self.ahead(2 * qualifiers + 1).is("(") || !has_all() {
            return Ok(false);
        }
        let name = self.name()?;
        let item = self.find(&name, self.current)?;
        let (mut choices, mut last) = (vec![Vec::new()], None);
        let tables = self.tables_of(item);
        self.expect("(")?;
        for (depth, &table) in tables.iter().enumerate() {
            let values = match self.eat("ALL") {
                false => vec![self.number()?],
                true if depth + 1 == tables.len()
                    || !self.data.items[table].varying.is_empty() && last.is_none() =>
                {
                    let is_spread = last.replace(table).is_some();
                    if is_spread {
                        return Err(self.error(
                            name.at,
                            "ALL can stand for only one subscript of a table of varying length",
                        ));
                    }
                    vec![Expr::integer(1)]
                }
                true => (1..=self.data.items[table].count())
                    .take(MAX_ARGUMENTS + 1)
                    .map(Expr::integer)
                    .collect(),
            };
            if choices.len() * values.len() > MAX_ARGUMENTS {
                return Err(self.error(name.at, "ALL stands for too many rows here"));
            }
            choices = choices
                .iter()
                .flat_map(|front| {
                    values.iter().map(move |it| [&front[..], std::slice::from_ref(it)].concat())
                })
                .collect();
        }
        self.expect(")")?;
        for subscripts in choices {
            let first = Box::new(self.locate(item, &subscripts, false)?);
            arguments.push(match last {
                Some(table) => {
                    Expr::Table(first, self.data.items[table].size, Box::new(self.count_of(table)?))
                }
                None => Expr::Field(first),
            });
        }
        Ok(true)
    }

    /// An arithmetic expression, or a lone operand of any class.
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|it| it.operations(0))
    }

    pub(super) fn number(&mut self) -> Parsed<Expr> {
        self.numeric(Self::expression)
    }

    /// An expression that no operand can follow, so that `A -1` is a subtraction.
    pub(super) fn formula(&mut self) -> Parsed<Expr> {
        self.nested(|it| {
            let mut sum = it.number()?;
            while it.peek().kind == Kind::Number && it.peek().text.starts_with(['+', '-']) {
                it.deepen()?;
                sum = sum.with(Operator::Add, it.number()?);
            }
            Ok(sum)
        })
    }

    pub(super) fn numeric(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let (first, value) = (self.peek(), parse(self)?);
        if value.is_numeric() { Ok(value) } else { Err(self.not_numeric(first)) }
    }

    fn not_numeric(&mut self, token: &Token) -> crate::report::Reported {
        self.error(
            token.at,
            format!(
                "{} is not numeric",
                if token.kind == Kind::Word { &token.text } else { "this" }
            ),
        )
    }

    /// The operations that bind at least as tightly as `level`.
    fn operations(&mut self, level: u8) -> Parsed<Expr> {
        let first = self.peek();
        let mut value = self.factor()?;
        loop {
            let next = self.peek();
            let is_signed = next.kind == Kind::Number
                && next.is_joined
                && next.text.starts_with(['+', '-'])
                && !self.tokens[self.next - 1].is("(");
            let (operator, binding) = match (next.kind, &*next.text) {
                (Kind::Symbol, "+") => (Operator::Add, 0),
                (Kind::Symbol, "-") => (Operator::Subtract, 0),
                (Kind::Symbol, "*") => (Operator::Multiply, 1),
                (Kind::Symbol, "/") => (Operator::Divide, 1),
                (Kind::Symbol, "**") => (Operator::Power, 2),
                _ if is_signed => (Operator::Add, 0),
                _ => return Ok(value),
            };
            if binding < level {
                return Ok(value);
            }
            if !value.is_numeric() {
                return Err(self.not_numeric(first));
            }
            self.next += usize::from(!is_signed);
            self.deepen()?;
            value = value.with(operator, self.numeric(|it| it.operations(binding + 1))?);
        }
    }

    fn factor(&mut self) -> Parsed<Expr> {
        if self.eat("(") {
            let value = self.expression()?;
            self.expect(")").map(|()| value)
        } else if self.sees("+|-") {
            let is_minus = self.advance().is("-");
            let value = self.nested(|it| it.numeric(Self::factor))?;
            Ok(if is_minus { Expr::Zero.with(Operator::Subtract, value) } else { value })
        } else {
            self.operand()
        }
    }
}

pub fn length_of(operand: &Expr) -> Expr {
    match operand {
        Expr::Field(field) => field.size(),
        Expr::Text(bytes) | Expr::All(bytes) => Expr::integer(bytes.len() as u32),
        Expr::Number(number) => Expr::integer(number.digits),
        other => Expr::Function(Function::Length, vec![other.clone()]),
    }
}
