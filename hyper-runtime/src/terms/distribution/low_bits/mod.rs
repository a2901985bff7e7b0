//! `~[ε, ranges, low_bits]`: the events are the ranges, and each residue class within each range.
//!
//! A class has a histogram of its own, which holds only the samples in that class. Its ranges are
//! the events of the class, so the search and the certificates for ranges serve as they are.

mod class_cells;
mod gaps;
mod smoothness;
mod tally;
mod warning;

pub(super) use gaps::GapResidues;

use super::histogram::Histogram;
use super::key::Key;
use super::stated::StatedDistribution;
use super::value_counts::ValueCounts;
use super::values::NumberKind;
use super::witness::ResidueClass;
use class_cells::ClassCells;
use tally::Tally;

const MODULI: [u32; 7] = [2, 3, 4, 5, 8, 10, 16];
/// Each modulus divides this number, so a residue by it gives all the others.
pub(super) const PERIOD: u32 = 240;

fn classes() -> impl Iterator<Item = ResidueClass> {
    MODULI.into_iter().flat_map(|modulus| {
        (0..modulus).map(move |residue| ResidueClass { modulus, residue, is_negated: false })
    })
}

/// A histogram for each residue class, which holds only the samples in that class. NaN and "never"
/// are in no class.
pub(super) struct ByResidue {
    pub classes: Vec<(ResidueClass, Histogram)>,
    /// The stated probability of an event of any class may be wrong by this much, since a `cdf` is
    /// not evaluated inside the gaps.
    pub uncertainty: f64,
}

/// What is known of the samples and of the stated side, at the finest level.
pub(super) struct FinestCounts<'a> {
    pub kind: NumberKind,
    pub counts: &'a ValueCounts<'a>,
    /// In this histogram no values are merged.
    pub exact: &'a Histogram,
    pub gaps: &'a GapResidues,
    pub stated: Option<&'a StatedDistribution<'a>>,
}

impl FinestCounts<'_> {
    /// Divides the cells of `whole`, which must be a histogram of the same counts.
    pub fn divide(&self, whole: &Histogram) -> ByResidue {
        let mut parts = ClassCells::new(whole);
        let mut gap = Tally::default();
        let mut kept = whole.cells.iter().filter(|cell| !cell.is_gap).peekable();
        for (index, cell) in self.exact.cells[..self.exact.ordinary].iter().enumerate() {
            if cell.is_gap {
                self.add_gap(index, &mut gap);
            } else if let Some(rank) = self.rank_at(index) {
                let residue = self.kind.residue(rank, PERIOD);
                if kept.next_if(|kept| kept.slot == cell.slot).is_some() {
                    parts.push(&std::mem::take(&mut gap), cell, residue);
                } else {
                    gap.add_value(residue, cell.counts);
                }
            }
        }
        ByResidue { classes: parts.finish(&gap), uncertainty: self.uncertainty() }
    }

    /// Gives the rank of the value in a cell of the exact histogram, or of the value after a gap.
    #[inline]
    fn rank_at(&self, index: usize) -> Option<u128> {
        Key::rank(&self.counts.keys[self.exact.cells.get(index)?.slot])
    }

    /// Gives the first and the last rank in a gap of integers, unless it is empty.
    #[inline]
    fn ends_of_gap(&self, index: usize) -> Option<[u128; 2]> {
        let before = index.checked_sub(1).and_then(|index| self.rank_at(index));
        let first = before.map_or(Some(0), |rank| rank.checked_add(1))?;
        let last = self.rank_at(index).map_or(Some(u128::MAX), |rank| rank.checked_sub(1))?;
        let [least, greatest] = match self.stated {
            Some(&StatedDistribution::Integers(ends)) => ends,
            _ => [0, u128::MAX],
        };
        let ends = [first.max(least), last.min(greatest)];
        (ends[0] <= ends[1]).then_some(ends)
    }

    /// A stated side's probability in a gap is spread evenly over the integers in it.
    fn add_gap(&self, index: usize, tally: &mut Tally) {
        let cell = &self.exact.cells[index];
        self.gaps.add_to(cell.slot, tally);
        if let Some(side) = self.exact.stated_side
            && let Some(ends) = self.ends_of_gap(index)
        {
            tally.spread(side, cell.counts.sides[side], self.kind, ends);
        }
    }
}

/// The number of samples that had each residue by [`PERIOD`].
pub(super) struct ResidueTotals {
    kind: NumberKind,
    counts: Vec<u64>,
}

impl ResidueTotals {
    pub fn new(kind: NumberKind) -> Self {
        ResidueTotals { kind, counts: vec![0; PERIOD as usize] }
    }

    pub fn add(&mut self, keys: &[Key]) {
        for rank in keys.iter().filter_map(Key::rank) {
            self.counts[self.kind.residue(rank, PERIOD) as usize] += 1;
        }
    }

    fn of(&self, class: ResidueClass) -> u64 {
        self.counts[class.residue as usize..].iter().step_by(class.modulus as usize).sum()
    }
}
