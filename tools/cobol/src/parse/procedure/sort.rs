//! SORT and MERGE, which gather their records in storage.

use zsys_language::{Key, Step};

use crate::blocks::{STATIC, file, io};
use crate::ir::{Base, Condition, Expr, Field, Op};
use crate::parse::Parser;
use crate::parse::environment::Organization;
use crate::report::Parsed;

impl Parser<'_> {
    pub(super) fn sort(&mut self) -> Parsed {
        let (at, index) = (self.at(), self.file()?);
        let file = self.files[index].clone();
        if file.organization != Organization::Sort || file.is_external {
            return Err(self.error(at, format!("{} needs an SD entry", file.name)));
        }
        let keys = self.sort_keys(index)?;
        self.eat("WITH? DUPLICATES IN? ORDER?");
        let mut request = self.request();
        if self.eat("COLLATING? SEQUENCE IS?") {
            let name = self.word("an alphabet")?;
            request.collation = self.alphabet_named(name.at, &name.text)?;
        }
        self.transfer(index, io::IOOUTPUT, |_| Ok(false))?;
        if self.eat("USING") {
            for input in self.list(Self::file)? {
                self.copy_file(input, index, input, io::IOINPUT)?;
            }
        } else {
            self.sort_procedure("INPUT PROCEDURE IS?")?;
        }
        let start = Field::new(
            Base::Pointer(STATIC, file.state(file::FILWORK).offset as u32),
            0,
            0,
            Field::TEXT,
        );
        let entries =
            request.slot(&Field { variable: Some(file.state(file::FILUSED).into()), ..start });
        request.step(Step::Sort { entries, stride: 4 + file.most, keys });
        self.emit(Op::Run(request));
        if self.eat("GIVING") {
            for output in self.list(Self::file)? {
                self.assign(&file.state(file::FILDONE), Expr::Zero);
                self.copy_file(index, output, output, io::IOOUTPUT)?;
            }
        } else {
            self.sort_procedure("OUTPUT PROCEDURE IS?")?;
        }
        self.transfer(index, io::IOCLOSE, |_| Ok(false))
    }

    fn sort_keys(&mut self, index: usize) -> Parsed<Vec<Key>> {
        let (mut keys, area) = (Vec::new(), self.files[index].record());
        while keys.is_empty() || self.sees("ON? ASCENDING|DESCENDING") {
            let descending = self.sees("ON? DESCENDING");
            self.expect("ON? ASCENDING|DESCENDING KEY? IS?")?;
            for key in self.list(Self::identifier)? {
                let offset = key.field.offset.wrapping_sub(area.offset) as u32;
                if key.field.base != area.base || offset >= area.length {
                    return Err(self.error(key.at, "a key must be in the sort file's record"));
                }
                keys.push(Key {
                    offset,
                    length: key.field.length,
                    format: key.field.numeric().cloned(),
                    descending,
                });
            }
        }
        Ok(keys)
    }

    fn sort_procedure(&mut self, phrase: &str) -> Parsed {
        self.expect(phrase)?;
        self.procedure_range().map(|range| self.perform_range(range))
    }

    /// Copies every record, between the opening and the closing of the file that is not the sort's.
    fn copy_file(&mut self, from: usize, to: usize, opened: usize, mode: u32) -> Parsed {
        let (source, sink, top) = (self.files[from].clone(), self.files[to].clone(), self.label());
        self.transfer(opened, mode, |_| Ok(false))?;
        self.emit(Op::Label(top));
        self.transfer(from, io::IOREAD, |it| {
            it.when(Condition::is_zero(Field::result()), |it| {
                it.emit(Op::Move(source.current_record().into(), sink.record()));
                it.assign(&sink.state(file::FILSIZE), source.current_record().size());
                it.assign(&sink.state(file::FILLINES), Expr::integer(1));
                it.transfer(to, io::IOWRITE, |it| {
                    it.emit(Op::Jump(top));
                    Ok(false)
                })
            })?;
            Ok(true)
        })?;
        self.transfer(opened, io::IOCLOSE, |_| Ok(false))
    }
}
