//! What each functional command of IDCAMS asks for.

use zsys_source::did_you_mean;
use zsys_vsam::{AlternateIndex, Cluster, Entry, Key, Organization};

use super::listing::Style;
use super::syntax::{Keywords, Parameter};

const VERBS: [&str; 10] = [
    "DEFINE", "DELETE", "REPRO", "BLDINDEX", "LISTCAT", "PRINT", "VERIFY", "ALTER", "CANCEL",
    "PARM",
];

const CLUSTER: &str = "CLUSTER|CL";
const INDEX: &str = "ALTERNATEINDEX|AIX";
const GROUP: &str = "GENERATIONDATAGROUP|GDG";
const NONVSAM: &str = "NONVSAM|NVSAM";
const SIZES: &str = "RECORDSIZE|RECSZ";
const INTERVAL: &str = "CONTROLINTERVALSIZE|CISZ|CNVSZ|CISIZE";
const NO_INDEX: &str = "NONINDEXED|NIXD";
const NUMBERED: &str = "NUMBERED|NUMD";
const SPANNED: &str = "SPANNED|SPND";
const REUSE: &str = "REUSE|RUS";
const UNIQUE: &str = "UNIQUEKEY|UNQK";
const NO_UPGRADE: &str = "NOUPGRADE|NUPG";
const PATH_ENTRY: &str = "PATHENTRY|PENT";
const REPLACE: &str = "REPLACE|REP";
const ERROR_LIMIT: &str = "ERRORLIMIT|ELIMIT";
const CATALOG: &str = "CATALOG|CAT";
/// Each as a DD name, and as a data set's.
const INPUT: [&str; 2] = ["INFILE|IFILE", "INDATASET|IDS"];
const OUTPUT: [&str; 2] = ["OUTFILE|OFILE", "OUTDATASET|ODS"];
const FROM: [&str; 2] = ["FROMKEY|FKEY", "FROMADDRESS|FADDR|FROMNUMBER|FNUM"];
const TO: [&str; 2] = ["TOKEY|TKEY", "TOADDRESS|TADDR|TONUMBER|TNUM"];
/// Attributes that say where and how a data set is kept on a real system, and the defaults.
const WITHOUT_EFFECT: &str = "CYLINDERS CYLINDER CYL TRACKS TRACK TRK RECORDS REC KILOBYTES KB MEGABYTES MB VOLUMES \
    VOLUME VOL FREESPACE FSPC SHAREOPTIONS SHR ERASE ERAS NOERASE NERAS SPEED RECOVERY RCVY UNIQUE UNQ \
    SUBALLOCATION SUBAL IMBED IMBD NOIMBED NIMBD REPLICATE REPL NOREPLICATE NREPL ORDERED ORD UNORDERED \
    UNORD BUFFERSPACE BUFSP BUFSPC WRITECHECK WCK NOWRITECHECK NWCK OWNER TO FOR FILE DATACLASS DATACLAS \
    STORAGECLASS STORCLAS MANAGEMENTCLASS MGMTCLAS ACCOUNT ACCT BWO LOGSTREAMID LSID FRLOG EATTR KEYLABEL \
    EXCEPTIONEXIT EEXT RECATALOG RCTLG NORECATALOG NRCTLG NOREUSE NRUS NONSPANNED NSPND INDEXED IXD \
    NONUNIQUEKEY NUNQK UPGRADE UPG UPDATE UPD NOUPDATE NUPD SCRATCH SCR NOSCRATCH NSCR EMPTY EMP NOEMPTY \
    NEMP PURGE PRG NOPURGE NPRG EXTENDED FIFO LIFO DEVICETYPES DEVT KEYRANGES KRNG MASTERPW MRPW UPDATEPW \
    UPDPW READPW RDPW CONTROLPW CTLPW ATTEMPTS ATT CODE AUTHORIZATION AUTH RLSENABLE RLSQUIESCE LOGREPLICATE \
    NOLOGREPLICATE BUFND BUFNI STRNO";

/// A data set as a command names it.
#[derive(Clone, Debug)]
pub enum Reference {
    Dd(String),
    Name(String),
}

/// Which of the input's records a command takes. The limits are keys, or the identities of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub from: Option<Vec<u8>>,
    pub to: Option<Vec<u8>>,
    pub skip: usize,
    pub count: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Copy {
    pub input: Reference,
    pub output: Reference,
    pub selection: Selection,
    pub replaces: bool,
    pub reuses: bool,
    /// The output's records have another layout than the input's.
    pub reformats: bool,
    /// The faulty record with this number ends the copy.
    pub error_limit: usize,
}

