//! What the operator can do to a screen.

use zsys_ebcdic::{BLANK, Unmappable};

use crate::{Aid, Attribute, Cell, Screen};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InputError {
    #[error("the keyboard is locked")]
    Locked,
    #[error("row {0}, column {1} is protected")]
    Protected(usize, usize),
    #[error("row {0}, column {1} is off the screen")]
    OffScreen(usize, usize),
    #[error("the field is full")]
    Overflow,
    #[error(transparent)]
    Unmappable(#[from] Unmappable),
}

/// A key that the terminal obeys without the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Tab,
    BackTab,
    Home,
    /// To behind the last character of the field.
    End,
    NewLine,
    Up,
    Down,
    Left,
    Right,
    Backspace,
    Delete,
    EraseEof,
    EraseInput,
    Reset,
}

impl Key {
    pub const NAMES: [(&str, Self); 14] = [
        ("tab", Self::Tab),
        ("backtab", Self::BackTab),
        ("home", Self::Home),
        ("end", Self::End),
        ("newline", Self::NewLine),
        ("up", Self::Up),
        ("down", Self::Down),
        ("left", Self::Left),
        ("right", Self::Right),
        ("backspace", Self::Backspace),
        ("delete", Self::Delete),
        ("eraseeof", Self::EraseEof),
        ("eraseinput", Self::EraseInput),
        ("reset", Self::Reset),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1)
    }
}

impl Screen {
    /// Rows and columns count from 0.
    pub fn move_cursor(&mut self, row: usize, column: usize) -> Result<(), InputError> {
        let columns = usize::from(self.size.columns);
        if row >= self.size.rows.into() || column >= columns {
            return Err(InputError::OffScreen(row, column));
        }
        self.cursor = row * columns + column;
        Ok(())
    }

    /// Moves to the next unprotected field.
    pub fn tab(&mut self) {
        self.cursor = self.input_field(self.around(self.cursor)).unwrap_or(0);
    }

    /// The Reset key.
    pub fn unlock(&mut self) {
        self.locked = false;
    }

    /// Types at the cursor.
    pub fn type_text(&mut self, text: &str) -> Result<(), InputError> {
        for byte in self.code_page.encode(text)? {
            self.begin_edit()?;
            self.cells[self.cursor] = Cell { byte, ..Cell::default() };
            self.cursor = self.next(self.cursor);
            match self.cells[self.cursor].attribute {
                Some(attribute) if attribute.contains(Attribute::SKIP) => self.tab(),
                Some(_) => {
                    let is_character = |&at: &usize| self.cells[at].attribute.is_none();
                    self.cursor = self.around(self.cursor).find(is_character).unwrap_or(0);
                }
                None => {}
            }
        }
        Ok(())
    }

    /// The Erase EOF key.
    pub fn erase_to_end_of_field(&mut self) -> Result<(), InputError> {
        self.begin_edit().map(|()| self.erase_to_field_end(self.cursor))
    }

    /// Types in insert mode: what follows the cursor moves right, into the field's nulls or its
    /// trailing blanks.
    pub fn insert_text(&mut self, text: &str) -> Result<(), InputError> {
        for character in text.chars() {
            self.code_page.encode(character.encode_utf8(&mut [0; 4]))?;
            self.begin_edit()?;
            let rest = self.rest_of_field();
            let is_blank = |&last: &usize| self.cells[rest[last]].byte == BLANK;
            let null = rest.iter().position(|&at| self.cells[at].byte == 0);
            let room =
                null.or(Some(rest.len() - 1).filter(is_blank)).ok_or(InputError::Overflow)?;
            rest[..=room].windows(2).rev().for_each(|it| self.cells[it[1]] = self.cells[it[0]]);
            self.type_text(character.encode_utf8(&mut [0; 4]))?;
        }
        Ok(())
    }

    pub fn press_key(&mut self, key: Key) -> Result<(), InputError> {
        if self.locked && key != Key::Reset {
            return Err(InputError::Locked);
        }
        let (count, columns) = (self.cells.len(), usize::from(self.size.columns));
        let before = |address: usize, distance: usize| (address + count - distance) % count;
        match key {
            Key::Tab => self.tab(),
            Key::BackTab => {
                let behind = self.around(before(self.cursor, 1)).rev();
                self.cursor = self.input_field(behind).unwrap_or(0);
            }
            Key::Home => self.cursor = self.input_field(self.around(count - 1)).unwrap_or(0),
            Key::End if self.is_open(self.cursor) => {
                let start = self.field_start(self.cursor);
                self.cursor = start.map_or(self.cursor - self.cursor % columns, |it| self.next(it));
                let rest = self.rest_of_field();
                let last = rest.iter().rposition(|&at| ![0, BLANK].contains(&self.cells[at].byte));
                self.cursor = rest[last.map_or(0, |last| last + 1).min(rest.len() - 1)];
            }
            Key::End => {}
            Key::NewLine => {
                self.cursor = (self.cursor / columns + 1) * columns % count;
                if !self.is_open(self.cursor) {
                    self.tab();
                }
            }
            Key::Up => self.cursor = before(self.cursor, columns),
            Key::Down => self.cursor = (self.cursor + columns) % count,
            Key::Left => self.cursor = before(self.cursor, 1),
            Key::Right => self.cursor = self.next(self.cursor),
            Key::Backspace if self.is_open(before(self.cursor, 1)) => {
                self.cursor = before(self.cursor, 1);
                self.press_key(Key::Delete)?;
            }
            Key::Backspace => {}
            Key::Delete => {
                self.begin_edit()?;
                let rest = self.rest_of_field();
                rest.windows(2).for_each(|it| self.cells[it[0]] = self.cells[it[1]]);
                self.cells[rest[rest.len() - 1]] = Cell::default();
            }
            Key::EraseEof => self.erase_to_end_of_field()?,
            Key::EraseInput => self.erase_all_unprotected(),
            Key::Reset => self.unlock(),
        }
        Ok(())
    }

    /// Whether the operator may type at an address.
    pub fn is_open(&self, address: usize) -> bool {
        self.cells[address].attribute.is_none()
            && !self.attribute_at(address).contains(Attribute::PROTECTED)
    }

    /// The addresses from the cursor, which is on no attribute, to the end of its field; or of its
    /// row on an unformatted screen.
    fn rest_of_field(&self) -> Vec<usize> {
        let columns = usize::from(self.size.columns);
        let limit = self.field_start(0).map_or(columns - self.cursor % columns, |_| usize::MAX);
        let rest = self.around(self.cursor).take_while(|&at| self.cells[at].attribute.is_none());
        rest.take(limit).collect()
    }

    /// Presses an attention key, which locks the keyboard. Returns the record for the host.
    pub fn press(&mut self, aid: Aid) -> Result<Vec<u8>, InputError> {
        if self.locked {
            return Err(InputError::Locked);
        }
        (self.locked, self.aid) = (true, aid);
        if aid == Aid::CLEAR {
            self.erase(self.size);
        }
        Ok(self.read_modified())
    }

    /// Checks that the cursor's cell may be changed, and marks its field as modified.
    fn begin_edit(&mut self) -> Result<(), InputError> {
        if self.locked {
            return Err(InputError::Locked);
        }
        let Some(start) = self.field_start(self.cursor) else { return Ok(()) };
        let attribute = self.attribute_at(start);
        if start == self.cursor || attribute.contains(Attribute::PROTECTED) {
            let (row, column) = self.cursor();
            return Err(InputError::Protected(row, column));
        }
        self.cells[start].attribute = Some(attribute | Attribute::MODIFIED);
        Ok(())
    }
}
