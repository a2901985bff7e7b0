//! Tests whether two laws are apart: whether some event E has P(E) − r·Q(E) > ε, either way round.
//!
//! A [witness](super::witness) shows that they are, and a [certificate](super::certificate) that
//! they are not. Both are valid whether or not the two sides share chance.

use super::certificate::{self, Distance, NoiseFloor, UpperBound};
use super::comparison::LawComparison;
use super::coupling;
use super::histogram::{EventClass, Histogram};
use super::stated::{StatedLaw, StatedMasses};
use super::value_counts::{BYTES_PER_SLOT, ValueCounts};
use super::witness::{Candidates, FIRST_SEARCH, MAX_ROUNDS_AT_ONCE, Search};
use crate::check::Setup;
use crate::level::{Level, Levels};
use crate::sampler::{Key, TermId};
use crate::stats::{
    Accumulators, Edges, Interval, Obstacle, Rounds, Status, Test, evidence_by_search, next_beat,
};

/// The memory for the values of one comparison, and for those of all in a property.
const BYTES_EACH: usize = 32_000_000;
const BYTES_IN_ALL: usize = 256_000_000;
/// This many values are kept, however large they are.
const FEWEST_VALUES: usize = 16;
/// Ranges are cut at this many values over δ, so that the gaps at a range's ends take up about a
/// tenth of the band.
const CUTS_TIMES_DELTA: f64 = 32.0;
const FEWEST_CUTS: usize = 1024;
/// Looks are sparser than for numbers.
const LOOK_DIVISOR: u64 = 32;

pub(super) struct LawTest<'a> {
    pub comparison: &'a LawComparison<'a>,
    pub class: EventClass,
    pub edges: Edges,
    pub counts: ValueCounts<'a>,
    pub candidates: Candidates,
    /// The candidate that showed the laws apart, and the least gap that it showed.
    pub witness: Option<(usize, f64)>,
    /// What the samples showed to be wrong with the stated law.
    pub fault: Option<String>,
    /// The most memory that its values may take.
    pub capacity: usize,
    stated: Option<StatedMasses<'a>>,
    noise_floor: Option<NoiseFloor>,
    /// The count from which the two sides are independent, once it has stopped sharing chance.
    independent_from: Option<u64>,
    /// The upper bound costs passes over all values, so it is computed only when it may suffice.
    latest_bound: Option<UpperBound>,
    next_bound: u64,
    max_samples: u64,
}

impl<'a> LawTest<'a> {
    pub fn new(
        comparison: &'a LawComparison<'a>,
        stated: Option<(usize, &'a StatedLaw<'a>)>,
        delta: f64,
        setup: &Setup<'_>,
    ) -> Self {
        let (class, ratio) = (comparison.event_class(), comparison.link.ratio);
        let edges = Edges::new(comparison.epsilon(), true, delta, Interval::UNIT);
        let mut capacity = BYTES_EACH.min(BYTES_IN_ALL / setup.comparisons);
        if class == EventClass::Ranges && comparison.can_coarsen() {
            // Each cut point brings a gap with it.
            capacity /= 2;
        }
        let mut counts = ValueCounts::new(&*comparison.values);
        LawTest {
            comparison,
            class,
            edges,
            stated: stated.map(|(side, law)| StatedMasses::new(law, side, &mut counts)),
            counts,
            candidates: Candidates::new(ratio, edges.low),
            witness: None,
            fault: None,
            capacity,
            noise_floor: (stated.filter(|_| class == EventClass::Sets && ratio == 1.0))
                .and_then(|(_, law)| NoiseFloor::of(law)),
            independent_from: stated.map(|_| 0),
            latest_bound: None,
            next_bound: 0,
            max_samples: setup.config.max_samples,
        }
    }

    pub fn histogram(&self) -> Histogram {
        Histogram::new(&self.counts, self.stated.as_ref())
    }