/// Which kinds of entry a command is for; none means all.
#[derive(Clone, Debug)]
pub struct Kinds(Vec<&'static str>);

#[derive(Clone, Debug)]
pub enum Request {
    Define(String, Entry),
    Delete { patterns: Vec<String>, kinds: Kinds, is_forced: bool },
    Repro(Copy),
    BuildIndexes(Vec<Reference>),
    List { patterns: Vec<String>, kinds: Kinds, is_detailed: bool },
    Print(Reference, Selection, Style),
    Verify(Reference),
    Rename(String, String),
    Cancel,
    Nothing,
}

/// The word by which IDCAMS knows an entry's kind.
pub fn kind_of(entry: &Entry) -> &'static str {
    match entry {
        Entry::Cluster(cluster) if cluster.organization == Organization::Sequential => NONVSAM,
        Entry::Cluster(_) => CLUSTER,
        Entry::Index(_) => INDEX,
        Entry::Path(_) => "PATH",
        Entry::Generations(_) => GROUP,
    }
}

impl Kinds {
    const ALL: [&str; 5] = [CLUSTER, INDEX, "PATH", GROUP, NONVSAM];

    fn of(keywords: Keywords) -> Self {
        Self(Self::ALL.into_iter().filter(|kind| keywords.has(kind)).collect())
    }

    pub fn admit(&self, entry: &Entry) -> bool {
        self.0.is_empty() || self.0.contains(&kind_of(entry))
    }
}

fn references(keywords: Keywords, [dd, name]: [&str; 2]) -> Result<Vec<Reference>, String> {
    let dds = keywords.get(dd).unwrap_or_default().iter().map(|it| Reference::Dd(it.word.clone()));
    let names = keywords.get(name).unwrap_or_default().iter().map(|it| Reference::Name(it.name()));
    let all: Vec<_> = dds.chain(names).collect();
    if all.is_empty() { keywords.need_name(dd).map(|_| all) } else { Ok(all) }
}

fn reference(keywords: Keywords, names: [&str; 2]) -> Result<Reference, String> {
    Ok(references(keywords, names)?.swap_remove(0))
}

fn selection(keywords: Keywords, others: &[&str]) -> Result<Selection, String> {
    keywords.check(&[&INPUT, &OUTPUT, &FROM, &TO, &["SKIP COUNT"][..], others].concat())?;
    let limit = |[key, number]: [&str; 2]| match keywords.get(key).and_then(<[_]>::first) {
        Some(key) => key.bytes().map(Some),
        None => Ok(keywords.number(number)?.map(|number| zsys_vsam::identity_of(number as u64))),
    };
    Ok(Selection {
        from: limit(FROM)?,
        to: limit(TO)?,
        skip: keywords.number("SKIP")?.unwrap_or(0),
        count: keywords.number("COUNT")?,
    })
}

impl Request {
    /// `model` finds the entry that MODEL names.
    pub fn read(
        verb: &str,
        parameters: &[Parameter],
        model: &dyn Fn(&str) -> Option<Entry>,
    ) -> Result<Self, String> {
        let keywords = Keywords(parameters);
        Ok(match verb {
            "DEFINE" | "DEF" => define(keywords, model)?,
            "DELETE" | "DEL" => delete(verb, parameters)?,
            "REPRO" => Self::Repro(Copy {
                selection: selection(
                    keywords,
                    &[REPLACE, REUSE, ERROR_LIMIT, "NOREPLACE NREP NOREUSE NRUS"],
                )?,
                input: reference(keywords, INPUT)?,
                output: reference(keywords, OUTPUT)?,
                replaces: keywords.has(REPLACE),
                reuses: keywords.has(REUSE),
                reformats: false,
                error_limit: keywords.number(ERROR_LIMIT)?.unwrap_or(4),
            }),
            "BLDINDEX" | "BIX" => Self::BuildIndexes(references(keywords, OUTPUT)?),
            "LISTCAT" | "LISTC" => list(keywords),
            "PRINT" => print(keywords)?,
            "VERIFY" | "VFY" => Self::Verify(reference(keywords, ["FILE", "DATASET|DS"])?),
            "ALTER" => {
                let (names, keywords) = entries(verb, parameters)?;
                let new = keywords
                    .check(&[WITHOUT_EFFECT, CATALOG, "NEWNAME|NEWNM"])?
                    .name("NEWNAME|NEWNM");
                new.map_or(Self::Nothing, |new| Self::Rename(names.concat(), new))
            }
            "CANCEL" => Self::Cancel,
            "PARM" => Self::Nothing,
            _ => {
                let help = did_you_mean(verb, VERBS)
                    .unwrap_or_else(|| format!("there are {}", VERBS.join(", ")));
                return Err(format!("there is no command {verb}; {help}"));
            }
        })
    }
}

/// The names that a command starts with, and the keywords after them.
fn entries<'a>(
    verb: &str,
    parameters: &'a [Parameter],
) -> Result<(Vec<String>, Keywords<'a>), String> {
    let (first, rest) = parameters.split_first().ok_or_else(|| format!("{verb} needs a name"))?;
    let names = if first.word.is_empty() { &first.list[..] } else { std::slice::from_ref(first) };
    Ok((names.iter().map(Parameter::name).collect(), Keywords(rest)))
}

