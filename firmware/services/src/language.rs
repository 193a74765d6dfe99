//! Shows the issuer of the language SVC to the COBOL run time.

use zsys_cpu::Psw;
use zsys_ebcdic::Name;
use zsys_language::files::{Reply, Request};
use zsys_language::{Caller, Exception};
use zsys_layout::Address;
use zsys_machine::{Event, Fault, System};

use crate::{Services, caller};

const KEYED_CYCLES: u64 = 2000;

struct Issuer<'a> {
    services: &'a mut Services,
    system: &'a mut System,
    registers: [u8; 64],
    mode: caller::Caller,
    cycles: u64,
}

impl Services {
    /// `context` has the caller's registers and then its PSW.
    pub(crate) fn language(&mut self, context: Address, system: &mut System) -> Result<u32, u16> {
        let (door, key) = (&system.door, system.door.key());
        let registers = door.read_value(context, key).map_err(Fault::interruption_code)?;
        let psw =
            Psw::from_bytes(door.read_value(context + 64, key).map_err(Fault::interruption_code)?);
        let mut decoded = std::mem::take(&mut self.decoded);
        let mut issuer =
            Issuer { services: self, system, registers, mode: caller::Caller(psw), cycles: 0 };
        let result = zsys_language::serve(&mut issuer, &mut decoded);
        issuer.services.decoded = decoded;
        // The CPU timer runs, so that a loop of long requests is found to be a runaway.
        let work = Event::Idle(issuer.cycles);
        system.door.admit(&work).map_err(Fault::interruption_code)?;
        result.map_err(Exception::interruption_code)
    }
}

fn refused(fault: Fault) -> Exception {
    Exception::Access(fault.interruption_code())
}

impl Caller for Issuer<'_> {
    fn register(&self, number: u8) -> u32 {
        u32::from_be_bytes(self.registers.as_chunks().0[usize::from(number & 15)])
    }

    fn read(&self, address: u32, length: usize) -> Result<&[u8], Exception> {
        let (address, key) = (self.mode.address(address), self.mode.key());
        self.system.door.read(address, length, key).map_err(refused)
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Exception> {
        let (address, key) = (self.mode.address(address), self.mode.key());
        self.system.door.write(address, bytes, key).map_err(refused)
    }

    fn charge(&mut self, cycles: u64) {
        self.cycles += cycles;
    }

    fn now(&self) -> jiff::Zoned {
        let now = jiff::Timestamp::try_from(self.system.calendar()).unwrap_or_default();
        now.to_zoned(crate::time::local_zone(self.system))
    }

    fn display(&mut self, line: &[u8]) {
        self.services.console.write(zsys_ebcdic::printable(line).trim_end());
    }

    fn report(&mut self, cause: &str) {
        self.services.console.report(cause.trim_end());
    }

    fn has_program(&mut self, name: &[u8]) -> bool {
        matches!(self.services.library.find(Name::from_bytes(name)), Ok(Some(_)))
    }

    fn keyed(&mut self, request: &Request) -> Reply {
        self.charge(KEYED_CYCLES);
        self.services.keyed_request(request)
    }

    fn parm(&self) -> &[u8] {
        &self.services.job.parm
    }
}
