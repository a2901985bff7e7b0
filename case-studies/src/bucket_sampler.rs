//! An eviction sampler: does every key get its turn?
//!
//! A store that cannot afford true LRU samples a few keys of its hash table, and evicts the stalest
//! of them. The bug takes them from the head of a random bucket, so a key at the end of a long
//! bucket stays for ever, however stale.

use hyperpctl::prelude::*;

/// The keys that one sample holds at most.
pub const SAMPLE: usize = 5;
/// A table of the keys `0..16`, with one long bucket.
pub const BUCKETS: [&[u32]; 4] = [&[0, 1], &[2, 3, 4, 5, 6, 7, 8, 9], &[10, 11, 12], &[13, 14, 15]];

/// Picks at most [`SAMPLE`] keys of a bucket.
pub type Sampler = fn(&[u32], &mut PathRng) -> Vec<u32>;

/// The bug: stops as soon as it has enough.
pub fn head(bucket: &[u32], _: &mut PathRng) -> Vec<u32> {
    bucket.iter().copied().take(SAMPLE).collect()
}

/// The fix: walks on, and gives each later key its fair chance to replace an earlier one.
pub fn reservoir(bucket: &[u32], rng: &mut PathRng) -> Vec<u32> {
    let mut sample = head(bucket, rng);
    for (index, &key) in bucket.iter().enumerate().skip(SAMPLE) {
        if let Some(place) = sample.get_mut(rng.random_range(0..=index)) {
            *place = key;
        }
    }
    sample
}

/// Samples a random bucket in each step.
#[derive(Debug)]
pub struct Evictor {
    sampler: Sampler,
    /// The latest sample.
    pub candidates: Vec<u32>,
}

impl Evictor {
    /// An evictor that has sampled nothing yet.
    pub fn new(sampler: Sampler) -> Self {
        Evictor { sampler, candidates: Vec::new() }
    }
}

impl Step for Evictor {
    fn step(&mut self, rng: &mut PathRng) {
        self.candidates = (self.sampler)(BUCKETS[rng.random_range(0..BUCKETS.len())], rng);
    }
}

/// Each key is all but sure to be a candidate within fifty samples.
pub fn reaches_every_key(sampler: Sampler) -> impl Property {
    hyperpctl! {
        forall(key in 0..16)
            P[evictor = Evictor::new(sampler)](F<=50 evictor.candidates.contains(&key)) >= 0.99
    }
}

#[hyperproperty(expect = violated)]
fn head_reaches_every_key() -> impl Property {
    reaches_every_key(head)
}

#[hyperproperty]
fn reservoir_reaches_every_key() -> impl Property {
    reaches_every_key(reservoir)
}
