//! The adaptive test of a linear inequality, or of a quotient that multiplies out to two.
//!
//! It bets on the weighted sum of each round's samples ([`bets`]). Only the mean of that sum
//! matters, so the terms need not be independent, and they use common random numbers while that helps.

mod bets;
mod histogram;
mod sums;

use super::accumulator::any_undecided;
use super::linear::Linear;
use super::undefined::stays_undefined;
use super::{
    Accumulators, Edges, Expr, Interval, Obstacle, RegionTest, Rounds, Status, Test, pace,
};
use crate::level::Levels;
use crate::sampler::TermId;
use bets::Bets;
use histogram::WeightedValues;
use sums::RoundSums;

/// Beside bets on blocks, the region test runs with this part of each level. It is the quicker where
/// blocks are long and the answer is clear, and it goes on if the blocks are abandoned.
const REGION_PART: f64 = 0.25;

/// The bets on a quotient are sized for a divisor down to this fraction of its greatest value.
const SMALL_DIVISOR: f64 = 0.25;

pub(super) struct Betting {
    /// This holds the expression and its edges. As a test it runs only beside bets on blocks.
    region: RegionTest,
    /// Both bets use one sum, except that a quotient has one for each.
    sums: Vec<RoundSums>,
    /// The first bets on the negated sum, to refute. The second bets on the sum, to prove.
    bets: [Bets; 2],
    /// The divisor of a quotient. It cannot be negative, so one positive sample shows that it is not 0.
    divisor: Option<Linear>,
    /// An upper bound on the evidence of each bet at the latest look.
    reached: [f64; 2],
}

impl Betting {
    /// Returns `None` unless `expr` is linear, or a quotient of linear expressions whose divisor is never negative.
    pub fn new(expr: &Expr, edges: Edges, accumulators: &Accumulators) -> Option<Self> {
        let band = edges.band();
        let (sums, edges_of_sums, band, divisor) = match expr.as_linear() {
            Some(sum) => (
                vec![RoundSums::new(sum, edges.low + band / 2.0, accumulators)?],
                [edges.high, edges.low],
                band,
                None,
            ),
            None => {
                // Where the divisor is positive, dividend/divisor <= edge is dividend − edge·divisor <= 0.
                let (dividend, divisor) = expr.as_quotient()?;
                let extent =
                    Some(divisor.range(accumulators)).filter(|extent| extent.low >= 0.0)?;
                let sums = [edges.high, edges.low]
                    .map(|edge| RoundSums::new(dividend.plus(-edge, &divisor), 0.0, accumulators));
                (
                    sums.into_iter().collect::<Option<_>>()?,
                    [0.0; 2],
                    band * extent.high * SMALL_DIVISOR,
                    Some(divisor),
                )
            }
        };
        let bets = [false, true].map(|value| {
            let RoundSums { sum, range, .. } = Self::sums_for(&sums, value);
            let edge = edges_of_sums[usize::from(value)];
            let bias = sum.bias(accumulators);
            match value {
                true => Bets::new(edge + bias, *range, band),
                false => {
                    Bets::new(bias - edge, Interval { low: -range.high, high: -range.low }, band)
                }
            }
        });
        Some(Betting {
            region: RegionTest { expr: expr.clone(), edges },
            sums,
            bets,
            divisor,
            reached: [0.0; 2],
        })
    }

    fn sums_for(sums: &[RoundSums], value: bool) -> &RoundSums {
        &sums[usize::from(value).min(sums.len() - 1)]
    }

    /// Returns the values that the bets for `value` see, with undecided rounds read `high` or low.
    fn histogram(&self, value: bool, high: bool, accumulators: &Accumulators) -> WeightedValues {
        let histogram = Self::sums_for(&self.sums, value).histogram(high, accumulators);
        if value { histogram } else { histogram.negated() }
    }

    fn own_levels(&self, levels: Levels) -> Levels {
        if self.sums[0].has_blocks() { levels.part(1.0 - REGION_PART) } else { levels }
    }

    /// Whether each condition has held, and any divisor is positive.
    fn is_defined(&self, accumulators: &Accumulators) -> bool {
        self.sums[0].sum.weights.iter().all(|(term, _)| accumulators[term.0].counts().given > 0)
            && (self.divisor.is_none()
                || self.observed_divisor(accumulators).is_some_and(|divisor| divisor.low > 0.0))
    }

    fn observed_divisor(&self, accumulators: &Accumulators) -> Option<Interval> {
        self.divisor.as_ref()?.range_within(&|term| accumulators[term.0].within(0.0))
    }

    /// Whether undecided samples put both verdicts out of reach. This is [`Edges::are_spanned_by`],
    /// with bets to show that sampling noise is not the cause.
    fn is_stuck(&self, accumulators: &Accumulators, levels: Levels) -> bool {
        let would_show = |value: bool| {
            let nats = levels.to_show(value).nats();
            self.bets[usize::from(value)]
                .evidence_up_to(nats, &self.histogram(value, value, accumulators))
                >= nats
        };
        let RegionTest { expr, edges } = &self.region;
        any_undecided(self.terms(), accumulators)
            && expr
                .range(&|term| accumulators[term.0].within(0.0))
                .is_some_and(|readings| edges.are_spanned_by(readings))
            && would_show(true)
            && would_show(false)
    }
}

