//! ADD, SUBTRACT, MULTIPLY, DIVIDE and COMPUTE.

use zsys_language::{Format, Operator, Shape, Usage};

use crate::ir::{Computation, Condition, Expr, Field, Op};
use crate::parse::Parser;
use crate::report::Parsed;
use crate::text::Token;

const SIZE_ERROR: &str = "ON? SIZE ERROR";
const MAX_DIGITS: i32 = 31;

struct Receiver {
    field: Field,
    rounded: bool,
}

impl Receiver {
    fn scale(&self) -> i8 {
        self.field.format().map_or(0, |it| it.scale)
    }

    fn decimals(&self) -> u8 {
        (self.scale() + i8::from(self.rounded)).max(0) as u8
    }
}

impl Parser<'_> {
    pub(super) fn arithmetic(&mut self, verb: &Token) -> Parsed {
        let operator = match &*verb.text {
            "SUBTRACT" => Operator::Subtract,
            "MULTIPLY" => Operator::Multiply,
            "DIVIDE" => Operator::Divide,
            _ => Operator::Add,
        };
        let preposition = ["TO", "FROM", "BY", "INTO|BY"][operator as usize];
        if verb.is("COMPUTE") {
            let receivers = self.receivers(true)?;
            self.expect("=|EQUAL")?;
            let value = self.formula()?;
            self.deliver(value, &receivers, None);
        } else if self.eat("CORR|CORRESPONDING") {
            self.corresponding_sums(operator, preposition)?;
        } else {
            let value = self.operands(operator)?;
            if operator != Operator::Add || !self.sees("GIVING") {
                self.expect(preposition)?;
            }
            self.arithmetic_result(operator, value)?;
        }
        self.outcomes(SIZE_ERROR, &format!("END-{}", verb.text));
        Ok(())
    }

    /// The operand before the preposition, or the sum of several.
    fn operands(&mut self, operator: Operator) -> Parsed<Expr> {
        let mut value = self.numeric(Self::operand)?;
        while matches!(operator, Operator::Add | Operator::Subtract) && self.sees_operand() {
            self.deepen()?;
            value = value.with(Operator::Add, self.numeric(Self::operand)?);
        }
        Ok(value)
    }

    fn arithmetic_result(&mut self, operator: Operator, mut value: Expr) -> Parsed {
        let is_reversed = self.tokens[self.next - 1].is("BY");
        let mut rest =
            self.tokens[self.next..].iter().take_while(|it| !it.is_verb() && !it.is("."));
        if !rest.any(|it| it.is("GIVING")) {
            let receivers = self.receivers(false)?;
            if is_reversed && operator == Operator::Divide {
                return Err(self.expected("GIVING"));
            }
            self.deliver(value, &receivers, Some(operator));
            return Ok(());
        }
        while !self.eat("GIVING") {
            self.deepen()?;
            let other = self.numeric(Self::operand)?;
            value =
                if is_reversed { value.with(operator, other) } else { other.with(operator, value) };
        }
        let receivers = self.receivers(true)?;
        match (value, &receivers[..]) {
            (Expr::Binary(Operator::Divide, dividend, divisor), [quotient])
                if self.eat("REMAINDER") =>
            {
                let remainder = self.arithmetic_receiver(true)?;
                self.divide(*dividend, *divisor, quotient, &remainder);
            }
            (value, _) => self.deliver(value, &receivers, None),
        }
        Ok(())
    }

    fn receivers(&mut self, may_be_edited: bool) -> Parsed<Vec<Receiver>> {
        self.list(|it| it.arithmetic_receiver(may_be_edited))
    }

    fn arithmetic_receiver(&mut self, may_be_edited: bool) -> Parsed<Receiver> {
        let (name, field) = (self.peek(), self.receiver()?.field);
        let format = if may_be_edited { field.format() } else { field.numeric() };
        if format.is_none() {
            return Err(self.error(name.at, format!("{} is not numeric", name.text)));
        }
        Ok(Receiver { field, rounded: self.eat("ROUNDED") })
    }

    /// A numeric identifier that is to be counted in.
    pub(super) fn counter(&mut self) -> Parsed<Field> {
        Ok(self.arithmetic_receiver(false)?.field)
    }

    pub(super) fn assign(&mut self, to: &Field, value: Expr) {
        let receiver = Receiver { field: to.clone(), rounded: false };
        self.compute(&receiver, value, receiver.decimals(), false);
    }

    fn compute(&mut self, to: &Receiver, value: Expr, decimals: u8, guarded: bool) {
        self.emit(Op::Compute(Computation {
            to: to.field.clone(),
            value,
            rounded: to.rounded,
            guarded,
            decimals,
        }));
    }

    /// Whether the statement has a SIZE ERROR phrase; if so, the result starts as 0.
    fn guard(&mut self) -> bool {
        let guarded = self.sees_outcome(SIZE_ERROR);
        if guarded {
            self.emit(Op::Move(Expr::Zero, Field::result()));
        }
        guarded
    }

    /// Computes a value into a field of its own, which has `scale` decimal places.
    fn hold(&mut self, value: Expr, scale: i8, decimals: u8, guarded: bool) -> Expr {
        let integers = value.places(decimals).map_or(MAX_DIGITS, |it| it.integers);
        let digits = (integers + i32::from(scale)).clamp(1, MAX_DIGITS) as u8;
        let field = match value.is_float() {
            true => self.temporary(8, Shape::Number(Format::new(Usage::Float, 17, 0, true))),
            false => self.temporary(
                u32::from(digits) / 2 + 1,
                Shape::Number(Format::new(Usage::Packed, digits, scale, true)),
            ),
        };
        self.compute(&Receiver { field: field.clone(), rounded: false }, value, decimals, guarded);
        field.into()
    }

    /// What `body` emits is skipped after a size error.
    fn unless_failed(&mut self, guarded: bool, body: impl FnOnce(&mut Self)) {
        if guarded { self.when(Condition::is_zero(Field::result()), body) } else { body(self) }
    }

    /// Gives each receiver the value, or combines its own with it.
    fn deliver(&mut self, mut value: Expr, receivers: &[Receiver], operator: Option<Operator>) {
        let guarded = self.guard();
        let decimals = receivers.iter().map(Receiver::decimals).max().unwrap_or(0);
        let is_held = receivers.len() > 1 && !matches!(value, Expr::Number(_));
        if is_held {
            let scale = value.decimals().max(if operator.is_some() { 0 } else { decimals });
            value = self.hold(value, scale as i8, decimals, guarded);
        }
        self.unless_failed(guarded && is_held, |it| {
            for receiver in receivers {
                let own = Expr::from(receiver.field.clone());
                let value = operator
                    .map_or_else(|| value.clone(), |operator| own.with(operator, value.clone()));
                it.compute(receiver, value, decimals, guarded);
            }
        });
    }

    fn divide(&mut self, dividend: Expr, divisor: Expr, quotient: &Receiver, remainder: &Receiver) {
        let (guarded, decimals) = (self.guard(), quotient.decimals());
        let exact = self.hold(
            dividend.clone().with(Operator::Divide, divisor.clone()),
            decimals as i8,
            decimals,
            guarded,
        );
        self.unless_failed(guarded, |it| {
            let is_cut = decimals as i8 != quotient.scale();
            let cut = if is_cut {
                it.hold(exact.clone(), quotient.scale(), decimals, false)
            } else {
                exact.clone()
            };
            let rest = dividend.with(Operator::Subtract, cut.with(Operator::Multiply, divisor));
            let rest = it.hold(rest, remainder.decimals() as i8, remainder.decimals(), false);
            it.compute(quotient, exact, decimals, guarded);
            it.unless_failed(guarded, |it| it.compute(remainder, rest, 0, guarded));
        });
    }

    fn corresponding_sums(&mut self, operator: Operator, preposition: &str) -> Parsed {
        let from = self.identifier()?;
        self.expect(preposition)?;
        let (to, rounded) = (self.identifier()?, self.eat("ROUNDED"));
        let guarded = self.guard();
        for (from, to) in self.corresponding(&from, &to)? {
            if from.numeric().is_some() && to.numeric().is_some() {
                let (value, receiver) = (
                    Expr::from(to.clone()).with(operator, from.into()),
                    Receiver { field: to, rounded },
                );
                self.compute(&receiver, value, receiver.decimals(), guarded);
            }
        }
        Ok(())
    }
}
