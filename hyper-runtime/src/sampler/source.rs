//! Where samples come from.

use std::ops::Range;

use super::{
    Batch, CheckState, Chunk, Context, SharedSampler, Slot, Task, TermId, TermState, catch,
};
use crate::error::Error;

/// The machines on which a check runs.
pub(crate) trait SampleHost: Sync {
    /// Gives `lead` a source of samples of `terms`. A process that only draws for another one
    /// does that here, and never calls `lead`. Processes that agree on `digest` have the same plan.
    fn host(
        &self,
        terms: Terms<'_>,
        digest: &dyn Fn() -> u64,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error>;
}

/// Terms whose samples are drawn together, by one call of [`Terms::draw`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct TermGroup {
    pub terms: Vec<TermId>,
}

impl TermGroup {
    pub fn single(term: TermId) -> Self {
        TermGroup { terms: vec![term] }
    }

    /// The terms of all `groups`, in the order in which a [`Source`] gives their chunks.
    pub fn terms_of(groups: &[TermGroup]) -> impl Iterator<Item = TermId> {
        groups.iter().flat_map(|group| &group.terms).copied()
    }
}

/// Where a test gets its samples.
pub(crate) trait Source {
    /// How many rounds of `groups` to draw next, when `used` are behind and the test will look
    /// again after `needed` more.
    fn wave_length(&self, groups: &[TermGroup], used: u64, needed: u64) -> u64;

    /// One chunk for each term of each group.
    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk>;
}

/// The outermost terms of a check.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub check: &'a CheckState,
    pub samplers: &'a [Box<SharedSampler<'a>>],
    pub states: &'a [TermState],
}

impl<'a> Terms<'a> {
    /// Carries out `task` on this thread. A panic becomes the batch's fault.
    pub fn run(&self, term: TermId, task: Task) -> Batch<'a> {
        let state = &self.states[term.0];
        let mut batch = Batch::new(Context { check: self.check, term: state, root: state }, task);
        let occupied = Slot::occupy(state.text, batch.sample.get());
        batch.slot = occupied.as_ref().map(|occupied| occupied.0.clone());
        let place = || {
            let (seed, sample, step) =
                (self.check.config.seed, batch.sample.get(), batch.step.get());
            format!("(seed {seed}, sample {sample}, step {step})")
        };
        if let Err(panic) = catch(|| self.samplers[term.0](&batch), place) {
            batch.fail(panic);
        }
        batch
    }

    /// One chunk for each term of `group`, drawn on this thread.
    pub fn draw(&self, group: &TermGroup, samples: Range<u64>) -> Vec<Chunk> {
        group.terms.iter().map(|&term| self.draw_one(term, samples.clone())).collect()
    }

    pub fn draw_one(&self, term: TermId, samples: Range<u64>) -> Chunk {
        let batch = self.run(term, Task::Draw(samples.clone()));
        let reached = batch.sample.get();
        let chunk = batch.into_chunk();
        if chunk.fault.is_none() || samples.start + chunk.column.len() as u64 >= reached {
            return chunk;
        }
        // Unwinding lost the samples before the panic, and one of them may be the deciding one.
        let before = self.draw_one(term, samples.start..reached);
        Chunk::join([(reached - samples.start, before), (1, chunk)])
    }
}
