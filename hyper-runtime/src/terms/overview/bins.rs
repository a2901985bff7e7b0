//! Groups numbers into ranges of one round width, so that the bars show their density.

use super::numbers::SampledNumbers;
use crate::terms::distribution::{Number as _, NumberKind};

/// The width is the least round one that covers the bulk of the numbers with this many ranges.
const RANGES: u8 = 16;
/// This fraction of the numbers, at each end, may be left out of the bulk.
const TAIL: f64 = 0.01;

impl SampledNumbers<'_> {
    /// Whether each integer from the least to the greatest can have a range to itself.
    pub fn are_few_integers(&self) -> bool {
        matches!(self.kind, NumberKind::Signed | NumberKind::Unsigned)
            && self.quantile(1.0) - self.quantile(0.0) < u128::from(RANGES)
    }

    /// Gives each range its label and its count. A tail that is far from the bulk gets one row.
    pub fn rows_by_range(&self) -> Vec<(String, u64)> {
        let [least, most] = [0.0, 1.0].map(|level| self.quantile(level));
        let [low, high] = if self.are_few_integers() { [least, most] } else { self.bulk() };
        let ranges = if self.kind.is_float() {
            self.float_ranges(low, high)
        } else {
            self.integer_ranges([low, high], [least, most])
        };
        let count = |first: u128, last: u128| -> u64 {
            let inside = self.finite.iter().filter(|(rank, _)| (first..=last).contains(rank));
            inside.map(|(_, count)| count).sum()
        };
        let first = ranges[0].first;
        let last = ranges[ranges.len() - 1].last;
        let mut rows = Vec::new();
        if least < first {
            rows.push(("lower".into(), count(least, first - 1)));
        }
        rows.extend(ranges.into_iter().map(|range| (range.label, count(range.first, range.last))));
        if last < most {
            rows.push(("higher".into(), count(last + 1, most)));
        }
        rows
    }

    /// Gives the least and the greatest rank, but leaves out a tail that is long beside the rest.
    fn bulk(&self) -> [u128; 2] {
        let [least, low, high, most] = [0.0, TAIL, 1.0 - TAIL, 1.0].map(|at| self.quantile(at));
        let distance = |from: u128, to: u128| match self.kind.is_float() {
            true => self.value(to) - self.value(from),
            false => (to - from) as f64,
        };
        let is_long = |from, to| low < high && distance(from, to) > distance(low, high) / 4.0;
        [
            if is_long(least, low) { low } else { least },
            if is_long(high, most) { high } else { most },
        ]
    }

    /// The ranges cover `low..=high`, begin at multiples of their width, and stay within
    /// `least..=most`, since other ranks may be no values of the type.
    fn integer_ranges(&self, [low, high]: [u128; 2], [least, most]: [u128; 2]) -> Vec<Range> {
        let needed = ((high - low) / u128::from(RANGES) + 1).max(self.subject.resolution());
        let scale = 10u128.pow(needed.ilog10());
        let mut widths = [1, 2, 5, 10].into_iter().map(|digit| digit * scale);
        let width = widths.find(|&width| width >= needed).unwrap_or(needed);
        let past_a_multiple = |rank: u128| match self.kind {
            NumberKind::Signed => i128::from_rank(rank).rem_euclid(width as i128) as u128,
            _ => rank % width,
        };
        let mut ranges = Vec::new();
        let mut first = low.saturating_sub(past_a_multiple(low)).max(least);
        loop {
            let last = first.saturating_add(width - 1 - past_a_multiple(first)).min(most);
            let label = if first == last {
                self.name(first)
            } else {
                format!("{} to {}", self.name(first), self.name(last))
            };
            ranges.push(Range { first, last, label });
            if last >= high {
                return ranges;
            }
            first = last + 1;
        }
    }

    /// The ranges cover `low..=high`. Each includes its lower end, but not its upper one.
    fn float_ranges(&self, low: u128, high: u128) -> Vec<Range> {
        let [low, high] = [low, high].map(f64::from_rank);
        // The width must be enough for the ends of a range to be different floats.
        let finest = (low.abs().max(high.abs()) * (4.0 * f64::EPSILON)).max(1e-300);
        let needed = (high / f64::from(RANGES) - low / f64::from(RANGES)).max(finest);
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
            ranges.push(Range { first: start.rank(), last: end.rank() - 1, label });
            digits += step;
        }
        ranges
    }
}

/// A range holds the numbers whose ranks are `first..=last`.
struct Range {
    first: u128,
    last: u128,
    label: String,
}
