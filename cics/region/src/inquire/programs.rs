//! Programs, transactions and the system.

use std::rc::Rc;

use zsys_commands::condition::{INVREQ, IOERR, PGMIDERR, TRANSIDERR};
use zsys_commands::cvda::{self, DISABLED, ENABLED};
use zsys_commands::keyword::*;
use zsys_definitions::{Language, MAX_RUNAWAY, MAX_TASKS};
use zsys_ebcdic::Name;
use zsys_guest::{csa, supplied};
use zsys_services::entry_point;

use super::{choice, either, first_key, number, subject};
use crate::Region;
use crate::answer::Answer;
use crate::call::{Call, Halt, Reply, raise_if};
use crate::environment::NO_AREA;

const ENABLING: &[(i32, bool)] = &[(ENABLED, true), (DISABLED, false)];

impl Region {
    /// How many running tasks and LOADs have a program's current copy.
    fn users(&self, name: Name<8>) -> usize {
        let current = self.loader.programs.get(&name).and_then(|usage| usage.current.as_ref());
        current.map_or(0, |resident| Rc::strong_count(resident) - 1)
    }

    pub(crate) fn inquire_program(&mut self, call: &mut Call) -> Reply {
        let Some(name) =
            subject(call, PROGRAM, |from| first_key(&self.definitions.programs, from))?
        else {
            return Ok(());
        };
        let length = self.loader.module(name).map_or(0, |module| module.text.len());
        let program = self.definitions.programs.get(&name).ok_or(Halt::Raise(PGMIDERR, 1))?;
        // One whose source could not be built is as good as not installed.
        raise_if(length == 0 && !call.has(NEXT), PGMIDERR, 1)?;
        let usage = self.loader.programs.get(&name);
        let current = usage.and_then(|usage| usage.current.as_ref());
        let pointer = |word: Option<u32>| Answer::Number(word.unwrap_or(NO_AREA) as i32);
        call.answer_each(|keyword, _| {
            Ok(Some(match keyword {
                STATUS => either(program.is_enabled, ENABLED, DISABLED),
                PROGTYPE => either(program.is_mapset, cvda::MAPSET, cvda::PROGRAM),
                LENGTH => length.into(),
                RESCOUNT => self.users(name).into(),
                USECOUNT => usage.map_or(0, |usage| usage.uses).into(),
                HOLDSTATUS => {
                    either(usage.is_some_and(|it| !it.holds.is_empty()), cvda::HOLD, cvda::NOHOLD)
                }
                LOADPOINT => pointer(current.map(|it| it.address.0)),
                ENTRYPOINT => pointer(current.map(|it| entry_point(&it.module, it.address))),
                REMOTESYSTEM => "".into(),
                _ if program.is_mapset => cvda::NOTAPPLIC.into(),
                EXECKEY => either(program.has_cics_key, cvda::CICSEXECKEY, cvda::USEREXECKEY),
                DATALOCATION => cvda::ANY.into(),
                _ => either(program.language == Language::Cobol, cvda::COBOL, cvda::ASSEMBLER),
            }))
        })
    }

    pub(crate) fn set_program(&mut self, call: &mut Call) -> Reply {
        let name = call.need(PROGRAM)?;
        let is_enabled = choice(call, STATUS, ENABLING, 2)?;
        let must_be_unused =
            choice(call, COPY, &[(cvda::NEWCOPY, true), (cvda::PHASEIN, false)], 5)?;
        raise_if(!self.definitions.programs.contains_key(&name), PGMIDERR, 7)?;
        raise_if(is_enabled == Some(false) && supplied::is_module(name), INVREQ, 1)?;
        if let Some(must_be_unused) = must_be_unused {
            raise_if(must_be_unused && self.users(name) > 0, INVREQ, 3)?;
            raise_if(!self.loader.has(name), IOERR, 8)?;
            self.loader.retire(name);
        }
        self.definitions
            .programs
            .entry(name)
            .and_modify(|it| it.is_enabled = is_enabled.unwrap_or(it.is_enabled));
        Ok(())
    }

    pub(crate) fn inquire_transaction(&mut self, call: &mut Call) -> Reply {
        let all = &self.definitions.transactions;
        let Some(name) = subject(call, TRANSACTION, |from| first_key(all, from))? else {
            return Ok(());
        };
        let transaction = all.get(&name).ok_or(Halt::Raise(TRANSIDERR, 1))?;
        call.answer_each(|keyword, _| {
            Ok(Some(match keyword {
                PROGRAM => transaction.program.into(),
                STATUS => either(transaction.is_enabled, ENABLED, DISABLED),
                PRIORITY => transaction.priority.into(),
                TWASIZE => transaction.work_area.into(),
                RUNAWAY => transaction.runaway.unwrap_or(self.definitions.system.runaway).into(),
                DTIMEOUT => transaction.deadlock_timeout.unwrap_or(0).into(),
                RTIMEOUT => transaction.read_timeout.unwrap_or(0).into(),
                SCRNSIZE => {
                    either(transaction.has_alternate_screen, cvda::ALTERNATE, cvda::DEFAULT)
                }
                _ => transaction.remote_system.unwrap_or_default().into(),
            }))
        })
    }

    pub(crate) fn set_transaction(&mut self, call: &mut Call) -> Reply {
        let transaction = self.definitions.transactions.get_mut(&call.need(TRANSACTION)?);
        let transaction = transaction.ok_or(Halt::Raise(TRANSIDERR, 1))?;
        let (is_enabled, priority) =
            (choice(call, STATUS, ENABLING, 3)?, number(call, PRIORITY, 255, 9)?);
        // Without CEMT an operator could not undo it.
        raise_if(is_enabled == Some(false) && transaction.program == supplied::MASTER, INVREQ, 4)?;
        transaction.runaway = number(call, RUNAWAY, MAX_RUNAWAY, 10)?.or(transaction.runaway);
        transaction.is_enabled = is_enabled.unwrap_or(transaction.is_enabled);
        transaction.priority = priority.map_or(transaction.priority, |priority| priority as u8);
        Ok(())
    }

    pub(crate) fn inquire_system(&mut self, call: &mut Call) -> Reply {
        let system = &self.definitions.system;
        call.answer_each(|keyword, _| {
            Ok(Some(match keyword {
                CICSSTATUS => either(self.life.is_ending(), cvda::FIRSTQUIESCE, cvda::ACTIVE),
                MAXTASKS => system.max_tasks.into(),
                RUNAWAY => system.runaway.into(),
                GMMTRANID => system.greeting.unwrap_or_default().into(),
                JOBNAME => system.applid.into(),
                DFLTUSER => system.default_user.into(),
                // The release whose interface zsys follows.
                _ => "0730".into(),
            }))
        })
    }

    pub(crate) fn set_system(&mut self, call: &mut Call) -> Reply {
        let (max_tasks, system) =
            (number(call, MAXTASKS, MAX_TASKS, 1)?, &mut self.definitions.system);
        raise_if(max_tasks == Some(0), INVREQ, 1)?;
        system.runaway = number(call, RUNAWAY, MAX_RUNAWAY, 6)?.unwrap_or(system.runaway);
        system.max_tasks = max_tasks.unwrap_or(system.max_tasks);
        self.work.tell(csa::CSAMXT, system.max_tasks, call.system);
        Ok(())
    }
}
