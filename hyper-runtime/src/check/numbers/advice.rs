//! Why a comparison of numbers has no verdict, and why a pass may be empty.

use super::RunningNumbers;
use crate::check::{Comparison, RunningComparison, Sampled, Warning, WarningKind};
use crate::report::Number;
use crate::sampler::TermId;
use crate::stats::{Accumulators, Interval};

/// A default δ below this is beyond any budget that a user would wait for.
const TINY_DELTA: f64 = 1e-9;
/// A mean takes about this many samples for each time that its gap fits into its range.
const SAMPLES_PER_RANGE: f64 = 14.0;
/// A range of more standard deviations than this is wider than its values need.
const WIDE_RANGE: f64 = 1000.0;

impl RunningNumbers<'_> {
    pub(super) fn tiny_delta(&self, sampled: &Sampled<'_>) -> Option<String> {
        let is_default =
            sampled.config.delta.is_none() && !self.numbers.has_units(sampled.accumulators);
        (self.delta < TINY_DELTA && is_default).then(|| {
            format!(
                "δ is only {} for {}, as a constant in it is all but 0 or 1: if rounding put it there, write it \
                 exactly; otherwise set `delta` to the least gap that matters",
                Number(self.delta),
                sampled.label.quoted(),
            )
        })
    }

    /// Names a mean whose range alone needs more samples than were drawn.
    pub(super) fn wide_range(&self, sampled: &Sampled<'_>) -> Option<String> {
        let gap = self.observed_gap(sampled.accumulators)? + self.delta;
        let is_wide = |term: &TermId| {
            let mean = &sampled.accumulators[term.0];
            let (width, counts) = (mean.range().width(), mean.counts());
            mean.has_units()
                && counts.undecided == 0
                && width > WIDE_RANGE * mean.variance().sqrt().max(gap)
                && SAMPLES_PER_RANGE * width / gap > counts.draws as f64
        };
        let term = self.numbers.terms().into_iter().find(is_wide)?;
        Some(format!(
            "the range of `{}` is far wider than the values seen, and the samples that it takes grow with the \
             range: narrow it",
            sampled.terms[term.0].text
        ))
    }

    pub(super) fn empty_pass(&self, sampled: &Sampled<'_>) -> Option<Warning> {
        let text = sampled.label.text;
        if self.is_trivial(sampled.accumulators) {
            let text = format!(
                "`{text}` has the same truth for all values that its terms can have, so nothing was tested: check its \
                 constants, which for a probability lie between 0 and 1"
            );
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        let cause = self.rarity(sampled.accumulators)?;
        let text = format!(
            "in `{text}`, {cause}, so this shows only that the sides are within {} of each other: if the events are \
             rare, compare their ratio, as in `P[…](…) / P[…](…) <= 2`, or set a `delta` below their rates; otherwise \
             check that they can occur",
            Number(self.numbers.relation.tolerance().unwrap_or(0.0) + self.delta),
        );
        Some(Warning::new(WarningKind::EventNeverSeen, text))
    }

    /// In what way all its terms are too near one end of their range for the band to tell them apart.
    pub(super) fn rarity(&self, accumulators: &Accumulators) -> Option<&'static str> {
        let terms = self.numbers.terms();
        // Only a comparison of terms with each other can rest on all of them being rare.
        if terms.len() < 2 || self.numbers.constant().is_some_and(|constant| constant != 0.0) {
            return None;
        }
        let are_all_near = |end: fn(Interval) -> f64, distance: f64| {
            terms.iter().map(|term| &accumulators[term.0]).all(|term| {
                term.within(0.0)
                    .is_some_and(|seen| (seen.middle() - end(term.range())).abs() <= distance)
            })
        };
        let rests_on_band = self.value_on_threshold()
            && self.observed_gap(accumulators).is_some_and(|gap| gap < self.delta);
        let [least, most]: [fn(Interval) -> f64; 2] = [|range| range.low, |range| range.high];
        let are_rare = |end| rests_on_band && are_all_near(end, self.delta / 2.0);
        Some(match self.numbers.has_units(accumulators) {
            true if are_all_near(least, 0.0) => "each value was always the least of its range",
            true if are_rare(least) => "each mean is within δ of the least of its range",
            false if are_all_near(least, 0.0) => "none of the events was ever seen",
            false if are_rare(least) => "each event is rarer than δ",
            false if rests_on_band && are_all_near(most, 0.0) => {
                "each event happened in every sample"
            }
            false if are_rare(most) => "each event fails more rarely than δ",
            _ => return None,
        })
    }

    /// Whether no values of its terms could make it false, or none true.
    fn is_trivial(&self, accumulators: &Accumulators) -> bool {
        let Some(range) =
            self.numbers.difference().range(&|term| Some(accumulators[term.0].range()))
        else {
            return false;
        };
        let holds = |difference: f64| self.numbers.relation.holds(difference, 0.0);
        holds(range.low) == holds(range.high)
            && holds(range.low) == holds(0.0_f64.clamp(range.low, range.high))
    }
}
