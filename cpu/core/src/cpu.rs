//! The CPU as the machine sees it. The run loop is in `dispatch`.

use std::ops::Range;

use crate::code::Blocks;
use crate::jit::Jit;
use crate::memory::dat::FRAME;
use crate::memory::reach::Reach;
use crate::processor::Processor;
use crate::timing::Observer;
use crate::{
    Config, Engine, Exit, Interruption, OutsideStorage, Pending, Profile, Psw, State, Storage,
    StorageKey, Timing, Translated, WatchedStore,
};

/// One CPU and its main storage.
///
/// Register numbers are taken modulo 16.
pub struct Cpu {
    pub(crate) processor: Processor,
    pub(crate) blocks: Blocks,
    pub(crate) jit: Option<Jit>,
    pub(crate) observer: Observer,
    pub(crate) pending: Pending,
    pub(crate) stops_on_program_check: bool,
    /// The address and instruction count of the last [`Exit::Breakpoint`].
    pub(crate) last_breakpoint: Option<(u32, u64)>,
    /// An exit for the next run to return.
    pub(crate) deferred: Option<Exit>,
    config: Config,
}

fn number(n: usize) -> u8 {
    (n % 16) as u8
}

impl Cpu {
    /// A CPU after an initial CPU reset, with zeroed storage of `storage_bytes` rounded up to whole
    /// pages, and at most 2 GB. The host commits memory only as the storage is used.
    pub fn new(storage_bytes: usize, config: Config) -> Self {
        let mut processor = Processor::new(storage_bytes, config.z_instructions);
        processor.references = (config.timing == Timing::Pipeline).then(Vec::new);
        Self {
            processor,
            blocks: Blocks::default(),
            jit: None,
            observer: Observer::new(config.timing),
            pending: Pending::default(),
            stops_on_program_check: false,
            last_breakpoint: None,
            deferred: None,
            config,
        }
    }

    pub fn config(&self) -> Config {
        self.config
    }

    /// Chooses how instructions are executed, which changes no result and no count. A host that
    /// Cranelift has no back end for keeps the interpreter.
    pub fn set_engine(&mut self, engine: Engine) {
        self.jit = Jit::new(engine);
        self.blocks.clear(&mut self.processor);
        self.blocks.warm_up = self.jit.as_ref().map_or(0, Jit::warm_up);
        self.processor.tlb.reach = self.jit.is_some().then(Reach::default);
        self.processor.tlb.purge();
    }

    /// What the JIT has done so far.
    pub fn translated(&self) -> Translated {
        self.jit.as_ref().map(|jit| jit.totals).unwrap_or_default()
    }

    /// Takes an interruption now. The caller has checked that [`Self::enabled`] allows it.
    pub fn interrupt(&mut self, interruption: Interruption) {
        self.processor.interrupt(interruption);
    }

    /// The interruption subclasses that the PSW and the control registers allow now.
    pub fn enabled(&self) -> Pending {
        self.processor.enabled()
    }

    /// Says what is pending outside. A run ends as soon as the CPU is enabled for any of it.
    pub fn set_pending(&mut self, pending: Pending) {
        self.pending = pending;
    }

    /// The instructions attempted, including those that ended in a program interruption. EXECUTE
    /// and its target count as one.
    pub fn instructions(&self) -> u64 {
        self.processor.instructions
    }

    /// The cycles spent executing.
    pub fn cycles(&self) -> u64 {
        self.processor.cycles
    }

    /// Lets `cycles` pass in the wait state. They run the CPU timer, but not [`Self::cycles`].
    pub fn idle(&mut self, cycles: u64) {
        self.processor.timers.idle = self.processor.timers.idle.wrapping_add(cycles);
    }

    /// The clock comparator, in TOD-clock units.
    pub fn clock_comparator(&self) -> u64 {
        self.processor.timers.comparator
    }

    /// The CPU timer, in TOD-clock units. Its interruption is due while it is negative.
    pub fn cpu_timer(&self) -> i64 {
        self.processor.timers.cpu_timer(self.processor.cycles)
    }

    pub fn psw(&self) -> Psw {
        self.processor.psw
    }

    /// Loads a PSW, and leaves the stopped state.
    pub fn set_psw(&mut self, psw: Psw) {
        self.processor.psw = psw;
        self.processor.stopped = None;
    }

    /// The low 32 bits of a general register.
    pub fn gr(&self, n: usize) -> u32 {
        self.processor.gr[number(n)]
    }

    pub fn set_gr(&mut self, n: usize, value: u32) {
        self.processor.gr[number(n)] = value;
    }

    pub fn gr64(&self, n: usize) -> u64 {
        self.processor.gr.full(number(n))
    }

    pub fn set_gr64(&mut self, n: usize, value: u64) {
        self.processor.gr.set_full(number(n), value);
    }

    pub fn fpr(&self, n: usize) -> u64 {
        self.processor.fpr[n % 16]
    }

    pub fn set_fpr(&mut self, n: usize, value: u64) {
        self.processor.fpr[n % 16] = value;
    }

