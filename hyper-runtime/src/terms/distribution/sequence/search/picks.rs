//! Picks the events that look most promising on the samples so far. A poor pick costs samples and
//! time, never soundness.

use crate::terms::distribution::sequence::event::{Domain, Event, Feature, NO_NUMBER, ValueSet};
use crate::terms::distribution::sequence::row::Layout;
use crate::terms::distribution::sequence::tally::{Hits, Tally, sum, without};
use crate::terms::distribution::values::{NumberKind, Ranked};

/// An event that is harder to read must promise this many times as much as a simpler one.
const WORTH_COMPLEXITY: f64 = 1.15;
/// Ranges overlap, so noise has no more than about this many tries at those with one end and two.
const DISTINCT_RANGES: [f64; 2] = [16.0, 200.0];

/// Judges counts from this many rounds against the claim that no gap is above the threshold.
#[derive(Clone, Copy)]
pub(in crate::terms::distribution::sequence) struct Yardstick {
    pub ratio: f64,
    pub threshold: f64,
    pub rounds: f64,
}

impl Yardstick {
    #[inline]
    fn lead(self, hits: Hits, side: usize) -> f64 {
        f64::from(hits[side]) - self.ratio * f64::from(hits[1 - side])
    }

    /// Estimates the nats of evidence that `side` leads by more than the threshold.
    #[inline]
    pub fn nats(self, hits: Hits, side: usize) -> f64 {
        let excess = self.lead(hits, side) - self.threshold * self.rounds;
        if excess <= 0.0 {
            return 0.0;
        }
        let other = (f64::from(hits[0]) + f64::from(hits[1])) / (self.rounds * (1.0 + self.ratio));
        let own = (self.ratio * other).min(1.0);
        let variance = own * (1.0 - own) + self.ratio * self.ratio * other * (1.0 - other);
        excess * excess / (2.0 * self.rounds * variance + 1.0)
    }
}

pub(super) struct Pick {
    pub event: Event,
    /// The event seems likelier on this side.
    pub side: usize,
    /// The nats that each round promises, less what noise could explain.
    pub promise: f64,
}

impl Pick {
    /// Noise would give the best of `tries` events about ln(`tries`) nats.
    pub fn new(event: Event, side: usize, nats: f64, tries: f64, rounds: f64) -> Self {
        Pick { event, side, promise: (nats - libm::log(tries)) / rounds }
    }
}

/// Keeps the best of many features that are true or false.
#[derive(Default)]
pub(super) struct BestTruth {
    best: Option<(Event, usize)>,
    nats: f64,
    tries: f64,
}

impl BestTruth {
    #[inline]
    pub fn offer(&mut self, feature: &Feature, hits: [Hits; 2], yardstick: Yardstick) {
        self.tries += 1.0;
        for (is_true, side) in [(true, 0), (true, 1), (false, 0), (false, 1)] {
            let nats = yardstick.nats(hits[usize::from(is_true)], side);
            // An event and its complement promise the same but for rounding, and the first reads better.
            if nats > self.nats * (1.0 + 1e-9) {
                (self.best, self.nats) =
                    (Some((Event::that(feature.clone(), is_true), side)), nats);
            }
        }
    }

    pub fn pick(self, rounds: f64) -> Option<Pick> {
        let (event, side) = self.best?;
        Some(Pick::new(event, side, self.nats, self.tries, rounds))
    }
}

/// Some consecutive cut points of a tally, with the samples at and between them.
#[derive(Clone, Copy)]
pub(in crate::terms::distribution::sequence) struct Stretch {
    first: usize,
    last: usize,
    pub hits: Hits,
}

/// A settled tally, and what it counts.
#[derive(Clone, Copy)]
pub(in crate::terms::distribution::sequence) struct Tallied<'a> {
    pub feature: &'a Feature,
    pub tally: &'a Tally,
    pub layout: Layout,
}

