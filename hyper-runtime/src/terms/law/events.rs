//! Learns events that may tell two laws apart. A poor guess costs samples, never soundness.

use super::value_counts::{Slot, ValueCounts, add, gap};
use crate::sampler::Values;
use crate::stats::{Accumulator, EventCounts};

/// Sets are learnt of the values whose lead is at least this many standard errors. The highest
/// finds a few odd values among many even ones; the lowest, a small bias spread over all.
const SIGNIFICANCE: [f64; 3] = [3.0, 1.5, 0.0];
/// For each side: one value, a tail, a stretch, and the sets.
pub(super) const MAX_LEARNT: usize = 2 * (3 + SIGNIFICANCE.len());

/// An event over values of type `V`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Event<V> {
    OneOf(Vec<V>),
    /// Inclusive bounds.
    Between(Option<V>, Option<V>),
}

/// An event under test, on the samples that came after it was learnt.
pub(super) struct Candidate {
    pub event: Event<Slot>,
    /// The side on which it is thought likelier.
    pub side: usize,
    /// The values in it, among the first `classified`.
    pub members: Vec<Slot>,
    classified: usize,
    rounds_before: u64,
    hits_before: [u64; 2],
    undecided_before: [u64; 2],
}

impl Candidate {
    pub fn learnt_at(&self) -> u64 {
        self.rounds_before
    }

    /// How hard it is for a person to take in.
    pub fn complexity(&self) -> usize {
        match &self.event {
            _ if self.members.len() == 1 => 0,
            Event::Between(None, _) | Event::Between(_, None) => 1,
            Event::Between(..) => 2,
            Event::OneOf(values) => 1 + values.len(),
        }
    }

    pub fn classify_new_values(&mut self, census: &ValueCounts, values: &dyn Values) {
        if let Event::Between(first, last) = self.event {
            let at_most = |x: Slot, y: Slot| values.compare(census.keys[x], census.keys[y]).is_le();
            self.members.extend((self.classified..census.keys.len()).filter(|&slot| {
                first.is_none_or(|first| at_most(first, slot))
                    && last.is_none_or(|last| at_most(slot, last))
            }));
        }
        self.classified = census.keys.len();
    }

    /// The event's counts since it was learnt: on its own side, and on the other.
    pub fn accumulators(&self, census: &ValueCounts) -> [Box<dyn Accumulator>; 2] {
        let hits = census.total(self.members.iter().copied());
        [self.side, 1 - self.side].map(|side| {
            EventCounts::of_counts(
                census.rounds - self.rounds_before,
                hits[side] - self.hits_before[side],
                census.undecided[side] - self.undecided_before[side],
            )
            .boxed()
        })
    }
}

/// At most [`MAX_LEARNT`] events whose gap so far exceeds `epsilon`.
pub(super) fn learn(
    census: &ValueCounts,
    values: &dyn Values,
    ratio: f64,
    epsilon: f64,
) -> Vec<Candidate> {
    let sorted = census.sorted(values);
    let mut learnt: Vec<Candidate> = Vec::new();
    for side in [0, 1] {
        let learner = Learner { census, side, ratio, epsilon };
        let ranges = sorted
            .iter()
            .flat_map(|sorted| [learner.best_tail(sorted), learner.best_stretch(sorted)]);
        let sets = SIGNIFICANCE.map(|least| learner.significant(least));
        for (event, mut members) in
            [learner.best_value()].into_iter().chain(ranges).chain(sets).flatten()
        {
            members.sort_unstable();
            let hits_before = census.total(members.iter().copied());
            let is_new = !learnt.iter().any(|other| other.side == side && other.members == members);
            if is_new && learner.score(hits_before) > 0.0 {
                learnt.push(Candidate {
                    event,
                    side,
                    members,
                    classified: census.keys.len(),
                    rounds_before: census.rounds,
                    hits_before,
                    undecided_before: census.undecided,
                });
            }
        }
    }
    learnt
}

/// An event, and the values seen so far that are in it.
type Guess = Option<(Event<Slot>, Vec<Slot>)>;

struct Learner<'a> {
    census: &'a ValueCounts,
    side: usize,
    ratio: f64,
    epsilon: f64,
}

impl Learner<'_> {
    fn gap(&self, counts: [u64; 2]) -> f64 {
        gap(counts, self.side, self.ratio)
    }

    /// The standard error of an event's gap, in samples.
    fn noise(&self, counts: [u64; 2]) -> f64 {
        let variance =
            |count: u64| (count as f64 + 0.5) * (1.0 - self.census.share(count as f64 - 0.5));
        (variance(counts[self.side]) + self.ratio * self.ratio * variance(counts[1 - self.side]))
            .sqrt()
    }

    /// By how many standard errors an event's gap exceeds ε.
    fn score(&self, counts: [u64; 2]) -> f64 {
        (self.gap(counts) - self.epsilon * self.census.rounds as f64) / self.noise(counts)
    }

    fn best<T>(&self, events: impl Iterator<Item = (T, [u64; 2])>) -> Option<T> {
        let scored = events.map(|(event, counts)| (event, self.score(counts)));
        scored.max_by(|x, y| x.1.total_cmp(&y.1)).map(|(event, _)| event)
    }

    fn best_value(&self) -> Guess {
        let slot = self.best(self.census.counts.iter().copied().enumerate())?;
        Some((Event::OneOf(vec![slot]), vec![slot]))
    }

    fn significant(&self, least: f64) -> Guess {
        let counts = &self.census.counts;
        let slots: Vec<Slot> = (0..counts.len())
            .filter(|&slot| self.gap(counts[slot]) > least * self.noise(counts[slot]))
            .collect();
        Some((Event::OneOf(slots.clone()), slots))
    }

    fn best_tail(&self, sorted: &[Slot]) -> Guess {
        let (all, mut below) = (self.census.total(sorted.iter().copied()), [0; 2]);
        let tails = (1..sorted.len()).flat_map(|cut| {
            below = add(below, self.census.counts[sorted[cut - 1]]);
            [(0..cut, below), (cut..sorted.len(), [all[0] - below[0], all[1] - below[1]])]
        });
        Self::between(sorted, self.best(tails)?)
    }

    /// The stretch of neighbouring values with the greatest gap, by Kadane's algorithm.
    fn best_stretch(&self, sorted: &[Slot]) -> Guess {
        let (mut best, mut best_sum, mut start, mut sum) = (None, 0.0, 0, 0.0);
        for (index, &slot) in sorted.iter().enumerate() {
            if sum <= 0.0 {
                (start, sum) = (index, 0.0);
            }
            sum += self.gap(self.census.counts[slot]);
            if sum > best_sum {
                (best, best_sum) = (Some(start..index + 1), sum);
            }
        }
        Self::between(sorted, best?)
    }

    fn between(sorted: &[Slot], range: std::ops::Range<usize>) -> Guess {
        let first = (range.start > 0).then(|| sorted[range.start]);
        let last = (range.end < sorted.len()).then(|| sorted[range.end - 1]);
        Some((Event::Between(first, last), sorted[range].to_vec()))
    }
}
