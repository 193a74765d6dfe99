//! Learns from jobs, without running them, how they define and load data sets.

use std::cell::Cell;
use std::collections::BTreeMap;

use zsys_ebcdic::CodePage;
use zsys_source::{Diagnostic, Severity, Span};
use zsys_vsam::{Cluster, Entry, Organization};

use crate::idcams::request::{Reference, Request};
use crate::idcams::syntax::{self, Command};
use crate::run::GENERATORS;
use crate::{Data, Dd, HostFiles, Input, Job, Plan, Recipe, Step};

/// Copies of copies are followed this far.
const MOST_COPIES: usize = 8;
/// Concatenations of copies of concatenations multiply, so only this many are looked at in all.
const MOST_LOOKS: usize = 20_000_000;

/// Where a step's records come from.
#[derive(Clone)]
enum Origin {
    Known(Input),
    Named(String),
    /// A sort, whose order only a KSDS can do without.
    Sorted(Box<Self>),
    /// Some step that only running it can tell the result of.
    Computed,
}

/// Something that a job does, with the job's number and the order within it.
struct Deed<T> {
    job: usize,
    order: usize,
    name: String,
    what: T,
}

/// What an application's jobs define and copy.
pub struct Survey<'a> {
    files: &'a HostFiles,
    definitions: Vec<Deed<(Entry, Span)>>,
    copies: Vec<Deed<Vec<Origin>>>,
    looks: Cell<usize>,
    /// The data sets of the DD statements of a region's own job, by DD name.
    pub region_statements: BTreeMap<String, String>,
    /// Commands that could not be understood.
    pub faults: Vec<Diagnostic>,
}

fn functions<'a>(commands: &'a [Command], found: &mut Vec<&'a Command>) {
    for command in commands {
        match command {
            Command::If(.., branches) => {
                branches.iter().for_each(|branch| functions(branch, found))
            }
            other => found.push(other),
        }
    }
}

impl<'a> Survey<'a> {
    pub fn new(jobs: &[Job], files: &'a HostFiles) -> Self {
        let mut survey = Self {
            files,
            definitions: Vec::new(),
            copies: Vec::new(),
            looks: Cell::new(0),
            region_statements: BTreeMap::new(),
            faults: Vec::new(),
        };
        for (number, job) in jobs.iter().enumerate() {
            for step in job.steps() {
                match step.program.as_str() {
                    "IDCAMS" => {
                        step.dd("SYSIN").iter().for_each(|dd| survey.idcams(number, step, dd))
                    }
                    "DFHSIP" => {
                        let named = step.statements.iter().filter_map(|(name, dds)| {
                            Some((name.clone(), dds.first()?.name()?.to_owned()))
                        });
                        survey.region_statements.extend(named);
                    }
                    program if GENERATORS.contains(&program) => {
                        let is_plain = survey.has_only(step, &[]);
                        let ends = ["SYSUT1", "SYSUT2"].map(|name| Reference::Dd(name.to_owned()));
                        survey.copy(number, step, ends, |it| {
                            if is_plain { it } else { Origin::Computed }
                        });
                    }
                    "SORT" | "ICEMAN" => {
                        let is_plain = survey.has_only(step, &["SORT", "END"]);
                        let ends = ["SORTIN", "SORTOUT"].map(|name| Reference::Dd(name.to_owned()));
                        survey.copy(number, step, ends, |it| {
                            if is_plain { Origin::Sorted(Box::new(it)) } else { Origin::Computed }
                        });
                    }
                    _ => {}
                }
            }
        }
        survey
    }

    fn deed<T>(&self, job: usize, name: String, what: T) -> Deed<T> {
        Deed { job, order: self.definitions.len() + self.copies.len(), name, what }
    }

