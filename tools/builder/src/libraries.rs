//! Where each source finds its macros and copybooks, and in which dialect it is read.
//!
//! A member is looked for beside the source, then anywhere in the folder, and then among the symbolic
//! maps and zsys's own members. Only the macros of the linkage are always zsys's.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::sync::Arc;

use zsys_asm::{BuiltIn, Chain, Dialect, Library, Line, MemberKind, SearchPath, cards};
use zsys_cobol::CopyLibrary;
use zsys_commands::symbols;
use zsys_source::Source;

use crate::Options;
use crate::cache::member_name;
use crate::folder::Folder;
use crate::kind::Kind;

type Members = BTreeMap<String, Arc<Source>>;

pub struct Libraries {
    options: Options,
    /// A folder with `.MLC` sources has its COBOL in zCICS's dialect too.
    cobol_dialect: Dialect,
    folders: SearchPath,
    assembler_maps: Members,
    cobol_members: Members,
    /// For each member's name, a hash of the files that have it.
    files: BTreeMap<String, DefaultHasher>,
}

impl Libraries {
    pub fn new(folder: &Folder, options: Options) -> Self {
        let mut assembled = [Kind::Assembler, Kind::Maps, Kind::Tables]
            .into_iter()
            .flat_map(|it| folder.sources(it));
        let has_z390 = assembled.any(|source| Dialect::of(source.path()) == Dialect::Z390);
        let mut files = BTreeMap::<_, DefaultHasher>::new();
        for stamp in folder.stamps.iter().filter(|it| !folder.hidden.contains(it.0)) {
            stamp.hash(files.entry(member_name(stamp.0)).or_default());
        }
        Self {
            files,
            options,
            cobol_dialect: options.dialect.unwrap_or(if has_z390 {
                Dialect::Z390
            } else {
                Dialect::Ibm
            }),
            folders: SearchPath::new(&folder.folders).unwrap_or_default().without(&folder.hidden),
            assembler_maps: Members::new(),
            cobol_members: symbols::cobol_copybooks()
                .map(|(name, text)| {
                    (name.to_owned(), Source::from_text(format!("{name}.cpy"), text))
                })
                .into(),
        }
    }

    pub fn add_symbolic_map(&mut self, name: &str, generated: &zsys_bms::Generated) {
        for (members, text) in [
            (&mut self.assembler_maps, &generated.assembler),
            (&mut self.cobol_members, &generated.cobol),
        ] {
            members
                .entry(name.to_owned())
                .or_insert_with(|| Source::from_text(format!("{name}.cpy"), text));
        }
    }

    /// Changes with anything that could change what a source gets for a member's name.
    pub fn fingerprint(&self, name: &str) -> u64 {
        let mut hash = self.files.get(name).cloned().unwrap_or_default();
        [&self.assembler_maps, &self.cobol_members]
            .map(|it| it.get(name).map(|it| it.text()))
            .hash(&mut hash);
        [self.options.dialect, Some(self.cobol_dialect)]
            .map(|it| it.map(|it| it as u8))
            .hash(&mut hash);
        hash.finish()
    }

    pub fn assembler(&self, source: &Source) -> (impl Library, zsys_asm::Options) {
        let dialect = self.options.dialect.unwrap_or(Dialect::of(source.path()));
        let files = self.folders.around(source.path());
        let library =
            Chain(Application { files, maps: &self.assembler_maps }, BuiltIn(zsys_macros::MEMBERS));
        (library, zsys_asm::Options { dialect, time: self.options.time, ..Default::default() })
    }

    pub fn cobol(&self, source: &Source) -> (impl CopyLibrary, zsys_cobol::Options) {
        let files = self.folders.around(source.path());
        let options = zsys_cobol::Options {
            dialect: self.cobol_dialect,
            time: self.options.time,
            ..Default::default()
        };
        ((files, self.cobol_members.clone()), options)
    }
}

struct Application<'a, L> {
    files: L,
    maps: &'a Members,
}

impl<L: Library> Library for Application<'_, L> {
    fn find(&self, name: &str, kind: MemberKind) -> io::Result<Option<Vec<Line>>> {
        let supplied = BuiltIn(zsys_system::CICS_LIBRARY).find(name, kind)?;
        if supplied.is_some() && kind == MemberKind::Macro && name.starts_with("DFH") {
            return Ok(supplied);
        }
        let symbolic = self.maps.get(name).filter(|_| kind == MemberKind::Copy);
        // A mapset's own source may have the name by which programs copy its symbolic maps.
        let is_wanted =
            |lines: &Vec<Line>| symbolic.is_none() || Kind::of_assembler(lines) != Kind::Maps;
        Ok(self.files.find(name, kind)?.filter(is_wanted).or(symbolic.map(cards)).or(supplied))
    }

    fn names(&self) -> Vec<String> {
        [
            self.files.names(),
            self.maps.keys().cloned().collect(),
            BuiltIn(zsys_system::CICS_LIBRARY).names(),
        ]
        .concat()
    }
}
