//! For every deadline, the pairs in which just one side met it.

use std::collections::BTreeMap;

use super::clock::LONGEST;
use super::pair::TimedPair;

/// Neighbouring deadlines that no pair has told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DeadlineRange {
    /// The side that is held to the deadline. The other is granted the shift on top of it.
    pub side: usize,
    pub first: u64,
    pub last: u64,
    /// The pairs in which `side` alone was in time, and those in which the other alone was.
    pub wins: u64,
    pub losses: u64,
}

pub(super) struct DeadlineCounts {
    pub shift: u64,
    pub pairs: u64,
    /// For each side: the deadlines at which its wins and its losses change, and by how much.
    /// A run of t nanoseconds has at most about √(2t) distinct readings, which bounds their number.
    changes: [BTreeMap<u64, [i64; 2]>; 2],
}

impl DeadlineCounts {
    pub fn new(shift: u64) -> Self {
        let from_zero = || BTreeMap::from([(0, [0; 2])]);
        DeadlineCounts { shift, pairs: 0, changes: [from_zero(), from_zero()] }
    }

    pub fn add(&mut self, TimedPair(times): TimedPair) {
        self.pairs += 1;
        for (side, changes) in self.changes.iter_mut().enumerate() {
            let (own, other) = (times[side], times[1 - side].saturating_sub(self.shift));
            if own != other {
                let is_loss = usize::from(other < own);
                changes.entry(own.min(other)).or_default()[is_loss] += 1;
                changes.entry(own.max(other)).or_default()[is_loss] -= 1;
            }
        }
    }

    /// For each side, they cover every deadline from 0 to the longest reading there can be.
    pub fn ranges(&self) -> impl Iterator<Item = DeadlineRange> {
        self.changes.iter().enumerate().flat_map(|(side, changes)| {
            let lasts = changes.keys().skip(1).map(|next| next - 1).chain([LONGEST]);
            let range = move |[wins, losses]: &mut [u64; 2], ((&first, change), last)| {
                let &[won, lost]: &[i64; 2] = change;
                *wins = wins.wrapping_add_signed(won);
                *losses = losses.wrapping_add_signed(lost);
                Some(DeadlineRange { side, first, last, wins: *wins, losses: *losses })
            };
            changes.iter().zip(lasts).scan([0; 2], range)
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::PathRng;

    #[test]
    fn the_counts_are_those_of_a_plain_loop_at_every_deadline() {
        let mut rng = PathRng::new(0);
        for shift in [0, 1, 7, 100] {
            let pairs = Vec::from_iter((0..60).map(|_| [50, 30].map(|n| rng.random_range(0..n))));
            let mut counts = DeadlineCounts::new(shift);
            pairs.iter().for_each(|&times| counts.add(TimedPair(times)));
            for (side, deadline) in (0..60).chain([LONGEST]).flat_map(|t| [(0, t), (1, t)]) {
                let count = |met: [bool; 2]| {
                    let in_time = |pair: &[u64; 2]| {
                        [pair[side] <= deadline, pair[1 - side] <= deadline + shift]
                    };
                    pairs.iter().filter(|pair| in_time(pair) == met).count() as u64
                };
                let covering = counts.ranges().filter(|range| {
                    range.side == side && (range.first..=range.last).contains(&deadline)
                });
                assert_eq!(
                    Vec::from_iter(covering.map(|range| [range.wins, range.losses])),
                    [[count([true, false]), count([false, true])]]
                );
            }
        }
    }
}