    pub fn distance<'h>(&self, histogram: &'h Histogram) -> Distance<'h> {
        let coupled_rounds = self.independent_from.unwrap_or(self.counts.rounds) as f64;
        Distance { histogram, class: self.class, ratio: self.comparison.link.ratio, coupled_rounds }
    }

    /// What each kind of upper bound may spend of `level`.
    fn share(&self, level: Level) -> Level {
        level.split(1 + usize::from(self.noise_floor.is_some()))
    }

    /// The distance is above the number with probability at most `level`.
    pub fn upper_bound(&self, histogram: &Histogram, level: Level) -> (f64, UpperBound) {
        let level = self.share(level);
        let bound = self.distance(histogram).upper_bound(level.nats());
        let improved = self.noise_floor.as_ref().map(|floor| floor.improve(bound, level));
        (improved.unwrap_or_else(|| bound.at(level.nats())), bound)
    }

    /// The rule of [`Edges::are_spanned_by`], with a margin to show that it is not down to chance.
    fn is_stuck_on_undecided(&self, histogram: &Histogram, level: Level) -> bool {
        if self.counts.undecided == [0; 2] {
            return false;
        }
        let (distance, edges) = (self.distance(histogram), self.edges);
        let readings = Interval { low: distance.empirical().low, high: distance.held_out().high };
        edges.are_spanned_by(readings) && {
            let margin = distance.margin(level.nats());
            readings.low + margin < edges.high && readings.high - margin > edges.low
        }
    }

    fn is_full(&self) -> bool {
        let ValueCounts { bytes, keys, .. } = &self.counts;
        let cuts =
            ((CUTS_TIMES_DELTA / (self.edges.high - self.edges.low)) as usize).max(FEWEST_CUTS);
        let has_enough_cuts = self.class == EventClass::Ranges
            && self.comparison.can_coarsen()
            && keys.len().min(bytes / BYTES_PER_SLOT) >= cuts;
        has_enough_cuts || (*bytes >= self.capacity && keys.len() > FEWEST_VALUES)
    }

    /// Whether counts that know only the gap of a new value could still give a certificate.
    fn can_go_on_coarsely(&self) -> bool {
        let ValueCounts { rounds, matches, keys, values, .. } = &self.counts;
        match self.class {
            // With too few cut points, the gaps at the ends of a range would fill the band.
            EventClass::Ranges => {
                self.comparison.can_coarsen() && keys.len() as f64 * self.edges.high >= 8.0
            }
            // Two numbers can be seen to be equal without being kept.
            EventClass::Sets => {
                values.number_kind().is_some()
                    && ((rounds - matches) as f64) < self.edges.high * *rounds as f64
            }
        }
    }

    /// Computes the upper bound, and plans when to do so again.
    fn try_to_certify(&mut self, histogram: &Histogram, level: Level) -> Status {
        let (rounds, distance) = (self.counts.rounds, self.distance(histogram));
        if let Some(floor) =
            self.noise_floor.as_mut().filter(|each| each.next_trial == Some(rounds))
        {
            // Either side's excess is the total variation, if undecided samples count against it.
            let side = histogram.stated_side.unwrap_or(0);
            floor.record(rounds, distance.empirical_excess(side));
        }
        let (high, bound) = self.upper_bound(histogram, level);
        self.latest_bound = Some(bound);
        self.next_bound = (rounds as f64 * (high / self.edges.high).sqrt().min(1.5)) as u64;
        if high < self.edges.high {
            Status::Settled(false)
        } else if self.is_stuck_on_undecided(histogram, level) {
            Status::Stuck(Obstacle::Undecided)
        } else {
            Status::Open
        }
    }

    fn next_trial(&self) -> u64 {
        self.noise_floor.as_ref().and_then(|floor| floor.next_trial).unwrap_or(u64::MAX)
    }
}

