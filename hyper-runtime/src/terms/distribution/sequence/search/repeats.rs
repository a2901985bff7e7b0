//! Remembers the hashes of whole samples, to find values that come again on one side.

use crate::terms::distribution::sequence::tally::Hits;

/// An entry is a hash whose low byte has been replaced: one bit says that the slot is taken, one has
/// the side, and the others have the number of searches before the sample.
const TAKEN: u64 = 0x80;
const SIDE_SHIFT: u32 = 6;
const SEARCHES: u64 = 0x3f;
const FIRST_SLOTS: usize = 1 << 8;

pub(super) struct Repeats {
    /// At most half of the slots are taken. An entry is at or after the slot that its top bits name.
    slots: Vec<u64>,
    taken: usize,
    most_slots: usize,
    /// Once the table is full, this has the rounds whose samples are in it.
    pub full_at: Option<u64>,
    /// For each side, how many samples of either side since the latest search it had given before.
    pub hits: [Hits; 2],
}

impl Repeats {
    pub fn new(bytes: usize) -> Self {
        let most_slots = (bytes / size_of::<u64>()).next_power_of_two().max(FIRST_SLOTS);
        Repeats {
            slots: vec![0; FIRST_SLOTS],
            taken: 0,
            most_slots,
            full_at: None,
            hits: [[0; 2]; 2],
        }
    }

    /// Returns the slots from the hash's own onwards.
    #[inline]
    fn probe(&self, hash: u64) -> impl Iterator<Item = usize> + use<> {
        let mask = self.slots.len() - 1;
        ((hash >> (u64::BITS - mask.count_ones())) as usize..).map(move |slot| slot & mask)
    }

    /// Returns, for each side, the number of searches before it first gave this hash, or `u8::MAX`.
    #[inline]
    pub fn find(&self, hash: u64) -> [u8; 2] {
        let mut seen = [u8::MAX; 2];
        for entry in self.probe(hash).map(|slot| self.slots[slot]).take_while(|&entry| entry != 0) {
            if entry >> 8 == hash >> 8 {
                seen[(entry >> SIDE_SHIFT & 1) as usize] = (entry & SEARCHES) as u8;
            }
        }
        seen
    }

    /// Notes a sample of `side`, for which [`Self::find`] gave `seen` before this round.
    #[inline]
    pub fn add(&mut self, hash: u64, side: usize, seen: [u8; 2], searches: u8, rounds: u64) {
        for (hits, seen) in self.hits.iter_mut().zip(seen) {
            hits[side] += u32::from(seen != u8::MAX);
        }
        if seen[side] != u8::MAX || self.full_at.is_some() {
            return;
        }
        self.insert(hash & !0xff | TAKEN | (side as u64) << SIDE_SHIFT | u64::from(searches));
        self.taken += 1;
        if 2 * self.taken < self.slots.len() {
            return;
        }
        if self.slots.len() == self.most_slots {
            self.full_at = Some(rounds);
        } else {
            let larger = vec![0; self.most_slots.min(4 * self.slots.len())];
            let old = std::mem::replace(&mut self.slots, larger);
            old.into_iter().filter(|&entry| entry != 0).for_each(|entry| self.insert(entry));
        }
    }

    #[inline]
    fn insert(&mut self, entry: u64) {
        if let Some(slot) = self.probe(entry).find(|&slot| self.slots[slot] == 0) {
            self.slots[slot] = entry;
        }
    }
}
