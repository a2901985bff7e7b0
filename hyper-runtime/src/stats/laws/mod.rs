//! Tests whether two laws are apart: whether some event E has P(E) − r·Q(E) > ε, either way round.
//!
//! **To show that they are apart,** events are learnt from the samples so far, each time their
//! number doubles. Each event is then fixed, and tested on later samples alone at a share of the
//! level, so the event that is named comes with intervals that are valid.
//!
//! **To show that they are close,** note that the distance is attained by one fixed event, unknown
//! to us, and that the distance between the empirical laws is at least that event's empirical gap.
//! A concentration bound for a single event therefore bounds the distance, whatever the support.

mod census;
mod events;
mod summary;

pub(crate) use events::Event;
pub(crate) use summary::{LawSummary, Witness};

use super::region::RegionTest;
use super::test::{self, Edges, Obstacle, Status, Test};
use super::{Binary, Expr, Interval, Laws, Rounds, Tally};
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use census::Census;
use events::{Candidate, MAX_LEARNT};

/// The most distinct values that one comparison keeps, and that all those of a property keep.
const VALUES_EACH: usize = 250_000;
const VALUES_IN_ALL: usize = 2_000_000;

const FIRST_LESSON: u64 = 16;
/// The sample count doubles between lessons, so a `u64` has room for no more than these.
const MAX_LESSONS: usize = 60;
/// An event is dropped when the samples have grown by this factor since it was learnt.
const LIFESPAN: u64 = 16;
/// A look costs a pass over the support, so looks are sparser than for numbers.
const LOOK_DIVISOR: u64 = 20;
/// The exponents λ of the concentration bound are 4·2^(−k/2), for this many k.
const TILTS: usize = 40;

pub(super) struct LawTest<'a> {
    laws: &'a Laws<'a>,
    census: Census,
    capacity: usize,
    /// `Term(0) − ratio · Term(1)`, against the band above ε.
    gap: RegionTest,
    candidates: Vec<Candidate>,
    next_lesson: u64,
    /// The candidate that showed the laws apart.
    witness: Option<usize>,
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
            census: Census::default(),
            capacity: VALUES_EACH.min(VALUES_IN_ALL / law_count),
            gap,
            candidates: Vec::new(),
            next_lesson: FIRST_LESSON,
            witness: None,
        }
    }

    /// What one event may spend of `level`.
    fn share(level: Level) -> Level {
        level.split(MAX_LESSONS * MAX_LEARNT)
    }

    /// The distance between the empirical laws, with undecided samples read to widen it.
    fn widest(&self) -> f64 {
        let census = &self.census;
        let gap = |side| census.excess(side, self.laws.ratio) + census.undecided_share(side);
        gap(0).max(gap(1))
    }

    /// The same, with undecided samples read to narrow it.
    fn narrowest(&self) -> f64 {
        let (census, ratio) = (&self.census, self.laws.ratio);
        let gap =
            |side: usize| census.excess(side, ratio) - ratio * census.undecided_share(1 - side);
        gap(0).max(gap(1)).max(0.0)
    }

    /// How far the distance may exceed the empirical one, at level exp(−`nats`) over all times.
    ///
    /// Let Z = 1[x ∈ E] − r·1[y ∈ E] for the event that attains the distance d, so its mean is d.
    /// By Hoeffding's lemma ln E exp(λ(d − Z)) <= ψ = λ²/8 + (λr)²/8. As d >= 0, Q(E) <= 1/r, so by
    /// Bennett's the second part is also at most (exp(λr) − 1 − λr)/r. Ville's inequality then
    /// keeps d − mean(Z) below (nats/n + ψ)/λ at all n, for each λ at its share of the level.
    fn margin(&self, nats: f64) -> f64 {
        let ratio = self.laws.ratio;
        let per_round = (nats + libm::log(TILTS as f64)) / self.census.rounds as f64;
        let tilts = std::iter::successors(Some(4.0), |tilt| Some(tilt / std::f64::consts::SQRT_2));
        let margins = tilts.take(TILTS).map(|tilt: f64| {
            let scaled = tilt * ratio;
            let second = (scaled * scaled / 8.0).min((libm::expm1(scaled) - scaled) / ratio);
            (per_round + tilt * tilt / 8.0 + second) / tilt
        });
        margins.fold(1.0, f64::min)
    }

    fn is_close(&self, nats: f64) -> bool {
        (self.widest() + self.margin(nats)).min(1.0) < self.gap.edges.high
    }

    /// The first candidate, and so the simplest, whose gap is shown to exceed ε.
    fn find_witness(&self, nats: f64) -> Option<usize> {
        self.candidates
            .iter()
            .position(|candidate| self.gap.shows(true, &candidate.tallies(&self.census), nats))
    }

    /// Whether undecided samples alone forbid a pass, while the others show no gap to pursue.
    fn is_stuck(&self, level: Level) -> bool {
        let undecided = self.census.undecided[0].max(self.census.undecided[1]);
        let edges = Edges { low: self.gap.edges.high, ..self.gap.edges };
        let too_many = RegionTest { expr: Expr::Term(TermId(0)), edges };
        too_many.shows(true, &[Tally::of_counts(self.census.rounds, undecided, 0)], level.nats())
            && self.narrowest() <= self.gap.edges.low
    }

    fn learn(&mut self) {
        let rounds = self.census.rounds;
        self.candidates.retain(|candidate| candidate.learnt_at() > rounds / LIFESPAN);
        let (values, ratio) = (&*self.laws.values, self.laws.ratio);
        self.candidates.extend(events::learn(&self.census, values, ratio, self.gap.edges.low));
        self.candidates.sort_by_key(Candidate::complexity);
        self.next_lesson = rounds.saturating_mul(2);
    }
}

impl Test for LawTest<'_> {
    fn feed(&mut self, rounds: &Rounds<'_>) {
        self.census.feed(self.laws.terms, rounds);
    }

    fn look(&mut self, _tallies: &[Tally], levels: Levels) -> Status {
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
        if self.census.rounds >= self.next_lesson {
            self.learn();
        }
        Status::Open
    }

    fn patience(&self, rounds: u64, _tallies: &[Tally], _levels: Levels) -> u64 {
        rounds / LOOK_DIVISOR
    }

    fn evidence(&self, value: bool, _tallies: &[Tally]) -> f64 {
        if value {
            let overhead = Self::share(Level::new(1.0)).nats();
            let of =
                |candidate: &Candidate| self.gap.evidence(true, &candidate.tallies(&self.census));
            self.candidates.iter().map(of).fold(overhead, f64::max) - overhead
        } else {
            test::evidence_by_search(|nats| self.is_close(nats))
        }
    }

    fn laws(&self, level: Level) -> Option<LawSummary> {
        Some(self.summary(level))
    }
}
