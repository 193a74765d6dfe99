//! The conditions that commands raise: RESP values, default actions and EIBRCODE bytes.

use std::fmt;

/// A RESP value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition(pub u8);

macro_rules! conditions {
    ($($resp:literal $name:ident $($abend:literal)?,)*) => {
        $(pub const $name: Condition = Condition($resp);)*

        /// Each condition with its name, and its abend code unless the default is to go on.
        const ROWS: &[(Condition, &str, &[&str])] = &[$(($name, stringify!($name), &[$($abend)?]),)*];
    };
}

conditions! {
    0 NORMAL, 1 ERROR "AEIA", 2 RDATT, 3 WRBRK, 4 EOF "AEID", 5 EODS "AEIE", 6 EOC,
    7 INBFMH "AEIG", 8 ENDINPT "AEIH", 9 NONVAL "AEII", 10 NOSTART "AEIJ", 11 TERMIDERR "AEIK",
    12 FILENOTFOUND "AEIL", 13 NOTFND "AEIM", 14 DUPREC "AEIN", 15 DUPKEY "AEIO",
    16 INVREQ "AEIP", 17 IOERR "AEIQ", 18 NOSPACE "AEIR", 19 NOTOPEN "AEIS", 20 ENDFILE "AEIT",
    21 ILLOGIC "AEIU", 22 LENGERR "AEIV", 23 QZERO "AEIW", 24 SIGNAL, 25 QBUSY,
    26 ITEMERR "AEIZ", 27 PGMIDERR "AEI0", 28 TRANSIDERR "AEI1", 29 ENDDATA "AEI2",
    30 INVTSREQ "AEI3", 31 EXPIRED, 32 RETPAGE, 33 RTEFAIL, 34 RTESOME, 35 TSIOERR "AEI8",
    36 MAPFAIL "AEI9", 37 INVERRTERM "AEYA", 38 INVMPSZ "AEYB", 39 IGREQID "AEYC", 40 OVERFLOW,
    41 INVLDC "AEYE", 42 NOSTG, 43 JIDERR "AEYG", 44 QIDERR "AEYH", 45 NOJBUFSP,
    46 DSSTAT "AEYJ", 47 SELNERR "AEYK", 48 FUNCERR "AEYL", 49 UNEXPIN "AEYM",
    50 NOPASSBKRD "AEYN", 51 NOPASSBKWR "AEYO", 52 SEGIDERR "AEYP", 53 SYSIDERR "AEYQ",
    54 ISCINVREQ "AEYR", 55 ENQBUSY, 56 ENVDEFERR "AEYT", 57 IGREQCD "AEYU",
    58 SESSIONERR "AEYV", 59 SYSBUSY, 60 SESSBUSY, 61 NOTALLOC "AEYY", 62 CBIDERR "AEYZ",
    63 INVEXITREQ "AEY0", 64 INVPARTNSET "AEY1", 65 INVPARTN "AEY2", 66 PARTNFAIL "AEY3",
    69 USERIDERR "AEYX", 70 NOTAUTH "AEY7", 71 VOLIDERR "AEXV", 72 SUPPRESSED "AEXW",
    75 RESIDERR "AEXC",
    80 NOSPOOL "ALPA", 81 TERMERR "ATNI", 82 ROLLEDBACK "AEXJ", 83 END "AEXK",
    84 DISABLED "AEXL", 85 ALLOCERR "ALPL", 86 STRELERR "ALPM", 87 OPENERR "ALPN",
    88 SPOLBUSY "ALPO", 89 SPOLERR "ALPP", 90 NODEIDERR "ALPQ", 91 TASKIDERR "AEXX",
    92 TCIDERR "AEX0", 93 DSNNOTFOUND "AEX1", 94 LOADING "AEX2", 95 MODELIDERR "AEX3",
    96 OUTDESCRERR "AEX4", 97 PARTNERIDERR "AEX5", 98 PROFILEIDERR "AEX6",
    99 NETNAMEIDERR "AEX7", 100 LOCKED "AEX8", 101 RECORDBUSY "AEX9", 102 UOWNOTFOUND,
    103 UOWLNOTFOUND, 104 LINKABEND, 105 CHANGED "AEZE",
    106 PROCESSBUSY "AEZF", 107 ACTIVITYBUSY "AEZG",
    108 PROCESSERR "AEZH", 109 ACTIVITYERR "AEZI", 110 CONTAINERERR "AEZJ", 111 EVENTERR "AEZK",
    112 TOKENERR "AEZL", 113 NOTFINISHED "AEZM", 114 POOLERR "AEZN", 115 TIMERERR "AEZO",
    116 SYMBOLERR "AEZP", 117 TEMPLATERR "AEZQ", 118 NOTSUPERUSER "AEZR", 119 CSDERR "AEZS",
    120 DUPRES "AEZT", 121 RESUNAVAIL "AEZU", 122 CHANNELERR "AEZV", 123 CCSIDERR "AEZW",
    124 TIMEDOUT "AEZX", 125 CODEPAGEERR "AEZY", 126 INCOMPLETE "AEZZ", 127 APPNOTFOUND "AEZ1",
    128 BUSY "AEZ2",
}

