//! The values of a weighted sum of terms, round by round.

use super::histogram::{Bins, WeightedValues};
use crate::sampler::{Condition, Outcome, Reading};
use crate::stats::event_counts::count_where;
use crate::stats::linear::Linear;
use crate::stats::{Accumulators, Counted, Interval, Rounds};

/// The rounds so far, in the smallest form from which the sums can be read.
enum Store {
    /// There is one probability, perhaps conditional, so its accumulator holds all that is needed.
    Single,
    /// There are two probabilities, and this counts how often each pair of outcomes came up.
    Pair(Box<[[u64; Outcome::KINDS]; Outcome::KINDS]>),
    /// The general case keeps the sums in bins. A round in which a lone term's condition fails has no sum.
    Each(Binned),
    /// Several terms, some conditional. Rounds are joined into a block until each term's condition
    /// has held, and the sum is over each term's average in the block. If the terms are independent,
    /// where a block ends says nothing about their values, so that sum has the right mean.
    Blocks { binned: Binned, open: Vec<OpenBlock>, is_abandoned: bool },
}

/// One term's part of the block that is being filled.
#[derive(Clone, Copy, Default)]
struct OpenBlock {
    count: f64,
    /// The first value. The totals are of offsets from it, so that large values keep their last digits.
    origin: f64,
    totals: [f64; 2],
}

impl OpenBlock {
    fn add(&mut self, Reading { low, high, .. }: Reading) {
        if self.count == 0.0 {
            self.origin = low;
        }
        self.count += 1.0;
        self.totals[0] += low - self.origin;
        self.totals[1] += high - self.origin;
    }

    fn averages(&self) -> [f64; 2] {
        self.totals.map(|total| self.origin + total / self.count)
    }
}

struct Binned {
    decided: Bins,
    /// The lowest and the highest readings of the sums that are undecided.
    undecided: [Bins; 2],
}

impl Binned {
    #[inline]
    fn add(&mut self, [low, high]: [f64; 2]) {
        if low == high {
            self.decided.add(low);
        } else {
            self.undecided[0].add(low);
            self.undecided[1].add(high);
        }
    }
}

pub(super) struct RoundSums {
    pub sum: Linear,
    pub range: Interval,
    store: Store,
}

/// Returns the lowest and the highest reading of `weight` times a value.
#[inline]
fn weighed(weight: f64, [low, high]: [f64; 2]) -> [f64; 2] {
    if weight >= 0.0 { [weight * low, weight * high] } else { [weight * high, weight * low] }
}

impl RoundSums {
    /// Sums are kept most exactly near `centre`. It returns `None` if they can overflow.
    pub fn new(sum: Linear, centre: f64, accumulators: &Accumulators) -> Option<Self> {
        let range = sum.range(accumulators);
        let reach = (range.low - centre).abs() + (range.high - centre).abs();
        let binned = || Binned {
            decided: Bins::new(centre, reach),
            undecided: [(); 2].map(|()| Bins::new(centre, reach)),
        };
        let terms = || sum.weights.iter().map(|(term, _)| &accumulators[term.0]);
        if !reach.is_finite() {
            return None;
        }
        let counted: Vec<_> = terms().map(|term| Some(term.as_event_counts()?.counted)).collect();
        let store = match counted[..] {
            [Some(Counted::Event | Counted::ConditionalEvent)] => Store::Single,
            [Some(Counted::Event), Some(Counted::Event)] => Store::Pair(Box::default()),
            [_, _, ..] if terms().any(|term| term.is_conditional()) => Store::Blocks {
                binned: binned(),
                open: vec![OpenBlock::default(); sum.weights.len()],
                is_abandoned: false,
            },
            _ => Store::Each(binned()),
        };
        Some(RoundSums { sum, range, store })
    }

    /// Whether its terms must be drawn independently.
    pub fn has_blocks(&self) -> bool {
        matches!(self.store, Store::Blocks { .. })
    }

    /// Whether it takes no more rounds, since an undecided condition hid where a block ends.
    pub fn is_abandoned(&self) -> bool {
        matches!(self.store, Store::Blocks { is_abandoned: true, .. })
    }

