//! Finds the data set of each file, and how to make it: from `zsys.toml`, the folder's JCL, z390's
//! catalogue macros, or the file's own definition.

mod stated;
mod z390;

use zsys_asm::Declaration;
use zsys_ebcdic::CodePage;
use zsys_jcl::{HostFiles, Input, Job, Plan, Recipe, Survey};
use zsys_source::{Diagnostic, Source, did_you_mean};
use zsys_vsam::{Cluster, Entry, Key, Organization};

pub use stated::Stated;
pub use z390::is_catalog;

use crate::csd;
use crate::folder::Folder;
use crate::kind::{read_unmarked, suffix};
use crate::resources::Written;

const JCL_SUFFIXES: [&str; 5] = ["jcl", "job", "cntl", "txt", ""];

/// A folder's jobs.
pub struct Jobs {
    files: HostFiles,
    jobs: Vec<Job>,
    /// Why some could not be read. That matters only if a data set's definition is missing.
    faults: Vec<Diagnostic>,
}

impl Jobs {
    pub fn read(folder: &Folder) -> Self {
        let (files, mut jobs, mut faults) =
            (HostFiles::new(folder.other_files.iter().cloned()), Vec::new(), Vec::new());
        for path in folder.other_files.iter().filter(|path| JCL_SUFFIXES.contains(&&*suffix(path)))
        {
            let source = if suffix(path) == "jcl" {
                Source::read(path).ok()
            } else {
                read_unmarked(path).filter(|it| zsys_jcl::is_jcl(it))
            };
            jobs.extend(
                source
                    .into_iter()
                    .flat_map(|source| zsys_jcl::read_jobs(&source, &files, &mut faults)),
            );
        }
        Self { files, jobs, faults }
    }

    /// What their DFHCSDUP steps define.
    pub fn definitions(&self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Written> {
        let steps = self.jobs.iter().flat_map(Job::steps).filter(|step| step.program == "DFHCSDUP");
        let texts = steps.flat_map(|step| step.dd("SYSIN")).filter_map(|dd| dd.text(&self.files));
        texts.flat_map(|(source, lines)| csd::parse(&source, lines, diagnostics)).collect()
    }
}

/// Gives each FILE its DSNAME, and returns the plan for those data sets.
pub fn plan(
    written: &mut [Written],
    stated: &Stated,
    (jobs, calls): (&Jobs, &[Declaration]),
    folder: &Folder,
    diagnostics: &mut Vec<Diagnostic>,
) -> Plan {
    let (survey, scripts) =
        (Survey::new(&jobs.jobs, &jobs.files), z390::Scripts::read(folder, calls));
    let mut plan = Plan { recipes: stated.recipes.clone(), ..Plan::default() };
    let catalogs = z390::recipes(calls, &scripts, &jobs.files, diagnostics);
    plan.recipes.extend(
        catalogs.into_iter().filter(|it| stated.recipes.iter().all(|own| own.name != it.name)),
    );
    let known: Vec<String> =
        survey.names().chain(plan.recipes.iter().map(|it| &*it.name)).map(str::to_owned).collect();

    for index in 0..written.len() {
        let (file, later) = written[index..].split_first_mut().expect("the index is in range");
        let (name, kind) = (file.resource.name.clone(), &file.resource.kind);
        let is_replaced =
            later.iter().any(|it| it.resource.kind == *kind && it.resource.name == name);
        if kind != "FILE" || is_replaced || file.resource.get("REMOTESYSTEM").is_some() {
            continue;
        }
        let own = file
            .resource
            .get("DSNAME")
            .map(str::trim)
            .filter(|it| !it.is_empty())
            .map(str::to_uppercase);
        let bound =
            || survey.region_statements.get(&name).cloned().or_else(|| scripts.binding(&name));
        let data_set = stated
            .files
            .get(&name)
            .cloned()
            .or(own)
            .or_else(bound)
            .or_else(|| only_like(&name, &known));
        let data_set = data_set.unwrap_or_else(|| name.clone());
        file.resource.attributes.insert("DSNAME".to_owned(), data_set.clone());
        if !survey.plan(&data_set, &mut plan) {
            let implied = implied(file, &data_set, &jobs.files);
            if implied.is_none() {
                plan.lacks.push((data_set.clone(), undefined(file, &data_set, &known)));
            }
            plan.recipes.extend(implied);
        }
    }
    for (name, input, span) in &stated.inputs {
        survey.plan(name, &mut plan);
        match plan.recipes.iter_mut().find(|recipe| recipe.name == *name) {
            Some(recipe) => (recipe.inputs, recipe.remarks) = (vec![input.clone()], Vec::new()),
            None => diagnostics.push(
                Diagnostic::error(format!("nothing defines {name}"))
                    .at(span.clone())
                    .with_help("give its recordsize, and its keys or type"),
            ),
        }
    }
    let faults = jobs.faults.iter().chain(&survey.faults).filter(|_| !plan.lacks.is_empty());
    diagnostics.extend(
        faults
            .map(|fault| Diagnostic { severity: zsys_source::Severity::Warning, ..fault.clone() }),
    );
    plan
}

fn undefined(file: &Written, data_set: &str, known: &[String]) -> Diagnostic {
    let help = did_you_mean(data_set, known.iter().map(String::as_str))
        .unwrap_or("define it with IDCAMS in a .jcl file, or under [data] in zsys.toml".to_owned());
    let name = &file.resource.name;
    Diagnostic::warning(format!("nothing defines {data_set}, so the file {name} cannot be opened"))
        .at(file.span.clone())
        .with_help(help)
}

/// The one data set that has a file's name as a qualifier, or else the one that ends with it.
fn only_like(file: &str, known: &[String]) -> Option<String> {
    let only = |is_like: &dyn Fn(&str) -> bool| {
        let mut like = known.iter().filter(|name| is_like(name));
        like.next().filter(|first| like.all(|other| other == *first)).cloned()
    };
    only(&|name| name.split('.').any(|it| it == file))
        .or_else(|| only(&|name| name.rsplit('.').next() == Some(file)))
}

/// The KSDS that a FILE with RECORDSIZE and KEYLENGTH describes.
fn implied(file: &Written, data_set: &str, files: &HostFiles) -> Option<Recipe> {
    let number = |attribute| file.resource.get(attribute)?.trim().parse::<usize>().ok();
    let (length, key) = (number("RECORDSIZE")?, Key { length: number("KEYLENGTH")?, offset: 0 });
    let entry = Entry::Cluster(Cluster::new(Organization::Keyed(key), length, length));
    let inputs = Vec::from_iter(input_named(data_set, files));
    Some(Recipe { inputs, ..Recipe::new(data_set.to_owned(), entry, file.span.clone()) })
}

fn input_named(data_set: &str, files: &HostFiles) -> Option<Input> {
    Some(Input::File(files.data_set(data_set)?.to_owned(), None, CodePage::default()))
}
