//! Tests one event on the rounds that came after it was picked.
//!
//! Against a stated distribution, the bound comes from the confidence sequence for the sampled
//! side's rate, and otherwise from [bets](super::bets).

use std::ops::Bound::{Excluded, Unbounded};

use super::search::{EventSearch, Pick};
use super::{Event, GapBets, Outcomes, ValueRange};
use crate::stats::{Accumulator, EventCounts, Interval};
use crate::terms::distribution::key::Key;
use crate::terms::distribution::value_counts::ValueCounts;
use crate::terms::distribution::values::NAN;

/// With more values than this, a set can be fitted to the noise of the rounds that picked it.
const FEW_VALUES: usize = 16;

pub(in crate::terms::distribution) struct Candidate {
    pub event: Event,
    /// The side on which the event seemed more likely when it was picked.
    pub side: usize,
    /// The stated side, if there is one, and the event's probability there.
    pub stated: Option<(usize, f64)>,
    /// How far a correct sampler can be from that probability, through the rounding of floats or
    /// the low bits that a `cdf` leaves open.
    rounding_error: f64,
    /// The bit that stands for this candidate in the membership mask of each slot.
    pub(super) bit: usize,
    /// The number of non-empty cells in the event when it was picked.
    size: usize,
    pub rounds: u64,
    /// The numbers of rounds whose left sample was in the event, whose right sample was, and whose
    /// samples both were. An undecided sample counts against the gap: as outside the event on
    /// `side`, and as inside it on the other side.
    hits: [u64; 3],
    undecided_before: [u64; 2],
    /// The samples of each side that were already in the event when it was picked.
    hits_before: [f64; 2],
}

/// What a report shows of an event. No verdict and no interval rests on it.
pub(in crate::terms::distribution) struct Frequencies {
    pub rounds: u64,
    /// The frequency on each side, over all readings of its undecided samples. A stated side has
    /// its probability.
    pub sides: [Interval; 2],
    /// The gap between the frequencies, with undecided samples counted against it.
    pub gap: f64,
}

impl Candidate {
    pub(super) fn new(pick: &Pick, bit: usize, search: &EventSearch<'_>) -> Self {
        Candidate {
            event: pick.event,
            side: pick.side,
            stated: search.stated_probability(pick),
            rounding_error: search.rounding_error(pick) + pick.uncertainty,
            bit,
            size: pick.members.len(),
            rounds: 0,
            hits: [0; 3],
            undecided_before: search.counts.undecided,
            hits_before: pick.counts.sides,
        }
    }

    /// Raises the margin of an event about low bits to `uncertainty`. The few values that were known
    /// when it was picked may all have missed the steps of a `cdf`.
    pub(super) fn allow_for(&mut self, uncertainty: f64) {
        if matches!(self.event, Event::Residues(..)) {
            self.rounding_error = self.rounding_error.max(uncertainty);
        }
    }

    /// Ranks the event by how hard it is to read. The simplest witness is the one reported.
    pub(super) fn complexity(&self) -> usize {
        match self.event {
            Event::Set | Event::Range(_) if self.size == 1 => 0,
            Event::Range(ValueRange([Unbounded, _] | [_, Excluded(Key::Never | NAN)])) => 1,
            Event::Range(_) | Event::Residues(_, ValueRange::ALL) => 2,
            Event::Residues(..) => 3,
            Event::Set => 1 + self.size,
        }
    }

    pub(super) fn add(&mut self, rounds: u64, hits: [u64; 3]) {
        self.rounds += rounds;
        for (sum, hits) in self.hits.iter_mut().zip(hits) {
            *sum += hits;
        }
    }

    /// Gives the event's hits and misses on a sampled side.
    pub fn event_counts(&self, side: usize, counts: &ValueCounts<'_>) -> EventCounts {
        let sure = self.sure_hits(side, counts);
        let undecided = self.undecided(side, counts);
        EventCounts::of_counts(self.rounds, sure, undecided)
    }

    fn undecided(&self, side: usize, counts: &ValueCounts<'_>) -> u64 {
        counts.undecided[side] - self.undecided_before[side]
    }

