//! Finds or makes each step's data sets, and disposes of them afterwards.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use zsys_vsam::{Cluster, Edit, Entry, Store, View, catalog};

use super::{Failure, Finish};
use crate::language::{Disposal, Status};
use crate::{Data, Dd, HostFiles, Step, generations};

/// Libraries of programs, for which the folder stands.
const LIBRARIES: [&str; 3] = ["STEPLIB", "DFHRPL", "DFHCSD"];

/// Where a DD's records are.
#[derive(Clone, Debug)]
pub enum Location {
    Lines(Vec<String>),
    Dummy,
    Sysout,
    Stored(String),
    /// A file of the folder that stands for a data set. Output goes to the store instead.
    StandIn(PathBuf, String),
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub struct Allocated {
    pub location: Location,
    /// What the DD itself says of the records.
    pub shape: Option<Cluster>,
    pub appends: bool,
    is_new: bool,
    disposal: [Option<Disposal>; 2],
}

pub type Statements = Vec<(String, Vec<Allocated>)>;

impl Allocated {
    /// A data set that a command names without a DD.
    pub fn existing(view: &dyn View, files: &HostFiles, name: &str) -> Result<Self, Failure> {
        let location = locate(view, files, name)?.ok_or_else(|| not_found(name))?;
        Ok(Self { location, shape: None, appends: false, is_new: false, disposal: [None; 2] })
    }
}

fn not_found(name: &str) -> Failure {
    Failure(format!(
        "DATA SET NOT FOUND: {name} is not in the catalogue, and no file is named after it"
    ))
}

fn locate(view: &dyn View, files: &HostFiles, name: &str) -> Result<Option<Location>, Failure> {
    Ok(match catalog::find(view, name)? {
        Some(_) => Some(Location::Stored(name.to_owned())),
        None => {
            files.data_set(name).map(|path| Location::StandIn(path.to_owned(), name.to_owned()))
        }
    })
}

pub struct Allocator<'a> {
    store: &'a dyn Store,
    files: &'a HostFiles,
    /// Each group's generations, newest first, when the job first used it.
    groups: HashMap<String, Vec<u32>>,
    /// What the job has made and has not yet decided to keep.
    passed: BTreeSet<String>,
}

impl<'a> Allocator<'a> {
    pub fn new(store: &'a dyn Store, files: &'a HostFiles) -> Self {
        Self { store, files, groups: HashMap::new(), passed: BTreeSet::new() }
    }

    /// Gives a step all its data sets, or none.
    pub fn allocate(&mut self, step: &Step) -> Result<Statements, Failure> {
        let store = self.store;
        store.change(|edit| {
            let mut statements = Vec::new();
            for (name, parts) in
                step.statements.iter().filter(|it| !LIBRARIES.contains(&it.0.as_str()))
            {
                let mut allocated = Vec::new();
                for dd in parts {
                    let blame = |Failure(cause)| Failure(format!("{name} - {cause} ({})", dd.span));
                    allocated.extend(self.statement(dd, edit).map_err(blame)?);
                }
                statements.push((name.clone(), allocated));
            }
            Ok(statements)
        })
    }

    fn statement(&mut self, dd: &Dd, edit: &mut dyn Edit) -> Result<Vec<Allocated>, Failure> {
        let (shape, appends) = (dd.shape.clone(), dd.status == Status::Mod);
        let at = |location, is_new| Allocated {
            location,
            shape: shape.clone(),
            appends,
            is_new,
            disposal: dd.disposal,
        };
        let location = match &dd.data {
            Data::InStream(source, lines) => {
                Location::Lines(lines.clone().map(|it| source.line(it).to_owned()).collect())
            }
            Data::Dummy => Location::Dummy,
            Data::Sysout => Location::Sysout,
            Data::File(path) => Location::File(path.into()),
            Data::Named(name) => {
                let names = self.resolve(name, edit)?.into_iter();
                return names
                    .map(|name| {
                        self.data_set(name, dd, edit).map(|(location, is_new)| at(location, is_new))
                    })
                    .collect();
            }
        };
        Ok(vec![at(location, false)])
    }

