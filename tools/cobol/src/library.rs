//! Where copybooks come from.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use zsys_source::{SearchPath, Source};

use crate::is_program;

pub trait CopyLibrary {
    /// The member called `name`, in the library that COPY names after OF. Both are in upper case.
    fn find(&self, name: &str, library: Option<&str>) -> io::Result<Option<Arc<Source>>>;

    /// The names of the members, to suggest one after a misspelling.
    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Members by their names in upper case.
impl CopyLibrary for BTreeMap<String, Arc<Source>> {
    fn find(&self, name: &str, _library: Option<&str>) -> io::Result<Option<Arc<Source>>> {
        Ok(self.get(name).cloned())
    }

    fn names(&self) -> Vec<String> {
        self.keys().cloned().collect()
    }
}

/// Two libraries, searched in order.
impl<A: CopyLibrary, B: CopyLibrary> CopyLibrary for (A, B) {
    fn find(&self, name: &str, library: Option<&str>) -> io::Result<Option<Arc<Source>>> {
        self.0.find(name, library)?.map_or_else(|| self.1.find(name, library), |it| Ok(Some(it)))
    }

    fn names(&self) -> Vec<String> {
        [self.0.names(), self.1.names()].concat()
    }
}

/// `.CPZ` is first because z390 keeps assembler in a `.CPY` of the same name.
const COPYBOOK_SUFFIXES: [&str; 4] = [".CPZ", ".CPY", ".COPY", ""];
/// A program or its data may have a copybook's name, so these count only if no folder has one above.
const OTHER_SUFFIXES: [&str; 3] = [".CBL", ".COB", ".TXT"];

/// A folder with the name of the wanted library goes first. A whole program is taken last.
impl CopyLibrary for SearchPath {
    fn find(&self, name: &str, library: Option<&str>) -> io::Result<Option<Arc<Source>>> {
        let (named, mut program) = (library.map(|library| self.called(library)), None);
        for folders in named.iter().chain([self]) {
            let files = folders.files(name, &COPYBOOK_SUFFIXES);
            for path in files.chain(folders.files(name, &OTHER_SUFFIXES)) {
                let source = Source::read(path)?;
                if !is_program(&source) {
                    return Ok(Some(source));
                }
                program.get_or_insert(source);
            }
        }
        Ok(program)
    }

    fn names(&self) -> Vec<String> {
        self.stems()
    }
}
