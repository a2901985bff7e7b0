//! The adaptive test of a linear inequality.
//!
//! A round gives a value Y, the weighted sum of the terms' outcomes, which is at least `least`. If
//! its mean is at most m, then for each fraction f in (0, 1] the product of
//! 1 + f·(Y − m)/(m − least) is a nonnegative supermartingale, and so is any average of these
//! products. By Ville's inequality the average ever reaches 1/α with probability at most α. Each
//! factor rises with Y, so reading an undecided round low only loses evidence.

use std::collections::BTreeMap;

use super::accumulator::any_undecided;
use super::event_counts::count_where;
use super::expr::Linear;
use super::pace;
use super::test::{Edges, Obstacle, Status, Test};
use super::undefined::stays_undefined;
use super::{Accumulators, Counted, Expr, Interval, Rounds};
use crate::level::Levels;
use crate::sampler::{Outcome, TermId};

/// The boldest fractions. After these, each is [`RATIO`] times smaller than the one before.
const BOLD: [f64; 4] = [1.0, 0.9, 0.72, 0.5];
const RATIO: f64 = 1.6;
/// Fractions below those that the band calls for, which serve when undecided samples narrow the gap.
const TIMID: usize = 4;
const TIMID_WEIGHT: f64 = 0.05;
/// Where Y can take many values it is rounded, against the bet, to this fraction of the band.
const GRID_DIVISOR: f64 = 128.0;

/// Values of Y, and how often each came up.
type Histogram = Vec<(f64, f64)>;

/// Bets that the mean of Y is above `edge`.
struct Bets {
    edge: f64,
    /// `edge − least`: what a whole stake covers.
    exposure: f64,
    /// Each bet's fraction, and its weight in the average.
    fractions: Vec<(f64, f64)>,
}

impl Bets {
    fn new(edge: f64, range: Interval, band: f64) -> Self {
        // For a mean at least `gap` above the edge, the best fraction is at least gap/(most − edge).
        let smallest = (band / 2.0 / (range.high - edge)).clamp(1e-12, 0.5);
        let mut fractions = Vec::from(BOLD.map(|fraction| (fraction, 1.0)));
        let mut fraction = BOLD[BOLD.len() - 1];
        while fraction > smallest * RATIO {
            fraction /= RATIO;
            fractions.push((fraction, 1.0));
        }
        for _ in 0..TIMID {
            fraction /= RATIO * RATIO;
            fractions.push((fraction, TIMID_WEIGHT));
        }
        let total: f64 = fractions.iter().map(|(_, weight)| weight).sum();
        fractions.iter_mut().for_each(|(_, weight)| *weight /= total);
        Bets { edge, exposure: edge - range.low, fractions }
    }

    /// The log of one bet's product, with `ln_1p` for ln(1 + x).
    fn growth(&self, fraction: f64, histogram: &Histogram, ln_1p: impl Fn(f64) -> f64) -> f64 {
        let stake = fraction / self.exposure;
        histogram.iter().map(|(y, count)| count * ln_1p((stake * (y - self.edge)).max(-1.0))).sum()
    }

    fn log_wealth(&self, histogram: &Histogram) -> f64 {
        if self.exposure < 0.0 {
            // No mean is as low as the edge: the hypothesis is empty.
            return f64::INFINITY;
        }
        let growths: Vec<f64> =
            self.fractions.iter().map(|bet| self.growth(bet.0, histogram, libm::log1p)).collect();
        let best = growths.iter().copied().fold(f64::MIN, f64::max);
        let scaled = growths
            .iter()
            .zip(&self.fractions)
            .map(|(growth, bet)| bet.1 * libm::exp(growth - best));
        best + libm::log(scaled.sum())
    }

    /// The log-wealth or, if that is surely below `nats`, a cheap upper bound that is below too.
    fn ceiling(&self, nats: f64, histogram: &Histogram) -> f64 {
        let lead: f64 = histogram.iter().map(|(y, count)| count * (y - self.edge)).sum();
        if self.exposure >= 0.0 && lead <= 0.0 {
            return 0.0;
        }
        // Most looks fall far short, which ln(1 + x) <= x(6 + x)/(6 + 4x) shows without a logarithm.
        let above_ln_1p = |x: f64| x * (6.0 + x) / (6.0 + 4.0 * x);
        let growths = self.fractions.iter().map(|bet| self.growth(bet.0, histogram, above_ln_1p));
        let best = growths.fold(0.0, f64::max);
        if self.exposure >= 0.0 && best < nats { best } else { self.log_wealth(histogram) }
    }
}