    pub fn ar(&self, n: usize) -> u32 {
        self.processor.ar[n % 16]
    }

    pub fn set_ar(&mut self, n: usize, value: u32) {
        self.processor.ar[n % 16] = value;
    }

    pub fn cr(&self, n: usize) -> u32 {
        self.processor.cr.0[n % 16]
    }

    pub fn set_cr(&mut self, n: usize, value: u32) {
        let mut registers = self.processor.cr;
        registers.0[n % 16] = value;
        self.processor.load_control(registers);
    }

    pub fn fpc(&self) -> u32 {
        self.processor.fpc
    }

    pub fn set_fpc(&mut self, value: u32) {
        self.processor.fpc = value;
    }

    pub fn prefix(&self) -> u32 {
        self.processor.prefix
    }

    /// Sets the prefix to the page of `address`. An address outside storage is ignored.
    pub fn set_prefix(&mut self, address: u32) {
        if self.storage().contains(address & FRAME) {
            self.processor.set_prefix(address & FRAME);
        }
    }

    /// The architected state and the counters, without storage and keys.
    pub fn state(&self) -> State {
        State::of(&self.processor)
    }

    /// Takes the registers and counters of `state`, and goes on with the run.
    pub fn load_registers(&mut self, state: &State) {
        state.load_into(&mut self.processor);
        self.set_prefix(state.prefix);
    }

    /// Returns to `state`. An unanswered request is dropped, and the pipeline model starts cold.
    pub fn restore(&mut self, state: &State) {
        self.load_registers(state);
        self.observer.reset(&mut self.processor);
        (self.processor.outstanding, self.processor.per) = (None, Default::default());
        (self.last_breakpoint, self.deferred) = (None, None);
    }

    /// Makes a run stop before an instruction at any of these logical addresses. The run that
    /// follows an [`Exit::Breakpoint`] goes past it.
    pub fn set_breakpoints(&mut self, addresses: &[u32]) {
        self.blocks.set_breakpoints(&mut self.processor, addresses);
    }

    /// Makes a run end with [`Exit::Limit`] after an instruction that stores into any of these
    /// absolute addresses, and stay there until [`Self::take_watched_store`].
    pub fn set_watchpoints(&mut self, ranges: &[Range<u32>]) {
        self.processor.set_watchpoints(ranges);
    }

    pub fn take_watched_store(&mut self) -> Option<WatchedStore> {
        self.processor.storage.watch.hit.take()
    }

    /// The absolute addresses of the pages that may have changed since the last call.
    pub fn take_changed_pages(&mut self) -> Vec<u32> {
        self.processor.take_changed_pages()
    }

    /// What the pipeline model has learned, on which later cycle counts depend.
    pub fn timing_state(&self) -> Vec<u64> {
        self.observer.state(&self.processor)
    }

    /// Returns the pipeline model to a [`Self::timing_state`]. `None` if `state` is not one.
    pub fn restore_timing(&mut self, state: &[u64]) -> Option<()> {
        self.observer.restore(&mut self.processor, state)
    }

    /// Chooses whether a program interruption ends the run with [`Exit::ProgramCheck`].
    pub fn stop_on_program_check(&mut self, stop: bool) {
        self.stops_on_program_check = stop;
    }

    /// Starts a new profile of the instructions that run from now on. Counts are not affected.
    pub fn start_profile(&mut self) {
        self.observer.profile = Some(Profile::default());
    }

    /// Ends profiling, and returns the profile if one was started.
    pub fn take_profile(&mut self) -> Option<Profile> {
        self.observer.profile.take()
    }

    pub fn storage(&self) -> &Storage {
        &self.processor.storage
    }

    /// Stores from outside, with no key check. Reference and change bits are set.
    pub fn write_absolute(&mut self, address: u32, bytes: &[u8]) -> Result<(), OutsideStorage> {
        if self.storage().bytes(address, bytes.len()).is_none() {
            let size = self.storage().size();
            return Err(OutsideStorage { address, length: bytes.len(), size });
        }
        self.processor.store_pages(address, bytes);
        self.blocks.catch_up(&mut self.processor);
        Ok(())
    }

    /// Sets the key of the page at an absolute address. An address outside storage is ignored.
    pub fn set_key(&mut self, address: u32, key: StorageKey) {
        if self.storage().contains(address) {
            self.processor.set_storage_key(address, key & StorageKey::all());
        }
    }

    /// Sets the key of each page, from the first.
    pub fn set_keys(&mut self, keys: &[StorageKey]) {
        let own = self.processor.storage.keys_mut();
        let count = own.len().min(keys.len());
        own[..count].copy_from_slice(&keys[..count]);
        self.processor.tlb.purge();
    }

    /// The absolute address that `logical` has in the current operand space (the primary space in
    /// the access-register mode), or `None` if it has none. Nothing is changed.
    pub fn translate(&self, logical: u32) -> Option<u32> {
        let p = &self.processor;
        p.existing(p.translate(p.route(0).space, logical & 0x7FFF_FFFF).ok()?.real).ok()
    }
}
