//! Counts the values of one feature on both sides, in memory that stops growing.
//!
//! The first values become cut points. Any later value is counted in the gap between two of them.

use crate::terms::distribution::rank_index::{LANES, RankIndex};

/// Fewer new values than this are not worth a pass over the cut points.
const FEWEST_TO_MERGE: usize = 64;

/// The number of samples of each side.
pub(super) type Hits = [u32; 2];

pub(super) struct Tally {
    /// The cut points ascend.
    pub cuts: Vec<u128>,
    /// The gap before cut point `i` has the cell `2 * i`, and the cut point has the next.
    pub cells: Vec<Hits>,
    /// These values are not yet cut points, and not yet counted.
    new: Vec<(u128, usize)>,
    most_cuts: usize,
    /// It is made when it is first needed, after the cut points have stopped changing.
    index: Option<RankIndex>,
}

impl Tally {
    /// A cut point takes this much memory, with its two cells and its part of the index.
    pub const BYTES_PER_CUT: usize = 44;

    pub fn new(most_cuts: usize) -> Self {
        Tally { cuts: Vec::new(), cells: vec![[0; 2]], new: Vec::new(), most_cuts, index: None }
    }

    /// Lowers the limit on the cut points. Those that it has already stay.
    pub fn limit(&mut self, most_cuts: usize) {
        if most_cuts < self.most_cuts {
            self.settle();
            self.most_cuts = most_cuts;
        }
    }

    #[inline]
    pub fn add(&mut self, value: u128, side: usize) {
        // Where the cut points are consecutive, as bytes soon are, this finds the cell at once.
        let guess = value.wrapping_sub(self.cuts.first().copied().unwrap_or(0)) as usize;
        let place = match self.cuts.get(guess) {
            Some(&cut) if cut == value => Ok(guess),
            _ => self.cuts.binary_search(&value),
        };
        match place {
            Ok(cut) => self.cells[2 * cut + 1][side] += 1,
            Err(next) if self.is_full() => self.cells[2 * next][side] += 1,
            Err(_) => {
                self.new.push((value, side));
                let room = self.cuts.len().min(self.most_cuts - self.cuts.len());
                if self.new.len() >= room.max(FEWEST_TO_MERGE) {
                    self.settle();
                }
            }
        }
    }

    /// Whether the cut points have stopped changing.
    pub fn is_full(&self) -> bool {
        self.cuts.len() >= self.most_cuts
    }

    /// Adds many values to a full tally, several times as fast as [`Self::add`] would.
    pub fn add_to_full(&mut self, values: &[u128], side: usize) {
        let index = self.index.take().unwrap_or_else(|| RankIndex::new(&self.cuts));
        for values in values.chunks(LANES) {
            let prefixes =
                std::array::from_fn(|lane| values.get(lane).map_or(0, |&it| index.prefix(it)));
            for ((&value, prefix), next) in
                values.iter().zip(prefixes).zip(index.count_below(&prefixes))
            {
                if index.is_tied(next, prefix) {
                    self.add(value, side);
                } else {
                    self.cells[2 * next][side] += 1;
                }
            }
        }
        self.index = Some(index);
    }

    /// Brings `cuts` and `cells` up to date. The gaps are empty for as long as there are new values.
    pub fn settle(&mut self) {
        if self.new.is_empty() {
            return;
        }
        let new = std::mem::take(&mut self.new).into_iter();
        let new = new.map(|(value, side)| (value, [side == 0, side == 1].map(u32::from)));
        let mut all: Vec<_> = self.values().chain(new).collect();
        all.sort_by_key(|&(value, _)| value);
        all.dedup_by(|(value, more), (kept, hits)| {
            if value == kept {
                *hits = sum(*hits, *more);
            }
            value == kept
        });
        self.cuts = all.iter().map(|&(value, _)| value).collect();
        self.cells = vec![[0; 2]; 2 * all.len() + 1];
        for (cut, (_, hits)) in all.into_iter().enumerate() {
            self.cells[2 * cut + 1] = hits;
        }
    }

    /// Returns each cut point with its own samples.
    pub fn values(&self) -> impl Iterator<Item = (u128, Hits)> + Clone + '_ {
        self.cuts.iter().copied().zip(self.cells.iter().copied().skip(1).step_by(2))
    }
}

#[inline]
pub(super) fn sum(one: Hits, other: Hits) -> Hits {
    [one[0] + other[0], one[1] + other[1]]
}

#[inline]
pub(super) fn without(all: Hits, part: Hits) -> Hits {
    [all[0] - part[0], all[1] - part[1]]
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::PathRng;

    #[test]
    fn every_value_is_counted_at_its_cut_point_or_in_its_gap() {
        let rng = &mut PathRng::new(0);
        for shift in [0, 60, 118] {
            let mut draw =
                || u128::from(rng.random_range(0..1000u32)) << shift | rng.random_range(0..3);
            let values: Vec<_> = (0..5000).map(|_| draw()).collect();
            let mut tally = Tally::new(200);
            values[..1000].iter().for_each(|&value| tally.add(value, 1));
            assert!(tally.is_full());
            tally.add_to_full(&values[1000..], 1);
            let mut expected = vec![[0; 2]; tally.cells.len()];
            for value in &values {
                let below = tally.cuts.iter().filter(|&cut| cut < value).count();
                expected[2 * below + usize::from(tally.cuts.contains(value))][1] += 1;
            }
            assert_eq!(tally.cells, expected);
        }
    }
}
