//! `import` and `export`.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::ops::Bound;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use indicatif::{ProgressBar, ProgressStyle};
use zsys_ebcdic::CodePage;
use zsys_jcl::transfer::{Format, Reader, Writer, records};
use zsys_vsam::{DataSet, Direction, Organization, Store, identity_of};

/// A file of this many bytes takes long enough to show progress.
const LONG_LOAD: usize = 8 << 20;

pub fn import(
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

pub fn export(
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