impl Test for LawTest<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.comparison.sampled().into_iter().flatten().collect()
    }

    fn shares_chance(&mut self, _: &Accumulators) -> bool {
        // One term alone is coupled with nothing, and may share chance with its other neighbour.
        if self.stated.is_some() {
            return true;
        }
        if self.independent_from.is_none() {
            self.counts.sort();
            if !coupling::helps(&self.histogram(), self.class) {
                self.independent_from = Some(self.counts.rounds);
            }
        }
        self.independent_from.is_none()
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        let columns = self.comparison.sampled().map(|term| Some(rounds.samples::<Key>(term?)));
        let tracks_pairs = self.class == EventClass::Ranges && self.independent_from.is_none();
        let length = rounds.within.len();
        let mut slots = Vec::with_capacity(length.min(MAX_ROUNDS_AT_ONCE));
        for start in (0..length).step_by(MAX_ROUNDS_AT_ONCE) {
            slots.clear();
            for round in start..length.min(start + MAX_ROUNDS_AT_ONCE) {
                let keys = columns.map(|column| column.map(|keys| keys[round]));
                slots.push(self.counts.add(keys, tracks_pairs));
            }
            self.candidates.count(&slots, &self.counts);
        }
    }

    fn look(&mut self, _accumulators: &Accumulators, levels: Levels) -> Status {
        let (rounds, share) = (self.counts.rounds, self.share(levels.refute));
        if let Some(floor) = self.noise_floor.as_mut().filter(|floor| floor.next_trial.is_none()) {
            floor.plan(self.edges.high, share);
        }
        self.witness = self.candidates.find_witness(levels.prove, &self.counts);
        let is_full = !self.counts.is_coarse() && self.is_full();
        let is_search_due = self.candidates.is_search_due(rounds);
        let may_suffice =
            rounds >= self.next_bound && rounds as f64 >= self.fewest_samples(false, levels);
        let is_bound_due = may_suffice
            || is_full
            || is_search_due
            || rounds >= self.next_trial().min(self.max_samples);
        if !is_bound_due && self.witness.is_none() {
            return Status::Open;
        }

        self.counts.sort();
        self.fault = self.stated.as_mut().and_then(|stated| stated.update(&self.counts).err());
        if self.fault.is_some() {
            return Status::Stuck(Obstacle::Fault);
        }
        if self.witness.is_some() {
            return Status::Settled(true);
        }
        let histogram = &self.histogram();
        let status = self.try_to_certify(histogram, levels.refute);
        if status != Status::Open {
            return status;
        }
        if (is_full || self.counts.is_coarse()) && !self.can_go_on_coarsely() {
            return Status::Stuck(Obstacle::TooWide);
        }
        if is_search_due {
            self.candidates.renew(&Search {
                counts: &self.counts,
                histogram,
                stated: self.stated.as_ref().map(|stated| stated.law),
                class: self.class,
                ratio: self.comparison.link.ratio,
                threshold: self.edges.low,
            });
        }
        if is_full {
            self.candidates.drop_residues();
            self.comparison.values.stop_keeping(&self.counts.coarsen());
        }
        Status::Open
    }

    fn next_look(&self, rounds: u64, _accumulators: &Accumulators, _levels: Levels) -> u64 {
        next_beat(rounds.saturating_add(rounds / LOOK_DIVISOR)).min(self.next_trial())
    }

    fn evidence(&self, value: bool, _accumulators: &Accumulators) -> f64 {
        let level = |nats: f64| Level::new(libm::exp(-nats));
        match (value, self.latest_bound, &self.noise_floor) {
            (true, ..) => evidence_by_search(|nats| {
                self.candidates.find_witness(level(nats), &self.counts).is_some()
            }),
            (false, None, _) => 0.0,
            (false, Some(bound), None) => bound.evidence(self.edges.high),
            (false, Some(bound), Some(floor)) => evidence_by_search(|nats| {
                floor.improve(bound, self.share(level(nats))) < self.edges.high
            }),
        }
    }

    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        match value {
            true => FIRST_SEARCH as f64,
            false => certificate::fewest_rounds(self.edges.high, levels.refute.nats()),
        }
    }
}
