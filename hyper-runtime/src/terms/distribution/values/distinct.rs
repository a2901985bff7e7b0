//! A list of values without repeats.
//!
//! Values are told apart by `Eq`, never by hash alone: a weak `Hash` would merge outcomes, and
//! merged outcomes hide a leak.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::terms::distribution::fast_hash::FastHash;

/// The hash of a value, and an estimate of its memory.
#[derive(Clone, Copy)]
pub struct Digest {
    pub(super) hash: u64,
    /// The value's own size plus the bytes that its `Hash` writes, which stand in for its heap
    /// memory.
    pub(super) bytes: usize,
}

impl Digest {
    pub(super) fn of<V: Hash>(value: &V) -> Self {
        struct Counting(DefaultHasher, usize);

        impl Hasher for Counting {
            fn finish(&self) -> u64 {
                self.0.finish()
            }

            #[inline]
            fn write(&mut self, bytes: &[u8]) {
                self.0.write(bytes);
                self.1 += bytes.len();
            }
        }

        let mut hasher = Counting(DefaultHasher::new(), size_of::<V>());
        value.hash(&mut hasher);
        Digest { hash: hasher.finish(), bytes: hasher.1 }
    }
}

pub(super) struct DistinctValue<V> {
    pub value: V,
    pub digest: Digest,
    /// The index of the previous value with the same hash.
    previous: Option<u32>,
}

pub(super) struct DistinctValues<V> {
    pub entries: Vec<DistinctValue<V>>,
    pub bytes: usize,
    /// Maps each hash to the index of the latest value that has it.
    latest: HashMap<u64, u32, FastHash>,
}

impl<V> Default for DistinctValues<V> {
    fn default() -> Self {
        DistinctValues { entries: Vec::new(), bytes: 0, latest: HashMap::default() }
    }
}

impl<V> DistinctValues<V> {
    pub fn get(&self, index: u32) -> &V {
        &self.entries[index as usize].value
    }

    pub fn find(&self, value: &V, digest: Digest, equal: fn(&V, &V) -> bool) -> Option<u32> {
        let latest = self.latest.get(&digest.hash).copied();
        let mut same_hash = std::iter::successors(latest, |&at| self.entries[at as usize].previous);
        same_hash.find(|&index| equal(self.get(index), value))
    }

    /// Gives the index of `value`, and adds the value if it is new.
    pub fn insert(&mut self, value: V, digest: Digest, equal: fn(&V, &V) -> bool) -> u32 {
        self.find(&value, digest, equal).unwrap_or_else(|| {
            let index = self.entries.len() as u32;
            let previous = self.latest.insert(digest.hash, index);
            self.entries.push(DistinctValue { value, digest, previous });
            self.bytes += digest.bytes;
            index
        })
    }
}
