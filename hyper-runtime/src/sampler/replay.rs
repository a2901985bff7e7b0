//! The ways to run a term outside its test: to replay a sample, or to ask about its type and range.

use std::ops::Range;

use super::{Column, Scale, Seeding, ShownState, States, Task, TermId, Terms, TracedRun};
use crate::config::Config;
use crate::error::Error;

/// Where samples get their randomness. Of several origins, the last one in this order counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum SampleOrigin {
    /// A sample depends on its address alone, so it can be replayed.
    #[default]
    Seed,
    /// The code has randomness of its own, so drawing a sample again gives another.
    External,
    /// A sample is a reading of the clock, which other work on this machine would disturb.
    Clock,
}

impl SampleOrigin {
    pub fn of_models(config: &Config) -> Self {
        if config.is_external() { SampleOrigin::External } else { SampleOrigin::Seed }
    }
}

/// Draws the samples of one term again. Only a term with [`SampleOrigin::Seed`] has one.
#[derive(Clone, Copy)]
pub(crate) struct Replay<'a> {
    terms: Terms<'a>,
    term: TermId,
    /// Returns the generators that a sample had.
    seeding: &'a dyn Fn(TermId, u64) -> Seeding,
}

impl Replay<'_> {
    /// Returns the sample and its number of steps, or `None` once the time is up.
    pub fn draw(&self, sample: u64) -> Option<(Column, u64)> {
        let seeding = (self.seeding)(self.term, sample);
        let batch = self.terms.run(self.term, seeding, Task::Draw(sample..sample + 1));
        let steps = batch.step.get();
        (!self.terms.check.timed_out()).then(|| (batch.into_chunk().column, steps))
    }

    /// Returns the states of the sample at these ascending positions, or `None` once the time is up.
    pub fn states(&self, sample: u64, positions: Vec<u64>) -> Option<States> {
        let seeding = (self.seeding)(self.term, sample);
        let batch = self.terms.run(self.term, seeding, Task::Show { sample, positions });
        batch.into_answer().ok()?.filter(|_| !self.terms.check.timed_out())
    }
}

impl<'a> Terms<'a> {
    pub fn origin(&self, term: TermId) -> SampleOrigin {
        match self.states[term.0].rules.is_repeatable {
            true => SampleOrigin::of_models(&self.check.config),
            false => SampleOrigin::Clock,
        }
    }

    pub fn replay(
        self,
        term: TermId,
        seeding: &'a dyn Fn(TermId, u64) -> Seeding,
    ) -> Option<Replay<'a>> {
        (self.origin(term) == SampleOrigin::Seed).then_some(Replay { terms: self, term, seeding })
    }

    /// Asks the term for the range of its values. There is no answer once the time is up.
    pub fn scale(&self, term: TermId) -> Result<Option<Scale>, Error> {
        self.run(term, Seeding::Own, Task::Measure).into_answer()
    }

    /// Starts the paths of the term, to see what their types implement. A timed term has none to show.
    pub fn starts(&self, term: TermId) -> Option<Vec<ShownState>> {
        if self.origin(term) == SampleOrigin::Clock {
            return None;
        }
        let batch = self.run(term, Seeding::Own, Task::Show { sample: 0, positions: vec![0] });
        batch.into_answer::<States>().ok()??.pop()
    }

    /// Draws new samples step by step, and returns the first that reaches `level` from below if `is_high`, or
    /// else from above.
    pub fn trace(
        &self,
        term: TermId,
        samples: Range<u64>,
        level: f64,
        is_high: bool,
    ) -> Option<TracedRun> {
        self.run(term, Seeding::Own, Task::Trace { samples, level, is_high }).into_answer().ok()?
    }

    /// Draws new samples only to offer them to the term's kept runs, for code that cannot be replayed.
    /// Returns false after a fault or the timeout.
    pub fn draw_to_keep(&self, term: TermId, samples: Range<u64>) -> bool {
        let keep = |batch: &mut super::Batch<'_>| batch.keeps_runs = true;
        !self.run_with(term, Seeding::Own, Task::Draw(samples), keep).is_stopped()
    }
}
