//! The DD statement.

use std::ops::Range;
use std::sync::Arc;

use zsys_source::{Diagnostic, Source, Span, did_you_mean};
use zsys_volume::{Layout, RecordFormat};
use zsys_vsam::{Cluster, Key, Organization};

use super::operands::{Operands, items, unquote};
use crate::HostFiles;

/// Keywords, of which many have no effect here.
const KEYWORDS: &str = "ACCODE AMP AVGREC BLKSIZE BLKSZLIM BUFNO BURST CCSID CHARS CHKPT CNTL COPIES \
    DATACLAS DCB DDNAME DEST DISP DLM DSID DSKEYLBL DSN DSNTYPE DSORG EATTR EXPDT FCB FILEDATA FLASH \
    FREE FREEVOL GDGORDER HOLD KEYLEN KEYOFF LABEL LGSTREAM LIKE LRECL MAXGENS MGMTCLAS MODIFY OUTLIM \
    OUTPUT PATH PATHDISP PATHMODE PATHOPTS PROTECT RECFM RECORG REFDD RETPD RLS ROACCESS SECMODEL \
    SEGMENT SPACE SPIN STORCLAS SUBSYS SYMBOLS SYMLIST SYSOUT TERM UCS UNIT VOL VOLUME";
/// What a sequential data set takes when nobody has described it.
const LONGEST_RECORD: usize = 32756;

