//! Says why and where a task abended.

use zsys_commands::Condition;
use zsys_ebcdic::Name;
use zsys_guest::{eib, flags, lka, tca, tctte};
use zsys_layout::{Address, Value};
use zsys_machine::Fault;
use zsys_services::Failure;

use crate::Region;
use crate::call::{Call, Reply};

const SVC_LENGTH: u32 = 2;

#[derive(Clone, Debug)]
pub struct Abend {
    pub code: Name<4>,
    pub cause: String,
    /// The module and source line.
    pub place: Option<String>,
    pub is_handled: bool,
    /// After a program check or an abend of the nucleus.
    pub failure: Option<Failure>,
    /// The number of its dump.
    pub dump: Option<u32>,
}

impl Region {
    /// `HCABEND`.
    pub(crate) fn report_abend(&mut self, call: &mut Call) -> Reply {
        let (code, bits) = (call.tca(tca::TCAABEND)?, call.tca(tca::TCAFLAGS)?);
        let door = &call.system.door;
        let block = call.task.id.0 + tca::TCAFAIL.offset;
        let failure =
            (bits & flags::TCAFAILD != 0).then(|| Failure::read(door, block)).transpose()?;
        let given = call.task.abend_cause.take();
        let (cause, address) = match &failure {
            Some(_) if code == Name::literal("AICA") => {
                let limit = call.tca(tca::TCARUNAW)?;
                let cause = format!("the task ran for {limit} ms without giving up control");
                (cause, failure.as_ref().map(Failure::address))
            }
            Some(failure) if failure.interruption == 0 => {
                let known = self.services.take_abend(failure.completion).map(|it| it.cause);
                let cause =
                    format!("abend {}: {}", failure.completion, known.unwrap_or(failure.cause()));
                (cause, Some(failure.address()))
            }
            Some(failure) => (failure.cause(), Some(failure.address())),
            None => (given.map_or_else(|| self.cause(code, call), Ok)?, last_command(call)?),
        };
        let place = address.map(|address| match door.modules().place(address) {
            Some(place) => place.describe(),
            None => format!("address {address}"),
        });
        let is_handled = bits & flags::TCAABNML == 0;
        let mut abend = Abend { code, cause, place, is_handled, failure, dump: None };

        let context = match (&abend.failure, &abend.place) {
            (Some(failure), _) => format!("\n{}", failure.context(door)),
            (None, Some(place)) => format!("\n  at {place}"),
            (None, None) => String::new(),
        };
        let terminal = match call.task.terminal {
            Some(_) => format!("terminal {}", call.tctte(tctte::TCTTETI)?),
            None => "no terminal".to_owned(),
        };
        let summary = format!(
            "transaction {} (task {}, {terminal}): abend {code}{}: {}",
            call.task.name,
            call.task.number,
            if abend.is_handled { ", handled" } else { "" },
            abend.cause,
        );
        let wants_dump = bits & flags::TCANODMP == 0 && call.task.transaction.dumps;
        abend.dump = self.record_abend(&abend, address, summary, &context, wants_dump, call)?;
        self.remember_abend(&abend, address, call);
        call.task.abend = Some(abend);
        call.task.first_abend.get_or_insert(code);
        // The command that it was in, if any, is over.
        self.qsam.stop_waiting(call.task.id);
        self.events.remove(&call.task.id);
        Ok(())
    }

    /// The cause of an abend that the guest decided on.
    fn cause(&self, code: Name<4>, call: &Call) -> Result<String, Fault> {
        let function = call.last_function()?;
        let command = function.command().map_or("a command".to_owned(), |row| row.name());
        let condition = Condition(call.tca(tca::TCARESP)? as u8);
        Ok(match code.to_string().as_str() {
            _ if function == zsys_commands::function::ABEND => {
                "the program issued ABEND".to_owned()
            }
            "APCT" => self.why_not_loaded(call.tca(tca::TCAPGM)?),
            "ASCP" => "the task or the region has no more storage".to_owned(),
            "AEYD" => {
                format!("an argument of {command} has an address that is not the program's to use")
            }
            _ => {
                let resp2 = call.tca(tca::TCARESP2)?;
                let detail = match condition {
                    zsys_commands::condition::PGMIDERR => {
                        format!(
                            ": {}",
                            self.why_not_loaded(
                                call.system.door.get(call.task.eib, eib::EIBRSRCE)?
                            )
                        )
                    }
                    _ => String::new(),
                };
                format!(
                    "{command} raised {condition} (RESP2 {resp2}), which is not handled{detail}"
                )
            }
        })
    }
}

/// The address of the SVC of the current level's last command.
fn last_command(call: &Call) -> Result<Option<Address>, Fault> {
    let level = call.tca(tca::TCALKA)?;
    if level == Address::NULL || call.system.door.get(level, lka::LKADESC)? == Address::NULL {
        return Ok(None);
    }
    let next = Address::read(&call.system.door.get(level, lka::LKAPSW)?[4..]);
    Ok(Some(Address(next.0.saturating_sub(SVC_LENGTH))))
}
