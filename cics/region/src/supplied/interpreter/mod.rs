//! CECI and CECS. The host checks a command and makes its parameter list; the guest issues that as
//! its own command, and comes back with the EIB.

mod list;
mod syntax;

use std::collections::BTreeSet;

use zsys_3270::Aid;
use zsys_commands::condition::{DUPKEY, LENGERR, NORMAL};
use zsys_commands::keyword::{FROM, SET};
use zsys_commands::{Command, Condition, verb_of};
use zsys_guest::eib;
use zsys_inspect::text::hexadecimal;
use zsys_layout::Address;

use super::settings::{Mode, fold};
use super::words::{Word, words};
use super::{Panel, Request, columns};
use crate::call::{Call, Reply, Use};
use list::{List, Variables};
use syntax::offered;

const MAX_VARIABLES: usize = 100;
const KEYS: &str = "F2 Hex   F3 End   F5 Variables   F7 Back   F8 Forward";

#[derive(Default)]
enum Stage {
    #[default]
    Idle,
    /// This text was shown as about to be executed.
    Announced(String),
    Issued(String, List, Address),
    /// It was executed, with this response.
    Complete(String, List, String),
}

#[derive(Default)]
pub struct Interpreter {
    stage: Stage,
    variables: Variables,
    mode: Mode,
}

fn listing(title: &str, list: &List, has_run: bool, mode: Mode) -> Panel {
    let options = list.settings(has_run).into_iter().flat_map(|setting| setting.lines(mode));
    Panel::new(title, [format!("EXEC CICS {}", list.name)].into_iter().chain(options))
}

/// The problems, and then what could have been typed.
fn refusal(problems: &[String], command: Option<&Command>, words: &[Word]) -> Panel {
    let mut lines: Vec<String> = problems.iter().flat_map(|it| fold(it, 0)).collect();
    if let Some(command) = command {
        lines.extend([String::new(), format!("EXEC CICS {} takes", command.name())]);
        lines.extend(columns(syntax::options(command)));
    } else if let Some(verb) = words.first() {
        let forms = offered().filter(|it| verb_of(it.title) == verb.name);
        lines.extend([String::new()].into_iter().chain(columns(forms.map(Command::name))));
    }
    Panel::new("STATUS: COMMAND SYNTAX CHECK", lines).noting("The command is not correct.")
}

impl Interpreter {
    /// `executes` is false for CECS.
    pub fn serve(&mut self, request: &Request, executes: bool, call: &mut Call) -> Reply<Panel> {
        if let Some(saved) = call.address(FROM) {
            self.take_result(saved, call)?;
        } else if Some(request.key) == Aid::pf(2) {
            self.mode = self.mode.next();
        }
        let is_entered = request.key == Aid::ENTER && !call.has(FROM);
        let panel = match &self.stage {
            _ if Some(request.key) == Aid::pf(5) && !call.has(FROM) => self.show_variables(),
            _ if request.text.starts_with('&') => self.assign(&request.text),
            Stage::Complete(text, list, response) if !is_entered && *text == request.text => {
                listing("STATUS: COMMAND EXECUTION COMPLETE", list, true, self.mode)
                    .noting(response)
            }
            _ => self.interpret(request, executes, call)?,
        };
        Ok(Panel { keys: KEYS, ..panel })
    }

    fn interpret(&mut self, request: &Request, executes: bool, call: &mut Call) -> Reply<Panel> {
        let text = request.text.trim_start_matches('?');
        let list = match self.compile(text) {
            Ok(list) => list,
            Err(panel) => {
                self.stage = Stage::Idle;
                return Ok(panel);
            }
        };
        if !executes || text != request.text {
            self.stage = Stage::Idle;
            let panel = listing("STATUS: COMMAND SYNTAX CHECK", &list, false, self.mode);
            return Ok(panel.noting("The command is correct."));
        }
        let is_confirmed = matches!(&self.stage, Stage::Announced(shown) if shown == text);
        if !(is_confirmed && request.key == Aid::ENTER || request.is_sequential) {
            self.stage = Stage::Announced(text.to_owned());
            let panel = listing("STATUS: ABOUT TO EXECUTE COMMAND", &list, false, self.mode);
            return Ok(panel.noting("Press Enter to execute it."));
        }
        let address = call.hold(Use::Interpreter, list.bytes.len())?;
        call.write(address, &list.placed(address))?;
        call.put_pointer(SET, address.0)?;
        self.stage = Stage::Issued(text.to_owned(), list, address);
        Ok(Panel::default())
    }

    /// The error is what to show in its place.
    fn compile(&self, text: &str) -> Result<List, Panel> {
        let mut words = words(text).map_err(|problem| refusal(&[problem], None, &[]))?;
        if words.iter().map(|word| &*word.name).take(2).eq(["EXEC", "CICS"]) {
            words.drain(..2);
        }
        if words.is_empty() {
            let verbs: BTreeSet<_> = offered().map(|it| verb_of(it.title).to_owned()).collect();
            return Err(Panel::new("STATUS: ENTER ONE OF THE FOLLOWING", columns(verbs)));
        }
        let command = syntax::expand(&mut words);
        let checked = syntax::check(command, words.clone());
        let list = checked.and_then(|it| List::new(&it, &self.variables).map_err(|it| vec![it]));
        list.map_err(|problems| refusal(&problems, command, &words))
    }

    fn take_result(&mut self, saved: Address, call: &Call) -> Reply {
        let Stage::Issued(text, mut list, address) = std::mem::take(&mut self.stage) else {
            return Ok(());
        };
        list.bytes = call.read(address, list.bytes.len())?.to_vec();
        let condition = Condition(call.read_value::<u32>(saved + eib::EIBRESP.offset)? as u8);
        let response = format!(
            "RESPONSE: {condition}   EIBRESP={}   EIBRESP2={}   EIBRCODE=X'{}'",
            condition.0,
            call.read_value::<u32>(saved + eib::EIBRESP2.offset)?,
            hexadecimal(call.read(saved + eib::EIBRCODE.offset, 6)?),
        );
        if [NORMAL, LENGERR, DUPKEY].contains(&condition) {
            list.results().for_each(|(name, value)| _ = self.set(name, value));
        }
        self.stage = Stage::Complete(text, list, response);
        Ok(())
    }

    /// Returns whether there was room.
    fn set(&mut self, name: String, value: String) -> bool {
        let has_room = self.variables.len() < MAX_VARIABLES || self.variables.contains_key(&name);
        has_room.then(|| self.variables.insert(name, value)).is_some()
    }

    /// `&NAME=value`; with no value it deletes the variable.
    fn assign(&mut self, text: &str) -> Panel {
        let parts = text.split_once('=').map(|it| (it.0.trim().to_ascii_uppercase(), it.1.trim()));
        let note = match parts.filter(|(name, _)| name.len() > 1 && !name.contains(' ')) {
            None => "Write &NAME=value.",
            Some((name, "")) => self.variables.remove(&name).map_or("It does not exist.", |_| ""),
            Some((name, value)) if self.set(name.clone(), value.to_owned()) => "",
            Some(_) => "There is no room for another variable. &NAME= deletes one.",
        };
        self.show_variables().noting(note)
    }

    fn show_variables(&mut self) -> Panel {
        // The next Enter must not execute a command that is no longer on the screen.
        if matches!(self.stage, Stage::Announced(_)) {
            self.stage = Stage::Idle;
        }
        let line = |(name, value)| fold(&format!("{name}={value:.500}"), 0);
        Panel::new("VARIABLES: type &NAME=value to set one", self.variables.iter().flat_map(line))
    }
}
