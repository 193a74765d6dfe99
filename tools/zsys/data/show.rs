//! The subcommands that only read: `list`, `print` and `verify`.

use std::io::Write;
use std::ops::Bound;

use anyhow::{Context, Result, ensure};
use zsys_ebcdic::CodePage;
use zsys_jcl::Style;
use zsys_jcl::transfer::records;
use zsys_vsam::{DataSet, Direction, Entry, Organization, Store, catalog, identity_of};

pub fn list(store: &dyn Store, is_json: bool, output: &mut dyn Write) -> Result<()> {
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

pub fn print(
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

/// Opening the store has checked its pages.
pub fn verify(store: &dyn Store, output: &mut dyn Write) -> Result<()> {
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
