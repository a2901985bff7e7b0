//! The interfaces through which a check asks for samples, and the code that draws them.

use std::ops::Range;

use super::{
    Batch, CheckState, Chunk, Context, FamilySampler, SampleOrigin, Seeding, SharedSampler, Task,
    TermId, TermState, ThreadStatus, catch,
};
use crate::error::Error;

/// With external randomness, this many terms keep runs as they are drawn, which bounds the memory.
const TERMS_THAT_KEEP_RUNS: usize = 1000;

/// What a host of several processes needs of a plan, besides its terms.
#[cfg_attr(not(feature = "mpi"), expect(dead_code))]
#[derive(Clone, Copy)]
pub(crate) struct HostedPlan<'a> {
    /// Processes that agree on its result have the same plan.
    pub digest: &'a dyn Fn() -> u64,
    /// Does what another process asked of the comparison with this index, through [`Peers::ask`].
    #[cfg(feature = "mpi")]
    pub serve: &'a dyn Fn(usize, &[u8]) -> Vec<u8>,
}

/// The other processes of a check, for a comparison that divides whole checks among them.
#[cfg(feature = "mpi")]
pub(crate) trait Peers: Sync {
    fn count(&self) -> usize;

    /// Sends each peer its request, does `meanwhile`, and returns their answers.
    fn ask(
        &self,
        index: usize,
        requests: Vec<Vec<u8>>,
        meanwhile: &mut dyn FnMut(),
    ) -> Result<Vec<Vec<u8>>, Error>;
}

/// The machines on which a check runs.
pub(crate) trait SampleHost: Sync {
    /// Gives `lead` a source of samples of `terms`. A process that only draws for another one
    /// does that here, and never calls `lead`.
    fn host(
        &self,
        terms: Terms<'_>,
        plan: HostedPlan<'_>,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error>;

    /// They can be asked only while `lead` runs.
    #[cfg(feature = "mpi")]
    fn peers(&self) -> Option<&dyn Peers> {
        None
    }
}

/// Terms that read the same runs. A group is a single term, or copies of a term with the same starts.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct TermGroup {
    pub terms: Vec<TermId>,
    pub seeding: Seeding,
}

impl TermGroup {
    /// Returns each term of `groups` with its generators, in the order of a [`Source`]'s chunks.
    pub fn members_of(groups: &[TermGroup]) -> impl Iterator<Item = (TermId, Seeding)> {
        groups.iter().flat_map(|group| group.terms.iter().map(|&term| (term, group.seeding)))
    }

    /// Returns each term of `groups`, in the order of a [`Source`]'s chunks.
    pub fn terms_of(groups: &[TermGroup]) -> impl Iterator<Item = TermId> {
        groups.iter().flat_map(|group| &group.terms).copied()
    }
}

/// Where a test gets its samples.
pub(crate) trait Source {
    /// Returns how many rounds of `groups` to draw next. The test has had `used` rounds, and will
    /// look at its evidence again after `needed` more.
    fn wave_length(&self, groups: &[TermGroup], used: u64, needed: u64) -> u64;

    /// Returns one chunk for each term of each group.
    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk>;

    /// Lets other checks in this process take their turns, until the next draw.
    fn pause(&mut self) {}
}

/// The outermost terms of a check.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub check: &'a CheckState,
    pub samplers: &'a [Box<SharedSampler<'a>>],
    pub families: &'a [Box<FamilySampler<'a>>],
    pub states: &'a [TermState],
}

impl<'a> Terms<'a> {
    fn batch(&self, term: TermId, seeding: Seeding, task: Task) -> Batch<'a> {
        let state = &self.states[term.0];
        let context = Context { check: self.check, term: state, root: state, seeding };
        let mut batch = Batch::new(context, task);
        batch.keeps_runs =
            self.origin(term) == SampleOrigin::External && term.0 < TERMS_THAT_KEEP_RUNS;
        batch
    }

    /// Carries out `task` on this thread. A panic becomes the batch's fault.
    pub(super) fn run(&self, term: TermId, seeding: Seeding, task: Task) -> Batch<'a> {
        self.run_with(term, seeding, task, |_| {})
    }

    /// Does what [`Self::run`] does, but lets `prepare` change the batch first.
    pub(super) fn run_with(
        &self,
        term: TermId,
        seeding: Seeding,
        task: Task,
        prepare: impl FnOnce(&mut Batch<'a>),
    ) -> Batch<'a> {
        let mut batch = self.batch(term, seeding, task);
        prepare(&mut batch);
        self.guard(&[term], &mut batch, |batch| self.samplers[term.0](batch));
        batch
    }

    /// Runs `work` where a watcher can name its sample, and a panic is caught.
    fn guard(&self, members: &[TermId], batch: &mut Batch<'a>, work: impl FnOnce(&Batch<'a>)) {
        let members = members.iter().map(|&term| (term, &self.states[term.0].bindings));
        let lets = batch.let_log.clone().unwrap_or_default();
        let occupied = ThreadStatus::occupy(batch.context, batch.sample.get(), lets, members);
        batch.status = occupied.as_ref().map(|occupied| occupied.0.clone());
        let place = || {
            let seed = self.check.config.seed;
            let sample = batch.sample.get();
            let step = batch.step.get();
            format!("(seed {seed}, sample {sample}, step {step})")
        };
        if let Err(panic) = super::admission::as_sample(|| catch(|| work(batch), place)) {
            batch.fail(panic);
        }
    }

    /// Draws one chunk for each term of `group` on this thread.
    pub fn draw(&self, group: &TermGroup, samples: Range<u64>) -> Vec<Chunk> {
        if group.terms.len() > 1
            && let Some(chunks) = self.draw_together(group, samples.clone())
        {
            return chunks;
        }
        group
            .terms
            .iter()
            .map(|&term| self.draw_one(term, group.seeding, samples.clone()))
            .collect()
    }

    /// Draws the terms of `group` from the same runs. Returns `None` after any fault, since that may
    /// belong to a member that needs no more samples.
    pub fn draw_together(&self, group: &TermGroup, samples: Range<u64>) -> Option<Vec<Chunk>> {
        let memberships: Vec<_> =
            group.terms.iter().map(|term| self.states[term.0].family).collect::<Option<_>>()?;
        let mut batches: Vec<_> = group
            .terms
            .iter()
            .map(|&term| self.batch(term, group.seeding, Task::Draw(samples.clone())))
            .collect();
        let (first, rest) = batches.split_first_mut()?;
        self.guard(&group.terms, first, |first| {
            let members =
                memberships.iter().map(|each| each.member).zip([first].into_iter().chain(&*rest));
            self.families[memberships[0].sampler](&members.collect::<Vec<_>>());
        });
        let chunks: Vec<_> = batches.into_iter().map(Batch::into_chunk).collect();
        chunks.iter().all(|chunk| chunk.fault.is_none()).then_some(chunks)
    }

    pub fn draw_one(&self, term: TermId, seeding: Seeding, samples: Range<u64>) -> Chunk {
        let batch = self.run(term, seeding, Task::Draw(samples.clone()));
        let reached = batch.sample.get();
        let chunk = batch.into_chunk();
        if chunk.fault.is_none() || samples.start + chunk.column.len() as u64 >= reached {
            return chunk;
        }
        // Unwinding lost the samples before the panic, and one of them may be the deciding one.
        let before = self.draw_one(term, seeding, samples.start..reached);
        Chunk::join([(reached - samples.start, before), (1, chunk)])
    }
}
