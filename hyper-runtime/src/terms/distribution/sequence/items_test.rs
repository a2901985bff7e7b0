//! Tests `~[ε, items]`. Any event may show that the sides are apart, and a bound on the events of the
//! [family](super::family) shows that they are not.

use super::family::Losses;
use super::search::SequenceSearch;
use super::{Limits, Scope};
use crate::check::StartContext;
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Edges, Interval, Obstacle, Rounds, Status, Test, evidence_by_search,
};
use crate::terms::distribution::capacity::{self, PATIENCE};
use crate::terms::distribution::certificate::{self, Certifier, Loss, UpperBound};
use crate::terms::distribution::claim::DistanceClaim;
use crate::terms::distribution::witness::FIRST_SEARCH;

/// Before a pass, the search gets this many rounds for each nat of the error bound, divided by δ².
/// A pass of `==` takes about as many.
const SEARCH_ROUNDS: f64 = 3.0;
/// A pass waits for a candidate that has this much evidence, times the square of the factor by which
/// the rounds have grown while it waited.
const PROMISING_NATS: f64 = 5.0;
/// Common random numbers give the tighter bound while no more than this share of the rounds differ.
const MOST_MISMATCHES: f64 = 0.4;
/// Undecided samples that have a share u are believed to stay so after this many rounds for each nat,
/// divided by u².
const UNDECIDED_ROUNDS: f64 = 16.0;

pub(super) struct Measurement {
    pub bound: UpperBound,
    /// The greatest gap that an event of the family had in the samples. Noise inflates it.
    pub excess: f64,
}

pub(in crate::terms::distribution) struct ItemsTest<'a> {
    pub claim: &'a DistanceClaim<'a>,
    terms: [TermId; 2],
    pub search: SequenceSearch<'a>,
    /// A `~[_]` moves the edges with the samples, so no bound may depend on them.
    pub edges: Edges,
    /// The certificate is tuned for this distance, which is the upper edge before any sample.
    aim: f64,
    pub delta: f64,
    max_samples: u64,
    /// The round from which the two sides are independent.
    independent_from: Option<u64>,
    pub(super) latest: Option<Measurement>,
    next_bound: u64,
    /// The round in which the family was first shown to be within the band.
    certified_at: Option<u64>,
}

impl<'a> ItemsTest<'a> {
    pub fn new(claim: &'a DistanceClaim<'a>, delta: f64, context: &StartContext<'_>) -> Self {
        let (terms, layout) =
            claim.sequences().expect("the macro lets `items` compare only sampled sequences");
        let edges = Edges::new(claim.epsilon(), true, delta, Interval::UNIT);
        let limits = Limits {
            bytes: capacity::bytes_for_one_of(context.comparisons),
            cuts: capacity::cuts(edges),
        };
        let sought = [claim.link.ratio, edges.low];
        ItemsTest {
            claim,
            terms,
            search: SequenceSearch::new(&*claim.values, layout, Scope::Everything, limits, sought),
            edges,
            aim: edges.high,
            delta,
            max_samples: context.config.max_samples,
            independent_from: None,
            latest: None,
            next_bound: FIRST_SEARCH,
            certified_at: None,
        }
    }

    fn certifier(&self) -> Certifier {
        let family = &self.search.family;
        Certifier {
            rounds: family.rounds as f64,
            matches: family.matches as f64,
            coupled_rounds: self.independent_from.unwrap_or(family.rounds) as f64,
            stated_side: None,
            ratio: self.claim.link.ratio,
            aim: self.aim,
        }
    }

    /// Bounds the gaps of the family's events, with the bound that is least at `level`.
    pub(super) fn measure(&mut self, level: Level) -> &Measurement {
        self.search.family.settle();
        let losses = Losses::new(&self.search.family, self.claim.link.ratio);
        let measurement = self.measure_by(level, |side, loss| losses.greatest_sum(side, loss));
        self.latest.insert(measurement)
    }

    fn measure_by(&self, level: Level, sum: impl Fn(usize, Loss) -> f64) -> Measurement {
        let certifier = self.certifier();
        let [left, right] = [0, 1].map(|side| sum(side, Loss::linear(certifier.ratio)));
        let bound = certifier.upper_bound(level.nats(), sum);
        Measurement { bound, excess: left.max(right) / certifier.rounds }
    }

    /// Whether the sides gave the same value in so many rounds that no search is called for: in all of
    /// them, or else in enough to show that no event at all could refute.
    fn agree(&mut self, level: Level) -> bool {
        let family = &self.search.family;
        let mismatches = family.rounds - family.matches;
        let most =
            if mismatches == 0 || !self.is_claim() { self.edges.high } else { self.edges.low };
        if mismatches as f64 >= most * family.rounds as f64 {
            return false;
        }
        let measurement = self.measure_by(level, |_, loss| family.loss_of_any_event(loss));
        let agree = measurement.bound.at(level.nats()) < most;
        if agree {
            self.latest = Some(measurement);
        }
        agree
    }

    fn search_rounds(&self, level: Level) -> u64 {
        ((SEARCH_ROUNDS * level.nats() / (self.delta * self.delta)) as u64).min(self.max_samples)
    }

