//! Looks for an event that tells two distributions of sequences apart.
//!
//! Each time that the rounds double, it picks events from the family's counts and from beyond them.
//! Each is then fixed, and tested on later rounds alone at a share of the level. So nothing here but
//! `candidates` bears on an error bound.

mod candidates;
mod parity;
mod picks;
mod repeats;
mod scores;
mod screens;
mod watch;

use super::event::{Event, Feature, Sample};
use super::family::Family;
use super::row::{Layout, MAX_ITEMS, Observation, Row};
use super::values::Dictionary;
use super::{Limits, Scope};
use crate::level::Level;
use crate::sampler::TermId;
use crate::stats::Rounds;
use crate::terms::distribution::key::Key;
use crate::terms::distribution::values::Values;
use crate::terms::distribution::witness::FIRST_SEARCH;
use candidates::MAX_SEARCHES;
pub(super) use candidates::{Candidate, Candidates};
use parity::Parities;
use picks::{BestTruth, Pick};
pub(super) use picks::{Tallied, Yardstick};
use repeats::Repeats;
use watch::Watchlist;

/// The table of whole samples shrinks for rows of more bytes than this, whose counts need the memory.
const LONG_ROW: usize = 1 << 17;

pub(in crate::terms::distribution) struct SequenceSearch<'a> {
    pub(super) values: &'a dyn Values,
    pub(super) family: Family,
    pub candidates: Candidates,
    pub(super) dictionary: Dictionary,
    scope: Scope,
    pub(super) ratio: f64,
    watchlist: Watchlist,
    parities: [Parities; 2],
    repeats: Repeats,
    searches: u8,
    /// The rounds at the latest search.
    searched_at: u64,
    /// It has met a sample that it cannot read, or more rounds than it can count, and takes no more.
    pub(super) has_ended: bool,
}

impl<'a> SequenceSearch<'a> {
    /// The search tries to show that some P(E) − `ratio`·Q(E) is above `threshold`.
    pub(super) fn new(
        values: &'a dyn Values,
        layout: Layout,
        scope: Scope,
        limits: Limits,
        [ratio, threshold]: [f64; 2],
    ) -> Self {
        let is_long = layout.width * MAX_ITEMS > 4 * LONG_ROW;
        SequenceSearch {
            values,
            family: Family::new(layout, scope, limits),
            candidates: Candidates::new(ratio, threshold),
            dictionary: Dictionary::new(limits.bytes / 4),
            scope,
            ratio,
            watchlist: Watchlist::new(layout, scope, limits),
            parities: [0, 1].map(|_| Parities::new(limits.bytes / 4)),
            repeats: Repeats::new(limits.bytes / if is_long { 8 } else { 2 }),
            searches: 0,
            searched_at: 0,
            has_ended: false,
        }
    }

    pub fn feed(&mut self, terms: [TermId; 2], rounds: &Rounds<'_>) {
        if self.has_ended {
            return;
        }
        let layout = self.family.layout;
        let keys = terms.map(|term| rounds.samples::<Key>(term));
        let mut encoded = [Vec::new(), Vec::new()];
        for (at, keys) in keys[0].iter().zip(keys[1]).enumerate() {
            let mut round = [Observation::Undecided; 2];
            for (side, (key, encoded)) in
                [*keys.0, *keys.1].into_iter().zip(&mut encoded).enumerate()
            {
                let bytes = match key {
                    Key::Undecided => continue,
                    Key::Never => {
                        round[side] = Observation::Never;
                        continue;
                    }
                    Key::Interned(index) if layout.number_kind().is_none() => {
                        encoded.clear();
                        self.values.encode_items(index, &mut self.dictionary, encoded);
                        encoded
                    }
                    _ => rounds.row(terms[side], at),
                };
                self.has_ended |= bytes.len() > MAX_ITEMS * layout.width;
                round[side] = Observation::Items(Row { bytes, layout });
            }
            self.has_ended |= self.family.rounds == Family::MOST_ROUNDS;
            if self.has_ended {
                return;
            }
            self.add(round);
        }
    }

