//! Keeps both sides' readings for the report.

use std::collections::BTreeMap;

use super::pair::TimedPair;
use crate::report::Bin;

/// The bulk of the readings is spread over about this many bins.
const BINS: u64 = 10;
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

    /// Groups the readings into bins of equal width, and the outliers into one more. One bin ends
    /// at `deadline`, and the bins up to it are marked.
    pub fn bins(&self, deadline: Option<u64>, step: u64) -> Vec<Bin> {
        let mut bins = Vec::new();
        let mut first = 0;
        for last in self.ends_of_bins(deadline, step).into_iter().chain([u64::MAX]) {
            let share = |side: usize| {
                let count: u64 = self.counts.range(first..=last).map(|(_, n)| n[side]).sum();
                count as f64 / self.pairs as f64
            };
            let label = match (first, last) {
                (0, _) => format!("up to {last} ns"),
                (_, u64::MAX) => format!("over {} ns", first - 1),
                _ if first == last => format!("{last} ns"),
                _ => format!("{first} to {last} ns"),
            };
            let is_used = self.counts.range(first..=last).next().is_some();
            // An empty bin between two others shows a gap, but one at either end shows nothing.
            if is_used || (!bins.is_empty() && self.counts.range(first..).next().is_some()) {
                let in_event = deadline.is_some_and(|deadline| last <= deadline);
                bins.push(Bin { label, shares: vec![share(0), share(1)], in_event });
            }
            first = last.saturating_add(1);
        }
        bins
    }

    /// Returns the last reading of each bin but that of the outliers, in rising order.
    fn ends_of_bins(&self, deadline: Option<u64>, step: u64) -> Vec<u64> {
        let Some((&shortest, _)) = self.counts.first_key_value() else { return Vec::new() };
        let mut to_skip = (OUTLIERS * (2 * self.pairs) as f64) as u64;
        let mut longest = shortest;
        for (&time, [left, right]) in self.counts.iter().rev() {
            longest = time;
            let Some(rest) = to_skip.checked_sub(left + right) else { break };
            to_skip = rest;
        }
        let anchor = deadline.unwrap_or(shortest);
        let low = shortest.min(anchor);
        let high = longest.max(anchor);
        // Each bin spans whole steps of the clock, or some bins would hold more readings than others.
        let width = (high - low).div_ceil(BINS * step).max(1) * step;
        let ends = (low + (anchor - low) % width..high + width).step_by(width as usize);
        // A bin ends between two ticks, since rounding scatters the readings of one tick.
        ends.map(|end| if Some(end) == deadline { end } else { end + step / 2 }).collect()
    }
}
