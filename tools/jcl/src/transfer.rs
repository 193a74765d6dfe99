//! Records in host files: telling their format, reading them, and writing them.

use std::io::{self, Write};
use std::str::FromStr;

use zsys_ebcdic::{BLANK, CodePage};
use zsys_vsam::{Cluster, DataSet, Edit, Organization, Record, identity_of, number_of};

const DESCRIPTOR: usize = 4;
const END_OF_FILE: u8 = 0x1A;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A line for each record.
    Text,
    /// EBCDIC records of the longest length, end to end.
    Fixed,
    /// EBCDIC records, each behind a record descriptor word.
    Rdw,
    /// As z390's REPRO writes: a fullword of length before each variable record, and the number
    /// before each record of an RRDS.
    Z390,
}

impl Format {
    const NAMES: [(&str, Self); 4] =
        [("text", Self::Text), ("fixed", Self::Fixed), ("rdw", Self::Rdw), ("z390", Self::Z390)];

    /// The format that keeps every byte of a cluster's records.
    pub fn binary_for(cluster: &Cluster) -> Self {
        if cluster.is_fixed() { Self::Fixed } else { Self::Rdw }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        named.map(|it| it.1).ok_or_else(|| "the formats are text, fixed, rdw and z390".to_owned())
    }
}

#[derive(Debug, thiserror::Error)]
pub enum TransferError {
    #[error("record {0}: {1}")]
    Record(u64, String),
    #[error(transparent)]
    Store(#[from] zsys_vsam::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl TransferError {
    /// Blames a record for an error, unless the store is at fault.
    pub fn of(record: u64, error: zsys_vsam::Error) -> Self {
        if error.is_failure() { error.into() } else { Self::Record(record, error.to_string()) }
    }
}

type Result<T, E = TransferError> = std::result::Result<T, E>;

/// A record on its way into a data set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The slot that it had in an RRDS.
    pub number: Option<u64>,
    pub data: Vec<u8>,
}

impl Row {
    pub fn new(data: Vec<u8>) -> Self {
        Self { number: None, data }
    }

    /// With `replaces`, it takes the place of a record with the same key or number.
    pub fn put(
        &self,
        data_set: &DataSet,
        edit: &mut dyn Edit,
        replaces: bool,
    ) -> zsys_vsam::Result<()> {
        let identity = match (data_set.cluster.organization, self.number) {
            (Organization::Relative, Some(number)) => identity_of(number),
            (Organization::Keyed(_), _) => data_set.claim(edit, &self.data)?,
            _ => return data_set.add(edit, &self.data).map(drop),
        };
        match data_set.insert(edit, &identity, &self.data) {
            Err(zsys_vsam::Error::Duplicate) if replaces => {
                data_set.replace(edit, &identity, &self.data)
            }
            outcome => outcome,
        }
    }
}

/// "1 record", "2 records".
pub fn records(count: u64) -> String {
    format!("{count} record{}", if count == 1 { "" } else { "s" })
}

fn is_control(byte: u8) -> bool {
    byte < 0x20 && !b"\t\n\r\x0C".contains(&byte)
}

/// Whether a file is UTF-16 with a byte-order mark, and mostly of Latin letters.
fn is_wide(bytes: &[u8]) -> bool {
    let zeros = bytes.iter().take(1000).filter(|&&byte| byte == 0).count();
    let is_marked = bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]);
    is_marked && zeros * 3 >= bytes.len().min(1000) && !bytes.as_chunks().0.contains(&[0, 0])
}

fn without_end_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_suffix(&[END_OF_FILE]).unwrap_or(bytes)
}

fn is_chain_of_descriptors(mut rest: &[u8]) -> bool {
    while let [high, low, 0, 0, ..] = *rest {
        match rest.get(usize::from(u16::from_be_bytes([high, low]))..) {
            Some(next) if rest.len() - next.len() >= DESCRIPTOR => rest = next,
            _ => return false,
        }
    }
    rest.is_empty()
}

