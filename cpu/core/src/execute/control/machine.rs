//! The CPU's place in the configuration: signals, the prefix, and what it says about itself.

use crate::code::Instruction;
use crate::control::ControlRegisters;
use crate::exception::{Break, Exception, Flow, require};
use crate::execute::aligned;
use crate::execute::request::Completion;
use crate::lowcore::{self, save_area};
use crate::memory::PAGE_SIZE;
use crate::memory::dat::FRAME;
use crate::processor::Processor;
use crate::{ExternalClasses, Interruption, Psw, Request, Stop};

const CPU_ADDRESS: u16 = 0;

/// Version 0, identification number 1, and the G5's machine type.
const CPU_ID: u64 = 0x0000_0001_9672_0000;

/// Facility bits: the instructions added with z/Architecture, extended translation 2, and HFP
/// multiply-and-add.
const ESA_FACILITIES: &[u32] = &[0, 16, 20];

/// STFLE, long displacement, extended immediate, extended translation 3 and the enhancements, store
/// clock fast, parsing, extract CPU time, compare and swap and store, the general-instructions and
/// execute extensions, and the z196 group (distinct operands, high word, load on condition...).
const Z_FACILITIES: &[u32] = &[7, 18, 19, 21, 22, 24, 25, 26, 30, 31, 32, 33, 34, 35, 45];

pub(super) fn diagnose(p: &mut Processor, i: &Instruction) -> Flow {
    let request = Request::Diagnose { r1: i.r1, r3: i.r3, code: p.address2(i).logical };
    p.ask(i, request, Completion::Nothing)
}

mod order {
    pub const SENSE: u8 = 0x01;
    pub const EXTERNAL_CALL: u8 = 0x02;
    pub const EMERGENCY_SIGNAL: u8 = 0x03;
    pub const START: u8 = 0x04;
    pub const STOP: u8 = 0x05;
    pub const RESTART: u8 = 0x06;
    pub const STOP_AND_STORE_STATUS: u8 = 0x09;
    pub const INITIAL_CPU_RESET: u8 = 0x0B;
    pub const CPU_RESET: u8 = 0x0C;
    pub const SET_PREFIX: u8 = 0x0D;
    pub const STORE_STATUS_AT_ADDRESS: u8 = 0x0E;
}

const STATUS_INCORRECT_STATE: u32 = 0x200;
const STATUS_EXTERNAL_CALL_PENDING: u32 = 0x80;
const STATUS_INVALID_ORDER: u32 = 0x02;

/// SIGNAL PROCESSOR, which can only address the CPU that issues it.
pub(super) fn signal_processor(p: &mut Processor, i: &Instruction) -> Flow {
    if p.gr[i.r3] as u16 != CPU_ADDRESS {
        return p.set_cc(3);
    }
    let order = p.address2(i).logical as u8;
    let called = p.signals.contains(ExternalClasses::EXTERNAL_CALL);
    let status = match order {
        order::SENSE | order::EXTERNAL_CALL if called => STATUS_EXTERNAL_CALL_PENDING,
        // These need a stopped CPU.
        order::SET_PREFIX | order::STORE_STATUS_AT_ADDRESS => STATUS_INCORRECT_STATE,
        order::SENSE..=order::RESTART
        | order::STOP_AND_STORE_STATUS
        | order::INITIAL_CPU_RESET
        | order::CPU_RESET => {
            (p.psw.cc, p.psw.address) = (0, p.after(i));
            obey(p, i, order);
            return Err(Break::Resume);
        }
        _ => STATUS_INVALID_ORDER,
    };
    p.gr[i.r1] = status;
    p.set_cc(1)
}

fn obey(p: &mut Processor, i: &Instruction, order: u8) {
    match order {
        order::SENSE | order::START => return,
        order::EXTERNAL_CALL => return p.signals.insert(ExternalClasses::EXTERNAL_CALL),
        order::EMERGENCY_SIGNAL => return p.signals.insert(ExternalClasses::EMERGENCY_SIGNAL),
        order::RESTART => return p.interrupt(Interruption::Restart),
        order::STOP_AND_STORE_STATUS => store_status(p, i),
        order::CPU_RESET => p.signals = ExternalClasses::empty(),
        order::INITIAL_CPU_RESET => {
            (p.psw, p.fpc, p.signals) = (Psw::default(), 0, ExternalClasses::empty());
            (p.timers.comparator, p.timers.programmable) = (0, 0);
            p.timers.set_cpu_timer(p.cycles_after(i), 0);
            p.load_control(ControlRegisters::INITIAL);
            p.set_prefix(0);
        }
        other => debug_assert_eq!(other, order::STOP),
    }
    p.stopped = Some(Stop::Signalled);
}

