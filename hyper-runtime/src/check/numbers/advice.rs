//! Explains why a comparison of numbers has no verdict, and warns of a pass that shows little.

use super::{NumbersEngine, Units};
use crate::check::warnings::Topic;
use crate::check::{Comparison, Label, SamplesSoFar, Warning, WarningKind};
use crate::report::Number;
use crate::sampler::TermId;
use crate::stats::{Accumulators, Expr, Interval, Relation, size_of_means};

/// A default δ below this is beyond any budget that a user would wait for.
const TINY_DELTA: f64 = 1e-9;
/// A mean takes about this many samples for each time that its gap fits into its range.
const SAMPLES_PER_RANGE: f64 = 14.0;
/// A range of more standard deviations than this is wider than its values need.
const WIDE_RANGE: f64 = 1000.0;
/// A default δ should be at most this share of the means that it compares.
const WIDEST_SHARE: f64 = 0.03;

/// Says that the rounding error of `expr` uses up much of `delta`, if it does.
pub(in crate::check) fn coarse_rounding(
    label: &Label,
    expr: &Expr,
    accumulators: &Accumulators,
    delta: f64,
) -> Option<String> {
    let rounding = expr.rounding(accumulators);
    (rounding > delta / 8.0).then(|| {
        format!(
            "the numbers in {} are so large that rounding them to `f64` may move the result by {rounding:.1e}, which \
             is too much for δ = {}: subtract their common part while they are still integers, as in \
             `t - START in 0..=1000`, or widen `delta`",
            label.quoted(),
            Number(delta),
        )
    })
}

