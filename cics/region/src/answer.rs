//! The outputs of ASSIGN and the inquiries.

use zsys_commands::{Direction, Keyword, Kind, function};
use zsys_ebcdic::{BLANK, Name, encode};

use crate::call::{Call, Reply};

/// An option's value, before it is fitted to the option's type.
pub enum Answer {
    Text(Vec<u8>),
    Number(i32),
}

impl<const N: usize> From<Name<N>> for Answer {
    fn from(name: Name<N>) -> Self {
        Self::Text(name.0.to_vec())
    }
}

impl From<&str> for Answer {
    fn from(text: &str) -> Self {
        Self::Text(encode(text))
    }
}

impl From<bool> for Answer {
    fn from(is_so: bool) -> Self {
        Self::Text(vec![if is_so { 0xFF } else { 0x00 }])
    }
}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        impl From<$number> for Answer {
            fn from(number: $number) -> Self {
                Self::Number(i32::try_from(number as i64).unwrap_or(i32::MAX))
            }
        }
    )*};
}
numbers!(u8 u16 u32 i32 usize);

impl Call<'_> {
    /// Gives each output option that the program named what `answer` has for it.
    pub fn answer_each(
        &mut self,
        mut answer: impl FnMut(Keyword, &Self) -> Reply<Option<Answer>>,
    ) -> Reply {
        let command = self.function.command().or(function::ASSIGN.command());
        for spec in command.into_iter().flat_map(|command| command.specs()) {
            if spec.direction != Direction::Out || !self.has(spec.keyword) {
                continue;
            }
            match (answer(spec.keyword, self)?, spec.kind) {
                (Some(Answer::Number(address)), Kind::Pointer) => {
                    self.put_pointer(spec.keyword, address as u32)?
                }
                (Some(Answer::Number(number)), Kind::Binary(2)) => {
                    self.put(spec.keyword, number.min(0x7FFF) as i16)?
                }
                (Some(Answer::Number(number)), _) => self.put(spec.keyword, number)?,
                (Some(Answer::Text(mut text)), Kind::Text(length)) => {
                    text.resize(length.into(), BLANK);
                    self.put_bytes(spec.keyword, &text)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
