//! `zsys link`: joins object decks, and sources assembled on the way, into a load module.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use zsys_object::{Amode, LinkOptions, Rmode};

use crate::library::Library;
use crate::output::write_output;
use crate::translate::Translator;

/// Link object decks or source files into a load module
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  zsys link payroll.obj dates.obj -L linklib -o payroll.load --map -"
)]
pub struct Args {
    /// Object decks, or assembler or COBOL sources, in the order of their sections
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The load module [default: the first input's name with .load]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Look here for a deck or source named after each unresolved external
    #[arg(short = 'L', long = "library", value_name = "FOLDER")]
    libraries: Vec<PathBuf>,
    /// The section or entry name that gets control [default: the first END operand]
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// 24, 31 or any [default: that of the entry point's section]
    #[arg(long)]
    amode: Option<Amode>,
    /// 24 or any [default: any if every section allows it]
    #[arg(long)]
    rmode: Option<Rmode>,
    /// Write the link map; - for standard output
    #[arg(short, long, value_name = "FILE")]
    map: Option<PathBuf>,
    #[command(flatten)]
    translator: Translator,
}

pub fn main(args: Args) -> Result<ExitCode> {
    let output = args.output.clone().unwrap_or_else(|| args.inputs[0].with_extension("load"));
    let options = LinkOptions {
        entry: args.entry.clone(),
        amode: args.amode,
        rmode: args.rmode,
        ..LinkOptions::default()
    };
    let module = Library::new(&args.libraries, args.translator)?.link(&args.inputs, &options)?;
    let inputs: Vec<&Path> = args.inputs.iter().map(PathBuf::as_path).collect();
    write_output(&output, &module.to_bytes(), &inputs)?;
    if let Some(path) = &args.map {
        write_output(path, module.map().as_bytes(), &inputs)?;
    }
    Ok(ExitCode::SUCCESS)
}
