//! A confidence region for several terms that is valid at all times, and an expression's range
//! over it. This gives every reported interval, and the adaptive test of a nonlinear inequality.
//!
//! Let M be the likelihood of the data averaged over Jeffreys' prior, and L(q) the likelihood at a
//! point q. At the true point M/L is a nonnegative supermartingale (for amounts in [0, 1] too, by
//! convexity), so by Ville's inequality the truth ever leaves {q : M/L(q) < 1/α} with probability
//! at most α. M is below the greatest likelihood by at most ½·ln(π(n + 1)) nats for each term.
//! The region therefore lies within
//!
//! ```text
//! Σ n·KL(rate ‖ q)  <=  ln(1/α) + Σ ½·ln(π(n + 1))
//! ```
//!
//! The terms share the right side as a budget. Since no term occurs twice in an expression, its
//! range follows from its operands' ranges at each way of dividing the budget: a dynamic programme
//! over the tree. It rounds each share up, so the result is a certificate, convex region or not.

use std::f64::consts::PI;

use super::tally::Counts;
use super::{Expr, Interval, Tally};

pub(crate) struct Region<'a> {
    expr: &'a Expr,
    tallies: &'a [Tally],
    terms: usize,
    budget: f64,
}

impl<'a> Region<'a> {
    /// The region that misses with probability at most exp(−`nats`).
    pub fn new(expr: &'a Expr, tallies: &'a [Tally], nats: f64) -> Self {
        let terms = expr.terms();
        let regrets = terms.iter().map(|term| {
            let tally = &tallies[term.0];
            regret(tally.low.misses + tally.high.hits)
        });
        Region { expr, tallies, terms: terms.len(), budget: nats + regrets.sum::<f64>() }
    }

    /// The range if the samples' rates were exact: a point, unless some samples are undecided.
    pub fn observed(&self) -> Option<Interval> {
        self.over_box(0.0)
    }

    /// The range over a box inside the region. It is cheap, and no wider than [`Self::range`].
    pub fn core(&self) -> Option<Interval> {
        self.over_box(self.budget / self.terms.max(1) as f64)
    }

    /// `None` if the expression may be undefined somewhere in the region.
    pub fn range(&self) -> Option<Interval> {
        let outer = self.over_box(self.budget);
        if self.terms <= 1 {
            return outer;
        }
        let shares = (8 * self.terms).clamp(24, 128);
        let finer = self.profile(self.expr, shares, shares - 1).pop().flatten();
        match (finer, outer) {
            (Some(x), Some(y)) => {
                Some(Interval { low: x.low.max(y.low), high: x.high.min(y.high) })
            }
            _ => finer.or(outer),
        }
    }

    /// Whether undecided samples keep the expression undefined, as a divisor that they may make 0 does.
    pub fn is_hopeless(&self) -> bool {
        self.expr.terms().iter().any(|term| self.tallies[term.0].has_many_undecided())
            && self.observed().is_none()
    }

    /// How far some reading of the undecided samples takes the expression, `high` or low, beyond
    /// what chance explains. It serves for giving up, so it needs no certificate.
    pub fn reach(&self, high: bool) -> Option<f64> {
        let range = self.expr.range(&|term| {
            let tally = &self.tallies[term.0];
            let above_low = 1.0 - lowest_rate(tally.low.flipped(), self.budget);
            let below_high = lowest_rate(tally.high, self.budget);
            let rates = match above_low <= below_high {
                true => [above_low, below_high],
                false if self.expr.rises_with(term, self.tallies) == high => [below_high; 2],
                false => [above_low; 2],
            };
            Interval::spanning(rates.map(|rate| tally.range().at(rate)))
        })?;
        Some(if high { range.high } else { range.low })
    }

    fn over_box(&self, budget: f64) -> Option<Interval> {
        self.expr.range(&|term| within(&self.tallies[term.0], budget))
    }