fn store_status(p: &mut Processor, i: &Instruction) {
    let timers = [p.timers.cpu_timer(p.cycles_after(i)) as u64, p.timers.comparator];
    let general: [u32; 16] = std::array::from_fn(|r| p.gr[r as u8]);
    p.store_absolute(save_area::TIMERS, timers.map(u64::to_be_bytes).as_flattened());
    p.store_absolute(save_area::PSW, &p.psw.to_bytes());
    p.store_absolute(save_area::PREFIX, &p.prefix.to_be_bytes());
    p.store_absolute(save_area::ACCESS_REGISTERS, p.ar.map(u32::to_be_bytes).as_flattened());
    p.store_absolute(
        save_area::FLOAT_REGISTERS,
        [0, 2, 4, 6].map(|r| p.fpr[r].to_be_bytes()).as_flattened(),
    );
    p.store_absolute(save_area::GENERAL_REGISTERS, general.map(u32::to_be_bytes).as_flattened());
    p.store_absolute(save_area::CONTROL_REGISTERS, p.cr.0.map(u32::to_be_bytes).as_flattened());
}

pub(super) fn set_prefix(p: &mut Processor, i: &Instruction) -> Flow {
    let prefix = p.fetch_word(aligned(p.address2(i), 4)?)? & FRAME;
    require(p.storage.contains(prefix), Exception::Addressing)?;
    p.set_prefix(prefix);
    p.purged = true;
    p.resume(i)
}

pub(super) fn store_prefix(p: &mut Processor, i: &Instruction) -> Flow {
    p.store(aligned(p.address2(i), 4)?, p.prefix.to_be_bytes())
}

pub(super) fn store_cpu_address(p: &mut Processor, i: &Instruction) -> Flow {
    p.store(aligned(p.address2(i), 2)?, CPU_ADDRESS.to_be_bytes())
}

pub(super) fn store_cpu_id(p: &mut Processor, i: &Instruction) -> Flow {
    p.store(aligned(p.address2(i), 8)?, CPU_ID.to_be_bytes())
}

fn facility_list(p: &Processor) -> [u8; 8] {
    let z = if p.decoded.z_instructions { Z_FACILITIES } else { &[] };
    ESA_FACILITIES.iter().chain(z).fold(0u64, |list, bit| list | 1 << (63 - bit)).to_be_bytes()
}

pub(super) fn store_facility_list(p: &mut Processor, _: &Instruction) -> Flow {
    p.store_low(lowcore::FACILITY_LIST, &facility_list(p)[..4]);
    Ok(())
}

/// The list has one doubleword, for which any operand has room.
pub(super) fn store_facility_list_extended(p: &mut Processor, i: &Instruction) -> Flow {
    p.store(aligned(p.address2(i), 8)?, facility_list(p))?;
    p.gr[0] &= !0xFF;
    p.set_cc(0)
}

/// STORE SYSTEM INFORMATION on a basic machine, which is configuration level 1.
pub(super) fn store_system_information(p: &mut Processor, i: &Instruction) -> Flow {
    let level = p.gr[0] >> 28;
    if level > 1 {
        return p.set_cc(3);
    }
    require(p.gr[0] & 0x0FFF_FF00 == 0 && p.gr[1] >> 16 == 0, Exception::Specification)?;
    if level == 0 {
        p.gr[0] = 1 << 28;
        return p.set_cc(0);
    }
    let at = aligned(p.address2(i), PAGE_SIZE)?;
    let Some(block) = system_information(p.gr[0] as u8, p.gr[1] as u16) else { return p.set_cc(3) };
    p.store_from(at, &block)?;
    p.set_cc(0)
}

fn system_information(selector1: u8, selector2: u16) -> Option<Vec<u8>> {
    let mut block = vec![0; PAGE_SIZE as usize];
    let mut put = |at: usize, bytes: &[u8]| block[at..at + bytes.len()].copy_from_slice(bytes);
    let text = |text: &str, width: usize| zsys_ebcdic::encode(&format!("{text:width$}"));
    match (selector1, selector2) {
        (1 | 2, 1) => {
            if selector1 == 1 {
                put(32, &text("ZSYS", 16));
                put(48, &text("9672", 4));
                put(64, &text("R16", 16));
            }
            put(80, &text("0000000000000001", 16));
            put(96, &text("00", 4));
        }
        (2, 2) => {
            let (capability, total, configured) = (1000u32, 1u16, 1u16);
            put(32, &capability.to_be_bytes());
            put(36, &total.to_be_bytes());
            put(38, &configured.to_be_bytes());
        }
        _ => return None,
    }
    Some(block)
}
