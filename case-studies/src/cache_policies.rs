//! Old against new: what does it cost to change the eviction policy of the paper's cache?
//!
//! Each path has a start of its own, so one formula runs both versions. Once the cache is full, an
//! access hits with probability 0.97 under LRU, 0.93 under random eviction and 0.92 under FIFO;
//! twenty in a row do with 0.60, 0.26 and 0.21. Of 500 accesses, 13 miss on average under LRU, 33
//! under random eviction and 35 under FIFO.

use hyperpctl::prelude::*;

use super::cache::{FULL, Policy, Program};

/// With the `new` policy, `run` hits in a row are at most 0.1 less likely than with the `old`.
pub fn costs_little(old: Policy, new: Policy, run: usize) -> impl Property {
    hyperpctl! {
        P[a = Program::new(new)](X[FULL] G<run a.hit)
            >= P[b = Program::new(old)](X[FULL] G<run b.hit) - 0.1
    }
}

#[hyperproperty(args = [Policy::Random, Policy::Fifo])]
fn leaving_lru_keeps_the_hit_rate(new: Policy) -> impl Property {
    costs_little(Policy::Lru, new, 1)
}

/// A small loss on each access adds up over twenty.
#[hyperproperty(expect = violated, args = [Policy::Random, Policy::Fifo])]
fn leaving_lru_keeps_long_runs(new: Policy) -> impl Property {
    costs_little(Policy::Lru, new, 20)
}

#[hyperproperty]
fn leaving_random_for_fifo_keeps_long_runs() -> impl Property {
    costs_little(Policy::Random, Policy::Fifo, 20)
}

/// In 500 accesses to a full cache, the `new` policy misses at most `factor` times as often as the `old`.
pub fn misses_at_most(factor: f64, old: Policy, new: Policy) -> impl Property {
    hyperpctl! {
        E[c = Program::new(new)](count[FULL..FULL + 500](!c.hit))
            <= factor * E[c = Program::new(old)](count[FULL..FULL + 500](!c.hit))
    }
}

#[hyperproperty(expect = violated, args = [Policy::Random, Policy::Fifo])]
fn leaving_lru_at_most_doubles_the_misses(new: Policy) -> impl Property {
    misses_at_most(2.0, Policy::Lru, new)
}

#[hyperproperty(args = [Policy::Random, Policy::Fifo])]
fn leaving_lru_at_most_triples_the_misses(new: Policy) -> impl Property {
    misses_at_most(3.0, Policy::Lru, new)
}

#[hyperproperty]
fn leaving_random_for_fifo_adds_at_most_a_tenth_to_the_misses() -> impl Property {
    misses_at_most(1.1, Policy::Random, Policy::Fifo)
}