/// EIBRCODE's first three bytes, by the first byte of EIBFN; group 0 stands for all of these
/// groups. Every other condition has its RESP value in the fourth byte.
#[rustfmt::skip]
const RESPONSE_CODES: &[(u8, &[(Condition, u32)])] = &[
    (0x02, &[]),
    (0x04, &[(EOF, 0x040000), (EODS, 0x100000), (SIGNAL, 0xE50000), (TERMIDERR, 0xE60000),
        (TERMERR, 0xF10000), (EOC, 0x002000), (INBFMH, 0x004000)]),
    (0x06, &[(FILENOTFOUND, 0x010000), (ILLOGIC, 0x020000), (LOCKED, 0x030000),
        (RECORDBUSY, 0x050000), (INVREQ, 0x080000), (NOTOPEN, 0x0C0000), (DISABLED, 0x0D0000),
        (ENDFILE, 0x0F0000), (IOERR, 0x800000), (NOTFND, 0x810000), (DUPREC, 0x820000),
        (NOSPACE, 0x830000), (DUPKEY, 0x840000), (SUPPRESSED, 0x850000), (LOADING, 0x860000)]),
    (0x08, &[(QZERO, 0x010000), (QIDERR, 0x020000), (IOERR, 0x040000), (NOTOPEN, 0x080000),
        (NOSPACE, 0x100000), (QBUSY, 0xC00000), (DISABLED, 0xD70000)]),
    (0x0A, &[(ITEMERR, 0x010000), (QIDERR, 0x020000), (IOERR, 0x040000), (NOSPACE, 0x080000),
        (INVREQ, 0x200000)]),
    (0x0C, &[(NOSTG, 0xE20000)]),
    (0x0E, &[(PGMIDERR, 0x010000), (CHANNELERR, 0xDA0000)]),
    (0x10, &[(ENDDATA, 0x010000), (IOERR, 0x040000), (TRANSIDERR, 0x110000),
        (TERMIDERR, 0x120000), (EXPIRED, 0x200000), (NOTFND, 0x810000), (USERIDERR, 0xD80000),
        (CHANNELERR, 0xDA0000), (ENVDEFERR, 0xE90000), (INVREQ, 0xFF0000)]),
    (0x12, &[(ENQBUSY, 0x320000)]),
    (0x18, &[(INVREQ, 0x010000), (RETPAGE, 0x020000), (MAPFAIL, 0x040000), (INVMPSZ, 0x080000),
        (INVERRTERM, 0x200000), (RTESOME, 0x400000), (RTEFAIL, 0x800000), (OVERFLOW, 0x000001),
        (IGREQID, 0x000010)]),
    (0x00, &[(SYSIDERR, 0xD00000), (NOTAUTH, 0xD60000), (INVREQ, 0xE00000), (LENGERR, 0xE10000)]),
];

impl Condition {
    pub fn all() -> impl Iterator<Item = Self> {
        ROWS.iter().map(|row| row.0)
    }

    /// The value of DFHRESP. DSIDERR is FILENOTFOUND's old name.
    pub fn by_name(name: &str) -> Option<Self> {
        let is = |known: &str| known.eq_ignore_ascii_case(name);
        ROWS.iter().find(|row| is(row.1)).map(|row| row.0).or(is("DSIDERR").then_some(FILENOTFOUND))
    }

    pub fn name(self) -> &'static str {
        ROWS.iter().find(|row| row.0 == self).map_or("?", |row| row.1)
    }

    /// How a task ends if it does not handle the condition; `None` if it goes on.
    pub fn abend_code(self) -> Option<&'static str> {
        ROWS.iter().find(|row| row.0 == self)?.2.first().copied()
    }

    /// The first four bytes of EIBRCODE after a command whose EIBFN starts with `group`.
    pub fn response_code(self, group: u8) -> u32 {
        let codes = |group| RESPONSE_CODES.iter().find(|row| row.0 == group).map(|row| row.1);
        let own = codes(group)
            .zip(codes(0))
            .and_then(|(own, common)| own.iter().chain(common).find(|code| code.0 == self));
        own.map_or(self.0.into(), |code| code.1 << 8)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
