//! Counts the values of one feature on both sides, in memory that stops growing.
//!
//! The first values become cut points. Any later value is counted in the gap between two of them.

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
}

impl Tally {
    /// A cut point takes this much memory, with its two cells.
    pub const BYTES_PER_CUT: usize = 32;

    pub fn new(most_cuts: usize) -> Self {
        Tally { cuts: Vec::new(), cells: vec![[0; 2]], new: Vec::new(), most_cuts }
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
            Err(next) if self.cuts.len() >= self.most_cuts => self.cells[2 * next][side] += 1,
            Err(_) => {
                self.new.push((value, side));
                let room = self.cuts.len().min(self.most_cuts - self.cuts.len());
                if self.new.len() >= room.max(FEWEST_TO_MERGE) {
                    self.settle();
                }
            }
        }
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
