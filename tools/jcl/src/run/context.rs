//! A step's data sets, as a utility reads and writes them.

use std::fs::{self, File};
use std::io::Write;
use std::ops::Bound;
use std::path::Path;

use zsys_ebcdic::CodePage;
use zsys_vsam::{
    Cluster, DataSet, Direction, Edit, Entry, Error, Key, Organization, Record, Store, catalog,
    identity_of, number_of,
};

use super::allocation::{Allocated, Location, Statements};
use crate::idcams::request::{Copy, Reference, Selection};
use crate::transfer::{self, Format, Reader, Row, TransferError, Writer};
use crate::{Dd, HostFiles};

const CARD: usize = 80;

/// Why a utility cannot go on.
#[derive(Debug)]
pub struct Failure(pub String);

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

pub type Records<'a> = Box<dyn Iterator<Item = Result<Record, Failure>> + 'a>;

pub struct Input<'a> {
    pub shape: Cluster,
    pub key: Option<Key>,
    pub records: Records<'a>,
}

#[derive(Default)]
pub struct Copied {
    pub count: u64,
    pub rejected: usize,
}

pub struct Context<'a> {
    pub store: &'a dyn Store,
    pub files: &'a HostFiles,
    pub statements: Statements,
    /// The step's messages, and what it has written to SYSOUT.
    pub listing: Vec<String>,
}

pub fn cards() -> Cluster {
    Cluster::new(Organization::Sequential, CARD, CARD)
}

fn as_sequential(shape: &Cluster) -> Cluster {
    Cluster {
        has_control_character: shape.has_control_character,
        ..Cluster::new(Organization::Sequential, shape.average, shape.maximum)
    }
}

fn numbered<'a>(rows: impl Iterator<Item = Result<Vec<u8>, Failure>> + 'a) -> Records<'a> {
    Box::new(rows.zip(1..).map(|(data, number)| {
        Ok(Record { position: identity_of(number), identity: identity_of(number), data: data? })
    }))
}

/// A host file has no attributes of its own, so it takes those of the place where it goes.
fn read_file<'a>(path: &Path, shape: Option<&Cluster>) -> Result<Input<'a>, Failure> {
    let name = path.display().to_string();
    let bytes = fs::read(path).map_err(|error| Failure(format!("cannot read {name}: {error}")))?;
    let blame = move |error: TransferError| Failure(format!("{name}: {error}"));
    let shape =
        shape.cloned().unwrap_or_else(|| match transfer::detect(&bytes, &Dd::undescribed()) {
            Ok(Format::Text | Format::Rdw) => Dd::undescribed(),
            _ => cards(),
        });
    let reader = Reader::new(bytes, None, &shape, CodePage::default()).map_err(&blame)?;
    let records = numbered(reader.map(move |row| row.map(|row| row.data).map_err(&blame)));
    Ok(Input { shape: as_sequential(&shape), key: None, records })
}

/// Writes text, and returns the number of records. The file is not touched if one is faulty.
fn write_file(
    path: &Path,
    appends: bool,
    shape: &Cluster,
    records: Records,
) -> Result<u64, Failure> {
    let (mut text, mut count) = (Vec::new(), 0);
    let mut writer = Writer {
        output: &mut text,
        format: Format::Text,
        cluster: shape,
        code_page: CodePage::default(),
    };
    for record in records {
        count += 1;
        writer.write(&record?, count)?;
    }
    let file =
        File::options().create(true).write(true).append(appends).truncate(!appends).open(path);
    file.and_then(|mut file| file.write_all(&text))
        .map_err(|error| Failure(format!("{}: {error}", path.display())))?;
    Ok(count)
}

impl<'a> Context<'a> {
    pub fn dd(&self, name: &str) -> Option<&[Allocated]> {
        self.statements.iter().find(|it| it.0 == name).map(|it| &it.1[..])
    }

    fn parts(&self, reference: &Reference) -> Result<Vec<Allocated>, Failure> {
        match reference {
            Reference::Dd(name) => {
                Ok(self.dd(name).ok_or_else(|| Failure(format!("there is no DD {name}")))?.to_vec())
            }
            Reference::Name(name) => Ok(vec![Allocated::existing(self.store, self.files, name)?]),
        }
    }

    pub fn catalogued_name(&self, reference: &Reference) -> Result<String, Failure> {
        match (self.parts(reference)?.first().map(|it| &it.location), reference) {
            (Some(Location::Stored(name)), _) => Ok(name.clone()),
            (_, Reference::Dd(name) | Reference::Name(name)) => {
                Err(Error::NotCatalogued(name.clone()).into())
            }
        }
    }

