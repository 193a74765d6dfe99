//! Limits, breakpoints, requests and snapshots.

use zsys_cpu::{
    Answer, Config, Cpu, Exit, ExternalClasses, Limit, Pending, Request, State, StateError, Stop,
    Timing,
};

use crate::{CODE, PROGRAM_NEW_PSW, about_to_run, psw_at};

/// `AHI 1,1`, `AHI 2,1`, and a jump back.
const COUNTING: &[u8] = b"\xA7\x1A\x00\x01\xA7\x2A\x00\x01\xA7\xF4\xFF\xFC";

fn cpu(code: &[u8]) -> Cpu {
    about_to_run(code, Config::default())
}

#[test]
fn a_run_stops_at_the_exact_instruction() {
    let mut cpu = cpu(COUNTING);
    assert_eq!(cpu.run(Limit::at_instruction(301)), Exit::Limit);
    assert_eq!((cpu.gr(1), cpu.gr(2), cpu.psw().address()), (101, 100, CODE + 4));
    assert_eq!(cpu.run(Limit { cycles: 1000, ..Limit::NONE }), Exit::Limit);
    assert_eq!(cpu.cycles(), 1000);
}

#[test]
fn a_breakpoint_stops_code_that_has_already_run() {
    let mut cpu = cpu(COUNTING);
    cpu.run(Limit::at_instruction(30));
    cpu.set_breakpoints(&[CODE + 4]);
    for pass in 11..14 {
        assert_eq!(cpu.run(Limit::NONE), Exit::Breakpoint);
        assert_eq!((cpu.gr(1), cpu.gr(2)), (pass, pass - 1));
    }
}

#[test]
fn a_store_from_outside_changes_code_that_has_already_run() {
    let mut cpu = cpu(COUNTING);
    cpu.run(Limit::at_instruction(30));
    cpu.write_absolute(CODE + 3, &[100]).unwrap();
    cpu.run(Limit::at_instruction(60));
    assert_eq!(cpu.gr(1), 10 + 10 * 100);
}

#[test]
fn a_request_stands_until_it_is_answered() {
    // STCK X'800'
    let mut cpu = cpu(b"\xB2\x05\x08\x00");
    assert_eq!(cpu.run(Limit::NONE), Exit::Request(Request::Clock));
    assert_eq!(cpu.run(Limit::NONE), Exit::Request(Request::Clock));
    cpu.answer(Answer::Clock(0x0102_0304_0506_0708));
    assert_eq!(cpu.storage().bytes(0x800, 8).unwrap(), [1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn a_run_ends_as_soon_as_something_pending_is_enabled() {
    // STOSM X'800',1 before the loop
    let mut cpu = cpu(&[b"\xAD\x01\x08\x00", COUNTING].concat());
    cpu.set_pending(Pending { external: ExternalClasses::INTERRUPT_KEY, ..Pending::default() });
    assert_eq!(cpu.run(Limit::at_instruction(100)), Exit::Interruptible);
    assert_eq!(cpu.instructions(), 1);
}

#[test]
fn an_interruption_loop_stops_the_cpu_with_its_first_cause() {
    // DR 2,4 divides by zero, and the new PSW leads to zeros.
    let mut cpu = cpu(b"\x1D\x24");
    cpu.write_absolute(PROGRAM_NEW_PSW, &psw_at(0x2000).to_bytes()).unwrap();
    let stop =
        Stop::InterruptionLoop { code: 9, old_psw: psw_at(CODE + 2), new_psw: psw_at(0x2000) };
    assert_eq!(cpu.run(Limit::NONE), Exit::Stopped(stop));
}

#[test]
fn a_stored_state_resumes_on_another_cpu() {
    let (mut first, mut second) = (cpu(COUNTING), cpu(COUNTING));
    first.run(Limit::at_instruction(100));
    let bytes = first.state().to_bytes();
    second.restore(&State::from_bytes(&bytes).unwrap());
    second.run(Limit::at_instruction(300));
    assert_eq!((second.gr(1), second.gr(2), second.cycles()), (100, 100, 300));
    assert_eq!(State::from_bytes(&bytes[..bytes.len() - 1]), Err(StateError::Damaged));
}

/// The store of an answer misses the cache, which the model charges to the next instruction.
#[test]
fn a_checkpoint_beside_an_answer_keeps_the_pipeline_models_count() {
    // STCK X'800' before the loop
    let code = [b"\xB2\x05\x08\x00", COUNTING].concat();
    let mut cpu = about_to_run(&code, Config { timing: Timing::Pipeline, ..Config::default() });
    let checkpoint = |cpu: &Cpu| (cpu.state(), cpu.timing_state());
    let go_back = |cpu: &mut Cpu, (state, timing): &(State, Vec<u64>)| {
        cpu.restore(state);
        cpu.restore_timing(timing).unwrap();
    };
    let store_clock = |cpu: &mut Cpu| {
        assert_eq!(cpu.run(Limit::NONE), Exit::Request(Request::Clock));
        cpu.answer(Answer::Clock(1));
        cpu.cycles()
    };
    let finish = |cpu: &mut Cpu| (cpu.run(Limit::at_instruction(10)), cpu.cycles());

    let start = checkpoint(&cpu);
    let cycles_when_answered = store_clock(&mut cpu);
    let answered = checkpoint(&cpu);
    let end = finish(&mut cpu);

    go_back(&mut cpu, &answered);
    assert_eq!(finish(&mut cpu), end);
    go_back(&mut cpu, &start);
    store_clock(&mut cpu);
    go_back(&mut cpu, &start);
    assert_eq!(store_clock(&mut cpu), cycles_when_answered);
}
