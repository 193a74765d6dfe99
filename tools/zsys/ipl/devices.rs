//! From `--device` to a device, and the host that carries the devices' news to the machine.

use std::fs::{self, File};
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::thread;

use anyhow::{Context, Result};
use zsys_3270::{Model, Port, Terminal};
use zsys_channel::{Device, DeviceNumber};
use zsys_dasd::{Access, Disk, Image};
use zsys_ebcdic::CodePage;
use zsys_machine::{Handle, Host, System};
use zsys_tape::{Tape, TapeDrive};
use zsys_unit_record::{CardReader, Console, Printer, Unit};

use crate::console::lines;

#[derive(Clone)]
enum Kind {
    Disk(PathBuf, Access),
    Tape(PathBuf, Access),
    Reader(PathBuf),
    Printer(Option<PathBuf>),
    Console(Option<PathBuf>),
    Terminal(Model),
}

#[derive(Clone)]
pub struct DeviceSpec {
    pub number: DeviceNumber,
    kind: Kind,
}

impl FromStr for DeviceSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, rest) = text.split_once('=').ok_or("write it like 120=3390:work.ckd")?;
        let (kind, file) = rest.split_once(':').unwrap_or((rest, ""));
        let (image, access) = file
            .strip_suffix(",ro")
            .map_or((file, Access::ReadWrite), |name| (name, Access::ReadOnly));
        let kind = match (kind, (!file.is_empty()).then(|| PathBuf::from(file))) {
            ("3390", Some(_)) => Kind::Disk(image.into(), access),
            ("3480", Some(_)) => Kind::Tape(image.into(), access),
            ("3505", Some(path)) => Kind::Reader(path),
            ("1403", path) => Kind::Printer(path),
            ("3215", path) => Kind::Console(path),
            ("3270" | "3278" | "3279", None) => Kind::Terminal(Model::BASIC_DISPLAY),
            ("3287", None) => Kind::Terminal(Model::PRINTER),
            ("3390" | "3480" | "3505", None) => Err(format!("a {kind} needs a file: {kind}:FILE"))?,
            ("3270" | "3278" | "3279" | "3287", Some(_)) => Err(format!("a {kind} takes no file"))?,
            _ => Err("the types are 3390, 3480, 3505, 1403, 3215, 3270 and 3287")?,
        };
        Ok(Self { number: number.parse()?, kind })
    }
}

pub enum Message {
    News(DeviceNumber),
    /// A console's input has come to its end.
    OperatorLeft,
}

/// The side of the devices that faces people.
pub struct Peripherals {
    handle: Handle<Message>,
    code_page: CodePage,
    ports: Vec<(String, Port)>,
    operators: usize,
}

impl Peripherals {
    pub fn new(handle: Handle<Message>, code_page: CodePage) -> Self {
        Self { handle, code_page, ports: Vec::new(), operators: 0 }
    }

    /// The 3174's ports, named by their device numbers.
    pub fn ports(&self) -> &[(String, Port)] {
        &self.ports
    }

    pub fn build(&mut self, spec: &DeviceSpec) -> Result<Box<dyn Device>> {
        Ok(match &spec.kind {
            Kind::Disk(path, access) => Box::new(Disk::new(Image::open(path, *access)?)),
            Kind::Tape(path, Access::ReadWrite) => Box::new(TapeDrive::new(Tape::open(path)?)),
            Kind::Tape(path, Access::ReadOnly) => {
                Box::new(TapeDrive::new(Tape::open_read_only(path)?))
            }
            Kind::Reader(path) => {
                let deck = fs::read(path).with_context(|| cannot_open(path))?;
                Box::new(Unit::new(CardReader::load(&deck, self.code_page)?))
            }
            Kind::Printer(path) => {
                let paper: Box<dyn Write + Send> = match path {
                    Some(path) => Box::new(File::create(path).with_context(|| cannot_open(path))?),
                    None => Box::new(io::stdout()),
                };
                Box::new(Unit::new(Printer::new(paper, self.code_page)))
            }
            Kind::Console(None) => self.console(spec.number, io::stdin()),
            Kind::Console(Some(path)) => {
                self.console(spec.number, File::open(path).with_context(|| cannot_open(path))?)
            }
            Kind::Terminal(model) => {
                let (handle, number) = (self.handle.clone(), spec.number);
                let terminal = Terminal::new(*model, move || handle.send(Message::News(number)));
                self.ports.push((number.to_string(), terminal.port()));
                Box::new(terminal)
            }
        })
    }

    fn console(
        &mut self,
        number: DeviceNumber,
        input: impl Read + Send + 'static,
    ) -> Box<dyn Device> {
        let (console, keyboard) = Console::new(io::stdout(), self.code_page);
        let handle = self.handle.clone();
        self.operators += 1;
        thread::spawn(move || {
            lines(BufReader::new(input))
                .take_while(|line| keyboard.enter(line))
                .for_each(|_| handle.send(Message::News(number)));
            handle.send(Message::OperatorLeft);
        });
        Box::new(Unit::new(console))
    }
}

fn cannot_open(path: &Path) -> String {
    format!("cannot open {}", path.display())
}

impl Host for Peripherals {
    type Message = Message;

    fn receive(&mut self, message: Message, system: &mut System) {
        match message {
            Message::News(device) => {
                let now = system.now();
                if let Some(subchannel) = system.channel.subchannel_of(device) {
                    system.channel.notify(subchannel, now);
                }
            }
            Message::OperatorLeft => self.operators -= 1,
        }
    }

    fn is_listening(&self) -> bool {
        self.operators > 0 || !self.ports.is_empty()
    }
}