/// The rounds so far, in the smallest form from which the values of Y can be read.
enum Record {
    /// One probability, perhaps conditional, whose accumulator has it all. A skipped round is no bet.
    Single,
    /// Two probabilities: how often each pair of outcomes came up.
    Pair(Box<[[u64; Outcome::KINDS]; Outcome::KINDS]>),
    /// How often each multiple of `grid` came up, reading low and reading high.
    Rounded { grid: f64, counts: [BTreeMap<i64, u64>; 2] },
}

pub(super) struct Betting {
    /// Over terms scaled to the unit interval.
    sum: Linear,
    range: Interval,
    record: Record,
    /// Bets on −Y, to refute, and on Y, to prove.
    bets: [Bets; 2],
    /// What each had won at the latest look, at most.
    reached: [f64; 2],
}

impl Betting {
    /// `None` if some rounds have no value of Y: a condition fails in them, or the sum overflows.
    pub fn new(mut sum: Linear, edges: Edges, accumulators: &Accumulators) -> Option<Self> {
        let kinds: Vec<Option<Counted>> = sum
            .weights
            .iter()
            .map(|(term, _)| Some(accumulators[term.0].as_event_counts()?.counted))
            .collect();
        sum.scale_to_unit(accumulators);
        let ends = |lean: fn(f64, f64) -> f64| {
            sum.weights.iter().fold(sum.offset, |end, (_, weight)| end + lean(*weight, 0.0))
        };
        let range = Interval { low: ends(f64::min), high: ends(f64::max) };
        let size = range.low.abs() + range.high.abs();
        let band = edges.high - edges.low;
        let record = match kinds[..] {
            _ if !size.is_finite() => return None,
            [Some(Counted::Event) | Some(Counted::ConditionalEvent)] => Record::Single,
            [Some(Counted::Event), Some(Counted::Event)] => Record::Pair(Box::default()),
            _ if kinds.contains(&Some(Counted::ConditionalEvent)) => return None,
            _ => {
                // However narrow the band, a multiple must fit its integer.
                let grid = (band / GRID_DIVISOR).max(size * f64::EPSILON).max(f64::MIN_POSITIVE);
                Record::Rounded { grid, counts: Default::default() }
            }
        };
        let mirrored = Interval { low: -range.high, high: -range.low };
        let bets = [Bets::new(-edges.high, mirrored, band), Bets::new(edges.low, range, band)];
        Some(Betting { sum, range, record, bets, reached: [0.0; 2] })
    }

    /// The values that the bets for `value` see, with undecided rounds read `high` or low.
    fn histogram(&self, value: bool, high: bool, accumulators: &Accumulators) -> Histogram {
        let Linear { offset, weights } = &self.sum;
        let part = |index: usize, outcome: usize| {
            let weight = weights[index].1;
            let hit = Outcome::from_index(outcome).leaning(high == (weight >= 0.0))?;
            Some(if hit { weight } else { 0.0 })
        };
        let mut histogram = Histogram::new();
        let mut add = |y: Option<f64>, count: u64| {
            let y = y.map(|y| y.clamp(self.range.low, self.range.high));
            histogram.extend(y.map(|y| (if value { y } else { -y }, count as f64)));
        };
        match &self.record {
            Record::Single => {
                for (outcome, count) in seen(
                    accumulators[weights[0].0.0]
                        .as_event_counts()
                        .map_or(&[], |counts| &counts.by_outcome),
                ) {
                    add(part(0, outcome).map(|part| offset + part), count);
                }
            }
            Record::Pair(counts) => {
                for (first, row) in counts.iter().enumerate() {
                    for (second, count) in seen(row) {
                        add(
                            part(0, first).zip(part(1, second)).map(|(x, y)| offset + x + y),
                            count,
                        );
                    }
                }
            }
            Record::Rounded { grid, counts } => {
                for (&multiple, &count) in &counts[usize::from(high)] {
                    add(Some(multiple as f64 * grid), count);
                }
            }
        }
        histogram
    }