/// The format of a file of records for a cluster, if there is no doubt about it.
pub fn detect(bytes: &[u8], cluster: &Cluster) -> Result<Format> {
    let unsure = |record: usize, why: &str| {
        Err(TransferError::Record(record as u64 + 1, format!("{why}; name the file's format")))
    };
    let text = without_end_mark(bytes);
    let start = &text[..text.len().min(1 << 20)];
    let count = |test: fn(u8) -> bool| start.iter().filter(|byte| test(**byte)).count();
    let ascii = count(|byte| byte == b' ' || byte.is_ascii_alphanumeric());
    let ebcdic = count(|byte| byte == BLANK || byte > 0x80);
    let odd = text.iter().position(|&byte| is_control(byte));
    if is_wide(bytes)
        || odd.is_none()
            && (ascii > ebcdic || text.contains(&b'\n') && str::from_utf8(text).is_ok())
    {
        return Ok(Format::Text);
    }
    let (has_descriptors, is_whole) =
        (is_chain_of_descriptors(bytes), bytes.len().is_multiple_of(cluster.maximum));
    let first_length = bytes.first_chunk().map(|&length| usize::from(u16::from_be_bytes(length)));
    match odd {
        _ if bytes.is_empty() => Ok(Format::Fixed),
        Some(odd) if ascii * 2 > start.len() && ascii > 4 * ebcdic => {
            let lines = text[..odd].iter().filter(|&&byte| byte == b'\n').count();
            let record = if text.contains(&b'\n') { lines } else { odd / cluster.maximum };
            unsure(record, "the file looks like ASCII, but has binary bytes")
        }
        _ if has_descriptors
            && is_whole
            && cluster.is_fixed()
            && first_length != Some(cluster.maximum + DESCRIPTOR) =>
        {
            unsure(0, "the file can be read as fixed records, and as records with RDWs")
        }
        _ if has_descriptors => Ok(Format::Rdw),
        _ if cluster.is_fixed()
            || is_whole && !bytes.len().is_multiple_of(cluster.average.max(2)) =>
        {
            Ok(Format::Fixed)
        }
        _ => unsure(0, "the records may vary in length, and the file has neither lines nor RDWs"),
    }
}

/// Whether a line is only there for the eye. Where records have no key, a blank one is a record.
fn is_spacing(line: &[u8], cluster: &Cluster) -> bool {
    matches!(cluster.organization, Organization::Keyed(_)) && line.iter().all(|&byte| byte == BLANK)
}

/// Pads a line for a cluster, or drops trailing blanks that it has no room for.
pub fn fit(mut record: Vec<u8>, cluster: &Cluster) -> Vec<u8> {
    let least = match cluster.organization {
        _ if cluster.is_fixed() => cluster.maximum,
        Organization::Keyed(key) => key.end(),
        Organization::Sequential => 0,
        Organization::Entry(_) | Organization::Relative => 1,
    };
    if record.iter().skip(cluster.maximum).all(|&byte| byte == BLANK) {
        record.resize(record.len().clamp(least, cluster.maximum), BLANK);
    }
    record
}

/// Text as UTF-8 or Latin-1, with line feeds for its line ends.
fn normalize(mut bytes: Vec<u8>) -> Vec<u8> {
    if is_wide(&bytes) {
        bytes = zsys_source::decode(&bytes).into_bytes();
    }
    if bytes.starts_with(BYTE_ORDER_MARK) {
        bytes.drain(..BYTE_ORDER_MARK.len());
    }
    if !bytes.contains(&b'\n') {
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    bytes.truncate(without_end_mark(&bytes).len());
    bytes
}

/// The records in a file's bytes. It ends at the first that is faulty.
pub struct Reader {
    bytes: Vec<u8>,
    at: usize,
    count: u64,
    format: Format,
    cluster: Cluster,
    code_page: CodePage,
    /// The text has no line ends, and is cut into records of the one length.
    is_unbroken: bool,
}

impl Reader {
    /// Without a format, it is [detected](detect).
    pub fn new(
        bytes: Vec<u8>,
        format: Option<Format>,
        cluster: &Cluster,
        code_page: CodePage,
    ) -> Result<Self> {
        if cluster.maximum == 0 {
            return Err(zsys_vsam::Error::Invalid(
                "its records have no length: give LRECL".to_owned(),
            )
            .into());
        }
        let format = format.map_or_else(|| detect(&bytes, cluster), Ok)?;
        let bytes = if format == Format::Text { normalize(bytes) } else { bytes };
        let is_unbroken = cluster.is_fixed()
            && bytes.len().is_multiple_of(cluster.maximum)
            && bytes.is_ascii()
            && !bytes.contains(&b'\n');
        Ok(Self {
            bytes,
            at: 0,
            count: 0,
            format,
            cluster: cluster.clone(),
            code_page,
            is_unbroken,
        })
    }

    /// Adds the records to a data set, up to the first that is faulty, and returns how many there
    /// were. `progress` is told what share of the bytes has been read, in hundredths.
    pub fn load(
        mut self,
        edit: &mut dyn Edit,
        data_set: &DataSet,
        mut progress: impl FnMut(usize),
    ) -> Result<u64> {
        let (mut count, mut shown) = (0, 0);
        while let Some(row) = self.next() {
            row?.put(data_set, edit, false)
                .map_err(|error| TransferError::of(self.count, error))?;
            count += 1;
            let share = self.at * 100 / self.bytes.len();
            if std::mem::replace(&mut shown, share) != share {
                progress(share);
            }
        }
        Ok(count)
    }

    fn take(&mut self, length: usize) -> Result<&[u8], String> {
        let rest = &self.bytes[self.at..];
        self.at += length;
        rest.get(..length)
            .ok_or_else(|| format!("the file ends after {} of its {length} bytes", rest.len()))
    }

    fn line(&mut self) -> Result<Row, String> {
        let rest = &self.bytes[self.at..];
        let end = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |end| end + 1);
        let line = &rest[..if self.is_unbroken { self.cluster.maximum.min(end) } else { end }];
        self.at += line.len();
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let record = match str::from_utf8(line) {
            Ok(text) => self.code_page.encode(text),
            Err(_) => {
                self.code_page.encode(&line.iter().copied().map(char::from).collect::<String>())
            }
        };
        Ok(Row::new(fit(record.map_err(|error| error.to_string())?, &self.cluster)))
    }

    fn row(&mut self) -> Result<Row, String> {
        let invalid = || "it has no valid length before it".to_owned();
        let (mut length, is_numbered) =
            (self.cluster.maximum, self.cluster.organization == Organization::Relative);
        let mut number = None;
        match self.format {
            Format::Text => return self.line(),
            Format::Fixed => {}
            Format::Rdw => {
                let word = number_of(self.take(DESCRIPTOR)?) as usize;
                length = (word >> 16)
                    .checked_sub(DESCRIPTOR)
                    .filter(|_| word & 0xFFFF == 0)
                    .ok_or_else(invalid)?;
            }
            Format::Z390 => {
                if !self.cluster.is_fixed() {
                    let prefix = if is_numbered { 2 * DESCRIPTOR } else { DESCRIPTOR };
                    length = (number_of(self.take(DESCRIPTOR)?) as usize)
                        .checked_sub(prefix)
                        .ok_or_else(invalid)?;
                }
                number = is_numbered.then(|| self.take(DESCRIPTOR).map(number_of)).transpose()?;
            }
        }
        Ok(Row { number, data: self.take(length)?.to_vec() })
    }
}

