//! From statements to jobs: symbols, INCLUDE, procedures and their overrides.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use zsys_source::{Diagnostic, Source, did_you_mean};

use super::cards::{self, Statement};
use super::condition::{Bypass, Expression};
use super::draft::{DraftDd, DraftStep, bypass};
use super::operands::{Operands, Symbols, substitute};
use super::{Item, Job};
use crate::HostFiles;

const OPERATIONS: [&str; 17] = [
    "JOB", "EXEC", "DD", "PROC", "PEND", "SET", "INCLUDE", "IF", "ELSE", "ENDIF", "JCLLIB",
    "OUTPUT", "EXPORT", "COMMAND", "CNTL", "ENDCNTL", "SCHEDULE",
];
const MOST_NESTING: usize = 15;
const MOST_STATEMENTS: usize = 100_000;
/// Without a limit a few statements could double a value until it filled the host. IBM's is 255.
const LONGEST_SYMBOL: usize = 1024;
/// The value of `&SYSUID`.
const USER: &str = "ZSYS";

enum Draft {
    Step(DraftStep),
    /// With the step that runs its procedure.
    If(Expression, Option<String>),
    Other(Item),
}

/// Where the next DD statement goes.
#[derive(Default)]
struct Cursor {
    /// The drafts that the last EXEC made.
    steps: Range<usize>,
    is_procedure: bool,
    /// The step, the statement, and the place in its concatenation of the last DD.
    last: Option<(usize, usize, usize)>,
}

struct Expander<'a> {
    files: &'a HostFiles,
    procedures: HashMap<String, Vec<Statement>>,
    drafts: Vec<Draft>,
    /// The statements that have been expanded.
    count: usize,
    faults: &'a mut Vec<Diagnostic>,
}

