//! The module's frame: entry points, exits, calls and the tables after the code.

use std::collections::BTreeSet;

use zsys_ebcdic::encode;
use zsys_object::MAX_LENGTH;

use super::address::Memory;
use super::{Generator, asm};
use crate::blocks::{FRAME, NAME_LENGTH, STATIC, frame};
use crate::ir::{Argument, Base, Callee, Field, Op};

/// The routines that entries and exits use.
const LINKAGE: &str = "ZCOBENT ZCOBSTOP ZCOBPUSH ZCOBPOP ZCOBBUSY";

/// A program's name as the link editor and the loader know it: IBM's PGMNAME(COMPAT).
pub fn external_name(name: &str) -> String {
    let translated = name.chars().take(8).enumerate().map(|(at, character)| {
        match (at, character.to_ascii_uppercase()) {
            (0, '0') => 'J',
            (0, digit @ '1'..='9') => char::from(digit as u8 - b'1' + b'A'),
            (0, '_') => '$',
            (_, other) if other.is_ascii_alphanumeric() || "_$#@".contains(other) => other,
            (0, _) => 'J',
            _ => '0',
        }
    });
    Some(translated.collect()).filter(|it: &String| !it.is_empty()).unwrap_or("J".to_owned())
}

fn in_frame<T>(field: zsys_layout::Field<T>) -> Memory {
    Memory::at(FRAME, field.offset)
}

