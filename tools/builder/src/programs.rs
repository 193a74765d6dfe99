//! Translates and links each program of a folder.

use std::sync::Arc;

use zsys_asm::Dialect;
use zsys_ebcdic::Name;
use zsys_object::{Amode, CallLibrary, LinkError, LinkOptions, Object, Rmode};
use zsys_source::{Diagnostic, Source};

use crate::Built;
use crate::cache::{Asked, Cache, member_name};
use crate::folder::Folder;
use crate::kind::Kind;
use crate::libraries::Libraries;

/// One source after its translation.
#[derive(Clone)]
pub struct Unit {
    source: Arc<Source>,
    kind: Kind,
    object: Option<Object>,
    diagnostics: Vec<Diagnostic>,
    dialect: Dialect,
}

/// Adds to `built`, which has the mapsets.
pub fn build(
    folder: &Folder,
    libraries: &Libraries,
    cache: &mut Cache,
    built: &mut Vec<Built>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let kinds = [Kind::Assembler, Kind::Cobol].into_iter();
    let sources: Vec<_> =
        kinds.flat_map(|kind| folder.sources(kind).map(move |it| (kind, it))).collect();
    let mut units = cache.programs.translate(&sources, libraries, |&kind, source, asked| {
        translate(kind, source, libraries, asked)
    });
    units.retain(|unit| !unit.is_member(cache));
    diagnostics.extend(units.iter_mut().flat_map(|unit| unit.diagnostics.drain(..)));

    for unit in &units {
        match unit.names().next() {
            None if unit.object.is_none() => {}
            None => diagnostics.push(
                Diagnostic::error(
                    "a program's file or first section needs a name of up to 8 characters",
                )
                .at(unit.source.line_span(1)),
            ),
            Some(name) => match built.iter().find(|other| other.name == name) {
                Some(first) => diagnostics.push(first.clash(&unit.source, None)),
                None => built.push(unit.link(name, &units, diagnostics)),
            },
        }
    }
    // A program also goes by its section's name, unless a file has that.
    let by_file = built.len();
    for unit in &units {
        let Some(name) = unit.names().nth(1) else { continue };
        match built.iter().position(|other| other.name == name) {
            None => built.push(unit.link(name, &units, &mut Vec::new())),
            Some(first) if first < by_file => {}
            Some(first) => {
                diagnostics.push(built[first].clash(&unit.source, unit.names().next().as_ref()));
            }
        }
    }
}

fn translate(kind: Kind, source: &Arc<Source>, libraries: &Libraries, asked: &Asked) -> Unit {
    let (object, diagnostics, dialect) = if kind == Kind::Cobol {
        let (library, options) = libraries.cobol(source);
        let compilation = zsys_cobol::compile(source, &asked.through(library), &options);
        (compilation.object, compilation.diagnostics, options.dialect)
    } else {
        let (library, options) = libraries.assembler(source);
        let assembly =
            zsys_translator::assemble(&zsys_asm::cards(source), &asked.through(library), &options);
        ((!assembly.has_errors()).then_some(assembly.object), assembly.diagnostics, options.dialect)
    };
    Unit { source: Arc::clone(source), kind, object, diagnostics, dialect }
}

impl Unit {
    /// Whether it is a copybook that has a program's suffix. If nothing copies it, it must be plainly
    /// one, so that a program with a faulty start or end still has its errors shown.
    fn is_member(&self, cache: &Cache) -> bool {
        let (source, path) = (&self.source, self.source.path());
        let is_copied = || cache.users(&member_name(path)).any(|user| user != path);
        if self.kind == Kind::Cobol {
            let is_part = self.object.is_none() && !zsys_cobol::is_program(source);
            return is_part && (is_copied() || zsys_cobol::is_data_description(source));
        }
        let is_empty = |object: &Object| object.sections.iter().all(|it| it.length == 0);
        let has_only_names = self.object.as_ref().is_some_and(is_empty) && source.line_count() > 0;
        (has_only_names || is_copied()) && !zsys_asm::has_end(&zsys_asm::cards(source))
    }

    /// Its file's name and its first section's, as far as they can name a program.
    fn names(&self) -> impl Iterator<Item = Name<8>> {
        let stem = self.source.path().file_stem().and_then(|stem| stem.to_str());
        let section = self.object.as_ref().and_then(|object| object.sections.first());
        let names = stem.into_iter().chain(section.map(|section| section.name.as_str()));
        names
            .filter(|name| zsys_asm::scan::is_symbol(name))
            .filter_map(|name| name.to_ascii_uppercase().parse().ok())
    }

    /// Its object and, for COBOL, those that it calls by a name that no load module will have.
    fn with_callees(&self, object: &Object, units: &[Unit]) -> Vec<Object> {
        let (mut objects, mut next) = (vec![object.clone()], 0);
        while let Some(caller) = objects.get(next).filter(|_| self.kind == Kind::Cobol) {
            for name in caller.externals.iter().map(|it| it.name.clone()).collect::<Vec<_>>() {
                let is_loadable =
                    |unit: &Unit| unit.names().next().is_some_and(|it| it.to_string() == name);
                if !units.iter().any(is_loadable) && !objects.iter().any(|it| it.defines(&name)) {
                    let mut others = units.iter().filter_map(|unit| unit.object.as_ref());
                    objects.extend(others.find(|it| it.defines(&name)).cloned());
                }
            }
            next += 1;
        }
        objects
    }

    fn link(&self, name: Name<8>, units: &[Unit], diagnostics: &mut Vec<Diagnostic>) -> Built {
        // A source that states no mode gets what suits most programs of any age.
        let options = LinkOptions {
            name: name.to_string(),
            default_amode: Amode::Bits31,
            default_rmode: Rmode::Bits24,
            ..LinkOptions::default()
        };
        let linked = self
            .object
            .as_ref()
            .map(|it| zsys_object::link(&self.with_callees(it, units), &Others(units), &options));
        let errors =
            linked.as_ref().and_then(|linked| linked.as_ref().err()).map_or(&[][..], Vec::as_slice);
        let is_explained = |error: &LinkError| {
            let LinkError::Unresolved { name, .. } = error else { return false };
            errors
                .iter()
                .any(|it| matches!(it, LinkError::Library { name: member, .. } if member == name))
        };
        let reported = errors.iter().filter(|error| !is_explained(error));
        diagnostics.extend(
            reported.map(|error| Diagnostic::error(format!("cannot link {name}: {error}"))),
        );

        let mut built = Built::new("PROGRAM", name, linked.and_then(Result::ok), &self.source);
        if self.kind == Kind::Cobol {
            built.resource = built.resource.with("LANGDEDUCED", "COBOL");
        }
        if self.dialect == Dialect::Z390 {
            built.resource = built.resource.with("EXECKEY", "CICS");
        }
        built
    }
}

/// What a program can call statically.
struct Others<'a>(&'a [Unit]);

impl CallLibrary for Others<'_> {
    fn find(&self, name: &str) -> Result<Vec<Object>, String> {
        let mut objects = self.0.iter().filter_map(|unit| unit.object.as_ref());
        if let Some(object) = objects.find(|object| object.defines(name)) {
            return Ok(vec![object.clone()]);
        }
        let has_failed =
            |unit: &&Unit| unit.object.is_none() && unit.names().any(|it| it.to_string() == name);
        match self.0.iter().find(has_failed) {
            Some(unit) => Err(format!("{} has errors", unit.source.name())),
            None => zsys_cobol::RunTime.find(name),
        }
    }
}
