//! The running counts of one term.

use std::ops::Range;

use super::Interval;
use crate::sampler::{Amount, Column, Outcome, TermId};

/// How many samples of each truth value are remembered for replays.
const REMEMBERED: usize = 16;
/// After this many undecided draws, a value that they may leave undefined is given up on.
const HOPELESS_DRAWS: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TermKind {
    Probability,
    Conditional,
    /// The expected value of an amount within this range.
    Mean(Interval),
    Law,
}

/// Consecutive rounds: one sample of each term that is still being drawn.
pub(crate) struct Rounds<'a> {
    /// By term.
    pub columns: &'a [Column],
    pub within: Range<usize>,
}

impl Rounds<'_> {
    pub fn column(&self, term: TermId) -> &Column {
        &self.columns[term.0]
    }

    pub fn events(&self, term: TermId) -> &[Outcome] {
        match self.column(term) {
            Column::Events(events) => &events[self.within.clone()],
            _ => &[],
        }
    }
}

/// Successes and failures. An amount counts as a fraction of each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub hits: f64,
    pub misses: f64,
}

impl Counts {
    pub fn trials(self) -> f64 {
        self.hits + self.misses
    }

    /// NaN if there is no trial.
    pub fn rate(self) -> f64 {
        self.hits / self.trials()
    }

    pub fn flipped(self) -> Self {
        Counts { hits: self.misses, misses: self.hits }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub kind: TermKind,
    pub draws: u64,
    pub undecided: u64,
    /// Draws in which the condition, if there is one, surely held.
    pub given: u64,
    /// With every undecided sample read as low as it can be, and as high.
    pub low: Counts,
    pub high: Counts,
    pub by_outcome: [u64; Outcome::KINDS],
    /// The first samples that were false, and true.
    pub firsts: [Vec<u64>; 2],
}

impl Tally {
    pub fn new(kind: TermKind) -> Self {
        let (low, high, by_outcome, firsts) = Default::default();
        Tally { kind, draws: 0, undecided: 0, given: 0, low, high, by_outcome, firsts }
    }

    pub fn of_counts(draws: u64, hits: u64, undecided: u64) -> Self {
        let mut tally = Tally::new(TermKind::Probability);
        tally.count(Outcome::TRUE, hits);
        tally.count(Outcome::FALSE, draws - hits - undecided);
        tally.count(Outcome::of(None), undecided);
        Tally { draws, ..tally }
    }

    /// The values that the term can have.
    pub fn range(&self) -> Interval {
        if let TermKind::Mean(range) = self.kind { range } else { Interval::UNIT }
    }

    pub fn has_many_undecided(&self) -> bool {
        self.undecided >= HOPELESS_DRAWS
    }

    /// Whether its condition is never seen to hold because its paths are never decided.
    pub fn is_hopeless(&self) -> bool {
        self.given == 0 && self.has_many_undecided()
    }

    pub fn leaning(&self, high: bool) -> Counts {
        if high { self.high } else { self.low }
    }

    /// The same term, had all undecided samples come out high, or all low.
    pub fn resolved(&self, high: bool) -> Tally {
        let counts = self.leaning(high);
        let given = if counts.trials() > 0.0 { self.draws } else { 0 };
        Tally { draws: self.draws, given, low: counts, high: counts, ..Tally::new(self.kind) }
    }

    pub fn feed(&mut self, term: TermId, rounds: &Rounds<'_>) {
        match rounds.column(term) {
            Column::Events(_) => self.feed_events(rounds.events(term)),
            Column::Amounts(samples) => {
                for &Amount { readings: [low, high], is_decided } in &samples[rounds.within.clone()]
                {
                    self.undecided += u64::from(!is_decided);
                    for (counts, amount) in [(&mut self.low, low), (&mut self.high, high)] {
                        counts.hits += amount;
                        counts.misses += 1.0 - amount;
                    }
                    self.given += 1;
                }
            }
            Column::Keys(_) | Column::Empty => {}
        }
        self.draws += rounds.within.len() as u64;
    }

    fn feed_events(&mut self, events: &[Outcome]) {
        let mut left = events.len() as u64;
        for outcome in (1..Outcome::KINDS).map(Outcome::from_index) {
            if left == 0 {
                break;
            }
            let count = count_where(events, events, |event, _| event == outcome);
            left -= count;
            self.count(outcome, count);
            if count > 0 && (outcome == Outcome::TRUE || outcome == Outcome::FALSE) {
                let firsts = &mut self.firsts[usize::from(outcome == Outcome::TRUE)];
                let found = (self.draws..).zip(events).filter(|&(_, &event)| event == outcome);
                firsts.extend(found.map(|(sample, _)| sample).take(REMEMBERED - firsts.len()));
            }
        }
    }

    fn count(&mut self, outcome: Outcome, times: u64) {
        self.by_outcome[outcome.index()] += times;
        self.undecided += if outcome.is_decided() { 0 } else { times };
        self.given += if outcome.may_be(Outcome::SKIPPED) { 0 } else { times };
        for (counts, lean) in [(&mut self.low, false), (&mut self.high, true)] {
            match outcome.leaning(lean) {
                Some(true) => counts.hits += times as f64,
                Some(false) => counts.misses += times as f64,
                None => {}
            }
        }
    }
}

pub(super) fn any_undecided(terms: impl IntoIterator<Item = TermId>, tallies: &[Tally]) -> bool {
    terms.into_iter().any(|term| tallies[term.0].undecided > 0)
}

/// Counts in blocks that fit a byte, which compilers turn into wide vector sums. This runs on one
/// thread between waves, so it bounds the gain from more threads.
pub(super) fn count_where(
    left: &[Outcome],
    right: &[Outcome],
    test: impl Fn(Outcome, Outcome) -> bool,
) -> u64 {
    const BLOCK: usize = 224;
    let block = |(left, right): (&[Outcome], &[Outcome])| {
        u64::from(
            left.iter().zip(right).fold(0u8, |sum, (&x, &y)| sum.wrapping_add(test(x, y).into())),
        )
    };
    left.chunks(BLOCK).zip(right.chunks(BLOCK)).map(block).sum()
}
