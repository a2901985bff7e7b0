//! A bound on the total variation d from a stated law of many values, which takes off the part of
//! the empirical distance that chance is sure to put there. Like a chi-square test, it needs about
//! √k/δ² samples for k values, where the other bounds need k/δ², as long as that leaves some
//! hundreds of samples for each value.
//!
//! After a fixed number n of samples, let value i have the count N, the stated mean m = n·q and the
//! true mean m + Δ. Write σ² for n·q(1 − q), and φ and Φ for the normal density and distribution
//! function. For any u > 0,
//!
//! ```text
//! E|N − m|  >=  (2Φ(u) − 1 − 2φ(u)/σ)·|Δ| + 2φ(u)·σ − 1.
//! ```
//!
//! For N is within 1 of a normal variable in Wasserstein distance (Goldstein, *Bounds on the constant
//! in the mean central limit theorem*, 2010), whose spread is at least σ − |Δ|/σ, and
//! |x| >= x·sign(g + u) for its standard part g. A value with a small σ has E|N − m| >= |Δ| instead.
//! The sum of the |Δ| is 2n·d, so the empirical distance has a mean of at least slope·d + floor. One
//! sample moves it by at most 1/n, so by McDiarmid's inequality it falls √(nats/2n) short of its mean
//! with probability at most exp(−nats).
//!
//! That holds at a fixed n. So it is tried at counts that the stated law and the settings fix before
//! any sample, each with a share of the level.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI};

use super::UpperBound;
use crate::level::Level;
use crate::terms::law::stated::{StatedLaw, count_between};

/// The least σ of a value whose noise is taken off.
const LEAST_SPREAD: f64 = 8.0;
/// With fewer equally likely values than this, the bound is not worth its share of the level.
const FEWEST_VALUES: f64 = 100.0;
/// Each count at which it is tried is this many times the one before.
const GROWTH: f64 = 1.06;

/// The values whose √(q(1 − q)) is at least `spread`.
struct Prefix {
    spread: f64,
    values: f64,
    sum_of_spreads: f64,
}

/// The empirical distance at one of the fixed counts.
#[derive(Clone, Copy)]
struct Trial {
    number: u64,
    rounds: f64,
    distance: f64,
}

pub(in crate::terms::law) struct NoiseFloor {
    /// By descending spread.
    prefixes: Vec<Prefix>,
    /// The count at which it is next tried, once that is planned.
    pub next_trial: Option<u64>,
    latest: Option<Trial>,
}

impl NoiseFloor {
    /// `None` if the bound would not help.
    pub fn of(law: &StatedLaw<'_>) -> Option<Self> {
        let mut groups = match law {
            StatedLaw::Listed(listed) => listed.iter().map(|&(_, mass)| (mass, 1.0)).collect(),
            &StatedLaw::Integers(ends) => vec![(1.0 / count_between(ends), count_between(ends))],
            StatedLaw::Cdf(_) => return None,
        };
        groups.iter_mut().for_each(|(mass, _)| *mass = (*mass * (1.0 - *mass)).max(0.0).sqrt());
        groups.sort_by(|x, y| y.0.total_cmp(&x.0));
        let (mut values, mut sum_of_spreads) = (0.0, 0.0);
        let prefixes = Vec::from_iter(groups.into_iter().map(|(spread, count)| {
            (values, sum_of_spreads) = (values + count, sum_of_spreads + count * spread);
            Prefix { spread, values, sum_of_spreads }
        }));
        (sum_of_spreads * sum_of_spreads >= FEWEST_VALUES).then_some(NoiseFloor {
            prefixes,
            next_trial: None,
            latest: None,
        })
    }

    /// Puts the first trial where a typical sample of the stated law itself would pass.
    pub fn plan(&mut self, distance: f64, level: Level) {
        let all_spreads = self.prefixes.last().map_or(0.0, |all| all.sum_of_spreads);
        let would_pass = |&rounds: &f64| {
            let typical = FRAC_2_PI.sqrt() * all_spreads / (2.0 * rounds.sqrt());
            self.bound(Trial { number: 0, rounds, distance: typical }, level) < distance
        };
        let least = super::fewest_rounds(distance, level.nats());
        let counts = std::iter::successors(Some(least), |rounds| Some(rounds * GROWTH));
        let first = counts.take_while(|&rounds| rounds < 1e15).find(would_pass);
        self.next_trial = Some(first.map_or(u64::MAX, |rounds| rounds.ceil() as u64));
    }

    /// Takes the empirical distance at the planned count.
    pub fn record(&mut self, rounds: u64, distance: f64) {
        let number = self.latest.map_or(0, |latest| latest.number + 1);
        self.latest = Some(Trial { number, rounds: rounds as f64, distance });
        self.next_trial = Some((rounds as f64 * GROWTH).ceil() as u64);
    }

    /// The lesser of `other` and what the latest trial shows, which share `level`.
    pub fn improve(&self, other: UpperBound, level: Level) -> f64 {
        let own = self.latest.map_or(1.0, |trial| self.bound(trial, level));
        own.min(other.at(level.nats()))
    }

    fn bound(&self, Trial { number, rounds, distance }: Trial, level: Level) -> f64 {
        let root = rounds.sqrt();
        let noisy = self.prefixes.partition_point(|prefix| prefix.spread * root >= LEAST_SPREAD);
        let Some(noisy) = self.prefixes[..noisy].last() else { return 1.0 };
        let mean = distance + (level.nth(number).nats() / (2.0 * rounds)).sqrt();
        let with = |u: f64| {
            let density = FRAC_2_PI.sqrt() * libm::exp(-u * u / 2.0);
            let slope = libm::erf(u * FRAC_1_SQRT_2) - density / (noisy.spread * root);
            let floor = (density * noisy.sum_of_spreads * root - noisy.values) / (2.0 * rounds);
            if slope > 0.0 { ((mean - floor) / slope).max(0.0) } else { 1.0 }
        };
        (1..=20).map(|step| with(f64::from(step) / 8.0)).fold(1.0, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// E|N − m|, summed over the binomial law.
    fn mean_deviation(trials: u32, p: f64, m: f64) -> f64 {
        let n = f64::from(trials);
        let term = |k: f64| {
            let choices = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
            (choices + k * p.ln() + (n - k) * (1.0 - p).ln()).exp() * (k - m).abs()
        };
        (0..=trials).map(f64::from).map(term).sum()
    }

    #[test]
    fn the_exact_mean_of_the_empirical_distance_gives_no_less_than_the_true_distance() {
        const TRIALS: u32 = 20_000;
        let (n, q) = (f64::from(TRIALS), 1.0 / 200.0);
        let floor = NoiseFloor::of(&StatedLaw::Integers([0, 199])).unwrap();
        // `raised` values gain `distance` between them, and the others lose it.
        for (raised, distance) in
            [(100.0, 0.01), (100.0, 0.04), (100.0, 0.3), (1.0, 0.02), (199.0, 0.004)]
        {
            let groups = [(raised, distance), (200.0 - raised, -distance)];
            let deviations =
                groups.map(|(k, gain)| k * mean_deviation(TRIALS, q + gain / k, n * q));
            let mean = (deviations[0] + deviations[1]) / (2.0 * n);
            // The trial's share of a level of 2 is 1, which leaves no margin.
            let bound =
                floor.bound(Trial { number: 0, rounds: n, distance: mean }, Level::new(2.0 - 1e-9));
            assert!(
                distance <= bound && bound < mean + 0.01,
                "{bound} for {distance}, mean {mean}"
            );
        }
    }
}
