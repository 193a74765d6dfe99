//! SEARCH and SEARCH ALL.

use zsys_language::Operator::{Add, Divide};

use crate::ir::{Condition, Expr, Field, Label, Op, Relation};
use crate::parse::Parser;
use crate::report::Parsed;

/// The equalities of a condition that is nothing else.
fn equalities(condition: Condition, found: &mut Vec<(Field, Expr)>) -> Option<()> {
    match condition {
        Condition::Compare(Expr::Field(key), Relation::EQUAL, value) => found.push((*key, value)),
        Condition::Any(any) if any.len() == 1 => equalities(Condition::All(any), found)?,
        Condition::All(all) => all.into_iter().try_for_each(|it| equalities(it, found))?,
        _ => return None,
    }
    Some(())
}

impl Parser<'_> {
    pub(super) fn search(&mut self) -> Parsed {
        let (is_binary, reference) = (self.eat("ALL"), self.reference(false, false)?);
        let indexes = self.data.items[reference.item].table.iter().flat_map(|it| &it.indexes);
        let indexes: Vec<_> = indexes.map(|&it| self.data.items[it].field()).collect();
        if indexes.is_empty() {
            return Err(self.error(reference.at, "SEARCH needs a table with INDEXED BY"));
        }
        let mut counters = vec![indexes[0].clone()];
        if self.eat("VARYING") {
            let counter = self.counter()?;
            counters.retain(|_| !indexes.contains(&counter));
            counters.push(counter);
        }
        let [start, exhausted, end] = [(); 3].map(|()| self.label());
        self.emit(Op::Jump(start));
        self.emit(Op::Label(exhausted));
        if self.eat("AT? END") {
            self.statements();
        }
        self.emit(Op::Jump(end));
        self.emit(Op::Label(start));
        let count = self.count_of(reference.item)?;
        if is_binary {
            self.bisect(reference.item, &counters[0], count, exhausted)?;
            self.statements();
        } else {
            self.emit(Op::Unless(
                Condition::Compare(counters[0].clone().into(), Relation::AT_MOST, count),
                exhausted,
            ));
            while self.eat("WHEN") {
                let condition = self.or_recover(Condition::ALWAYS, Self::condition);
                self.when(condition, |it| {
                    it.statements();
                    it.emit(Op::Jump(end));
                });
            }
            counters.iter().for_each(|counter| self.increase(counter, Expr::integer(1)));
            self.emit(Op::Jump(start));
        }
        self.eat("END-SEARCH");
        self.emitted(Op::Label(end))
    }

    /// Falls through with the index at an element whose keys match.
    fn bisect(&mut self, table: usize, index: &Field, count: Expr, exhausted: Label) -> Parsed {
        self.expect("WHEN")?;
        let (at, mut tests) = (self.at(), Vec::new());
        let is_plain = equalities(self.condition()?, &mut tests).is_some();
        let (low, high, top) = (self.temporary_word(), self.temporary_word(), self.label());
        self.assign(&low, Expr::integer(1));
        self.assign(&high, count);
        self.emit(Op::Label(top));
        self.emit(Op::Unless(
            Condition::Compare(low.clone().into(), Relation::AT_MOST, high.clone().into()),
            exhausted,
        ));
        self.assign(
            index,
            Expr::from(low.clone()).with(Add, high.clone().into()).with(Divide, Expr::integer(2)),
        );
        for (name, descends) in
            self.data.items[table].table.iter().flat_map(|it| it.keys.clone()).collect::<Vec<_>>()
        {
            let key = self.find_within(&name, Some(table))?;
            let (offset, size) = (self.data.items[key].offset as i32, self.data.items[key].size);
            let strides: Vec<_> = self
                .tables_of(key)
                .iter()
                .map(|&it| self.data.items[it].size.max(1) as i32)
                .collect();
            let is_key = |it: &Field| {
                let distance = it
                    .index
                    .iter()
                    .fold(it.offset.wrapping_sub(offset), |sum, term| sum.wrapping_add(term.1));
                it.length == size
                    && strides.iter().fold(distance, |rest, &stride| rest.rem_euclid(stride)) == 0
            };
            let Some(position) = tests.iter().position(|it| is_key(&it.0)) else { continue };
            let (key, value) = tests.remove(position);
            let [before, after] = if descends {
                [Relation::GREATER, Relation::LESS]
            } else {
                [Relation::LESS, Relation::GREATER]
            };
            for (relation, bound, step) in [(before, &low, 1), (after, &high, -1)] {
                self.when(Condition::Compare(key.clone().into(), relation, value.clone()), |it| {
                    it.assign(bound, Expr::from(index.clone()).with(Add, Expr::integer(step)));
                    it.emit(Op::Jump(top));
                });
            }
        }
        if is_plain && tests.is_empty() {
            Ok(())
        } else {
            Err(self.error(at, "SEARCH ALL tests the table's keys for equality, joined by AND"))
        }
    }
}
