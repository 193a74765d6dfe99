//! One hypercall of one task: its command's options, and the ways in which it can stop short.

use zsys_commands::{
    Condition, Descriptor, DescriptorFlags, Function, Keyword, condition, keyword, linkage,
};
use zsys_ebcdic::Name;
use zsys_guest::{conditions, eib, lka, slot, storage, tca, tctte};
use zsys_layout::{Address, Field, Value};
use zsys_machine::{AccessKey, Fault, System};

use crate::task::{Task, Wait};

/// Why a hypercall did not simply finish.
#[derive(Debug)]
pub enum Halt {
    /// The command is over, with this condition and RESP2.
    Raise(Condition, u32),
    /// The task is to abend, for this cause.
    Abend(&'static str, String),
    /// The command is over, and the program is to return.
    Return,
    /// The rest are repeated, after what they ask for.
    Wait(Wait),
    /// Other tasks are to run.
    Yield,
    Storage {
        length: u32,
        kind: u8,
        old: Option<Held>,
    },
    /// A channel command on the TIOA.
    Io {
        command: u8,
        length: usize,
    },
    /// The terminal's next input.
    Input(Wait),
}

pub type Reply<T = ()> = Result<T, Halt>;

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Abend("AEYD", format!("an argument's address is not the program's to use ({fault})"))
    }
}

pub fn raise<T>(condition: Condition, resp2: u32) -> Reply<T> {
    Err(Halt::Raise(condition, resp2))
}

/// Raises a condition if `test` holds.
pub fn raise_if(test: bool, condition: Condition, resp2: u32) -> Reply {
    if test { raise(condition, resp2) } else { Ok(()) }
}

/// What storage given to a SET option is for. It lasts until the next command with the same use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    TerminalInput,
    TemporaryStorage,
    TransientData,
    /// From a file, or from its browse with a REQID.
    Record(Name<8>, Option<i16>),
    StartData,
    Pages,
    TaskList,
    TimerEvent,
    /// The parameter list of CECI's command.
    Interpreter,
    /// The TWA.
    WorkArea,
}

#[derive(Clone, Copy, Debug)]
pub struct Held {
    pub purpose: Use,
    pub address: Address,
    pub length: u32,
    pub kind: u8,
}

pub struct Call<'a> {
    pub system: &'a mut System,
    pub task: &'a mut Task,
    pub function: Function,
    pub flags: DescriptorFlags,
    /// The link level's block.
    pub level: Address,
    /// The program's key, and the address bits of its mode.
    key: AccessKey,
    mask: u32,
    /// Each option, with its word of the parameter list.
    options: Vec<(Keyword, Option<u32>)>,
}

impl<'a> Call<'a> {
    pub fn new(system: &'a mut System, task: &'a mut Task) -> Self {
        let (function, flags, key) = (Function(0), DescriptorFlags::empty(), system.door.key());
        let (level, mask, options) = (Address::NULL, u32::MAX >> 1, Vec::new());
        Self { system, task, function, flags, level, key, mask, options }
    }

    /// Reads the command that the current link level has issued.
    pub fn read_command(&mut self) -> Result<(), Fault> {
        self.level = self.tca(tca::TCALKA)?;
        let door = &self.system.door;
        self.key = AccessKey(door.get(self.level, lka::LKAPSW)?[1] >> 4);
        self.mask = door.get(self.level, lka::LKAMASK)?;
        let at = door.get(self.level, lka::LKADESC)?;
        let bytes = door.read(at, Descriptor::length(door.read_value(at, self.key)?), self.key)?;
        let descriptor = Descriptor::new(bytes).ok_or(Fault::Addressing)?;
        (self.function, self.flags) = (descriptor.function(), descriptor.flags());
        let mut word = door.get(self.level, lka::LKALIST)?;
        for (keyword, has_value) in descriptor.keywords() {
            word = word + if has_value { 4 } else { 0 };
            let value = has_value.then(|| door.read_value(word, self.key)).transpose()?;
            self.options.push((keyword, value));
        }
        Ok(())
    }

