//! The cache of predecoded blocks.
//!
//! A block is a run of instructions within one page. It goes on past conditional branches, so it
//! has one entry and several exits. An *empty* block marks an instruction that must be fetched each
//! time: one that crosses a page, has a breakpoint, or is patched again and again by the program.

use rustc_hash::{FxHashMap, FxHashSet};
use zsys_isa::Text;

use super::Instruction;
use crate::jit::Shelf;
use crate::memory::{BYTE_INDEX, BlockRef, Disturbance, PAGE_SIZE, rest_of_page};
use crate::processor::Processor;

/// The most instructions in a block. Their cycles must fit in 16 bits.
const BLOCK_LIMIT: u8 = 48;

/// The cache starts afresh at this many instructions, which take 32 MB.
const CAPACITY: usize = 1 << 19;

/// After this many stores into a halfword, instructions in it are no longer predecoded.
const PATCH_LIMIT: u8 = 4;

/// A longer store than one MVC can make loads a program rather than patches one.
const LONGEST_PATCH: u32 = 256;

const EMPTY: BlockRef = BlockRef { start: 0, length: 0 };

/// The starts of discarded blocks, by their length.
type Vacancies = FxHashMap<u32, Vec<u32>>;

#[derive(Default)]
struct Page {
    /// By logical address, on which relative operands and link information depend.
    blocks: FxHashMap<u32, BlockRef>,
    /// For each halfword, how many stores into it have discarded code. Empty until one does.
    patches: Vec<u8>,
    translations: Shelf,
}

impl Page {
    fn is_volatile(&self, absolute: u32, length: u32) -> bool {
        let first = (absolute & BYTE_INDEX) as usize / 2;
        let counts = self.patches.get(first..first + length as usize / 2).unwrap_or_default();
        counts.iter().any(|&count| count >= PATCH_LIMIT)
    }

    fn discard(&mut self, store: Disturbance, vacant: &mut Vacancies) {
        for (_, block) in self.blocks.drain().filter(|(_, block)| block.length > 0) {
            vacant.entry(block.length).or_default().push(block.start);
        }
        self.translations = Shelf::default();
        if store.length > LONGEST_PATCH {
            return self.patches.clear();
        }
        self.patches.resize(PAGE_SIZE as usize / 2, 0);
        let offset = (store.absolute & BYTE_INDEX) as usize;
        for count in &mut self.patches[offset / 2..(offset + store.length as usize).div_ceil(2)] {
            *count = count.saturating_add(1);
        }
    }
}

/// The block that followed an exit the last time it was taken.
///
/// The TLB would give the same answer, but only once the branch address has been computed. A link
/// lets the host start on the next block at once, and check the address on the side.
#[derive(Clone, Copy)]
struct Link {
    tag: u64,
    block: BlockRef,
}

const UNLINKED: Link = Link { tag: 0, block: EMPTY };

#[derive(Default)]
pub(crate) struct Blocks {
    instructions: Vec<Instruction>,
    /// For each instruction, where the block went after ending there.
    links: Vec<Link>,
    /// For the first instruction of each block, how many more runs will make it hot.
    countdowns: Vec<u32>,
    /// The countdown of a new block.
    pub warm_up: u32,
    vacant: Vacancies,
    /// By absolute address.
    pages: FxHashMap<u32, Page>,
    breakpoints: FxHashSet<u32>,
}

impl Blocks {
    #[inline(always)]
    pub fn instructions(&self, block: BlockRef) -> &[Instruction] {
        &self.instructions[block.start as usize..block.start as usize + block.length as usize]
    }

    pub fn has_breakpoint(&self, address: u32) -> bool {
        self.breakpoints.contains(&address)
    }

    pub fn set_breakpoints(&mut self, p: &mut Processor, addresses: &[u32]) {
        let breakpoints = addresses.iter().copied().collect();
        if self.breakpoints != breakpoints {
            self.breakpoints = breakpoints;
            self.clear(p);
        }
    }

    /// The block at the PSW's address.
    #[inline(always)]
    pub fn current(&mut self, p: &mut Processor) -> BlockRef {
        p.tlb.block(p.psw.address).unwrap_or_else(|| self.find(p))
    }

    /// The block at the PSW's address, now that `executed` instructions of `block` have run.
    #[inline(always)]
    pub fn successor(&mut self, p: &mut Processor, block: BlockRef, executed: u8) -> BlockRef {
        let tag = p.tlb.block_tag(p.psw.address);
        let link = &mut self.links[block.start as usize + usize::from(executed) - 1];
        if link.tag != tag {
            let Some(block) = p.tlb.block(p.psw.address) else { return self.find(p) };
            *link = Link { tag, block };
        }
        link.block
    }

    /// Counts a run of `block`, and says whether it is hot.
    #[inline(always)]
    pub fn heat(&mut self, block: BlockRef) -> bool {
        let Some(left) = self.countdowns.get_mut(block.start as usize) else { return false };
        if block.length == 0 || *left == 0 {
            return block.length != 0;
        }
        *left -= 1;
        false
    }

    /// Makes the block at `address`, in the page at `frame`, hot after `runs` more.
    pub fn set_countdown(&mut self, frame: u32, address: u32, runs: u32) {
        let block = self.pages.get(&frame).and_then(|page| page.blocks.get(&address));
        if let Some(block) = block.filter(|block| block.length > 0) {
            self.countdowns[block.start as usize] = runs;
        }
    }

