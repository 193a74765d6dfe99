//! A first look at a source and what it copies: what its symbols are, and what linkage it has.

use std::collections::{HashMap, HashSet};

use zsys_asm::{Library, Line, MemberKind, Statement, scan, statements};

use crate::words;

/// How far one EQU is followed to the next.
const MAX_DEPTH: usize = 20;

enum Symbol {
    Equate(String),
    /// A word that holds an address.
    AddressConstant,
    Place,
}

#[derive(Default)]
pub struct Survey {
    symbols: HashMap<String, Symbol>,
    copied: HashSet<String>,
    is_in_dummy_section: bool,
    code_labels: HashSet<String>,
    using_bases: Vec<String>,
    pub has_commands: bool,
    pub has_prologue: bool,
    pub has_instructions: bool,
    /// It starts a control section itself, and not through a macro.
    pub has_section: bool,
    /// It names the EIB or the dynamic storage.
    pub names_cics: bool,
    /// It saves registers or returns by itself.
    saves_or_returns: bool,
}

impl Survey {
    pub fn of(lines: &[Line], library: &dyn Library) -> Self {
        let mut survey = Self::default();
        survey.read(lines, library);
        survey
    }

    fn read(&mut self, lines: &[Line], library: &dyn Library) {
        for statement in statements(lines).filter(|statement| !statement.is_comment()) {
            let operands = statement.operands().to_ascii_uppercase();
            self.define(&statement, &operands);
            let first = operands.split(',').next().unwrap_or_default();
            let is_r14 = matches!(first, "14" | "R14" | "RE");
            match statement.operation() {
                "COPY" if self.copied.insert(operands.clone()) => {
                    if let Ok(Some(member)) = library.find(&operands, MemberKind::Copy) {
                        self.read(&member, library);
                    }
                }
                "CSECT" | "RSECT" | "START" => {
                    (self.is_in_dummy_section, self.has_section) = (false, true)
                }
                "DSECT" => self.is_in_dummy_section = true,
                "USING" => self.using_bases.push(first.trim_start_matches('(').to_owned()),
                "DFHEIENT" => self.has_prologue = true,
                "SAVE" | "RETURN" | "SUBENTRY" | "SUBEXIT" | "BAKR" | "PR" => {
                    self.saves_or_returns = true
                }
                "STM" | "BR" => self.saves_or_returns |= is_r14,
                _ => self.has_commands |= words::interface(&statement).is_some(),
            }
            self.has_instructions |= zsys_isa::lookup(statement.operation()).is_some();
            let texts = [statement.label(), statement.operation(), &operands];
            let names = ["DFHEI", "EIBAID", "EIBCALEN", "EIBTRNID", "EIBTRMID", "EIBTASKN"];
            self.names_cics |=
                names.iter().any(|name| texts.iter().any(|text| text.contains(name)));
        }
    }

    fn define(&mut self, statement: &Statement, operands: &str) {
        let label = statement.label().to_ascii_uppercase();
        let symbol = match statement.operation() {
            "EQU" => Symbol::Equate(operands.to_owned()),
            "DC" | "DS" if operands.starts_with(['A', 'V', 'F']) => Symbol::AddressConstant,
            _ => Symbol::Place,
        };
        if scan::is_symbol(&label) {
            if !self.is_in_dummy_section {
                self.code_labels.insert(label.clone());
            }
            self.symbols.entry(label).or_insert(symbol);
        }
    }

    /// Whether it is written to be called, with a save area and base registers of its own.
    pub fn has_own_linkage(&self) -> bool {
        let is_code = |base: &String| {
            base.starts_with('*') || self.code_labels.contains(scan::leading_symbol(base))
        };
        self.saves_or_returns || self.using_bases.iter().any(is_code)
    }

    pub fn defines(&self, name: &str) -> bool {
        self.symbols.contains_key(&name.to_ascii_uppercase())
    }

    pub fn is_address_constant(&self, name: &str) -> bool {
        matches!(self.symbols.get(&name.to_ascii_uppercase()), Some(Symbol::AddressConstant))
    }