#[derive(Clone, Debug)]
pub enum Data {
    InStream(Arc<Source>, Range<u32>),
    Dummy,
    Sysout,
    /// A data set. A temporary one's name starts with `&&`.
    Named(String),
    /// A host file, by PATH.
    File(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    New,
    Old,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disposal {
    Keep,
    /// Keep it for this job. If the job made it and no later step keeps it, it goes at the end.
    Pass,
    Delete,
}

#[derive(Clone, Debug)]
pub struct Dd {
    pub data: Data,
    pub(crate) status: Status,
    /// After the step's normal end, and after an abend.
    pub(crate) disposal: [Option<Disposal>; 2],
    /// What its DCB or RECORG operands describe.
    pub(crate) shape: Option<Cluster>,
    /// A data set whose attributes it takes if it has none.
    pub(crate) model: Option<String>,
    pub span: Span,
}

/// A sequential data set with these attributes.
pub(crate) fn sequential(layout: Layout) -> Cluster {
    let length = usize::from(if layout.record_length == 0 {
        layout.block_size
    } else {
        layout.record_length
    });
    let (average, maximum) = match layout.format.kind() {
        _ if length == 0 => (1, LONGEST_RECORD),
        RecordFormat::V => (1, length.saturating_sub(4).max(2)),
        RecordFormat::U => (1, length),
        _ => (length, length),
    };
    let has_control_character = layout.format.contains(RecordFormat::ASA_CONTROL);
    Cluster { has_control_character, ..Cluster::new(Organization::Sequential, average, maximum) }
}

impl Dd {
    /// The shape of a data set that nobody has described yet.
    pub(crate) fn undescribed() -> Cluster {
        Cluster::new(Organization::Sequential, 1, LONGEST_RECORD)
    }

    pub fn name(&self) -> Option<&str> {
        if let Data::Named(name) = &self.data { Some(name) } else { None }
    }

    /// Its lines, if it has them in-stream or in a file of the folder.
    pub fn text(&self, files: &HostFiles) -> Option<(Arc<Source>, Range<u32>)> {
        match &self.data {
            Data::InStream(source, lines) => Some((source.clone(), lines.clone())),
            Data::Named(name) => {
                let source = Source::read(files.data_set(name)?).ok()?;
                Some((source.clone(), 1..source.line_count() + 1))
            }
            _ => None,
        }
    }

    /// `earlier` finds the DD of a backward reference such as `STEP.DDNAME`.
    pub(super) fn read<'a>(
        operands: &Operands,
        lines: Option<(Arc<Source>, Range<u32>)>,
        span: Span,
        earlier: impl Fn(&str) -> Option<&'a Self>,
    ) -> Result<Self, Diagnostic> {
        let error = |message: String| Diagnostic::error(message).at(span.clone());
        let known = || KEYWORDS.split_whitespace();
        if let Some((keyword, _)) =
            operands.0.iter().find(|it| !it.0.is_empty() && !known().any(|known| known == it.0))
        {
            return Err(error(format!("DD has no operand {keyword}"))
                .with_optional_help(did_you_mean(keyword, known())));
        }
        let referred = |value: &str| {
            let found =
                |path| earlier(path).ok_or_else(|| error(format!("no earlier DD is {value}")));
            value.strip_prefix("*.").map(found).transpose()
        };
        let name = operands.get("DSN").map(|name| unquote(name).to_uppercase());
        let data = match (lines, name) {
            (Some((source, lines)), _) => Data::InStream(source, lines),
            _ if operands.get("") == Some("DUMMY") || operands.get("DDNAME").is_some() => {
                Data::Dummy
            }
            _ if operands.get("SYSOUT").is_some() => Data::Sysout,
            (_, Some(name)) if name == "NULLFILE" => Data::Dummy,
            (_, Some(name)) => match referred(&name)? {
                Some(other) => other.data.clone(),
                None if name.starts_with('&') && !name.contains('.') => {
                    Data::Named(format!("&&{}", name.trim_start_matches('&')))
                }
                None => Data::Named(name),
            },
            _ => operands.get("PATH").map_or_else(
                || {
                    Data::Named(format!(
                        "&&{:.8}{}",
                        span.text().trim_start_matches('/').replace(' ', ""),
                        span.line
                    ))
                },
                |path| Data::File(unquote(path)),
            ),
        };

        let (status, disposal) =
            disposition(operands.get("DISP").unwrap_or_default()).map_err(error)?;

        let mut attributes = Operands::of(items(operands.get("DCB").unwrap_or_default()));
        let like = attributes
            .get("")
            .or(operands.get("LIKE"))
            .or(operands.get("REFDD"))
            .map(str::to_uppercase);
        let other = like.as_deref().map(referred).transpose()?.flatten();
        attributes.0.extend(operands.0.iter().cloned());
        let shape = shape(&attributes).map_err(error)?.or_else(|| other?.shape.clone());
        let model = other.map_or(like, |other| other.name().map(str::to_owned));
        Ok(Self { data, status, disposal, shape, model, span })
    }
}

fn disposition(value: &str) -> Result<(Status, [Option<Disposal>; 2]), String> {
    let value = value.to_uppercase();
    let words = items(&value);
    let status = match words[0] {
        "" | "NEW" => Status::New,
        "OLD" | "SHR" => Status::Old,
        "MOD" => Status::Mod,
        other => return Err(format!("DISP starts with NEW, OLD, SHR or MOD, not {other}")),
    };
    let disposal = |at: usize| match words.get(at).copied().unwrap_or_default() {
        "" => Ok(None),
        "KEEP" | "CATLG" | "UNCATLG" => Ok(Some(Disposal::Keep)),
        "PASS" => Ok(Some(Disposal::Pass)),
        "DELETE" => Ok(Some(Disposal::Delete)),
        other => Err(format!("DISP goes on with KEEP, CATLG, PASS or DELETE, not {other}")),
    };
    Ok((status, [disposal(1)?, disposal(2)?]))
}

fn shape(attributes: &Operands) -> Result<Option<Cluster>, String> {
    let number = |keyword: &str| {
        let parse = |text: &str| {
            text.parse::<u16>().map_err(|_| format!("{keyword}={text} is not a length"))
        };
        attributes.get(keyword).filter(|it| *it != "X").map_or(Ok(0), parse)
    };
    let format = attributes
        .get("RECFM")
        .map(str::parse::<RecordFormat>)
        .transpose()
        .map_err(|it| it.to_string())?;
    let record_length = number("LRECL")?;
    let length = usize::from(record_length);
    let organization = match attributes.get("RECORG") {
        Some("KS") => Organization::Keyed(Key {
            length: number("KEYLEN")?.into(),
            offset: number("KEYOFF")?.into(),
        }),
        Some("ES") => Organization::entry(None, length, false),
        Some("RR") => Organization::Relative,
        Some(other) => return Err(format!("RECORG is KS, ES or RR, not {other}")),
        None => {
            let block_size = if format.is_some() { number("BLKSIZE").unwrap_or(0) } else { 0 };
            let layout =
                Layout { format: format.unwrap_or(RecordFormat::FB), record_length, block_size };
            return Ok(Some(sequential(layout)).filter(|_| (record_length, block_size) != (0, 0)));
        }
    };
    Ok(Some(Cluster::new(organization, length, length)))
}
