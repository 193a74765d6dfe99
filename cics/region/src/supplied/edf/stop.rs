//! What CEDF keeps of a task at one stop, so that it can be shown again after the task has gone on.

use zsys_commands::keyword::{COMMAREA, FROM, INTO, KEYLENGTH, RESOURCE, RIDFLD};
use zsys_commands::{Condition, Direction, Keyword, Kind, aid, linkage};
use zsys_diagnosis::{Command, Level, Task, block_listing, is_system, program_storage};
use zsys_guest::{eib, lka, tca, tctte};
use zsys_inspect::{Datum, Frame, read, read_value};
use zsys_layout::Address;

use crate::abend::Abend;
use crate::call::{Call, Reply};
use crate::dump::frames;
use crate::supplied::settings::{Setting, Value, WIDTH, fold};

/// The most that is kept of an option's area, and what is shown of one whose length is not known.
const MAX_AREA: usize = 2048;
const SOME_BYTES: usize = 32;
/// The most that is kept of a program's storage: its bytes, and the lines with its fields.
const MAX_BYTES: usize = 64 << 10;
const MAX_LINES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Initiation,
    Before,
    After,
    Return,
    /// The task has abended, and is yet to be backed out.
    Abend,
    End,
}

impl Point {
    pub fn status(self) -> &'static str {
        match self {
            Self::Initiation => "PROGRAM INITIATION",
            Self::Before => "ABOUT TO EXECUTE COMMAND",
            Self::After => "COMMAND EXECUTION COMPLETE",
            Self::Return => "PROGRAM TERMINATION",
            Self::Abend => "AN ABEND HAS OCCURRED",
            Self::End => "TASK TERMINATION",
        }
    }

    pub fn is_command(self) -> bool {
        matches!(self, Self::Before | Self::After)
    }
}

pub struct Stop {
    pub point: Point,
    pub heading: String,
    /// What stands above the options.
    pub remarks: Vec<String>,
    pub settings: Vec<Setting>,
    /// The program's offset and source line.
    pub place: Vec<String>,
    /// After a command; before one, what the operator has it raise in place of running.
    pub response: Option<(Condition, u32)>,
    pub eib: Vec<String>,
    pub fields: Vec<String>,
    /// Each with what it is.
    pub areas: Vec<(String, Address, Vec<u8>)>,
}

fn area(command: &Command, keyword: Keyword) -> Option<Datum> {
    let (address, frame) =
        (command.address(keyword).filter(|_| !keyword.is_secret())?, &command.frame);
    let stated = match keyword {
        FROM | INTO | COMMAREA | RESOURCE => command.length(),
        RIDFLD => command.value(KEYLENGTH).and_then(|it| it.whole()?.try_into().ok()),
        _ => None,
    };
    let field =
        || Some(frame.variable_at(address, None).filter(|it| it.address == address)?.length);
    let length = stated.or_else(|| field().map(|it| it as usize)).unwrap_or(SOME_BYTES);
    Some(Datum::Text(read(frame.door, address, length.min(MAX_AREA))))
}

fn pointer(command: &Command, keyword: Keyword) -> Option<Datum> {
    let word = match command.word(keyword)?.checked_sub(linkage::IN_REGISTER) {
        Some(register) => command.frame.registers[register as usize],
        None => read_value(command.frame.door, command.address(keyword)?)?,
    };
    Some(Datum::Address(word))
}

fn settings(command: &Command, has_run: bool) -> Vec<Setting> {
    let (row, name) = (command.function.command(), command.name());
    let setting = |keyword: Keyword| {
        let spec = row.and_then(|row| row.spec(keyword)).copied();
        let known = |datum: Option<Datum>| Value::Known(datum.unwrap_or(Datum::Unreadable));
        let value = match (command.address(keyword), spec.map(|it| (it.kind, it.direction))) {
            (None, _) if name.split(' ').any(|word| word == keyword.name()) => return None,
            (None, _) => Value::Bare,
            (_, Some((_, Direction::Out))) if !has_run => Value::Pending,
            (_, Some((Kind::Area, _))) => known(area(command, keyword)),
            (_, Some((Kind::Pointer, _))) => known(pointer(command, keyword)),
            (Some(label), None | Some((Kind::Label, _))) => Value::Known(Datum::Address(label.0)),
            _ => known(command.value(keyword)),
        };
        Some(Setting { keyword, spec, value })
    };
    let mut settings: Vec<_> = command.keywords().filter_map(setting).collect();
    // A long area must not push the other options off the screen.
    settings.sort_by_key(
        |it| matches!(&it.value, Value::Known(Datum::Text(bytes)) if bytes.len() > WIDTH),
    );
    settings
}

fn place(frame: &Frame) -> Option<Vec<String>> {
    let place = frame.place()?;
    let Some(at) = place.source() else { return Some(vec![format!("OFFSET: {place}")]) };
    let file = at.file.name.rsplit('/').next()?;
    let statement: Vec<_> = at.text().split_whitespace().collect();
    Some(vec![format!("OFFSET: {place}  LINE: {file}:{}", at.line), statement.join(" ")])
}

