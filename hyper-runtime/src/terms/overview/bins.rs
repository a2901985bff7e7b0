//! Groups numbers into ranges of one round width, so that the bars show their density.

use super::numbers::SampledNumbers;
use crate::terms::distribution::{NumberKind, Ranked as _};

/// How to divide numbers into ranges.
#[derive(Clone, Copy)]
pub(in crate::terms) struct RangeLayout {
    /// The width is the least round one that covers the bulk of the numbers with this many ranges.
    pub ranges: u8,
    /// This fraction of the numbers, at each end, may be left out of the bulk.
    pub tail: f64,
    /// Integers that are nearer than this cannot be told apart, as by a clock with this step.
    pub resolution: u128,
    /// A range of integers must end at this rank.
    pub cut: Option<u128>,
}

impl SampledNumbers {
    /// Whether each integer from the least to the greatest can have a range to itself.
    pub fn are_few_integers(&self, layout: RangeLayout) -> bool {
        matches!(self.kind, NumberKind::Signed | NumberKind::Unsigned)
            && self.quantile(1.0) - self.quantile(0.0) < u128::from(layout.ranges)
    }

    /// Gives ranges that hold all the finite numbers. A tail that is far from the bulk gets one.
    pub fn ranges(&self, layout: RangeLayout) -> Vec<RankRange> {
        let [least, most] = [0.0, 1.0].map(|level| self.quantile(level));
        let [low, high] =
            if self.are_few_integers(layout) { [least, most] } else { self.bulk(layout) };
        let mut ranges = if self.kind.is_float() {
            float_ranges(low, high, layout.ranges)
        } else {
            let cut = layout.cut.unwrap_or(low).clamp(least, most);
            self.integer_ranges([low.min(cut), high.max(cut)], [least, most], layout)
        };
        let [first, last] = [ranges[0].first, ranges[ranges.len() - 1].last];
        if least < first {
            ranges.insert(0, RankRange { first: least, last: first - 1, label: "lower".into() });
        }
        if last < most {
            ranges.push(RankRange { first: last + 1, last: most, label: "higher".into() });
        }
        ranges
    }

    pub fn count_in(&self, range: &RankRange) -> u64 {
        let inside =
            self.finite.iter().filter(|(rank, _)| (range.first..=range.last).contains(rank));
        inside.map(|(_, count)| count).sum()
    }

    /// Gives the least and the greatest rank, but leaves out a tail that is long beside the rest.
    fn bulk(&self, RangeLayout { tail, resolution, .. }: RangeLayout) -> [u128; 2] {
        let [least, low, high, most] = [0.0, tail, 1.0 - tail, 1.0].map(|at| self.quantile(at));
        let distance = |from: u128, to: u128| match self.kind.is_float() {
            true => self.value(to) - self.value(from),
            false => (to - from) as f64,
        };
        let has_width = low < high || resolution > 1;
        let is_long = |from, to| has_width && distance(from, to) > distance(low, high) / 4.0;
        [
            if is_long(least, low) { low } else { least },
            if is_long(high, most) { high } else { most },
        ]
    }

    /// The ranges cover `low..=high`, begin at multiples of their width, and stay within
    /// `least..=most`, since other ranks may be no values of the type.
    fn integer_ranges(
        &self,
        [low, high]: [u128; 2],
        [least, most]: [u128; 2],
        layout: RangeLayout,
    ) -> Vec<RankRange> {
        let RangeLayout { ranges, resolution, cut, .. } = layout;
        let needed = ((high - low) / u128::from(ranges) + 1).max(resolution);
        let scale = 10u128.pow(needed.ilog10());
        let mut widths = [1, 2, 5, 10].into_iter().map(|digit| digit * scale);
        let width = widths.find(|&width| width >= needed).unwrap_or(needed);
        // Each range spans whole steps of a clock, or some would hold more readings than others.
        // The step that was measured may be 1 short, as 9 ns for 10.
        let is_whole = width.is_multiple_of(resolution + 1);
        let width = if is_whole { width } else { width.next_multiple_of(resolution) };
        // A narrow range ends between two ticks, since rounding scatters the readings of one tick.
        let shift = if width < 10 * resolution { resolution / 2 } else { 0 };
        let past_a_multiple = |rank: u128| match self.kind {
            NumberKind::Signed => i128::from_rank(rank).rem_euclid(width as i128) as u128,
            _ => (rank % width + width - shift) % width,
        };
        let mut ranges = Vec::new();
        let mut first = low.saturating_sub(past_a_multiple(low)).max(least);
        loop {
            let last = first.saturating_add(width - 1 - past_a_multiple(first)).min(most);
            let last = cut.filter(|&cut| first <= cut).map_or(last, |cut| cut.min(last));
            let label = if first == last {
                self.name(first)
            } else {
                format!("{} to {}", self.name(first), self.name(last))
            };
            ranges.push(RankRange { first, last, label });
            if last >= high {
                return ranges;
            }
            first = last + 1;
        }
    }
}

/// The ranges cover `low..=high`. Each includes its lower end, but not its upper one.
fn float_ranges(low: u128, high: u128, count: u8) -> Vec<RankRange> {
    let [low, high] = [low, high].map(f64::from_rank);
    // The width must be enough for the ends of a range to be different floats.
    let finest = (low.abs().max(high.abs()) * (4.0 * f64::EPSILON)).max(1e-300);
    let needed = (high / f64::from(count) - low / f64::from(count)).max(finest);
    let exponent = libm::log10(needed).floor();
    // Parsing gives the float that prints as this short decimal, which multiplying may miss.
    let decimal = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
    let step = [1, 2, 5].into_iter().find(|&step| decimal(step) >= needed).unwrap_or(10);
    let mut digits = ((low / decimal(step)).floor() as i64 + 1) * step;
    while decimal(digits) > low {
        digits -= step;
    }
    let mut ranges = Vec::new();
    while decimal(digits) <= high {
        let [start, end]: [f64; 2] = [digits, digits + step].map(decimal);
        let label = format!("{start:?} to {end:?}");
        ranges.push(RankRange { first: start.rank(), last: end.rank() - 1, label });
        digits += step;
    }
    ranges
}

/// A range holds the numbers whose ranks are `first..=last`.
pub(in crate::terms) struct RankRange {
    pub first: u128,
    pub last: u128,
    pub label: String,
}