    pub fn feed(&mut self, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        let Linear { offset, weights, .. } = &self.sum;
        let readings = || -> Vec<_> {
            weights
                .iter()
                .map(|&(term, weight)| (weight, accumulators[term.0].readings(term, rounds)))
                .collect()
        };
        let add = |sum: [f64; 2], part: [f64; 2]| [sum[0] + part[0], sum[1] + part[1]];
        match &mut self.store {
            Store::Single | Store::Blocks { is_abandoned: true, .. } => {}
            Store::Pair(counts) => {
                count_pairs([0, 1].map(|index| rounds.samples(weights[index].0)), counts)
            }
            Store::Each(binned) => {
                let readings = readings();
                for round in (0..rounds.within.len())
                    .filter(|&round| readings[0].1[round].condition != Condition::Failed)
                {
                    let parts = readings
                        .iter()
                        .map(|(weight, all)| weighed(*weight, [all[round].low, all[round].high]));
                    binned.add(parts.fold([*offset; 2], add));
                }
            }
            Store::Blocks { binned, open, is_abandoned } => {
                let readings = readings();
                for round in 0..rounds.within.len() {
                    for (block, (_, all)) in open.iter_mut().zip(&readings) {
                        match all[round].condition {
                            Condition::Held => block.add(all[round]),
                            Condition::Failed => {}
                            Condition::Undecided => *is_abandoned = true,
                        }
                    }
                    if *is_abandoned {
                        return;
                    }
                    if open.iter().all(|block| block.count > 0.0) {
                        let parts = open
                            .iter()
                            .zip(weights)
                            .map(|(block, (_, weight))| weighed(*weight, block.averages()));
                        binned.add(parts.fold([*offset; 2], add));
                        open.fill(OpenBlock::default());
                    }
                }
            }
        }
    }

    /// Returns the sums, with undecided rounds read `high` or low.
    pub fn histogram(&self, high: bool, accumulators: &Accumulators) -> WeightedValues {
        let Linear { offset, weights, .. } = &self.sum;
        let part = |index: usize, outcome: usize| {
            let weight = weights[index].1;
            let hit = Outcome::from_index(outcome).leaning(high == (weight >= 0.0))?;
            Some(if hit { weight } else { 0.0 })
        };
        let mut histogram = WeightedValues::default();
        let mut add =
            |y: f64, count: f64| histogram.add(y.clamp(self.range.low, self.range.high), count);
        match &self.store {
            Store::Single => {
                let counts =
                    accumulators[weights[0].0.0].as_event_counts().map(|counts| counts.by_outcome);
                for (outcome, count) in seen(&counts.unwrap_or_default()) {
                    if let Some(part) = part(0, outcome) {
                        add(offset + part, count);
                    }
                }
            }
            Store::Pair(counts) => {
                for (first, row) in counts.iter().enumerate() {
                    for (second, count) in seen(row) {
                        if let (Some(x), Some(y)) = (part(0, first), part(1, second)) {
                            add(offset + x + y, count);
                        }
                    }
                }
            }
            Store::Each(binned) | Store::Blocks { binned, .. } => {
                binned.decided.spread(&mut add);
                binned.undecided[usize::from(high)].spread(&mut add);
            }
        }
        histogram
    }
}

fn count_pairs(
    [left, right]: [&[Outcome]; 2],
    counts: &mut [[u64; Outcome::KINDS]; Outcome::KINDS],
) {
    let outcomes = [Outcome::TRUE, Outcome::FALSE, Outcome::of(None)];
    let mut uncounted = left.len() as u64;
    for (first, second) in [(0, 0), (1, 1), (0, 1), (1, 0), (0, 2), (1, 2), (2, 0), (2, 1), (2, 2)]
    {
        let [first, second] = [first, second].map(|index| outcomes[index]);
        if uncounted > 0 {
            let count = count_where(left, right, |x, y| (x == first) & (y == second));
            counts[first.index()][second.index()] += count;
            uncounted -= count;
        }
    }
}

fn seen(counts: &[u64]) -> impl Iterator<Item = (usize, f64)> {
    counts
        .iter()
        .enumerate()
        .filter(|&(_, &count)| count > 0)
        .map(|(index, &count)| (index, count as f64))
}
