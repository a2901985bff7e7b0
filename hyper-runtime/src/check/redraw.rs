//! Draws a few samples again after the verdict, to look at their states and to see that they repeat.

use std::ops::Range;
use std::time::Duration;

use crate::debug_text;
use crate::model::uses_seeded_generator;
use crate::sampler::{Column, Marks, Seeding, States, Task, TermId, Terms, Use};
use crate::stats::Accumulators;

/// The first terms of a check are tested for repeatability, and those that decided it.
const TESTED_TERMS: usize = 8;
const MAX_REDRAWS: u64 = 128;
/// Redrawing adds at most this fraction to the work, unless the work is too little to notice.
const REDRAW_DIVISOR: u64 = 24;
/// A check that took less time than this may draw as many samples again as it used, and at least
/// [`FEW_REDRAWS`].
pub(super) const UNNOTICED: Duration = Duration::from_millis(20);
const FEW_REDRAWS: u64 = 16;
/// The states of this many samples are compared, which is much more expensive than their outcomes.
const COMPARED_RUNS: u64 = 2;

pub(super) struct Redrawer<'a> {
    pub terms: Terms<'a>,
    pub accumulators: &'a Accumulators,
    /// Returns the generators that a sample of a term had.
    pub seeding: &'a dyn Fn(TermId, u64) -> Seeding,
    /// The time that the check itself took.
    pub spent: Duration,
}

impl Redrawer<'_> {
    /// Whether the samples of `term` are meant to depend on the seed alone.
    pub fn is_seeded(&self, term: TermId) -> bool {
        self.runs_the_model(term) && !self.terms.check.config.is_external()
    }

    /// Whether the samples of `term` are read from runs of a model, and not from the clock.
    pub fn runs_the_model(&self, term: TermId) -> bool {
        self.terms.states[term.0].rules.is_repeatable
    }

    pub fn states(&self, term: TermId, sample: u64, positions: Vec<u64>) -> Option<States> {
        let task = Task::Show { sample, positions };
        self.terms.run(term, (self.seeding)(term, sample), task).into_answer().ok()?
    }

    /// Returns the name of a path that has `Step`, but that `term` reads only at its start.
    pub fn unstepped_path(&self, term: TermId) -> Option<&'static str> {
        let states = self.states(term, 0, vec![0])?;
        Some(states.first()?.iter().find(|state| state.is_never_stepped)?.name)
    }

    /// Whether the first sample of `term` makes or clones a generator that has a seed of its own.
    pub fn uses_seeded_generator(&self, term: TermId) -> bool {
        uses_seeded_generator(|| drop(self.redraw(term, 0..1)))
    }

    /// Returns the samples and the last one's number of steps, or `None` once the time is up.
    pub fn redraw(&self, term: TermId, samples: Range<u64>) -> Option<(Column, u64)> {
        let batch = self.terms.run(term, (self.seeding)(term, samples.start), Task::Draw(samples));
        let steps = batch.step.get();
        (!self.terms.check.timed_out()).then(|| (batch.into_chunk().column, steps))
    }

    /// Returns a term with a sample that does not repeat, and so has randomness from elsewhere.
    pub fn unrepeatable_term(&self, deciding: &[TermId], marks: &[Marks]) -> Option<TermId> {
        let first = (0..self.accumulators.len().min(TESTED_TERMS)).map(TermId);
        let others = deciding.iter().copied().filter(|term| term.0 >= TESTED_TERMS);
        first.chain(others.take(TESTED_TERMS)).filter(|&term| self.is_seeded(term)).find(|&term| {
            self.varies_without_drawing(term, marks[term.0]) || self.differs(term) == Some(true)
        })
    }

    fn varies_without_drawing(&self, term: TermId, marks: Marks) -> bool {
        let accumulator = &self.accumulators[term.0];
        let [low, high] = [false, true].map(|high| Some(accumulator.example(high)?.column));
        !marks.shows(Use::DrewRandomness) && !marks.shows(Use::RanNestedTest) && low != high
    }

    fn differs(&self, term: TermId) -> Option<bool> {
        let draws = self.accumulators[term.0].counts().draws;
        let affordable =
            if self.spent < UNNOTICED { draws.max(FEW_REDRAWS) } else { draws / REDRAW_DIVISOR };
        let redraws = affordable.min(MAX_REDRAWS);
        let rare = self.accumulators[term.0].rare_samples();
        for kept in rare.iter().take(redraws as usize) {
            if self.redraw(term, kept.number..kept.number + 1)?.0 != kept.column {
                return Some(true);
            }
        }
        let pairs = (redraws.saturating_sub(rare.len() as u64) / 2).min(draws);
        for sample in 0..pairs {
            let first = self.redraw(term, sample..sample + 1)?;
            if first != self.redraw(term, sample..sample + 1)?
                || (sample < COMPARED_RUNS && self.states_differ(term, sample, first.1))
            {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Whether two runs of one sample show different states at their start or at `last_step`.
    fn states_differ(&self, term: TermId, sample: u64, last_step: u64) -> bool {
        let mut positions = vec![0, last_step];
        positions.dedup();
        let texts = || {
            let states = self.states(term, sample, positions.clone()).unwrap_or_default();
            states.into_iter().flatten().filter_map(|state| state.debug)
        };
        let differ = texts().zip(texts()).any(|(left, right)| debug_text::differ(&left, &right));
        differ && !self.terms.check.timed_out()
    }
}
