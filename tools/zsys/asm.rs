//! `zsys asm`: assembles one source file to an object deck.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::output::write_output;
use crate::translate::Translator;

/// Assemble a source file to an object deck
#[derive(clap::Args)]
#[command(after_help = "Example:\n  zsys asm payroll.asm -I maclib --listing payroll.lst")]
pub struct Args {
    source: PathBuf,
    /// The object deck [default: the source's name with .obj]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a listing with object code and cross-reference; - for standard output
    #[arg(short, long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Write the records of PUNCH and REPRO; - for standard output
    #[arg(long, value_name = "FILE")]
    punch: Option<PathBuf>,
    #[command(flatten)]
    translator: Translator,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let assembly = args.translator.assemble(&args.source, args.listing.is_some())?;
    if let Some((path, listing)) = args.listing.as_ref().zip(assembly.listing.as_ref()) {
        write_output(path, listing.as_bytes(), &[&args.source])?;
    }
    if assembly.has_errors() {
        return Ok(ExitCode::FAILURE);
    }
    if let Some(path) = &args.punch {
        let records: String = assembly.punched.iter().map(|record| format!("{record}\n")).collect();
        write_output(path, records.as_bytes(), &[&args.source])?;
    }
    let output = args.output.clone().unwrap_or_else(|| args.source.with_extension("obj"));
    write_output(&output, &assembly.object.to_deck()?, &[&args.source])?;
    Ok(ExitCode::SUCCESS)
}