    /// Whether an expression is a number and not an address. `None` if it has a symbol that only a
    /// macro defines.
    pub fn is_absolute(&self, expression: &str) -> Option<bool> {
        let count = self.relocation(&expression.to_ascii_uppercase(), 0, &mut HashMap::new());
        count.map(|count| count == 0)
    }

    /// How many more addresses an expression adds than it subtracts. `known` has that for the
    /// equates so far, since a chain of them may name each one many times.
    fn relocation(
        &self,
        text: &str,
        depth: usize,
        known: &mut HashMap<String, i32>,
    ) -> Option<i32> {
        let bytes = text.as_bytes();
        // The sign of the next term, and those of the open parentheses.
        let (mut sign, mut signs, mut count) = (1, vec![1], 0_i32);
        let (mut at, mut expects_term) = (0, true);
        while at < bytes.len() {
            let symbol = text.get(at..).map_or("", scan::leading_symbol);
            let outer = *signs.last()?;
            let mut next = scan::step(bytes, at);
            match bytes[at] {
                b',' if signs.len() == 1 => break,
                b'=' => return Some(1),
                b'(' if !expects_term => return Some(1),
                b'(' => signs.push(sign),
                b')' => drop(signs.pop()),
                b'*' if expects_term => count = count.checked_add(sign)?,
                b'+' => sign = outer,
                b'-' => sign = -outer,
                _ if symbol.is_empty() => {}
                _ if bytes.get(at + symbol.len()) == Some(&b'\'') => {
                    let quote = at + symbol.len();
                    next = scan::step(bytes, quote);
                    if next == quote + 1 {
                        // An attribute reference: its operand is no term.
                        next +=
                            text.get(next..).map_or(0, |it| scan::leading_symbol(it).len().max(1));
                        if bytes.get(quote + 1) == Some(&b'=') {
                            return Some(count);
                        }
                    }
                }
                _ => {
                    next = at + symbol.len();
                    let own = match (self.symbols.get(symbol)?, known.get(symbol)) {
                        (_, Some(&own)) => own,
                        (Symbol::Equate(_), _) if depth == MAX_DEPTH => return None,
                        (Symbol::Equate(value), _) => self.relocation(value, depth + 1, known)?,
                        _ => 1,
                    };
                    known.insert(symbol.to_owned(), own);
                    count = count.checked_add(own.checked_mul(sign)?)?;
                }
            }
            expects_term = b"(+-/".contains(&bytes[at]) || bytes[at] == b'*' && !expects_term;
            at = next;
        }
        Some(count)
    }
}

#[cfg(test)]
mod tests {
    use zsys_asm::{BuiltIn, cards};
    use zsys_source::Source;

    use super::*;

    #[test]
    fn numbers_are_told_from_addresses() {
        let text =
            "MSG DC C'X'\nLEN EQU *-MSG\nTAIL EQU MSG+LEN,2\nTWICE EQU LEN*2\nLOOP EQU LOOP\n";
        let survey = Survey::of(&cards(&Source::from_text("t", text)), &BuiltIn(&[]));
        for number in
            ["80", "len", "TWICE+1", "L'MSG", "L'OTHER+2", "X'1F'", "TAIL-(MSG+1)", "C'('"]
        {
            assert_eq!(survey.is_absolute(number), Some(true), "{number}");
        }
        for address in ["MSG", "TAIL", "MSG+LEN", "0(5)", "=H'1'", "*", "MSG+L'MSG"] {
            assert_eq!(survey.is_absolute(address), Some(false), "{address}");
        }
        assert_eq!(["OTHER", "LOOP"].map(|name| survey.is_absolute(name)), [None, None]);
    }

    #[test]
    fn an_equate_is_followed_once_however_often_it_is_named() {
        for (first, last) in [("E0 EQU 1", Some(true)), ("E0 DS F", None)] {
            let link =
                |n: usize| format!("E{} EQU {}\n", n + 1, vec![format!("E{n}"); 9].join("+"));
            let text = format!("{first}\n{}", String::from_iter((0..18).map(link)));
            let survey = Survey::of(&cards(&Source::from_text("t", &text)), &BuiltIn(&[]));
            assert_eq!(survey.is_absolute("E18"), last);
        }
    }
}
