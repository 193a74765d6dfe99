//! Damaged load modules, recordings, tape labels and 3270 traffic. Checksums are made right again,
//! so that the damage reaches what lies behind them.

use std::fs;
use std::time::Instant;

use zsys_3270::{Model, Traffic, query};
use zsys_asm::{BuiltIn, Options};
use zsys_ebcdic::Name;
use zsys_layout::Address;
use zsys_machine::{AccessKey, Bare, ClockMode, Machine, Recording, Replay, Settings, Target};
use zsys_object::{LinkOptions, LoadModule, NoLibrary};
use zsys_script::Transcript;
use zsys_source::Source;
use zsys_tape::{Tape, TapeDrive};
use zsys_tn3270::Emulator;
use zsys_volume::tape::{self, TapeReader, TapeWriter};
use zsys_volume::{Layout, RecordFormat};

use super::survive;
use crate::random::Random;

/// It asks the time in a loop, so that a recording of it has events.
const PROGRAM: &str = "\
MAIN     CSECT
         USING MAIN,0
         DC    X'00080000',A(LOOP+X'80000000')
         ENTRY LOOP
LOOP     STCK  TIME
         AP    COUNT,=P'1'
         J     LOOP
TIME     DS    D
COUNT    DC    PL4'0'
AREA     DSECT
FIELD    DS    3CL4
         END
";

fn module() -> LoadModule {
    let cards = zsys_asm::cards(&Source::from_text("main.asm", PROGRAM));
    let assembly = zsys_asm::assemble(&cards, &BuiltIn(&[]), &Options::default());
    assert!(!assembly.has_errors());
    zsys_object::link(&[assembly.object], &NoLibrary, &LinkOptions::default()).unwrap()
}

fn machine() -> Machine<Bare> {
    let cpu = zsys_cpu::Config { z_instructions: false, timing: zsys_cpu::Timing::Pipeline };
    Machine::new(Settings { storage: 64 << 10, cpu, clock: ClockMode::Virtual }, |_| Bare)
}

#[test]
fn load_modules() {
    let stored = module().to_bytes();
    let (head, body) = (&stored[..10], &stored[18..]);
    survive(1000, |random| {
        let body = random.damage(body);
        let frame = [body.len() as u32, crc32fast::hash(&body)].map(u32::to_be_bytes);
        let Ok(module) = LoadModule::from_bytes(&[head, frame.as_flattened(), &body].concat())
        else {
            return false;
        };
        assert!(
            module.map().starts_with("Module") && module.relocated(8).len() == module.text.len()
        );
        let mut machine = machine();
        _ = machine.door_mut().load(Address(0x1000), &module.into(), AccessKey::MASTER);
        let places = (0x1000..0x1030).filter_map(|at| machine.door().modules().place(Address(at)));
        places.map(|it| it.describe()).all(|it| !it.is_empty())
    });
}

#[test]
fn recordings() {
    let (mut machine, mut stored) = (machine(), Vec::new());
    machine.door_mut().load(Address(0), &module().into(), AccessKey::MASTER).unwrap();
    machine.system.restart();
    machine.door_mut().start_flight_recorder(zsys_machine::FLIGHT_BUDGET);
    machine.run(60);
    machine.door_mut().excerpt(0).unwrap().write(&mut stored).unwrap();
    let body = zstd::decode_all(&stored[10..]).unwrap();
    survive(500, |random| {
        // Most of the middle is a page of zeros.
        let (start, end) = (body.split_at(1200), body.split_at(body.len() - 1200));
        let body = match random.below(2) {
            0 => [&random.damage(start.0), start.1].concat(),
            _ => [end.0, &random.damage(end.1)].concat(),
        };
        let file = [&stored[..10], &zstd::encode_all(&body[..], 1).unwrap()].concat();
        let Ok(Ok(mut replay)) = Recording::from_bytes(&file).map(Replay::new) else {
            return false;
        };
        let start = *replay.span().start();
        replay.run(start.saturating_add(1000));
        replay.seek(start).is_ok()
    });
}

#[test]
fn tape_labels() {
    let folder = tempfile::tempdir().unwrap();
    let (path, name) = (folder.path().join("t.aws"), "DATA".parse().unwrap());
    let mut drive = TapeDrive::new(Tape::open(&path).unwrap());
    tape::initialize(&mut drive, Name::literal("T1")).unwrap();
    let mut writer =
        TapeWriter::create(&mut drive, &name, Layout::new(RecordFormat::FB, 8)).unwrap();
    writer.write(&mut drive, &[1; 16]).unwrap();
    writer.close(&mut drive).unwrap();
    drop(drive);
    let sound = fs::read(&path).unwrap();
    survive(100, |random| {
        fs::write(&path, random.damage(&sound)).unwrap();
        let Ok(mut drive) = Tape::open(&path).map(TapeDrive::new) else { return false };
        let is_listed = tape::data_sets(&mut drive).is_ok();
        if let Ok(mut reader) = TapeReader::open(&mut drive, &name) {
            assert!((0..100).any(|_| !matches!(reader.read(&mut drive), Ok(Some(_)))));
        }
        _ = TapeWriter::create(&mut drive, &"NEXT".parse().unwrap(), Layout::UNDEFINED);
        is_listed
    });
}

impl Random {
    /// A record that starts with one of these bytes, and is rich in orders and addresses.
    pub(super) fn record(&mut self, starts: &[u8]) -> Vec<u8> {
        let mut record = vec![self.pick(starts)];
        for _ in 0..self.below(40) {
            let any = self.below(256) as u8;
            record
                .push(self.pick(&[0x11, 0x11, 0x1D, 0x28, 0x29, 8, 0, 0x40, 0x5D, 0x81, any, any]));
        }
        record
    }
}

#[test]
fn traffic_at_a_client_and_in_a_transcript() {
    survive(400, |random| {
        let (output, input) =
            (random.record(&[0xF1, 0xF5, 0x7E, 0xF3]), random.record(&[0x7D, 0xF1, 0x6D, 0x88]));
        assert!(query::usable_size(&input).is_none_or(|size| size.cells() > 0));
        let mut transcript = Transcript::new(Model::BASIC_DISPLAY, None, Default::default());
        for traffic in [Traffic::Output(&output), Traffic::Input(&input), Traffic::Output(&output)]
        {
            transcript.note(traffic, Instant::now());
        }
        assert!(!transcript.script().contains(|it: char| it.is_control() && it != '\n'));

        let mut client = Emulator::new(Model::BASIC_DISPLAY, None, Default::default());
        let opening =
            b"\xFF\xFD\x28\xFF\xFA\x28\x08\x02\xFF\xF0\xFF\xFA\x28\x03\x04\xFF\xF0\0\0\0\0\0";
        client.feed(&random.damage(&[opening, &output[..], b"\xFF\xEF"].concat())).unwrap();
        (0..100).all(|_| client.obey().is_ok())
    });
}
