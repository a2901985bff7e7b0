//! Measures how little a `cdf` of integers has said about their low bits.
//!
//! It is evaluated only at the values that are kept, and its rise across a gap is spread evenly
//! over the integers there. That is right for a smooth function, but not for one that rises in
//! steps, such as at each millisecond. The two differ at the ends of a gap: a smooth function gives
//! the two ends, on average, about as much probability as the average integer inside.

use super::FinestCounts;
use crate::terms::distribution::stated::StatedDistribution;

/// A rise this small may be rounding in the function's result.
const RESULT_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Converting the argument to a float may move it by this fraction of itself.
const ARGUMENT_ROUNDING: f64 = 4.0 * f64::EPSILON;

impl FinestCounts<'_> {
    /// Gives the probability whose residues the stated side has left open.
    pub(super) fn uncertainty(&self) -> f64 {
        let (Some(StatedDistribution::Cdf(_)), Some(side)) = (self.stated, self.exact.stated_side)
        else {
            return 0.0;
        };
        // Gaps and values take turns, and a gap comes first.
        (0..self.exact.ordinary).step_by(2).map(|gap| self.uncertainty_of_gap(gap, side)).sum()
    }

    fn uncertainty_of_gap(&self, gap: usize, side: usize) -> f64 {
        let mass_at = |index: usize| self.exact.share(self.exact.cells[index].counts.sides[side]);
        let mass = mass_at(gap);
        let is_inner = gap > 0 && gap + 1 < self.exact.ordinary;
        let (true, Some([first, last])) = (is_inner, self.ends_of_gap(gap)) else { return mass };
        if first == last {
            return 0.0;
        }
        let integers = (last - first) as f64 + 1.0;
        let average = mass / integers;
        let size = self.kind.magnitude(first).max(self.kind.magnitude(last));
        let rounding = RESULT_ROUNDING + ARGUMENT_ROUNDING * size * average;

        let before = mass_at(gap - 1);
        let after = mass_at(gap + 1);
        // One odd end must be enough, since a function may be uneven at only a few residues.
        let off_average = (f64::midpoint(before, after) - average).abs();
        let in_steps = 2.0 * integers * (off_average - rounding).max(0.0);
        // A steady slope moves a class by at most the difference between the ends.
        let by_slope = (before - after).abs();
        mass.min(in_steps + by_slope) + after.min(rounding)
    }
}