impl Generator<'_> {
    /// Returns the constants, which need not pass through the assembler.
    pub(super) fn module(&mut self) -> Vec<u8> {
        let (unit, name) = (self.unit, external_name(&self.unit.programs[0].name));
        self.line(format!("{name} CSECT"));
        self.line(format!("{name} AMODE 31"));
        // A batch program may call 24-bit routines, which must be able to return to it.
        self.line(format!("{name} RMODE {}", if unit.is_cics { "ANY" } else { "24" }));
        let defined = self.declare_externals();
        let sizes = self.place_frames();
        for (index, program) in unit.programs.iter().enumerate() {
            self.current = index;
            self.operations(&program.ops);
            self.start_routine();
            self.exit_routine();
        }
        for (index, program) in unit.programs.iter().enumerate() {
            (self.current, self.at) = (index, program.at);
            self.program_table(&defined);
            if program.parent.is_none() {
                self.line(format!(
                    "_D{index} DC A({},{}),CL8'{}'",
                    sizes[index],
                    u8::from(unit.is_cics),
                    external_name(&program.name)
                ));
            }
        }
        let mut constants = std::mem::take(&mut self.pool);
        constants.resize(constants.len().next_multiple_of(8), 0);
        self.line("_POOL DS 0D".to_owned());
        self.line(format!("_IMAGES EQU _POOL+{}", constants.len()));
        constants.append(&mut self.images);
        if constants.len() > MAX_LENGTH as usize / 2 {
            self.report.error(self.at, "the program's constants and VALUE clauses exceed 8 MiB");
        }
        asm!(self, "DS {}X", constants.len());
        asm!(self, "END {name}");
        constants
    }

    /// Returns the names of the entry points.
    fn declare_externals(&mut self) -> BTreeSet<String> {
        let (mut defined, mut routines) =
            (BTreeSet::new(), LINKAGE.split(' ').collect::<BTreeSet<_>>());
        for program in &self.unit.programs {
            for (at, op) in program.initial.iter().chain(&program.ops) {
                match op {
                    Op::Invoke(Callee::Routine(name), _) => _ = routines.insert(name),
                    Op::Enter(name, ..) if program.parent.is_none() => {
                        let name = external_name(name);
                        if defined.contains(&name) || name.starts_with("ZCOB") {
                            self.report
                                .error(*at, format!("the external name {name} is already in use"));
                        } else if !defined.is_empty() {
                            asm!(self, "ENTRY {name}");
                        }
                        defined.insert(name);
                    }
                    _ => {}
                }
            }
        }
        routines.iter().for_each(|name| asm!(self, "EXTRN {name}"));
        let called =
            self.unit.programs.iter().flat_map(|it| &it.called).map(|it| external_name(it));
        let weak: BTreeSet<_> =
            called.filter(|it| !defined.contains(it) && !routines.contains(it.as_str())).collect();
        weak.iter().for_each(|name| asm!(self, "WXTRN {name}"));
        defined
    }

    /// Puts the frames after static storage, and returns each outermost program's total.
    fn place_frames(&mut self) -> Vec<u32> {
        let programs = &self.unit.programs;
        let root = |index| self.lineage(index).last().unwrap_or(index);
        let mut sizes = vec![0; programs.len()];
        (0..programs.len()).for_each(|index| sizes[root(index)] = programs[index].statics.end);
        let place = |index: usize| {
            let end: &mut u32 = &mut sizes[root(index)];
            let start = *end;
            *end =
                start.saturating_add(programs[index].frame_size.next_multiple_of(8)).min(1 << 30);
            start
        };
        self.frames = (0..programs.len()).map(place).collect();
        sizes
    }

    fn lineage(&self, program: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(program), |&it| self.unit.programs[it].parent)
    }

    /// The names that a program can call: each with an address, which is 0 unless the link editor
    /// found it, and for a nested program where its state is marked.
    fn program_table(&mut self, defined: &BTreeSet<String>) {
        let (programs, lineage): (_, Vec<_>) =
            (&self.unit.programs, self.lineage(self.current).collect());
        let mut rows = Vec::new();
        for &scope in &lineage {
            let nested = programs.iter().enumerate().filter(|(index, it)| {
                it.parent == Some(scope)
                    && (scope == self.current || (it.is_common && !lineage.contains(index)))
            });
            rows.extend(nested.map(|(index, it)| {
                (it.name.to_string(), format!("_N{index},{}", it.statics.start))
            }));
        }
        let outer = programs
            .iter()
            .filter(|it| it.parent.is_none())
            .map(|it| &it.name)
            .chain(&self.program().called);
        let names: BTreeSet<_> =
            outer.map(|it| it.to_string()).chain(defined.iter().cloned()).collect();
        rows.extend(
            names
                .into_iter()
                .map(|name| (external_name(&name) + ",0", name))
                .map(|(words, name)| (name, words)),
        );
        self.line(format!("_T{} DC F'{}'", self.current, rows.len()));
        for (name, words) in rows {
            let name = encode(&format!("{name:0$.0$}", NAME_LENGTH as usize));
            let hex: String = name.iter().map(|byte| format!("{byte:02X}")).collect();
            asm!(self, "DC X'{hex}',A({words})");
        }
    }

    pub(super) fn enter(&mut self, name: &str, cells: &[Field], has_values: bool) {
        let (program, index) = (self.program(), self.current);
        if program.parent.is_some() {
            self.define(format_args!("_N{index}"));
        } else if external_name(name) != external_name(&self.unit.programs[0].name) {
            self.define(external_name(name));
        }
        asm!(self, "STM 14,12,12(13)");
        asm!(self, "BRASL 9,_S{index}");
        if cells.is_empty() {
            return;
        }
        let done = self.label();
        self.free.0 = 3;
        self.access("LT", 2, in_frame(frame::FRMPARMS));
        asm!(self, "BRCL 8,{done}");
        for (position, cell) in cells.iter().enumerate() {
            self.access("L", 1, Memory::at(2, 4 * position as u32));
            asm!(self, "LA 0,0(,1)");
            let memory = self.locate(cell);
            self.access("ST", 0, memory);
            if position + 1 < cells.len() && !has_values {
                asm!(self, "LTR 1,1");
                asm!(self, "BRCL 4,{done}");
            }
        }
        self.define(done);
    }

    /// Finds the program's storage and frame, and initialises them. It returns through R9.
    fn start_routine(&mut self) {
        let (program, index, ready) = (self.program(), self.current, self.label());
        self.at = program.at;
        self.define(format_args!("_S{index}"));
        asm!(self, "LA 8,0(,1)");
        asm!(self, "LHI 7,0");
        if program.parent.is_none() {
            asm!(self, "LARL 12,_POOL");
            asm!(self, "LARL 2,_D{index}");
            asm!(self, "BRASL 14,ZCOBENT");
        }
        if program.is_recursive {
            asm!(self, "IILF 0,{}", program.frame_size);
            asm!(self, "BRASL 14,ZCOBPUSH");
        } else {
            self.load_address(1, Memory::at(STATIC, self.frames[index]));
        }
        asm!(self, "ST 13,{}(,1)", frame::FRMBACK.offset);
        asm!(self, "ST 1,8(,13)");
        asm!(self, "LR 13,1");
        for (register, field) in [
            (11, frame::FRMUNIT.offset),
            (8, frame::FRMPARMS.offset),
            (7, frame::FRMMAIN.offset),
            (9, frame::FRMLINK.offset),
        ] {
            self.access("ST", register, Memory::at(FRAME, field));
        }
        // A HANDLE label can abandon a called program, so under CICS being busy proves nothing.
        if !program.is_recursive && !self.unit.is_cics {
            asm!(self, "TS {}", in_frame(frame::FRMBUSY));
            asm!(self, "BRCL 4,ZCOBBUSY");
        }
        let exits = Field::new(
            Base::Register(FRAME),
            program.exits.start,
            program.exits.len() as u32,
            Field::TEXT,
        );
        self.fill(&exits, &vec![0; program.exits.len()]);
        if !program.is_initial {
            let flag = self.scoped(|it| it.near(Memory::at(STATIC, program.statics.start), 1));
            asm!(self, "CLI {flag},0");
            asm!(self, "BRCL 7,{ready}");
        }
        self.operations(&program.initial);
        self.define(ready);
        self.operations(&program.always);
        self.access("L", 14, in_frame(frame::FRMLINK));
        asm!(self, "BR 14");
    }

    fn exit_routine(&mut self) {
        let (program, called) = (self.program(), self.label());
        self.at = program.ops.last().map_or(program.at, |last| last.0);
        self.define(format!("_X{}", self.current));
        let last = self.at;
        self.operations(&program.leaving);
        self.at = last;
        self.scoped(|it| {
            let result = program.result.clone().unwrap_or(Field::result());
            let code = it.integer(&result.into());
            it.access("ST", code, in_frame(frame::FRMRC));
        });
        asm!(self, "CHSI {},0", in_frame(frame::FRMMAIN));
        asm!(self, "BRC 8,{called}");
        self.load_address(1, in_frame(frame::FRMRC));
        asm!(self, "BRASL 14,ZCOBSTOP");
        self.define(called);
        asm!(self, "MVI {},0", in_frame(frame::FRMBUSY));
        if program.is_recursive {
            asm!(self, "BRASL 14,ZCOBPOP");
        }
        self.access("L", 15, in_frame(frame::FRMRC));
        self.access("L", FRAME, in_frame(frame::FRMBACK));
        asm!(self, "L 14,12(,13)");
        asm!(self, "LM 0,12,20(13)");
        asm!(self, "BR 14");
    }

    pub(super) fn invoke(&mut self, callee: &Callee, arguments: &[Argument]) {
        let list = self.work(4 * arguments.len() as u32);
        for (position, argument) in arguments.iter().enumerate() {
            let registers = self.free.0;
            let register = match argument {
                Argument::Reference(field) => {
                    let memory = self.locate(field);
                    self.load_address(1, memory);
                    1
                }
                Argument::Value(value) => self.integer(value),
                Argument::Procedure(target) => self.relative('P', self.unit.targets[target.0]),
                Argument::Programs => self.relative('T', self.current),
            };
            let is_address = !matches!(argument, Argument::Value(_));
            if position + 1 == arguments.len() && is_address && matches!(callee, Callee::Program(_))
            {
                asm!(self, "OILH {register},32768");
            }
            self.access("ST", register, list.plus(4 * position as u32));
            self.free.0 = registers;
        }
        if let Callee::Program(address) = callee {
            let memory = self.locate(address);
            self.access("L", 15, memory);
        }
        self.load_address(1, if arguments.is_empty() { Memory::at(0, 0) } else { list });
        match callee {
            Callee::Routine(name) => asm!(self, "BRASL 14,{name}"),
            Callee::Program(_) => {
                asm!(self, "IILF 0,X'{:X}'", zsys_language::CALLING);
                self.access("ST", 0, in_frame(frame::FRMMARK));
                asm!(self, "BASSM 14,15");
                asm!(self, "SAM31");
                asm!(self, "MVHI {},0", in_frame(frame::FRMMARK));
            }
            Callee::Command => {
                asm!(self, "SVC {}", zsys_commands::linkage::COMMAND);
                self.access("ST", 0, in_frame(frame::FRMRC2));
            }
        }
        self.access("ST", 15, in_frame(frame::FRMRC));
    }

    fn relative(&mut self, kind: char, number: usize) -> u8 {
        asm!(self, "LARL 1,_{kind}{number}");
        1
    }
}
