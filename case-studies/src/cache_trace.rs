//! `associative-cache`: does a spy's whole trace of hits say which block a victim read?
//!
//! The victim looks up one of two blocks of a table, in a cache with random replacement. The spy then
//! loops over twelve blocks. If the table is among those, a hit gives the lookup away.

use associative_cache::{AssociativeCache, Capacity8, HashEightWay, RandomReplacement};
use hyperpctl::prelude::*;

/// The spy's blocks are numbered from 0 to just below this.
const BLOCKS: u32 = 12;
/// The first block of a table that the spy can read too.
pub const SHARED: u32 = 4;
/// The first block of a table that it cannot read.
pub const PRIVATE: u32 = 100;

/// A spy that reads one block a step.
pub struct Spy {
    cache: AssociativeCache<u32, (), Capacity8, HashEightWay, RandomReplacement<PathRng>>,
    reads: u32,
    /// Whether the latest read was a hit.
    pub hit: bool,
}

impl Spy {
    /// The cache is full of other data, and the victim has just read `block`.
    pub fn after(block: u32, rng: &mut PathRng) -> Self {
        let policy = RandomReplacement::with_rng(rng.fork());
        let mut cache = AssociativeCache::with_replacement_policy(policy);
        for block in (1000..1008).chain([block]) {
            cache.insert(block, ());
        }
        Spy { cache, reads: 0, hit: false }
    }
}

impl Step for Spy {
    fn step(&mut self, _: &mut PathRng) {
        let block = self.reads % BLOCKS;
        self.reads += 1;
        self.hit = self.cache.get(&block).is_some();
        if !self.hit {
            self.cache.insert(block, ());
        }
    }
}

/// The spy's 64 hits and misses do not tell the first block of the `table` from the second.
pub fn hides_the_lookup(table: u32) -> impl Property {
    hyperpctl! {
        D[spy = |rng| Spy::after(table, rng)](X[1..=64] spy.hit)
            ~[0.02, items] D[spy = |rng| Spy::after(table + 1, rng)](X[1..=64] spy.hit)
    }
}

#[hyperproperty(expect = violated)]
fn a_shared_table_hides_the_lookup() -> impl Property {
    hides_the_lookup(SHARED)
}

#[hyperproperty]
fn a_private_table_hides_the_lookup() -> impl Property {
    hides_the_lookup(PRIVATE)
}
