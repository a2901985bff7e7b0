//! How many bits does a spy learn about which set of a cache a victim used?
//!
//! The victim reads a shared block in its set, which is a hit. Half of the time it also reads a block of
//! its own there, which is a miss. LRU remembers both reads, and FIFO only the miss. Random eviction blurs
//! even that. Of the 3 bits that name one of 8 sets, the spy learns 3, 2.17 and 0.41.

use hyperpctl::prelude::*;

use super::cache::Policy;

/// The size of a set-associative cache.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// How many sets it has. The victim's is the secret.
    pub sets: usize,
    /// How many blocks a set holds.
    pub ways: usize,
}

/// The cache that the properties are about.
pub const SHAPE: Shape = Shape { sets: 8, ways: 4 };

/// The spy loads this block first, and then blocks 1, 2 and so on until the set is full.
const SHARED: usize = 0;
const PROBED: usize = 1;
const VICTIMS_OWN: usize = usize::MAX;

/// Reads a block of a full set, whose oldest block comes first, and tells whether that was a miss.
fn misses(
    set: &mut Vec<usize>,
    block: usize,
    policy: Policy,
    pick: &mut dyn FnMut(usize) -> usize,
) -> bool {
    let place = set.iter().position(|&held| held == block);
    let dropped = match (place, policy) {
        (Some(place), Policy::Lru) => place,
        (Some(_), _) => return false,
        (None, Policy::Random) => pick(set.len()),
        (None, _) => 0,
    };
    set.remove(dropped);
    set.push(block);
    place.is_none()
}

/// Runs one attack, and returns a bit for each set in which the spy's probe missed. `pick(n)` makes each
/// random choice from `0..n`, so that a test can go through all of them.
pub fn attack(
    shape: Shape,
    policy: Policy,
    secret: usize,
    pick: &mut dyn FnMut(usize) -> usize,
) -> u32 {
    let mut seen = 0;
    let mut set = Vec::with_capacity(shape.ways);
    for index in 0..shape.sets {
        set.clear();
        set.extend(SHARED..shape.ways);
        if index == secret {
            misses(&mut set, SHARED, policy, pick);
            if pick(2) == 1 {
                misses(&mut set, VICTIMS_OWN, policy, pick);
            }
        }
        // The spy forces one eviction, and then looks whether that hit its second block.
        misses(&mut set, shape.ways, policy, pick);
        seen |= u32::from(misses(&mut set, PROBED, policy, pick)) << index;
    }
    seen
}

/// Draws a secret, and returns it with what the spy saw.
pub fn spied(shape: Shape, policy: Policy, rng: &mut PathRng) -> (usize, u32) {
    let secret = rng.random_range(0..shape.sets);
    (secret, attack(shape, policy, secret, &mut |choices| rng.random_range(0..choices)))
}

/// The bits that leak: the logarithm of how many times likelier the spy's guess is than a blind one.
pub fn leak(shape: Shape, policy: Policy) -> impl Query {
    let sets = shape.sets;
    hyperpctl! { log2(sets * Guess[run = |rng| spied(shape, policy, rng)](run.0 given run.1)) }
}

/// The spy guesses the set no more often than under the recorded policy, which is FIFO.
pub fn leaks_no_more(policy: Policy) -> impl Property {
    hyperpctl! { Guess[run = |rng| spied(SHAPE, policy, rng)](run.0 given run.1) <= @baseline }
}

#[hyperproperty(args = [(Policy::Lru, Policy::Fifo), (Policy::Fifo, Policy::Random)])]
fn leaks_half_a_bit_more(worse: Policy, better: Policy) -> impl Property {
    hyperpctl! {
        log2(8 * Guess[run = |rng| spied(SHAPE, worse, rng)](run.0 given run.1))
            > log2(8 * Guess[run = |rng| spied(SHAPE, better, rng)](run.0 given run.1)) + 0.5
    }
}

/// At most this many of the 3 bits leak.
pub fn leaks_at_most(bits: f64, policy: Policy) -> impl Property {
    hyperpctl! { log2(8 * Guess[run = |rng| spied(SHAPE, policy, rng)](run.0 given run.1)) <= bits }
}

#[hyperproperty]
fn random_eviction_leaks_at_most_a_bit() -> impl Property {
    leaks_at_most(1.0, Policy::Random)
}

#[hyperproperty(expect = violated, args = [Policy::Lru, Policy::Fifo])]
fn others_leak_at_most_a_bit(policy: Policy) -> impl Property {
    leaks_at_most(1.0, policy)
}

#[hyperproperty(delta = 0.02)]
fn pinned() -> impl Property {
    leaks_no_more(Policy::Fifo)
}
