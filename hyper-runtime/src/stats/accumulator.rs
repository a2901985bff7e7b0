//! What the statistics know of a term, whatever its kind.

use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;

use super::Interval;
use crate::sampler::{Column, Reading, Sample, TermId};

/// Consecutive rounds. A round is one sample of each term that is still being drawn.
pub(crate) struct Rounds<'a> {
    /// The columns are indexed by `TermId`.
    pub columns: &'a [Column],
    pub within: Range<usize>,
}

impl<'a> Rounds<'a> {
    /// Returns the samples of `term`, or none if it is no longer drawn.
    pub fn samples<S: Sample>(&self, term: TermId) -> &'a [S] {
        self.columns[term.0].samples().get(self.within.clone()).unwrap_or_default()
    }

    /// Returns the row of the sample `at` among these rounds. The term must have rows.
    pub fn row(&self, term: TermId, at: usize) -> &'a [u8] {
        self.columns[term.0].1.get(self.within.start + at)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SampleCounts {
    pub draws: u64,
    pub undecided: u64,
    /// Draws in which the `given` condition, if there is one, surely held.
    pub given: u64,
}

/// A sample that an accumulator has kept, so that it can be drawn again.
pub(crate) struct KeptSample {
    pub number: u64,
    /// A column of just this sample.
    pub column: Column,
    /// Whether it raises the term's estimate.
    pub is_high: bool,
    /// The outcome in words, as in `the event happens`.
    pub description: String,
}

/// The running statistics of one term. The defaults are those of a term that is not a number.
pub(crate) trait Accumulator: Any + Send {
    fn feed(&mut self, term: TermId, rounds: &Rounds<'_>);

    fn counts(&self) -> SampleCounts;

    /// The values that the term can have.
    fn range(&self) -> Interval {
        Interval::EVERYTHING
    }

    /// How far the mean of its samples may be from the term's value, since nested tests may err.
    /// [`Self::within`] allows for it.
    fn bias(&self) -> f64 {
        0.0
    }

    /// How far the rounding of its samples may have moved their mean.
    fn rounding(&self) -> f64 {
        0.0
    }

    /// The mean of the absolute values of its samples.
    fn magnitude(&self) -> f64 {
        self.within(0.0).map_or(0.0, |observed| observed.nearest_to_zero().abs())
    }

    /// Returns the variance of the samples so far, with undecided ones read low.
    fn variance(&self) -> f64 {
        0.0
    }

    /// Whether it is a mean in the units of the user's values, and not a probability.
    fn has_units(&self) -> bool {
        false
    }

    /// Whether its value comes from a fit to all its samples, and is not their mean. Only
    /// [`Self::within`] can then bound it.
    fn is_fitted(&self) -> bool {
        false
    }

    /// Returns values that no further samples are likely to rule out at this `budget`, if there are such.
    /// It is used only for giving up.
    fn blind_spot(&self, _budget: f64) -> Option<Interval> {
        None
    }

    fn is_conditional(&self) -> bool {
        false
    }

    /// The term has a nonnegative cost for each value v, such that at its true value
    /// exp(cost(v) − `regret`) stays below a nonnegative supermartingale that starts at 1. This
    /// gives the values that cost at most `budget` nats; `None` until its condition has held.
    fn within(&self, _budget: f64) -> Option<Interval> {
        None
    }

    /// Returns the allowance in nats that [`Self::within`] describes.
    fn regret(&self) -> f64 {
        0.0
    }

    /// Returns a typical value that lies strictly inside the range, and a small step from it.
    fn centre_and_step(&self) -> [f64; 2] {
        [f64::NAN; 2]
    }

    /// Returns a copy in which all undecided samples came out high, or all low.
    fn resolved(&self, high: bool) -> Box<dyn Accumulator>;

    /// Converts its samples to numbers, for a test of several terms.
    fn readings<'r>(&self, term: TermId, rounds: &Rounds<'r>) -> Cow<'r, [Reading]> {
        rounds.samples(term).into()
    }

    /// Picks a `high` or a low sample to show in a report.
    fn example(&self, _high: bool) -> Option<KeptSample> {
        None
    }

    /// Returns the samples that are least likely to come out the same again by luck.
    fn rare_samples(&self) -> Vec<KeptSample> {
        Vec::new()
    }
}

/// The accumulators of a plan, indexed by `TermId`.
pub(crate) type Accumulators = [Box<dyn Accumulator>];

pub(super) fn any_undecided(terms: impl IntoIterator<Item = TermId>, all: &Accumulators) -> bool {
    terms.into_iter().any(|term| all[term.0].counts().undecided > 0)
}

/// The accumulator of a term whose comparison keeps all its statistics.
#[derive(Clone, Copy, Default)]
pub(crate) struct DrawCount(u64);

impl Accumulator for DrawCount {
    fn feed(&mut self, _term: TermId, rounds: &Rounds<'_>) {
        self.0 += rounds.within.len() as u64;
    }

    fn counts(&self) -> SampleCounts {
        SampleCounts { draws: self.0, undecided: 0, given: self.0 }
    }

    fn resolved(&self, _high: bool) -> Box<dyn Accumulator> {
        Box::new(*self)
    }
}
