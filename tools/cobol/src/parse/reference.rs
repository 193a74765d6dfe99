//! Identifiers: qualification, subscripts and reference modification.

use std::sync::Arc;

use zsys_language::Operator;
use zsys_source::{Diagnostic, did_you_mean};

use super::Parser;
use super::data::{Category, Section};
use crate::ir::{Expr, Field};
use crate::report::{Parsed, Position, Reported};
use crate::text::Kind;

/// A data name and its qualifiers.
#[derive(Clone, Debug)]
pub struct Name {
    pub words: Vec<Arc<str>>,
    pub at: Position,
}

/// An identifier.
#[derive(Clone, Debug)]
pub struct Reference {
    pub item: usize,
    pub at: Position,
    pub field: Field,
    pub category: Category,
    pub subscripts: Vec<Expr>,
}

impl Field {
    /// Moves it on by `count - 1` steps.
    fn step(&mut self, count: Expr, size: u32) {
        self.shift(count, size as i32);
        self.offset = self.offset.wrapping_sub_unsigned(size);
    }

    fn shift(&mut self, count: Expr, size: i32) {
        match (count.constant(), count) {
            (Some(count), _) => self.offset = self.offset.wrapping_add(count.wrapping_mul(size)),
            (_, Expr::Binary(operator @ (Operator::Add | Operator::Subtract), left, right))
                if right.constant().is_some() =>
            {
                self.shift(*left, size);
                self.shift(*right, if operator == Operator::Add { size } else { -size });
            }
            (_, count) => self.index.push((count, size)),
        }
    }
}

