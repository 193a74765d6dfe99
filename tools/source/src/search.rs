//! Folders in which macros, copybooks and modules are looked for by name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

#[derive(Clone, Debug)]
struct Folder {
    path: PathBuf,
    /// By their names in upper case.
    files: BTreeMap<String, PathBuf>,
}

/// The files of some folders, as they were when it was made. Earlier folders win.
#[derive(Clone, Debug, Default)]
pub struct SearchPath(Vec<Arc<Folder>>);

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_uppercase()
}

impl Folder {
    fn list(path: &Path) -> io::Result<Self> {
        let mut paths =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.is_file());
        // Of two names that differ only in their case, the one in capitals is kept.
        paths.sort_by(|first, second| second.cmp(first));
        let files = paths.into_iter().map(|path| (name_of(&path), path)).collect();
        Ok(Self { path: path.to_owned(), files })
    }
}

impl SearchPath {
    /// The error names the folder that cannot be read.
    pub fn new(folders: impl IntoIterator<Item = impl AsRef<Path>>) -> io::Result<Self> {
        let list = |folder: &Path| {
            let named =
                |it: io::Error| io::Error::new(it.kind(), format!("{}: {it}", folder.display()));
            Folder::list(folder).map(Arc::new).map_err(named)
        };
        folders.into_iter().map(|it| list(it.as_ref())).collect::<io::Result<_>>().map(Self)
    }

    /// Leaves out files that are known to be something else.
    pub fn without(mut self, others: &BTreeSet<PathBuf>) -> Self {
        for folder in &mut self.0 {
            Arc::make_mut(folder).files.retain(|_, it| !others.contains(it));
        }
        self
    }

    /// With the folder of `file` first.
    pub fn around(&self, file: &Path) -> Self {
        let mut folders = self.0.clone();
        folders.sort_by_key(|folder| Some(&*folder.path) != file.parent());
        Self(folders)
    }

    /// Only the folders of this name, which is in upper case.
    pub fn called(&self, name: &str) -> Self {
        Self(self.0.iter().filter(|folder| name_of(&folder.path) == name).cloned().collect())
    }

    /// The files that have `name` and one of `suffixes`, both in upper case, folder by folder.
    pub fn files<'a>(
        &'a self,
        name: &'a str,
        suffixes: &'a [&str],
    ) -> impl Iterator<Item = &'a PathBuf> {
        self.0.iter().flat_map(move |folder| {
            suffixes.iter().filter_map(move |suffix| folder.files.get(&format!("{name}{suffix}")))
        })
    }

    /// The name of every file, in upper case and without its suffixes.
    pub fn stems(&self) -> Vec<String> {
        let names = self.0.iter().flat_map(|folder| folder.files.keys());
        names.filter_map(|name| name.split('.').next()).map(str::to_owned).collect()
    }
}