/// The jobs of a file, without the statements that have errors.
pub fn read_jobs(
    source: &Arc<Source>,
    files: &HostFiles,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Job> {
    let statements = cards::read(source, diagnostics);
    let groups = statements.chunk_by(|_, next| next.operation != "JOB");
    groups.map(|group| job(group, files, diagnostics)).collect()
}

fn parse(statement: &Statement, symbols: &Symbols) -> Result<Operands, Diagnostic> {
    let operands = Operands::parse(&substitute(&statement.operands, symbols));
    operands.ok_or_else(|| statement.error("the operands have an unpaired parenthesis or quote"))
}

/// Gives symbols the values of keyword operands.
fn assign(
    symbols: &mut Symbols,
    operands: &Operands,
    statement: &Statement,
) -> Result<(), Diagnostic> {
    for (name, value) in operands.symbols() {
        if value.len() > LONGEST_SYMBOL {
            return Err(statement
                .error(format!("the value of {name} is longer than {LONGEST_SYMBOL} bytes")));
        }
        symbols.insert(name, value);
    }
    Ok(())
}

fn job(statements: &[Statement], files: &HostFiles, faults: &mut Vec<Diagnostic>) -> Job {
    let (first, mut symbols) = (&statements[0], Symbols::from([("SYSUID".into(), USER.into())]));
    let mut job = Job {
        name: "JOB".to_owned(),
        span: first.span.clone(),
        bypass: Bypass::default(),
        items: Vec::new(),
    };
    if first.operation == "JOB" {
        job.name.clone_from(&first.name);
        let read = parse(first, &symbols).and_then(|operands| bypass(&operands, &first.span));
        faults.extend(read.map(|bypass| job.bypass = bypass).err());
    }
    let end = statements.iter().position(|it| it.operation.is_empty()).unwrap_or(statements.len());
    let mut expander =
        Expander { files, procedures: HashMap::new(), drafts: Vec::new(), count: 0, faults };
    expander.expand(&statements[..end], &mut symbols, &mut Cursor::default(), 0);

    let mut depth = Some(0u32);
    for draft in expander.drafts {
        let item = match draft {
            Draft::Step(step) => step.finish(&job).map(Item::Step),
            Draft::If(mut test, caller) => {
                test.rename_steps(&|name| job.full_name(name, caller.as_deref()));
                Ok(Item::If(test))
            }
            Draft::Other(item) => Ok(item),
        };
        depth = depth.and_then(|depth| match item {
            Ok(Item::If(_)) => Some(depth + 1),
            Ok(Item::Else) => Some(depth).filter(|&depth| depth > 0),
            Ok(Item::EndIf) => depth.checked_sub(1),
            _ => Some(depth),
        });
        faults.extend(item.map(|item| job.items.push(item)).err());
    }
    if depth != Some(0) && faults.is_empty() {
        faults.push(first.error("the job's IF, ELSE and ENDIF statements do not pair"));
    }
    job
}

impl Expander<'_> {
    fn member(&self, name: &str, statement: &Statement) -> Result<Vec<Statement>, Diagnostic> {
        if let Some(statements) = self.procedures.get(name) {
            return Ok(statements.clone());
        }
        let missing = || {
            statement
                .error(format!("there is no member {name}"))
                .with_help(format!("put {name}.prc in the folder"))
        };
        let path = self.files.member(name).ok_or_else(missing)?;
        let source = Source::read(path)
            .map_err(|error| statement.error(format!("cannot read {}: {error}", path.display())))?;
        let mut faults = Vec::new();
        let statements = cards::read(&source, &mut faults);
        faults.into_iter().next().map_or(Ok(statements), Err)
    }

    fn expand(
        &mut self,
        statements: &[Statement],
        symbols: &mut Symbols,
        cursor: &mut Cursor,
        depth: usize,
    ) {
        let mut rest = statements.iter();
        while let Some(statement) = rest.next().filter(|_| self.count <= MOST_STATEMENTS) {
            self.count += 1;
            if depth > MOST_NESTING || self.count > MOST_STATEMENTS {
                self.count = usize::MAX;
                self.faults
                    .push(statement.error("procedures or INCLUDE groups are nested too deeply"));
            } else if statement.operation == "PROC" {
                let body = rest.by_ref().take_while(|it| it.operation != "PEND");
                self.procedures.insert(
                    statement.name.clone(),
                    [statement].into_iter().chain(body).cloned().collect(),
                );
            } else if let Err(fault) = self.statement(statement, symbols, cursor, depth) {
                self.faults.push(fault);
            }
        }
    }

    fn statement(
        &mut self,
        statement: &Statement,
        symbols: &mut Symbols,
        cursor: &mut Cursor,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        match statement.operation.as_str() {
            "SET" => assign(symbols, &parse(statement, symbols)?, statement)?,
            "INCLUDE" => {
                let operands = parse(statement, symbols)?;
                let group = self.member(operands.get("MEMBER").unwrap_or_default(), statement)?;
                self.expand(&group, symbols, cursor, depth + 1);
            }
            "IF" => {
                let test = Expression::parse(&substitute(&statement.operands, symbols));
                let test = test.ok_or_else(|| statement.error("the test is not valid"))?;
                self.drafts.push(Draft::If(test, None));
            }
            "ELSE" => self.drafts.push(Draft::Other(Item::Else)),
            "ENDIF" => self.drafts.push(Draft::Other(Item::EndIf)),
            "EXEC" => {
                *cursor = Cursor::default();
                *cursor = self.exec(statement, symbols, depth)?;
            }
            "DD" => self.dd(statement, symbols, cursor)?,
            other if other.is_empty() || OPERATIONS.contains(&other) => {}
            other => {
                let error = statement.error(format!("JCL has no statement {other}"));
                return Err(error.with_optional_help(did_you_mean(other, OPERATIONS)));
            }
        }
        Ok(())
    }

    fn exec(
        &mut self,
        statement: &Statement,
        symbols: &Symbols,
        depth: usize,
    ) -> Result<Cursor, Diagnostic> {
        let (operands, start) = (parse(statement, symbols)?, self.drafts.len());
        let is_procedure = operands.get("PGM").is_none();
        if is_procedure {
            self.call(statement, &operands, symbols, depth)?;
        } else {
            let (name, span) = (statement.name.clone(), statement.span.clone());
            self.drafts.push(Draft::Step(DraftStep {
                name,
                caller: None,
                operands,
                span,
                statements: Vec::new(),
            }));
        }
        Ok(Cursor { steps: start..self.drafts.len(), is_procedure, last: None })
    }

    fn call(
        &mut self,
        statement: &Statement,
        operands: &Operands,
        outer: &Symbols,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let name = operands
            .get("PROC")
            .or(operands.get(""))
            .ok_or_else(|| statement.error("EXEC needs PGM or a procedure"))?;
        let (procedure, start) = (self.member(&name.to_uppercase(), statement)?, self.drafts.len());
        let (mut symbols, mut body) = (outer.clone(), &procedure[..]);
        if let [first, rest @ ..] = body
            && first.operation == "PROC"
        {
            assign(&mut symbols, &parse(first, outer)?, first)?;
            body = rest;
        }
        assign(&mut symbols, operands, statement)?;
        self.expand(body, &mut symbols, &mut Cursor::default(), depth + 1);

        for draft in &mut self.drafts[start..] {
            if let Draft::If(_, caller) = draft {
                *caller = Some(statement.name.clone());
            }
        }
        let steps = self.drafts[start..]
            .iter_mut()
            .filter_map(|it| if let Draft::Step(it) = it { Some(it) } else { None });
        for (index, step) in steps.enumerate() {
            let own = step.name.rsplit('.').next().unwrap_or_default().to_owned();
            for (keyword, value) in &operands.0 {
                match keyword.split_once('.').unwrap_or((keyword, "")) {
                    // A PARM for the whole procedure is its first step's, and cancels the others.
                    ("PARM", "") if index > 0 => {
                        step.operands.0.push(("PARM".into(), String::new()))
                    }
                    (keyword @ ("PARM" | "COND"), target) if target.is_empty() || target == own => {
                        step.operands.0.push((keyword.to_owned(), value.clone()));
                    }
                    _ => {}
                }
            }
            step.name = format!("{}.{own}", statement.name);
            step.caller = operands.get("COND").is_none().then(|| statement.name.clone());
        }
        Ok(())
    }

    fn step(&mut self, index: usize) -> Option<&mut DraftStep> {
        if let Draft::Step(step) = &mut self.drafts[index] { Some(step) } else { None }
    }

    fn dd(
        &mut self,
        statement: &Statement,
        symbols: &Symbols,
        cursor: &mut Cursor,
    ) -> Result<(), Diagnostic> {
        let operands = parse(statement, symbols)?;
        let mut lines = statement.data.clone().map(|lines| (statement.span.source.clone(), lines));
        if let Some((source, range)) = lines.as_mut().filter(|_| operands.get("SYMBOLS").is_some())
        {
            let lines = source.lines().map(|(number, line)| {
                if range.contains(&number) { substitute(line, symbols) } else { line.to_owned() }
            });
            *source = Source::from_text(source.name(), lines.collect::<Vec<_>>().join("\n"));
        }
        let new = DraftDd { operands, lines, span: statement.span.clone() };
        // JOBLIB comes before any step, and programs are found in the folder instead.
        if cursor.steps.is_empty() {
            return Ok(());
        }
        let (target, name) = statement.name.split_once('.').unwrap_or(("", &statement.name));
        let is_target = |draft: &Draft| {
            let Draft::Step(step) = draft else { return false };
            target.is_empty() || step.name.rsplit('.').next() == Some(target)
        };
        let index = match cursor.last {
            Some((step, ..)) if target.is_empty() => Some(step),
            _ => cursor.steps.clone().find(|&index| is_target(&self.drafts[index])),
        };
        let missing = || statement.error(format!("the procedure has no step {target}"));
        let (index, step) =
            index.and_then(|index| Some((index, self.step(index)?))).ok_or_else(missing)?;
        let (at, part) = match cursor.last {
            Some((_, at, part)) if name.is_empty() => (at, part + 1),
            _ => {
                let overridden =
                    step.statements.iter().position(|it| cursor.is_procedure && it.0 == name);
                step.statements.extend(overridden.is_none().then(|| (name.to_owned(), Vec::new())));
                (overridden.unwrap_or(step.statements.len() - 1), 0)
            }
        };
        match step.statements[at].1.get_mut(part) {
            Some(old) => old.override_with(new),
            None => step.statements[at].1.push(new),
        }
        cursor.last = Some((index, at, part));
        Ok(())
    }
}
