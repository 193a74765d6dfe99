//! MOVE, SET and INITIALIZE.

use zsys_ebcdic::BLANK;
use zsys_language::{Operator, Shape};

use crate::blocks::FRAME;
use crate::ir::{Base, Expr, Field, Op};
use crate::parse::Parser;
use crate::parse::data::{Category, as_valued};
use crate::parse::environment::Special;
use crate::parse::reference::Reference;
use crate::report::Parsed;

const CATEGORIES: [(&str, Category); 5] = [
    ("ALPHABETIC", Category::Alphabetic),
    ("ALPHANUMERIC", Category::Alphanumeric),
    ("ALPHANUMERIC-EDITED", Category::AlphanumericEdited),
    ("NUMERIC", Category::Numeric),
    ("NUMERIC-EDITED", Category::NumericEdited),
];

/// What INITIALIZE gives to elementary items.
#[derive(Default)]
struct Initial {
    includes_filler: bool,
    uses_values: bool,
    replacements: Vec<(Category, Expr)>,
    uses_defaults: bool,
}

impl Parser<'_> {
    pub(super) fn move_statement(&mut self) -> Parsed {
        if self.eat("CORR|CORRESPONDING") {
            let from = self.identifier()?;
            self.expect("TO")?;
            for to in self.list(Self::identifier)? {
                self.corresponding(&from, &to)?
                    .into_iter()
                    .for_each(|(from, to)| self.emit(Op::Move(from.into(), to)));
            }
            return Ok(());
        }
        let mut value = self.operand()?;
        self.expect("TO")?;
        let receivers = self.list(Self::receiver)?;
        // The first move may change the sender's subscripts.
        if let Some(field) = value
            .field()
            .filter(|it| receivers.len() > 1 && (!it.index.is_empty() || it.variable.is_some()))
        {
            value = self.pinned(field).into();
        }
        for to in receivers {
            if let (Expr::Text(text), Shape::Number(_)) = (&value, &to.field.shape)
                && text.iter().any(|it| it & 0xF > 9)
            {
                self.report.warn(to.at, "the literal is not a number, and this item is numeric");
            }
            self.emit(Op::Move(value.clone(), to.field));
        }
        Ok(())
    }

    /// A field whose address and length stay what they are now.
    pub(super) fn pinned(&mut self, field: &Field) -> Field {
        let address = self.temporary_word();
        self.emit(Op::Move(field.clone().address().into(), address.clone()));
        let variable = field.variable.clone().map(|length| {
            let word = self.temporary_word();
            self.assign(&word, length);
            word.into()
        });
        Field {
            base: Base::Pointer(FRAME, address.offset as u32),
            offset: 0,
            index: Vec::new(),
            variable,
            ..field.clone()
        }
    }

    /// The pairs of items that have the same names under two groups.
    pub(super) fn corresponding(
        &mut self,
        from: &Reference,
        to: &Reference,
    ) -> Parsed<Vec<(Field, Field)>> {
        if let Some(wrong) = [from, to].iter().find(|it| it.category != Category::Group) {
            return Err(self.error(wrong.at, "CORRESPONDING needs group items"));
        }
        let mut pairs = Vec::new();
        self.pair_up(from.item, to.item, &mut pairs);
        let fields = |(left, right)| {
            Ok((
                self.locate(left, &from.subscripts, false)?,
                self.locate(right, &to.subscripts, true)?,
            ))
        };
        pairs.into_iter().map(fields).collect()
    }

    fn pair_up(&self, from: usize, to: usize, pairs: &mut Vec<(usize, usize)>) {
        let items = &self.data.items;
        let members = |group: usize| {
            let children = items[group].children.iter().map(|&it| (it, &items[it]));
            children.filter(|(_, it)| {
                !it.name.is_empty()
                    && it.redefines.is_none()
                    && it.table.is_none()
                    && it.category != Category::Internal
            })
        };
        for (left, sender) in members(from) {
            match members(to).find(|(_, it)| it.name == sender.name) {
                Some((right, it))
                    if it.category == Category::Group && sender.category == Category::Group =>
                {
                    self.pair_up(left, right, pairs)
                }
                Some((right, _)) => pairs.push((left, right)),
                None => {}
            }
        }
    }

    pub(super) fn set(&mut self) -> Parsed {
        if matches!(self.special(), Some(Special::Switch(_))) {
            return self.set_switches();
        }
        if self.sees_condition_name() {
            return self.set_conditions();
        }
        let receivers =
            self.list(|it| if it.eat("ADDRESS OF") { it.locator() } else { it.counter() })?;
        let operator = if self.eat("UP BY") {
            Some(Operator::Add)
        } else {
            self.eat("DOWN BY").then_some(Operator::Subtract)
        };
        if operator.is_none() {
            self.expect("TO")?;
        }
        let mut value =
            if self.eat("ENTRY") { self.program_address()?.into() } else { self.number()? };
        // The step may be one of the receivers.
        if operator.is_some() && receivers.len() > 1 {
            let step = self.temporary_word();
            self.assign(&step, value);
            value = step.into();
        }
        for to in receivers {
            let own = Expr::from(to.clone());
            self.assign(
                &to,
                operator
                    .map_or_else(|| value.clone(), |operator| own.with(operator, value.clone())),
            );
        }
        Ok(())
    }

    /// After ADDRESS OF, the word that is to be changed.
    pub(super) fn locator(&mut self) -> Parsed<Field> {
        let (at, field) = (self.at(), self.address_of()?);
        if matches!(field.base, Base::AddressOf(_)) {
            return Err(
                self.error(at, "only a record of the linkage section can be given an address")
            );
        }
        Ok(field)
    }

    fn set_switches(&mut self) -> Parsed {
        let mut switches = Vec::new();
        while let Some(&Special::Switch(number)) = self.special() {
            self.advance();
            switches.push(self.switch(number));
            if self.eat("TO") {
                let state = Expr::Text(vec![0xF0 + u8::from(self.sees("ON"))]);
                self.expect("ON|OFF")?;
                switches.drain(..).for_each(|switch| self.emit(Op::Move(state.clone(), switch)));
            }
        }
        if switches.is_empty() { Ok(()) } else { Err(self.expected("TO")) }
    }

    fn set_conditions(&mut self) -> Parsed {
        let names = self.list(|it| it.reference(true, true))?;
        let is_true = !self.sees("TO FALSE");
        self.expect("TO TRUE|FALSE")?;
        for name in names {
            let item = &self.data.items[name.item];
            let value = if is_true {
                item.values.first().map(|it| &it.0)
            } else {
                item.false_value.as_ref()
            };
            let Some(value) = value.filter(|_| name.category == Category::Condition).cloned()
            else {
                return Err(self.error(name.at, "this is not a condition name with such a value"));
            };
            let field = as_valued(name.field, &value);
            self.emit(Op::Move(value, field));
        }
        Ok(())
    }

    fn category(&mut self) -> Option<Category> {
        CATEGORIES.iter().find(|(word, _)| self.eat(word)).map(|it| it.1)
    }

    pub(super) fn initialize(&mut self) -> Parsed {
        let mut receivers = Vec::new();
        while receivers.is_empty() || (self.sees_operand() && !self.sees("FILLER|ALL|DEFAULT")) {
            let (at, receiver) = (self.at(), self.receiver()?);
            if receiver.category == Category::Group && self.data.items[receiver.item].level == 66 {
                return Err(self.error(at, "a group that RENAMES makes cannot be initialized"));
            }
            receivers.push(receiver);
        }
        let mut initial = Initial {
            includes_filler: self.eat("WITH? FILLER"),
            uses_values: self.eat("ALL TO? VALUE"),
            ..Initial::default()
        };
        if self.eat("THEN? REPLACING") {
            while let Some(category) = self.category() {
                self.expect("DATA? BY")?;
                initial.replacements.push((category, self.operand()?));
            }
        }
        initial.uses_defaults = self.eat("THEN? TO? DEFAULT")
            || (initial.replacements.is_empty() && !initial.uses_values);
        for receiver in receivers {
            if receiver.category == Category::Group {
                self.initialize_group(receiver.item, receiver.item, &receiver.subscripts, &initial);
            } else {
                self.initialize_item(receiver.item, receiver.category, receiver.field, &initial);
            }
        }
        Ok(())
    }

    /// `group` is the receiver, or in it. A receiver that holds its own count has its greatest length.
    fn initialize_group(
        &mut self,
        receiver: usize,
        group: usize,
        subscripts: &[Expr],
        initial: &Initial,
    ) {
        for child in self.data.items[group].children.clone() {
            let item = &self.data.items[child];
            let (category, is_table) = (item.category, item.table.is_some());
            if item.redefines.is_some()
                || (item.name.is_empty() && category != Category::Group && !initial.includes_filler)
            {
                continue;
            }
            let element = |it: &mut Self, subscripts: &[Expr]| {
                if category == Category::Group {
                    it.initialize_group(receiver, child, subscripts, initial);
                } else if let Ok(field) = it.locate(child, subscripts, true) {
                    it.initialize_item(child, category, field, initial);
                }
            };
            if !is_table {
                element(self, subscripts);
            } else if let Ok(count) = self.count_of(child) {
                let most = Expr::integer(self.data.items[child].count());
                let count = if self.holds(receiver, &count) { most } else { count };
                self.count_to(count, |it, index| element(it, &[subscripts, &[index]].concat()));
            }
        }
    }

    fn initialize_item(
        &mut self,
        item: usize,
        category: Category,
        field: Field,
        initial: &Initial,
    ) {
        if let Some((value, _)) =
            self.data.items[item].values.first().filter(|_| initial.uses_values).cloned()
        {
            let field = as_valued(field, &value);
            return self.emit(Op::Move(value, field));
        }
        let value = match (initial.replacements.iter().find(|it| it.0 == category), category) {
            (Some((_, value)), _) => value.clone(),
            _ if !initial.uses_defaults => return,
            (_, Category::Internal) => return,
            (_, Category::Numeric | Category::NumericEdited) => Expr::Zero,
            _ => Expr::All(vec![BLANK]),
        };
        self.emit(Op::Move(value, field));
    }
}
