//! The region, its transactions, programs and terminals, with IBM's defaults.

use zsys_commands::aid;
use zsys_ebcdic::Name;

use crate::Reader;

/// The most tasks that a region can have at once.
pub const MAX_TASKS: u32 = 2000;
/// The longest runaway interval, in milliseconds.
pub const MAX_RUNAWAY: u32 = 2_700_000;

/// Which of a terminal's input is put in upper case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Translation {
    Everything,
    TransactionId,
    Nothing,
}

const TRANSLATIONS: &[(&str, Translation)] = &[
    ("YES", Translation::Everything),
    ("NO", Translation::Nothing),
    ("TRANID", Translation::TransactionId),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateForm {
    MonthFirst,
    DayFirst,
    YearFirst,
}

/// The region's own settings, named as in IBM's system initialisation table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub applid: Name<8>,
    pub sysid: Name<4>,
    /// Bytes in the CWA.
    pub work_area: u32,
    pub max_tasks: u32,
    /// In milliseconds; 0 for none.
    pub runaway: u32,
    pub date_form: DateForm,
    /// Runs when a terminal connects, in place of the welcome screen.
    pub greeting: Option<Name<4>>,
    pub default_user: Name<8>,
    /// What the identifiers of autoinstalled terminals start with.
    pub terminal_prefix: Name<3>,
    pub translation: Translation,
    /// Bytes in an autoinstalled terminal's TCTUA.
    pub user_area: u32,
    pub startup_programs: Vec<Name<8>>,
    pub shutdown_programs: Vec<Name<8>>,
}

impl Default for System {
    fn default() -> Self {
        Self {
            applid: Name::literal("ZSYS"),
            sysid: Name::literal("CICS"),
            work_area: 512,
            max_tasks: 999,
            runaway: 5000,
            date_form: DateForm::MonthFirst,
            greeting: None,
            default_user: Name::literal("CICSUSER"),
            terminal_prefix: Name::literal("T"),
            translation: Translation::Everything,
            user_area: 255,
            startup_programs: Vec::new(),
            shutdown_programs: Vec::new(),
        }
    }
}

impl System {
    pub const ATTRIBUTES: [&str; 13] = [
        "APPLID",
        "SYSIDNT",
        "WRKAREA",
        "MXT",
        "ICVR",
        "DATFORM",
        "GMTRAN",
        "DFLTUSER",
        "TERMPREFIX",
        "UCTRAN",
        "USERAREALEN",
        "PLTPI",
        "PLTSD",
    ];

