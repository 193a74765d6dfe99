//! Reads JCL into jobs, with their procedures, overrides and symbols resolved.

mod cards;
pub(crate) mod condition;
mod dd;
mod draft;
mod jobs;
mod operands;

use zsys_source::{Source, Span};

pub(crate) use dd::sequential;
pub use dd::{Data, Dd, Disposal, Status};
pub use jobs::read_jobs;
pub(crate) use operands::{Operands, items, unquote};

use condition::{Bypass, Expression};

pub struct Job {
    pub name: String,
    pub span: Span,
    pub(crate) bypass: Bypass,
    pub(crate) items: Vec<Item>,
}

pub(crate) enum Item {
    Step(Step),
    If(Expression),
    Else,
    EndIf,
}

pub struct Step {
    /// For a step of a procedure, `CALLER.STEP`.
    pub name: String,
    pub program: String,
    pub parm: String,
    pub span: Span,
    pub(crate) bypass: Bypass,
    /// Each name with its concatenation.
    pub statements: Vec<(String, Vec<Dd>)>,
}

impl Job {
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Step(step) = item { Some(step) } else { None })
    }
}

impl Step {
    pub fn dd(&self, name: &str) -> &[Dd] {
        self.statements.iter().find(|it| it.0 == name).map_or(&[], |it| &it.1)
    }
}

/// Whether a file starts with a JOB statement.
pub fn is_jcl(source: &Source) -> bool {
    let mut lines =
        source.lines().map(|it| it.1).filter(|it| !it.trim().is_empty() && !it.starts_with("//*"));
    lines
        .next()
        .is_some_and(|it| it.starts_with("//") && it.split_whitespace().nth(1) == Some("JOB"))
}
