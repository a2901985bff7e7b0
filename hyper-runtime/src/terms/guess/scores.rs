//! Bounds the chance of the best attacker from both sides. `docs/proofs.md` has the argument.
//!
//! No attacker has more hits than the table that is fitted to the samples, which gives the upper bound.
//! An attacker who knows only earlier samples is no better than the best, which gives the lower bounds.
//! Each bound has a supermartingale, and the term's own is their weighted average.

use std::f64::consts::LN_2;

use crate::stats::{Hits, Interval, lowest_rate, regret};

/// The attackers guess blindly, by the exact view, by fine ranges and by coarse ranges.
pub(super) const ATTACKERS: usize = 4;
pub(super) const BLIND: usize = 0;
pub(super) const BY_VIEW: usize = 1;
pub(super) const BY_RANGES: [usize; 2] = [2, 3];

/// The upper bound has the weight 1/2, which is part of the regret. An attacker's whole record has 1/16,
/// and so costs this many nats more.
const WHOLE_NATS: f64 = 3.0 * LN_2;
/// Each of the 4 × 64 records that begin at a power of two has the weight 1/2048, and so has each of the
/// 256 bets on repeats.
const PART_NATS: f64 = 10.0 * LN_2;
/// The exponents of those bets are 2^(k/16), for the whole numbers k in this range.
const BETS: Interval = Interval { low: -112.0, high: 143.0 };
const BETS_PER_DOUBLING: f64 = 16.0;
/// Some value has a chance, so the true value is above 0, though no `f64` need be that small. A logarithm
/// reads a subnormal lower end as any positive number.
const ABOVE_ZERO: f64 = 1e-320;

/// What one decided sample adds to the scores.
pub(super) struct Trial {
    pub hits: [bool; ATTACKERS],
    /// Whether the table had the secret already.
    pub is_listed: bool,
    /// How far the hits of the fitted table rose.
    pub gain: u64,
    /// If the table was full, this says whether it lacked the view.
    pub is_view_lost: Option<bool>,
}

#[derive(Clone, Copy, Default)]
struct Snapshot {
    samples: u64,
    hits: [u64; ATTACKERS],
}

#[derive(Clone, Default)]
pub(super) struct Scores {
    pub samples: u64,
    pub undecided: u64,
    /// No fixed attacker has more hits than this on the decided samples.
    fitted: u64,
    hits: [u64; ATTACKERS],
    /// The hits at the last two powers of two. A record that begins at the older leaves out the
    /// misses of an attacker who was still learning.
    snapshots: [Snapshot; 2],
    /// How many secrets were among the kept ones, and how many pairs were compared to find them.
    pub repeats: u64,
    pub pairs: f64,
    /// The views that the full table lacked, and those that it had.
    lost_views: Hits,
}

impl Scores {
    /// Adds a sample that came when this many secrets were `listed` in the table. An undecided sample has
    /// no trial. It is a miss for each attacker, and a hit for the best.
    pub fn add(&mut self, listed: usize, trial: Option<Trial>) {
        self.samples += 1;
        self.pairs += listed as f64;
        if let Some(trial) = trial {
            self.fitted += trial.gain;
            for (hits, is_hit) in self.hits.iter_mut().zip(trial.hits) {
                *hits += u64::from(is_hit);
            }
            self.repeats += u64::from(trial.is_listed);
            match trial.is_view_lost {
                Some(true) => self.lost_views.hits += 1.0,
                Some(false) => self.lost_views.misses += 1.0,
                None => {}
            }
        } else {
            self.undecided += 1;
        }
        if self.samples.is_power_of_two() {
            self.snapshots =
                [self.snapshots[1], Snapshot { samples: self.samples, hits: self.hits }];
        }
    }

    pub fn resolved(&self, high: bool) -> Self {
        let mut resolved = Scores { undecided: 0, ..self.clone() };
        if high {
            resolved.fitted += self.undecided;
            resolved.hits = self.hits.map(|hits| hits + self.undecided);
            resolved.snapshots = Default::default();
        }
        resolved
    }