    /// Entry k is the range of `expr` when its terms spend at most k + 1 of the budget's `shares`.
    /// Entries before `first` may be left out.
    fn profile(&self, expr: &Expr, shares: usize, first: usize) -> Vec<Option<Interval>> {
        let entries = first..shares;
        match expr {
            Expr::Constant(value) => vec![Some(Interval::point(*value)); entries.len()],
            Expr::Term(term) => {
                let spent = |entry: usize| self.budget * (entry + 1) as f64 / shares as f64;
                entries.map(|entry| within(&self.tallies[term.0], spent(entry))).collect()
            }
            Expr::Unary(function, operand) => {
                self.profile(operand, shares, first).into_iter().map(|x| function.of(x?)).collect()
            }
            Expr::Binary(operator, left, right) => {
                if left.as_constant().or(right.as_constant()).is_some() {
                    let [left, right] = [left, right].map(|side| self.profile(side, shares, first));
                    return left.into_iter().zip(right).map(|(x, y)| operator.of(x?, y?)).collect();
                }
                let [left, right] = [left, right].map(|side| self.profile(side, shares, 0));
                // If the left spends more than i shares and at most i + 1, the right has less
                // than k + 1 − i.
                let divided = |k: usize| {
                    let mut ranges = (0..=k).map(|i| operator.of(left[i]?, right[k - i]?));
                    ranges
                        .next()?
                        .and_then(|first| ranges.try_fold(first, |hull, x| Some(hull.hull(x?))))
                };
                entries.map(divided).collect()
            }
        }
    }
}

fn regret(trials: f64) -> f64 {
    libm::log(PI * (trials + 1.0)) / 2.0
}

/// The values of a term that cost at most `budget`. `None` until its condition has occurred.
fn within(tally: &Tally, budget: f64) -> Option<Interval> {
    let range = tally.range();
    (tally.given > 0).then(|| Interval {
        low: range.at(lowest_rate(tally.low, budget)),
        high: range.at(1.0 - lowest_rate(tally.high.flipped(), budget)),
    })
}

/// The least q with n·KL(rate ‖ q) <= `budget`, or a little less.
///
/// The cost is convex in ln q, so Newton's method from below the answer stays below it.
fn lowest_rate(counts: Counts, budget: f64) -> f64 {
    let Counts { hits, misses } = counts;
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
mod tests {
    use super::*;
    use crate::sampler::TermId;
    use crate::stats::{Binary, Unary};

    fn cost(hits: f64, trials: f64, q: f64) -> f64 {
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
                let q = lowest_rate(Counts { hits, misses: trials - hits }, budget);
                let spent = cost(hits, trials, q) / budget;
                assert!(
                    q < hits / trials && (0.999_999..1.001).contains(&spent),
                    "{hits} of {trials}: {spent}"
                );
            }
        }
    }

    #[test]
    fn the_range_holds_a_grid_search_of_the_region_and_little_more() {
        let tallies = [Tally::of_counts(400, 130, 0), Tally::of_counts(400, 290, 0)];
        let [x, y] = [0, 1].map(|term| Expr::Term(TermId(term)));
        let wave = x.combine(Binary::Mul, Expr::Constant(9.0)).apply(Unary::Sin);
        let expr = wave.combine(Binary::Div, y);
        let region = Region::new(&expr, &tallies, 10.0);
        let grid = || (1..1000).map(|step| f64::from(step) / 1000.0);
        let found = (grid().flat_map(|p| grid().map(move |q| (p, q))))
            .filter(|&(p, q)| cost(130.0, 400.0, p) + cost(290.0, 400.0, q) <= region.budget)
            .map(|(p, q)| Interval::point((9.0 * p).sin() / q))
            .reduce(Interval::hull)
            .unwrap();
        let range = region.range().unwrap();
        assert!(range.low <= found.low && found.high <= range.high, "{range:?} misses {found:?}");
        assert!(range.width() < 1.05 * found.width(), "{range:?} against {found:?}");
    }
}
