//! MOVE, and the filling of storage.

use zsys_ebcdic::BLANK;
use zsys_language::{Format, Shape, Step, Usage};

use super::address::{Memory, Sized};
use super::{Generator, asm, decimal};
use crate::constant::received;
use crate::ir::{Base, Computation, Expr, Field};

/// The most that one storage-to-storage instruction takes.
pub const LONGEST: u32 = 256;
/// Above this, one long instruction is better than several short ones.
const SERIES: u32 = 4 * LONGEST;
/// The most that one MOVE LONG is given.
const CHUNK: usize = 1 << 23;
const ZERO: u8 = 0xF0;

fn zoned(digits: u32) -> Shape {
    Shape::Number(Format::new(Format::ZONED, digits as u8, 0, false))
}

/// Whether the items that two fields are parts of have bytes in common.
fn may_overlap(one: &Field, other: &Field) -> bool {
    // A position that is computed has taken 1 from the offset.
    let reaches = |from: &Field, to: &Field| {
        i64::from(from.offset) + i64::from(from.length) + from.index.len() as i64 > to.offset.into()
    };
    one.base == other.base && reaches(one, other) && reaches(other, one)
}

impl Generator<'_> {
    pub(super) fn transfer(&mut self, from: &Expr, to: &Field) {
        if let Some(bytes) =
            Some(to).filter(|it| it.length <= SERIES).and_then(|to| received(from, to))
        {
            return self.fill(to, &bytes);
        }
        let is_group = to.is_group || from.field().is_some_and(|it| it.is_group);
        let is_done = match (&to.shape, from.field()) {
            (Shape::Text { justified: true }, _) => false,
            (_, Some(field)) if is_group => self.move_text(field, to),
            (Shape::Text { .. }, _) => match from {
                Expr::Zero => self.move_long(None, ZERO, to),
                Expr::All(bytes) if bytes.len() == 1 => self.move_long(None, bytes[0], to),
                _ => self.characters(from).is_some_and(|field| self.move_text(&field, to)),
            },
            (Shape::Number(_), field) => field.is_some_and(|it| self.move_number(it, to)),
            (Shape::Inserted(_), _) => false,
        };
        if is_done {
            return;
        }
        if from.is_numeric() && to.format().is_some() && from.field().is_none() {
            return self.compute(&Computation {
                to: to.clone(),
                value: from.clone(),
                rounded: false,
                guarded: false,
                decimals: 0,
            });
        }
        let mut request = self.request();
        request.mode(0, from.is_float(), false);
        match (from.field(), to.format()) {
            (Some(field), _) if is_group => request.bytes(field),
            (Some(field @ Field { shape: Shape::Number(format), .. }), Some(_)) => {
                let slot = request.slot(field);
                let load = if to.numeric().is_some() { Step::Load } else { Step::LoadToEdit };
                request.step(load(slot, format.clone()))
            }
            _ if *from == Expr::Zero => request.text(from),
            _ => request.value(from),
        };
        self.run(request.store(to, false));
    }

    /// An operand as a field of characters, unless only the host can make it one.
    pub(super) fn characters(&mut self, operand: &Expr) -> Option<Field> {
        let field = match operand {
            Expr::Text(bytes) => return Some(Field::constant(bytes.clone())),
            Expr::Number(number) => return Some(Field::constant(number.text())),
            _ => operand.field()?,
        };
        let Some(format) =
            field.numeric().filter(|it| it.signed || it.usage != Format::ZONED || it.scale < 0)
        else {
            return Some(field.clone());
        };
        let length = u32::from(format.digits) + u32::from(format.scale.min(0).unsigned_abs());
        let whole = Field {
            shape: Shape::Number(Format { scale: format.scale.min(0), ..format.clone() }),
            ..field.clone()
        };
        let digits = self.work_field(length, zoned(length));
        self.scoped(|it| it.transfer(&whole.into(), &digits));
        Some(digits)
    }

    fn move_number(&mut self, from: &Field, to: &Field) -> bool {
        let mut from = from.clone();
        if from.format().is_none() && from.variable.is_none() {
            let length = from.length.min(to.format().map_or(0, |it| it.digits.into())).max(1);
            from = from.part(from.length - length, length, zoned(length));
        }
        let Some((sent, wanted)) = decimal::plain(&from).zip(decimal::plain(to)) else {
            return false;
        };
        if sent == wanted && sent.usage != Format::ZONED {
            return self.move_text(&from, to);
        }
        if sent.usage == Format::ZONED && wanted.usage == Format::ZONED {
            self.move_zoned(&from, sent, to, wanted);
            return true;
        }
        if sent.usage == Format::ZONED
            && (wanted.usage == Usage::Packed && !wanted.signed)
            && sent.scale == wanted.scale
            && from.length <= 16
        {
            // Like IBM's code, this does not check the digits.
            let (source, target) = (self.reach(&from), self.reach(to));
            let length = from.length.min(wanted.digits.into());
            asm!(
                self,
                "PACK {},{}",
                Sized(target, to.length),
                Sized(source.plus(from.length - length), length)
            );
            asm!(self, "OI {},15", target.plus(to.length - 1));
            return true;
        }
        let (value, decimals) = (Expr::from(from.clone()), sent.scale.max(wanted.scale) as u8);
        self.compute_binary(to, &value, decimals)
            || self.compute_decimal(to, &value, false, decimals)
    }

    /// Copies the digits without looking at them, as IBM's code does.
    fn move_zoned(&mut self, from: &Field, sent: &Format, to: &Field, wanted: &Format) {
        let (source, target) = (self.reach(from), self.reach(to));
        let integers = |format: &Format| u32::from(format.digits) - format.scale as u32;
        let (whole, fraction) =
            (integers(sent).min(integers(wanted)), sent.scale.min(wanted.scale) as u32);
        let (skipped, zeros, count) =
            (integers(sent) - whole, integers(wanted) - whole, whole + fraction);
        let (sign, last) = (source.plus(from.length - 1), target.plus(to.length - 1));
        let keeps_sign = sent.signed && wanted.signed;
        self.copy(target.plus(zeros), source.plus(skipped), count);
        self.repeat_byte(target, ZERO, zeros);
        self.repeat_byte(target.plus(zeros + count), ZERO, to.length - zeros - count);
        if sent.signed && count > 0 && zeros + count < to.length {
            asm!(self, "OI {},240", target.plus(zeros + count - 1));
        }
        if !keeps_sign {
            asm!(self, "OI {last},240");
        } else if sent.scale != wanted.scale || count == 0 {
            asm!(self, "MVZ {},{sign}", Sized(last, 1));
        }
        if wanted.signed && !sent.signed {
            asm!(self, "NI {last},207");
        }
    }

    fn move_text(&mut self, from: &Field, to: &Field) -> bool {
        if from.variable.is_some() || to.variable.is_some() || to.length > SERIES {
            return self.move_long(Some(from), BLANK, to);
        }
        let (source, target, length) =
            (self.reach(from), self.reach(to), from.length.min(to.length));
        self.copy(target, source, length);
        self.repeat_byte(target.plus(length), BLANK, to.length - length);
        true
    }

    /// A field's address and length, for a pair of registers that [`Self::load_pair`] then sets.
    pub(super) fn extent(&mut self, field: &Field) -> (Memory, Result<u32, u8>) {
        (
            self.locate(field),
            field.variable.as_ref().map_or(Ok(field.length), |length| Err(self.integer(length))),
        )
    }

    pub(super) fn load_pair(
        &mut self,
        even: u8,
        (memory, length): (Memory, Result<u32, u8>),
        pad: u8,
    ) {
        // R0 cannot be a base, so the address is made in the odd register.
        self.load_address(even + 1, memory);
        asm!(self, "LR {even},{}", even + 1);
        match length {
            Ok(length) => asm!(self, "IILF {},X'{:X}'", even + 1, length | u32::from(pad) << 24),
            Err(register) => {
                asm!(self, "LR {},{register}", even + 1);
                asm!(self, "OILH {},{}", even + 1, u32::from(pad) << 8);
            }
        }
    }

    fn move_long(&mut self, from: Option<&Field>, pad: u8, to: &Field) -> bool {
        self.scoped(|it| {
            let (source, target) = (from.map(|from| it.extent(from)), it.extent(to));
            it.load_pair(14, source.unwrap_or((target.0, Ok(0))), pad);
            it.load_pair(0, target, 0);
        });
        if from.is_some_and(|from| may_overlap(from, to)) {
            self.scoped(Self::move_overlapping);
        } else {
            asm!(self, "MVCL 0,14");
        }
        true
    }

    /// MOVE LONG moves nothing to a place inside its source. So this goes byte by byte for as long
    /// as that is so, and repeats the source's first bytes as MVC does.
    fn move_overlapping(&mut self) {
        let (again, done, target) = (self.label(), self.label(), self.register());
        self.define(again);
        asm!(self, "MVCL 0,14");
        asm!(self, "BRC 14,{done}");
        asm!(self, "LR {target},0");
        asm!(self, "MVC 0(1,{target}),0(14)");
        for (register, step) in [(0, 1), (1, -1), (14, 1), (15, -1)] {
            asm!(self, "AHI {register},{step}");
        }
        asm!(self, "BRC 15,{again}");
        self.define(done);
    }

    pub(super) fn copy(&mut self, to: Memory, from: Memory, length: u32) {
        let (to, from) = (self.near(to, length), self.near(from, length));
        for start in (0..length).step_by(LONGEST as usize) {
            asm!(
                self,
                "MVC {},{}",
                Sized(to.plus(start), LONGEST.min(length - start)),
                from.plus(start)
            );
        }
    }

    /// `to` is within reach.
    fn repeat_byte(&mut self, to: Memory, byte: u8, length: u32) {
        if length > 0 {
            asm!(self, "MVI {to},{byte}");
        }
        if length > 1 {
            self.copy(to.plus(1), to, length - 1);
        }
    }

    /// Gives a field these bytes. Long runs of one byte take no room in the module.
    pub(super) fn fill(&mut self, field: &Field, bytes: &[u8]) {
        let part =
            |start: usize, length: usize| field.part(start as u32, length as u32, Field::TEXT);
        let (mut start, mut at) = (0, 0);
        while at < bytes.len() {
            let run = bytes[at..].iter().take(CHUNK).take_while(|&&it| it == bytes[at]).count();
            if run >= 24 && (run > 200 || at + run == bytes.len()) {
                self.scoped(|it| {
                    it.fill_from_constant(&part(start, at - start), &bytes[start..at])
                });
                self.scoped(|it| match run as u32 {
                    length @ ..=SERIES => {
                        let memory = it.reach(&part(at, run));
                        it.repeat_byte(memory, bytes[at], length);
                    }
                    _ => _ = it.move_long(None, bytes[at], &part(at, run)),
                });
                start = at + run;
            }
            at += run;
        }
        for (index, chunk) in bytes[start..].chunks(CHUNK).enumerate() {
            self.scoped(|it| {
                it.fill_from_constant(&part(start + index * CHUNK, chunk.len()), chunk)
            });
        }
    }

    fn fill_from_constant(&mut self, field: &Field, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let memory = self.reach(field);
        match *bytes {
            [byte] => asm!(self, "MVI {memory},{byte}"),
            [high, low] => asm!(self, "MVHHI {memory},{}", i16::from_be_bytes([high, low])),
            [0, 0, high @ ..0x80, low] => {
                asm!(self, "MVHI {memory},{}", i16::from_be_bytes([high, low]))
            }
            _ if field.length <= 80 => {
                let constant = self.constant(bytes);
                self.copy(memory, constant, field.length);
            }
            _ => {
                let register = self.register();
                self.load_image(register, bytes);
                self.move_text(
                    &Field::new(Base::Register(register), 0, field.length, Field::TEXT),
                    &Field::new(
                        Base::Register(memory.base),
                        memory.displacement as u32,
                        field.length,
                        Field::TEXT,
                    ),
                );
            }
        }
    }
}
