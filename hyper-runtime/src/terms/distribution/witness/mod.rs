//! Shows that two distributions are apart, by finding an event on which they differ.
//!
//! Each time the samples double, a search picks events that look promising. Each is then fixed,
//! and tested on later rounds alone at a share of the level. So a poor pick costs samples, never
//! soundness, and the event that is named comes with intervals that are valid.

mod bets;
mod bit_counts;
mod candidate;
mod event;
mod low_bits;
mod memberships;
mod residues;
mod search;

pub(super) use bets::{GapBets, Outcomes};
pub(super) use bit_counts::MAX_ROUNDS_AT_ONCE;
pub(super) use candidate::Candidate;
pub(super) use event::{Event, ResidueClass, ValueRange};
pub(super) use search::EventSearch;

use super::key::Key;
use super::value_counts::{Columns, Slot, Snapshot, ValueCounts, renumbered};
use crate::level::Level;
use bit_counts::BitCounts;
use memberships::Memberships;
use search::MAX_PICKS;

pub(super) const FIRST_SEARCH: u64 = 16;
/// The samples double between searches, so the last comes after 10¹⁰ or so.
const MAX_SEARCHES: usize = 30;
/// Each candidate has a bit in a `u64`, and is dropped after this many further searches.
const LIFESPAN: usize = u64::BITS as usize / MAX_PICKS;

/// The events under test.
pub(super) struct Candidates {
    /// The candidates are sorted with the simplest first.
    pub all: Vec<Candidate>,
    memberships: Memberships,
    /// The masks of the samples that are being counted. The lists are kept for their memory.
    masks: [Vec<u64>; 2],
    bets: GapBets,
    searches: usize,
    next_search: u64,
    /// The round in which a witness was first found.
    first_found: Option<u64>,
}

impl Candidates {
    /// The candidates try to show that P(E) − `ratio`·Q(E) is above `threshold`.
    pub fn new(ratio: f64, threshold: f64) -> Self {
        let bets = GapBets::new(ratio, threshold);
        Candidates {
            all: Vec::new(),
            memberships: Memberships::default(),
            masks: Default::default(),
            bets,
            searches: 0,
            next_search: FIRST_SEARCH,
            first_found: None,
        }
    }

    /// Gives one event's share of `level`. All events together have half of it, as the lower end of
    /// the reported interval has, so that the interval agrees with the verdict.
    pub fn share(level: Level) -> Level {
        level.split(2 * MAX_SEARCHES * MAX_PICKS)
    }

    pub fn is_search_due(&self, rounds: u64) -> bool {
        rounds >= self.next_search && self.searches < MAX_SEARCHES
    }

    /// Replaces the oldest candidates with those that `search` picks.
    pub fn renew(&mut self, search: &EventSearch<'_>) {
        let counts = search.counts;
        let first_bit = self.searches % LIFESPAN * MAX_PICKS;
        self.all.retain(|candidate| candidate.bit / MAX_PICKS != first_bit / MAX_PICKS);
        if let Some(low_bits) = search.low_bits {
            for candidate in &mut self.all {
                candidate.allow_for(low_bits.uncertainty);
            }
        }
        let kept = self.bits_of_sets();
        let picks: Vec<_> = search.picks().into_iter().zip(first_bit..).collect();
        self.all.extend(picks.iter().map(|(pick, bit)| Candidate::new(pick, *bit, search)));
        self.memberships.renew(&self.all, kept, counts);
        for (pick, bit) in picks.iter().filter(|(pick, _)| pick.event == Event::Set) {
            for &at in &pick.members {
                self.memberships.masks[search.histogram.cells[at].slot] |= 1 << bit;
            }
        }
        self.all.sort_by_key(Candidate::complexity);
        self.searches += 1;
        self.next_search = counts.rounds.saturating_mul(2);
    }

    /// Drops the candidates about residues. In gaps, only those of `low_bits` can be counted.
    pub fn drop_residues(&mut self) {
        self.all.retain(|candidate| !matches!(candidate.event, Event::Residues(..)));
    }

    /// Follows [`ValueCounts::coarsen`], which gave the `old` slots.
    pub fn renumber(&mut self, old: &[Slot], counts: &ValueCounts<'_>) {
        self.memberships.masks = renumbered(&self.memberships.masks, old);
        self.memberships.renew(&self.all, self.bits_of_sets(), counts);
    }

