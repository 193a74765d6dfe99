//! Where the cycles go.
//!
//! Every instruction costs what its row says, and the run loop adds that up for nothing. An
//! [`Observer`] is shown each instruction only when stalls are modelled or a profile is wanted.

mod associative;
mod backlog;
pub(crate) mod parameters;
mod pipeline;
mod profile;

pub use profile::{Profile, Sample, Stall};

use crate::Timing;
use crate::code::Instruction;
use crate::exception::Break;
use crate::processor::Processor;
use pipeline::Pipeline;
use profile::Stalls;

pub(crate) struct Observer {
    pipeline: Option<Pipeline>,
    pub profile: Option<Profile>,
}

impl Observer {
    pub fn new(timing: Timing) -> Self {
        Self { pipeline: (timing == Timing::Pipeline).then(Pipeline::new), profile: None }
    }

    pub fn is_active(&self) -> bool {
        self.pipeline.is_some() || self.profile.is_some()
    }

    /// Empties the modelled cache, TLB and branch target buffer.
    pub fn reset(&mut self, p: &mut Processor) {
        if let Some(pipeline) = &mut self.pipeline {
            *pipeline = Pipeline::new();
            (p.references, p.purged) = (Some(Vec::new()), false);
        }
    }

    pub fn state(&self, p: &Processor) -> Vec<u64> {
        let state = |pipeline: &Pipeline| [pipeline.state(), backlog::state(p)].concat();
        self.pipeline.as_ref().map_or(Vec::new(), state)
    }

    pub fn restore(&mut self, p: &mut Processor, state: &[u64]) -> Option<()> {
        let mut words = state.iter().copied();
        if let Some(pipeline) = &mut self.pipeline {
            pipeline.restore(&mut words)?;
            backlog::restore(p, &mut words)?;
        }
        words.next().is_none().then_some(())
    }

    /// Called before the first instruction of a block.
    #[inline(always)]
    pub fn enter(&mut self, p: &mut Processor, first: &Instruction) {
        if let Some(pipeline) = &mut self.pipeline {
            pipeline.enter(p, first);
        }
    }

    /// Called after each instruction, with the processor's cycle count from before it.
    #[inline(always)]
    pub fn retire(&mut self, p: &mut Processor, i: &Instruction, stop: Break, before: u64) {
        let execution = u64::from(i.cycles) + (p.cycles - before);
        let mut stalls = Stalls::default();
        if let Some(pipeline) = &mut self.pipeline {
            p.cycles += pipeline.retire(p, i, stop, execution, &mut stalls);
        }
        if let Some(profile) = &mut self.profile {
            profile.add(i.address(), execution, &stalls);
        }
    }
}