impl Parser<'_> {
    pub(super) fn name(&mut self) -> Parsed<Name> {
        if !self.peek().is_name() && !self.data.names.contains_key(&self.peek().text)
            || self.peek().kind != Kind::Word
        {
            return Err(self.expected("a data name"));
        }
        let mut name = Name { at: self.at(), words: vec![self.advance().text.clone()] };
        while self.eat("OF|IN") {
            name.words.push(self.word("the name of a group")?.text.clone());
        }
        Ok(name)
    }

    /// The items that a name fits, in the innermost program that has any.
    pub(super) fn candidates(&self, name: &Name, program: usize) -> Vec<usize> {
        let items = &self.data.items;
        let fits = |&index: &usize| {
            let file = match self.data.record_of(index).section {
                Section::File(file) => Some(&self.files[file].name),
                _ => None,
            };
            let mut holders =
                self.data.lineage(index).skip(1).map(|it| &items[it].name).chain(file);
            name.words[1..].iter().all(|word| holders.any(|it| it == word))
        };
        let named = self.data.names.get(&name.words[0]).map_or(&[][..], Vec::as_slice);
        for scope in std::iter::successors(Some(program), |&it| self.unit.programs[it].parent) {
            let is_visible = |&it: &usize| {
                items[it].program == scope
                    && (scope == program || self.data.record_of(it).is_global)
            };
            let mut found: Vec<_> = named.iter().copied().filter(is_visible).filter(fits).collect();
            // A program's own item hides a special register.
            if found.len() > 1 {
                found.retain(|&it| items[it].at.file != self.supplied.registers[0].at.file);
            }
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    /// The item that a name stands for in a program.
    pub(super) fn find(&mut self, name: &Name, program: usize) -> Parsed<usize> {
        let shown = || name.words.join(" OF ");
        match self.candidates(name, program)[..] {
            [item] => Ok(item),
            [] => {
                let names =
                    self.data.names.keys().map(|it| &**it).filter(|it| **it != *name.words[0]);
                let help =
                    self.report.has_room().then(|| did_you_mean(&name.words[0], names)).flatten();
                // The name is likely to be in a copybook that has been reported as missing.
                if help.is_none() && !self.report.missing.is_empty() {
                    return Err(Reported);
                }
                Err(self.error_with(name.at, format!("{} is not defined", shown()), help))
            }
            ref several => {
                let fault = Diagnostic::error(format!("{} is ambiguous", shown()))
                    .with_help("qualify it with OF and a group's name");
                let spans =
                    several.iter().take(4).map(|&it| self.report.span(self.data.items[it].at));
                let fault =
                    spans.fold(fault, |fault, span| fault.with_note("defined here", Some(span)));
                Err(self.report.add(name.at, fault))
            }
        }
    }

    /// As [`Self::find`], but an item in `group` needs no qualification.
    pub(super) fn find_within(&mut self, name: &Name, group: Option<usize>) -> Parsed<usize> {
        let program = group.map_or(self.current, |it| self.data.items[it].program);
        let mut all = self.candidates(name, program);
        all.retain(|&item| self.data.lineage(item).any(|it| Some(it) == group));
        if let [item] = all[..] { Ok(item) } else { self.find(name, program) }
    }

    /// How many elements a table has now.
    pub(super) fn count_of(&mut self, table: usize) -> Parsed<Expr> {
        let item = &self.data.items[table];
        let Some(name) = item.table.as_ref().and_then(|it| it.depending.clone()) else {
            return Ok(Expr::integer(item.count()));
        };
        let object = self.find_within(&name, self.data.lineage(table).last())?;
        let count = Expr::from(self.data.items[object].field());
        if count.is_numeric() {
            Ok(count)
        } else {
            Err(self.error(name.at, "the object of DEPENDING ON must be numeric"))
        }
    }

    /// Whether a table's count lies in a group.
    pub(super) fn holds(&self, group: usize, count: &Expr) -> bool {
        let group = &self.data.items[group];
        let bytes = group.offset..group.offset + group.size;
        count.field().is_some_and(|it| it.base == group.base && bytes.contains(&(it.offset as u32)))
    }

    /// The tables that an item is in or is, outermost first.
    pub(super) fn tables_of(&self, item: usize) -> Vec<usize> {
        let items = &self.data.items;
        let lineage = self.data.lineage(item).take_while(|&it| items[it].level != 0);
        let mut tables: Vec<_> = lineage.filter(|&it| items[it].table.is_some()).collect();
        tables.reverse();
        tables
    }

    /// An item's field; for a condition name, its variable's. A receiver that holds its own count
    /// has its greatest length.
    pub(super) fn locate(
        &mut self,
        item: usize,
        subscripts: &[Expr],
        receives: bool,
    ) -> Parsed<Field> {
        let item =
            self.data.lineage(item).find(|&it| self.data.items[it].level != 88).unwrap_or(item);
        let mut field = self.data.items[item].field();
        for (table, subscript) in self.tables_of(item).into_iter().zip(subscripts) {
            field.step(subscript.clone(), self.data.items[table].size);
        }
        let (own, record) = (&self.data.items[item], self.data.record_of(item));
        let (start, inner, earlier) = (
            own.offset,
            own.varying.clone(),
            if own.level == 0 { Vec::new() } else { record.varying.clone() },
        );
        for table in earlier {
            let (size, most) = (self.data.items[table].size, self.data.items[table].count());
            if self.data.items[table].offset + size * most <= start {
                field.shift(
                    self.count_of(table)?.with(Operator::Subtract, Expr::integer(most)),
                    size as i32,
                );
            }
        }
        let (mut fixed, mut terms) = (field.length, Vec::new());
        for table in inner.into_iter().filter(|&it| it != item) {
            let (size, most, count) = (
                self.data.items[table].size,
                self.data.items[table].count(),
                self.count_of(table)?,
            );
            if !(receives && self.holds(item, &count)) {
                fixed = fixed.saturating_sub(size * most);
                terms.push(count.with(Operator::Multiply, Expr::integer(size)));
            }
        }
        let sum = terms.into_iter().reduce(|sum, term| sum.with(Operator::Add, term));
        field.variable = sum.map(|sum| sum.with(Operator::Add, Expr::integer(fixed)));
        Ok(field)
    }

    pub(super) fn identifier(&mut self) -> Parsed<Reference> {
        self.data_reference(false)
    }

    pub(super) fn receiver(&mut self) -> Parsed<Reference> {
        self.data_reference(true)
    }

    fn data_reference(&mut self, receives: bool) -> Parsed<Reference> {
        let reference = self.reference(receives, true)?;
        if reference.category == Category::Condition {
            return Err(self.error(reference.at, "a condition name cannot stand for data"));
        }
        Ok(reference)
    }

    /// An identifier or a condition name.
    pub(super) fn reference(
        &mut self,
        receives: bool,
        needs_subscripts: bool,
    ) -> Parsed<Reference> {
        let name = self.name()?;
        let item = self.find(&name, self.current)?;
        let tables = self.tables_of(item);
        let mut subscripts = Vec::new();
        if self.sees("(")
            && !self.sees_modification()
            && (!tables.is_empty() || self.peek().is_joined)
        {
            subscripts = self.nested(|it| it.subscripts(&tables))?;
        }
        if subscripts.len() != tables.len() && (needs_subscripts || !subscripts.is_empty()) {
            return Err(self.error(
                name.at,
                format!(
                    "{} takes {} subscript{}, not {}",
                    name.words[0],
                    tables.len(),
                    if tables.len() == 1 { "" } else { "s" },
                    subscripts.len()
                ),
            ));
        }
        let field = self.locate(item, &subscripts, receives)?;
        let mut reference = Reference {
            item,
            at: name.at,
            field,
            category: self.data.items[item].category,
            subscripts,
        };
        if self.sees_modification() {
            let (start, length) = self.nested(Self::modification)?;
            self.modify(&mut reference, start, length)?;
        }
        Ok(reference)
    }

    fn subscripts(&mut self, tables: &[usize]) -> Parsed<Vec<Expr>> {
        self.expect("(")?;
        let mut all: Vec<(Position, bool, Expr)> = Vec::new();
        while !self.eat(")") {
            all.push((
                self.at(),
                self.peek().kind == Kind::Number && self.peek().text.starts_with(['+', '-']),
                self.number()?,
            ));
        }
        // With too many subscripts, a signed one is an increment written against its sign.
        while let Some(at) =
            all.iter().rposition(|it| it.1).filter(|&at| at > 0 && all.len() > tables.len())
        {
            let increment = all.remove(at).2;
            all[at - 1].2 = all[at - 1].2.clone().with(Operator::Add, increment);
        }
        for ((at, _, subscript), &table) in all.iter().zip(tables) {
            let most = self.data.items[table].count();
            if subscript.constant().is_some_and(|it| it < 1 || it as u32 > most) {
                self.report.warn(*at, format!("this subscript is not from 1 to {most}"));
            }
        }
        Ok(all.into_iter().map(|it| it.2).collect())
    }

    /// Whether parentheses with a colon follow.
    pub(super) fn sees_modification(&self) -> bool {
        let mut depth = 0;
        for token in &self.tokens[self.next..] {
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            if depth <= 0 || token.is(".") || (depth == 1 && token.is(":")) {
                return depth == 1 && token.is(":");
            }
        }
        false
    }

    pub(super) fn modification(&mut self) -> Parsed<(Expr, Option<Expr>)> {
        self.expect("(")?;
        let start = self.formula()?;
        self.expect(":")?;
        let length = if self.sees(")") { None } else { Some(self.formula()?) };
        self.expect(")").map(|()| (start, length))
    }

    fn modify(&mut self, reference: &mut Reference, start: Expr, length: Option<Expr>) -> Parsed {
        let field = &mut reference.field;
        let rest = || {
            field
                .size()
                .with(Operator::Add, Expr::integer(1))
                .with(Operator::Subtract, start.clone())
        };
        let length = length.unwrap_or_else(rest);
        let (first, count) = (start.constant().unwrap_or(1), length.constant().unwrap_or(1));
        if first < 1 || !(1..1 << 24).contains(&count) {
            return Err(self.error(
                reference.at,
                "a reference modification has a position and a length of 1 or more",
            ));
        }
        if i64::from(first) + i64::from(count) - 1 > field.length.into() {
            self.report.warn(
                reference.at,
                format!(
                    "this reference modification goes beyond the item's {} bytes",
                    field.length
                ),
            );
        }
        field.step(start, 1);
        (field.length, field.variable) = if length.constant().is_some() {
            (count as u32, None)
        } else {
            (field.length, Some(length))
        };
        (field.shape, field.is_group, reference.category) =
            (Field::TEXT, false, Category::Alphanumeric);
        Ok(())
    }
}