    fn bits_of_sets(&self) -> u64 {
        let sets = self.all.iter().filter(|candidate| candidate.event == Event::Set);
        sets.fold(0, |bits, candidate| bits | 1 << candidate.bit)
    }

    /// Whether the value in `slot` is in the event of `candidate`.
    pub fn is_member(&self, candidate: &Candidate, slot: Slot) -> bool {
        self.memberships.has(slot, candidate.bit)
    }

    /// Counts some rounds for all candidates at once. Each sampled side has the slots of its
    /// samples, and a stated side has none. An undecided sample counts against each candidate.
    pub fn count(
        &mut self,
        keys: Columns<'_, Key>,
        slots: &[Vec<Slot>; 2],
        counts: &ValueCounts<'_>,
    ) {
        if self.all.is_empty() {
            return;
        }
        self.memberships.extend(counts);
        let by_slot = &self.memberships.masks[..];
        for (side, masks) in self.masks.iter_mut().enumerate() {
            let opposed = self.all.iter().filter(|candidate| candidate.side != side);
            let if_undecided = opposed.fold(0, |bits, candidate| bits | 1 << candidate.bit);
            masks.clear();
            masks.extend(
                slots[side].iter().map(|&slot| *by_slot.get(slot).unwrap_or(&if_undecided)),
            );
            self.memberships.keep_to_classes(masks, keys[side].unwrap_or_default(), counts);
        }
        let [left, right] = &mut self.masks;
        let alone = [BitCounts::of(left), BitCounts::of(right)];
        left.truncate(right.len());
        for (left, right) in left.iter_mut().zip(right) {
            *left &= *right;
        }
        let both = BitCounts::of(left);
        let rounds = slots[0].len().max(slots[1].len()) as u64;
        for candidate in &mut self.all {
            let bit = candidate.bit;
            candidate.add(rounds, [alone[0].at(bit), alone[1].at(bit), both.at(bit)]);
        }
    }

    /// Counts the rounds since `before`, in which only `side` was sampled. The counts must not be coarse.
    pub fn count_since(&mut self, before: &Snapshot, side: usize, counts: &ValueCounts<'_>) {
        if self.all.is_empty() {
            return;
        }
        self.memberships.extend(counts);
        let mut by_bit = [0; u64::BITS as usize];
        for (slot, (&mask, now)) in self.memberships.masks.iter().zip(&counts.slots).enumerate() {
            let samples = now[side] - before.slots.get(slot).map_or(0, |then| then[side]);
            let mut bits = mask;
            while bits != 0 {
                by_bit[bits.trailing_zeros() as usize] += samples;
                bits &= bits - 1;
            }
        }
        let undecided = counts.undecided[side] - before.undecided[side];
        for candidate in &mut self.all {
            let mut hits = [0; 3];
            hits[side] = by_bit[candidate.bit] + if candidate.side == side { 0 } else { undecided };
            candidate.add(counts.rounds - before.rounds, hits);
        }
    }

    /// Finds the simplest candidate whose gap is shown to be above the threshold. Gives its index
    /// and the lower bound on its gap.
    pub fn find_witness(&self, level: Level, counts: &ValueCounts<'_>) -> Option<(usize, f64)> {
        let nats = Self::share(level).nats();
        let index = self.all.iter().position(|each| each.shows_gap(&self.bets, nats, counts))?;
        Some((index, self.all[index].least_gap(&self.bets, nats, counts)))
    }

    /// Whether to go on sampling although `witness` is found, because a single value has half the
    /// evidence that it needs and would make a clearer report. The wait adds at most 50% to the
    /// samples.
    pub fn awaits_simpler(
        &mut self,
        witness: usize,
        level: Level,
        counts: &ValueCounts<'_>,
    ) -> bool {
        let first_found = *self.first_found.get_or_insert(counts.rounds);
        let nats = Self::share(level).nats() / 2.0;
        let mut single_values = self.all.iter().take_while(|each| each.complexity() == 0);
        self.all[witness].complexity() > 0
            && 2 * counts.rounds < 3 * first_found
            && single_values.any(|each| each.shows_gap(&self.bets, nats, counts))
    }

    /// The distance is below this with probability at most half of `level`.
    pub fn lower_bound(&self, level: Level, counts: &ValueCounts<'_>) -> f64 {
        let nats = Self::share(level).nats();
        let ahead = self.all.iter().filter(|each| each.may_show_gap(0.0, &self.bets, nats));
        ahead.map(|each| each.least_gap(&self.bets, nats, counts)).fold(0.0, f64::max)
    }
}
