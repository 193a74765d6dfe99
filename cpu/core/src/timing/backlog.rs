//! What the pipeline model has yet to be shown, and a checkpoint must therefore keep.
//!
//! The store of an answer comes after its instruction has retired, and is charged to the next one.
//! A purge of the TLB by the target of an EXECUTE waits for the next refill.

use crate::memory::{PAGE_SIZE, Reference};
use crate::processor::Processor;

/// Whether there was a purge, and three words for each reference. An empty backlog has no words.
pub(super) fn state(p: &Processor) -> Vec<u64> {
    let references = p.references.as_deref().unwrap_or_default();
    if references.is_empty() && !p.purged {
        return Vec::new();
    }
    let words = references.iter().flat_map(|it| [it.logical, it.absolute, it.length]);
    [p.purged.into()].into_iter().chain(words.map(u64::from)).collect()
}

/// Takes all of `words`.
pub(super) fn restore(p: &mut Processor, words: &mut impl Iterator<Item = u64>) -> Option<()> {
    p.purged = words.next().is_some_and(|word| word != 0);
    let mut references = Vec::new();
    while let Some(first) = words.next() {
        let [logical, absolute, length] = [first, words.next()?, words.next()?].map(|it| it as u32);
        if length > PAGE_SIZE || !p.storage.contains(absolute) {
            return None;
        }
        references.push(Reference { logical, absolute, length });
    }
    p.references = Some(references);
    Some(())
}
