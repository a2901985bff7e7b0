//! Counts the events that a pass of `items` covers. They are fixed before any sample:
//!
//! - every set of lengths, with "never" as one more length;
//! - each value and each range of each of the first [`HEAD_ITEMS`] items;
//! - each pair of those items being equal, and being unequal;
//! - each bit being set, and being clear;
//! - each pair of the first [`HEAD_BITS`] bits being equal, and being unequal.
//!
//! An event about an item does not hold of a sequence that lacks the item.

mod bit_counter;
mod head;
mod losses;
#[cfg(test)]
mod tests;

use super::event::{Feature, NO_NUMBER};
use super::row::{Layout, Observation};
use super::tally::{Hits, Tally, sum, without};
use super::{Limits, Scope};
pub(super) use bit_counter::BitCounter;
use head::Head;
pub(super) use losses::Losses;

pub(super) const HEAD_ITEMS: usize = 64;
pub(super) const HEAD_BITS: usize = 512;

pub(super) struct Family {
    pub layout: Layout,
    pub rounds: u64,
    /// In this many rounds the two sides gave the same value.
    pub matches: u64,
    pub undecided: [u64; 2],
    /// The samples that had an item, other than NaN or an infinity.
    pub with_contents: [u64; 2],
    pub longest: usize,
    pub shortest: usize,
    pub lengths: Tally,
    head: Head,
    bits: [BitCounter; 2],
}

impl Family {
    /// The counts of one event have 32 bits.
    pub const MOST_ROUNDS: u64 = 1 << 31;

    pub fn new(layout: Layout, scope: Scope, limits: Limits) -> Self {
        Family {
            layout,
            rounds: 0,
            matches: 0,
            undecided: [0; 2],
            with_contents: [0; 2],
            longest: 0,
            shortest: usize::MAX,
            lengths: Tally::new(usize::MAX),
            head: Head::new(layout, scope, limits),
            bits: Default::default(),
        }
    }

    pub fn add(&mut self, round: [Observation<'_>; 2]) {
        self.rounds += 1;
        self.matches += u64::from(round[0].matches(round[1]));
        self.head.add(round.map(|each| each.row().map_or(&[][..], |row| row.bytes)));
        for (side, observation) in round.into_iter().enumerate() {
            match observation {
                Observation::Undecided => self.undecided[side] += 1,
                Observation::Never => self.lengths.add(NO_NUMBER, side),
                Observation::Items(row) => {
                    self.lengths.add(row.len() as u128, side);
                    self.longest = self.longest.max(row.len());
                    self.shortest = self.shortest.min(row.len());
                    self.with_contents[side] += u64::from(match self.layout.is_float() {
                        true => row.reals().any(f64::is_finite),
                        false => row.len() > 0,
                    });
                    if self.layout.has_bits() {
                        self.bits[side].add(row.bytes);
                    }
                }
            }
        }
    }

    /// Brings all counts up to date. It must be called before a bound is computed from them.
    pub fn settle(&mut self) {
        self.lengths.settle();
        self.head.settle();
    }

    /// Returns the tallies of the first items.
    pub fn items(&self) -> &[Tally] {
        &self.head.items
    }

    /// Calls `visit` with each bit, and how many samples had it clear and how many had it set.
    pub fn for_each_bit(&self, mut visit: impl FnMut(usize, [Hits; 2])) {
        let mut present = vec![[0; 2]; self.longest];
        for (length, hits) in self.lengths.values().filter(|it| (1..NO_NUMBER).contains(&it.0)) {
            present[length as usize - 1] = hits;
        }
        for item in (1..self.longest).rev() {
            present[item - 1] = sum(present[item - 1], present[item]);
        }
        BitCounter::for_each(&self.bits, |bit, set| {
            if let Some(present) = present.get(self.layout.item_of(bit))
                && bit % self.layout.bit_stride() == 0
            {
                // Only a report on a check that timed out reads lengths that are not settled.
                let present = [0, 1].map(|side| present[side].max(set[side]));
                visit(bit, [without(present, set), set]);
            }
        });
    }

    /// Calls `visit` with each feature that is true or false, and how many samples had it false and
    /// how many had it true.
    pub fn for_each_truth(&self, mut visit: impl FnMut(Feature, [Hits; 2])) {
        self.for_each_bit(|bit, hits| visit(Feature::Bit(bit), hits));
        self.head.for_each_pair(visit);
    }
}
