//! Programs and clients that misbehave, and a bystander who must not notice.

use std::fs;
use std::time::Duration;

use zsys_3270::Aid;
use zsys_commands::{Command, Descriptor, Direction, Kind, Spec, commands, function, keyword};
use zsys_tn3270::ClientError;

use super::{cases, seeded};
use crate::harness::*;
use crate::random::Random;

/// A terminal in a conversation that needs a little of everything.
struct Bystander(Terminal, u32);

impl Bystander {
    fn at(region: &Region) -> Self {
        let mut terminal = region.terminal();
        assert_has(&terminal.run("CALM"), &["CALM 0001"]);
        Self(terminal, 1)
    }

    fn goes_on(&mut self, after: &str) {
        self.1 += 1;
        assert_eq!(self.0.press(Aid::ENTER).trim(), format!("CALM {:04}", self.1), "after {after}");
    }
}

/// The nucleus, the end of storage and of both address spaces, and a register.
const WILD: [u32; 9] =
    [0, 0x10, 0x2001, 0xFF_FFFF, 0x1000_0000, 0x7FFF_FFFE, 0x8000_0000, 0xFFFF_FFF5, 0xFFFF_FFFF];
const NAMES: [&str; 4] = ["../../x", "/x", "\x1B[2J\n\r\x07", "\0"];
/// As `any.asm` takes them: a mark on an offset, and the offset of room for any area.
const OFFSET: u32 = 0x7E00_0000;
const ROOM: u32 = 1000;

/// What is wrong with a command.
#[derive(Clone, Copy)]
enum Flaw<'a> {
    /// Only some of its values, by chance.
    Any,
    /// Those, and this option's address.
    Wild(&'a Spec),
    /// Only this option's number, so that no other refusal comes first.
    Extreme(&'a Spec, i64),
}

fn extremes(length: u8) -> [i64; 4] {
    [0, -1, i64::MAX >> (64 - 8 * length), i64::MIN >> (64 - 8 * length)]
}

fn flaws(row: &Command) -> Vec<Flaw<'_>> {
    let mut flaws = vec![Flaw::Any; 4];
    for spec in row.specs().iter().filter(|it| it.kind != Kind::Flag && !it.is_lacking) {
        flaws.push(Flaw::Wild(spec));
        if let (Kind::Binary(length), Direction::In | Direction::InOut) =
            (spec.kind, spec.direction)
        {
            flaws.extend(extremes(length).map(|number| Flaw::Extreme(spec, number)));
        }
    }
    flaws
}

/// What an option's word points to, if that is not just room. Mostly it is a value that will do.
fn value(spec: &Spec, flaw: Flaw, random: &mut Random) -> Option<Vec<u8>> {
    let is_odd = !matches!(flaw, Flaw::Extreme(..)) && random.below(4) == 0;
    Some(match spec.kind {
        Kind::Text(length) if length <= 16 => {
            let usual = match spec.keyword {
                keyword::MAP | keyword::MAPSET => "M",
                keyword::SYSID => "CICS",
                _ => "A",
            };
            let mut name = zsys_ebcdic::encode(if is_odd { random.pick(&NAMES) } else { usual });
            name.resize(length.into(), zsys_ebcdic::BLANK);
            name
        }
        Kind::Binary(length) => {
            let number = match flaw {
                Flaw::Extreme(it, number) if it.keyword == spec.keyword => number,
                _ if is_odd => random.pick(&extremes(length)),
                _ => 8,
            };
            number.to_be_bytes()[8 - usize::from(length)..].to_vec()
        }
        Kind::Packed(length) => {
            let digits = if is_odd { random.pick(&[0x99, 0xFF]) } else { 0 };
            [vec![digits; usize::from(length) - 1], vec![0x0C]].concat()
        }
        Kind::Pointer => random.pick(&WILD).to_be_bytes().to_vec(),
        _ => return None,
    })
}

