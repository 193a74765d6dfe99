//! The table of the monitor's commands, and the loop that obeys them.

mod looks;
mod moves;

use std::io::{self, Write};
use std::sync::mpsc::Receiver;

use zsys_machine::Stop;

use crate::debugger::Debugger;
use crate::{Refusal, Timeline, expression, show};

type Answer = Result<String, Refusal>;

pub struct Verb {
    pub name: &'static str,
    short: &'static str,
    operands: &'static str,
    help: &'static str,
    obey: fn(&mut Monitor, &[String]) -> Answer,
}

macro_rules! verbs {
    ($($name:literal $short:literal $operands:literal $help:literal => $obey:ident,)*) => {
        pub const VERBS: &[Verb] = &[$(Verb {
            name: $name,
            short: $short,
            operands: $operands,
            help: $help,
            obey: |monitor, words| monitor.$obey(words),
        },)*];
    };
}

verbs! {
    "step" "s" "[line] [COUNT]" "run one instruction, or one source line, into calls" => step,
    "next" "n" "[instruction] [COUNT]" "run one line, over calls and commands" => next,
    "finish" "fin" "" "run until this routine, paragraph or program returns" => finish,
    "continue" "c" "" "run to a breakpoint, or to the recording's failure" => go_on,
    "reverse-step" "rs" "[line] [COUNT]" "go back one instruction, or one line" => step_back,
    "reverse-continue" "rc" "" "go back to the last breakpoint or watched store" => go_back,
    "who" "w" "PLACE [LENGTH]" "go back to the line that wrote it, through CICS's copies" => who,
    "why" "y" "" "go to the recording's failure, and explain it" => why,
    "goto" "g" "COUNT" "go to an instruction count" => go_to,
    "break" "b" "[WHERE [if TEST]]" "set a breakpoint, or list them" => set_break,
    "watch" "wa" "PLACE [LENGTH] [if TEST]" "stop at a store into it" => watch,
    "delete" "d" "[NUMBER]" "remove a breakpoint or watchpoint, or all" => delete,
    "print" "p" "[FIELD]..." "fields by their types, or all of the program's" => print,
    "storage" "x" "PLACE [LENGTH]" "bytes in hexadecimal and EBCDIC" => storage,
    "set" "set" "PLACE = VALUE" "change a field, storage, a register, pc or psw" => set,
    "registers" "r" "[all]" "the PSW and the general registers, or all registers" => registers,
    "list" "l" "[PLACE]" "the source around it" => list,
    "disassemble" "u" "[PLACE [COUNT]]" "instructions, with their source" => disassemble,
    "backtrace" "bt" "[TASK]" "the CALLs and LINKs that led here" => backtrace,
    "frame" "f" "NUMBER" "take names from that frame of the backtrace" => frame,
    "tasks" "t" "" "every task, what it waits for, and who holds that" => tasks,
    "trace" "tr" "[TASK]" "the end of the internal trace table" => trace,
    "dump" "du" "[region|TASK]" "a transaction dump, or a region dump" => dump,
    "format" "fo" "BLOCK [PLACE]" "a DSECT, or the EIB, TCA, TCTTE, LKA or CSA" => format,
    "modules" "m" "" "what is loaded, and where" => modules,
    "subchannels" "sub" "" "the devices and their states" => subchannels,
    "ccw" "ccw" "on|off" "show each channel command as the machine runs" => trace_channel,
    "cycles" "cy" "" "the counts, and those since it was last asked" => cycles,
    "help" "h" "" "this" => help,
    "quit" "q" "" "end the run" => quit,
}

const NOTES: &str = "
PLACE is a field such as TOTAL, RATE OF STAFF or WAGE(3), a hexadecimal address, MODULE, LABEL,
MODULE.LABEL, FILE:LINE or a register such as R13. Any of them may have +HEX after it.
WHERE is a PLACE, `transaction NAME`, `command [VERB]`, `check [CODE]` or `abend [CODE]`.
TEST compares fields, registers, task, transaction, terminal, 12.5, X'C1' or 'TEXT', joined by `and`.
An empty line repeats a step.";

struct Monitor<'a, 'm> {
    debugger: Debugger<'a, 'm>,
    output: &'a mut dyn Write,
    /// The frame that names are taken from.
    frame: usize,
    /// How the machine ended, if it has.
    ending: Option<Stop>,
    is_over: bool,
    ccws: Option<Receiver<String>>,
    /// The instruction and cycle counts when they were last asked for.
    counted: (u64, u64),
}

/// Obeys commands until one is `quit`, or there are no more. Returns how the machine ended, or
/// [`Stop::Paused`] if it did not.
pub fn run(
    timeline: &mut Timeline,
    commands: &mut dyn Iterator<Item = String>,
    output: &mut dyn Write,
) -> io::Result<Stop> {
    let debugger = Debugger::open(timeline)?;
    let counted = (debugger.now(), debugger.door().cpu().cycles());
    let mut monitor =
        Monitor { debugger, output, frame: 0, ending: None, is_over: false, ccws: None, counted };
    monitor.say(&show::position(monitor.debugger.door()))?;
    let mut last = Vec::new();
    while !monitor.is_over
        && let Some(line) = commands.next()
    {
        let words = Some(expression::words(&line)).filter(|it| !it.is_empty());
        let words = words.unwrap_or(std::mem::take(&mut last));
        let Some(name) = words.first().filter(|it| !it.starts_with('#')) else { continue };
        let name = name.to_ascii_lowercase();
        let name = match &*name {
            "?" => "help",
            "regs" => "registers",
            "where" => "backtrace",
            name => name,
        };
        let verb = VERBS.iter().find(|verb| [verb.name, verb.short].contains(&name));
        monitor.debugger.timeline.interrupter().take();
        let answer = match verb {
            Some(verb) => (verb.obey)(&mut monitor, &words[1..]),
            None => Err(format!("{name} is not a command; help lists them")),
        };
        monitor.say(&answer.unwrap_or_else(|refusal| format!("error: {refusal}")))?;
        let repeats = verb.is_some_and(|it| ["step", "next", "reverse-step"].contains(&it.name));
        last = if repeats { words } else { Vec::new() };
    }
    Ok(monitor.ending.unwrap_or(Stop::Paused))
}

fn count(word: Option<&String>, default: usize) -> Result<usize, Refusal> {
    word.map_or(Ok(default), |word| {
        word.parse().map_err(|_| format!("{word} is not a decimal number"))
    })
}

impl Monitor<'_, '_> {
    fn say(&mut self, text: &str) -> io::Result<()> {
        for line in self.ccws.iter().flat_map(Receiver::try_iter) {
            writeln!(self.output, "{line}")?;
        }
        for line in text.trim_end().lines() {
            writeln!(self.output, "{}", line.replace(char::is_control, "."))?;
        }
        self.output.flush()
    }

    fn help(&mut self, _: &[String]) -> Answer {
        let line = |it: &Verb| {
            format!("{:32} {:4} {}\n", format!("{} {}", it.name, it.operands), it.short, it.help)
        };
        Ok(VERBS.iter().map(line).collect::<String>() + NOTES)
    }

    fn quit(&mut self, _: &[String]) -> Answer {
        self.is_over = true;
        Ok(String::new())
    }
}
