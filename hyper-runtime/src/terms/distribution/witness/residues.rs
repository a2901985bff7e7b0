//! Searches the residues of integers, which show their low bits and their last digits.

use super::search::{EventSearch, Pick};
use super::{Event, ResidueClass, ValueRange};
use crate::terms::distribution::histogram::{Cell, Counts};
use crate::terms::distribution::key::Key;

const MODULI: [u32; 12] = [2, 3, 4, 5, 7, 8, 10, 16, 64, 256, 1000, 1024];
/// Each modulus divides this number.
const COMMON_MULTIPLE: u32 = 1024 * 3 * 125 * 7;
/// A modulus is tried only with this many distinct values for each class. With fewer, the search
/// for sets finds the same events.
const VALUES_PER_CLASS: usize = 8;
/// Each sample in a range lowers its score by this much, so that the range ends where the side's
/// lead ends.
const COST_PER_SAMPLE: f64 = 0.1;
/// A class must improve on its range by this many standard errors, or noise alone would put it in
/// the report.
const LEAST_GAIN: f64 = 3.0;

/// The best event of one kind so far.
#[derive(Clone, Copy, Default)]
struct Best {
    score: f64,
    event: Option<Event>,
}

impl Best {
    /// A later event has a larger modulus, so it must do clearly better.
    fn offer(&mut self, score: f64, event: Event) {
        if score > 1.1 * self.score {
            *self = Best { score, event: Some(event) };
        }
    }
}

impl EventSearch<'_> {
    /// Picks, for each side, the best residue class alone and the best one within a range.
    pub(super) fn best_residues(&self) -> Vec<Pick> {
        let Some(kind) = self.counts.values.number_kind() else { return Vec::new() };
        if !kind.has_residues() || self.counts.is_coarse() {
            return Vec::new();
        }
        if MODULI[0] as usize * VALUES_PER_CLASS > self.counts.keys.len() {
            return Vec::new();
        }
        let cells = &self.histogram.cells;
        let is_worth_it =
            |&modulus: &u32| modulus as usize * VALUES_PER_CLASS <= self.counts.keys.len();
        let common_residue = |cell: &Cell| match self.counts.keys[cell.slot] {
            Key::Number(rank) if !cell.is_gap => Some(kind.residue(rank.0, COMMON_MULTIPLE)),
            _ => None,
        };
        let common: Vec<_> = cells.iter().map(common_residue).collect();
        let gains = [0, 1].map(|side| {
            let gain = |cell: &Cell| {
                cell.counts.lead(side, self.ratio) - COST_PER_SAMPLE * cell.counts.pooled()
            };
            cells.iter().map(gain).collect()
        });
        let mut best = [[Best::default(); 2]; 2];
        for modulus in MODULI.into_iter().take_while(is_worth_it) {
            let residues: Vec<_> =
                common.iter().map(|residue| residue.map_or(modulus, |it| it % modulus)).collect();
            self.try_modulus(modulus, &residues, &gains, &mut best);
        }
        let mut picks = Vec::new();
        for (side, [alone, in_range]) in best.into_iter().enumerate() {
            picks.extend(alone.event.map(|event| self.pick(event, side)));
            if in_range.score > alone.score {
                picks.extend(in_range.event.map(|event| self.pick(event, side)));
            }
        }
        picks
    }

    /// `residues` and each side's `gains` have an entry for each cell. A gap has `modulus` in place of
    /// a residue. It holds only stated probability, which is spread evenly over the classes.
    fn try_modulus(
        &self,
        modulus: u32,
        residues: &[u32],
        gains: &[Vec<f64>; 2],
        best: &mut [[Best; 2]; 2],
    ) {
        let cells = &self.histogram.cells[..self.histogram.ordinary];
        let part_of = |gap: Counts, class: ResidueClass| Counts {
            sides: [gap.sides[0] * class.density(), gap.sides[1] * class.density()],
            both: 0.0,
        };
        let mut by_residue = vec![Counts::default(); modulus as usize + 1];
        for (cell, &residue) in cells.iter().zip(residues) {
            by_residue[residue as usize] = by_residue[residue as usize] + cell.counts;
        }
        let gaps = by_residue.pop().unwrap_or_default();
        let all = by_residue.iter().fold(Counts::default(), |sum, &counts| sum + counts);
        let class = |residue, is_negated| ResidueClass { modulus, residue, is_negated };
        for (side, [alone, in_range]) in best.iter_mut().enumerate() {
            let score = |class: ResidueClass| {
                let in_class = by_residue[class.residue as usize];
                let values = if class.is_negated { all - in_class } else { in_class };
                self.score(values + part_of(gaps, class), side)
            };
            let classes = (0..modulus).map(|residue| class(residue, false)).chain([class(0, true)]);
            let scored = classes.map(|class| (class, score(class)));
            let Some((leader, score)) = scored.max_by(|x, y| x.1.total_cmp(&y.1)) else { continue };
            if score > LEAST_GAIN {
                alone.offer(score, Event::Residues(leader, ValueRange::ALL));
            }

            // Rounding makes multiples too common on one side, and so the rest on the other.
            let others = (leader.residue != 0 && modulus > 2).then_some(leader);
            for class in [class(0, false), class(0, true)].into_iter().chain(others) {
                let counts = |at: usize| match residues[at] {
                    residue if residue == modulus => part_of(cells[at].counts, class),
                    residue if class.holds(residue) => cells[at].counts,
                    _ => Counts::default(),
                };
                // A table of weights takes the place of a branch that could not be predicted.
                let weights = (0..modulus).map(|residue| f64::from(class.holds(residue)));
                let weights: Vec<_> = weights.chain([class.density()]).collect();
                let gains = &gains[side][..];
                let gain = |at: usize| gains[at] * weights[residues[at] as usize];
                if let Some((stretch, _)) = self.histogram.best_stretch(gain) {
                    let event = Event::Residues(class, self.range_of(&stretch));
                    let whole_range = self.score(self.histogram.total(stretch.clone()), side);
                    let total = stretch.map(counts).fold(Counts::default(), |sum, each| sum + each);
                    if self.score(total, side) > whole_range + LEAST_GAIN {
                        in_range.offer(self.score(total, side), event);
                    }
                }
            }
        }
    }
}
