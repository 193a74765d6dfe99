//! The transaction domain: which transaction a new task runs, and what its terminal sees at the end.

use zsys_3270::Aid;
use zsys_definitions::{Transaction, Translation};
use zsys_ebcdic::Name;
use zsys_guest::{eib, flags, tca, tctte};
use zsys_layout::{Address, Packed};
use zsys_machine::System;

use crate::Region;
use crate::call::{Call, Reply};
use crate::clock::eib_stamp;
use crate::interval::{Cause, Start};
use crate::supplied::Point;
use crate::task::Task;
use crate::terminal::{Input, screens, upper_case};

/// Task numbers have five digits, and then start again.
const LAST_TASK_NUMBER: u32 = 99_999;

/// Why a task was started.
enum Reason {
    /// The terminal's conversation goes on, or starts, with this transaction.
    Conversation(Name<4>),
    Start(Start),
    Greeting,
    Nothing,
}

impl Region {
    /// `HCATTACH`.
    pub(crate) fn attach(&mut self, call: &mut Call) -> Reply {
        if !std::mem::replace(&mut call.task.progress.has_begun, true) {
            self.terminals.begin_session(call)?;
            self.choose_transaction(call)?;
        }
        let Some(mut channel) = call.task.start.as_mut().and_then(|start| start.channel.take())
        else {
            return Ok(());
        };
        let rebuilt = channel.rebuild(call);
        if let Some(start) = call.task.start.as_mut().filter(|_| rebuilt.is_err()) {
            start.channel = Some(channel);
        }
        rebuilt
    }

    fn choose_transaction(&mut self, call: &mut Call) -> Reply {
        let (name, start) = match self.reason(call)? {
            Reason::Conversation(name) => {
                call.set_flag(flags::TCACONV)?;
                (name, None)
            }
            Reason::Start(Start { cause: Cause::Message(pages), .. }) => {
                return self.terminals.of(call)?.begin_paging(pages, call);
            }
            Reason::Start(start) if start.is_programs() && self.life.is_ending() => {
                self.starts.postpone(start);
                return Ok(());
            }
            Reason::Start(start) => {
                if start.channel.is_none() && call.tctte(tctte::TCTTETC)? == start.transaction {
                    call.set_flag(flags::TCACONV)?;
                }
                (start.transaction, Some(start))
            }
            Reason::Greeting => match self.permitted_greeting(self.greeting(), call) {
                Some(name) => (name, None),
                None => return self.welcome(call),
            },
            Reason::Nothing => return Ok(()),
        };
        let found = match start.as_ref().map(|start| &start.cause) {
            Some(&Cause::Program(program)) => {
                Ok((name, Transaction { program, ..Transaction::default() }))
            }
            _ => self.runnable(name),
        };
        let own = self.terminals.get(call.task).map(|terminal| terminal.authority);
        call.task.authority = own.or(start.as_ref().map(|it| it.authority)).unwrap_or_default();
        match found.and_then(|found| self.admit(found, call.task.authority)) {
            Ok((name, transaction)) => {
                call.task.start = start;
                self.start(name, transaction, call)
            }
            Err(message) => {
                self.chatter.say(&format!("{message} (terminal {})", call.tctte(tctte::TCTTETI)?));
                let Some(start) = start else { return self.show(&[message], call) };
                self.end_start(&start);
                Ok(())
            }
        }
    }

