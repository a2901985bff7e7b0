//! Samples a term until its interval is narrow enough.

use super::accumulator::any_undecided;
use super::pace::next_beat;
use super::undefined::stays_undefined;
use super::{Accumulator, Accumulators, Expr, Interval, Region, Rounds, Sequential};
use crate::level::Level;
use crate::sampler::TermId;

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

    fn is_narrow(&self, accumulators: &Accumulators) -> bool {
        let region = Region::new(self.expr, accumulators, self.level.nats());
        let fits = |range: Option<Interval>| range.is_some_and(|range| range.width() <= self.width);
        fits(region.core()) && fits(region.range())
    }

    /// Whether the samples would suffice, but those that are undecided spread too wide by themselves.
    fn is_stuck(&self) -> bool {
        let region = Region::new(self.expr, &self.accumulators, 0.0);
        let would_suffice = |high| {
            self.is_narrow(&Vec::from_iter(
                self.accumulators.iter().map(|accumulator| accumulator.resolved(high)),
            ))
        };
        stays_undefined(self.expr, &self.accumulators)
            || (any_undecided(self.wanted.iter().copied(), &self.accumulators)
                && region.observed().is_some_and(|observed| observed.width() > self.width)
                && would_suffice(false)
                && would_suffice(true))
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
        if self.is_narrow(&self.accumulators) || self.is_stuck() {
            self.wanted.clear();
        }
        self.next_look = next_beat(rounds);
    }
}
