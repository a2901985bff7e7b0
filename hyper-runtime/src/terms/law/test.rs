//! Tests whether two laws are apart: whether some event E has P(E) − r·Q(E) > ε, either way round.
//!
//! **To show that they are apart,** events are learnt from the samples so far, each time their
//! number doubles. Each event is then fixed, and tested on later samples alone at a share of the
//! level, so the event that is named comes with intervals that are valid.
//!
//! **To show that they are close,** [`Distance`] bounds the gap of all events at once.

use super::comparison::Laws;
use super::distance::Distance;
use super::events::{self, Candidate, MAX_LEARNT};
use super::value_counts::ValueCounts;
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use crate::stats::{
    Accumulators, Binary, Edges, Expr, Interval, Obstacle, RegionTest, Rounds, Status, Test,
    evidence_by_search, next_beat,
};

/// The most distinct values that one comparison keeps, and that all those of a property keep.
const VALUES_EACH: usize = 250_000;
const VALUES_IN_ALL: usize = 2_000_000;

const FIRST_LESSON: u64 = 16;
/// The sample count doubles between lessons, so the last comes after 10¹⁰ samples or so.
const MAX_LESSONS: usize = 30;
/// An event is dropped when the samples have grown by this factor since it was learnt.
const LIFESPAN: u64 = 16;
/// A look costs a pass over the support, so looks are sparser than for numbers.
const LOOK_DIVISOR: u64 = 32;

pub(super) struct LawTest<'a> {
    pub laws: &'a Laws<'a>,
    pub census: ValueCounts,
    capacity: usize,
    /// `Term(0) − ratio · Term(1)`, against the band above ε.
    pub gap: RegionTest,
    pub candidates: Vec<Candidate>,
    lessons: usize,
    next_lesson: u64,
    /// The candidate that showed the laws apart.
    pub witness: Option<usize>,
}

impl<'a> LawTest<'a> {
    pub fn new(laws: &'a Laws<'a>, delta: f64, law_count: usize) -> Self {
        let epsilon = laws.relation.tolerance().unwrap_or(0.0);
        let scaled = Expr::Term(TermId(1)).combine(Binary::Mul, Expr::Constant(laws.ratio));
        let gap = RegionTest {
            expr: Expr::Term(TermId(0)).combine(Binary::Sub, scaled),
            edges: Edges::new(epsilon, true, delta, Interval::UNIT),
        };
        LawTest {
            laws,
            census: ValueCounts::default(),
            capacity: VALUES_EACH.min(VALUES_IN_ALL / law_count),
            gap,
            candidates: Vec::new(),
            lessons: 0,
            next_lesson: FIRST_LESSON,
            witness: None,
        }
    }

    /// What one event may spend of `level`. Events have half of it, as the lower end of the reported
    /// interval does, so that the two agree.
    pub fn share(level: Level) -> Level {
        level.split(2 * MAX_LESSONS * MAX_LEARNT)
    }

    pub fn distance(&self) -> Distance<'_> {
        Distance { census: &self.census, ratio: self.laws.ratio }
    }

    fn is_close(&self, nats: f64) -> bool {
        self.distance().upper_bound(nats) < self.gap.edges.high
    }

    /// The first candidate, and so the simplest, whose gap is shown to exceed ε.
    fn find_witness(&self, nats: f64) -> Option<usize> {
        self.candidates
            .iter()
            .position(|candidate| self.gap.shows(true, &candidate.accumulators(&self.census), nats))
    }

    /// The rule of [`Edges::are_spanned_by`], with a margin to show that it is not down to chance.
    fn is_stuck(&self, level: Level) -> bool {
        if self.census.undecided == [0; 2] {
            return false;
        }
        let (distance, edges) = (self.distance(), self.gap.edges);
        let readings = Interval { low: distance.empirical().low, high: distance.held_out().high };
        let margin = distance.margin(level.nats());
        edges.are_spanned_by(readings)
            && readings.low + margin < edges.high
            && readings.high - margin > edges.low
    }

    fn learn(&mut self) {
        let rounds = self.census.rounds;
        self.candidates.retain(|candidate| candidate.learnt_at() > rounds / LIFESPAN);
        let (values, ratio) = (&*self.laws.values, self.laws.ratio);
        self.candidates.extend(events::learn(&self.census, values, ratio, self.gap.edges.low));
        self.candidates.sort_by_key(Candidate::complexity);
        self.lessons += 1;
        self.next_lesson = rounds.saturating_mul(2);
    }
}

impl Test for LawTest<'_> {
    fn terms(&self) -> Vec<TermId> {
        self.laws.terms.to_vec()
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        self.census.feed(self.laws.terms, rounds);
    }

    fn look(&mut self, _accumulators: &Accumulators, levels: Levels) -> Status {
        for candidate in &mut self.candidates {
            candidate.classify_new_values(&self.census, &*self.laws.values);
        }
        self.witness = self.find_witness(Self::share(levels.prove).nats());
        if self.witness.is_some() {
            return Status::Settled(true);
        }
        if self.is_close(levels.refute.nats()) {
            return Status::Settled(false);
        }
        if self.census.keys.len() >= self.capacity {
            return Status::Stuck(Obstacle::TooWide);
        }
        if self.is_stuck(levels.refute) {
            return Status::Stuck(Obstacle::Undecided);
        }
        if self.census.rounds >= self.next_lesson && self.lessons < MAX_LESSONS {
            self.learn();
        }
        Status::Open
    }

    fn next_look(&self, rounds: u64, _accumulators: &Accumulators, _levels: Levels) -> u64 {
        next_beat(rounds.saturating_add(rounds / LOOK_DIVISOR))
    }

    fn evidence(&self, value: bool, _accumulators: &Accumulators) -> f64 {
        if value {
            let overhead = Self::share(Level::new(1.0)).nats();
            let of = |candidate: &Candidate| {
                self.gap.evidence(true, &candidate.accumulators(&self.census))
            };
            self.candidates.iter().map(of).fold(overhead, f64::max) - overhead
        } else {
            evidence_by_search(|nats| self.is_close(nats))
        }
    }
}