    fn reason(&mut self, call: &mut Call) -> Reply<Reason> {
        let Ok(terminal) = self.terminals.of(call) else {
            return Ok(self.starts.take(None).map_or(Reason::Nothing, Reason::Start));
        };
        let next = call.next_transaction()?;
        let input = call.task.terminal.as_ref().and_then(|session| session.input.clone());
        let input = input.filter(|input| input.aid != Aid::NONE && terminal.takes_input);
        let is_new = std::mem::take(&mut terminal.is_new);
        if terminal.is_lost || terminal.is_leaving {
            return Ok(Reason::Nothing);
        } else if let Some(name) = next.filter(|_| call.tctte(tctte::TCTTEIMM) != Ok(0)) {
            return Ok(Reason::Conversation(name));
        }
        let Some(input) = input else {
            let id = Some(terminal.id).filter(|_| terminal.takes_starts && !is_new);
            let start = id.and_then(|id| self.starts.take(Some(id)));
            return Ok(start
                .map_or(if is_new { Reason::Greeting } else { Reason::Nothing }, Reason::Start));
        };
        if terminal.page(&input, call)? {
            return Ok(Reason::Nothing);
        }
        let (fixed, translation) = (terminal.transaction, terminal.translation);
        Ok(match next.or(fixed).or_else(|| self.named_by(&input, translation)) {
            Some(name) => Reason::Conversation(name),
            None if input.aid == Aid::ENTER => self.welcome(call).map(|()| Reason::Nothing)?,
            None => Reason::Nothing,
        })
    }

    /// The transaction that the key, or else the start of the data, asks for.
    fn named_by(&self, input: &Input, translation: Translation) -> Option<Name<4>> {
        let transactions = &self.definitions.transactions;
        if input.aid != Aid::ENTER
            && let Some((&name, _)) = transactions.iter().find(|it| it.1.key == Some(input.aid.0))
        {
            return Some(name);
        }
        let typed = input.first_word()?;
        let is_kept = translation == Translation::Nothing || transactions.contains_key(&typed);
        Some(if is_kept { typed } else { Name(typed.0.map(upper_case)) })
    }

    /// The transaction with this name or alias, and its own name.
    pub(crate) fn find_transaction(&self, name: Name<4>) -> Option<(Name<4>, &Transaction)> {
        let all = &self.definitions.transactions;
        let aliased = || all.iter().find(|it| it.1.alias == Some(name));
        let in_any_case = || all.iter().find(|it| it.0.0.map(upper_case) == name.0.map(upper_case));
        all.get_key_value(&name)
            .or_else(aliased)
            .or_else(in_any_case)
            .map(|found| (*found.0, found.1))
    }

    /// The same, or the message that says why it cannot run.
    pub(crate) fn runnable(&self, name: Name<4>) -> Result<(Name<4>, Transaction), String> {
        match self.find_transaction(name) {
            _ if self.life.is_ending() => Err(format!(
                "DFHAC2007 Transaction '{name}' cannot run: the region is shutting down."
            )),
            None => Err(format!(
                "DFHAC2001 Transaction '{name}' is not recognized. Press Enter for a list."
            )),
            Some((_, found)) if !found.is_enabled => {
                Err(format!("DFHAC2008 Transaction '{name}' is disabled."))
            }
            Some((_, Transaction { remote_system: Some(other), .. }))
                if *other != self.definitions.system.sysid =>
            {
                Err(format!(
                    "DFHAC2014 Transaction '{name}' runs in region {other}, which zsys cannot reach."
                ))
            }
            Some((name, found)) => Ok((name, found.clone())),
        }
    }

    fn start(&mut self, name: Name<4>, transaction: Transaction, call: &mut Call) -> Reply {
        self.last_task_number = self.last_task_number % LAST_TASK_NUMBER + 1;
        let number = self.last_task_number;
        let stamp = eib_stamp(self.clock.local(call.system));
        call.write(
            call.task.eib,
            &[&stamp[..], &name.0, &Packed::<4>::new(number.into()).0].concat(),
        )?;
        let mut priority = transaction.priority;
        let start = call.task.start.as_ref();
        let own_user = self.terminals.get(call.task).map(|terminal| terminal.user());
        call.task.user = start
            .and_then(|it| it.user)
            .or(own_user)
            .unwrap_or(self.definitions.system.default_user);
        call.task.start_code = match start {
            None => "TD",
            Some(Start { cause: Cause::Trigger(_), .. }) => "QD",
            Some(Start { cause: Cause::Program(_), .. }) => "U",
            Some(Start { data: Some(_), .. }) => "SD",
            Some(_) => "S",
        };
        if let Some(request) = start.map(|start| start.request) {
            call.set_eib(eib::EIBREQID, request)?;
        }
        if let Ok(terminal) = self.terminals.of(call) {
            priority = priority.saturating_add(terminal.priority);
            call.set_eib(eib::EIBAID, Name([terminal.last_key.0]))?;
            call.set_eib(eib::EIBCPOSN, terminal.last_cursor)?;
        }
        call.set_tca(tca::TCAPGM, transaction.program)?;
        call.set_tca(tca::TCAPRTY, priority)?;
        call.set_tca(
            tca::TCARUNAW,
            transaction.runaway.unwrap_or(self.definitions.system.runaway),
        )?;
        (call.task.number, call.task.name, call.task.transaction) = (number, name, transaction);
        self.begin_watching(call)
    }

