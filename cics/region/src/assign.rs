//! ASSIGN.

use zsys_3270::Size;
use zsys_commands::condition::INVREQ;
use zsys_commands::keyword::*;
use zsys_commands::{Keyword, cvda};
use zsys_ebcdic::BLANK;
use zsys_guest::{channel, lka, tca, tctte};
use zsys_layout::{Address, Value};

use crate::Region;
use crate::answer::Answer;
use crate::call::{Call, Halt, Reply, raise};
use crate::interval::Cause;
use crate::terminal::Terminal;

/// RESP2 values.
const NO_MAP: u32 = 2;
const NOT_TRIGGERED: u32 = 4;
const NO_TERMINAL: u32 = 5;

impl Region {
    pub(crate) fn assign(&mut self, call: &mut Call) -> Reply {
        let terminal = self.terminals.get(call.task);
        // The options that can be answered are, whatever the others raise.
        let mut refusal = None;
        call.answer_each(|keyword, call| {
            let answer = match self.of_task(keyword, call).transpose() {
                Some(answer) => answer,
                None => {
                    terminal.map_or(raise(INVREQ, NO_TERMINAL), |it| of_terminal(keyword, it, call))
                }
            };
            match answer {
                Err(Halt::Raise(_, resp2)) => {
                    refusal = Some(resp2);
                    Ok(None)
                }
                answer => answer.map(Some),
            }
        })?;
        refusal.map_or(Ok(()), |resp2| raise(INVREQ, resp2))
    }

    /// `None` for an option that describes the terminal.
    fn of_task(&self, keyword: Keyword, call: &Call) -> Reply<Option<Answer>> {
        let (task, door, system) = (&*call.task, &call.system.door, &self.definitions.system);
        let placed = || task.last_map.ok_or(Halt::Raise(INVREQ, NO_MAP));
        let failure = task.abend.as_ref().and_then(|abend| abend.failure.as_ref());
        let name_at = |block: Address| match block {
            Address::NULL => Ok("".into()),
            _ if keyword == CHANNEL => door.get(block, channel::CHANNAME).map(Answer::from),
            _ => door.get(block, lka::LKAPGM).map(Answer::from),
        };
        Ok(Some(match keyword {
            ABCODE => call.tctte(tctte::TCTTEABC)?.into(),
            ORGABCODE => task.first_abend.unwrap_or_default().into(),
            ABDUMP => (call.tctte(tctte::TCTTEABP)? != 0).into(),
            ABPROGRAM => call.tctte(tctte::TCTTEABG)?.into(),
            ABOFFSET => failure
                .and_then(|it| door.modules().place(it.address()))
                .map_or(0, |it| it.offset)
                .into(),
            ASRAPSW => Answer::Text(call.tctte(tctte::TCTTEPSW)?.to_vec()),
            ASRAREGS => Answer::Text(call.tctte(tctte::TCTTEASR)?.to_vec()),
            ASRAINTRPT => {
                let words = failure.map_or([0; 2], |it| [it.instruction_length, it.interruption]);
                Answer::Text([words[0].bytes(), words[1].bytes(), [0; 2], [0; 2]].concat())
            }
            ASRAKEY => match failure.map(|it| it.psw.key()) {
                None => cvda::NOTAPPLIC.into(),
                Some(8) => cvda::CICSEXECKEY.into(),
                Some(9) => cvda::USEREXECKEY.into(),
                Some(_) => cvda::NONCICS.into(),
            },
            ASRASPC => failure.map_or(cvda::NOTAPPLIC, |_| cvda::BASESPACE).into(),
            ASRASTG => cvda::NOTAPPLIC.into(),
            APPLID => system.applid.into(),
            SYSID => system.sysid.into(),
            CWALENG => system.work_area.into(),
            TWALENG => task.transaction.work_area.into(),
            PROGRAM => name_at(call.level)?,
            INVOKINGPROG => door.get(call.level, lka::LKAINV)?.into(),
            RETURNPROG => name_at(door.get(call.level, lka::LKAPREV)?)?,
            LINKLEVEL => door.get(call.level, lka::LKALEVEL)?.into(),
            CHANNEL => name_at(door.get(call.level, lka::LKACHN)?)?,
            USERID => task.user.into(),
            STARTCODE => task.start_code.into(),
            QNAME => match task.start.as_ref().map(|start| &start.cause) {
                Some(Cause::Trigger(queue)) => (*queue).into(),
                _ => return raise(INVREQ, NOT_TRIGGERED),
            },
            TASKPRIORITY => call.tca(tca::TCAPRTY)?.into(),
            TRANPRIORITY => task.transaction.priority.into(),
            FCI => Answer::Text(vec![task.terminal.is_some().into()]),
            MAPLINE | MAPCOLUMN | MAPHEIGHT | MAPWIDTH
                if call.is_zcics() && task.last_map.is_none() =>
            {
                0.into()
            }
            MAPLINE => (placed()?.at.row + 1).into(),
            MAPCOLUMN => (placed()?.at.column + 1).into(),
            MAPHEIGHT => placed()?.size.0.into(),
            MAPWIDTH => placed()?.size.1.into(),
            PAGENUM => task.message.as_ref().ok_or(Halt::Raise(INVREQ, NO_MAP))?.number.into(),
            DESTCOUNT => {
                task.message.as_ref().map(|_| 1).ok_or(Halt::Raise(INVREQ, NO_MAP))?.into()
            }
            NATLANGINUSE => "E".into(),
            LANGINUSE => "ENU".into(),
            INPUTMSGLEN => task
                .terminal
                .as_ref()
                .and_then(|it| it.input.as_ref())
                .map_or(0, |it| it.data.len())
                .into(),
            CMDSEC | RESSEC | USERNAME | OPID => "".into(),
            OPCLASS => Answer::Text(vec![0, 0, 1]),
            OPERKEYS | OPSECURITY | INITPARM => Answer::Text(vec![0; 60]),
            RESTART => false.into(),
            INITPARMLEN | USERPRIORITY => 0.into(),
            PRINSYSID => return raise(INVREQ, NO_TERMINAL),
            _ => return Ok(None),
        }))
    }
}

fn of_terminal(keyword: Keyword, terminal: &Terminal, call: &Call) -> Reply<Answer> {
    let (model, size) = (terminal.model, terminal.page_size(call));
    Ok(match keyword {
        FACILITY => terminal.id.into(),
        NETNAME => terminal.netname.into(),
        NEXTTRANSID => call.next_transaction()?.unwrap_or_default().into(),
        SCRNHT => size.rows.into(),
        SCRNWD => size.columns.into(),
        DEFSCRNHT => Size::DEFAULT.rows.into(),
        DEFSCRNWD => Size::DEFAULT.columns.into(),
        ALTSCRNHT => model.alternate.rows.into(),
        ALTSCRNWD => model.alternate.columns.into(),
        TCTUALENG => terminal.user_area_length.into(),
        TERMPRIORITY => terminal.priority.into(),
        // A 3270 display or printer, and its model as a digit.
        TERMCODE if terminal.is_sequential => Answer::Text(vec![0x18, BLANK]),
        TERMCODE => Answer::Text(vec![if model.is_printer() { 0x93 } else { 0x91 }, 0xF2]),
        GCHARS => 697.into(),
        GCODES => 37.into(),
        COLOR | EXTDS | HILIGHT => model.extended.into(),
        DS3270 | EWASUPP | GMMI => true.into(),
        _ => false.into(),
    })
}