    /// The records from the first at or after `from`. `hint` is where they are to go.
    pub fn read(
        &self,
        part: &Allocated,
        hint: Option<&Cluster>,
        from: Option<&[u8]>,
    ) -> Result<Input<'a>, Failure> {
        match &part.location {
            Location::Stored(name) => {
                let (store, data_set) = (self.store, DataSet::open(self.store, name)?);
                let first = data_set.seek(
                    store,
                    from.map_or(Bound::Unbounded, Bound::Included),
                    Direction::Forward,
                );
                let (shape, key) = (data_set.cluster.clone(), data_set.key());
                let records = std::iter::successors(first.transpose(), move |last| {
                    data_set.next(store, last.as_ref().ok()?, Direction::Forward).transpose()
                });
                Ok(Input { shape, key, records: Box::new(records.map(|record| Ok(record?))) })
            }
            Location::StandIn(path, _) | Location::File(path) => {
                read_file(path, part.shape.as_ref().or(hint))
            }
            Location::Lines(lines) => {
                let longest =
                    lines.iter().map(|line| line.trim_end().chars().count()).fold(CARD, usize::max);
                let shape = part.shape.clone().unwrap_or(Cluster::new(
                    Organization::Sequential,
                    longest,
                    longest,
                ));
                // Cards are cut to a shorter record if only blanks are lost.
                let shape = hint
                    .filter(|hint| hint.maximum < shape.maximum || hint.is_fixed())
                    .map_or(shape, as_sequential);
                let rows: Vec<_> = lines
                    .iter()
                    .map(|line| Ok(transfer::fit(zsys_ebcdic::encode(line), &shape)))
                    .collect();
                Ok(Input { shape, key: None, records: numbered(rows.into_iter()) })
            }
            Location::Dummy => Ok(Input {
                shape: part.shape.clone().unwrap_or_else(cards),
                key: None,
                records: Box::new(std::iter::empty()),
            }),
            Location::Sysout => Err(Failure("SYSOUT cannot be read".to_owned())),
        }
    }

    pub fn input(
        &self,
        reference: &Reference,
        hint: Option<&Cluster>,
        selection: &Selection,
    ) -> Result<Input<'a>, Failure> {
        let mut whole: Option<Input> = None;
        for part in self.parts(reference)? {
            let next = self.read(
                &part,
                hint.or(whole.as_ref().map(|it| &it.shape)),
                selection.from.as_deref(),
            )?;
            whole = Some(match whole {
                Some(first) => {
                    Input { records: Box::new(first.records.chain(next.records)), ..first }
                }
                None => next,
            });
        }
        let whole = whole.unwrap_or(Input {
            shape: cards(),
            key: None,
            records: Box::new(std::iter::empty()),
        });
        let to = selection.to.clone().unwrap_or_default();
        let is_within = move |it: &Result<Record, _>| {
            it.as_ref().map_or(true, |it| it.position.iter().take(to.len()).le(&to))
        };
        let records = whole
            .records
            .take_while(is_within)
            .skip(selection.skip)
            .take(selection.count.unwrap_or(usize::MAX));
        Ok(Input { records: Box::new(records), ..whole })
    }

    /// Control statements.
    pub fn lines(&self, name: &str) -> Result<Vec<String>, Failure> {
        let input = self.input(&Reference::Dd(name.to_owned()), None, &Selection::default())?;
        input.records.map(|record| Ok(zsys_ebcdic::decode(&record?.data))).collect()
    }

    /// What is known of the records that go to a place.
    pub fn shape_of(&self, part: &Allocated) -> Result<Option<Cluster>, Failure> {
        let stored = match &part.location {
            Location::Stored(name) => {
                Some(DataSet::open(self.store, name)?.cluster).filter(|it| *it != Dd::undescribed())
            }
            _ => None,
        };
        let is_vsam = stored.as_ref().is_some_and(|it| it.organization != Organization::Sequential);
        Ok(if is_vsam || part.appends {
            stored.or(part.shape.clone())
        } else {
            part.shape.clone().or(stored)
        })
    }

    /// Copies records, each of which `edit` may change.
    pub fn copy(
        &mut self,
        copy: &Copy,
        edit: &mut dyn FnMut(&mut Vec<u8>) -> Result<(), Failure>,
    ) -> Result<Copied, Failure> {
        let output = self
            .parts(&copy.output)?
            .into_iter()
            .next()
            .ok_or_else(|| Failure("the output has no data set".to_owned()))?;
        let shape = self.shape_of(&output)?;
        let input =
            self.input(&copy.input, shape.as_ref().filter(|_| !copy.reformats), &copy.selection)?;
        let shape = shape.unwrap_or_else(|| as_sequential(&input.shape));
        let is_numbered = input.shape.organization == Organization::Relative;
        let rows = input.records.map(|record| {
            let Record { identity, mut data, .. } = record?;
            edit(&mut data)?;
            Ok(Row { number: is_numbered.then(|| number_of(&identity)), data })
        });
        self.write(&output, &shape, rows, Some(copy))
    }

    /// A data set or a file gets all the records that are not rejected, or stays as it was.
    pub fn write(
        &mut self,
        output: &Allocated,
        shape: &Cluster,
        rows: impl Iterator<Item = Result<Row, Failure>>,
        copy: Option<&Copy>,
    ) -> Result<Copied, Failure> {
        let (mut copied, mut rows) = (Copied::default(), rows.zip(1..));
        let listing = &mut self.listing;
        match &output.location {
            Location::Stored(name) | Location::StandIn(_, name) => self.store.change(|edit| {
                let data_set =
                    prepare(edit, name, output, shape, copy.is_some_and(|it| it.reuses))?;
                rows.try_for_each(|(row, number)| {
                    match row?.put(&data_set, edit, copy.is_some_and(|it| it.replaces)) {
                        Ok(()) => copied.count += 1,
                        Err(error)
                            if error.is_failure()
                                || copied.rejected + 1 >= copy.map_or(0, |it| it.error_limit) =>
                        {
                            return Err(Failure(format!(
                                "{}; {name} is left as it was",
                                TransferError::of(number, error)
                            )));
                        }
                        Err(error) => {
                            listing.push(format!("IDC3302I record {number} is left out: {error}"));
                            copied.rejected += 1;
                        }
                    }
                    Ok(())
                })
            })?,
            Location::File(path) => {
                let records = numbered(rows.map(|(row, _)| Ok(row?.data)));
                copied.count = write_file(path, output.appends, shape, records)?;
            }
            Location::Sysout | Location::Dummy => {
                for (row, number) in rows {
                    let line = zsys_ebcdic::printable(
                        row?.data
                            .get(usize::from(shape.has_control_character)..)
                            .unwrap_or_default(),
                    );
                    listing.extend(
                        matches!(output.location, Location::Sysout)
                            .then(|| line.trim_end().to_owned()),
                    );
                    copied.count = number;
                }
            }
            Location::Lines(_) => {
                return Err(Failure("in-stream data cannot be written".to_owned()));
            }
        }
        Ok(copied)
    }

    /// Sends a utility's listing to SYSPRINT, unless that is the job's output.
    pub fn deliver_listing(&mut self) -> Result<(), Failure> {
        let output = self.dd("SYSPRINT").and_then(<[_]>::first).cloned();
        let Some(output) = output.filter(|it| {
            !self.listing.is_empty() && !matches!(it.location, Location::Sysout | Location::Dummy)
        }) else {
            return Ok(());
        };
        let shape = self.shape_of(&output)?.unwrap_or_else(Dd::undescribed);
        let control = if shape.has_control_character { " " } else { "" };
        let row = |line: String| {
            Ok(Row::new(transfer::fit(
                zsys_ebcdic::encode(&format!(
                    "{:.1$}",
                    [control, &line].concat(),
                    shape.maximum.min(4096)
                )),
                &shape,
            )))
        };
        let lines = std::mem::take(&mut self.listing);
        self.write(&output, &shape, lines.into_iter().map(row), None).map(drop)
    }
}

/// Opens a data set for output. A sequential one starts anew unless its DD says MOD.
fn prepare(
    edit: &mut dyn Edit,
    name: &str,
    output: &Allocated,
    shape: &Cluster,
    reuses: bool,
) -> Result<DataSet, Failure> {
    let old = catalog::find(edit, name)?.map(|_| DataSet::open(edit, name)).transpose()?;
    match old {
        Some(old) if old.cluster.organization != Organization::Sequential => {
            if reuses && !old.is_empty(edit)? {
                if !old.cluster.is_reusable {
                    return Err(Failure(format!(
                        "{name} has records, and was not defined with REUSE"
                    )));
                }
                old.clear(edit)?;
            }
            return Ok(old);
        }
        Some(old) if output.appends && !old.is_empty(edit)? => return Ok(old),
        Some(_) => drop(catalog::delete(edit, name)?),
        None => {}
    }
    catalog::define(edit, name, Entry::Cluster(as_sequential(shape)))?;
    let data_set = DataSet::open(edit, name)?;
    if let (Location::StandIn(path, _), true) = (&output.location, output.appends) {
        for record in read_file(path, Some(shape))?.records {
            data_set.add(edit, &record?.data)?;
        }
    }
    Ok(data_set)
}
