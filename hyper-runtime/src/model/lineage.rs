//! Where a generator came from and how far its copies have got, which a branch needs to know.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::replay::Birth;

/// What a step of `Pcg64Mcg` multiplies its state by.
const PCG_MULTIPLIER: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;

thread_local! {
    /// Whether the latest `fill_bytes` on this thread came from a path's randomness.
    static FILLED_AT_RANDOM: Cell<bool> = const { Cell::new(false) };
    static SAW_SEED: Cell<bool> = const { Cell::new(false) };
}

/// Where a generator's numbers come from.
pub(super) enum Origin {
    /// It is the generator that a path's start and steps are given.
    Path,
    /// It was derived from one of those. Its copies share a count of the most words that any of
    /// them had drawn when it was dropped.
    Derived(Arc<AtomicU64>, Birth),
    /// It was made from a seed, which begins with this word.
    Seed(u64, Birth),
}

/// A generator's position in its stream of numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Pcg { first_state: u128, state: u128 },
    ChaCha { seed: u128, words: u64 },
}

pub(super) type BranchKey = [u8; 32];

/// How a generator is to be cloned.
#[derive(Clone, Copy)]
pub(super) enum Cloning {
    /// The model or the formula called `clone`, and gets a copy that repeats the same numbers.
    ByModel,
    /// The copy repeats the same numbers, but the original never learns how far it has drawn.
    Apart,
    /// The copy is combined with this key, which gives it a new future.
    Rekeyed(BranchKey),
}

impl Origin {
    pub fn derived() -> Self {
        Origin::Derived(Arc::default(), Birth::now())
    }

    pub fn seed(word: u64) -> Self {
        SAW_SEED.set(true);
        Origin::Seed(word, Birth::now())
    }

    /// Fills `seed` from `source`, and gives the origin of the generator that is made from it.
    pub fn fill_seed(seed: &mut [u8], source: &mut (impl rand::Rng + ?Sized)) -> Self {
        FILLED_AT_RANDOM.set(false);
        source.fill_bytes(seed);
        if FILLED_AT_RANDOM.get() { Origin::derived() } else { Origin::seed(first_word(seed)) }
    }

    #[inline]
    pub fn note_fill(&self) {
        FILLED_AT_RANDOM.set(!matches!(self, Origin::Seed(..)));
    }

    /// Returns the origin of a clone of this generator, which is at `place`.
    pub fn of_copy(&self, cloning: Cloning, place: Place) -> Self {
        let is_by_model = matches!(cloning, Cloning::ByModel);
        match (self, cloning) {
            (Origin::Path, _) | (_, Cloning::Rekeyed(_)) => Origin::derived(),
            (Origin::Derived(furthest, birth), _) => {
                let furthest = match cloning {
                    Cloning::ByModel => Arc::clone(furthest),
                    _ => Arc::new(furthest.load(Ordering::Relaxed).into()),
                };
                // A fork that was made outside all samples is from a thread that the model started.
                let may_be_stored = is_by_model && !birth.is_outside_samples();
                Origin::Derived(furthest, birth.of_copy(place.cursor(), may_be_stored))
            }
            (&Origin::Seed(word, birth), _) => {
                SAW_SEED.set(true);
                Origin::Seed(word, birth.of_copy(place.cursor(), is_by_model))
            }
        }
    }

    /// Tells the generator's remaining copies, and the current sample, that it was dropped at `place`.
    #[inline]
    pub fn note_drop(&self, place: Place) {
        if let Origin::Derived(furthest, _) = self
            && Arc::strong_count(furthest) > 1
        {
            furthest.fetch_max(place.words(), Ordering::Relaxed);
        }
        if let Origin::Derived(_, birth) | Origin::Seed(_, birth) = self {
            birth.note_drop(place.cursor());
        }
    }

    /// Whether a copy that has been dropped drew numbers which still lie ahead of `place`.
    pub fn was_overtaken(&self, place: Place) -> bool {
        let Origin::Derived(furthest, _) = self else { return false };
        let furthest = furthest.load(Ordering::Relaxed);
        furthest > 0 && furthest > place.words()
    }
}

impl Place {
    /// A number that is the same for all copies of one generator.
    #[inline]
    pub fn stream(self) -> u128 {
        match self {
            Place::Pcg { first_state, .. } => first_state,
            Place::ChaCha { seed, .. } => seed,
        }
    }

    /// A number that changes with each draw, and is quicker to find than [`Self::words`].
    #[inline]
    fn cursor(self) -> u64 {
        match self {
            Place::Pcg { state, .. } => state as u64,
            Place::ChaCha { words, .. } => words,
        }
    }

    /// How many words the generator has drawn.
    pub fn words(self) -> u64 {
        match self {
            Place::Pcg { first_state, state } => pcg_steps(first_state, state),
            Place::ChaCha { words, .. } => words,
        }
    }
}

/// The number of steps from the state `from` to the state `to`. A jump of 2^k steps flips bit
/// k + 2 of the state and keeps the bits below it, so the count is found one bit at a time.
fn pcg_steps(mut from: u128, to: u128) -> u64 {
    let mut jump = PCG_MULTIPLIER;
    let mut steps = 0;
    for bit in 0..u64::BITS {
        if from == to {
            break;
        }
        if (from ^ to) >> (bit + 2) & 1 == 1 {
            from = from.wrapping_mul(jump);
            steps |= 1 << bit;
        }
        jump = jump.wrapping_mul(jump);
    }
    steps
}

pub(super) fn first_word(seed: &[u8]) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|at| seed[at]))
}

/// Whether `work` makes or clones a generator that has a seed of its own.
pub(crate) fn uses_seeded_generator(work: impl FnOnce()) -> bool {
    SAW_SEED.set(false);
    work();
    SAW_SEED.get()
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use crate::PathRng;

    #[test]
    fn a_generator_knows_how_many_words_it_has_drawn() {
        for seed in 0..4 {
            let mut rng = PathRng::new(seed);
            for words in 0..3000 {
                assert_eq!(rng.place().words(), words);
                rng.next_u64();
            }
        }
    }
}
