//! What indexed and relative files add to the input-output statements.

use crate::blocks::{file, io};
use crate::ir::{Condition, Expr, Field, Relation};
use crate::parse::Parser;
use crate::parse::environment::{Access, File, Organization};
use crate::parse::reference::Reference;
use crate::report::Parsed;
use crate::text::Token;

pub const INVALID_KEY: &str = "INVALID KEY?";

impl Parser<'_> {
    pub(super) fn relative_key(&mut self, file: &File) -> Parsed<Option<Field>> {
        let Some((name, _)) =
            file.keys.first().filter(|_| file.organization == Organization::Relative)
        else {
            return Ok(None);
        };
        let key = self.named_by(file, name)?;
        if key.numeric().is_some() {
            Ok(Some(key))
        } else {
            Err(self.error(name.at, "a relative key must be numeric"))
        }
    }

    /// The offset and length of each key of an indexed file.
    fn record_keys(&mut self, file: &File) -> Parsed<Vec<[u32; 2]>> {
        let names = file.keys.iter().filter(|_| file.organization == Organization::Indexed);
        let place = |(name, _): &(_, bool)| {
            let is_own = |it: &usize| self.data.lineage(*it).any(|it| file.records.contains(&it));
            let own = self.candidates(name, file.program).into_iter().find(is_own);
            let Some(item) = own.map(|it| &self.data.items[it]) else {
                return Err(self.error(
                    name.at,
                    format!("a key must be an item in a record of {}", file.name),
                ));
            };
            Ok([item.offset.wrapping_sub(file.record().offset as u32), item.size])
        };
        names.map(place).collect()
    }

    /// For OPEN: sets the limit of the relative key, and returns the table of record keys.
    pub(super) fn describe_keys(&mut self, file: &File) -> Parsed<Field> {
        let digits = self.relative_key(file)?.and_then(|key| key.format().map(|it| it.digits));
        let limit = digits.filter(|&it| it < 10).map_or(i32::MAX, |it| 10i32.pow(it.into()) - 1);
        self.assign(&file.state(file::FILLIMIT), Expr::integer(limit));
        let keys = self.record_keys(file)?;
        let rows = keys
            .iter()
            .zip(&file.keys)
            .flat_map(|(&[offset, length], key)| [offset, length, key.1.into()]);
        Ok(Field::constant(
            [keys.len() as u32].into_iter().chain(rows).flat_map(u32::to_be_bytes).collect(),
        ))
    }

    /// Says which key a READ or a START goes by. An item may be the first part of a key.
    pub(super) fn choose_key(
        &mut self,
        file: &File,
        written: Option<Reference>,
        relation: Relation,
    ) -> Parsed {
        self.assign(&file.state(file::FILREL), Expr::integer(relation.0));
        if let Some(key) = self.relative_key(file)? {
            self.assign(&file.state(file::FILNUM), key.into());
            return Ok(());
        }
        let (keys, area) = (self.record_keys(file)?, file.record());
        let wanted = match &written {
            Some(key) => {
                Some([key.field.offset.wrapping_sub(area.offset) as u32, key.field.length])
                    .filter(|_| key.field.base == area.base)
            }
            None => keys.first().copied(),
        };
        let found = wanted.and_then(|[offset, length]| {
            let exact = keys.iter().position(|&it| it == [offset, length]);
            Some((exact.or(keys.iter().position(|it| it[0] == offset && it[1] > length))?, length))
        });
        let Some((number, length)) = found else {
            return Err(self.error(
                written.map_or(self.statement, |it| it.at),
                format!("{} has no such key", file.name),
            ));
        };
        self.assign(&file.state(file::FILKEY), Expr::integer(number as u32));
        self.assign(&file.state(file::FILKEYLN), Expr::integer(length));
        Ok(())
    }

    fn keyed_file(&mut self) -> Parsed<usize> {
        let (at, index) = (self.at(), self.file()?);
        match self.files[index].organization {
            Organization::Indexed | Organization::Relative => Ok(index),
            _ => Err(self.error(at, "this statement needs an indexed or a relative file")),
        }
    }

    pub(super) fn start(&mut self) -> Parsed {
        let index = self.keyed_file()?;
        let (mut key, mut relation) = (None, Relation::EQUAL);
        if self.eat("KEY") {
            let allowed = self
                .relation()
                .filter(|it| [io::IOEQUAL, io::IOABOVE, io::IOATLST].contains(&it.0.into()));
            relation = allowed
                .ok_or_else(|| self.error(self.at(), "START takes =, > or >= before its key"))?;
            key = Some(self.identifier()?);
        }
        self.choose_key(&self.files[index].clone(), key, relation)?;
        self.transfer(index, io::IOSTART, |it| Ok(it.outcomes(INVALID_KEY, "END-START")))
    }

    pub(super) fn delete(&mut self) -> Parsed {
        let (verb, index) = (&self.tokens[self.next - 1], self.keyed_file()?);
        self.eat("RECORD");
        self.change_record(index, io::IODELETE, verb)
    }

    /// WRITE, REWRITE and DELETE, from their phrases on.
    pub(super) fn change_record(&mut self, index: usize, operation: u32, verb: &Token) -> Parsed {
        let file = self.files[index].clone();
        let (key, number) = (self.relative_key(&file)?, file.state(file::FILNUM));
        if let Some(key) = key.as_ref().filter(|_| file.access != Access::Sequential) {
            self.assign(&number, key.clone().into());
        }
        self.transfer(index, operation, |it| {
            if let Some(key) = key.filter(|_| operation == io::IOWRITE) {
                it.when(Condition::is_zero(Field::result()), |it| it.assign(&key, number.into()));
            }
            Ok(it.outcomes(INVALID_KEY, &format!("END-{}", verb.text)))
        })
    }
}