    /// What has been translated from the page at absolute address `frame`.
    pub fn translations(&mut self, frame: u32) -> &mut Shelf {
        &mut self.pages.entry(frame).or_default().translations
    }

    /// The instructions of every block in the page at `frame`, each with the address at which the
    /// run went on when it last left the block there.
    pub fn decoded(&self, frame: u32) -> impl Iterator<Item = (&Instruction, Option<u32>)> {
        let blocks = self.pages.get(&frame).into_iter().flat_map(|page| page.blocks.values());
        blocks.flat_map(|block| block.start..block.start + block.length).map(|n| {
            let tag = self.links[n as usize].tag;
            (&self.instructions[n as usize], (tag != 0).then_some(tag as u32))
        })
    }

    /// Finds or builds the block at the PSW's address, for which the TLB has no entry.
    #[cold]
    #[inline(never)]
    fn find(&mut self, p: &mut Processor) -> BlockRef {
        self.catch_up(p);
        if p.tlb.recycle_block_tags() || self.instructions.len() >= CAPACITY {
            self.clear(p);
        }
        let address = p.psw.address;
        let Ok((absolute, true)) = p.locate_instruction(address) else {
            // Fetching the instruction on its own will raise any exception again.
            p.withdraw_exception();
            return EMPTY;
        };
        let page = self.pages.entry(absolute & !BYTE_INDEX).or_default();
        let block = match page.blocks.get(&address) {
            Some(&block) => block,
            None => self.build(p, address, absolute),
        };
        p.tlb.fill_block(address, block);
        block
    }

    /// Discards the code that has been stored into.
    pub fn catch_up(&mut self, p: &mut Processor) {
        if p.disturbed {
            for store in p.take_disturbances() {
                if let Some(page) = self.pages.get_mut(&(store.absolute & !BYTE_INDEX)) {
                    page.discard(store, &mut self.vacant);
                }
            }
        }
    }

    fn build(&mut self, p: &mut Processor, address: u32, absolute: u32) -> BlockRef {
        let page = self.pages.entry(absolute & !BYTE_INDEX).or_default();
        let start = self.instructions.len();
        let room = rest_of_page(address);
        let (mut offset, mut cycles) = (0, 0);
        for count in 1..=BLOCK_LIMIT {
            let Some(text) = Text::from_bytes(p.storage.slice(absolute + offset, room - offset))
            else {
                break;
            };
            let length = text.length() as u32;
            if page.is_volatile(absolute + offset, length)
                || self.breakpoints.contains(&(address + offset))
            {
                break;
            }
            let mut i = Instruction::decode(text, address + offset, p.decoded.z_instructions);
            cycles += i.cycles;
            (i.block_instructions, i.block_cycles) = (count, cycles);
            self.instructions.push(i);
            offset += length;
            if i.ends_block() || i.has_open_cost() {
                break;
            }
        }
        if offset > 0 {
            p.watch_code(absolute, offset);
        }
        let block = self.place(start);
        self.pages.entry(absolute & !BYTE_INDEX).or_default().blocks.insert(address, block);
        block
    }

    /// Makes a block of the instructions from `first` on. It takes a discarded block's place if it
    /// can, so that loading programs again and again does not fill the cache.
    fn place(&mut self, first: usize) -> BlockRef {
        let length = self.instructions.len() - first;
        let vacancy = self.vacant.get_mut(&(length as u32)).and_then(Vec::pop);
        if let Some(start) = vacancy.map(|start| start as usize) {
            self.instructions.copy_within(first.., start);
            self.instructions.truncate(first);
            self.links[start..][..length].fill(UNLINKED);
            self.countdowns[start..][..length].fill(self.warm_up);
        }
        self.links.resize(self.instructions.len(), UNLINKED);
        self.countdowns.resize(self.instructions.len(), self.warm_up);
        BlockRef { start: vacancy.unwrap_or(first as u32), length: length as u32 }
    }

    pub fn clear(&mut self, p: &mut Processor) {
        self.instructions.clear();
        self.links.clear();
        self.countdowns.clear();
        self.vacant.clear();
        p.tlb.forget_blocks();
        self.pages.drain().for_each(|(absolute, _)| p.unwatch_page(absolute));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Config, Cpu, Limit, Psw};

    #[test]
    fn code_that_is_loaded_again_takes_the_old_code_s_place() {
        let mut cpu = Cpu::new(1 << 16, Config::default());
        let mut sizes = Vec::new();
        for step in 1..=20 {
            // 100 of `AHI 1,step`, which make several blocks, and a jump back.
            let code = [[0xA7, 0x1A, 0, step].repeat(100), vec![0xA7, 0xF4, 0xFF, 0x38]].concat();
            cpu.write_absolute(0x1000, &code).unwrap();
            cpu.set_psw(Psw::from_bytes([0, 8, 0, 0, 0x80, 0, 0x10, 0]));
            cpu.set_gr(1, 0);
            cpu.run(Limit::at_instruction(cpu.instructions() + 3 * 101));
            assert_eq!(cpu.gr(1), 300 * u32::from(step));
            sizes.push(cpu.blocks.instructions.len());
        }
        assert_eq!(sizes, [101; 20]);
    }
}