    /// The names that a DD's stands for, which differ for a generation or a whole group.
    fn resolve(&mut self, name: &str, view: &dyn View) -> Result<Vec<String>, Failure> {
        let (group, relative) =
            name.strip_suffix(')').and_then(|it| it.split_once('(')).unwrap_or((name, ""));
        let is_group = matches!(catalog::find(view, group)?, Some(Entry::Generations(_)));
        let number = match relative.parse::<i16>() {
            Ok(_) if !is_group => {
                return Err(Failure(format!("{group} is not a generation data group")));
            }
            Err(_) if !is_group || !relative.is_empty() => return Ok(vec![name.to_owned()]),
            number => number.ok(),
        };
        let numbers =
            self.groups.entry(group.to_owned()).or_insert(generations::numbers(view, group)?);
        let chosen = match number {
            None => numbers.clone(),
            Some(ahead @ 1..) => {
                vec![generations::after(*numbers.first().unwrap_or(&0), ahead as u32)]
            }
            Some(back) => vec![
                *numbers.get(usize::from(back.unsigned_abs())).ok_or_else(|| not_found(name))?,
            ],
        };
        Ok(chosen.into_iter().map(|number| generations::name(group, number)).collect())
    }

    /// Also tells whether it made the data set.
    fn data_set(
        &mut self,
        name: String,
        dd: &Dd,
        edit: &mut dyn Edit,
    ) -> Result<(Location, bool), Failure> {
        // A job that was killed may have left its temporary data sets.
        if name.starts_with("&&")
            && !self.passed.contains(&name)
            && catalog::find(edit, &name)?.is_some()
        {
            catalog::delete(edit, &name)?;
        }
        let is_member = name.ends_with(')');
        match (locate(edit, self.files, &name)?, dd.status) {
            (Some(Location::Stored(_)), Status::New) => {
                Err(Failure(format!("DUPLICATE NAME: {name} is in the catalogue already")))
            }
            (Some(location @ Location::Stored(_)), _) | (Some(location), Status::Old) => {
                Ok((location, false))
            }
            (None, Status::Old) if !is_member => Err(not_found(&name)),
            (found, status) => {
                if let (Some(location), Status::Mod, None | Some(Disposal::Keep)) =
                    (found, status, dd.disposal[0])
                {
                    return Ok((location, false));
                }
                let model = dd
                    .model
                    .as_deref()
                    .map(|model| self.resolve(model, edit))
                    .transpose()?
                    .unwrap_or_default();
                let model =
                    model.first().map(|model| catalog::find(edit, model)).transpose()?.flatten();
                let model =
                    if let Some(Entry::Cluster(model)) = model { Some(model) } else { None };
                let shape = dd.shape.clone().or(model).unwrap_or_else(Dd::undescribed);
                catalog::define(edit, &name, Entry::Cluster(shape))?;
                // A member of an old library stays once it has been written.
                Ok((Location::Stored(name), status != Status::Old))
            }
        }
    }

    pub fn dispose(&mut self, statements: &Statements, finish: &Finish) -> Result<(), Failure> {
        let store = self.store;
        store.change(|edit| {
            for allocated in statements.iter().flat_map(|it| &it.1) {
                let Location::Stored(name) = &allocated.location else { continue };
                let [normal, abnormal] = allocated.disposal;
                let usual = if allocated.is_new { Disposal::Delete } else { Disposal::Pass };
                let disposal =
                    abnormal.filter(|_| finish.code().is_none()).or(normal).unwrap_or(usual);
                if disposal == Disposal::Delete {
                    catalog::find(edit, name)?.map(|_| catalog::delete(edit, name)).transpose()?;
                } else if disposal == Disposal::Keep && !name.starts_with("&&") {
                    self.passed.remove(name);
                } else if allocated.is_new {
                    self.passed.insert(name.clone());
                }
            }
            Ok(())
        })
    }

    pub fn end_job(&mut self) -> zsys_vsam::Result<()> {
        self.store.change(|edit| {
            for name in &self.passed {
                catalog::find(edit, name)?.map(|_| catalog::delete(edit, name)).transpose()?;
            }
            self.groups.keys().try_for_each(|group| generations::roll_off(edit, group))
        })
    }
}
