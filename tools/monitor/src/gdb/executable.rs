//! The executable that GDB fetches when it connects. It is the only file that the stub has.
//!
//! After each step GDB looks for a caller by Linux's linkage, which guest code does not keep, and
//! gives up the command with "PC not saved". This file tells it that no address has a caller.

use gdbstub::common::Pid;
use gdbstub::target::TargetResult;
use gdbstub::target::ext::exec_file::ExecFile;
use gdbstub::target::ext::host_io::*;

use super::Stub;

const NAME: &[u8] = b"/zsys";
const ADDRESS_SPACE: u32 = 1 << 31;

const HEADER_BYTES: u32 = 52;
const SECTION_HEADER_BYTES: u32 = 40;
const SECTIONS: u32 = 4;
const SECTION_NAMES: &[u8] = b"\0.text\0.debug_frame\0.shstrtab\0";

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// DWARF's call frame information, with one entry for all storage.
fn frames() -> Vec<u8> {
    const DEFINE_FRAME_ADDRESS: u8 = 0x0C;
    const UNDEFINED: u8 = 0x07;
    // Version 1, no augmentation, units of one byte, and the return address in R14.
    let common = [1, 0, 1, 1, 14];
    let rules = [DEFINE_FRAME_ADDRESS, 13, 0, UNDEFINED, 14, 0, 0];
    let length = (4 + common.len() + rules.len()) as u32;
    [&words(&[length, u32::MAX])[..], &common, &rules, &words(&[12, 0, 0, ADDRESS_SPACE])].concat()
}

/// A big-endian ELF32 executable for S/390, whose `.text` is all storage and has no contents.
fn contents() -> Vec<u8> {
    const PROGRAM_DATA: u32 = 1;
    const STRINGS: u32 = 3;
    const NO_CONTENTS: u32 = 8;
    const IS_CODE: u32 = 6;
    let (frames, start) = (frames(), HEADER_BYTES + SECTIONS * SECTION_HEADER_BYTES);
    let (length, names) = (frames.len() as u32, SECTION_NAMES.len() as u32);
    let halfwords = |left: u32, right: u32| left << 16 | right;
    // Each section's name is given by its offset among the names.
    let section =
        |name, kind, flags, at, size| words(&[name, kind, flags, 0, at, size, 0, 0, 1, 0]);
    [
        b"\x7FELF\x01\x02\x01\0\0\0\0\0\0\0\0\0".to_vec(),
        words(&[halfwords(2, 22), 1, 0, 0, HEADER_BYTES, 0, halfwords(HEADER_BYTES, 0)]),
        words(&[SECTION_HEADER_BYTES, halfwords(SECTIONS, SECTIONS - 1)]),
        vec![0; SECTION_HEADER_BYTES as usize],
        section(1, NO_CONTENTS, IS_CODE, 0, ADDRESS_SPACE),
        section(7, PROGRAM_DATA, 0, start, length),
        section(20, STRINGS, 0, start + length, names),
        frames,
        SECTION_NAMES.to_vec(),
    ]
    .concat()
}

/// Copies up to `count` bytes from `offset` on, and returns how many there were.
fn read(bytes: &[u8], offset: u64, count: usize, buffer: &mut [u8]) -> usize {
    let rest = usize::try_from(offset).ok().and_then(|at| bytes.get(at..)).unwrap_or_default();
    let count = count.min(rest.len()).min(buffer.len());
    buffer[..count].copy_from_slice(&rest[..count]);
    count
}

impl ExecFile for Stub<'_, '_> {
    fn get_exec_file(
        &self,
        _: Option<Pid>,
        offset: u64,
        count: usize,
        buffer: &mut [u8],
    ) -> TargetResult<usize, Self> {
        Ok(read(NAME, offset, count, buffer))
    }
}

impl HostIo for Stub<'_, '_> {
    fn support_open(&mut self) -> Option<HostIoOpenOps<'_, Self>> {
        Some(self)
    }

    fn support_pread(&mut self) -> Option<HostIoPreadOps<'_, Self>> {
        Some(self)
    }

    fn support_close(&mut self) -> Option<HostIoCloseOps<'_, Self>> {
        Some(self)
    }
}

impl HostIoOpen for Stub<'_, '_> {
    fn open(
        &mut self,
        name: &[u8],
        _: HostIoOpenFlags,
        _: HostIoOpenMode,
    ) -> HostIoResult<u32, Self> {
        if name == NAME { Ok(0) } else { Err(HostIoError::Errno(HostIoErrno::ENOENT)) }
    }
}

impl HostIoPread for Stub<'_, '_> {
    fn pread(
        &mut self,
        _: u32,
        count: usize,
        offset: u64,
        buffer: &mut [u8],
    ) -> HostIoResult<usize, Self> {
        Ok(read(&contents(), offset, count, buffer))
    }
}

impl HostIoClose for Stub<'_, '_> {
    fn close(&mut self, _: u32) -> HostIoResult<(), Self> {
        Ok(())
    }
}
