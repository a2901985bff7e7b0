//! Keeps both sides' readings for the report.

use std::collections::BTreeMap;

use super::pair::TimedPair;
use crate::report::Bin;
use crate::terms::distribution::{Key, NumberKind, Rank};
use crate::terms::overview::{RangeLayout, RankRange, SampledNumbers};

/// The bulk of the readings is spread over about this many bins.
const BINS: u8 = 9;
/// The longest readings are mostly interrupts, so this fraction of them does not stretch the bins.
const OUTLIERS: f64 = 0.025;

#[derive(Default)]
pub(super) struct ReadingCounts {
    /// Maps a reading in nanoseconds to how often the left and the right side had it.
    counts: BTreeMap<u64, [u64; 2]>,
    pairs: u64,
}

impl ReadingCounts {
    pub fn add(&mut self, TimedPair(times): TimedPair) {
        self.pairs += 1;
        for (side, time) in times.into_iter().enumerate() {
            self.counts.entry(time).or_default()[side] += 1;
        }
    }

    pub fn meeting(&self, side: usize, deadline: u64) -> u64 {
        self.counts.range(..=deadline).map(|(_, counts)| counts[side]).sum()
    }

    /// Returns each side's mean. Readings are clamped first, so that an interrupt has little
    /// effect.
    pub fn clamped_means(&self, [low, high]: [u64; 2]) -> [f64; 2] {
        let total = |side: usize| -> f64 {
            self.counts.iter().map(|(&time, n)| time.clamp(low, high) as f64 * n[side] as f64).sum()
        };
        [0, 1].map(|side| total(side) / self.pairs as f64)
    }

    /// Returns the fraction of all readings, of both sides, that lie in `low..=high`.
    pub fn share_within(&self, [low, high]: [u64; 2]) -> f64 {
        let count: u64 = self.counts.range(low..=high).map(|(_, [left, right])| left + right).sum();
        count as f64 / (2 * self.pairs) as f64
    }

    /// Returns the time within which `side` ends with probability `level`. Each reading is spread
    /// evenly over one `step` of the clock, so the result can lie between two readings.
    pub fn quantile(&self, side: usize, level: f64, step: u64) -> f64 {
        let step = step as f64;
        let count_within = |limit: f64| -> f64 {
            let part = |time: u64| ((limit - time as f64) / step + 0.5).clamp(0.0, 1.0);
            self.counts.iter().map(|(&time, counts)| counts[side] as f64 * part(time)).sum()
        };
        let longest = self.counts.last_key_value().map_or(0.0, |(&time, _)| time as f64);
        let mut low = -step;
        let mut high = longest + step;
        while high - low > 0.05 {
            let middle = f64::midpoint(low, high);
            if count_within(middle) < level * self.pairs as f64 {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }

    /// One bin ends at `deadline`, and the bins up to it are marked.
    pub fn bins(&self, deadline: Option<u64>, step: u64) -> Vec<Bin> {
        let pooled = |(&time, [left, right]): (&u64, &[u64; 2])| {
            (Key::Number(Rank(time.into())), left + right)
        };
        let pooled: Vec<_> = self.counts.iter().map(pooled).collect();
        let cut = deadline.map(u128::from);
        let layout = RangeLayout { ranges: BINS, tail: OUTLIERS, resolution: step.into(), cut };
        let bin = |RankRange { first, last, label }| {
            let inside = || self.counts.range(first as u64..=last as u64);
            let share = |side: usize| {
                inside().map(|(_, n)| n[side]).sum::<u64>() as f64 / self.pairs as f64
            };
            Bin {
                label,
                shares: vec![share(0), share(1)],
                in_event: cut.is_some_and(|cut| last <= cut),
            }
        };
        let numbers = SampledNumbers::among(&pooled, NumberKind::Duration);
        numbers.into_iter().flat_map(|numbers| numbers.ranges(layout)).map(bin).collect()
    }
}
