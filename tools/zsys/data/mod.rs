//! `zsys data`: looks at an image's data sets, and moves records in and out.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use zsys_ebcdic::CodePage;
use zsys_image::{Image, PARAMETER_LIBRARY};
use zsys_jcl::Style;
use zsys_jcl::transfer::{Format, Reader, Writer, records};
use zsys_source::did_you_mean;
use zsys_vsam::{DataSet, Direction, Entry, Organization, Store, catalog, identity_of};

use crate::store::{self, Location};

/// A file of this many bytes takes long enough to show progress.
const LONG_LOAD: usize = 8 << 20;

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
    let is_unread = |error: &anyhow::Error| {
        error.chain().any(|it| {
            it.downcast_ref().is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::BrokenPipe)
        })
    };
    match outcome.and(output.flush().map_err(Into::into)) {
        Err(error) if !is_unread(&error) => Err(error),
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn list(store: &dyn Store, is_json: bool, output: &mut dyn Write) -> Result<()> {
    let mut rows = Vec::new();
    for (name, entry) in catalog::entries(store)? {
        let data_set = (!matches!(entry, Entry::Generations(_)))
            .then(|| DataSet::open(store, &name))
            .transpose()?;
        let kind = match &entry {
            Entry::Cluster(cluster) => cluster.organization.abbreviation(),
            Entry::Index(_) => "AIX",
            Entry::Path(_) => "PATH",
            Entry::Generations(_) => "GDG",
        };
        rows.push(serde_json::json!({
            "name": name,
            "type": kind,
            "records": data_set.as_ref().map(|it| it.count(store)).transpose()?,
            "recordsize": data_set.as_ref().map(|it| [it.cluster.average, it.cluster.maximum]),
            "keys": data_set.and_then(|it| it.key()).map(|key| [key.length, key.offset]),
            "relate": entry.parent(),
        }));
    }
    if is_json {
        return Ok(writeln!(output, "{:#}", serde_json::Value::from(rows))?);
    }
    let columns = ["name", "type", "records", "recordsize", "keys", "relate"];
    let cells = |row: &serde_json::Value| {
        columns.map(|it| {
            if row[it].is_null() {
                String::new()
            } else {
                row[it].to_string().replace(['"', '[', ']'], "")
            }
        })
    };
    let table: Vec<_> =
        [columns.map(str::to_uppercase)].into_iter().chain(rows.iter().map(cells)).collect();
    let width = table.iter().map(|row| row[0].len()).max().unwrap_or(0);
    for [name, kind, records, size, keys, parent] in table {
        writeln!(
            output,
            "{}",
            format!("{name:width$}  {kind:4}  {records:>9}  {size:11}  {keys:7}  {parent}")
                .trim_end()
        )?;
    }
    Ok(())
}

fn print(
    store: &dyn Store,
    data_set: &DataSet,
    (from, count): (Option<String>, Option<usize>),
    is_hex: bool,
    code_page: CodePage,
    output: &mut dyn Write,
) -> Result<()> {
    let start = match from {
        Some(key) if data_set.key().is_some() => code_page.encode(&key)?,
        Some(number) => {
            identity_of(number.parse().context("--from needs a number for this data set")?)
        }
        None => Vec::new(),
    };
    let mut next = data_set.seek(store, Bound::Included(&start), Direction::Forward)?;
    let organization = data_set.cluster.organization;
    for _ in 0..count.unwrap_or(usize::MAX) {
        let Some(record) = next else { break };
        let text = code_page.printable(&record.data);
        if is_hex {
            writeln!(
                output,
                "{}",
                zsys_jcl::print_record(
                    &record,
                    organization,
                    data_set.key(),
                    Style::Dump,
                    code_page
                )
                .join("\n")
            )?;
        } else if data_set.key().is_some() || organization == Organization::Sequential {
            writeln!(output, "{}", text.trim_end())?;
        } else {
            writeln!(
                output,
                "{:>10}  {}",
                zsys_vsam::number_of(&record.identity),
                text.trim_end()
            )?;
        }
        next = data_set.next(store, &record, Direction::Forward)?;
    }
    Ok(())
}

fn import(
    store: &dyn Store,
    data_set: &DataSet,
    file: &Path,
    (format, code_page): (Option<Format>, CodePage),
    replaces: bool,
    output: &mut dyn Write,
) -> Result<()> {
    let mut bytes = Vec::new();
    let read = if file == "-" {
        io::Read::read_to_end(&mut io::stdin(), &mut bytes).map(drop)
    } else {
        fs::read(file).map(|it| bytes = it)
    };
    read.with_context(|| format!("cannot read {}", file.display()))?;
    let is_long = bytes.len() >= LONG_LOAD;
    let bar = if is_long { ProgressBar::new(100) } else { ProgressBar::hidden() };
    bar.set_style(ProgressStyle::with_template("{bar:40} {percent}%, {eta} left")?);
    let loaded = store.change(|edit| {
        let reader = Reader::new(bytes, format, &data_set.cluster, code_page)?;
        if replaces {
            data_set.clear(edit)?;
        }
        reader.load(edit, data_set, |percent| {
            bar.set_position(percent as u64);
            if is_long && bar.is_hidden() && percent % 10 == 0 {
                tracing::info!("loading {}: {percent}%", data_set.base_name);
            }
        })
    });
    bar.finish_and_clear();
    let count =
        loaded.map_err(|error| anyhow!("{}: {error}; nothing was loaded", file.display()))?;
    Ok(writeln!(output, "{} loaded into {}", records(count), data_set.base_name)?)
}

fn export(
    store: &dyn Store,
    data_set: &DataSet,
    file: &Path,
    (format, code_page): (Option<Format>, CodePage),
    output: &mut dyn Write,
) -> Result<()> {
    let (cluster, is_text) = (
        &data_set.cluster,
        file == "-" || file.extension().is_some_and(|it| it.eq_ignore_ascii_case("txt")),
    );
    let format = format.unwrap_or(if is_text { Format::Text } else { Format::binary_for(cluster) });
    let write = |output: &mut dyn Write| {
        Writer { output, format, cluster, code_page }.write_all(data_set.records(store))
    };
    if file == "-" {
        return Ok(write(output).map(drop)?);
    }
    // The file appears only when it is whole, unless it is a device or a pipe.
    let is_plain = fs::symlink_metadata(file).map_or(true, |it| it.is_file());
    let draft = if is_plain {
        file.with_added_extension(format!("{}.new", std::process::id()))
    } else {
        file.to_owned()
    };
    let written = fs::File::create(&draft)
        .map_err(Into::into)
        .and_then(|made| write(&mut BufWriter::new(made)));
    let placed = written.and_then(|count| {
        Ok(if is_plain { fs::rename(&draft, file).map(|()| count)? } else { count })
    });
    let count = placed
        .inspect_err(|_| drop(is_plain.then(|| fs::remove_file(&draft))))
        .with_context(|| format!("cannot write {}", file.display()))?;
    let last = data_set.seek(store, Bound::Unbounded, Direction::Backward)?;
    if cluster.organization == Organization::Relative
        && format != Format::Z390
        && last.is_some_and(|it| it.identity != identity_of(count))
    {
        tracing::warn!("the data set has empty slots, whose places only --format z390 keeps");
    }
    Ok(writeln!(output, "{} written to {}", records(count), file.display())?)
}

/// Opening the store has checked its pages.
fn verify(store: &dyn Store, output: &mut dyn Write) -> Result<()> {
    let mut count = 0;
    for (name, _) in catalog::entries(store)?.iter().filter(|it| matches!(it.1, Entry::Cluster(_)))
    {
        let data_set = DataSet::open(store, name)?;
        let faults = data_set.faults(store)?;
        count += faults.len();
        let verdict = if faults.is_empty() {
            format!("ok, {}", records(data_set.count(store)?))
        } else {
            faults.join("; ")
        };
        writeln!(output, "{name}: {verdict}")?;
    }
    ensure!(count == 0, "{count} faults; BLDINDEX makes an index anew");
    Ok(writeln!(output, "the data volume is sound")?)
}
