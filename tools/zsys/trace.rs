//! `zsys trace`: prints an auxiliary trace, or the internal trace table of a recording.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use zsys_diagnosis::{Entry, TraceHeader};
use zsys_machine::{Recording, Replay, Target};

use crate::output::unless_unread;

/// Print the commands that a region's tasks issued
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  zsys boot my-application --trace run.trace\n  zsys trace run.trace --transaction PAY"
)]
pub struct Args {
    /// A file that --trace wrote, or a recording
    file: PathBuf,
    /// Only the task with this number; again for another
    #[arg(long, value_name = "NUMBER")]
    task: Vec<u32>,
    /// Only this transaction; again for another
    #[arg(long, value_name = "NAME")]
    transaction: Vec<String>,
    /// Only this terminal; again for another
    #[arg(long, value_name = "NAME")]
    terminal: Vec<String>,
    /// Print a JSON object for each entry
    #[arg(long)]
    json: bool,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let mut output = BufWriter::new(io::stdout().lock());
    let printed = args.print(&mut output).and_then(|()| Ok(output.flush()?));
    unless_unread(printed).with_context(|| format!("cannot print {}", args.file.display()))?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn print(&self, output: &mut impl Write) -> Result<()> {
        let mut lines = BufReader::new(File::open(&self.file)?).split(b'\n').peekable();
        let first = lines.next().transpose()?.unwrap_or_default();
        if Recording::starts(&first) {
            let mut replay = Replay::new(Recording::from_bytes(&fs::read(&self.file)?)?)?;
            replay.seek(u64::MAX)?;
            return zsys_diagnosis::trace_table(replay.door())
                .iter()
                .try_for_each(|it| self.show(it, output));
        }
        let Ok(TraceHeader { zsys_trace: version }) = serde_json::from_slice(&first) else {
            bail!("it is neither a zsys trace nor a recording");
        };
        let known = TraceHeader::CURRENT.zsys_trace;
        ensure!(
            version <= known,
            "it has format version {version}, and this zsys reads up to {known}"
        );
        for number in 2.. {
            let Some(line) = lines.next().transpose()? else { break };
            match serde_json::from_slice(&line) {
                Ok(entry) => self.show(&entry, output)?,
                // The region may still be writing.
                Err(error) if error.is_eof() && lines.peek().is_none() => {}
                Err(_) => bail!("line {number} is damaged"),
            }
        }
        Ok(())
    }

    fn show(&self, entry: &Entry, output: &mut impl Write) -> Result<()> {
        let is_among = |names: &[String], own: &str| {
            names.is_empty() || names.iter().any(|it| it.eq_ignore_ascii_case(own))
        };
        if (self.task.is_empty() || self.task.contains(&entry.task))
            && is_among(&self.transaction, &entry.transaction)
            && is_among(&self.terminal, &entry.terminal)
        {
            writeln!(
                output,
                "{}",
                if self.json { serde_json::to_string(entry)? } else { entry.to_string() }
            )?;
        }
        Ok(())
    }
}
