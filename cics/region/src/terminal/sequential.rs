//! A terminal whose operator is a stream of lines, and whose screens go to another: two files, or
//! the console.
//!
//! Each line, up to a backslash, is typed on a cleared screen and entered. To KCP it is a display
//! like any other.

use std::collections::VecDeque;

use zsys_3270::{Aid, Cable, Model, Screen};
use zsys_ebcdic::{CodePage, Name};
use zsys_machine::System;

use crate::qsam::{Operation, Outcome, Requester};
use crate::security::Authority;
use crate::{Arrival, Connection, Message, Region};

const END_OF_DATA: char = '\\';
/// Those of the defined terminals lie below it.
const CONSOLE: Connection = Connection(u64::MAX);
const CONSOLE_NAME: &str = "CONS";

type Printer = Box<dyn FnMut(&str)>;

#[derive(Default)]
pub struct Console {
    print: Option<Printer>,
    /// The lines that it has not been ready for.
    lines: VecDeque<String>,
}

pub struct Sequential {
    cable: Cable,
    screen: Screen,
    /// The DD names of its input and its output; `None` for the console.
    files: Option<(Name<8>, Name<8>)>,
    /// It has asked for a line.
    is_reading: bool,
    /// It has entered a line, so what it is sent is an answer.
    has_typed: bool,
}

impl Sequential {
    fn enter(&mut self, line: &str) {
        let screen = &mut self.screen;
        _ = screen.press(Aid::CLEAR);
        screen.unlock();
        _ = screen.type_text(line.split(END_OF_DATA).next().unwrap_or_default().trim_end());
        if let Ok(record) = screen.press(Aid::ENTER) {
            (self.is_reading, self.has_typed) = (false, true);
            _ = self.cable.send(record);
        }
    }

    /// The lines of each screen that it has been sent.
    fn take_lines(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for record in self.cable.receive().unwrap_or_default() {
            let before = self.screen.text();
            if let Ok(Some(answer)) = self.screen.apply(&record) {
                _ = self.cable.send(answer);
            }
            let after = self.screen.text();
            if self.has_typed && after != before {
                lines.extend(after.lines().filter(|line| !line.is_empty()).map(str::to_owned));
            }
        }
        lines
    }
}

impl Region {
    /// Has a region that is starting take [`Message::Typed`] at a terminal, whose lines go to `print`.
    pub fn open_console(&mut self, print: impl FnMut(&str) + 'static) {
        self.console.print = Some(Box::new(print));
    }

    pub(crate) fn connect_sequential_terminals(&mut self, system: &mut System) {
        let defined = self.definitions.terminals.iter().filter_map(|(id, it)| {
            Some((it.netname.map_or(id.to_string(), |name| name.to_string()), it.sequential?))
        });
        for ((name, (input, output)), index) in defined.collect::<Vec<_>>().into_iter().zip(1..) {
            for (ddname, is_output) in [(input, false), (output, true)] {
                self.qsam.submit(ddname, Operation::Open { is_output }, Requester::Nobody, system);
            }
            self.plug(Connection(CONSOLE.0 - index), name, Some((input, output)), system);
        }
        if self.console.print.is_some() {
            self.plug(CONSOLE, CONSOLE_NAME.to_owned(), None, system);
        }
    }

    fn plug(
        &mut self,
        connection: Connection,
        name: String,
        files: Option<(Name<8>, Name<8>)>,
        system: &mut System,
    ) {
        let (model, news, written) =
            (Model::BASIC_DISPLAY, self.handle.clone(), self.handle.clone());
        let (device, cable) = zsys_3270::Terminal::connected(
            model,
            move || news.send(Message::News(connection)),
            move || written.send(Message::Written(connection)),
        );
        let screen = Screen::new(model, CodePage::Cp037);
        let sequential = Sequential { cable, screen, files, is_reading: false, has_typed: false };
        self.sequential.insert(connection, sequential);
        let arrival = Arrival { device: Box::new(device), model, name, is_name_requested: true };
        self.terminals.connect(connection, arrival, &self.definitions, system);
        if let Some(terminal) = self.terminals.connected(connection) {
            (terminal.is_sequential, terminal.authority) = (true, Authority::Region);
        }
    }

    /// Prints each screen that the terminal has been sent, and reads a line once its keyboard is free.
    pub(crate) fn print_screens(&mut self, connection: Connection, system: &mut System) {
        let Some(terminal) = self.sequential.get_mut(&connection) else { return };
        let lines = terminal.take_lines();
        let wants_line =
            !terminal.screen.is_locked() && !std::mem::replace(&mut terminal.is_reading, true);
        let Some((input, output)) = terminal.files else {
            self.console.print.iter_mut().for_each(|print| lines.iter().for_each(|it| print(it)));
            return self.feed_console();
        };
        for line in lines {
            self.qsam.print(output, &zsys_ebcdic::encode(&line), system);
        }
        if wants_line {
            self.qsam.submit(input, Operation::Get, Requester::Terminal(connection), system);
        }
    }

    /// After its last line the terminal stays, for the tasks that are started on it.
    pub(crate) fn type_line(&mut self, connection: Connection, outcome: Outcome) {
        if let (Some(terminal), Outcome::Done(record)) =
            (self.sequential.get_mut(&connection), outcome)
        {
            terminal.enter(&zsys_ebcdic::printable(&record));
        }
    }

    pub(crate) fn type_at_console(&mut self, line: String) {
        self.console.lines.push_back(line);
        self.feed_console();
    }

    fn feed_console(&mut self) {
        if let Some(terminal) = self.sequential.get_mut(&CONSOLE).filter(|it| it.is_reading)
            && let Some(line) = self.console.lines.pop_front()
        {
            terminal.enter(&line.replace(char::is_control, " "));
        }
    }
}
