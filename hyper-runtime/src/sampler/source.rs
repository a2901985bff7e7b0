//! Where samples come from.

use std::ops::Range;

use super::{Batch, Chunk, Context, Origin, Rules, SharedSampler, Task, TermId, catch};
use crate::error::Error;

/// The machines on which a check runs.
pub(crate) trait SampleHost {
    /// Gives `lead` a source of samples of `terms`. A process that only draws for another one
    /// does that here, and never calls `lead`. Processes that agree on `digest` have the same plan.
    fn host(
        &self,
        terms: Terms<'_>,
        digest: &dyn Fn() -> u64,
        lead: &mut dyn FnMut(&mut dyn Source),
    ) -> Result<(), Error>;
}

/// Where a test gets its samples.
pub(crate) trait Source {
    /// How many rounds of `terms` terms to draw next, when `used` are behind and the test will
    /// look again after `needed` more.
    fn wave_length(&self, terms: usize, used: u64, needed: u64) -> u64;

    /// One chunk for each of `terms`.
    fn draw(&mut self, terms: &[TermId], samples: Range<u64>) -> Vec<Chunk>;
}

/// The outermost terms of a check.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub rules: &'a Rules,
    pub samplers: &'a [Box<SharedSampler<'a>>],
    pub origins: &'a [Origin],
}

impl<'a> Terms<'a> {
    /// Carries out `task` on this thread. A panic becomes the batch's fault.
    pub fn run(&self, term: TermId, task: Task) -> Batch<'a> {
        let origin = &self.origins[term.0];
        let batch = Batch::new(Context { rules: self.rules, origin, root: origin }, task);
        let place = || {
            let (seed, sample, step) =
                (self.rules.config.seed, batch.sample.get(), batch.step.get());
            format!("(seed {seed}, sample {sample}, step {step})")
        };
        if let Err(panic) = catch(|| self.samplers[term.0](&batch), place) {
            batch.fail(panic);
        }
        batch
    }

    pub fn draw(&self, term: TermId, samples: Range<u64>) -> Chunk {
        let batch = self.run(term, Task::Draw(samples.clone()));
        let reached = batch.sample.get();
        let chunk = batch.into_chunk();
        if chunk.fault.is_none() || samples.start + chunk.column.len() as u64 >= reached {
            return chunk;
        }
        // Unwinding lost the samples before the panic, and one of them may be the deciding one.
        let before = self.draw(term, samples.start..reached);
        Chunk::join([(reached - samples.start, before), (1, chunk)])
    }
}
