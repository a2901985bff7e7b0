//! Tests whether two times are apart: whether, for some deadline t and either way round,
//! P(one side <= t) − P(the other <= t + shift) > ε. [`gap`](super::gap) has the argument.
//!
//! A clock that moves in steps can read a difference of `shift` as up to one step more. So showing
//! the sides apart uses a *lenient* shift that is one step longer, and showing them close uses
//! `shift` itself.

use super::deadlines::{DeadlineCounts, DeadlineRange};
use super::gap::fewest_pairs_below;
use super::histogram::ReadingCounts;
use super::pair::TimedPair;
use crate::level::{Level, Levels};
use crate::sampler::TermId;
use crate::stats::{Accumulators, Edges, Interval, Obstacle, Rounds, Status, Test, next_beat};

/// Evaluating the test scans all distinct readings, so it waits for 1/16 more pairs each time.
const LOOK_DIVISOR: u64 = 16;
/// The lenient shift adds 2 ns, because the readings and the step are each rounded to whole ns.
const ROUNDING: u64 = 2;

pub(super) struct TimeTest {
    term: TermId,
    pub edges: Edges,
    pub histogram: ReadingCounts,
    pub counts: DeadlineCounts,
    /// These counts use the lenient shift. A shift of 0 is a whole number of steps, so it needs
    /// none.
    lenient_counts: Option<DeadlineCounts>,
    /// Once the sides are shown apart, these are the deadlines that showed it.
    pub witness: Option<DeadlineRange>,
    /// The gap at the witness's deadlines was shown to be at least this.
    pub least_gap: f64,
}

impl TimeTest {
    pub fn new(term: TermId, [epsilon, delta]: [f64; 2], shift: u64, clock_step: u64) -> Self {
        TimeTest {
            term,
            edges: Edges::new(epsilon, true, delta, Interval::UNIT),
            histogram: ReadingCounts::default(),
            counts: DeadlineCounts::new(shift),
            lenient_counts: (shift > 0).then(|| DeadlineCounts::new(shift + clock_step + ROUNDING)),
            witness: None,
            least_gap: 0.0,
        }
    }

    pub fn lenient_counts(&self) -> &DeadlineCounts {
        self.lenient_counts.as_ref().unwrap_or(&self.counts)
    }

    pub fn add(&mut self, pair: TimedPair) {
        self.histogram.add(pair);
        self.counts.add(pair);
        if let Some(counts) = &mut self.lenient_counts {
            counts.add(pair);
        }
    }

    /// If the sides are apart at `shift` but close at the lenient shift, no verdict can come.
    fn hangs_on_a_step(&self, levels: Levels) -> bool {
        self.lenient_counts.as_ref().is_some_and(|lenient| {
            self.counts.evidence_of_gap_above(self.edges.low).0 >= levels.prove.nats()
                && lenient.evidence_of_gaps_below(self.edges.high) >= levels.refute.nats()
        })
    }
}

impl Test for TimeTest {
    fn terms(&self) -> Vec<TermId> {
        vec![self.term]
    }

    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        for &pair in rounds.samples(self.term).iter() {
            self.add(pair);
        }
    }

    fn look(&mut self, _: &Accumulators, levels: Levels) -> Status {
        let (evidence, witness) = self.lenient_counts().evidence_of_gap_above(self.edges.low);
        if evidence >= levels.prove.nats() {
            self.witness = witness;
            self.least_gap =
                witness.map_or(0.0, |range| self.lenient_counts().least_gap(range, levels.prove));
            Status::Settled(true)
        } else if self.counts.evidence_of_gaps_below(self.edges.high) >= levels.refute.nats() {
            Status::Settled(false)
        } else if self.hangs_on_a_step(levels) {
            Status::Stuck(Obstacle::Undecided)
        } else {
            Status::Open
        }
    }

    /// Settles once the reported interval is at most `width` wide.
    fn look_at_distance(&mut self, level: Level, width: f64) -> Status {
        // The test of ε = 0 finds the deadline at which the leak is sized. Its verdict is not needed.
        self.look(&[], Levels::both(level));
        let is_narrow = self.counts.gap_interval(level).width() <= width;
        if is_narrow { Status::Settled(true) } else { Status::Open }
    }

    fn next_look(&self, rounds: u64, _: &Accumulators, _: Levels) -> u64 {
        next_beat(rounds.saturating_add(rounds / LOOK_DIVISOR))
    }

    fn evidence(&self, value: bool, _: &Accumulators) -> f64 {
        match value {
            true => self.lenient_counts().evidence_of_gap_above(self.edges.low).0,
            false => self.counts.evidence_of_gaps_below(self.edges.high),
        }
    }

    fn fewest_samples(&self, value: bool, levels: Levels) -> f64 {
        if value { 0.0 } else { fewest_pairs_below(self.edges.high, levels.refute) }
    }
}