    pub(crate) fn update(&mut self, reader: &mut Reader) {
        fn set<T>(setting: &mut T, value: Option<T>) {
            if let Some(value) = value {
                *setting = value;
            }
        }
        let forms = [
            ("MMDDYY", DateForm::MonthFirst),
            ("DDMMYY", DateForm::DayFirst),
            ("YYMMDD", DateForm::YearFirst),
        ];
        let list = |text: &str| text.split(',').map(|name| name.trim().parse().ok()).collect();
        set(&mut self.applid, reader.name("APPLID"));
        set(&mut self.sysid, reader.name("SYSIDNT"));
        set(&mut self.work_area, reader.number("WRKAREA", 0..=9_999_999));
        set(&mut self.max_tasks, reader.number("MXT", 1..=MAX_TASKS));
        set(&mut self.runaway, reader.number("ICVR", 0..=MAX_RUNAWAY));
        set(&mut self.date_form, reader.choice("DATFORM", &forms));
        set(&mut self.greeting, reader.id("GMTRAN").map(Some));
        set(&mut self.default_user, reader.name("DFLTUSER"));
        set(&mut self.terminal_prefix, reader.name("TERMPREFIX"));
        set(&mut self.translation, reader.choice("UCTRAN", TRANSLATIONS));
        set(&mut self.user_area, reader.number("USERAREALEN", 0..=255));
        set(&mut self.startup_programs, reader.parsed("PLTPI", "a list of programs", list));
        set(&mut self.shutdown_programs, reader.parsed("PLTSD", "a list of programs", list));
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transaction {
    pub program: Name<8>,
    pub description: String,
    pub is_enabled: bool,
    pub priority: u8,
    /// Bytes in the TWA.
    pub work_area: u32,
    /// In milliseconds; `None` for the system's.
    pub runaway: Option<u32>,
    /// In seconds.
    pub deadlock_timeout: Option<u32>,
    /// In seconds.
    pub read_timeout: Option<u32>,
    /// The attention identifier that starts it.
    pub key: Option<u8>,
    pub alias: Option<Name<4>>,
    /// Its input is put in upper case whatever the terminal says.
    pub translates: bool,
    pub has_alternate_screen: bool,
    pub dumps: bool,
    /// It runs in another region.
    pub remote_system: Option<Name<4>>,
}

impl Transaction {
    pub(crate) fn read(reader: &mut Reader) -> Self {
        let remote_system = reader.name("REMOTESYSTEM");
        let program = reader.name("PROGRAM");
        let sizes = [("DEFAULT", false), ("ALTERNATE", true)];
        let key = |text: &str| match text {
            "LPA" => aid::by_name("LIGHTPEN"),
            "OPID" | "MSRE" => aid::by_name("OPERID"),
            _ => aid::by_name(text).filter(|_| text.starts_with('P')),
        };
        Self {
            program: match remote_system {
                None => reader.required("PROGRAM", program),
                Some(_) => program.unwrap_or_default(),
            },
            description: reader.text("DESCRIPTION").unwrap_or_default().to_owned(),
            is_enabled: reader.is_enabled(),
            priority: reader.number("PRIORITY", 0..=255).unwrap_or(1) as u8,
            work_area: reader.number("TWASIZE", 0..=32767).unwrap_or(0),
            runaway: reader.number_or("RUNAWAY", 0..=MAX_RUNAWAY, &["SYSTEM"]),
            deadlock_timeout: reader.timeout("DTIMOUT"),
            read_timeout: reader.timeout("RTIMOUT"),
            key: reader.parsed("TASKREQ", "a PA or PF key", key),
            alias: reader.id("ALIAS"),
            translates: reader.yes("UCTRAN").unwrap_or(false),
            has_alternate_screen: reader.choice("SCRNSIZE", &sizes).unwrap_or(false),
            dumps: reader.yes("DUMP").unwrap_or(true),
            remote_system,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Assembler,
    Cobol,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub is_mapset: bool,
    pub is_enabled: bool,
    pub has_cics_key: bool,
    /// Each use gets a fresh copy.
    pub reloads: bool,
    /// As the build found it.
    pub language: Language,
    /// Why the build made no module of its source.
    pub failure: Option<String>,
}

impl Default for Program {
    fn default() -> Self {
        Self {
            is_mapset: false,
            is_enabled: true,
            has_cics_key: false,
            reloads: false,
            language: Language::default(),
            failure: None,
        }
    }
}

impl Program {
    pub(crate) fn read(reader: &mut Reader) -> Self {
        let languages = [("ASSEMBLER", Language::Assembler), ("COBOL", Language::Cobol)];
        let keys = [("USER", false), ("CICS", true)];
        Self {
            is_mapset: reader.resource.kind == "MAPSET",
            is_enabled: reader.is_enabled(),
            has_cics_key: reader.choice("EXECKEY", &keys).unwrap_or(false),
            reloads: reader.yes("RELOAD").unwrap_or(false),
            language: reader.choice("LANGDEDUCED", &languages).unwrap_or_default(),
            failure: reader.text("BUILDFAILURE").map(str::to_owned),
        }
    }
}

/// What a client gets if it asks for this net name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminal {
    pub netname: Option<Name<8>>,
    /// The transaction that all its input starts.
    pub transaction: Option<Name<4>>,
    pub priority: u8,
    pub translation: Option<Translation>,
    pub user_area: Option<u32>,
    pub user: Option<Name<8>>,
    /// For a sequential terminal, the DD names of its input and its output.
    pub sequential: Option<(Name<8>, Name<8>)>,
}

impl Terminal {
    pub(crate) fn read(reader: &mut Reader) -> Self {
        Self {
            netname: reader.name("NETNAME"),
            transaction: reader.id("TRANSACTION"),
            priority: reader.number("TERMPRIORITY", 0..=255).unwrap_or(0) as u8,
            translation: reader.choice("UCTRAN", TRANSLATIONS),
            user_area: reader.number("USERAREALEN", 0..=255),
            user: reader.name("USERID"),
            sequential: reader.name("INPUTDD").zip(reader.name("OUTPUTDD")),
        }
    }
}
