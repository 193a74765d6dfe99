//! Warns of copybooks and macros that have the same name and differ.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use zsys_source::{Diagnostic, Source};

use crate::cache::{Cache, member_name};
use crate::folder::Folder;

/// One beside a source hides the others, and that is no doubt meant.
pub fn check(folder: &Folder, cache: &Cache, diagnostics: &mut Vec<Diagnostic>) {
    let mut namesakes = BTreeMap::<_, Vec<&PathBuf>>::new();
    for home in &folder.folders {
        for path in folder
            .other_files
            .iter()
            .filter(|it| it.parent() == Some(home) && !folder.hidden.contains(*it))
        {
            let name = path.file_name().unwrap_or_default().to_ascii_uppercase();
            namesakes.entry(name).or_default().push(path);
        }
    }
    for paths in namesakes.values().filter(|paths| paths.len() > 1) {
        let name = member_name(paths[0]);
        let has_none_beside = |user: &&Path| paths.iter().all(|it| it.parent() != user.parent());
        let Some(user) = cache.users(&name).find(has_none_beside) else { continue };
        let mut sources = paths.iter().filter_map(|path| Source::read(path).ok());
        let Some(first) = sources.next() else { continue };
        diagnostics.extend(sources.filter(|it| it.text() != first.text()).map(|other| {
            Diagnostic::warning(format!("two members are named {name}, and they differ"))
                .at(other.line_span(1))
                .with_note(format!("{} gets this one", user.display()), Some(first.line_span(1)))
                .with_help("one beside the source goes first, and `exclude` in zsys.toml leaves out a folder")
        }));
    }
}