    pub fn tca<T: Value>(&self, field: Field<T>) -> Result<T, Fault> {
        self.system.door.get(self.task.id.0, field)
    }

    pub fn set_tca<T: Value>(&mut self, field: Field<T>, value: T) -> Result<(), Fault> {
        self.system.door.set(self.task.id.0, field, value)
    }

    pub fn set_flag(&mut self, flag: u8) -> Result<(), Fault> {
        self.set_tca(tca::TCAFLAGS, self.tca(tca::TCAFLAGS)? | flag)
    }

    pub fn tctte<T: Value>(&self, field: Field<T>) -> Result<T, Fault> {
        self.system.door.get(self.task.tctte, field)
    }

    /// What the terminal's conversation is to go on with.
    pub fn next_transaction(&self) -> Result<Option<Name<4>>, Fault> {
        Ok(Some(self.tctte(tctte::TCTTETC)?).filter(|name| name.0 != [0; 4]))
    }

    /// The task's latest command, whether or not this hypercall is for it.
    pub fn last_function(&self) -> Result<Function, Fault> {
        Ok(Function(u16::from_be_bytes(self.system.door.get(self.task.eib, eib::EIBFN)?.0)))
    }

    pub fn set_eib<T: Value>(&mut self, field: Field<T>, value: T) -> Result<(), Fault> {
        self.system.door.set(self.task.eib, field, value)
    }

    pub fn set_resource(&mut self, name: &[u8]) -> Result<(), Fault> {
        self.set_eib(eib::EIBRSRCE, Name::from_bytes(name))
    }

    pub fn is_zcics(&self) -> bool {
        self.flags.contains(DescriptorFlags::ZCICS)
    }

    /// Whether a HANDLE CONDITION would take this condition to a label.
    pub fn handles(&self, condition: Condition) -> Reply<bool> {
        let block = self.system.door.get(self.level, lka::LKAHCN)?;
        if block == Address::NULL || self.flags.contains(DescriptorFlags::NOHANDLE) {
            return Ok(false);
        }
        let slot = block + conditions::HCNSLOTS.offset + 4 * u32::from(condition.0);
        Ok(self.read_value::<i32>(slot)? > slot::SLSYSTEM)
    }

    pub fn has(&self, keyword: Keyword) -> bool {
        self.options.iter().any(|option| option.0 == keyword)
    }

    fn word(&self, keyword: Keyword) -> Option<u32> {
        self.options.iter().find(|option| option.0 == keyword)?.1
    }

    /// Where an option's value is, if it was given one.
    pub fn address(&self, keyword: Keyword) -> Option<Address> {
        self.word(keyword).map(|word| Address(word & self.mask))
    }

    pub fn value<T: Value>(&self, keyword: Keyword) -> Reply<Option<T>> {
        let read = |address| self.system.door.read_value(address, self.key);
        Ok(self.address(keyword).map(read).transpose()?)
    }

    /// The value of an option that the command cannot be without.
    pub fn need<T: Value>(&self, keyword: Keyword) -> Reply<T> {
        self.value(keyword)?.ok_or(Halt::Raise(condition::INVREQ, 0))
    }

    /// A length that may be given as a halfword or as a fullword.
    pub fn length(&self, half: Keyword, full: Keyword) -> Reply<Option<i32>> {
        Ok(self.value::<i16>(half)?.map(i32::from).or(self.value(full)?))
    }

    pub fn read(&self, address: Address, length: usize) -> Reply<&[u8]> {
        Ok(self.system.door.read(address, length, self.key)?)
    }

    pub fn read_value<T: Value>(&self, address: Address) -> Reply<T> {
        Ok(self.system.door.read_value(address, self.key)?)
    }

    pub fn write(&mut self, address: Address, bytes: &[u8]) -> Reply {
        Ok(self.system.door.write(address, bytes, self.key)?)
    }

    /// So many bytes of an option that the command cannot be without.
    pub fn bytes(&self, keyword: Keyword, length: usize) -> Reply<&[u8]> {
        self.read(self.address(keyword).ok_or(Halt::Raise(condition::INVREQ, 0))?, length)
    }