    fn idcams(&mut self, job: usize, step: &Step, dd: &Dd) {
        let Some((source, lines)) = dd.text(self.files) else { return };
        let commands =
            syntax::parse(&lines.clone().map(|it| source.line(it).to_owned()).collect::<Vec<_>>());
        let mut found = Vec::new();
        functions(&commands, &mut found);
        for command in found {
            let Command::Function(verb, parameters, line) = command else { continue };
            let span = source.line_span(lines.start + *line as u32);
            let model = |name: &str| {
                self.definitions.iter().rfind(|it| it.name == name).map(|it| it.what.0.clone())
            };
            match Request::read(verb, parameters, &model) {
                Ok(Request::Define(name, entry)) => {
                    self.definitions.push(self.deed(job, name, (entry, span)))
                }
                Ok(Request::Repro(copy)) => {
                    let is_whole = copy.selection == Default::default();
                    self.copy(job, step, [copy.input, copy.output], |it| {
                        if is_whole { it } else { Origin::Computed }
                    });
                }
                Err(cause) if verb.starts_with("DEF") => {
                    self.faults.push(Diagnostic::warning(cause).at(span))
                }
                _ => {}
            }
        }
    }

    /// Whether a step's control statements have no other verbs than these.
    fn has_only(&self, step: &Step, verbs: &[&str]) -> bool {
        step.dd("SYSIN").iter().filter(|dd| !matches!(dd.data, Data::Dummy)).all(|dd| {
            dd.text(self.files).is_some_and(|(source, lines)| {
                let statements = lines.map(|it| source.line(it)).filter(|it| !it.starts_with('*'));
                statements
                    .filter_map(|it| it.split_whitespace().next())
                    .all(|it| verbs.contains(&it))
            })
        })
    }

    fn copy(
        &mut self,
        job: usize,
        step: &Step,
        [input, output]: [Reference; 2],
        change: impl Fn(Origin) -> Origin,
    ) {
        let origin = |dd: &Dd| match &dd.data {
            Data::InStream(source, lines) => {
                Some(Origin::Known(Input::Lines(source.clone(), lines.clone())))
            }
            Data::Named(name) => Some(Origin::Named(name.clone())),
            Data::File(path) => Some(Origin::Named(path.rsplit('/').next()?.to_uppercase())),
            Data::Dummy | Data::Sysout => None,
        };
        let origins = |reference: &Reference| match reference {
            Reference::Dd(name) => step.dd(name).iter().filter_map(origin).collect(),
            Reference::Name(name) => vec![Origin::Named(name.clone())],
        };
        if let Some(Origin::Named(name)) = origins(&output).into_iter().next() {
            self.copies.push(self.deed(
                job,
                name,
                origins(&input).into_iter().map(change).collect(),
            ));
        }
    }

