//! Standard output, standard error and output files.
//!
//! A reader may go away, as `head` does. That is no failure: the exit status still tells.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use zsys_source::Diagnostic;

/// Writes a line on standard output.
pub fn say(line: impl Display) {
    _ = writeln!(io::stdout(), "{line}");
}

/// Writes a line on standard error.
pub fn report(line: impl Display) {
    _ = writeln!(io::stderr(), "{line}");
}

pub fn has_colour(stream: impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("NO_COLOR").is_none()
}

pub fn show(diagnostics: &[Diagnostic]) {
    let colour = has_colour(io::stderr());
    for diagnostic in diagnostics {
        let text = diagnostic.render(colour);
        report(format_args!("{text}{}", if text.contains('\n') { "\n" } else { "" }));
    }
}

/// Passes on any error but that nobody reads.
pub fn unless_unread(outcome: Result<()>) -> Result<()> {
    let is_unread = |cause: &(dyn std::error::Error + 'static)| {
        cause.downcast_ref().is_some_and(|it: &io::Error| it.kind() == io::ErrorKind::BrokenPipe)
    };
    outcome.or_else(|error| if error.chain().any(is_unread) { Ok(()) } else { Err(error) })
}

/// Writes a file, or standard output for `-`, but never over one of the command's inputs.
pub fn write_output(path: &Path, bytes: &[u8], inputs: &[&Path]) -> Result<()> {
    if path == Path::new("-") {
        return unless_unread(io::stdout().write_all(bytes).map_err(Into::into));
    }
    let real = fs::canonicalize(path).ok();
    if real.is_some() && inputs.iter().any(|input| fs::canonicalize(input).ok() == real) {
        bail!("{} is an input; name another file for the output", path.display());
    }
    fs::write(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}