impl Iterator for Reader {
    type Item = Result<Row>;

    fn next(&mut self) -> Option<Result<Row>> {
        while self.at < self.bytes.len() {
            self.count += 1;
            match self.row() {
                Ok(row) if self.format == Format::Text && is_spacing(&row.data, &self.cluster) => {}
                Ok(row) => return Some(Ok(row)),
                Err(cause) => {
                    self.at = self.bytes.len();
                    return Some(Err(TransferError::Record(self.count, cause)));
                }
            }
        }
        None
    }
}

pub struct Writer<'a> {
    pub output: &'a mut dyn Write,
    pub format: Format,
    pub cluster: &'a Cluster,
    pub code_page: CodePage,
}

impl Writer<'_> {
    /// Refuses a record that would not come back the same. `number` counts from 1.
    pub fn write(&mut self, record: &Record, number: u64) -> Result<()> {
        let refuse = |cause: String| Err(TransferError::Record(number, cause));
        let (Record { data, identity, .. }, cluster) = (record, self.cluster);
        let has_one_length =
            self.format == Format::Fixed || self.format == Format::Z390 && cluster.is_fixed();
        if has_one_length && data.len() != cluster.maximum {
            return refuse(format!(
                "it has {} bytes and not {}: use the format rdw",
                data.len(),
                cluster.maximum
            ));
        }
        match self.format {
            Format::Text => {
                let text = self.code_page.decode(data);
                if let Some(at) = text.chars().position(char::is_control) {
                    return refuse(format!(
                        "byte {} is X'{:02X}', which is not text: use the format fixed or rdw",
                        at + 1,
                        data[at]
                    ));
                }
                if is_spacing(data, cluster) {
                    return refuse("it is blank: use the format fixed or rdw".to_owned());
                }
                let line = if cluster.is_fixed() { text.trim_end_matches(' ') } else { &text };
                return Ok(writeln!(self.output, "{line}")?);
            }
            Format::Fixed => {}
            Format::Rdw => match u16::try_from(data.len() + DESCRIPTOR) {
                Ok(length) => self.output.write_all(&(u32::from(length) << 16).to_be_bytes())?,
                Err(_) => return refuse("it is too long for an RDW".to_owned()),
            },
            Format::Z390 => {
                let slot = if cluster.organization == Organization::Relative {
                    &identity[DESCRIPTOR..]
                } else {
                    &[]
                };
                if !cluster.is_fixed() {
                    self.output.write_all(
                        &((DESCRIPTOR + slot.len() + data.len()) as u32).to_be_bytes(),
                    )?;
                }
                self.output.write_all(slot)?;
            }
        }
        Ok(self.output.write_all(data)?)
    }

    /// Returns the number of records.
    pub fn write_all(
        &mut self,
        records: impl Iterator<Item = zsys_vsam::Result<Record>>,
    ) -> Result<u64> {
        let count = records
            .zip(1..)
            .try_fold(0, |_, (record, number)| self.write(&record?, number).map(|()| number))?;
        self.output.flush()?;
        Ok(count)
    }
}
