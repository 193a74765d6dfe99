//! `zsys completions`.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap_complete::Shell;

use crate::output::unless_unread;

/// Print a script that teaches a shell to complete zsys's commands and options
#[derive(clap::Args)]
#[command(after_help = "Examples:
  zsys completions bash > ~/.local/share/bash-completion/completions/zsys
  zsys completions fish > ~/.config/fish/completions/zsys.fish")]
pub struct Args {
    shell: Shell,
}

pub fn main(args: Args, mut command: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "zsys", &mut script);
    unless_unread(io::stdout().write_all(&script).map_err(Into::into))?;
    Ok(ExitCode::SUCCESS)
}
