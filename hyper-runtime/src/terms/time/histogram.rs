//! The readings of both sides, for a report.

use std::collections::BTreeMap;

use super::pair::TimedPair;
use crate::report::Bin;

const BINS: u64 = 10;
/// This fraction of the longest readings, where interrupts land, has a bin of its own.
const OUTLIERS: f64 = 0.005;

/// How often each side had each reading.
#[derive(Default)]
pub(super) struct Histogram {
    counts: BTreeMap<u64, [u64; 2]>,
    pairs: u64,
}

impl Histogram {
    pub fn add(&mut self, TimedPair(times): TimedPair) {
        self.pairs += 1;
        for (side, time) in times.into_iter().enumerate() {
            self.counts.entry(time).or_default()[side] += 1;
        }
    }

    pub fn meeting(&self, side: usize, deadline: u64) -> u64 {
        self.counts.range(..=deadline).map(|(_, counts)| counts[side]).sum()
    }

    /// By side. A reading outside `window` counts as its nearer end, so an interrupt counts for little.
    pub fn clamped_means(&self, [low, high]: [u64; 2]) -> [f64; 2] {
        let total = |side: usize| -> f64 {
            self.counts.iter().map(|(&time, n)| time.clamp(low, high) as f64 * n[side] as f64).sum()
        };
        [0, 1].map(|side| total(side) / self.pairs as f64)
    }

    /// Of both sides' readings.
    pub fn share_within(&self, [low, high]: [u64; 2]) -> f64 {
        let count: u64 = self.counts.range(low..=high).map(|(_, [left, right])| left + right).sum();
        count as f64 / (2 * self.pairs) as f64
    }

    /// The time within which `side` ends with chance `level`, when each reading is spread evenly
    /// over one `step` of the clock.
    pub fn quantile(&self, side: usize, level: f64, step: u64) -> f64 {
        let step = step as f64;
        let count_within = |limit: f64| -> f64 {
            let part = |time: u64| ((limit - time as f64) / step + 0.5).clamp(0.0, 1.0);
            self.counts.iter().map(|(&time, counts)| counts[side] as f64 * part(time)).sum()
        };
        let longest = self.counts.last_key_value().map_or(0.0, |(&time, _)| time as f64);
        let (mut low, mut high) = (-step, longest + step);
        while high - low > 0.05 {
            let middle = f64::midpoint(low, high);
            *(if count_within(middle) < level * self.pairs as f64 {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        high
    }

    /// Bins that hold about as many readings each, so that two modes both show however far apart
    /// they are. A bin ends at `deadline`, and those up to it are marked.
    pub fn bins(&self, deadline: Option<u64>, step: u64) -> Vec<Bin> {
        let (mut groups, mut seen) = (Vec::<([u64; 2], [u64; 2])>::new(), 0);
        let all = (2 * self.pairs).max(1);
        let place = |seen: u64| (seen * BINS / all, seen as f64 >= (1.0 - OUTLIERS) * all as f64);
        let is_met = |time: u64| deadline.is_some_and(|deadline| time <= deadline);
        let mut current = place(0);
        for (&time, counts) in &self.counts {
            // Readings of the same number of steps differ by rounding, and belong together.
            let continues = |last: u64| place(seen) == current || 2 * (time - last) < step;
            match groups.last_mut() {
                Some(([_, last], totals)) if is_met(*last) == is_met(time) && continues(*last) => {
                    (*last, *totals) = (time, [0, 1].map(|side| totals[side] + counts[side]));
                }
                _ => {
                    groups.push(([time; 2], *counts));
                    current = place(seen);
                }
            }
            seen += counts[0] + counts[1];
        }
        let bin = |([first, last], totals): ([u64; 2], [u64; 2])| Bin {
            label: if first == last {
                format!("{last} ns")
            } else {
                format!("{first} to {last} ns")
            },
            shares: totals.map(|total| total as f64 / self.pairs as f64),
            in_event: is_met(last),
        };
        groups.into_iter().map(bin).collect()
    }
}
