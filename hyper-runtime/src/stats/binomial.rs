//! The confidence sequence for a rate, from Jeffreys' prior.
//!
//! Let M be the likelihood of the data averaged over that prior, and L(q) the likelihood at a rate
//! q. At the true rate M/L is a nonnegative supermartingale (for fractional hits too, by convexity).
//! M is below the greatest likelihood by at most ½·ln(π(n + 1)) nats, the regret. So ln(M/L(q)) is
//! at least n·KL(rate ‖ q), the cost of q, less the regret.

use std::f64::consts::PI;

/// Successes and failures. A reading within a range counts as a fraction of each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hits {
    pub hits: f64,
    pub misses: f64,
}

impl Hits {
    pub fn trials(self) -> f64 {
        self.hits + self.misses
    }

    /// The rate of no trials is NaN.
    pub fn rate(self) -> f64 {
        self.hits / self.trials()
    }

    pub fn flipped(self) -> Self {
        Hits { hits: self.misses, misses: self.hits }
    }
}

pub(crate) fn regret(trials: f64) -> f64 {
    libm::log(PI * (trials + 1.0)) / 2.0
}

/// Finds the least q with n·KL(rate ‖ q) <= `budget`, or a little less.
///
/// The cost is convex in ln q, so Newton's method from below the answer stays below it.
pub(crate) fn lowest_rate(counts: Hits, budget: f64) -> f64 {
    let Hits { hits, misses } = counts;
    if hits <= 0.0 {
        return 0.0;
    }
    let rate = counts.rate();
    if budget <= 0.0 {
        return rate;
    }
    if misses <= 0.0 {
        return libm::exp(-budget / hits);
    }
    let best = hits * libm::log(rate) + misses * libm::log(counts.flipped().rate());
    // Two points below the answer: one ignores the misses, the other is Pinsker's inequality.
    let pinsker = rate - (budget / (2.0 * counts.trials())).sqrt();
    let mut log_q = ((best - budget) / hits).max(libm::log(pinsker.max(0.0)));
    for _ in 0..40 {
        let complement = -libm::expm1(log_q);
        let excess = best - hits * log_q - misses * libm::log(complement) - budget;
        if excess < 1e-4 * budget {
            break;
        }
        log_q += excess / (hits - misses * (1.0 - complement) / complement);
    }
    libm::exp(log_q)
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn cost(hits: f64, trials: f64, q: f64) -> f64 {
        let part =
            |count: f64, q: f64| if count > 0.0 { count * (count / trials / q).ln() } else { 0.0 };
        part(hits, q) + part(trials - hits, 1.0 - q)
    }

    #[test]
    fn the_regret_bound_covers_jeffreys_mixture() {
        for trials in [1.0, 2.0, 3.0, 10.0, 100.0, 1e4, 1e7] {
            for hits in (0..=200).map(|step| trials * f64::from(step) / 200.0) {
                let best = cost(hits, trials, 0.5) + trials * 0.5f64.ln();
                let mixture = libm::lgamma(hits + 0.5) + libm::lgamma(trials - hits + 0.5)
                    - libm::lgamma(trials + 1.0)
                    - PI.ln();
                assert!(best - mixture <= regret(trials), "{hits} of {trials}");
            }
        }
    }

    #[test]
    fn the_lowest_rate_spends_the_budget_and_no_less() {
        for (hits, trials) in
            [(1.0, 2.0), (1.0, 1e8), (5.0, 5.0), (999.0, 1e3), (5e7, 1e8), (0.3, 9.0)]
        {
            for budget in [0.5, 20.0, 90.0] {
                let q = lowest_rate(Hits { hits, misses: trials - hits }, budget);
                let spent = cost(hits, trials, q) / budget;
                assert!(
                    q < hits / trials && (0.999_999..1.001).contains(&spent),
                    "{hits} of {trials}: {spent}"
                );
            }
        }
    }
}