    fn add(&mut self, round: [Observation<'_>; 2]) {
        let rows = round.map(Observation::row);
        let mut samples = round.map(Sample::from);
        if self.scope == Scope::Everything {
            let rounds = self.family.rounds;
            let hashes = rows.map(|row| Some(row?.hash()));
            for side in 0..2 {
                samples[side].seen = hashes[side].map_or([u8::MAX; 2], |it| self.repeats.find(it));
            }
            for side in 0..2 {
                if let Some(hash) = hashes[side] {
                    self.repeats.add(hash, side, samples[side].seen, self.searches, rounds);
                }
                if self.family.layout.has_bits() {
                    self.parities[side].add(rows[side], rows[1 - side], rounds);
                }
            }
        }
        self.candidates.add(&samples);
        if self.watchlist.wants(&self.family) {
            self.watchlist.add(&samples);
        }
        self.family.add(round);
    }

    /// Looks for a witness at `level`, and returns whether there is one to stop at.
    pub fn find_witness(&mut self, level: Level) -> bool {
        let stops = self.candidates.find_witness(level, self.family.rounds);
        if self.candidates.witness().is_some() {
            self.family.settle();
        }
        stops
    }

    /// Whether it has a lead that a pass should wait for, although that has little evidence yet.
    pub(super) fn has_lead(&self, threshold: f64) -> bool {
        let Family { rounds, matches, .. } = self.family;
        let is_solving = self.parities.iter().any(|it| it.is_pending(rounds, threshold));
        matches < rounds && (is_solving || self.candidates.has_unopposed())
    }

    /// Picks new events that may have a gap above `threshold`, if the rounds have doubled.
    pub fn search_if_due(&mut self, threshold: f64) {
        let Family { rounds, matches, layout, .. } = self.family;
        let is_due =
            rounds >= FIRST_SEARCH.max(2 * self.searched_at) && self.searches < MAX_SEARCHES;
        if !is_due || matches == rounds || self.candidates.witness().is_some() {
            return;
        }
        self.family.settle();
        let family = &self.family;
        let yardstick = Yardstick { ratio: self.ratio, threshold, rounds: rounds as f64 };
        let mut picks = Vec::new();
        if self.scope == Scope::Everything {
            let lengths = Tallied { feature: &Feature::Length, tally: &family.lengths, layout };
            picks.extend(lengths.pick(yardstick, 1.0));
        }
        for (at, tally) in family.items().iter().enumerate() {
            let item = Tallied { feature: &Feature::Item(at), tally, layout };
            picks.extend(item.pick(yardstick, family.items().len() as f64));
        }
        let mut truths: [BestTruth; 3] = Default::default();
        family.for_each_truth(|feature, hits| {
            let kind = match feature {
                Feature::Bit(_) => 0,
                Feature::ItemsEqual(..) => 1,
                _ => 2,
            };
            truths[kind].offer(&feature, hits, yardstick);
        });
        picks.extend(truths.into_iter().filter_map(|best| best.pick(yardstick.rounds)));
        self.watchlist.search(family, yardstick, &mut picks);
        for side in 0..2 {
            picks.extend(self.pick_parity(side, threshold));
            picks.extend(self.pick_repeats(side, yardstick));
        }
        self.candidates.renew(picks, yardstick);
        self.searches += 1;
        self.searched_at = rounds;
    }

    /// Under a ratio, only the value that `side` never has can have a gap.
    fn pick_parity(&mut self, side: usize, threshold: f64) -> Option<Pick> {
        let found = self.parities[side].found.take()?;
        let feature = match found.bits[..] {
            [bit] => Feature::Bit(bit),
            _ => Feature::Parity(found.bits),
        };
        let event = Event::that(feature, !found.is_odd);
        Some(Pick { event, side: 1 - side, promise: (found.gap - threshold) / 2.0 })
    }

    /// Repeats grow with the square of the rounds, so a single one is worth following.
    fn pick_repeats(&mut self, side: usize, yardstick: Yardstick) -> Option<Pick> {
        let hits = std::mem::take(&mut self.repeats.hits[side]);
        let rounds = self.repeats.full_at.unwrap_or(self.family.rounds);
        let later = (self.family.rounds - self.searched_at) as f64;
        let nats = Yardstick { rounds: later, ..yardstick }.nats(hits, side);
        let event = Event::that(Feature::SeenBefore { side, search: self.searches, rounds }, true);
        Some(Pick::new(event, side, nats, 1.0, later))
    }
}
