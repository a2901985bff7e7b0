//! The test of an inequality with a term that is [fitted](super::Accumulator::is_fitted).
//!
//! No bet suits such a term, so the confidence region decides. All else here only says when to look and
//! when to give up, and bears on no error bound.

use super::{Accumulators, Edges, Expr, Interval, Obstacle, RegionTest, Status, Test};
use crate::level::Levels;
use crate::sampler::TermId;

/// A report shows the fit, which is mostly noise before this many samples.
const FIRST_LOOK: u64 = 1024;

pub(super) struct FittedTest {
    region: RegionTest,
    /// The range of each term that is not fitted.
    others: Vec<(TermId, Interval)>,
}

impl FittedTest {
    /// Returns `None` if no term of `expr` is fitted.
    pub fn new(expr: &Expr, edges: Edges, accumulators: &Accumulators) -> Option<Self> {
        let terms = expr.terms();
        let others = terms.iter().filter(|term| !accumulators[term.0].is_fitted());
        let others: Vec<_> = others.map(|&term| (term, accumulators[term.0].range())).collect();
        let region = RegionTest { expr: expr.clone(), edges };
        (others.len() < terms.len()).then_some(FittedTest { region, others })
    }
}

impl Test for FittedTest {
    fn terms(&self) -> Vec<TermId> {
        self.region.terms()
    }

    fn look(&mut self, accumulators: &Accumulators, levels: Levels) -> Status {
        let status = self.region.look(accumulators, levels);
        let RegionTest { expr, edges } = &self.region;
        let nats = levels.prove.stricter(levels.refute).nats();
        let meets_band = |values: Interval| values.low < edges.high && values.high > edges.low;
        if status == Status::Open && expr.blind_spot(accumulators, nats).is_some_and(meets_band) {
            return Status::Stuck(Obstacle::BlindSpot);
        }
        status
    }

    fn next_look(&self, rounds: u64, accumulators: &Accumulators, levels: Levels) -> u64 {
        self.region.next_look(rounds, accumulators, levels).max(FIRST_LOOK)
    }

    fn evidence(&self, value: bool, accumulators: &Accumulators) -> f64 {
        self.region.evidence(value, accumulators)
    }

    /// After n samples, the interval of a fitted term still reaches up to 1 − exp(−nats/n).
    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        let RegionTest { expr, edges } = &self.region;
        let may_suffice = |&samples: &f64| {
            let low = -libm::expm1(-levels.to_show(value).nats() / samples);
            let range = expr.range(&|term| {
                let other = self.others.iter().find(|(other, _)| *other == term);
                Some(other.map_or(Interval { low, high: 1.0 }, |&(_, range)| range))
            });
            range.is_none_or(|it| if value { it.high > edges.low } else { it.low < edges.high })
        };
        let mut counts = (0..f64::MAX_EXP).map(|power| libm::exp2(power.into()));
        counts.find(may_suffice).map_or(0.0, |samples| samples / 2.0)
    }
}

impl Expr {
    /// Returns its range over the [blind spots](super::Accumulator::blind_spot) of its terms, if any has one.
    pub(crate) fn blind_spot(&self, accumulators: &Accumulators, nats: f64) -> Option<Interval> {
        let spot = |term: TermId| {
            let accumulator = &accumulators[term.0];
            accumulator.blind_spot(nats + accumulator.regret())
        };
        self.terms().into_iter().find_map(spot)?;
        self.range(&|term| spot(term).or_else(|| accumulators[term.0].within(0.0)))
    }
}