    /// GMTRAN, unless its program is missing.
    fn greeting(&self) -> Option<Name<4>> {
        let (name, transaction) = self.find_transaction(self.definitions.system.greeting?)?;
        self.loader.has(transaction.program).then_some(name)
    }

    fn welcome(&mut self, call: &mut Call) -> Reply {
        let terminal = self.terminals.of(call)?;
        terminal.show(screens::welcome(&self.definitions, terminal), call);
        Ok(())
    }

    pub(crate) fn show(&mut self, lines: &[String], call: &mut Call) -> Reply {
        if let Ok(terminal) = self.terminals.of(call) {
            terminal.show(screens::message(lines, terminal.model), call);
        }
        Ok(())
    }

    /// `HCCOMMIT`.
    pub(crate) fn commit(&mut self, call: &mut Call) -> Reply {
        let commits = call.tca(tca::TCAFLAGS)? & flags::TCAABNML == 0;
        if !commits {
            self.intercept(Point::Abend, call)?;
        }
        self.end_unit_of_work(commits, call)?;
        self.locks.release_all(call.task.id, true, call.system);
        for report in std::mem::take(&mut call.task.reports).iter().filter(|_| commits) {
            self.spool.keep(report, call.task.name);
        }
        Ok(())
    }

    /// `HCDETACH`. The task's updates are durable or backed out by now, so its screen may leave.
    pub(crate) fn detach(&mut self, call: &mut Call) -> Reply {
        if let Some(abend) = call.task.abend.take().filter(|abend| !abend.is_handled) {
            let headline = format!(
                "DFHAC2206 {} {} Transaction {} failed with abend {}.",
                self.clock.local(call.system).strftime("%T"),
                self.definitions.system.applid,
                call.task.name,
                abend.code,
            );
            let mut lines = vec![headline, format!("Cause: {}.", abend.cause)];
            lines.extend(abend.place.map(|place| format!("At {place}")));
            lines.push("Its changes to recoverable resources were backed out.".to_owned());
            lines.extend(abend.dump.map(|number| {
                format!("Dump {number} has it; the region's log says how to replay it.")
            }));
            self.show(&lines, call)?;
        }
        self.intercept(Point::End, call)?;
        self.terminals.end_session(call)
    }

    pub(crate) fn forget(&mut self, mut task: Task, system: &mut System) {
        self.end_watching(&task, system);
        system.withdraw(task.id.0 + tca::TCAECB.offset);
        task.drop_post(&mut self.clock);
        task.start.iter().for_each(|start| self.end_start(start));
        let terminal =
            self.terminals.get(&task).filter(|it| it.takes_starts && !it.is_lost && !it.is_leaving);
        if let Some(id) =
            terminal.map(|terminal| terminal.id).filter(|&id| self.starts.waits_for(id))
        {
            self.terminals.poke(id, &mut self.work, system);
        }
        if let Some(session) = &task.terminal {
            self.terminals.release(session, &mut self.work, system);
        }
        drop(task);
        self.loader.sweep(&mut self.work, system);
        self.check_events(system);
    }
}

/// Whether the task has a real terminal.
pub fn has_terminal(call: &Call) -> Reply<bool> {
    Ok(call.tctte(tctte::TCTTEUCB)? != Address::NULL)
}
