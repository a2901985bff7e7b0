//! Samples a term until its interval is narrow enough.

use super::accumulator::any_undecided;
use super::pace::next_beat;
use super::undefined::stays_undefined;
use super::{Accumulator, Accumulators, Expr, Interval, Region, Rounds, Sequential};
use crate::level::Level;
use crate::sampler::TermId;

/// Sampling error this many times smaller than the spread of the undecided samples is not worth reducing.
const SPREAD_DIVISOR: f64 = 4.0;

pub(crate) struct Estimator<'a> {
    expr: &'a Expr,
    pub accumulators: Vec<Box<dyn Accumulator>>,
    level: Level,
    width: f64,
    wanted: Vec<TermId>,
    next_look: u64,
}

impl<'a> Estimator<'a> {
    pub fn new(
        expr: &'a Expr,
        accumulators: Vec<Box<dyn Accumulator>>,
        level: Level,
        width: f64,
    ) -> Self {
        Estimator { expr, accumulators, level, width, wanted: expr.terms(), next_look: 1 }
    }

    pub fn first_look_at(self, rounds: u64) -> Self {
        Estimator { next_look: rounds, ..self }
    }

    fn is_narrower(&self, accumulators: &Accumulators, width: f64) -> bool {
        let region = Region::new(self.expr, accumulators, self.level.nats());
        let fits = |range: Option<Interval>| range.is_some_and(|range| range.width() <= width);
        fits(region.core()) && fits(region.range())
    }

    /// Whether the undecided samples spread too wide by themselves, and more samples would gain little.
    fn is_stuck(&self) -> bool {
        let would_suffice = |high, spread: f64| {
            let resolved: Vec<_> =
                self.accumulators.iter().map(|each| each.resolved(high)).collect();
            self.is_narrower(&resolved, self.width.max(spread / SPREAD_DIVISOR))
        };
        let spread =
            || Region::new(self.expr, &self.accumulators, 0.0).observed().map(Interval::width);
        let blind_spot = self.expr.blind_spot(&self.accumulators, self.level.nats());
        stays_undefined(self.expr, &self.accumulators)
            || blind_spot.is_some_and(|values| values.width() > self.width)
            || Region::new(self.expr, &self.accumulators, self.level.nats())
                .is_lost_in_rounding(self.width)
            || (any_undecided(self.wanted.iter().copied(), &self.accumulators)
                && spread().is_some_and(|spread| {
                    spread > self.width
                        && would_suffice(false, spread)
                        && would_suffice(true, spread)
                }))
    }
}

impl Sequential for Estimator<'_> {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn next_look(&self) -> u64 {
        self.next_look
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        for &term in &self.wanted {
            self.accumulators[term.0].feed(term, rounds);
        }
    }

    fn look(&mut self, rounds: u64, _is_last: bool) {
        if self.is_narrower(&self.accumulators, self.width) || self.is_stuck() {
            self.wanted.clear();
        }
        self.next_look = next_beat(rounds);
    }
}
