//! Assembling and compiling one file, for every command that takes source.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use zsys_asm::{Assembly, BuiltIn, Chain, Dialect, Options, SearchPath, Timestamp};
use zsys_cobol::Compilation;
use zsys_ebcdic::CodePage;
use zsys_source::Source;

use crate::output::show;

const COBOL_SUFFIXES: [&str; 4] = ["cbl", "cob", "cobol", "ccp"];

/// The options of every command that assembles or compiles.
#[derive(clap::Args, Clone, Default)]
pub struct Translator {
    /// Look here for macros and COPY members, after the source's own folder
    #[arg(short = 'I', long = "include", value_name = "FOLDER")]
    pub folders: Vec<PathBuf>,
    /// Whose rules apply: ibm, or zcics for z390's [default: zcics for .MLC files]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// The value of &SYSPARM
    #[arg(long, value_name = "TEXT")]
    sysparm: Option<String>,
    /// The code page of character constants: 037, 500, 1047 or 1140
    #[arg(long, value_name = "PAGE", default_value_t)]
    code_page: CodePage,
    /// Leave out source text, lines and symbols
    #[arg(long)]
    strip: bool,
}

impl Translator {
    /// Assembles a file, and shows its diagnostics on standard error.
    pub fn assemble(&self, path: &Path, listing: bool) -> Result<Assembly> {
        let (source, folders) = self.open(path)?;
        let supplied = Chain(BuiltIn(zsys_system::CICS_LIBRARY), BuiltIn(zsys_macros::MEMBERS));
        let (library, cards) = (Chain(folders, supplied), zsys_asm::cards(&source));
        let options = self.options(path, listing)?;
        let assembly = match zsys_translator::has_commands(&cards, &library) {
            true => zsys_translator::assemble(&cards, &library, &options),
            false => zsys_asm::assemble(&cards, &library, &options),
        };
        show(&assembly.diagnostics);
        Ok(assembly)
    }

    /// The same for COBOL.
    pub fn compile(&self, path: &Path, listing: bool) -> Result<Compilation> {
        let (source, folders) = self.open(path)?;
        let Options { dialect, listing, debug_data, code_page, time, .. } =
            self.options(path, listing)?;
        let options = zsys_cobol::Options { dialect, listing, debug_data, code_page, time };
        let compilation = zsys_cobol::compile(&source, &folders, &options);
        show(&compilation.diagnostics);
        Ok(compilation)
    }

    /// A source, and the folders that have its members.
    fn open(&self, path: &Path) -> Result<(Arc<Source>, SearchPath)> {
        let source =
            Source::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        let folders = SearchPath::new(search_path(path, &self.folders));
        Ok((source, folders.context("cannot read a library folder")?))
    }

    fn options(&self, path: &Path, listing: bool) -> Result<Options> {
        Ok(Options {
            dialect: self.dialect.unwrap_or(Dialect::of(path)),
            listing,
            debug_data: !self.strip,
            sysparm: self.sysparm.clone().unwrap_or_default(),
            code_page: self.code_page,
            time: assembly_time()?,
            ..Options::default()
        })
    }
}

/// A file's own folder, and then the others.
pub fn search_path(file: &Path, others: &[PathBuf]) -> Vec<PathBuf> {
    let home = file.parent().filter(|folder| folder.is_dir()).unwrap_or(Path::new("."));
    [&[home.to_owned()], others].concat()
}

pub fn is_cobol(path: &Path, bytes: &[u8]) -> bool {
    path.extension()
        .is_some_and(|suffix| COBOL_SUFFIXES.iter().any(|it| suffix.eq_ignore_ascii_case(it)))
        || zsys_cobol::is_program(&Source::from_bytes("", bytes))
}

/// The local time, or the time in UTC that `SOURCE_DATE_EPOCH` fixes for a reproducible build.
pub fn assembly_time() -> Result<Timestamp> {
    let now = match env::var("SOURCE_DATE_EPOCH") {
        Ok(text) => {
            let seconds = text.parse().context("SOURCE_DATE_EPOCH is not a number of seconds")?;
            jiff::Timestamp::from_second(seconds)?.to_zoned(jiff::tz::TimeZone::UTC)
        }
        Err(_) => jiff::Zoned::now(),
    };
    let [month, day, hour, minute, second] =
        [now.month(), now.day(), now.hour(), now.minute(), now.second()].map(i8::unsigned_abs);
    Ok(Timestamp { year: now.year().unsigned_abs(), month, day, hour, minute, second })
}