impl NumbersEngine<'_> {
    pub(super) fn tiny_delta(&self, sampled: &SamplesSoFar<'_>) -> Option<String> {
        let advice = self.wording.tiny_delta?;
        (self.delta < TINY_DELTA && sampled.config.delta.is_none()).then(|| {
            format!("δ is only {} for {}, as {advice}", Number(self.delta), sampled.label.quoted())
        })
    }

    /// Names a mean whose range alone needs more samples than were drawn.
    pub(super) fn wide_range(&self, sampled: &SamplesSoFar<'_>) -> Option<String> {
        let gap = self.observed_gap(sampled.accumulators)? + self.delta;
        self.numbers.terms().into_iter().find_map(|term| {
            let advice = Units::of(&[term], sampled.accumulators).wording().wide_range?;
            let mean = &sampled.accumulators[term.0];
            let width = mean.range().width();
            let is_wide = mean.counts().undecided == 0
                && width > WIDE_RANGE * mean.variance().sqrt().max(gap)
                && SAMPLES_PER_RANGE * width / gap > mean.counts().draws as f64;
            is_wide.then(|| {
                format!(
                    "the range of `{}` is far wider than the values seen, and the samples that it takes grow with \
                     the range: {advice}",
                    sampled.terms[term.0].text
                )
            })
        })
    }

    pub(super) fn empty_pass(&self, sampled: &SamplesSoFar<'_>) -> Option<Warning> {
        let text = sampled.label.text;
        if self.is_trivial(sampled.accumulators) {
            let text = format!(
                "`{text}` is always true or always false, whatever values its terms have, so \
                 nothing was tested: check its \
                 constants, which for a probability lie between 0 and 1"
            );
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        // The band matters only to the value that the comparison has on its threshold.
        let rests_on_band = sampled.value == Some(self.value_on_threshold());
        let is_in_band =
            || self.observed_gap(sampled.accumulators).is_some_and(|gap| gap < self.delta);
        if rests_on_band && self.hides_threshold && is_in_band() {
            let text = format!(
                "the threshold of `{text}` is so near an end of its range that the band of {} hides the claim: \
                 draw only inputs that keep it further away, or set `delta` to the least gap that matters",
                Number(self.delta),
            );
            return Some(Warning {
                topic: Topic::HiddenThreshold,
                ..Warning::new(WarningKind::WideBand, text)
            });
        }
        if rests_on_band && self.band_covers_range(sampled.accumulators) {
            let text = format!(
                "with δ = {}, the band of `{text}` covers all values that could change its \
                 result, so this shows \
                 nothing: set `delta` to the least gap that matters, and check its constants",
                Number(self.delta),
            );
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        if rests_on_band && is_in_band() && self.hides_fitted_term(sampled.accumulators) {
            let text = format!(
                "in `{text}`, δ = {} is more than a whole term, so one side could be twice the other and pass: \
                 compare their ratio, as in `log2(Guess[…](…) / Guess[…](…)) <= 0.5`, or set a smaller `delta`",
                Number(self.delta),
            );
            return Some(Warning::new(WarningKind::EventNeverSeen, text));
        }
        let Some(cause) = self.rarity(sampled.accumulators) else {
            return if rests_on_band { self.wide_band(sampled) } else { None };
        };
        let text = format!(
            "in `{text}`, {cause}, so this shows only that the sides are within {} of each other: if the events are \
             rare, compare their ratio, as in `P[…](…) / P[…](…) <= 2`, or set a `delta` below their rates; otherwise \
             check that they can occur",
            Number(self.numbers.relation.tolerance().unwrap_or(0.0) + self.delta),
        );
        Some(Warning::new(WarningKind::EventNeverSeen, text))
    }

    /// Whether a fitted term is compared with another term, in a band that is wider than its own share of the sum.
    fn hides_fitted_term(&self, accumulators: &Accumulators) -> bool {
        let Some(sum) = self.numbers.difference().as_linear() else { return false };
        let is_hidden = |&(term, weight): &(TermId, f64)| {
            let term = &accumulators[term.0];
            term.is_fitted() && weight.abs() * term.magnitude() < self.delta
        };
        sum.weights.len() > 1 && sum.weights.iter().any(is_hidden)
    }

    fn wide_band(&self, sampled: &SamplesSoFar<'_>) -> Option<Warning> {
        let percent = 100.0 * self.hidden_share(sampled.accumulators)?;
        let text = format!(
            "in `{}`, the default δ of {} is {percent:.0}% of the means, so a change of that size could go unnoticed: \
             set `delta` to the least gap that matters, and raise `max_samples` if the check then ends undecided",
            sampled.label.text,
            Number(self.delta),
        );
        Some(Warning::new(WarningKind::WideBand, text))
    }

    /// Returns δ as a share of the means, if a pilot run made it too wide and the sides are within it.
    pub(super) fn hidden_share(&self, accumulators: &Accumulators) -> Option<f64> {
        if !self.is_from_pilot || self.observed_gap(accumulators)? >= self.delta {
            return None;
        }
        let share = self.plain_delta / size_of_means(&self.numbers.difference(), accumulators, 0.0);
        (share > WIDEST_SHARE && share.is_finite()).then_some(share)
    }

    /// Says so if all terms are too near one end of their ranges for the band to tell them apart.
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
        let [always_low, nearly_low] = self.wording.at_low_end;
        if are_all_near(least, 0.0) {
            return Some(always_low);
        }
        if are_rare(least) {
            return Some(nearly_low);
        }
        let [always_high, nearly_high] = self.wording.at_high_end?;
        if rests_on_band && are_all_near(most, 0.0) {
            return Some(always_high);
        }
        are_rare(most).then_some(nearly_high)
    }

    /// Whether no values of its terms could make it false, or none true.
    pub(super) fn is_trivial(&self, accumulators: &Accumulators) -> bool {
        self.possible_differences(accumulators).is_some_and(|range| {
            let holds = |difference: f64| self.numbers.relation.holds(difference, 0.0);
            holds(range.low) == holds(range.high)
                && holds(range.low) == holds(range.nearest_to_zero())
        })
    }

    /// Whether no values of its terms lie beyond the far edge of its band.
    fn band_covers_range(&self, accumulators: &Accumulators) -> bool {
        self.possible_differences(accumulators).is_some_and(|range| {
            let room = match self.numbers.relation {
                Relation::AtMost | Relation::Greater => range.high,
                Relation::AtLeast | Relation::Less => -range.low,
                relation => range.high.max(-range.low) - relation.tolerance().unwrap_or(0.0),
            };
            // The room above 0.9 is a little less than 0.1 in binary.
            room < self.delta * (1.0 - 1e-9)
        })
    }

    /// Returns the range of left − right. If it is undefined where a term is 0, as a quotient or a logarithm
    /// is, this is its range as the term tends to 0.
    fn possible_differences(&self, accumulators: &Accumulators) -> Option<Interval> {
        let difference = self.numbers.difference();
        difference.range(&|term| Some(accumulators[term.0].range())).or_else(|| {
            let above_zero = |end: f64| if end == 0.0 { 1e-150 } else { end };
            let range = difference.range(&|term| accumulators[term.0].range().map(above_zero))?;
            range.map(|end| if end.abs() < 1e-50 { 0.0 } else { end })
        })
    }
}