impl Test for Betting {
    fn terms(&self) -> Vec<TermId> {
        self.region.terms()
    }

    /// Common random numbers are dropped once the sums vary more, by one standard error, than
    /// they would with independent terms.
    fn uses_common_numbers(&mut self, accumulators: &Accumulators) -> bool {
        let sums = Self::sums_for(&self.sums, true);
        let histogram = sums.histogram(false, accumulators);
        let independent: f64 = sums
            .sum
            .weights
            .iter()
            .map(|&(term, weight)| weight * weight * accumulators[term.0].variance())
            .sum();
        let is_harmful = histogram.variance()
            > independent * (1.0 + 1.0 / histogram.count().sqrt())
            && independent > 0.0;
        sums.sum.weights.len() > 1 && !sums.has_blocks() && !is_harmful
    }

    fn feed(&mut self, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        self.sums.iter_mut().for_each(|sums| sums.feed(rounds, accumulators));
    }

    fn look(&mut self, accumulators: &Accumulators, levels: Levels) -> Status {
        if self.sums[0].has_blocks() {
            let status = self.region.look(accumulators, levels.part(REGION_PART));
            if status != Status::Open || self.sums[0].is_abandoned() {
                return status;
            }
        }
        if !self.is_defined(accumulators) {
            let is_stuck = stays_undefined(&self.region.expr, accumulators);
            return if is_stuck { Status::Stuck(Obstacle::Undecided) } else { Status::Open };
        }
        let levels = self.own_levels(levels);
        let rounding = self.region.expr.rounding(accumulators);
        // The sums of a quotient are multiplied out by its divisor, and so is their error.
        let scale = self.observed_divisor(accumulators).map_or(1.0, |divisor| divisor.low);
        for value in [true, false] {
            let side = usize::from(value);
            let nats = levels.to_show(value).nats();
            self.bets[side].suit(levels.to_show(value));
            self.bets[side].allow_for(rounding * scale);
            self.reached[side] =
                self.bets[side].evidence_up_to(nats, &self.histogram(value, !value, accumulators));
            if self.reached[side] >= nats {
                return Status::Settled(value);
            }
        }
        if self.is_stuck(accumulators, levels) {
            Status::Stuck(Obstacle::Undecided)
        } else if rounding > self.region.edges.band() / 4.0
            && self.region.is_lost_in_rounding(accumulators, levels)
        {
            Status::Stuck(Obstacle::Rounding)
        } else {
            Status::Open
        }
    }

    fn next_look(&self, rounds: u64, accumulators: &Accumulators, levels: Levels) -> u64 {
        let for_region = self.sums[0]
            .has_blocks()
            .then(|| self.region.next_look(rounds, accumulators, levels.part(REGION_PART)));
        let for_bets = (!self.sums[0].is_abandoned())
            .then(|| pace::next_look(rounds, self.reached, self.own_levels(levels)));
        // The loosest level asks for so little that evidence beyond it would be much of the cost.
        let loosest = [true, false].into_iter().find(|&value| levels.to_show(value).is_loosest());
        let for_one_bet = loosest.filter(|_| !self.sums[0].has_blocks()).map(|value| {
            let missing = levels.to_show(value).nats() - self.evidence(value, accumulators);
            rounds.saturating_add(self.bets[usize::from(value)].rounds_to_gain(missing).max(1))
        });
        let for_bets = match for_one_bet {
            Some(due) => Some(due.min(rounds + rounds / 3 + 2)),
            None => for_bets,
        };
        for_region.into_iter().chain(for_bets).min().unwrap_or(rounds + 1)
    }

    fn suits_one_bet(&self, accumulators: &Accumulators) -> bool {
        [true, false].into_iter().any(|value| {
            self.bets[usize::from(value)].is_well_aimed(&self.histogram(
                value,
                !value,
                accumulators,
            ))
        })
    }

    fn evidence(&self, value: bool, accumulators: &Accumulators) -> f64 {
        let of_bets =
            self.bets[usize::from(value)].evidence(&self.histogram(value, !value, accumulators));
        if !self.sums[0].has_blocks() {
            return of_bets;
        }
        let of_region = self.region.evidence(value, accumulators) + libm::log(REGION_PART);
        of_region.max(of_bets + libm::log(1.0 - REGION_PART))
    }

    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        let fewest = self.bets[usize::from(value)].fewest_rounds(levels.to_show(value).nats());
        if self.sums[0].has_blocks() { 0.0 } else { fewest }
    }

    fn interval(&self, nats: f64, accumulators: &Accumulators) -> Option<Interval> {
        let sums = &self.sums[0];
        if self.divisor.is_some()
            || sums.has_blocks()
            || sums.histogram(false, accumulators).count() == 0.0
        {
            return None;
        }
        let [below, low] = [false, true].map(|value| {
            let bets = &self.bets[usize::from(value)];
            bets.lower_bound(
                nats + std::f64::consts::LN_2,
                &self.histogram(value, !value, accumulators),
            )
        });
        let bias = sums.sum.bias(accumulators);
        let interval = Interval {
            low: (low - bias).max(sums.range.low),
            high: (bias - below).min(sums.range.high),
        };
        Some(self.region.expr.allow_for_rounding(interval, accumulators))
    }
}