    /// Returns the whole record of an attacker and its recent one, each with what it costs.
    fn records(&self, attacker: usize) -> [(Hits, f64); 2] {
        [(Snapshot::default(), WHOLE_NATS), (self.snapshots[0], PART_NATS)].map(|(start, nats)| {
            (counts(self.hits[attacker] - start.hits[attacker], self.samples - start.samples), nats)
        })
    }

    fn all_records(&self) -> impl Iterator<Item = (Hits, f64)> {
        (0..ATTACKERS).flat_map(|attacker| self.records(attacker))
    }

    /// Returns how often an attacker was right, by the better of its records.
    pub fn rate(&self, attacker: usize) -> f64 {
        self.records(attacker).into_iter().map(|(record, _)| record.rate()).fold(0.0, f64::max)
    }

    /// Estimates a chance from the `rate` of real attackers, and the hits of a table that was `fitted`.
    /// The first is too low, and the second too high, but the first also has more noise.
    pub fn chance(&self, rate: f64, fitted: u64) -> f64 {
        let samples = self.samples.max(1) as f64;
        let shown = rate.max(self.repeats as f64 / self.pairs.max(1.0));
        if shown > 0.0 { shown } else { 1.0 / samples }.min(fitted as f64 / samples).max(ABOVE_ZERO)
    }

    pub fn best_rate(&self) -> f64 {
        (0..ATTACKERS).map(|it| self.rate(it)).fold(0.0, f64::max)
    }

    pub fn estimate(&self) -> f64 {
        self.chance(self.best_rate(), self.fitted)
    }

    pub fn regret(&self) -> f64 {
        regret(self.samples as f64) + LN_2
    }

    pub fn within(&self, budget: f64) -> Option<Interval> {
        if self.samples == 0 {
            return None;
        }
        let estimate = self.estimate();
        if budget <= 0.0 {
            let high = estimate + self.undecided as f64 / self.samples as f64;
            return Some(Interval { low: estimate, high: high.min(1.0) });
        }
        let by_attackers = self.all_records().map(|(hits, nats)| lowest_rate(hits, budget + nats));
        let low = by_attackers.fold(self.least_by_repeats(budget + PART_NATS), f64::max);
        let high = highest_rate(counts(self.fitted + self.undecided, self.samples), budget);
        Some(Interval { low: low.max(ABOVE_ZERO), high }.hull(Interval::point(estimate)))
    }

    /// At the true value v, exp(θ·repeats − (e^θ − 1)·pairs·v) is a supermartingale for each exponent θ.
    /// This returns the v at which it is worth `nats`, for a θ near the best.
    fn least_by_repeats(&self, nats: f64) -> f64 {
        if self.repeats == 0 {
            return 0.0;
        }
        let repeats = self.repeats as f64;
        let each = nats / repeats;
        let best = each + (2.0 * each).sqrt().min(1.0);
        let bet = (BETS_PER_DOUBLING * libm::log2(best)).ceil().clamp(BETS.low, BETS.high);
        let exponent = libm::exp2(bet / BETS_PER_DOUBLING);
        (exponent * repeats - nats) / (libm::expm1(exponent) * self.pairs)
    }

    /// A full table learns no new view. So the attackers are about as good as they will get, and the
    /// upper bound will not fall below the share of the views that are lost.
    pub fn blind_spot(&self, budget: f64) -> Option<Interval> {
        // At a wide δ this could come at once, though more samples would still find a smaller leak.
        if 2.0 * self.lost_views.trials() < self.samples as f64 {
            return None;
        }
        let high = Some(lowest_rate(self.lost_views, budget)).filter(|&share| share > 0.0)?;
        let low =
            self.all_records().map(|(hits, _)| highest_rate(hits, budget)).fold(0.0, f64::max);
        (low < high).then_some(Interval { low, high })
    }
}

fn counts(hits: u64, samples: u64) -> Hits {
    Hits { hits: hits as f64, misses: samples.saturating_sub(hits) as f64 }
}

fn highest_rate(counts: Hits, budget: f64) -> f64 {
    1.0 - lowest_rate(counts.flipped(), budget)
}