/// The input that has `any.asm` issue a command.
fn input(row: &Command, flaw: Flaw, random: &mut Random) -> String {
    let is_wild = |spec: &Spec| matches!(flaw, Flaw::Wild(it) if it.keyword == spec.keyword);
    let usable = row.specs().iter().filter(|it| !it.is_lacking);
    // A name is mostly needed; of many other options, few go together.
    let odds = (row.specs().len() as u64 / 4).max(2);
    let is_needed = |spec: &Spec| {
        let is_name = matches!(spec.kind, Kind::Text(_));
        let is_wanted = match flaw {
            Flaw::Extreme(it, _) => {
                it.keyword == spec.keyword || is_name && spec.keyword == keyword::CHANNEL
            }
            _ => is_wild(spec),
        };
        is_wanted || spec.is_required || is_name && row.specs()[0].keyword == spec.keyword
    };
    let mut specs = Vec::from_iter(usable.filter(|it| is_needed(it) || random.below(odds) == 0));
    specs.sort_by_key(|it| it.kind == Kind::Flag);
    let mut data = [row.function.0.to_be_bytes(), [0x80, specs.len() as u8]].concat();
    for spec in &specs {
        let bare = if spec.kind == Kind::Flag { Descriptor::BARE } else { 0 };
        data.extend((spec.keyword.0 | bare).to_be_bytes());
    }
    specs.retain(|it| it.kind != Kind::Flag);
    let start = OFFSET + 4 * (specs.len() as u32 + 2);
    let mut words = vec![specs.len() as u32 + 1, start];
    for spec in specs {
        data.resize(data.len().next_multiple_of(4), 0);
        let (place, bytes) = (start + data.len() as u32, value(spec, flaw, random));
        let tame = if bytes.is_some() { place } else { OFFSET + ROOM };
        words.push(if is_wild(spec) { random.pick(&WILD) } else { tame });
        data.extend(bytes.unwrap_or_default());
    }
    typed("ANY", words, data)
}

fn typed(transaction: &str, words: Vec<u32>, data: Vec<u8>) -> String {
    let bytes = words.into_iter().flat_map(u32::to_be_bytes).chain(data);
    let characters =
        bytes.flat_map(|it| [it >> 4, it & 15]).map(|it| it | if it < 10 { 0xF0 } else { 0x70 });
    format!("{transaction} {}", zsys_ebcdic::decode(&Vec::from_iter(characters)))
}

#[test]
fn wild_arguments_and_names_hurt_nobody_else() {
    let mut region = Region::boot_with(&app("hostile"), &["--clock", "virtual"]);
    let (mut bystander, mut random) = (Bystander::at(&region), seeded());
    // These are meant to act on others, or to wait for ever.
    let meant = [function::PERFORM_SHUTDOWN, function::SET_SYSTEM];
    for row in cases(1).flat_map(|_| commands()).filter(|it| !meant.contains(&it.function)) {
        for flaw in flaws(row) {
            let mut terminal = region.terminal();
            let may_wait = row.function == function::WAIT_EVENT;
            terminal.launch(&input(row, flaw, &mut random));
            terminal.0.set_timeout(if may_wait { Duration::from_millis(50) } else { PATIENCE });
            let outcome = terminal.0.wait_for_unlock();
            assert!(may_wait || !matches!(outcome, Err(ClientError::TimedOut(_))), "{}", row.title);
        }
        bystander.goes_on(row.title);
    }
    let log = region.stop();
    assert_has(&log, &["abend AEYD", "has written"]);
    assert_eq!(log.find(|it: char| it.is_control() && it != '\n'), None);
    let names = |folder: &str| {
        let entries = fs::read_dir(region.scratch.path().join(folder)).unwrap();
        Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()))
    };
    assert_eq!(names("").len(), 2, "the image and the recording");
    for name in [names("image"), names("image/spool"), names("image/dumps")].concat() {
        let is_plain = name.chars().all(|it| it.is_ascii_alphanumeric() || "-.".contains(it));
        assert!(is_plain && !name.starts_with('x'), "{name:?}");
    }
}

