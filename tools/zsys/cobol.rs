//! `zsys cobol`: compiles one source file to an object deck.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::output::write_output;
use crate::translate::Translator;

/// Compile a COBOL source file to an object deck
#[derive(clap::Args)]
#[command(after_help = "Example:\n  zsys cobol payroll.cbl -I copybooks --listing payroll.lst")]
pub struct Args {
    source: PathBuf,
    /// The object deck [default: the source's name with .obj]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a listing with code offsets and a data map; - for standard output
    #[arg(short, long, value_name = "FILE")]
    listing: Option<PathBuf>,
    #[command(flatten)]
    translator: Translator,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let compilation = args.translator.compile(&args.source, args.listing.is_some())?;
    if let Some((path, listing)) = args.listing.as_ref().zip(compilation.listing.as_ref()) {
        write_output(path, listing.as_bytes(), &[&args.source])?;
    }
    let Some(object) = compilation.object else { return Ok(ExitCode::FAILURE) };
    let output = args.output.clone().unwrap_or_else(|| args.source.with_extension("obj"));
    write_output(&output, &object.to_deck()?, &[&args.source])?;
    Ok(ExitCode::SUCCESS)
}
