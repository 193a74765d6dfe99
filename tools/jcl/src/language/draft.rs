//! Steps that overrides may still change, and what their references to earlier steps mean.

use std::ops::Range;
use std::sync::Arc;

use zsys_source::{Diagnostic, Source, Span};

use super::condition::{Bypass, means};
use super::operands::{Operands, items, unquote};
use super::{Dd, Job, Step};

/// A DD statement that an override may still change.
#[derive(Clone)]
pub struct DraftDd {
    pub operands: Operands,
    pub lines: Option<(Arc<Source>, Range<u32>)>,
    pub span: Span,
}

pub struct DraftStep {
    pub name: String,
    /// The step that runs its procedure, unless that one gave it its COND.
    pub caller: Option<String>,
    pub operands: Operands,
    pub span: Span,
    pub statements: Vec<(String, Vec<DraftDd>)>,
}

pub fn bypass(operands: &Operands, span: &Span) -> Result<Bypass, Diagnostic> {
    let bypass = operands
        .get("COND")
        .map_or(Some(Bypass::default()), |it| Bypass::parse(&it.to_uppercase()));
    bypass.ok_or_else(|| {
        Diagnostic::error("COND is not valid")
            .at(span.clone())
            .with_help("write it like COND=(4,LT,STEP1)")
    })
}

impl Job {
    /// The full name of the step so far that a test names. One in the procedure that `caller` runs
    /// goes first, then one of the job itself, and then the latest of any procedure.
    pub(super) fn full_name(&self, name: &str, caller: Option<&str>) -> String {
        let own = caller.map(|caller| format!("{caller}.{name}"));
        let steps = || self.steps().map(|step| step.name.as_str());
        let found = steps()
            .find(|&step| !name.is_empty() && Some(step) == own.as_deref())
            .or_else(|| steps().any(|step| means(name, step)).then_some(name))
            .or_else(|| steps().filter(|step| step.rsplit('.').next() == Some(name)).last());
        found.unwrap_or(name).to_owned()
    }
}

impl DraftDd {
    pub fn override_with(&mut self, new: Self) {
        let places = ["", "DSN", "SYSOUT", "PATH", "DDNAME"];
        if places.iter().any(|keyword| new.operands.get(keyword).is_some()) {
            self.operands.0.retain(|it| !places.contains(&it.0.as_str()));
            (self.lines, self.span) = (new.lines, new.span);
        }
        let dcb =
            [&self.operands, &new.operands].map(|it| it.get("DCB").map(|it| items(it).join(",")));
        self.operands.0.extend(new.operands.0);
        if let [Some(old), Some(new)] = dcb {
            self.operands.0.push(("DCB".to_owned(), format!("({old},{new})")));
        }
    }
}

impl DraftStep {
    pub fn finish(self, job: &Job) -> Result<Step, Diagnostic> {
        let parm = self.operands.get("PARM").unwrap_or_default();
        let mut step = Step {
            program: self.operands.get("PGM").unwrap_or_default().to_uppercase(),
            parm: if parm.starts_with('(') { items(parm).join(",") } else { unquote(parm) },
            bypass: bypass(&self.operands, &self.span)?,
            name: self.name,
            span: self.span,
            statements: Vec::new(),
        };
        step.bypass.rename_steps(&|name| job.full_name(name, self.caller.as_deref()));
        for (name, parts) in &self.statements {
            let deferred = |part: &DraftDd| {
                self.statements.iter().find(|it| part.operands.get("DDNAME") == Some(&it.0))
            };
            let mut statements = Vec::new();
            for part in parts
                .iter()
                .flat_map(|part| deferred(part).map_or(std::slice::from_ref(part), |it| &it.1))
            {
                let earlier = |path: &str| match path.rsplit_once('.') {
                    Some((owner, name)) => {
                        let is_owner = |it: &&Step| {
                            it.name == owner || it.name.rsplit('.').next() == Some(owner)
                        };
                        job.steps().chain([&step]).filter(is_owner).last()?.dd(name).first()
                    }
                    None => step.dd(path).first(),
                };
                statements.push(Dd::read(
                    &part.operands,
                    part.lines.clone(),
                    part.span.clone(),
                    earlier,
                )?);
            }
            step.statements.push((name.clone(), statements));
        }
        Ok(step)
    }
}
