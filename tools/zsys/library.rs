//! Folders of modules, decks and sources, as the link editor and LOAD search them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use zsys_ebcdic::Name;
use zsys_object::{CallLibrary, LinkOptions, LoadModule, Object};
use zsys_services::LoadLibrary;
use zsys_source::SearchPath;

use crate::translate::{Translator, is_cobol};

/// What LOAD takes before a deck or a source.
const MODULE_SUFFIXES: [&str; 2] = [".LOAD", ".390"];
/// Those of decks and sources, best first.
const MEMBER_SUFFIXES: [&str; 7] = [".OBJ", ".TEXT", ".ASM", ".MLC", ".CBL", ".COB", ""];

/// Files that are named, in any letter case, after what they define.
#[derive(Default)]
pub struct Library {
    folders: SearchPath,
    translator: Translator,
    modules: HashMap<Name<8>, Arc<LoadModule>>,
}

impl Library {
    pub fn new(folders: &[PathBuf], translator: Translator) -> Result<Self> {
        let folders = SearchPath::new(folders).context("cannot read a library folder")?;
        Ok(Self { folders, translator, modules: HashMap::new() })
    }

    /// Makes `name` the module that `inputs` hold, or that they link to.
    pub fn add(&mut self, name: Name<8>, inputs: &[PathBuf]) -> Result<()> {
        let first = inputs[0].display();
        let bytes = fs::read(&inputs[0]).with_context(|| format!("cannot read {first}"))?;
        let module = if inputs.len() == 1 && LoadModule::is_module(&bytes) {
            LoadModule::from_bytes(&bytes).with_context(|| format!("cannot load {first}"))?
        } else {
            self.link(inputs, &LinkOptions::default())?
        };
        self.modules.insert(name, Arc::new(module));
        Ok(())
    }

    /// Links decks and sources. The error names every input that failed, or has every link error.
    pub fn link(&self, inputs: &[PathBuf], options: &LinkOptions) -> Result<LoadModule> {
        let (mut objects, mut failures) = (Vec::new(), Vec::new());
        for path in inputs {
            match self.read_objects(path) {
                Ok(read) => objects.extend(read),
                Err(error) => failures.push(format!("{error:#}")),
            }
        }
        if failures.is_empty() {
            match zsys_object::link(&objects, self, options) {
                Ok(module) => return Ok(module),
                Err(errors) => failures.extend(errors.iter().map(ToString::to_string)),
            }
        }
        bail!("{}", failures.join("\n"))
    }

    fn read_objects(&self, path: &Path) -> Result<Vec<Object>> {
        let name = path.display().to_string();
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        if LoadModule::is_module(&bytes) {
            bail!("{name} is a load module; link its decks or sources");
        }
        let is_named_as_deck =
            path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("obj"));
        if is_named_as_deck || Object::is_deck(&bytes) {
            return Object::from_deck(&name, &bytes).context(name);
        }
        if is_cobol(path, &bytes) {
            let object = self.translator.compile(path, false)?.object;
            return Ok(vec![object.with_context(|| format!("{name} has errors"))?]);
        }
        let assembly = self.translator.assemble(path, false)?;
        if assembly.has_errors() {
            bail!("{name} has errors");
        }
        Ok(vec![assembly.object])
    }
}

impl CallLibrary for Library {
    fn find(&self, name: &str) -> Result<Vec<Object>, String> {
        match self.folders.files(&name.to_uppercase(), &MEMBER_SUFFIXES).next() {
            Some(path) => self.read_objects(path).map_err(|error| format!("{error:#}")),
            None => zsys_cobol::RunTime.find(name),
        }
    }
}

impl LoadLibrary for Library {
    fn find(&mut self, name: Name<8>) -> Result<Option<Arc<LoadModule>>, String> {
        let suffixes = [&MODULE_SUFFIXES[..], &MEMBER_SUFFIXES].concat();
        let path = self.folders.files(&name.to_string().to_uppercase(), &suffixes).next().cloned();
        if let Some(path) = path.filter(|_| !self.modules.contains_key(&name)) {
            self.add(name, &[path]).map_err(|error| format!("{error:#}"))?;
        }
        Ok(self.modules.get(&name).cloned())
    }
}