/// The nucleus's services, and CICS's linkage.
const SVCS: [u32; 28] = [
    0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 13, 14, 19, 20, 35, 46, 47, 51, 55, 60, 68, 120, 240, 241, 250,
    251, 252, 255,
];

#[test]
fn wild_supervisor_calls_hurt_nobody_else() {
    let mut region = Region::boot_with(&app("hostile"), &["--clock", "virtual"]);
    let (mut bystander, mut random) = (Bystander::at(&region), seeded());
    for number in cases(1).flat_map(|_| SVCS) {
        for _ in 0..12 {
            let mut word = || match random.below(4) {
                0 => random.pick(&WILD),
                1 => random.below(64) as u32,
                2 => random.below(1 << 32) as u32 >> random.below(32),
                _ => OFFSET + 4 * (5 + random.below(24) as u32),
            };
            let mut words = Vec::from_iter((0..33).map(|_| word()));
            (words[0], words[4]) = (32, number);
            let mut terminal = region.terminal();
            terminal.launch(&typed("SVC", words, Vec::new()));
            // WAIT and STIMER may well not come back.
            terminal.0.set_timeout(Duration::from_millis(100));
            _ = terminal.0.wait_for_unlock();
        }
        bystander.goes_on(&format!("SVC {number}"));
    }
    assert_has(&region.stop(), &["abend ASRB", "S047"]);
}

#[test]
fn storage_from_the_nucleus_is_limited_too() {
    let mut region = Region::boot(&app("hostile"));
    let (mut bystander, mut hog) = (Bystander::at(&region), region.terminal());
    hog.launch("GRAB");
    hog.await_text("HOLDING");
    bystander.goes_on("GRAB");
    region.stop();
}

#[test]
fn any_inbound_record_leaves_the_conversation_whole() {
    let mut region = Region::boot(&app("hostile"));
    let (mut bystander, mut random) = (Bystander::at(&region), seeded());
    let (mut mapped, mut bare) = (Bystander::at(&region), region.terminal());
    for _ in cases(200) {
        let record = random.record(&[0x7D, 0x7D, 0xF1, 0x6D, 0x6C]);
        mapped.1 += 1;
        mapped.0.0.send_record(&record).unwrap();
        mapped.0.await_text(&format!("CALM {:04}", mapped.1));
        // This one does not wait for its keyboard, and may be dropped for that.
        if bare.0.send_record(&random.record(&[0x7D, 0x88, 0x60, 0x00, 0xF0])).is_err() {
            bare = region.terminal();
        }
    }
    bystander.goes_on("the records");
    assert!(!region.stop().contains("abend"));
}

#[test]
fn a_task_that_takes_all_it_can_is_stopped_alone() {
    // A recording would hold all that is written.
    let (scratch, mut command) = (tempfile::tempdir().unwrap(), zsys());
    command.arg("boot").arg(app("hostile")).arg("--image").arg(scratch.path().join("image"));
    command.args([
        "--port",
        "0",
        "--http",
        "0",
        "--flight-recorder",
        "0",
        "--dd",
        "OUT=/dev/null,binary",
    ]);
    let mut region = Region::spawn(command, scratch);
    region.await_ready();
    let (mut bystander, mut hog) = (Bystander::at(&region), region.terminal());
    for (what, end) in [
        ("STORAGE", "abend ASCP"),
        ("BELOW", "abend ASCP"),
        ("CONTAINER", "abend ASCP"),
        ("LENGTH", "abend AEYD"),
        // The third would find the terminal's allowance used up, if these kept any of it.
        ("WRAP", "abend AEYD"),
        ("WRAP", "abend AEYD"),
        ("WRAP", "abend AEYD"),
        ("SHARED", "abend ASCP"),
        ("TS", "NOSPACE"),
        ("TD", "NOSPACE"),
        ("EXTRA", "NOSPACE"),
        ("SPOOL", "reports are too large"),
        ("LOG", "DONE"),
    ] {
        assert_has(&hog.run(&format!("HOG {what}")), &[end]);
        bystander.goes_on(what);
    }
    region.await_log("DFHME0138");
    assert!(region.log().len() < 500 * 32_000);
}
