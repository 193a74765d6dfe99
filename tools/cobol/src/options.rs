//! What the caller, and a source's CBL cards, decide about a compilation.

pub use zsys_asm::{Dialect, Timestamp};
use zsys_ebcdic::CodePage;

#[derive(Clone, Debug)]
pub struct Options {
    /// In z390's dialect, records follow each other without slack bytes, and binary fields are
    /// signed and are not truncated.
    pub dialect: Dialect,
    pub listing: bool,
    /// Whether the object gets source text, lines and data names.
    pub debug_data: bool,
    pub code_page: CodePage,
    /// For WHEN-COMPILED. The default is fixed, so that builds are reproducible.
    pub time: Timestamp,
}

impl Default for Options {
    fn default() -> Self {
        let zsys_asm::Options { dialect, listing, debug_data, code_page, time, .. } =
            zsys_asm::Options::default();
        Self { dialect, listing, debug_data, code_page, time }
    }
}

/// The options of CBL and PROCESS cards that change what a program does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cards {
    /// TRUNC(BIN).
    pub native_binary: bool,
    /// ARITH(EXTEND).
    pub extended: bool,
    /// The figurative constant QUOTE is an apostrophe.
    pub apostrophe: bool,
    pub cics: bool,
}

impl Cards {
    pub fn read(&mut self, card: &str) {
        for option in card.to_ascii_uppercase().split([' ', ',']) {
            match option {
                "TRUNC(BIN)" => self.native_binary = true,
                "TRUNC(STD)" | "TRUNC(OPT)" => self.native_binary = false,
                "ARITH(EXTEND)" | "ARITH(E)" | "AR(E)" | "AR(EXTEND)" => self.extended = true,
                "APOST" => self.apostrophe = true,
                "QUOTE" | "Q" => self.apostrophe = false,
                _ => self.cics |= option.starts_with("CICS") || option.starts_with("XOPTS"),
            }
        }
    }
}
