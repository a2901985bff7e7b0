//! `associative-cache`: does a cache survive a loop that is one key too long for it?
//!
//! LRU always evicts the key that the loop needs next, and never hits. Random replacement hits
//! seven times in nine. The model wraps the crate's type, and is not `Send`, `Clone` or `Debug`.

use std::cell::Cell;
use std::rc::Rc;

use associative_cache::{
    AssociativeCache, Capacity8, HashEightWay, LruTimestamp, RandomReplacement, Replacement,
};
use hyperpctl::prelude::*;

/// The keys that the cache holds, all in one set.
pub const WAYS: u32 = 8;

/// When an entry was last used, in accesses. The crate's `WithLruTimestamp` reads the real clock,
/// which no seed can replay.
pub struct LastUse {
    time: Cell<u32>,
    clock: Rc<Cell<u32>>,
}

impl LruTimestamp for LastUse {
    type Timestamp<'a> = u32;

    fn get_timestamp(&self) -> u32 {
        self.time.get()
    }

    fn update_timestamp(&self) {
        self.time.set(self.clock.get());
    }
}

/// A loop over `WAYS + 1` keys, one a step.
pub struct Scan<R: Replacement<LastUse, Capacity8>> {
    cache: AssociativeCache<u32, LastUse, Capacity8, HashEightWay, R>,
    clock: Rc<Cell<u32>>,
    /// Whether the latest access was a hit.
    pub hit: bool,
    /// The key that it pushed out.
    pub evicted: Option<u32>,
}

impl<R: Replacement<LastUse, Capacity8>> Scan<R> {
    /// A loop about to start on an empty cache.
    pub fn new(policy: R) -> Self {
        let cache = AssociativeCache::with_replacement_policy(policy);
        Scan { cache, clock: Rc::default(), hit: false, evicted: None }
    }
}

impl<R: Replacement<LastUse, Capacity8>> Step for Scan<R> {
    fn step(&mut self, _: &mut PathRng) {
        let key = self.clock.replace(self.clock.get() + 1) % (WAYS + 1);
        self.hit = self.cache.get(&key).is_some();
        self.evicted = None;
        if !self.hit {
            let entry = LastUse { time: Cell::new(0), clock: Rc::clone(&self.clock) };
            self.evicted = self.cache.insert(key, entry).map(|(key, _)| key);
        }
    }
}

/// The crate's random policy. It keeps a generator, so it gets a fork of the path's.
pub fn random(rng: &mut PathRng) -> RandomReplacement<PathRng> {
    RandomReplacement::with_rng(rng.fork())
}

/// The hundredth access is likely to be a hit.
pub fn survives_the_loop<R>(policy: fn(&mut PathRng) -> R) -> impl Property
where
    R: Replacement<LastUse, Capacity8>,
{
    hyperpctl! { P[scan = |rng| Scan::new(policy(rng))](X[100] scan.hit) >= 0.7 }
}

#[hyperproperty]
fn random_replacement_survives() -> impl Property {
    survives_the_loop(random)
}

#[hyperproperty(expect = violated)]
fn lru_survives() -> impl Property {
    survives_the_loop(|_| associative_cache::LruReplacement::default())
}

#[hyperproperty]
fn random_replacement_is_uniform() -> impl Property {
    hyperpctl! {
        forall(key in 0..WAYS)
            P[scan = |rng| Scan::new(random(rng))](X[WAYS + 1] scan.evicted == Some(key)) == 1 / 8
    }
}
