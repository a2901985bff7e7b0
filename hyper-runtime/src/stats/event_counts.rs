//! The accumulator of a probability: hits, misses and undecided samples.

use std::any::Any;
use std::borrow::Cow;

use super::binomial::{Hits, lowest_rate, regret};
use super::{Accumulator, Interval, KeptSample, Rounds, SampleCounts};
use crate::sampler::{Column, Outcome, Reading, TermId};

/// How many samples of each truth value are kept for replays.
const KEPT: usize = 16;

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Counted {
    Event,
    /// An event, in the samples in which a condition holds.
    ConditionalEvent,
    /// Readings within this range, each as a fraction of a hit.
    Fractions(Interval),
}

#[derive(Clone, Debug)]
pub(crate) struct EventCounts {
    pub counted: Counted,
    pub bias: f64,
    counts: SampleCounts,
    /// `low` reads every undecided sample as low as it can be, and `high` as high.
    low: Hits,
    high: Hits,
    /// The sum of the readings' rounding errors.
    rounding: f64,
    pub by_outcome: [u64; Outcome::KINDS],
    /// The numbers of the first samples that were false, and of the first that were true.
    firsts: [Vec<u64>; 2],
}

impl EventCounts {
    /// Returns the number of trials, if the observed value is simply their share of hits.
    pub fn trials(&self) -> Option<u64> {
        let is_event = !matches!(self.counted, Counted::Fractions(_));
        (is_event && self.counts.undecided == 0).then_some(self.counts.given)
    }

    pub fn new(counted: Counted) -> Self {
        EventCounts {
            counted,
            bias: 0.0,
            rounding: 0.0,
            counts: SampleCounts::default(),
            low: Hits::default(),
            high: Hits::default(),
            by_outcome: [0; Outcome::KINDS],
            firsts: Default::default(),
        }
    }

    pub fn of_counts(draws: u64, hits: u64, undecided: u64) -> Self {
        let mut counts = EventCounts::new(Counted::Event);
        counts.count(Outcome::TRUE, hits);
        counts.count(Outcome::FALSE, draws - hits - undecided);
        counts.count(Outcome::of(None), undecided);
        counts.counts.draws = draws;
        counts
    }

    pub fn boxed(self) -> Box<dyn Accumulator> {
        Box::new(self)
    }

    /// Returns the hits and misses, with every undecided sample read `high` or low.
    pub fn leaning(&self, high: bool) -> Hits {
        if high { self.high } else { self.low }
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
                let found =
                    (self.counts.draws..).zip(events).filter(|&(_, &event)| event == outcome);
                firsts.extend(found.map(|(sample, _)| sample).take(KEPT - firsts.len()));
            }
        }
    }

    fn feed_fractions(&mut self, range: Interval, readings: &[Reading]) {
        for reading in readings {
            self.counts.undecided += u64::from(!reading.is_decided);
            self.counts.given += 1;
            self.rounding += reading.rounding();
            for (counts, value) in [(&mut self.low, reading.low), (&mut self.high, reading.high)] {
                let fraction = ((value - range.low) / range.width()).clamp(0.0, 1.0);
                counts.hits += fraction;
                counts.misses += 1.0 - fraction;
            }
        }
    }

    fn count(&mut self, outcome: Outcome, times: u64) {
        self.by_outcome[outcome.index()] += times;
        self.counts.undecided += if outcome.is_decided() { 0 } else { times };
        self.counts.given += if outcome.may_be(Outcome::SKIPPED) { 0 } else { times };
        for (counts, lean) in [(&mut self.low, false), (&mut self.high, true)] {
            match outcome.leaning(lean) {
                Some(true) => counts.hits += times as f64,
                Some(false) => counts.misses += times as f64,
                None => {}
            }
        }
    }

    fn kept(&self, happened: bool) -> impl Iterator<Item = KeptSample> {
        self.firsts[usize::from(happened)].iter().map(move |&number| KeptSample {
            number,
            column: Column::of(vec![Outcome::of(Some(happened))]),
            is_high: happened,
            description: if happened { "the event happens" } else { "the event does not happen" }
                .into(),
        })
    }
}

impl dyn Accumulator {
    /// Returns the hits and misses of a term that is counted, as a probability is.
    pub(crate) fn as_event_counts(&self) -> Option<&EventCounts> {
        (self as &dyn Any).downcast_ref()
    }
}

impl Accumulator for EventCounts {
    fn feed(&mut self, term: TermId, rounds: &Rounds<'_>) {
        match self.counted {
            Counted::Fractions(range) => self.feed_fractions(range, rounds.samples(term)),
            _ => self.feed_events(rounds.samples(term)),
        }
        self.counts.draws += rounds.within.len() as u64;
    }

    fn counts(&self) -> SampleCounts {
        self.counts
    }

    fn range(&self) -> Interval {
        if let Counted::Fractions(range) = self.counted { range } else { Interval::UNIT }
    }

    fn is_conditional(&self) -> bool {
        self.counted == Counted::ConditionalEvent
    }

    fn within(&self, budget: f64) -> Option<Interval> {
        let lowest = |hits| {
            (lowest_rate(hits, budget) - if budget > 0.0 { self.bias } else { 0.0 }).max(0.0)
        };
        (self.counts.given > 0).then(|| Interval {
            low: self.range().at(lowest(self.low)),
            high: self.range().at(1.0 - lowest(self.high.flipped())),
        })
    }

    fn bias(&self) -> f64 {
        self.bias
    }

    fn rounding(&self) -> f64 {
        self.rounding / self.low.trials().max(1.0)
    }

    /// For fractions this is an upper bound on the variance.
    fn variance(&self) -> f64 {
        let rate = self.low.hits / self.low.trials().max(1.0);
        rate * (1.0 - rate) * self.range().width() * self.range().width()
    }

    fn regret(&self) -> f64 {
        regret(self.low.misses + self.high.hits)
    }

    fn centre_and_step(&self) -> [f64; 2] {
        let EventCounts { low, high, .. } = self;
        let rate = (low.hits + high.hits + 1.0) / (low.trials() + high.trials() + 2.0);
        [self.range().at(rate), 0.01 * rate * (1.0 - rate) * self.range().width()]
    }

    fn resolved(&self, high: bool) -> Box<dyn Accumulator> {
        let hits = self.leaning(high);
        let draws = self.counts.draws;
        let given = if hits.trials() > 0.0 { draws } else { 0 };
        let counts = SampleCounts { draws, undecided: 0, given };
        Box::new(EventCounts {
            counts,
            bias: self.bias,
            rounding: self.rounding,
            low: hits,
            high: hits,
            ..EventCounts::new(self.counted)
        })
    }

    fn readings<'r>(&self, term: TermId, rounds: &Rounds<'r>) -> Cow<'r, [Reading]> {
        match self.counted {
            Counted::Fractions(_) => rounds.samples(term).into(),
            _ => rounds.samples::<Outcome>(term).iter().map(|&event| event.into()).collect(),
        }
    }

    fn example(&self, high: bool) -> Option<KeptSample> {
        self.kept(high).chain(self.kept(!high)).next()
    }

    fn rare_samples(&self) -> Vec<KeptSample> {
        self.kept(self.low.hits < self.high.misses).collect()
    }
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