    /// Whether `max_samples` ended the search well before it had the rounds that are due at `level`.
    pub(super) fn is_search_cut_short(&self, level: Level) -> bool {
        let due = SEARCH_ROUNDS * level.nats() / (self.delta * self.delta);
        self.search.family.rounds >= self.max_samples && (self.max_samples as f64) < due / 2.0
    }

    /// Picks events and bounds the family if either is due. It settles only to say that the sides
    /// are close.
    fn look_for_pass(&mut self, level: Level) -> Status {
        let rounds = self.search.family.rounds;
        if self.agree(level) {
            return Status::Settled(false);
        }
        self.search.search_if_due(self.edges.low);
        let search_rounds = self.search_rounds(level);
        let differ = self.search.family.matches < rounds;
        if rounds >= self.max_samples || (differ && rounds >= self.next_bound) {
            let shortfall = self.measure(level).bound.at(level.nats()) / self.edges.high;
            // The bound seldom falls faster than 1/n.
            let worth_trying = (rounds as f64 * shortfall.min(2.0)) as u64;
            self.next_bound = worth_trying.max(search_rounds.min(2 * rounds));
        }
        let is_within = |latest: &Measurement| latest.bound.at(level.nats()) < self.edges.high;
        if rounds >= search_rounds && self.latest.as_ref().is_some_and(is_within) {
            return Status::Settled(false);
        }
        self.obstacle(level).map_or(Status::Open, Status::Stuck)
    }

    /// Says why no pass can come, once the search has had its time.
    fn obstacle(&self, level: Level) -> Option<Obstacle> {
        let family = &self.search.family;
        let rounds = family.rounds as f64;
        let undecided = family.undecided[0].max(family.undecided[1]) as f64 / rounds;
        let is_believed = rounds * undecided * undecided > UNDECIDED_ROUNDS * level.nats()
            || family.rounds >= self.search_rounds(level);
        let has_waited = rounds * self.delta * self.delta >= PATIENCE;
        if self.search.has_ended {
            Some(Obstacle::TooWide)
        } else if self.search.candidates.most_evidence() > PROMISING_NATS && self.is_claim() {
            None
        } else if is_believed && undecided >= self.edges.high - self.edges.band() / 8.0 {
            Some(Obstacle::Undecided)
        } else {
            (has_waited && family.widest_gap() > self.edges.band() / 2.0)
                .then_some(Obstacle::TooWide)
        }
    }

    /// Whether the edges are those of the formula, as they are but for a `~[_]`.
    fn is_claim(&self) -> bool {
        self.edges.high == self.aim
    }
}

impl Test for ItemsTest<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.terms.into()
    }

    fn uses_common_numbers(&mut self, _: &Accumulators) -> bool {
        let rounds = self.search.family.rounds;
        let mismatches = (rounds - self.search.family.matches) as f64;
        if mismatches > MOST_MISMATCHES * rounds as f64 + (rounds as f64).sqrt() {
            self.independent_from.get_or_insert(rounds);
        }
        self.independent_from.is_none()
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        self.search.feed(self.terms, rounds);
    }

    fn look(&mut self, _: &Accumulators, levels: Levels) -> Status {
        if self.search.find_witness(levels.prove) {
            self.measure(levels.refute);
            return Status::Settled(true);
        }
        if self.search.candidates.witness().is_some() {
            return Status::Open;
        }
        let status = self.look_for_pass(levels.refute);
        let rounds = self.search.family.rounds;
        if status == Status::Settled(false) && rounds < self.max_samples {
            let growth = rounds as f64 / *self.certified_at.get_or_insert(rounds) as f64;
            if self.search.candidates.most_evidence() > PROMISING_NATS * growth * growth
                || self.search.has_lead(self.edges.low)
            {
                self.next_bound = 2 * rounds;
                return Status::Open;
            }
        }
        status
    }

    /// Looks at a band that begins at the lower end of the reported interval and is `width` wide.
    fn look_at_distance(&mut self, level: Level, width: f64) -> Status {
        let led = self.search.interval_of_leader(level);
        let moved = Edges { low: led.low, high: led.low + width };
        let claimed = std::mem::replace(&mut self.edges, moved);
        let status = self.look_for_pass(level.split(2));
        self.edges = claimed;
        match status {
            // An event beyond the family may lead, and the interval must then close in on its gap.
            Status::Settled(_) if led.high > moved.high => Status::Open,
            Status::Settled(_) => Status::Settled(true),
            status => status,
        }
    }

    fn conclude(&self) -> Status {
        self.search.candidates.witness().map_or(Status::Open, |_| Status::Settled(true))
    }

    fn evidence(&self, value: bool, _: &Accumulators) -> f64 {
        if value {
            return self.search.candidates.nats_shown();
        }
        let is_within =
            |nats| self.latest.as_ref().is_some_and(|it| it.bound.at(nats) < self.edges.high);
        evidence_by_search(is_within)
    }

    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        match value {
            true => FIRST_SEARCH as f64,
            false => certificate::fewest_rounds(self.edges.high, levels.refute.nats()),
        }
    }
}