    /// Gives bytes to an option, if the program named it.
    pub fn put_bytes(&mut self, keyword: Keyword, bytes: &[u8]) -> Reply {
        self.address(keyword).map_or(Ok(()), |address| self.write(address, bytes))
    }

    pub fn put<T: Value>(&mut self, keyword: Keyword, value: T) -> Reply {
        self.put_bytes(keyword, value.bytes().as_ref())
    }

    /// Where the register that a pointer option names is kept.
    fn register(&self, keyword: Keyword) -> Option<Address> {
        let number = self.word(keyword)?.checked_sub(linkage::IN_REGISTER)?;
        Some(self.level + lka::LKAREGS.offset + 4 * number)
    }

    /// The address that a pointer option holds.
    pub fn pointer(&self, keyword: Keyword) -> Reply<Address> {
        let word: u32 =
            self.register(keyword).map_or_else(|| self.need(keyword), |at| self.read_value(at))?;
        Ok(Address(word & self.mask))
    }

    pub fn put_pointer(&mut self, keyword: Keyword, word: u32) -> Reply {
        match self.register(keyword) {
            Some(place) => Ok(self.system.door.set(place, Field::at(0), word)?),
            None => self.put(keyword, word),
        }
    }

    /// Gets cleared storage of a kind. The caller must keep the address where its next repetition
    /// finds it.
    pub fn obtain(&mut self, length: u32, kind: u8) -> Reply<Address> {
        self.replace(None, length, kind)
    }

    fn replace(&mut self, old: Option<Held>, length: u32, kind: u8) -> Reply<Address> {
        // The need may have changed since GBL was asked, as when a program has been replaced.
        if self.task.progress.storage.take() == Some((length, kind)) {
            return Ok(self.tca(tca::TCAAREA)?);
        }
        Err(Halt::Storage { length, kind, old })
    }

    /// The kind of task storage that the program can address.
    pub fn storage_kind(&self) -> u8 {
        if self.mask >> 24 == 0 { storage::STBELOW } else { 0 }
    }

    /// Room for a SET option's data.
    pub fn hold(&mut self, purpose: Use, length: usize) -> Reply<Address> {
        self.hold_of_kind(purpose, length, self.storage_kind())
    }

    pub fn hold_of_kind(&mut self, purpose: Use, length: usize, kind: u8) -> Reply<Address> {
        let length = length.next_multiple_of(256).max(256) as u32;
        let at =
            self.task.held.iter().position(|held| (held.purpose, held.kind) == (purpose, kind));
        if let Some(held) = at.map(|at| self.task.held[at]).filter(|held| held.length >= length) {
            return Ok(held.address);
        }
        let old = at.map(|at| self.task.held.swap_remove(at));
        let address = self.replace(old, length, kind)?;
        self.task.held.push(Held { purpose, address, length, kind });
        Ok(address)
    }

    /// Gives a record to INTO or SET, and its whole length to LENGTH. Returns whether INTO was too
    /// short. It may halt for storage, so it comes before any change.
    pub fn deliver(&mut self, purpose: Use, record: &[u8]) -> Reply<bool> {
        let mut room = record.len();
        if self.has(keyword::SET) {
            let address = self.hold(purpose, record.len())?;
            self.write(address, record)?;
            self.put_pointer(keyword::SET, address.0)?;
        } else if self.has(keyword::INTO) {
            room = self.value::<i16>(keyword::LENGTH)?.map_or(room, |most| most.max(0) as usize);
            self.put_bytes(keyword::INTO, &record[..room.min(record.len())])?;
        }
        self.put(keyword::LENGTH, record.len() as u16)?;
        Ok(room < record.len())
    }

    /// Raises SYSIDERR if the command names another region than `own`.
    pub fn check_sysid(&self, own: Name<4>) -> Reply {
        let named = self.value(keyword::SYSID)?.filter(|&name: &Name<4>| name != Name::BLANK);
        raise_if(named.is_some_and(|name| name != own), condition::SYSIDERR, 0)
    }
}
