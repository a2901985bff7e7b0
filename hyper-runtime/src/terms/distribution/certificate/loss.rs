//! Bounds the sum of a loss over the rounds, for all events at once.

use super::Distance;
use crate::terms::distribution::histogram::{Cell, Counts, EventClass, greater};

/// The loss of a round is `own`·X − `other`·Y − `both`·X·Y. None of the three is negative, and the
/// loss is at most 0 when X = Y.
#[derive(Clone, Copy)]
pub(in crate::terms::distribution) struct Loss {
    pub own: f64,
    pub other: f64,
    both: f64,
}

impl Loss {
    /// The loss is X − rY.
    pub fn linear(ratio: f64) -> Self {
        Loss { own: 1.0, other: ratio, both: 0.0 }
    }

    /// The loss is −ln(1 − `stake`·(X − rY)), where X belongs to `side`. The part of a stated side
    /// is linear.
    pub fn of_bet(stake: f64, ratio: f64, side: usize, stated_side: Option<usize>) -> Self {
        let own = -libm::log1p(-stake);
        let other = libm::log1p(stake * ratio);
        match stated_side {
            Some(stated) if stated == side => Loss { own: stake, other, both: 0.0 },
            Some(_) => Loss { own, other: stake * ratio, both: 0.0 },
            None => Loss { own, other, both: own - other + libm::log1p(stake * (ratio - 1.0)) },
        }
    }

    /// Gives the loss of a cell that lies wholly in the event, if `both` rounds had both sides in
    /// it.
    #[inline]
    pub fn of_whole(self, counts: Counts, side: usize, both: f64) -> f64 {
        self.own * counts.sides[side] - self.other * counts.sides[1 - side] - self.both * both
    }

    /// Gives the most that a part of a gap can lose. At worst, the event holds just the samples
    /// that came from `side` alone.
    #[inline]
    fn of_part(self, cell: &Cell, side: usize) -> f64 {
        if cell.is_gap { self.own * (cell.counts.sides[side] - cell.counts.both) } else { 0.0 }
    }
}

impl Distance<'_> {
    /// Gives an upper bound on the sum of `loss` over all rounds, which holds for every event of
    /// the class.
    pub(super) fn greatest_sum(&self, side: usize, loss: Loss) -> f64 {
        let decided = match self.class {
            EventClass::Sets => self.over_sets(side, loss),
            EventClass::Ranges => self.over_ranges(side, loss),
        };
        decided + loss.own * self.histogram.undecided[side]
    }

    fn over_sets(&self, side: usize, loss: Loss) -> f64 {
        let best = |cell: &Cell| {
            if cell.is_gap {
                loss.of_part(cell, side)
            } else {
                greater(loss.of_whole(cell.counts, side, cell.counts.both), 0.0)
            }
        };
        self.histogram.cells.iter().map(best).sum()
    }

    /// A range is some whole cells, and perhaps a part of the gap at either end. NaN and "never"
    /// are each an event alone.
    ///
    /// The rounds with both sides in those cells are at least the matches in them. They are also at
    /// least the pairs that end in them, less those that enter the first, which is the better count
    /// where coupled values are near each other but not equal.
    fn over_ranges(&self, side: usize, loss: Loss) -> f64 {
        let uses_pairs = 2.0 * self.coupled_rounds > self.histogram.rounds;
        let mut best = 0.0f64;
        let mut ending_here = f64::NEG_INFINITY;
        let mut part_before = 0.0;
        let (values, others) = self.histogram.cells.split_at(self.histogram.ordinary);
        for cell in values {
            let part = loss.of_part(cell, side);
            let (both, entering) =
                if uses_pairs { (cell.ending, cell.entering) } else { (cell.counts.both, 0.0) };
            best = greater(best, greater(ending_here, 0.0) + part);
            ending_here = greater(ending_here, part_before + loss.both * entering)
                + loss.of_whole(cell.counts, side, both);
            part_before = part;
        }
        let alone = others.iter().map(|cell| loss.of_whole(cell.counts, side, cell.counts.both));
        alone.fold(best.max(ending_here), f64::max)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::PathRng;
    use crate::terms::distribution::histogram::Histogram;
    use crate::terms::distribution::key::Key;
    use crate::terms::distribution::value_counts::ValueCounts;
    use crate::terms::distribution::values::ValueInterner;

    const VALUES: u8 = 8;

    /// Finds the greatest loss of a bet by trying each event on each round.
    fn by_trying_all(
        rounds: &[[Option<u8>; 2]],
        class: EventClass,
        side: usize,
        stake: f64,
        ratio: f64,
    ) -> f64 {
        let is_range = |set: &u32| ((set >> set.trailing_zeros().min(8)) + 1).is_power_of_two();
        let events = (0..1 << VALUES).filter(|set| class == EventClass::Sets || is_range(set));
        let sum = |set: u32| {
            let losses = rounds.iter().map(|round| {
                let [x, y] = [(side, 1), (1 - side, 0)]
                    .map(|(of, unknown)| f64::from(round[of].map_or(unknown, |v| set >> v & 1)));
                -(1.0 - stake * (x - ratio * y)).ln()
            });
            losses.sum::<f64>()
        };
        events.map(sum).fold(0.0, f64::max)
    }

    #[test]
    fn no_event_has_a_greater_loss() {
        let values = ValueInterner::<u8>::default();
        let rng = &mut PathRng::new(0);
        values.define(values.probe().identity(), |_| None, None);
        for trial in 0..400 {
            let spread = rng.random_range(1..=VALUES);
            let coarse_from = rng.random_range(0..40);
            let rounds: Vec<_> = (0..20)
                .map(|_| {
                    let x = rng.random_range(0..VALUES);
                    let pair = [x, (x + rng.random_range(0..spread)) % VALUES];
                    pair.map(|value| (trial % 2 == 0 || rng.random_bool(0.95)).then_some(value))
                })
                .collect();
            let mut counts = ValueCounts::new(&values);
            for (at, round) in rounds.iter().enumerate() {
                if at == coarse_from / 2 && coarse_from < 10 {
                    counts.coarsen();
                }
                let key = |v: Option<u8>| v.map_or(Key::Undecided, |v| values.key_of(v));
                let [left, right] = round.map(key);
                counts.add([Some(&[left]), Some(&[right])], &mut Default::default(), at < 15);
            }
            let histogram = &Histogram::merged(&counts, None, [0.0, 0.3][trial / 2 % 2]);
            let stake = rng.random_range(0.01..0.9);
            let ratio = [1.0, 1.3, 5.0][trial % 3];
            for class in [EventClass::Sets, EventClass::Ranges] {
                for (side, coupled_rounds) in [(0, 0.0), (1, 0.0), (0, 15.0), (1, 15.0)] {
                    let distance = Distance { histogram, class, ratio, coupled_rounds, aim: 0.1 };
                    let found = distance.greatest_sum(side, Loss::of_bet(stake, ratio, side, None));
                    let exact = by_trying_all(&rounds, class, side, stake, ratio);
                    assert!(found >= exact - 1e-9, "{found} < {exact} for {class:?} of {rounds:?}");
                }
            }
        }
    }
}
