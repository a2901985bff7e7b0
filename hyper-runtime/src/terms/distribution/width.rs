//! Says that a comparison has too many distinct values for a pass, and what to write instead.

use super::claim::Side;
use super::distance_test::DistanceTest;
use super::histogram::EventClass;
use super::value_counts::BYTES_PER_SLOT;
use crate::abridge::one_line;
use crate::check::SamplesSoFar;
use crate::report::Number;
use crate::stats::{Obstacle, Relation};

const COARSER: &str =
    "observe something coarser, such as a few bits of the value or the bucket that it falls in";

/// With no more values than this, the error bound costs more samples than the support does, so
/// advice about the support would mislead.
pub(super) const NARROW_SUPPORT: usize = 56;

impl DistanceTest<'_> {
    /// Explains that there were too many distinct values for a pass, if there were.
    pub(super) fn too_wide(
        &self,
        sampled: &SamplesSoFar<'_>,
        obstacle: Option<Obstacle>,
    ) -> Option<String> {
        let distinct = self.totals().filter(|&total| total > 0).count();
        let is_full = obstacle == Some(Obstacle::TooWide);
        let is_noisy = self.class == EventClass::Sets
            && distinct > NARROW_SUPPORT
            && self.distance(&self.histogram()).noise() > self.edges.high / 2.0;
        if !is_full && !is_noisy {
            return None;
        }
        let megabytes = Number(self.capacity.bytes as f64 / 1e6);
        let memory = if is_full {
            format!(", and filled the {megabytes} MB that it may keep")
        } else {
            String::new()
        };
        Some(format!(
            "{} met {distinct} distinct values in {}{memory}. That is too many to prove the \
             claim in the samples allowed: {}",
            sampled.label.quoted(),
            Number::count(self.counts.rounds, "sample"),
            self.fix_for_width(sampled),
        ))
    }

    /// Says early that the values will be too many, so that nobody waits for a pass. The test goes
    /// on, since it may still find a violation.
    pub(super) fn forecast_width(&self, sampled: &SamplesSoFar<'_>) -> Option<String> {
        // Sides that agree, or have slack in a ratio, can pass on any number of values.
        let pays_for_noise = self.independent_from.is_some() && self.comparison.link.ratio == 1.0;
        if self.class != EventClass::Sets || !pays_for_noise {
            return None;
        }
        // Chao's estimate of the values that are still unseen rests on those seen once and twice.
        let [once, twice] =
            [1, 2].map(|times| self.totals().filter(|&it| it == times).count() as f64);
        let rare = once + once * once / (2.0 * (twice + 1.0));
        let common = self.totals().filter(|&total| total > 1);
        let values = rare + common.clone().count() as f64;
        let roots = (once * rare).sqrt() + common.map(|total| (total as f64).sqrt()).sum::<f64>();

        // After n rounds, noise alone puts equal sides Σ√(p/2πn) apart for each side that is sampled.
        let noise = roots * roots / (std::f64::consts::TAU * self.counts.rounds as f64);
        let needed = noise / (self.aim * self.aim);
        let needed = self.next_trial().map_or(needed, |trial| needed.min(trial as f64));
        let fits = values * (BYTES_PER_SLOT as f64) < self.capacity.bytes as f64;
        (!fits || needed > self.max_samples as f64).then(|| {
            format!(
                "{} seems to have {values:.0e} distinct values or more, which is too many to show \
                 that the sides are close, though it may still show them apart: {}",
                sampled.label.quoted(),
                self.fix_for_width(sampled)
            )
        })
    }

    /// Gives the number of samples of each value, on both sides together.
    fn totals(&self) -> impl Iterator<Item = u64> + Clone {
        self.counts.slots[..self.counts.keys.len()].iter().map(|[left, right]| left + right)
    }

    /// Writes the comparison again, with `options` such as `ranges` after its tolerance.
    pub(super) fn rewritten(&self, sampled: &SamplesSoFar<'_>, options: &str) -> String {
        let link = &self.comparison.link;
        let epsilon = if self.is_estimating {
            "_".into()
        } else {
            Number(self.comparison.epsilon()).to_string()
        };
        let ratio = if link.ratio == 1.0 {
            String::new()
        } else {
            format!(", ratio = {}", Number(link.ratio))
        };
        let [left, right] = self.comparison.sides.each_ref().map(|side| match side {
            Side::Sampled(term) => one_line(sampled.terms[term.0].text),
            Side::Stated(text, _) => one_line(text),
        });
        let written = format!("{left} ~[{epsilon}{ratio}, {options}] {right}");
        if link.relation == Relation::Unequal { format!("!({written})") } else { written }
    }

    fn fix_for_width(&self, sampled: &SamplesSoFar<'_>) -> String {
        let is_baseline = self.comparison.is_against_baseline();
        match self.class {
            EventClass::Sets if self.comparison.sequences().is_some() => format!(
                "write `{}`, which compares the items, their bits and their pairs however many values there are",
                self.rewritten(sampled, "items")
            ),
            EventClass::Sets if self.comparison.obstacle_to_low_bits().is_none() => format!(
                "write `{}`, whose cost does not depend on the number of values; or {COARSER}",
                self.rewritten(sampled, "ranges, low_bits")
            ),
            EventClass::Sets if self.counts.values.number_kind().is_some() => format!(
                "write `{}`, whose cost does not depend on the number of values; or {COARSER}",
                self.rewritten(sampled, "ranges")
            ),
            EventClass::Sets if self.counts.values.is_ordered() && !is_baseline => format!(
                "compare each field in a `D` of its own, or {COARSER}; `{}` is cheap for any number \
                 of values, but ranges of a tuple, a list or a string compare little more than its \
                 first elements",
                self.rewritten(sampled, "ranges")
            ),
            EventClass::Sets => format!("compare each field in a `D` of its own, or {COARSER}"),
            EventClass::Ranges if self.comparison.can_coarsen() => {
                format!("widen `delta`, put fewer comparisons in one property, or {COARSER}")
            }
            EventClass::Ranges => {
                format!("write the chain as separate comparisons joined by `&&`, or {COARSER}")
            }
        }
    }
}
