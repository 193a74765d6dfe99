//! Resource definitions.
//!
//! Every source of them (CSD statements, table macros, `zsys.toml`) is reduced to [`Resource`]s,
//! which an image stores. [`Definitions`] reads from those the attributes that have an effect here,
//! and passes over the rest.

mod files;
mod kinds;
mod queues;
mod reader;
pub mod words;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use zsys_ebcdic::Name;

pub use files::{File, FileStatus, Service};
pub use kinds::*;
pub use queues::*;
pub use reader::Problem;
use reader::Reader;

/// A definition in the CSD's terms. Kinds and the names of attributes are in upper case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Resource {
    pub kind: String,
    pub name: String,
    pub attributes: BTreeMap<String, String>,
}

impl Resource {
    pub fn new(kind: &str, name: &str) -> Self {
        Self { kind: kind.to_owned(), name: name.to_owned(), attributes: BTreeMap::new() }
    }

    pub fn with(mut self, attribute: &str, value: impl ToString) -> Self {
        self.attributes.insert(attribute.to_owned(), value.to_string());
        self
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.get(attribute).map(String::as_str)
    }
}

/// The form in which an image stores resources.
pub fn to_bytes(resources: &[Resource]) -> Vec<u8> {
    serde_json::to_vec(resources).expect("strings and maps of strings have a JSON form")
}

pub fn from_bytes(bytes: &[u8]) -> Result<Vec<Resource>, serde_json::Error> {
    serde_json::from_slice(bytes)
}

#[derive(Debug, Default)]
pub struct Definitions {
    pub system: System,
    pub transactions: BTreeMap<Name<4>, Transaction>,
    /// Programs and mapsets.
    pub programs: BTreeMap<Name<8>, Program>,
    pub terminals: BTreeMap<Name<4>, Terminal>,
    pub files: BTreeMap<Name<8>, File>,
    pub td_queues: BTreeMap<Name<4>, TdQueue>,
    pub ts_models: BTreeMap<Name<8>, TsModel>,
    /// What each DD name stands for, as `--dd` takes it.
    pub data_definitions: BTreeMap<Name<8>, String>,
}

impl Definitions {
    /// Later definitions replace earlier ones. One with problems is left out; they come back with
    /// its index.
    pub fn read(resources: &[Resource]) -> (Self, Vec<(usize, Problem)>) {
        let (mut definitions, mut problems) = (Self::default(), Vec::new());
        for (index, resource) in resources.iter().enumerate() {
            let found = definitions.install(resource, resources);
            problems.extend(found.into_iter().map(|problem| (index, problem)));
        }
        (definitions, problems)
    }

    fn install(&mut self, resource: &Resource, all: &[Resource]) -> Vec<Problem> {
        let named = |kind: &str| {
            let name = resource.get(kind)?;
            all.iter().rfind(|other| other.kind == kind && other.name.eq_ignore_ascii_case(name))
        };
        let mut reader = Reader::new(resource, named("PROFILE").or_else(|| named("TYPETERM")));
        match resource.kind.as_str() {
            "SYSTEM" => self.system.update(&mut reader),
            "TRANSACTION" => reader.put(&mut self.transactions, Transaction::read),
            "PROGRAM" | "MAPSET" => reader.put(&mut self.programs, Program::read),
            "TERMINAL" => reader.put(&mut self.terminals, Terminal::read),
            "FILE" => reader.put(&mut self.files, File::read),
            "TDQUEUE" => reader.put(&mut self.td_queues, TdQueue::read),
            "TSMODEL" => reader.put(&mut self.ts_models, TsModel::read),
            "DD" => reader.put(&mut self.data_definitions, |it| {
                it.text("SPEC").unwrap_or_default().to_owned()
            }),
            _ => {}
        }
        reader.problems
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_transaction_takes_attributes_from_its_profile() {
        let transaction = Resource::new("TRANSACTION", "T1").with("PROGRAM", "p1");
        let resources = [
            transaction.with("PROFILE", "SLOW").with("DTIMOUT", 130),
            Resource::new("PROFILE", "SLOW").with("RTIMOUT", "0200"),
        ];
        let (definitions, problems) =
            Definitions::read(&from_bytes(&to_bytes(&resources)).unwrap());
        assert!(problems.is_empty());
        let read = &definitions.transactions[&Name::literal("T1")];
        assert_eq!(read.program, Name::literal("P1"));
        assert_eq!((read.deadlock_timeout, read.read_timeout), (Some(90), Some(120)));
    }

    #[test]
    fn a_bad_definition_is_left_out_with_every_problem() {
        let bad = Resource::new("TRANSACTION", "TOOLONG").with("PRIORITY", 256);
        let (definitions, problems) = Definitions::read(&[bad]);
        assert!(definitions.transactions.is_empty());
        let attributes: Vec<_> = problems.iter().map(|it| it.1.attribute).collect();
        assert_eq!(attributes, [None, None, Some("PRIORITY")]);
    }
}
