//! Reads one data description entry.

use super::{Category, Item, Picture, Section, Table, Usage};
use crate::ir::{Expr, Field};
use crate::parse::Parser;
use crate::report::Parsed;
use crate::text::Kind;

const CLAUSES: &str = "REDEFINES|RENAMES|PIC|PICTURE|USAGE|VALUE|VALUES|OCCURS|SIGN|LEADING|TRAILING|JUST|JUSTIFIED|SYNC|SYNCHRONIZED|BLANK|IS|EXTERNAL|GLOBAL|INDEXED|ASCENDING|DESCENDING|VOLATILE";

fn usage_named(word: &str) -> Option<Usage> {
    Some(match word {
        "DISPLAY" => Usage::Display,
        "BINARY" | "COMP" | "COMPUTATIONAL" | "COMP-4" | "COMPUTATIONAL-4" => Usage::Binary,
        "COMP-5" | "COMPUTATIONAL-5" => Usage::Native,
        "PACKED-DECIMAL" | "COMP-3" | "COMPUTATIONAL-3" => Usage::Packed,
        "COMP-1" | "COMPUTATIONAL-1" => Usage::Float(4),
        "COMP-2" | "COMPUTATIONAL-2" => Usage::Float(8),
        "INDEX" => Usage::Index,
        "POINTER" | "PROCEDURE-POINTER" | "FUNCTION-POINTER" => Usage::Pointer,
        _ => return None,
    })
}

