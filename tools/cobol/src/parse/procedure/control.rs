//! IF, EVALUATE, PERFORM, GO TO and the statements that leave something.

use zsys_language::Operator;

use crate::blocks::{FRAME, frame};
use crate::ir::{Condition, Expr, Field, Label, Op, Relation, Target};
use crate::parse::Parser;
use crate::report::Parsed;
use crate::text::Kind;

enum Subject {
    Truth(Condition),
    Constant(bool),
    Value(Expr),
    /// It had an error.
    Unknown,
}

/// One level of a PERFORM loop.
struct Level {
    /// The counter, its first value and its step.
    varying: Option<(Field, Expr, Expr)>,
    until: Condition,
}

impl Parser<'_> {
    pub(super) fn if_statement(&mut self) -> Parsed {
        let (otherwise, condition) =
            (self.label(), self.or_recover(Condition::ALWAYS, Self::condition));
        self.emit(Op::Unless(condition, otherwise));
        self.eat("THEN");
        self.statements();
        let mut end = otherwise;
        if self.eat("ELSE") {
            end = self.label();
            self.emit(Op::Jump(end));
            self.emit(Op::Label(otherwise));
            self.statements();
        }
        self.eat("END-IF");
        self.emitted(Op::Label(end))
    }

    pub(super) fn next_sentence(&mut self) -> Parsed {
        self.advance();
        let end = self.flow.sentence_end.unwrap_or_else(|| self.label());
        self.flow.sentence_end = Some(end);
        self.emitted(Op::Jump(end))
    }

    pub(super) fn evaluate(&mut self) -> Parsed {
        let mut subjects = Vec::new();
        while subjects.is_empty() || self.eat("ALSO") {
            subjects.push(self.or_recover(Subject::Unknown, Self::subject));
        }
        if !self.sees("WHEN") {
            return Err(self.expected("WHEN"));
        }
        let end = self.label();
        while self.sees("WHEN") {
            let mut any = Vec::new();
            self.statement = self.at();
            while self.eat("WHEN") {
                any.push(if self.eat("OTHER") {
                    Condition::ALWAYS
                } else {
                    self.or_recover(Condition::ALWAYS, |it| it.selection(&subjects))
                });
            }
            self.when(Condition::Any(any), |it| {
                it.statements();
                it.emit(Op::Jump(end));
            });
        }
        self.eat("END-EVALUATE");
        self.emitted(Op::Label(end))
    }

    fn subject(&mut self) -> Parsed<Subject> {
        Ok(match () {
            () if self.sees("TRUE|FALSE") => Subject::Constant(self.advance().is("TRUE")),
            () if self.sees_condition() => Subject::Truth(self.condition()?),
            () => Subject::Value(self.expression()?),
        })
    }

    fn selection(&mut self, subjects: &[Subject]) -> Parsed<Condition> {
        let mut all = Vec::new();
        for subject in subjects {
            if !all.is_empty() {
                self.expect("ALSO")?;
            }
            all.push(if self.eat("ANY") { Condition::ALWAYS } else { self.object(subject)? });
        }
        Ok(Condition::All(all))
    }

    fn object(&mut self, subject: &Subject) -> Parsed<Condition> {
        let holds =
            |condition: Condition, is_true| if is_true { condition } else { condition.not() };
        let truth = |it: &mut Self| {
            if it.sees("TRUE|FALSE") {
                Ok(holds(Condition::ALWAYS, it.advance().is("TRUE")))
            } else {
                it.condition()
            }
        };
        let value = match subject {
            Subject::Unknown => return Err(crate::report::Reported),
            Subject::Constant(is_true) => return Ok(holds(truth(self)?, *is_true)),
            Subject::Truth(condition) if self.sees("TRUE|FALSE") => {
                return Ok(holds(condition.clone(), self.advance().is("TRUE")));
            }
            Subject::Truth(left) => {
                let right = self.condition()?;
                let both = |is_true| {
                    Condition::All(vec![
                        holds(left.clone(), is_true),
                        holds(right.clone(), is_true),
                    ])
                };
                return Ok(Condition::Any(vec![both(true), both(false)]));
            }
            Subject::Value(value) => value,
        };
        let relation = self.relation().unwrap_or(Relation::EQUAL);
        let (is_true, at, first) = (!self.eat("NOT"), self.peek(), self.expression()?);
        if !self.eat("THRU|THROUGH") {
            return Ok(holds(self.comparison(value.clone(), relation, first, at)?, is_true));
        }
        let (low, last) =
            (self.comparison(value.clone(), Relation::AT_LEAST, first, at)?, self.expression()?);
        Ok(holds(
            Condition::All(vec![low, self.comparison(value.clone(), Relation::AT_MOST, last, at)?]),
            is_true,
        ))
    }

    pub(super) fn procedure_range(&mut self) -> Parsed<(Target, Target)> {
        let first = self.procedure_name()?;
        Ok((first, if self.eat("THRU|THROUGH") { self.procedure_name()? } else { first }))
    }

    pub(super) fn perform_range(&mut self, (first, last): (Target, Target)) {
        let saved = self.allocate(FRAME, 4, 4);
        self.emit(Op::Perform { first, last, saved });
    }

    pub(super) fn perform(&mut self) -> Parsed {
        let token = self.peek();
        let is_data =
            self.data.names.contains_key(&token.text) && self.ahead(1).is_any(&["(", "OF", "IN"]);
        let is_count =
            is_data || self.ahead(1).is("TIMES") || self.sees("FUNCTION") || self.sees_length();
        let range = if !is_count && (token.is_name() || token.kind == Kind::Number) {
            Some(self.procedure_range()?)
        } else {
            None
        };
        let (is_after, levels) = self.or_recover((false, Vec::new()), Self::repetition);
        let end = self.label();
        let body = |it: &mut Self| match range {
            Some(range) => it.perform_range(range),
            None => it.inline_body(end),
        };
        self.repeat(&levels, is_after, body);
        self.emit(Op::Label(end));
        if range.is_none() && !self.eat("END-PERFORM") && !self.flow.has_failed {
            return Err(self.expected("END-PERFORM"));
        }
        Ok(())
    }

    fn inline_body(&mut self, end: Label) {
        let cycle = self.label();
        self.flow.loops.push((cycle, end));
        self.statements();
        self.flow.loops.pop();
        self.emit(Op::Label(cycle));
    }

    /// Whether the test comes after the body, and the levels of the loop from the outermost.
    fn repetition(&mut self) -> Parsed<(bool, Vec<Level>)> {
        let is_after = self.eat("WITH? TEST AFTER");
        self.eat("WITH? TEST BEFORE");
        let mut levels = Vec::new();
        if self.eat("UNTIL") {
            levels.push(Level {
                varying: None,
                until: if self.eat("EXIT") { Condition::ALWAYS.not() } else { self.condition()? },
            });
        } else if self.sees_operand() {
            let (count, left) = (self.numeric(Self::operand)?, self.temporary_word());
            self.expect("TIMES")?;
            let until = Condition::Compare(left.clone().into(), Relation::AT_MOST, Expr::Zero);
            levels.push(Level { varying: Some((left, count, Expr::integer(-1))), until });
        } else {
            while self.eat(if levels.is_empty() { "VARYING" } else { "AFTER" }) {
                let counter = self.counter()?;
                self.expect("FROM")?;
                let first = self.number()?;
                self.expect("BY")?;
                let step = self.number()?;
                self.expect("UNTIL")?;
                levels.push(Level {
                    varying: Some((counter, first, step)),
                    until: self.condition()?,
                });
            }
        }
        Ok((is_after, levels))
    }

    fn start_level(&mut self, level: &Level) {
        if let Some((counter, first, _)) = &level.varying {
            self.assign(counter, first.clone());
        }
    }

    fn step_level(&mut self, level: &Level) {
        if let Some((counter, _, step)) = &level.varying {
            self.increase(counter, step.clone());
        }
    }

    fn repeat(&mut self, levels: &[Level], is_after: bool, body: impl FnOnce(&mut Self)) {
        let labels: Vec<_> = levels.iter().map(|_| (self.label(), self.label())).collect();
        if !is_after {
            levels.iter().for_each(|level| self.start_level(level));
        }
        for (level, &(top, done)) in levels.iter().zip(&labels) {
            if is_after {
                self.start_level(level);
            }
            self.emit(Op::Label(top));
            if !is_after {
                self.emit(Op::Unless(level.until.clone().not(), done));
            }
        }
        body(self);
        for (depth, (level, &(top, done))) in levels.iter().zip(&labels).enumerate().rev() {
            if is_after {
                self.emit(Op::Unless(level.until.clone().not(), done));
            }
            self.step_level(level);
            if let Some(inner) = levels.get(depth + 1).filter(|_| !is_after) {
                self.start_level(inner);
            }
            self.emit(Op::Jump(top));
            self.emit(Op::Label(done));
        }
    }

    /// Does what `body` emits with a word that counts from 1 to `count`.
    pub(super) fn count_to(&mut self, count: Expr, body: impl FnOnce(&mut Self, Expr)) {
        let counter = self.temporary_word();
        let until = Condition::Compare(counter.clone().into(), Relation::GREATER, count);
        let level =
            Level { varying: Some((counter.clone(), Expr::integer(1), Expr::integer(1))), until };
        self.repeat(&[level], false, |it| body(it, counter.into()));
    }

    pub(super) fn increase(&mut self, counter: &Field, step: Expr) {
        self.assign(counter, Expr::from(counter.clone()).with(Operator::Add, step));
    }

    pub(super) fn go_to(&mut self) -> Parsed {
        self.eat("TO");
        let mut targets = Vec::new();
        while self.sees_procedure_name() {
            targets.push(self.procedure_name()?);
        }
        if targets.len() < 2 && !self.sees("DEPENDING") {
            targets.into_iter().for_each(|target| self.emit(Op::GoTo(target)));
            return Ok(());
        }
        self.expect("DEPENDING ON?")?;
        let value = self.numeric(Self::operand)?;
        for (target, number) in targets.into_iter().zip(1..) {
            let is_chosen =
                Condition::Compare(value.clone(), Relation::EQUAL, Expr::integer(number));
            self.when(is_chosen, |it| it.emit(Op::GoTo(target)));
        }
        Ok(())
    }

    pub(super) fn alter(&mut self) -> Parsed {
        loop {
            let paragraph = self.procedure_name()?;
            self.expect("TO PROCEED? TO?")?;
            let destination = self.procedure_name()?;
            self.emit(Op::Alter(paragraph, destination));
            if !self.sees_procedure_name() {
                return Ok(());
            }
        }
    }

    pub(super) fn exit(&mut self) -> Parsed {
        let word = self.peek();
        let is_same_line = word.at.line == self.statement.line;
        let label = match () {
            () if self.eat("PROGRAM") => {
                let is_called = Condition::is_zero(Field::word(FRAME, frame::FRMMAIN.offset));
                return self.when(is_called, |it| it.emitted(Op::Return));
            }
            () if self.eat("PARAGRAPH") => self.flow.paragraph.map(|it| it.1),
            () if self.eat("SECTION") => self.flow.section.map(|it| it.1),
            () if self.eat("PERFORM CYCLE") => self.flow.loops.last().map(|it| it.0),
            () if is_same_line && self.eat("PERFORM") => self.flow.loops.last().map(|it| it.1),
            () => return Ok(()),
        };
        let label = label
            .ok_or_else(|| self.error(word.at, format!("there is no {} to leave", word.text)))?;
        self.emitted(Op::Jump(label))
    }
}
