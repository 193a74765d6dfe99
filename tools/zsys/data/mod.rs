//! `zsys data`: looks at an image's data sets, and moves records in and out.

mod show;
mod transfer;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use zsys_ebcdic::CodePage;
use zsys_image::{Image, PARAMETER_LIBRARY};
use zsys_jcl::transfer::Format;
use zsys_source::did_you_mean;
use zsys_vsam::{DataSet, Store, catalog};

use crate::output::unless_unread;
use crate::store::{self, Location};
use show::{list, print, verify};
use transfer::{export, import};

/// List, print, import, export and check the data sets of a region image
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  zsys data list my-application\n  zsys data import ACCOUNTS accounts.txt --image my-application"
)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    location: Location,
    /// The EBCDIC of text: 037, 500, 1047 or 1140
    #[arg(long, global = true, value_name = "NUMBER", default_value_t)]
    codepage: CodePage,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List the catalogue
    #[command(after_help = "Example:\n  zsys data list my-application")]
    List {
        /// The same as --image
        path: Option<PathBuf>,
        /// Write JSON
        #[arg(long)]
        json: bool,
    },
    /// Print records, one to a line
    #[command(
        after_help = "Example:\n  zsys data print BANK.ACCOUNTS --from 100024 --count 3 --image my-application"
    )]
    Print {
        #[command(flatten)]
        subject: Subject,
        /// Start at this key, RBA or number
        #[arg(long, value_name = "KEY")]
        from: Option<String>,
        /// Print at most this many
        #[arg(long)]
        count: Option<usize>,
        /// Show each record in hexadecimal too
        #[arg(long)]
        hex: bool,
    },
    /// Add a file's records to a data set: all of them, or none
    #[command(
        after_help = "Example:\n  zsys data import BANK.ACCOUNTS accounts.txt --image my-application"
    )]
    Import {
        #[command(flatten)]
        subject: Subject,
        /// The records; - for standard input
        file: PathBuf,
        /// text, fixed, rdw or z390 [default: told from the file, where that is certain]
        #[arg(long)]
        format: Option<Format>,
        /// Drop the records that are there
        #[arg(long)]
        replace: bool,
    },
    /// Write a data set's records to a file
    #[command(
        after_help = "Example:\n  zsys data export BANK.ACCOUNTS accounts.txt --image my-application"
    )]
    Export {
        #[command(flatten)]
        subject: Subject,
        /// The file to make; - for standard output
        file: PathBuf,
        /// text, fixed, rdw or z390 [default: text for - and .txt, else fixed or rdw]
        #[arg(long)]
        format: Option<Format>,
    },
    /// Check every page of the volume, and every index against its base
    #[command(after_help = "Example:\n  zsys data verify my-application")]
    Verify {
        /// The same as --image
        path: Option<PathBuf>,
    },
    /// Delete a data set with its indexes and paths; the next build makes it anew
    #[command(after_help = "Example:\n  zsys data delete BANK.ACCOUNTS --image my-application")]
    Delete {
        #[command(flatten)]
        subject: Subject,
    },
}

#[derive(clap::Args)]
struct Subject {
    /// A data set's name, or a CICS file's
    name: String,
}

impl Subject {
    fn resolve(&self, image: &Image, store: &dyn Store) -> Result<String> {
        let (name, entries) = (self.name.to_uppercase(), catalog::entries(store)?);
        let parameters = image.read_library(&PARAMETER_LIBRARY).unwrap_or_default();
        let resources = parameters
            .get(&zsys_region::RESOURCES)
            .and_then(|it| zsys_definitions::from_bytes(it).ok())
            .unwrap_or_default();
        let files = || resources.iter().filter(|it| it.kind == "FILE");
        let bound = files().rfind(|it| it.name == name).and_then(|it| it.get("DSNAME"));
        let found = [Some(&*name), bound]
            .into_iter()
            .flatten()
            .find(|name| entries.iter().any(|it| it.0 == *name));
        found.map(str::to_owned).ok_or_else(|| {
            let known = entries.iter().map(|it| &*it.0).chain(files().map(|it| &*it.name));
            let help = did_you_mean(&name, known).filter(|_| bound.is_none());
            anyhow!(
                "{} is not in the catalogue; {}",
                bound.unwrap_or(&name),
                help.as_deref().unwrap_or("`zsys data list` shows what is")
            )
        })
    }
}

pub fn main(Args { command, location, codepage }: Args) -> Result<ExitCode> {
    let image = match &command {
        Command::List { path: Some(path), .. } | Command::Verify { path: Some(path) } => {
            store::image_at(path)?
        }
        _ => location.image()?,
    };
    let store = &*store::open(&image)?;
    let open = |subject: &Subject| {
        Ok::<_, anyhow::Error>(DataSet::open(store, &subject.resolve(&image, store)?)?)
    };
    let output = &mut BufWriter::new(io::stdout().lock());
    let outcome = match command {
        Command::List { json, .. } => list(store, json, output),
        Command::Print { subject, from, count, hex } => {
            print(store, &open(&subject)?, (from, count), hex, codepage, output)
        }
        Command::Import { subject, file, format, replace } => {
            import(store, &open(&subject)?, &file, (format, codepage), replace, output)
        }
        Command::Export { subject, file, format } => {
            export(store, &open(&subject)?, &file, (format, codepage), output)
        }
        Command::Verify { .. } => verify(store, output),
        Command::Delete { subject } => {
            let name = subject.resolve(&image, store)?;
            let names = store.change(|edit| catalog::delete(edit, &name))?;
            Ok(names.iter().try_for_each(|name| writeln!(output, "deleted {name}"))?)
        }
    };
    unless_unread(outcome.and(output.flush().map_err(Into::into)))?;
    Ok(ExitCode::SUCCESS)
}