/// What a program is given.
fn beginning(task: Task) -> Option<Vec<String>> {
    let (aid, level) = (task.eib(eib::EIBAID)?.0[0], task.levels().next()?);
    let key = aid::KEYS.iter().find(|key| key.1 == aid).map_or("", |key| key.0);
    Some(vec![
        format!("EIBTIME  = {:06}", task.eib(eib::EIBTIME)?.number()?),
        format!("EIBDATE  = {:07}", task.eib(eib::EIBDATE)?.number()?),
        format!("EIBAID   = X'{aid:02X}' {key}"),
        format!("EIBCPOSN = {}", task.eib(eib::EIBCPOSN)?),
        format!("EIBCALEN = {}", task.eib(eib::EIBCALEN)?),
        format!("Link level {}", level.get(lka::LKALEVEL)?),
    ])
}

fn commarea(level: &Level) -> Option<(Address, u32)> {
    level.get(lka::LKACA).zip(level.get(lka::LKACAL)).filter(|it| it.1 > 0)
}

/// The program's own storage and its COMMAREA, or all of the task's if it has no symbols.
fn areas(task: Task, frame: Option<Frame>) -> Vec<(String, Address, Vec<u8>)> {
    let mut named = frame.map(|frame| frame.areas()).unwrap_or_default();
    // The last is the module itself.
    named.pop();
    named.retain(|it| it.has_data() && it.name != "DFHEIBLK" && it.base != Address::NULL);
    let mut areas: Vec<_> =
        named.iter().map(|it| (it.name.to_owned(), it.base, it.length)).collect();
    if areas.is_empty() && frame.is_some() {
        areas = task.areas();
    }
    let passed = task.levels().next().and_then(|level| commarea(&level));
    areas.extend(passed.map(|(address, length)| ("the COMMAREA".to_owned(), address, length)));
    let mut room = MAX_BYTES;
    let keep = |(title, address, length): (String, Address, u32)| {
        let bytes = read(task.door, address, (length as usize).min(room));
        room -= bytes.len();
        (format!("{title}: {length} bytes at {address}"), address, bytes)
    };
    areas.into_iter().map(keep).collect()
}

impl Stop {
    pub fn at(point: Point, call: &Call) -> Reply<Option<Self>> {
        let (door, abend) = (&call.system.door, call.task.abend.as_ref());
        let Some(task) = Task::at(door, call.task.id.0) else { return Ok(None) };
        let level = task.levels().next();
        let frame = match point {
            Point::Initiation | Point::End => None,
            Point::Abend => frames(task, abend).into_iter().find(|it| !is_system(door, it.address)),
            _ => level.and_then(|level| level.frame()).filter(|it| !is_system(door, it.address)),
        };
        let lines =
            |text: String| text.lines().flat_map(|it| fold(it, 0)).take(MAX_LINES).collect();
        let mut stop = Self {
            point,
            heading: format!(
                "TRANSACTION: {:4}  PROGRAM: {:8}  TASK: {:07}  TERMINAL: {:4}",
                call.task.name,
                level.map(|level| level.program()).unwrap_or_default(),
                call.task.number,
                call.tctte(tctte::TCTTETI)?,
            ),
            remarks: Vec::new(),
            settings: Vec::new(),
            place: frame.and_then(|frame| place(&frame)).unwrap_or_default(),
            response: None,
            eib: lines(block_listing("EIB", Some(call.task.eib), door)),
            fields: lines(frame.as_ref().map(program_storage).unwrap_or_default()),
            areas: areas(task, frame),
        };
        match (point, frame.and_then(Command::at), abend) {
            (Point::Before | Point::After, Some(command), _) => {
                stop.remarks.push(format!("EXEC CICS {}", command.name()));
                stop.settings = settings(&command, point == Point::After);
            }
            (Point::Initiation, ..) => {
                stop.remarks = beginning(task).unwrap_or_default();
                let passed = level.as_ref().and_then(commarea);
                stop.settings.extend(passed.map(|(address, length)| {
                    let bytes = read(door, address, (length as usize).min(MAX_AREA));
                    Setting {
                        keyword: COMMAREA,
                        spec: None,
                        value: Value::Known(Datum::Text(bytes)),
                    }
                }));
            }
            (Point::Abend, _, Some(abend)) => stop.remarks = told("ABEND", abend),
            (Point::End, ..) => {
                let next = call.next_transaction()?;
                stop.remarks.extend(next.map(|name| format!("The next transaction is {name}.")));
            }
            _ => {}
        }
        if point == Point::After {
            stop.response =
                Some((Condition(call.tca(tca::TCARESP)? as u8), call.tca(tca::TCARESP2)?));
        }
        Ok(Some(stop))
    }
}

pub fn told(title: &str, abend: &Abend) -> Vec<String> {
    fold(&format!("{title} {}: {}", abend.code, abend.cause), 0)
}
