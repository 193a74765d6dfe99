//! Finds an application's files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use zsys_image::Image;
use zsys_source::{Diagnostic, Source};

use crate::kind::{Kind, is_job_control, is_unmarked, read_unmarked};

/// How deep folders are searched.
const MAX_DEPTH: usize = 12;

/// The length of each file, and when it was written.
pub type Stamps = BTreeMap<PathBuf, (u64, Option<SystemTime>)>;

/// Of the files that a build can find, without reading any.
pub fn stamps(root: &Path, excluded: &[PathBuf]) -> Stamps {
    let (mut stamps, mut folders) = (Stamps::new(), vec![(root.to_owned(), 0)]);
    while let Some((folder, depth)) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().filter(is_visible) {
            let path = entry.path();
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                let is_wanted = is_searched(&path, depth) && !excluded.contains(&path);
                folders.extend(is_wanted.then_some((path, depth + 1)));
            } else if let Ok(file) = fs::metadata(&path) {
                stamps.insert(path, (file.len(), file.modified().ok()));
            }
        }
    }
    stamps
}

fn is_visible(entry: &fs::DirEntry) -> bool {
    !entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn is_searched(folder: &Path, depth: usize) -> bool {
    depth < MAX_DEPTH && !Image::is_at(folder)
}

pub struct Folder {
    /// It and every folder in it: where macros and copybooks are looked for.
    pub folders: Vec<PathBuf>,
    /// The files that are not sources.
    pub other_files: Vec<PathBuf>,
    /// The files that are not to be found as members: the sources and jobs that only their content
    /// marks as such, whose names a copybook may have too, and excluded files. An excluded source is
    /// not among them, since it may be excluded because it is only for copying.
    pub hidden: BTreeSet<PathBuf>,
    /// Taken before any file was read.
    pub stamps: Stamps,
    /// In the order of their paths.
    sources: Vec<(Kind, Arc<Source>)>,
}

impl Folder {
    pub fn scan(
        root: &Path,
        excluded: &[PathBuf],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> io::Result<Self> {
        let is_no_source = |path: &&PathBuf| matches!(Kind::read(path), Ok(None));
        let mut folder = Self {
            folders: Vec::new(),
            other_files: Vec::new(),
            hidden: excluded.iter().filter(is_no_source).cloned().collect(),
            stamps: stamps(root, excluded),
            sources: Vec::new(),
        };
        folder.add(root, 0, excluded, diagnostics)?;
        Ok(folder)
    }

    fn add(
        &mut self,
        path: &Path,
        depth: usize,
        excluded: &[PathBuf],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> io::Result<()> {
        let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
        entries.retain(|it| is_visible(it) && !excluded.contains(&it.path()));
        entries.sort_by_key(fs::DirEntry::file_name);
        self.folders.push(path.to_owned());
        for entry in entries {
            let path = entry.path();
            let added = match entry.file_type()?.is_dir() {
                true if is_searched(&path, depth) => {
                    self.add(&path, depth + 1, excluded, diagnostics)
                }
                false if !path.is_dir() => self.add_file(&path),
                _ => Ok(()),
            };
            if let Err(error) = added {
                diagnostics
                    .push(Diagnostic::error(format!("cannot read {}: {error}", path.display())));
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> io::Result<()> {
        let source = Kind::read(path)?;
        let is_job = || read_unmarked(path).is_some_and(|it| is_job_control(&it));
        if is_unmarked(path) && (source.is_some() || is_job()) {
            self.hidden.insert(path.to_owned());
        }
        match source {
            Some(source) => self.sources.push(source),
            None => self.other_files.push(path.to_owned()),
        }
        Ok(())
    }

    pub fn sources(&self, kind: Kind) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.iter().filter(move |source| source.0 == kind).map(|source| &source.1)
    }
}