    fn sure_hits(&self, side: usize, counts: &ValueCounts<'_>) -> u64 {
        self.hits[side] - if side == self.side { 0 } else { self.undecided(side, counts) }
    }

    /// Gives the frequencies over all rounds, because the rounds after the pick may be very few,
    /// and end as soon as they favour the event. A set among many values may have been fitted to
    /// noise, so it uses only the later rounds if those give a smaller gap.
    pub fn frequencies(&self, ratio: f64, counts: &ValueCounts<'_>) -> Frequencies {
        let over = |rounds: u64, more_hits: [f64; 2], undecided: [u64; 2]| {
            let sides = [0, 1].map(|side| match self.stated {
                Some((stated, probability)) if stated == side => Interval::point(probability),
                _ => {
                    let hits = self.sure_hits(side, counts) as f64 + more_hits[side];
                    let most = hits + undecided[side] as f64;
                    Interval { low: hits / rounds as f64, high: most / rounds as f64 }
                }
            });
            let gap = sides[self.side].low - ratio * sides[1 - self.side].high;
            Frequencies { rounds, sides, gap }
        };
        let all = over(counts.rounds, self.hits_before, counts.undecided);
        let own = over(self.rounds, [0.0; 2], [0, 1].map(|side| self.undecided(side, counts)));
        let is_fitted = self.event == Event::Set && self.size > 1 && counts.keys.len() > FEW_VALUES;
        if is_fitted && own.gap < all.gap { own } else { all }
    }

    /// Gives the gap in the rounds after the pick, with undecided samples counted against it.
    fn observed_gap(&self, ratio: f64) -> f64 {
        let rate = |side: usize| match self.stated {
            Some((stated, probability)) if stated == side => probability,
            _ => self.hits[side] as f64 / self.rounds as f64,
        };
        rate(self.side) - ratio * rate(1 - self.side)
    }

    /// Rules out cheaply, for most candidates, that their gap is shown to be above `gap`. The
    /// evidence against a stated rate is at most the chi-square statistic.
    pub(super) fn may_show_gap(&self, gap: f64, bets: &GapBets, nats: f64) -> bool {
        let excess = self.observed_gap(bets.ratio) - gap;
        let [rate, error] = match self.stated {
            None => return excess > 0.0,
            Some((side, stated)) if side == self.side => {
                [(stated - gap) / bets.ratio, excess / bets.ratio]
            }
            Some((_, stated)) => [gap + bets.ratio * stated, excess],
        };
        excess > 0.0 && self.rounds as f64 * error * error > nats * rate * (1.0 - rate)
    }

    pub(super) fn shows_gap(&self, bets: &GapBets, nats: f64, counts: &ValueCounts<'_>) -> bool {
        self.may_show_gap(bets.threshold, bets, nats)
            && match self.stated {
                Some(_) => self.least_gap(bets, nats, counts) > bets.threshold,
                None => bets.evidence(self.outcomes()) > nats + bets.grid_nats,
            }
    }

    /// Gives a lower bound on the gap. The probability that it is ever wrong is at most
    /// exp(−`nats`).
    pub(super) fn least_gap(&self, bets: &GapBets, nats: f64, counts: &ValueCounts<'_>) -> f64 {
        if self.rounds == 0 {
            return f64::NEG_INFINITY;
        }
        if let Some((stated, probability)) = self.stated {
            let sampled = self.event_counts(1 - stated, counts);
            let rate = sampled.within(nats + sampled.regret()).unwrap_or(Interval::UNIT);
            return if stated == self.side {
                probability - self.rounding_error - bets.ratio * rate.high
            } else {
                rate.low - bets.ratio * (probability + self.rounding_error)
            };
        }
        bets.least_gap(self.outcomes(), nats)
    }

    fn outcomes(&self) -> Outcomes {
        let both = self.hits[2];
        let [own, other] = [self.side, 1 - self.side].map(|side| self.hits[side] - both);
        Outcomes { rounds: self.rounds, own, other, both }
    }
}
