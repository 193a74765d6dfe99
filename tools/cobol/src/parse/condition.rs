//! Conditions, with their abbreviations.

use zsys_ebcdic::CodePage;
use zsys_language::Usage;

use super::Parser;
use super::data::Category;
use super::environment::Special;
use super::reference::Reference;
use crate::blocks::{RUN_UNIT, run_unit};
use crate::ir::{Base, Callee, Condition, Expr, Field, Op, Relation};
use crate::report::Parsed;
use crate::text::{Kind, Token};

const RELATIONS: [&str; 8] = ["=", "<", ">", "<=", ">=", "EQUAL", "LESS", "GREATER"];
const TESTS: [&str; 9] = [
    "NUMERIC",
    "ALPHABETIC",
    "ALPHABETIC-LOWER",
    "ALPHABETIC-UPPER",
    "POSITIVE",
    "NEGATIVE",
    "IS",
    "AND",
    "OR",
];

const ZEROS: [&str; 3] = ["ZERO", "ZEROS", "ZEROES"];

/// The subject and the relation that an abbreviated condition leaves out.
type Implied = Option<(Expr, Relation)>;

impl Parser<'_> {
    pub(super) fn condition(&mut self) -> Parsed<Condition> {
        self.alternatives(&mut None)
    }

    fn alternatives(&mut self, implied: &mut Implied) -> Parsed<Condition> {
        let mut any = Vec::new();
        while any.is_empty() || self.eat("OR") {
            let mut all = Vec::new();
            while all.is_empty() || self.eat("AND") {
                all.push(self.nested(|it| it.simple_condition(implied))?);
            }
            any.push(Condition::All(all));
        }
        Ok(Condition::Any(any))
    }

    fn simple_condition(&mut self, implied: &mut Implied) -> Parsed<Condition> {
        if let Some((subject, last)) = implied.as_mut()
            && let Some(relation) = self.relation()
        {
            *last = relation;
            let subject = subject.clone();
            return self.objects(subject, relation, implied);
        }
        if self.eat("NOT") {
            return Ok(self.nested(|it| it.simple_condition(implied))?.not());
        }
        if self.sees("(") && self.encloses_condition() {
            self.advance();
            let inner = self.alternatives(implied)?;
            return self.expect(")").map(|()| inner);
        }
        if let Some(&Special::Status(switch, is_on)) = self.special() {
            self.advance();
            let is_set = Condition::Compare(
                self.switch(switch).into(),
                Relation::EQUAL,
                Expr::Text(vec![0xF1]),
            );
            return Ok(if is_on { is_set } else { is_set.not() });
        }
        if self.sees_condition_name() {
            let reference = self.reference(false, true)?;
            return Ok(self.condition_of(&reference));
        }
        let (first, subject) = (self.peek(), self.expression()?);
        if let Some(relation) = self.relation() {
            *implied = Some((subject.clone(), relation));
            return self.objects(subject, relation, implied);
        }
        match (self.test(&subject, first)?, implied) {
            (Some(test), implied) => {
                *implied = Some((subject, Relation::EQUAL));
                Ok(test)
            }
            (None, Some((left, relation))) => {
                self.comparison(left.clone(), *relation, subject, first)
            }
            (None, None) => Err(self.expected("a comparison or a test")),
        }
    }

    /// What follows a relational operator: an operand, or several in parentheses.
    fn objects(
        &mut self,
        subject: Expr,
        relation: Relation,
        implied: &mut Implied,
    ) -> Parsed<Condition> {
        if self.sees("(") && self.encloses_condition() {
            return self.nested(|it| it.simple_condition(implied));
        }
        let (first, object) = (self.peek(), self.expression()?);
        self.comparison(subject, relation, object, first)
    }

    pub(super) fn comparison(
        &mut self,
        left: Expr,
        relation: Relation,
        right: Expr,
        at: &Token,
    ) -> Parsed<Condition> {
        let is_computed = |it: &Expr| matches!(it, Expr::Binary(..)) || it.is_float();
        if (is_computed(&left) && !right.is_numeric())
            || (is_computed(&right) && !left.is_numeric())
        {
            return Err(
                self.error(at.at, "an arithmetic expression can be compared only with a number")
            );
        }
        Ok(Condition::Compare(left, relation, right))
    }

    pub(super) fn relation(&mut self) -> Option<Relation> {
        let start = self.next;
        self.eat("IS");
        let is_negated = self.eat("NOT");
        let forms = [
            (">=", Relation::AT_LEAST),
            ("<=", Relation::AT_MOST),
            ("GREATER|> THAN? OR EQUAL|= TO?", Relation::AT_LEAST),
            ("LESS|< THAN? OR EQUAL|= TO?", Relation::AT_MOST),
            ("GREATER|> THAN?", Relation::GREATER),
            ("LESS|< THAN?", Relation::LESS),
            ("EQUAL|= TO?", Relation::EQUAL),
        ];
        let found = self
            .peek()
            .is_any(&RELATIONS)
            .then(|| forms.into_iter().find(|(form, _)| self.eat(form)))
            .flatten();
        if found.is_none() {
            self.next = start;
        }
        found.map(|(_, relation)| if is_negated { relation.inverse() } else { relation })
    }

    /// A class or sign test, if one follows.
    fn test(&mut self, subject: &Expr, first: &Token) -> Parsed<Option<Condition>> {
        let start = self.next;
        self.eat("IS");
        let is_negated = self.eat("NOT");
        let class = |is_in: fn(char) -> bool| {
            let table = (0..=255).map(|byte| u8::from(!is_in(CodePage::Cp037.to_char(byte))));
            Condition::Class(subject.clone(), table.collect())
        };
        let test = match (
            self.special(),
            if self.peek().kind == Kind::Word { &*self.peek().text } else { "" },
        ) {
            (Some(Special::Class(table)), _) => Condition::Class(subject.clone(), table.clone()),
            (_, "NUMERIC") => match subject.field().and_then(|it| Some((it, it.numeric()?))) {
                Some((field, format))
                    if format.signed || !matches!(format.usage, Usage::Zoned { .. }) =>
                {
                    Condition::Numeric(field.clone())
                }
                _ => class(|it| it.is_ascii_digit()),
            },
            (_, "ALPHABETIC") => class(|it| it == ' ' || it.is_ascii_alphabetic()),
            (_, "ALPHABETIC-LOWER") => class(|it| it == ' ' || it.is_ascii_lowercase()),
            (_, "ALPHABETIC-UPPER") => class(|it| it == ' ' || it.is_ascii_uppercase()),
            (_, "POSITIVE") => {
                self.comparison(subject.clone(), Relation::GREATER, Expr::Zero, first)?
            }
            (_, "NEGATIVE") => {
                self.comparison(subject.clone(), Relation::LESS, Expr::Zero, first)?
            }
            (_, word) if ZEROS.contains(&word) => {
                self.comparison(subject.clone(), Relation::EQUAL, Expr::Zero, first)?
            }
            _ => {
                self.next = start;
                return Ok(None);
            }
        };
        self.advance();
        Ok(Some(if is_negated { test.not() } else { test }))
    }

    fn is_condition_name(&self, token: &Token) -> bool {
        let items = self.data.names.get(&token.text).filter(|_| token.kind == Kind::Word);
        items.is_some_and(|all| {
            all.iter().any(|&it| self.data.items[it].category == Category::Condition)
        })
    }

    pub(super) fn sees_condition_name(&mut self) -> bool {
        let start = self.next;
        let name = self.is_condition_name(self.peek()).then(|| self.name().ok()).flatten();
        self.next = start;
        let found = name.map(|name| self.candidates(&name, self.current)).unwrap_or_default();
        found.iter().any(|&it| self.data.items[it].category == Category::Condition)
    }

    /// Whether a token can only be part of a condition.
    fn is_logical(&self, token: &Token) -> bool {
        let is_special = matches!(
            self.environment.names.get(&token.text),
            Some(Special::Class(_) | Special::Status(..))
        );
        token.is_any(&RELATIONS)
            || token.is_any(&TESTS)
            || token.is("NOT")
            || (is_special && token.kind == Kind::Word)
            || self.is_condition_name(token)
    }

    /// Whether the parentheses that open here hold a condition, and not arithmetic.
    fn encloses_condition(&self) -> bool {
        let mut depth = 0;
        for pair in self.tokens[self.next..].windows(2) {
            depth += i32::from(pair[0].is("(")) - i32::from(pair[0].is(")"));
            if depth == 0 || pair[0].is(".") {
                break;
            }
            let is_zero_test = pair[1].is_any(&ZEROS)
                && (pair[0].kind == Kind::Word || pair[0].is(")"))
                && depth == 1;
            if self.is_logical(&pair[0]) || is_zero_test {
                return true;
            }
        }
        false
    }

    /// Whether a subject of EVALUATE is a condition.
    pub(super) fn sees_condition(&self) -> bool {
        let rest = &self.tokens[self.next..];
        let subject =
            rest.iter().take_while(|it| !it.is_any(&["WHEN", "ALSO", "."]) && !it.is_verb());
        subject.enumerate().any(|(at, it)| {
            self.is_logical(it) || (at > 0 && it.is_any(&ZEROS) && rest[at - 1].kind == Kind::Word)
        })
    }

    pub(super) fn condition_of(&self, name: &Reference) -> Condition {
        let compare = |relation, value: &Expr| {
            Condition::Compare(name.field.clone().into(), relation, value.clone())
        };
        let values = self.data.items[name.item].values.iter().map(|(first, last)| match last {
            Some(last) => Condition::All(vec![
                compare(Relation::AT_LEAST, first),
                compare(Relation::AT_MOST, last),
            ]),
            None => compare(Relation::EQUAL, first),
        });
        Condition::Any(values.collect())
    }

    /// The character, 0 or 1, of an UPSI switch.
    pub(super) fn switch(&mut self, number: u32) -> Field {
        let at = self.statement;
        let initial = &mut self.program().initial;
        if !initial.iter().any(|it| matches!(it.1, Op::Invoke(Callee::Routine("ZCOBUPSI"), _))) {
            initial.push((at, Op::Invoke(Callee::Routine("ZCOBUPSI"), Vec::new())));
        }
        Field::new(Base::Register(RUN_UNIT), run_unit::UNTUPSI.offset + number, 1, Field::TEXT)
    }
}