    /// The rule of [`Edges::are_spanned_by`], with bets to show that it is not down to chance.
    fn is_stuck(&self, accumulators: &Accumulators, levels: Levels) -> bool {
        let mean = |high: bool| {
            let histogram = self.histogram(true, high, accumulators);
            let rounds: f64 = histogram.iter().map(|(_, count)| count).sum();
            histogram.iter().map(|(y, count)| y * count / rounds).sum()
        };
        let would_show = |value: bool| {
            let nats = levels.to_show(value).nats();
            self.bets[usize::from(value)].ceiling(nats, &self.histogram(value, value, accumulators))
                >= nats
        };
        let edges = Edges { low: self.bets[1].edge, high: -self.bets[0].edge };
        any_undecided(self.terms(), accumulators)
            && edges.are_spanned_by(Interval { low: mean(false), high: mean(true) })
            && would_show(true)
            && would_show(false)
    }
}

fn seen(counts: &[u64]) -> impl Iterator<Item = (usize, u64)> {
    counts.iter().copied().enumerate().filter(|&(_, count)| count > 0)
}

impl Linear {
    /// Rewrites the sum over each term's fraction of its own range.
    pub(super) fn scale_to_unit(&mut self, accumulators: &Accumulators) {
        for (term, weight) in &mut self.weights {
            let range = accumulators[term.0].range();
            self.offset += *weight * range.low;
            *weight *= range.width();
        }
    }

    /// The lowest and highest reading of each round's sum.
    fn readings(&self, rounds: &Rounds<'_>, accumulators: &Accumulators) -> Vec<[f64; 2]> {
        let mut sums = vec![[self.offset; 2]; rounds.within.len()];
        for &(term, weight) in &self.weights {
            let add = |(sum, [low, high]): (&mut [f64; 2], [f64; 2])| {
                sum[0] += weight * if weight >= 0.0 { low } else { high };
                sum[1] += weight * if weight >= 0.0 { high } else { low };
            };
            let (range, readings) =
                (accumulators[term.0].range(), accumulators[term.0].readings(term, rounds));
            let fractions = readings.iter().map(|reading| {
                [reading.low, reading.high].map(|end| (end - range.low) / range.width())
            });
            sums.iter_mut().zip(fractions).for_each(add);
        }
        sums
    }
}

impl Test for Betting {
    fn terms(&self) -> Vec<TermId> {
        self.sum.weights.iter().map(|&(term, _)| term).collect()
    }

    fn feed(&mut self, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        match &mut self.record {
            Record::Single => {}
            Record::Pair(counts) => {
                let [left, right] =
                    [0, 1].map(|index| rounds.samples::<Outcome>(self.sum.weights[index].0));
                let outcomes = [Outcome::TRUE, Outcome::FALSE, Outcome::of(None)];
                let mut uncounted = left.len() as u64;
                for (first, second) in
                    [(0, 0), (0, 1), (1, 0), (1, 1), (0, 2), (1, 2), (2, 0), (2, 1), (2, 2)]
                {
                    let (first, second) = (outcomes[first], outcomes[second]);
                    if uncounted > 0 {
                        let count = count_where(left, right, |x, y| (x == first) & (y == second));
                        counts[first.index()][second.index()] += count;
                        uncounted -= count;
                    }
                }
            }
            Record::Rounded { grid, counts } => {
                for [low, high] in self.sum.readings(rounds, accumulators) {
                    *counts[0].entry((low / *grid).floor() as i64).or_default() += 1;
                    *counts[1].entry((high / *grid).ceil() as i64).or_default() += 1;
                }
            }
        }
    }

    fn look(&mut self, accumulators: &Accumulators, levels: Levels) -> Status {
        // A conditional probability is undefined until its condition is seen to occur.
        if let Some(term) =
            self.terms().into_iter().find(|term| accumulators[term.0].counts().given == 0)
        {
            let is_stuck = stays_undefined(&Expr::Term(term), accumulators);
            return if is_stuck { Status::Stuck(Obstacle::Undecided) } else { Status::Open };
        }
        for value in [true, false] {
            let (side, nats) = (usize::from(value), levels.to_show(value).nats());
            self.reached[side] =
                self.bets[side].ceiling(nats, &self.histogram(value, !value, accumulators));
            if self.reached[side] >= nats {
                return Status::Settled(value);
            }
        }
        if self.is_stuck(accumulators, levels) {
            Status::Stuck(Obstacle::Undecided)
        } else {
            Status::Open
        }
    }

    fn next_look(&self, rounds: u64, _accumulators: &Accumulators, levels: Levels) -> u64 {
        pace::next_look(rounds, self.reached, levels)
    }

    fn evidence(&self, value: bool, accumulators: &Accumulators) -> f64 {
        self.bets[usize::from(value)].log_wealth(&self.histogram(value, !value, accumulators))
    }
}
