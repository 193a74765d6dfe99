//! Transient-data queues, and the models of temporary-storage queues.

use zsys_ebcdic::Name;

use crate::Reader;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    None,
    /// It survives a crash, but is not backed out.
    Physical,
    /// It is part of the unit of work.
    Logical,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TdQueue {
    pub is_enabled: bool,
    pub kind: TdKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TdKind {
    Intra(Intrapartition),
    Extra(Extrapartition),
    Indirect(Name<4>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Intrapartition {
    /// 0 for none.
    pub trigger_level: u32,
    pub transaction: Option<Name<4>>,
    pub terminal: Option<Name<4>>,
    pub recovery: Recovery,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extrapartition {
    pub ddname: Name<8>,
    pub is_output: bool,
    /// `None` where the data set decides.
    pub is_fixed: Option<bool>,
    pub record_size: Option<u32>,
    pub is_open_at_first: bool,
    /// Output goes behind what the data set has.
    pub appends: bool,
}

impl TdQueue {
    pub(crate) fn read(reader: &mut Reader) -> Self {
        type Read = fn(&mut Reader) -> TdKind;
        let kinds: [(&str, Read); 3] = [
            ("INTRA", Self::intrapartition),
            ("EXTRA", Self::extrapartition),
            ("INDIRECT", Self::indirect),
        ];
        let kind = reader.choice("TYPE", &kinds).unwrap_or(Self::intrapartition)(reader);
        Self { is_enabled: reader.is_enabled(), kind }
    }

    fn intrapartition(reader: &mut Reader) -> TdKind {
        let recoveries = [
            ("NO", Recovery::None),
            ("PHYSICAL", Recovery::Physical),
            ("LOGICAL", Recovery::Logical),
        ];
        let facilities = [("TERMINAL", true), ("FILE", false), ("SYSTEM", false)];
        let has_terminal = reader.choice("ATIFACILITY", &facilities).unwrap_or(true);
        let own_name = reader.resource.name.parse().ok();
        TdKind::Intra(Intrapartition {
            trigger_level: reader.number("TRIGGERLEVEL", 0..=32767).unwrap_or(1),
            transaction: reader.id("TRANSID"),
            terminal: reader.id("FACILITYID").or(own_name).filter(|_| has_terminal),
            recovery: reader.choice("RECOVSTATUS", &recoveries).unwrap_or(Recovery::None),
        })
    }

    fn extrapartition(reader: &mut Reader) -> TdKind {
        let ddname = reader.name("DDNAME");
        let directions = [("INPUT", false), ("OUTPUT", true), ("RDBACK", false)];
        let formats = [("FIXED", Some(true)), ("VARIABLE", Some(false)), ("UNDEFINED", None)];
        let times = [("INITIAL", true), ("DEFERRED", false)];
        let dispositions = [("SHR", false), ("OLD", false), ("MOD", true)];
        // It is checked, but the data set decides.
        _ = reader.number("BLOCKSIZE", 0..=32767);
        TdKind::Extra(Extrapartition {
            ddname: reader.required("DDNAME", ddname),
            is_output: reader.choice("TYPEFILE", &directions).unwrap_or(false),
            is_fixed: reader.choice("RECORDFORMAT", &formats).flatten(),
            record_size: reader.number("RECORDSIZE", 0..=32767).filter(|&size| size > 1),
            is_open_at_first: reader.choice("OPENTIME", &times).unwrap_or(true),
            appends: reader.choice("DISPOSITION", &dispositions).unwrap_or(false),
        })
    }

    fn indirect(reader: &mut Reader) -> TdKind {
        let name = reader.id("INDIRECTNAME");
        TdKind::Indirect(reader.required("INDIRECTNAME", name))
    }
}

/// What the temporary-storage queues whose names start alike have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TsModel {
    /// A plus sign in it stands for any character.
    pub prefix: Name<16>,
    pub is_recoverable: bool,
    pub is_main: bool,
}

impl TsModel {
    pub(crate) fn read(reader: &mut Reader) -> Self {
        let prefix = reader.id("PREFIX").or_else(|| reader.resource.name.parse().ok());
        let locations = [("AUXILIARY", false), ("MAIN", true)];
        Self {
            prefix: prefix.unwrap_or_default(),
            is_recoverable: reader.yes("RECOVERY").unwrap_or(false),
            is_main: reader.choice("LOCATION", &locations).unwrap_or(false),
        }
    }
}