    /// The names of the clusters and paths that some job defines.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let is_opened =
            |it: &&Deed<(Entry, Span)>| matches!(it.what.0, Entry::Cluster(_) | Entry::Path(_));
        self.definitions.iter().filter(is_opened).map(|it| it.name.as_str())
    }

    /// The records of a copy, or why they cannot be had.
    fn inputs(
        &self,
        copy: &Deed<Vec<Origin>>,
        is_keyed: bool,
        depth: usize,
    ) -> Result<Vec<Input>, String> {
        let inputs = copy.what.iter().map(|origin| self.trace(origin, copy, is_keyed, depth));
        Ok(inputs.collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn trace(
        &self,
        origin: &Origin,
        copy: &Deed<Vec<Origin>>,
        is_keyed: bool,
        depth: usize,
    ) -> Result<Vec<Input>, String> {
        self.looks.set(self.looks.get() + self.copies.len().max(100));
        if self.looks.get() > MOST_LOOKS {
            return Err("the jobs' copies have too many inputs to follow".to_owned());
        }
        let name = match origin {
            Origin::Known(input) => return Ok(vec![input.clone()]),
            Origin::Sorted(inner) if is_keyed => return self.trace(inner, copy, is_keyed, depth),
            Origin::Named(name) => name,
            _ => return Err(format!("only running its job can tell what goes into {}", copy.name)),
        };
        let mut makers = self.copies.iter().filter(|it| it.name == *name && depth < MOST_COPIES);
        let earlier = makers.clone().rfind(|it| it.job == copy.job && it.order < copy.order);
        match (earlier, self.files.data_set(name)) {
            (None, Some(path)) => Ok(vec![Input::File(path.to_owned(), None, CodePage::default())]),
            _ => match earlier.or_else(|| makers.find(|it| it.job != copy.job)) {
                Some(maker) => self.inputs(maker, is_keyed, depth + 1),
                None => Err(format!("no file stands for its input {name}")),
            },
        }
    }

    /// What one job loads into a cluster, if it loads anything.
    fn load(&self, name: &str, entry: &Entry, job: usize) -> Option<Result<Vec<Input>, String>> {
        let is_keyed =
            matches!(entry, Entry::Cluster(Cluster { organization: Organization::Keyed(_), .. }));
        let copies = self.copies.iter().filter(|it| it.name == name && it.job == job);
        let inputs: Result<Vec<_>, _> =
            copies.clone().map(|copy| self.inputs(copy, is_keyed, 0)).collect();
        (copies.count() > 0).then(|| Ok(inputs?.concat()))
    }

    /// Adds the recipe for a name, with those that belong with it. Returns whether there is one.
    pub fn plan(&self, name: &str, plan: &mut Plan) -> bool {
        self.plan_within(name, plan, MOST_COPIES)
    }

    fn plan_within(&self, name: &str, plan: &mut Plan, depth: usize) -> bool {
        let candidates: Vec<_> = self.definitions.iter().filter(|it| it.name == name).collect();
        let is_loaded = |deed: &&&Deed<(Entry, Span)>| {
            matches!(self.load(name, &deed.what.0, deed.job), Some(Ok(_)))
        };
        let chosen = candidates.iter().find(is_loaded).or(candidates.first()).filter(|_| depth > 0);
        let Some(chosen) = chosen.filter(|_| !plan.has(name)) else { return plan.has(name) };
        let (entry, span) = chosen.what.clone();
        if let Some(parent) = entry.parent() {
            self.plan_within(parent, plan, depth - 1);
        }
        let mut recipe = Recipe::new(name.to_owned(), entry, span.clone());
        if matches!(recipe.entry, Entry::Cluster(_)) {
            let jobs = [chosen.job]
                .into_iter()
                .chain(self.copies.iter().filter(|it| it.name == name).map(|it| it.job));
            let loads: Vec<_> =
                jobs.filter_map(|job| self.load(name, &recipe.entry, job)).collect();
            match loads.iter().find(|load| load.is_ok()).or(loads.first()) {
                Some(Ok(inputs)) => recipe.inputs = inputs.clone(),
                Some(Err(cause)) => {
                    let warning = Diagnostic::warning(format!("{name} is empty, because {cause}"));
                    recipe.remarks.push(
                        warning
                            .at(span)
                            .with_help(format!("load it with `zsys data import {name} FILE`")),
                    );
                }
                None => {}
            }
            let others: Vec<_> = candidates
                .iter()
                .filter(|it| it.job != chosen.job)
                .map(|it| it.what.1.source.name())
                .collect();
            let note =
                format!("{name} is also defined in {}, which was not taken", others.join(" and "));
            recipe
                .remarks
                .extend((!others.is_empty()).then(|| Diagnostic::new(Severity::Note, note)));
        }
        self.add(recipe, chosen.job, plan);
        true
    }

    /// Adds a recipe, and the indexes and paths that the same job gives its entry.
    fn add(&self, recipe: Recipe, job: usize, plan: &mut Plan) {
        if !plan.has(&recipe.name) {
            let name = recipe.name.clone();
            plan.recipes.push(recipe);
            for deed in self
                .definitions
                .iter()
                .filter(|it| it.job == job && it.what.0.parent() == Some(&name))
            {
                self.add(
                    Recipe::new(deed.name.clone(), deed.what.0.clone(), deed.what.1.clone()),
                    job,
                    plan,
                );
            }
        }
    }
}
