//! Data sets through the command line: `zsys build`, `zsys submit` and `zsys data`.

mod building;
mod corners;
mod jobs;
mod transfer;

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

/// An application's folder, in which the commands run.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, bytes)).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    /// Runs zsys, which must end with this status and say these things. Returns all that it said.
    #[track_caller]
    fn zsys(&self, arguments: &str, status: i32, parts: &[&str]) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_zsys"));
        let output = command.args(arguments.split(' ')).current_dir(self.path()).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{said}");
        for part in parts {
            assert!(said.contains(part), "no {part:?} in:\n{said}");
        }
        said
    }

    #[track_caller]
    fn submit(&self, steps: &str, status: i32, parts: &[&str]) -> String {
        self.write("job.jcl", format!("//TEST JOB\n{}", steps.trim_start_matches('\n')));
        self.zsys("submit job.jcl", status, parts)
    }

    #[track_caller]
    fn idcams(&self, commands: &str, status: i32, parts: &[&str]) -> String {
        self.submit(&format!("//AMS EXEC PGM=IDCAMS\n//SYSIN DD *\n{commands}\n"), status, parts)
    }

    /// A data set's records, with a blank between them and no runs of blanks.
    #[track_caller]
    fn records(&self, name: &str) -> String {
        self.zsys(&format!("data print {name}"), 0, &[])
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn names(&self) -> Vec<String> {
        let list = self.zsys("data list", 0, &[]);
        list.lines().skip(1).map(|line| line.split(' ').next().unwrap().to_owned()).collect()
    }
}
