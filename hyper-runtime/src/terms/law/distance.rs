//! What the counts say about the distance between two laws: the greatest P(E) − r·Q(E) over all
//! events E, either way round.
//!
//! The distance d is attained by one fixed event, unknown to us. A round gives
//! Z = 1[x ∈ E] − r·1[y ∈ E], whose mean is d, and the distance between the empirical laws is at
//! least the average of Z. So a bound on that one average bounds d, whatever the support.

use super::value_counts::{ValueCounts, gap};
use crate::stats::Interval;

/// The exponents λ of the concentration bounds come from 4·2^(−k/2), for this many k.
const TILTS: usize = 40;
/// Ratios that may stand in for one that is at least twice as large.
const LESSER_RATIOS: [f64; 6] = [2.0, 8.0, 32.0, 128.0, 512.0, 2048.0];

pub(super) struct Distance<'a> {
    pub census: &'a ValueCounts,
    pub ratio: f64,
}

impl Distance<'_> {
    /// The range of `excess`, a side's greatest gap, as undecided samples are read either way.
    fn readings(&self, excess: impl Fn(usize) -> f64) -> Interval {
        let undecided = |side| self.census.undecided_share(side);
        let [left, right] = [0, 1].map(excess);
        Interval {
            low: (left - self.ratio * undecided(1)).max(right - self.ratio * undecided(0)),
            high: (left + undecided(0)).max(right + undecided(1)),
        }
    }

    /// The distance between the empirical laws, which noise inflates.
    pub fn empirical(&self) -> Interval {
        self.readings(|side| self.census.excess(side, self.ratio))
    }

    /// An estimate that noise does not inflate, for reports and for giving up.
    ///
    /// Each sample counts by how far the *other* samples favour its value, so the sum is on
    /// average the true gap of an event learnt without it.
    pub fn held_out(&self) -> Interval {
        self.readings(|side| {
            let favour = |counts: [u64; 2]| {
                let variance =
                    counts[side] as f64 + self.ratio * self.ratio * counts[1 - side] as f64;
                (0.5 + gap(counts, side, self.ratio) / (2.0 * (variance + 1.0).sqrt()))
                    .clamp(0.0, 1.0)
            };
            let part = |mut counts: [u64; 2], of: usize| {
                let samples = counts[of];
                counts[of] = samples.saturating_sub(1);
                samples as f64 * favour(counts)
            };
            let gaps = self
                .census
                .counts
                .iter()
                .map(|&counts| part(counts, side) - self.ratio * part(counts, 1 - side));
            self.census.share(gaps.sum()).max(0.0)
        })
    }

    /// How far the distance may exceed the empirical one, at level exp(−`nats`) over all times.
    ///
    /// If exp(λ(d − Z) − ψ) has a mean of at most 1, Ville's inequality keeps d − mean(Z) below
    /// (nats/n + mean(ψ))/λ at all n. There are two such ψ, and each λ of each has its share of
    /// the level:
    ///
    /// - λ²/8 + (λr)²/8, by Hoeffding's lemma. As d >= 0, Q(E) <= 1/r, so by Bennett's the second
    ///   part may be (exp(λr) − 1 − λr)/r instead.
    /// - (−ln(1 − λ) − λ)·Z², as exp(−λZ − ψ) <= 1 − λZ for Z <= 1 and λ < 1. Z² is at most r², and
    ///   at most (r − 1)² when x = y, so this one serves laws that are nearly constant.
    pub fn margin(&self, nats: f64) -> f64 {
        let Distance { census, ratio } = *self;
        let per_round = (nats + libm::log(2.0 * TILTS as f64)) / census.rounds as f64;
        let matched = census.share(census.matches as f64);
        let square = (1.0 - matched) * ratio * ratio + matched * (ratio - 1.0) * (ratio - 1.0);
        let tilts = std::iter::successors(Some(4.0), |tilt| Some(tilt / std::f64::consts::SQRT_2));
        let margins = tilts.take(TILTS).flat_map(|tilt: f64| {
            let scaled = tilt * ratio;
            let second = (scaled * scaled / 8.0).min((libm::expm1(scaled) - scaled) / ratio);
            let below_one = tilt / (1.0 + tilt);
            [
                (per_round + tilt * tilt / 8.0 + second) / tilt,
                (per_round + (libm::log1p(tilt) - below_one) * square) / below_one,
            ]
        });
        margins.fold(f64::INFINITY, f64::min)
    }

    /// The distance is above this, at any time, with probability at most exp(−`nats`).
    ///
    /// The margin grows with the ratio, and the distance falls. So the bound for a lesser ratio
    /// holds too, and each that is tried has its share of the level.
    pub fn upper_bound(&self, nats: f64) -> f64 {
        let lesser = &LESSER_RATIOS[..LESSER_RATIOS.partition_point(|&x| 2.0 * x <= self.ratio)];
        let nats = nats + libm::log1p(lesser.len() as f64);
        let tried = lesser.iter().chain([&self.ratio]).map(|&ratio| Distance { ratio, ..*self });
        tried.map(|each| each.empirical().high + each.margin(nats)).fold(1.0, f64::min)
    }
}
