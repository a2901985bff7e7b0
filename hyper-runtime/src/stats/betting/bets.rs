//! An e-value against the hypothesis that a mean is at most some edge.
//!
//! A round gives a value Y that is at least `least`. If its mean is at most m, then for each
//! fraction f in (0, 1] the product of 1 + f·(Y − m)/(m − least) is a nonnegative supermartingale,
//! and so is any average of these products. By Ville's inequality the average ever reaches 1/α with
//! probability at most α. Each factor rises with Y, so reading an undecided round low only loses
//! evidence.

use super::histogram::WeightedValues;
use crate::level::Level;
use crate::stats::Interval;

/// The largest fractions. After these, each is [`RATIO`] times smaller than the one before.
const LARGEST: [f64; 4] = [1.0, 0.9, 0.72, 0.5];
const RATIO: f64 = 1.6;
/// This many fractions are smaller than the band calls for. They serve when undecided samples
/// narrow the gap.
const SPARE: usize = 4;
const SPARE_WEIGHT: f64 = 0.05;
/// At a loose level this share of the wealth goes to the bet that suits the slowest case.
const AIMED_WEIGHT: f64 = 0.4;
/// That bet is this many times the best one for values that vary as much as their range allows.
const AIMED_FACTOR: f64 = 1.25;
/// At the loosest level this share goes to that best bet itself.
const ONE_BET_WEIGHT: f64 = 0.97;
/// That bet suits the values if the best one for them is at most this many times as large.
const SUITED_FACTOR: f64 = 2.5;
const BISECTIONS: usize = 40;

#[derive(Clone)]
pub(super) struct Bets {
    /// The edge of the hypothesis, enlarged by the rounding of the values so far.
    edge: f64,
    exact_edge: f64,
    range: Interval,
    /// Each bet's fraction, and its weight in the average.
    fractions: Vec<(f64, f64)>,
    /// The best fraction for values on the other edge of the band, that vary as much as they can.
    aimed: f64,
    /// The level that the weights were adapted to.
    level: Option<Level>,
}

impl Bets {
    /// Makes bets on values in `range`, sized for a mean that is at least `band` above `edge`.
    pub fn new(edge: f64, range: Interval, band: f64) -> Self {
        // For a mean at least `gap` above the edge, the best fraction is at least gap/(most − edge).
        let smallest = (band / 2.0 / (range.high - edge)).clamp(1e-12, 0.5);
        let mut fractions = Vec::from(LARGEST.map(|fraction| (fraction, 1.0)));
        let mut fraction = LARGEST[LARGEST.len() - 1];
        while fraction > smallest * RATIO {
            fraction /= RATIO;
            fractions.push((fraction, 1.0));
        }
        for _ in 0..SPARE {
            fraction /= RATIO * RATIO;
            fractions.push((fraction, SPARE_WEIGHT));
        }
        let total: f64 = fractions.iter().map(|(_, weight)| weight).sum();
        fractions.iter_mut().for_each(|(_, weight)| *weight /= total);
        Bets { edge, exact_edge: edge, range, fractions, aimed: 2.0 * smallest, level: None }
    }

    /// Adapts the weights to the level of the test. Only the first call counts, and the level does
    /// not depend on the samples, so the weights are constants.
    pub fn suit(&mut self, level: Level) {
        if self.level.is_some() {
            return;
        }
        self.level = Some(level);
        let (fraction, share) = match level {
            _ if level.is_loosest() => (self.aimed, ONE_BET_WEIGHT),
            _ if level.is_loose() => ((AIMED_FACTOR * self.aimed).min(1.0), AIMED_WEIGHT),
            _ => return,
        };
        self.fractions.iter_mut().for_each(|(_, weight)| *weight *= 1.0 - share);
        self.fractions.push((fraction, share));
    }

    /// Whether the level is loose, and the aimed bet is about the best for these values.
    pub fn is_well_aimed(&self, histogram: &WeightedValues) -> bool {
        let moment = |power| -> f64 {
            histogram.iter().map(|(y, count)| count * (y - self.edge).powi(power)).sum()
        };
        let best = (moment(1) / moment(2) * self.largest_loss()).min(1.0);
        self.level.is_some_and(Level::is_loose) && best > 0.0 && best <= SUITED_FACTOR * self.aimed
    }

    /// Returns the rounds after which the aimed bet could gain `nats`, by two standard deviations of luck.
    pub fn rounds_to_gain(&self, nats: f64) -> u64 {
        let variance =
            (self.range.high - self.edge) / self.largest_loss() * self.aimed * self.aimed;
        (nats * nats / variance / 4.0) as u64
    }

    /// Allows for values whose mean may be too high by `rounding`.
    pub fn allow_for(&mut self, rounding: f64) {
        self.edge = self.exact_edge + rounding;
    }

    /// Returns the largest loss in one round, of which each bet stakes a fraction. If it is negative,
    /// no distribution satisfies the hypothesis.
    fn largest_loss(&self) -> f64 {
        self.edge - self.range.low
    }

    /// Computes the log of one bet's product. `ln_1p` is ln(1 + x), or a bound on it.
    fn growth(&self, fraction: f64, histogram: &WeightedValues, ln_1p: impl Fn(f64) -> f64) -> f64 {
        let stake = fraction / self.largest_loss().max(f64::MIN_POSITIVE);
        let gain = |y: f64| (stake * (y - self.edge)).clamp(-1.0, f64::MAX.sqrt() / 4.0);
        histogram.iter().map(|&(y, count)| count * ln_1p(gain(y))).sum()
    }

    /// Returns the log of the e-value.
    pub fn evidence(&self, histogram: &WeightedValues) -> f64 {
        if self.largest_loss() < 0.0 {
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

    /// Returns the evidence, or a cheap upper bound on it if that bound is below `nats`.
    pub fn evidence_up_to(&self, nats: f64, histogram: &WeightedValues) -> f64 {
        if self.largest_loss() < 0.0 {
            return f64::INFINITY;
        }
        if histogram.iter().map(|(y, count)| count * (y - self.edge)).sum::<f64>() <= 0.0 {
            return 0.0;
        }
        // Most looks fall far short, which ln(1 + x) <= x(6 + x)/(6 + 4x) shows without a logarithm.
        let above_ln_1p = |x: f64| x * (6.0 + x) / (6.0 + 4.0 * x);
        let growths = self.fractions.iter().map(|bet| self.growth(bet.0, histogram, above_ln_1p));
        let best = growths.fold(0.0, f64::max);
        if best < nats { best } else { self.evidence(histogram) }
    }

    /// Returns the fewest rounds that could give `nats` of evidence.
    pub fn fewest_rounds(&self, nats: f64) -> f64 {
        let best_gain = (self.range.high - self.edge) / self.largest_loss();
        if best_gain > 0.0 { nats / libm::log1p(best_gain) } else { 0.0 }
    }

    /// Returns a lower bound on the mean that ever fails with probability at most exp(−`nats`). Each product falls
    /// as the edge rises, so the edges that are ruled out form an interval.
    pub fn lower_bound(&self, nats: f64, histogram: &WeightedValues) -> f64 {
        let mut bets = self.clone();
        let mut bracket =
            Interval { low: self.range.low, high: histogram.mean().max(self.range.low) };
        for _ in 0..BISECTIONS {
            bets.edge = bracket.middle();
            let is_ruled_out = bets.evidence_up_to(nats, histogram) >= nats;
            *(if is_ruled_out { &mut bracket.low } else { &mut bracket.high }) = bets.edge;
            if bracket.width() <= 1e-3 * (histogram.mean() - bracket.high) {
                break;
            }
        }
        bracket.low
    }
}
