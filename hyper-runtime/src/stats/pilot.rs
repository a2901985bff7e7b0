//! A short run before a test, which shows the scale of values whose δ is not set.
//!
//! Its samples are independent of the test's, so for the test δ is a constant.

use super::{Accumulator, Accumulators, Expr, Rounds, Sequential};
use crate::sampler::{Chance, TermId};

const FIRST_LOOK: u64 = 256;
/// A pilot goes on, doubling, while a term has not varied, up to this many samples.
pub(crate) const PILOT_BUDGET: u64 = 1 << 14;
/// δ is this fraction of the spread.
const SPREAD_DIVISOR: f64 = 50.0;
/// Where nothing varied, δ is this fraction of the value, as it is of a constant threshold.
pub(crate) const VALUE_DIVISOR: f64 = 100.0;
/// Where that is 0 too, δ is this fraction of the range.
const RANGE_DIVISOR: f64 = 10_000.0;

pub(crate) struct Pilot {
    pub accumulators: Vec<Box<dyn Accumulator>>,
    /// The expressions that have not varied yet.
    constant: Vec<Expr>,
    wanted: Vec<TermId>,
    next_look: u64,
}

impl Pilot {
    pub fn new(exprs: Vec<Expr>, accumulators: Vec<Box<dyn Accumulator>>) -> Self {
        let mut pilot =
            Pilot { accumulators, constant: exprs, wanted: Vec::new(), next_look: FIRST_LOOK };
        pilot.update_wanted();
        pilot
    }

    fn update_wanted(&mut self) {
        self.wanted = self.constant.iter().flat_map(Expr::terms).collect();
        self.wanted.sort_unstable();
        self.wanted.dedup();
    }
}

impl Sequential for Pilot {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn chance(&self, _term: TermId, _sample: u64) -> Chance {
        Chance::Pilot
    }

    fn next_look(&self) -> u64 {
        self.next_look
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        self.wanted.iter().for_each(|&term| self.accumulators[term.0].feed(term, rounds));
    }

    fn look(&mut self, rounds: u64, _is_last: bool) {
        let accumulators = &self.accumulators;
        let is_cut_off = |expr: &Expr| {
            expr.terms()
                .iter()
                .any(|term| accumulators[term.0].counts().undecided >= FIRST_LOOK / 2)
        };
        self.constant.retain(|expr| spread(expr, accumulators).is_none() && !is_cut_off(expr));
        self.update_wanted();
        self.next_look = 2 * rounds;
    }
}

/// The standard deviation of one round's share in `expr`, to first order, if it is above 0.
fn spread(expr: &Expr, accumulators: &Accumulators) -> Option<f64> {
    let part = |term: TermId| {
        let slope = expr.slope(term, accumulators);
        let variance = accumulators[term.0].variance();
        if variance > 0.0 { slope * slope * variance } else { 0.0 }
    };
    Some(expr.terms().into_iter().map(part).sum::<f64>().sqrt()).filter(|spread| spread.is_normal())
}

/// The δ that follows the scale of `expr`, as the accumulators of a pilot show it.
pub(crate) fn delta_from_pilot(expr: &Expr, pilot: &Accumulators) -> f64 {
    let size = || {
        let part = |term: TermId| {
            expr.slope(term, pilot).abs()
                * pilot[term.0].within(0.0).map_or(0.0, |seen| seen.middle().abs())
        };
        Some(expr.terms().into_iter().map(part).fold(0.0, f64::max) / VALUE_DIVISOR)
    };
    let widest =
        || expr.terms().iter().map(|term| pilot[term.0].range().width()).fold(0.0, f64::max);
    let choices = [
        spread(expr, pilot).map(|spread| spread / SPREAD_DIVISOR),
        size(),
        Some(widest() / RANGE_DIVISOR),
    ];
    let delta = choices
        .into_iter()
        .flatten()
        .find(|delta| delta.is_normal())
        .unwrap_or(super::DEFAULT_DELTA);
    // Two digits, rounded down, so that it can be read and typed.
    let unit = libm::exp10(libm::floor(libm::log10(delta)) - 1.0);
    libm::floor(delta / unit + 1e-9) * unit
}
