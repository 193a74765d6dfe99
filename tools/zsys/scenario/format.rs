//! A scenario as its JSON file has it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

const FORMAT: u32 = 1;

/// Bytes in hexadecimal, with any blanks between them.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct Hex(pub Vec<u8>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Bare,
    Batch,
    Cics,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    #[serde(rename = "format", default)]
    _format: u32,
    #[serde(default)]
    pub title: String,
    machine: Option<Kind>,
    #[serde(default)]
    pub z_instructions: bool,
    pub bytes: Option<Hex>,
    /// Lines of assembler.
    pub source: Option<Vec<String>>,
    pub program: Option<PathBuf>,
    pub application: Option<PathBuf>,
    /// What is typed at a terminal, each with Enter after it.
    #[serde(default)]
    pub input: Vec<String>,
    #[serde(default)]
    pub state: State,
    #[serde(default)]
    pub inject: Vec<Fault>,
    pub expect: Expected,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct State {
    /// Where it is set, if not at the start.
    pub at: Option<String>,
    pub psw: Option<Hex>,
    pub registers: BTreeMap<Register, Hex>,
    pub storage: BTreeMap<String, Hex>,
    pub keys: BTreeMap<String, Hex>,
}

/// A letter for the kind, which is R, F, A or C, and a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Register(pub char, pub usize);

/// A program check at a place, or a condition on a command.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fault {
    pub at: Option<String>,
    pub program_check: Option<Hex>,
    pub command: Option<String>,
    pub condition: Option<String>,
    #[serde(default)]
    pub resp2: u32,
    /// Which time, from 1.
    pub occurrence: Option<std::num::NonZeroU32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Estae {
    /// No exit has returned.
    #[default]
    None,
    Retry,
    Percolate,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Expected {
    /// The code of the first program interruption, or `none`.
    pub interruption: Option<String>,
    pub at: Option<String>,
    pub ilc: Option<u8>,
    pub old_psw: Option<Hex>,
    #[serde(default)]
    pub registers: BTreeMap<Register, Hex>,
    #[serde(default)]
    pub storage: BTreeMap<String, Hex>,
    pub estae: Option<Estae>,
    /// The code of the last abend, or `none`.
    pub abend: Option<String>,
    pub return_code: Option<u32>,
    /// Text that the last screen has.
    pub screen: Option<String>,
}

impl TryFrom<String> for Hex {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits: String = text.trim().trim_start_matches("0x").split_whitespace().collect();
        let digits = format!("{}{digits}", "0".repeat(digits.len() % 2));
        let byte = |at| {
            u8::from_str_radix(digits.get(at..at + 2).filter(|it| !it.contains('+'))?, 16).ok()
        };
        let bytes = (0..digits.len()).step_by(2).map(byte).collect::<Option<Vec<u8>>>();
        bytes.filter(|it| !it.is_empty()).map(Self).ok_or(format!("{text:?} is not hexadecimal"))
    }
}

impl Hex {
    /// As a number of at most `length` bytes.
    pub fn number(&self, length: usize) -> Result<u64> {
        ensure!(
            self.0.len() <= length,
            "{} has more than {length} bytes",
            zsys_inspect::text::hexadecimal(&self.0)
        );
        Ok(self.0.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
    }
}

impl Register {
    /// A short value is at the left of a floating-point register, and at the right of any other.
    pub fn contents(self, value: &Hex) -> Result<u64> {
        Ok(match self.0 {
            'R' => value.number(8)?,
            'F' => value.number(8)? << (64 - 8 * value.0.len()),
            _ => value.number(4)?,
        })
    }
}

impl TryFrom<String> for Register {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let upper = text.to_ascii_uppercase();
        let kind = upper.chars().next().filter(|it| "RFAC".contains(*it));
        let number =
            upper.trim_start_matches(char::is_alphabetic).parse().ok().filter(|&it| it < 16);
        let register = kind.zip(number).map(|(kind, number)| Self(kind, number));
        register.ok_or(format!("{text:?} is not a register such as R1, F0, A2 or C0"))
    }
}

impl Scenario {
    pub fn parse(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            #[serde(default)]
            format: u32,
        }
        let Version { format } = serde_json::from_str(text)?;
        ensure!(format <= FORMAT, "it has format {format}, and this zsys reads up to {FORMAT}");
        let scenario: Self = serde_json::from_str(text)?;
        scenario.check().context("the scenario contradicts itself")?;
        Ok(scenario)
    }

    pub fn kind(&self) -> Kind {
        let implied = self
            .application
            .as_ref()
            .map(|_| Kind::Cics)
            .or(self.program.as_ref().map(|_| Kind::Batch));
        self.machine.or(implied).unwrap_or(Kind::Bare)
    }

    fn check(&self) -> Result<()> {
        let (kind, expect) = (self.kind(), &self.expect);
        let given = [
            self.bytes.is_some(),
            self.source.is_some(),
            self.program.is_some(),
            self.application.is_some(),
        ];
        ensure!(
            given.iter().filter(|&&it| it).count() == 1,
            "give one of bytes, source, program and application"
        );
        let rules = [
            ("bytes", self.bytes.is_some(), kind == Kind::Bare),
            ("application", self.application.is_some(), kind == Kind::Cics),
            ("input", !self.input.is_empty(), kind == Kind::Cics),
            ("screen", expect.screen.is_some(), kind == Kind::Cics),
            ("command", self.inject.iter().any(|it| it.command.is_some()), kind == Kind::Cics),
            ("return_code", expect.return_code.is_some(), kind == Kind::Batch),
            ("abend", expect.abend.is_some(), kind != Kind::Bare),
            ("estae", expect.estae.is_some(), kind != Kind::Bare),
        ];
        if let Some((key, ..)) =
            rules.iter().find(|(_, is_given, is_allowed)| *is_given && !is_allowed)
        {
            bail!("the {} machine has no {key}", format!("{kind:?}").to_lowercase());
        }
        ensure!(
            kind != Kind::Cics || self.application.is_some() && !self.input.is_empty(),
            "a region needs an application and input"
        );
        let outcomes = [&expect.interruption, &expect.abend, &expect.screen];
        let has_outcome = outcomes.iter().any(|it| it.is_some())
            || expect.estae.is_some()
            || expect.return_code.is_some();
        ensure!(has_outcome, "expect needs an interruption, estae, abend, return_code or screen");
        for it in &self.inject {
            let keys = [
                it.at.is_some(),
                it.program_check.is_some(),
                it.command.is_some(),
                it.condition.is_some(),
            ];
            let is_whole = matches!(keys, [true, true, false, false] | [false, false, true, true]);
            ensure!(is_whole, "a fault has at and program_check, or command and condition");
        }
        Ok(())
    }
}
