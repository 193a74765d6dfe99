//! The registers as GDB's `s390:31-bit` architecture has them.

use gdbstub::arch::{Arch, Registers};
use zsys_cpu::Cpu;
use zsys_layout::{Address, Value};
use zsys_machine::Event;

/// The PSW, then the general and access registers, the FPC and the floating-point registers.
const REGISTER_BYTES: usize = 268;
/// Where each kind starts, in words.
const GENERAL: usize = 2;
const ACCESS: usize = 18;
const FPC: usize = 34;

pub enum S390 {}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RegisterFile(Vec<u8>);

impl RegisterFile {
    /// The event that loads them. The high halves of the general registers stay as they are.
    pub fn given_to(&self, cpu: &Cpu) -> Event<'static> {
        let (new, mut state) = (&self.0, cpu.state());
        let word = |index: usize| u32::read(&new[4 * index..][..4]);
        state.psw = u64::read(&new[..8]).into();
        for n in 0..16 {
            state.gr[n] = state.gr[n] >> 32 << 32 | u64::from(word(GENERAL + n));
            state.ar[n] = word(ACCESS + n);
            state.fpr[n] = u64::read(&new[4 * (FPC + 1) + 8 * n..][..8]);
        }
        state.fpc = word(FPC);
        Event::State(state.to_bytes())
    }

    pub fn of(cpu: &Cpu) -> Self {
        let words = (0..16).map(|n| cpu.gr(n)).chain((0..16).map(|n| cpu.ar(n))).chain([cpu.fpc()]);
        let floats = (0..16).flat_map(|n| cpu.fpr(n).to_be_bytes());
        Self(
            cpu.psw()
                .to_bytes()
                .into_iter()
                .chain(words.flat_map(u32::to_be_bytes))
                .chain(floats)
                .collect(),
        )
    }
}

impl Registers for RegisterFile {
    type ProgramCounter = u32;

    fn pc(&self) -> u32 {
        self.0.get(4..8).map_or(0, |word| Address::read(word).0)
    }

    fn gdb_serialize(&self, write: impl FnMut(Option<u8>)) {
        self.0.iter().copied().map(Some).for_each(write);
    }

    fn gdb_deserialize(&mut self, bytes: &[u8]) -> Result<(), ()> {
        self.0 = bytes.to_vec();
        if bytes.len() == REGISTER_BYTES { Ok(()) } else { Err(()) }
    }
}

impl Arch for S390 {
    type Usize = u32;
    type Registers = RegisterFile;
    type BreakpointKind = usize;
    type RegId = ();

    fn target_description_xml() -> Option<&'static str> {
        Some(r#"<target version="1.0"><architecture>s390:31-bit</architecture></target>"#)
    }
}