impl Tallied<'_> {
    /// Picks the best event about the feature, which was one of `tries`.
    pub(super) fn pick(self, yardstick: Yardstick, tries: f64) -> Option<Pick> {
        let count = self.tally.cuts.len() as f64;
        let mut best: Option<(ValueSet, usize)> = None;
        let mut best_nats = 0.0;
        let mut offer = |values: &dyn Fn() -> ValueSet, side, nats: f64| {
            if nats > best_nats * WORTH_COMPLEXITY {
                (best, best_nats) = (Some((values(), side)), nats);
            }
        };
        let mut offer_best = |stretches: &mut dyn Iterator<Item = Stretch>, tries: f64| {
            let sided = stretches.flat_map(|it| [0, 1].map(|side| (it, side)));
            let judged = sided.map(|(it, side)| (it, side, yardstick.nats(it.hits, side)));
            let better =
                |x: (_, _, f64), y: (_, _, f64)| if y.2 > x.2 * (1.0 + 1e-9) { y } else { x };
            if let Some((stretch, side, nats)) = judged.reduce(better) {
                offer(&|| self.range(stretch), side, nats - libm::log(tries));
            }
        };
        offer_best(&mut self.single_values(), count);
        if self.feature.has_ranges(self.layout) {
            offer_best(&mut self.tails(), count.min(DISTINCT_RANGES[0]));
            let mut widest = (0..2).filter_map(|side| self.widest(yardstick, side));
            offer_best(&mut widest, (count * count).min(DISTINCT_RANGES[1]));
        }
        for side in 0..2 {
            let members = self.tally.values().filter(|&(_, hits)| yardstick.lead(hits, side) > 0.0);
            let hits = members.clone().fold([0; 2], |all, (_, hits)| sum(all, hits));
            // A set that is fitted to pure noise gets about 1/π nats from each value.
            let nats = yardstick.nats(hits, side) - count / std::f64::consts::PI - count.sqrt();
            offer(
                &|| ValueSet::List(members.clone().map(|(value, _)| value).collect()),
                side,
                nats,
            );
        }
        let (values, side) = best?;
        let event = Event { feature: self.feature.clone(), values };
        Some(Pick::new(event, side, best_nats, tries, yardstick.rounds))
    }

    fn single_values(self) -> impl Iterator<Item = Stretch> {
        self.tally.values().enumerate().map(|(at, (_, hits))| Stretch { first: at, last: at, hits })
    }

    /// Lists the stretches that begin at the first cut point or end at the last.
    fn tails(self) -> impl Iterator<Item = Stretch> {
        let cells = &self.tally.cells;
        let all = cells.iter().copied().fold([0; 2], sum);
        let mut below = [0; 2];
        (0..self.tally.cuts.len()).flat_map(move |at| {
            let before = sum(below, cells[2 * at]);
            below = sum(before, cells[2 * at + 1]);
            let last = self.tally.cuts.len() - 1;
            [
                Stretch { first: 0, last: at, hits: below },
                Stretch { first: at, last, hits: without(all, before) },
            ]
        })
    }

    /// Finds the range, or else the value, in which `side` has its greatest lead.
    pub fn widest(self, yardstick: Yardstick, side: usize) -> Option<Stretch> {
        let lead = |stretch: &Stretch| yardstick.lead(stretch.hits, side);
        let has_ranges = self.feature.has_ranges(self.layout);
        let ending = self.single_values().scan(None, |running: &mut Option<Stretch>, alone| {
            let gap = self.tally.cells[2 * alone.last];
            let joined = running.filter(|_| has_ranges).map(|it| Stretch {
                first: it.first,
                last: alone.last,
                hits: sum(sum(it.hits, gap), alone.hits),
            });
            *running = joined.filter(|it| lead(it) > lead(&alone)).or(Some(alone));
            *running
        });
        ending.max_by(|x, y| lead(x).total_cmp(&lead(y)))
    }

    /// Turns a stretch into a range. It is open at an end beyond which no sample fell, and an end
    /// among floats is moved to a number that is short to write.
    pub fn range(self, Stretch { first, last, .. }: Stretch) -> ValueSet {
        let cuts = &self.tally.cuts;
        if first == last {
            return ValueSet::only(cuts[first]);
        }
        let float_kind = self.feature.float_kind(self.layout);
        let has_top = float_kind.is_some() || self.feature.domain(self.layout) == Domain::Count;
        let towards =
            |end: u128, next: u128| float_kind.map_or(end, |kind| shortest(kind, end, next));
        let low = if first == 0 { 0 } else { towards(cuts[first], cuts[first - 1]) };
        let high = match cuts.get(last + 1) {
            _ if has_top && cuts[last] == NO_NUMBER => NO_NUMBER,
            None | Some(&NO_NUMBER) if has_top => f64::INFINITY.rank(),
            None => u128::MAX,
            Some(&next) => towards(cuts[last], next),
        };
        ValueSet::Range(low, high)
    }
}

/// Finds a float with few digits that lies from `end` up to, but not at, `next`.
fn shortest(kind: NumberKind, end: u128, next: u128) -> u128 {
    let middle = f64::from_rank(end) / 2.0 + f64::from_rank(next) / 2.0;
    let rounded = (0..17).filter_map(|digits| format!("{middle:.digits$e}").parse::<f64>().ok());
    let mut ranks =
        rounded.map(|x| if kind == NumberKind::F32 { (x as f32).rank() } else { x.rank() });
    ranks
        .find(|&rank| rank != next && (end.min(next)..=end.max(next)).contains(&rank))
        .unwrap_or(end)
}
