//! IBM's standard tape labels: 80 characters each.

use std::ops::Range;

use zsys_ebcdic::Name;

use crate::{DataSetName, Layout, RecordFormat, SYSTEM_CODE, VolumeSerial, today};

pub(super) const LENGTH: usize = 80;

/// Every label begins with its kind, such as `HDR1`.
const KIND: Range<usize> = 0..4;
/// In the volume label.
const SERIAL: Range<usize> = 4..10;
/// In label 1.
const FILE_ID: Range<usize> = 4..21;
const SEQUENCE: Range<usize> = 31..35;
const BLOCK_COUNT: Range<usize> = 54..60;
/// In label 2.
const FORMAT: Range<usize> = 4..5;
const BLOCK_SIZE: Range<usize> = 5..10;
const RECORD_LENGTH: Range<usize> = 10..15;
const CONTROL: Range<usize> = 36..37;
const BLOCKING: Range<usize> = 38..39;

/// The block count has six digits.
pub(super) const BLOCK_COUNT_MODULUS: u64 = 1_000_000;

/// A label has room for the last 17 characters of a data set's name.
pub type FileId = Name<17>;

pub(super) fn file_id(name: &DataSetName) -> FileId {
    let name = name.trimmed();
    Name::from_bytes(&name[name.len().saturating_sub(FILE_ID.len())..])
}

/// What the two labels before a data set, or the two after it, say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileLabel {
    pub id: FileId,
    /// The data set's place on the tape, from 1.
    pub sequence: u32,
    /// None if the second label is missing, as it is on tapes from DOS.
    pub layout: Option<Layout>,
}

pub(super) struct Label(pub [u8; LENGTH]);

impl Label {
    fn new(text: &str) -> Self {
        Self(Name::from_bytes(&zsys_ebcdic::encode(text)).0)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.text(KIND) == kind
    }

    fn text(&self, field: Range<usize>) -> String {
        zsys_ebcdic::decode(&self.0[field])
    }

    fn number<T: std::str::FromStr>(&self, field: Range<usize>) -> Option<T> {
        self.text(field).parse().ok()
    }

    pub fn volume(serial: VolumeSerial) -> Self {
        Self::new(&format!("VOL1{serial:6}"))
    }

    pub fn serial(&self) -> VolumeSerial {
        Name::from_bytes(&self.0[SERIAL])
    }

    /// The header of a tape that has been initialized and holds nothing.
    pub fn dummy_header() -> Self {
        Self::new(&format!("HDR1{:076}", 0))
    }

    /// Labels 1 and 2 of the group `HDR` or `EOF`.
    pub fn pair(group: &str, serial: VolumeSerial, file: FileLabel, blocks: u64) -> Vec<Self> {
        let FileLabel { id, sequence, layout } = file;
        let (year, day) = today();
        let (created, blocks) =
            (format!("{:03}{day:03}", year - 2000), blocks % BLOCK_COUNT_MODULUS);
        let first = format!(
            "{group}1{id:17}{serial:6}0001{sequence:04}{:6}{created} 000000{blocks:06}{SYSTEM_CODE}",
            ""
        );
        let second = layout.map(|Layout { format, record_length, block_size }| {
            let letter = |flags| (format & flags).to_string();
            let control = letter(RecordFormat::ASA_CONTROL | RecordFormat::MACHINE_CONTROL);
            let blocking = letter(RecordFormat::BLOCKED | RecordFormat::SPANNED).replace("BS", "R");
            let (kind, job) = (format.kind(), "ZSYS    /ZSYS");
            format!(
                "{group}2{kind}{block_size:05}{record_length:05}00{job:19}{control:2}{blocking}"
            )
        });
        [Some(first), second].iter().flatten().map(|text| Self::new(text)).collect()
    }

    /// The fields of label 1, unless it is the dummy.
    pub fn file(&self, second: Option<&Self>) -> Option<FileLabel> {
        (self.0 != Self::dummy_header().0).then(|| FileLabel {
            id: Name::from_bytes(&self.0[FILE_ID]),
            sequence: self.number(SEQUENCE).unwrap_or(0),
            layout: second.and_then(Self::layout),
        })
    }

    pub fn block_count(&self) -> Option<u64> {
        self.number(BLOCK_COUNT)
    }

    fn layout(&self) -> Option<Layout> {
        let letters =
            self.text(FORMAT) + &self.text(BLOCKING).replace('R', "BS") + &self.text(CONTROL);
        Some(Layout {
            format: letters.replace(' ', "").parse().ok()?,
            block_size: self.number(BLOCK_SIZE)?,
            record_length: self.number(RECORD_LENGTH)?,
        })
    }
}