impl Parser<'_> {
    fn sees_usage(&self) -> Option<Usage> {
        usage_named(&self.peek().text).filter(|_| self.peek().kind == Kind::Word)
    }

    fn sees_data_name(&self) -> bool {
        self.peek().kind == Kind::Word && !self.sees(CLAUSES) && self.sees_usage().is_none()
    }

    pub(super) fn entry(&mut self, section: Section) -> Parsed {
        let mut at = self.at();
        let level = match self.unsigned()? {
            level @ (1..=49 | 66 | 77 | 88) => level as u8,
            _ => return Err(self.error(at, "a level number is 01 to 49, 66, 77 or 88")),
        };
        let mut name = "".into();
        if !self.eat("FILLER") && self.sees_data_name() {
            (at, name) = (self.at(), self.advance().text.clone());
        }
        let mut item = Item::new(name, at, level, self.current, section);
        item.parent = self.parent_for(&item);
        if let Section::File(file) = section {
            item.is_global = self.files[file].is_global;
        }
        let index = self.data.add(item);
        let parsed = self.clauses(index);
        self.data.items[index].clauses.is_cut_short = parsed.is_err();
        match (self.data.items[index].parent, section) {
            (Some(parent), _) if level < 50 => self.data.items[parent].children.push(index),
            (None, Section::File(file)) if level < 50 => self.files[file].records.push(index),
            _ => {}
        }
        parsed
    }

    fn parent_for(&mut self, item: &Item) -> Option<usize> {
        if matches!(item.level, 1 | 77) {
            return None;
        }
        let items = &self.data.items;
        let previous = items.iter().rposition(|it| !matches!(it.level, 0 | 88));
        let previous = previous
            .filter(|&it| (items[it].program, items[it].section) == (item.program, item.section));
        let parent = previous.and_then(|previous| match item.level {
            88 => Some(previous),
            66 => self.data.lineage(previous).last(),
            level => self.data.lineage(previous).find(|&it| items[it].level < level),
        });
        if parent.is_none() {
            self.error(item.at, "this entry is in no record: an entry of level 01 must come first");
        }
        parent
    }

    fn clauses(&mut self, index: usize) -> Parsed {
        while !self.sees(".")
            && self.peek().kind != Kind::Number
            && !self.ahead(1).is_any(&["SECTION", "DIVISION"])
        {
            self.clause(index)?;
        }
        self.period();
        Ok(())
    }

    fn clause(&mut self, index: usize) -> Parsed {
        let at = self.at();
        let mut clauses = std::mem::take(&mut self.data.items[index].clauses);
        let parsed = (|| {
            if self.eat("PIC|PICTURE IS?") {
                let text = self.advance();
                let picture = Picture::read(&text.text, &self.environment);
                clauses.picture = Some(picture.unwrap_or_else(|why| {
                    self.error(text.at, format!("this picture {why}"));
                    Picture::default()
                }));
            } else if self.eat("USAGE IS?") || self.sees_usage().is_some() {
                clauses.usage = Some(
                    self.sees_usage().ok_or_else(|| self.expected("a usage that zsys supports"))?,
                );
                self.advance();
                self.eat("NATIVE");
            } else if self.eat("VALUE|VALUES IS|ARE?") {
                self.values(index)?;
            } else if self.eat("REDEFINES") {
                self.redefines(index)?;
            } else if self.eat("OCCURS") {
                self.data.items[index].table = Some(self.occurs(index)?);
            } else if self.eat("SIGN IS?") || self.sees("LEADING|TRAILING") {
                let leads = self.sees("LEADING");
                self.expect("LEADING|TRAILING")?;
                clauses.sign = Some((leads, self.eat("SEPARATE CHARACTER?")));
            } else if self.eat("JUST|JUSTIFIED RIGHT?") {
                clauses.is_justified = true;
            } else if self.eat("SYNC|SYNCHRONIZED LEFT|RIGHT?") {
                clauses.is_synchronized = true;
            } else if self.eat("BLANK WHEN? ZERO|ZEROS|ZEROES") {
                clauses.blank_when_zero = true;
            } else if self.eat("IS? EXTERNAL") {
                self.data.items[index].is_external = true;
            } else if self.eat("IS? GLOBAL") {
                self.data.items[index].is_global = true;
            } else if self.eat("RENAMES") {
                clauses.renames = Some((
                    self.name()?,
                    if self.eat("THRU|THROUGH") { Some(self.name()?) } else { None },
                ));
            } else if !self.eat("VOLATILE") {
                let help = zsys_source::did_you_mean(&self.peek().text, CLAUSES.split('|'));
                return Err(self.error_with(
                    at,
                    "expected a clause of a data description, or a period".to_owned(),
                    help,
                ));
            }
            Ok(())
        })();
        self.data.items[index].clauses = clauses;
        parsed
    }

    fn values(&mut self, index: usize) -> Parsed {
        let is_condition = self.data.items[index].level == 88;
        loop {
            let first = self.literal()?;
            let last: Option<Expr> =
                if is_condition && self.eat("THRU|THROUGH") { Some(self.literal()?) } else { None };
            self.data.items[index].values.push((first, last));
            if !is_condition || !self.sees_literal() {
                break;
            }
        }
        if is_condition && self.eat("WHEN? SET? TO? FALSE IS?") {
            self.data.items[index].false_value = Some(self.literal()?);
        }
        Ok(())
    }

    fn redefines(&mut self, index: usize) -> Parsed {
        let name = self.word("the name of the item that is redefined")?;
        let (items, item) = (&self.data.items, &self.data.items[index]);
        let named = self.data.names.get(&name.text).into_iter().flatten().rev();
        let is_sibling = |it: &Item| {
            (it.parent, it.program, it.section) == (item.parent, item.program, item.section)
        };
        let found = named.copied().find(|&it| {
            it != index && is_sibling(&items[it]) && !matches!(items[it].level, 0 | 66 | 88)
        });
        let Some(found) = found else {
            return Err(self.error(
                name.at,
                format!("{} is not an earlier item of the same level", name.text),
            ));
        };
        self.data.items[index].redefines = Some(items[found].redefines.unwrap_or(found));
        Ok(())
    }

    fn occurs(&mut self, index: usize) -> Parsed<Table> {
        let (at, count) = (self.at(), self.unsigned()?);
        let mut table = Table { least: count, most: count, ..Table::default() };
        if self.eat("TO") {
            table.most = self.unsigned()?;
        }
        if table.most == 0 || table.most < table.least {
            return Err(
                self.error(at, "a table has at least one element, and no fewer than its minimum")
            );
        }
        self.eat("TIMES");
        loop {
            if self.eat("DEPENDING ON?") {
                table.depending = Some(self.name()?);
                table.least = if table.least == table.most { 1 } else { table.least };
            } else if self.sees("ASCENDING|DESCENDING") {
                let descends = self.advance().is("DESCENDING");
                self.eat("KEY? IS?");
                while self.sees_data_name() {
                    table.keys.push((self.name()?, descends));
                }
            } else if self.eat("INDEXED BY?") {
                while self.sees_data_name() {
                    let name = self.advance();
                    let mut item =
                        Item::new(name.text.clone(), name.at, 0, self.current, Section::Working);
                    (item.parent, item.category, item.shape, item.size) =
                        (Some(index), Category::Internal, Field::native(4), 4);
                    table.indexes.push(self.data.add(item));
                }
            } else {
                return Ok(table);
            }
        }
    }
}
