//! How often each value came up on each side.

use crate::sampler::{Key, TermId, Values};
use crate::stats::Rounds;

/// A value's number in order of first appearance. Unlike its key, it depends on the seed alone.
pub(super) type Slot = usize;

#[derive(Default)]
pub(super) struct ValueCounts {
    pub rounds: u64,
    pub undecided: [u64; 2],
    /// Rounds in which both sides were decided, and gave the same value.
    pub matches: u64,
    /// By slot.
    pub keys: Vec<Key>,
    pub counts: Vec<[u64; 2]>,
    /// By key.
    slots: Vec<Option<u32>>,
}

impl ValueCounts {
    pub fn feed(&mut self, terms: [TermId; 2], rounds: &Rounds<'_>) {
        let [left, right] = terms.map(|term| rounds.samples::<Key>(term));
        for round in 0..left.len().min(right.len()) {
            self.count(0, left[round]);
            self.count(1, right[round]);
            self.matches += u64::from(left[round] == right[round] && left[round] != Key::UNDECIDED);
        }
        self.rounds += rounds.within.len() as u64;
    }

    fn count(&mut self, side: usize, key: Key) {
        if key == Key::UNDECIDED {
            self.undecided[side] += 1;
            return;
        }
        let index = key.0 as usize;
        if index >= self.slots.len() {
            self.slots.resize(index + 1, None);
        }
        let slot = *self.slots[index].get_or_insert_with(|| {
            self.keys.push(key);
            self.counts.push([0; 2]);
            self.keys.len() as u32 - 1
        });
        self.counts[slot as usize][side] += 1;
    }

    pub fn share(&self, count: f64) -> f64 {
        count / self.rounds.max(1) as f64
    }

    pub fn undecided_share(&self, side: usize) -> f64 {
        self.share(self.undecided[side] as f64)
    }

    /// The greatest empirical gap of any event that favours `side`.
    pub fn excess(&self, side: usize, ratio: f64) -> f64 {
        self.share(self.counts.iter().map(|&counts| gap(counts, side, ratio).max(0.0)).sum())
    }

    pub fn total(&self, slots: impl IntoIterator<Item = Slot>) -> [u64; 2] {
        slots.into_iter().fold([0; 2], |sum, slot| add(sum, self.counts[slot]))
    }

    /// All slots in the order of their values, if those have one.
    pub fn sorted(&self, values: &dyn Values) -> Option<Vec<Slot>> {
        values.is_ordered().then(|| {
            let mut slots: Vec<Slot> = (0..self.keys.len()).collect();
            slots.sort_by(|&x, &y| values.compare(self.keys[x], self.keys[y]));
            slots
        })
    }
}

pub(super) fn add(x: [u64; 2], y: [u64; 2]) -> [u64; 2] {
    [x[0] + y[0], x[1] + y[1]]
}

/// By how many samples `side` leads, once the other side's are weighed by `ratio`.
pub(super) fn gap(counts: [u64; 2], side: usize, ratio: f64) -> f64 {
    counts[side] as f64 - ratio * counts[1 - side] as f64
}
