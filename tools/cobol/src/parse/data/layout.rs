//! Gives items their sizes and addresses.

use zsys_language::{Format, Shape};

use super::{Category, Clauses, Section, Usage};
use crate::blocks::{FRAME, NAME_LENGTH, STATIC};
use crate::ir::{Argument, Base, Callee, Expr, Field, Op};
use crate::options::Dialect;
use crate::parse::Parser;
use crate::report::Parsed;

/// What MOVE LONG can move.
const MAX_ITEM: u64 = 0xFF_FFFF;

impl Parser<'_> {
    /// Lays out the items from `first` on, which are the current program's.
    pub(super) fn lay_out(&mut self, first: usize) {
        let all = first..self.data.items.len();
        let records: Vec<_> = all
            .clone()
            .filter(|&it| self.data.items[it].parent.is_none() && self.data.items[it].level != 0)
            .collect();
        for &record in &records {
            self.measure(record, 0, &Clauses::default());
        }
        self.place_files();
        for (position, &record) in records.iter().enumerate() {
            self.place(record, &records[position..]);
        }
        for index in all.clone() {
            let (item, record) = (&self.data.items[index], self.data.record_of(index));
            let (base, offset) = match item.parent {
                None => continue,
                Some(_) if item.level == 0 => {
                    let register = if record.section == Section::Local { FRAME } else { STATIC };
                    (Base::Register(register), self.allocate_index(register))
                }
                Some(_) => (record.base.clone(), record.offset + item.offset),
            };
            (self.data.items[index].base, self.data.items[index].offset) = (base, offset);
        }
        for index in all {
            _ = self.rename(index);
            _ = self.check_table(index);
        }
        records.into_iter().for_each(|record| self.initial_values(record));
    }

    /// Sizes an item at an offset in its record, or after it if it is synchronized. Returns the
    /// strictest boundary that anything in it needs.
    fn measure(&mut self, index: usize, offset: u32, inherited: &Clauses) -> u32 {
        let item = &mut self.data.items[index];
        item.clauses.usage = item.clauses.usage.or(inherited.usage);
        item.clauses.sign = item.clauses.sign.or(inherited.sign);
        item.clauses.is_synchronized |= inherited.is_synchronized;
        item.offset = offset;
        let boundary = if item.children.is_empty() {
            self.measure_elementary(index)
        } else {
            self.measure_group(index)
        };
        let item = &mut self.data.items[index];
        if let Some(table) = &item.table {
            item.size = item.size.next_multiple_of(boundary);
            item.varying.extend(table.depending.is_some().then_some(index));
        }
        if u64::from(item.size) * u64::from(item.count()) > MAX_ITEM {
            (item.size, item.table, item.children) = (1, None, Vec::new());
            item.varying.clear();
            self.report.error(item.at, "an item may have 16,777,215 bytes");
        }
        boundary
    }

    fn measure_elementary(&mut self, index: usize) -> u32 {
        let item = &mut self.data.items[index];
        let is_z390 = self.options.dialect == Dialect::Z390;
        if item.clauses.usage == Some(Usage::Binary) && (self.cards.native_binary || is_z390) {
            item.clauses.usage = Some(Usage::Native);
        }
        if is_z390 && item.clauses.picture.is_none() && item.clauses.usage.is_none() {
            // z390's maps name a group field so, and it is as long as what redefines it.
            (item.category, item.size) = (Category::Group, 1);
            return 1;
        }
        (item.category, item.shape, item.size) =
            item.clauses.shape(&self.environment).unwrap_or_else(|why| {
                if !item.clauses.is_cut_short {
                    self.report.error(
                        item.at,
                        format!(
                            "{} {why}",
                            if item.name.is_empty() { "FILLER" } else { &item.name }
                        ),
                    );
                }
                (Category::Numeric, Field::native(4), 4)
            });
        if let (Shape::Number(Format { signed, .. }), Some(Usage::Native), true) =
            (&mut item.shape, item.clauses.usage, is_z390)
        {
            *signed = true;
        }
        let boundary = match item.clauses.usage {
            _ if !item.clauses.is_synchronized || item.redefines.is_some() => 1,
            None | Some(Usage::Display | Usage::Packed) => 1,
            Some(Usage::Float(size)) => size,
            Some(_) => item.size.min(4),
        };
        item.offset = item.offset.next_multiple_of(boundary);
        boundary
    }

    fn measure_group(&mut self, index: usize) -> u32 {
        let item = &self.data.items[index];
        if item.clauses.picture.is_some() {
            self.report.error(item.at, "an item with a PICTURE cannot have items under it");
        }
        let (clauses, start) = (item.clauses.clone(), item.offset);
        let (mut end, mut boundary, mut varying) = (start, 1, Vec::new());
        for child in item.children.clone() {
            let redefined = self.data.items[child].redefines.map(|it| self.data.items[it].offset);
            boundary = boundary.max(self.measure(child, redefined.unwrap_or(end), &clauses));
            let (size, original) = (self.data.items[child].size, self.data.items[child].redefines);
            if let Some(it) = original
                .map(|it| &mut self.data.items[it])
                .filter(|it| it.category == Category::Group && it.children.is_empty())
            {
                (it.size, end) = (size, end.max(it.offset + size));
            }
            let child = &self.data.items[child];
            let child_end = (child.offset + child.size * child.count()).min(2 * MAX_ITEM as u32);
            if redefined.is_some() && child_end > end {
                self.report.warn(child.at, "this is longer than the item that it redefines");
            }
            end = end.max(child_end);
            varying.extend(child.varying.iter().filter(|_| redefined.is_none()));
        }
        // Slack bytes before its first item belong to what comes before the group.
        let item = &self.data.items[index];
        let first = item.children.first().filter(|_| item.redefines.is_none());
        let start = first.map_or(start, |&it| self.data.items[it].offset);
        let item = &mut self.data.items[index];
        (item.category, item.offset, item.size, item.varying) =
            (Category::Group, start, end.saturating_sub(start), varying);
        boundary
    }

    /// Finds storage for a record. `later` has it and the records after it.
    fn place(&mut self, record: usize, later: &[usize]) {
        let items = &self.data.items;
        let item = &items[record];
        let overlays = later
            .iter()
            .map(|&it| &items[it])
            .enumerate()
            .take_while(|(at, it)| *at == 0 || it.redefines.is_some());
        let size = overlays.map(|(_, it)| it.size * it.count()).max().unwrap_or(0);
        let alignment = if self.options.dialect == Dialect::Z390 { 1 } else { 8 };
        self.statement = item.at;
        let (base, offset) = match (item.redefines, item.section) {
            (_, Section::File(file)) => {
                let area = self.files[file].area.clone().unwrap_or(Field::result());
                (area.base, area.offset as u32)
            }
            (Some(original), _) => (items[original].base.clone(), items[original].offset),
            _ if item.is_external => (self.external(&item.name.clone(), size), 0),
            (_, Section::Working) => {
                (Base::Register(STATIC), self.allocate(STATIC, size, alignment))
            }
            (_, Section::Local) => (Base::Register(FRAME), self.allocate(FRAME, size, alignment)),
            (_, Section::Linkage) => {
                let register = if self.program().is_recursive { FRAME } else { STATIC };
                (Base::Pointer(register, self.allocate(register, 4, 4)), 0)
            }
        };
        (self.data.items[record].base, self.data.items[record].offset) = (base, offset);
    }

    /// The storage that every program of the run unit knows by a name.
    pub(in crate::parse) fn external(&mut self, name: &str, size: u32) -> Base {
        let cell = self.allocate(STATIC, 4, 4);
        let name =
            Field::constant(zsys_ebcdic::encode(&format!("{name:0$.0$}", NAME_LENGTH as usize)));
        let arguments = vec![Argument::Reference(name), Argument::Value(Expr::integer(size))];
        let ops = [
            Op::Invoke(Callee::Routine("ZCOBEXT"), arguments),
            Op::Move(Field::result().into(), Field::word(STATIC, cell)),
        ];
        let at = self.statement;
        self.program().initial.extend(ops.map(|op| (at, op)));
        Base::Pointer(STATIC, cell)
    }

    fn rename(&mut self, index: usize) -> Parsed {
        let item = &self.data.items[index];
        let (at, record) = (item.at, item.parent);
        let Some((first, last)) = item.clauses.renames.clone() else {
            return if item.level == 66 {
                Err(self.error(at, "level 66 needs RENAMES"))
            } else {
                Ok(())
            };
        };
        let first = self.find_within(&first, record)?;
        let last = last.map(|name| self.find_within(&name, record)).transpose()?;
        let (first, last) = (self.data.items[first].clone(), last.map(|it| &self.data.items[it]));
        let (category, shape, size) = match last {
            None => (first.category, first.shape, first.size),
            Some(last) if last.offset + last.size > first.offset => {
                (Category::Group, Field::TEXT, last.offset + last.size - first.offset)
            }
            Some(_) => return Err(self.error(at, "the range of RENAMES ends before it starts")),
        };
        let item = &mut self.data.items[index];
        (item.category, item.shape, item.size, item.offset) = (category, shape, size, first.offset);
        Ok(())
    }

    fn check_table(&mut self, index: usize) -> Parsed {
        let item = &self.data.items[index];
        if item.table.is_some() && item.varying.iter().any(|&it| it != index) {
            return Err(
                self.error(item.at, "a table whose elements vary in length is not supported")
            );
        }
        if item.level == 88 && item.values.is_empty() {
            return Err(self.error(item.at, "a condition name needs a VALUE"));
        }
        if item.varying.contains(&index) { self.count_of(index).map(drop) } else { Ok(()) }
    }
}