fn delete(verb: &str, parameters: &[Parameter]) -> Result<Request, String> {
    let (patterns, keywords) = entries(verb, parameters)?;
    let others = [WITHOUT_EFFECT, CATALOG, "FORCE FRC NOFORCE NFRC MASK NOMASK"];
    keywords.check(&[&Kinds::ALL[..], &others].concat())?;
    Ok(Request::Delete {
        patterns,
        kinds: Kinds::of(keywords),
        is_forced: keywords.has("FORCE|FRC"),
    })
}

fn list(keywords: Keywords) -> Request {
    let names = |keyword| keywords.get(keyword).unwrap_or_default().iter().map(Parameter::name);
    let mut patterns: Vec<_> =
        names("ENTRIES|ENT|ENTRY").chain(names("LEVEL|LVL").map(|it| it + ".**")).collect();
    patterns.extend(patterns.is_empty().then(|| "**".to_owned()));
    Request::List { patterns, kinds: Kinds::of(keywords), is_detailed: keywords.has("ALL") }
}

fn print(keywords: Keywords) -> Result<Request, String> {
    let styles = [("CHARACTER|CHAR", Style::Character), ("HEX", Style::Hex), ("DUMP", Style::Dump)];
    let style = styles.iter().find(|it| keywords.has(it.0)).map_or(Style::Dump, |it| it.1);
    let input = reference(keywords, INPUT)?;
    Ok(Request::Print(input, selection(keywords, &styles.map(|it| it.0))?, style))
}

fn define(command: Keywords, model: &dyn Fn(&str) -> Option<Entry>) -> Result<Request, String> {
    command.check(&[&Kinds::ALL[..], &["DATA INDEX IX", CATALOG]].concat())?;
    let kind = Kinds::ALL
        .into_iter()
        .find(|kind| command.has(kind))
        .ok_or("DEFINE needs CLUSTER, ALTERNATEINDEX, PATH or GDG")?;
    let own = Keywords(command.get(kind).unwrap_or_default());
    let name = own.need_name("NAME")?;
    // What the data component says overrides what its cluster does.
    let merged = [own.0, command.get("DATA").unwrap_or_default()].concat();
    let known = [
        WITHOUT_EFFECT,
        SIZES,
        INTERVAL,
        NO_INDEX,
        NUMBERED,
        SPANNED,
        REUSE,
        UNIQUE,
        NO_UPGRADE,
        PATH_ENTRY,
        CATALOG,
        "NAME KEYS LOG MODEL RELATE REL LIMIT LIM",
    ];
    let keywords = Keywords(&merged).check(&known)?;
    let key = keywords.numbers("KEYS")?.map(|[length, offset]| Key { length, offset });
    let model = keywords
        .name("MODEL")
        .map(|name| model(&name).ok_or(format!("the model {name} is not in the catalogue")))
        .transpose()?;
    let entry = match kind {
        CLUSTER => Entry::Cluster(cluster(keywords, key, model)?),
        INDEX => Entry::Index(AlternateIndex {
            base: keywords.need_name("RELATE|REL")?,
            key: key.unwrap_or(USUAL_KEY),
            is_unique: keywords.has(UNIQUE),
            is_upgraded: !keywords.has(NO_UPGRADE),
            is_built: false,
        }),
        GROUP => Entry::Generations(keywords.number("LIMIT|LIM")?.ok_or("LIMIT is missing")?),
        NONVSAM => return Ok(Request::Nothing),
        _ => Entry::Path(keywords.need_name(PATH_ENTRY)?),
    };
    Ok(Request::Define(name, entry))
}

const USUAL_KEY: Key = Key { length: 64, offset: 0 };

fn cluster(keywords: Keywords, key: Option<Key>, model: Option<Entry>) -> Result<Cluster, String> {
    let is_spanned = keywords.has(SPANNED);
    let usual = match model {
        Some(Entry::Cluster(model)) => model,
        _ if is_spanned => Cluster::new(Organization::Keyed(USUAL_KEY), 4086, 32600),
        _ => Cluster::new(Organization::Keyed(USUAL_KEY), 4089, 4089),
    };
    let [average, maximum] = keywords.numbers(SIZES)?.unwrap_or([usual.average, usual.maximum]);
    let organization = match key {
        _ if keywords.has(NO_INDEX) => {
            Organization::entry(keywords.number(INTERVAL)?, maximum, is_spanned)
        }
        _ if keywords.has(NUMBERED) => Organization::Relative,
        key => key.map_or(usual.organization, Organization::Keyed),
    };
    let is_recoverable = keywords.name("LOG").map(|log| log != "NONE").or(usual.is_recoverable);
    Ok(Cluster {
        organization,
        average,
        maximum,
        is_reusable: keywords.has(REUSE),
        is_recoverable,
        ..usual
    })
}
