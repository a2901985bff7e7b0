//! The generators that models draw from.

use std::cell::Cell;
use std::convert::Infallible;
use std::fmt;

use chacha20::ChaCha20Rng;
use rand::{SeedableRng, TryCryptoRng, TryRng};
use rand_pcg::Pcg64Mcg;

use super::lineage::{Cloning, Origin, Place, first_word};

thread_local! {
    /// The low bits of the generator that this thread cloned last. A start may draw from a clone
    /// of its generator, and must not then be thought to have drawn nothing.
    static LAST_CLONED: Cell<u64> = const { Cell::new(0) };
}

/// The generator of one path: a PCG whose stream depends only on the seed and on which path it is.
///
/// It implements the generator trait of rand 0.10, and those of rand 0.8 and 0.9 with the features
/// `rand_08` and `rand_09`.
///
/// A clone repeats this generator's numbers, with one exception. When a formula branches off a
/// state, as in `P[b from a]`, a generator from [`fork`](Self::fork) in that state gets a new future
/// in the branch, unless a copy of it has run ahead. A check warns if its samples draw from clones of
/// a generator that was made before them, since they all get the same numbers.
pub struct PathRng {
    core: Pcg64Mcg,
    first_state: u128,
    pub(super) origin: Origin,
}

impl PathRng {
    /// A generator for running a model outside a check, in a unit test or a plain loop.
    pub fn new(seed: u64) -> Self {
        Self::seed_from_u64(seed)
    }

    /// A generator of its own, for code that keeps one. A clone would repeat this one's numbers.
    #[must_use]
    pub fn fork(&mut self) -> Self {
        Self::from_rng(self)
    }

    /// A ChaCha20 stream seeded from this generator, for code that demands `CryptoRng`.
    pub fn crypto(&mut self) -> CryptoStream {
        let mut seed = [0; 32];
        let origin = Origin::fill_seed(&mut seed, self);
        CryptoStream { core: ChaCha20Rng::from_seed(seed), origin }
    }

    #[inline(always)]
    fn starting_at(core: Pcg64Mcg, origin: Origin) -> Self {
        PathRng { first_state: core.state(), core, origin }
    }

    /// The generator of a path.
    #[inline(always)]
    pub(crate) fn from_state(state: u128) -> Self {
        Self::starting_at(Pcg64Mcg::new(state), Origin::Path)
    }

    /// A second generator for a path, which will give the same numbers as this one.
    #[inline(always)]
    pub(super) fn with_same_future(&self) -> Self {
        PathRng { core: self.core.clone(), first_state: self.first_state, origin: Origin::Path }
    }

    #[inline(always)]
    pub(super) fn state(&self) -> u128 {
        self.core.state()
    }

    #[inline(always)]
    pub(super) fn place(&self) -> Place {
        Place::Pcg { first_state: self.first_state, state: self.state() }
    }

    /// Runs `start`, and takes a step if `start` may have drawn from a clone.
    #[inline(always)]
    pub(crate) fn lend_to<M>(&mut self, start: impl FnOnce(&mut Self) -> M) -> M {
        let before = self.state();
        LAST_CLONED.set(0);
        let state = start(self);
        if self.state() == before && LAST_CLONED.get() != 0 {
            rand::Rng::next_u64(self);
        }
        state
    }

    /// Whether it has been drawn from, or is the generator that this thread cloned last. It is
    /// inlined because a call would take the path's address, and keep its state out of registers.
    #[inline(always)]
    pub(super) fn was_used(&self) -> bool {
        let state = self.state() as u64;
        state != self.first_state as u64 || state == LAST_CLONED.get()
    }

    /// Does the work of `Clone`, which `branch.rs` implements.
    pub(super) fn copy(&self, cloning: Cloning) -> Self {
        LAST_CLONED.set(self.state() as u64);
        let origin = self.origin.of_copy(cloning, self.place());
        let factor = match cloning {
            Cloning::Rekeyed(key) => first_half(key) | 1,
            Cloning::ByModel | Cloning::Apart => 1,
        };
        // A step also multiplies the state, so copies that were in step stay so.
        let core = Pcg64Mcg::new(self.state().wrapping_mul(factor));
        PathRng { core, first_state: self.first_state.wrapping_mul(factor), origin }
    }
}

impl Drop for PathRng {
    #[inline]
    fn drop(&mut self) {
        self.origin.note_drop(self.place());
    }
}

impl PartialEq for PathRng {
    fn eq(&self, other: &Self) -> bool {
        self.core == other.core
    }
}

impl Eq for PathRng {}

impl fmt::Debug for PathRng {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PathRng").field(&self.core).finish()
    }
}

impl SeedableRng for PathRng {
    type Seed = [u8; 16];

    fn from_seed(seed: Self::Seed) -> Self {
        Self::starting_at(Pcg64Mcg::from_seed(seed), Origin::seed(first_word(&seed)))
    }

    fn seed_from_u64(seed: u64) -> Self {
        Self::starting_at(Pcg64Mcg::seed_from_u64(seed), Origin::seed(seed))
    }

    fn from_rng<R: rand::Rng + ?Sized>(rng: &mut R) -> Self {
        let mut seed = Self::Seed::default();
        let origin = Origin::fill_seed(&mut seed, rng);
        Self::starting_at(Pcg64Mcg::from_seed(seed), origin)
    }
}

/// What [`PathRng::crypto`] gives. It follows from the check's seed, so it is for tests alone:
/// nothing drawn from it is secret. Like a [`PathRng`], it gets a new future in a branch.
pub struct CryptoStream {
    core: ChaCha20Rng,
    pub(super) origin: Origin,
}

impl CryptoStream {
    pub(super) fn place(&self) -> Place {
        let words = self.core.get_word_pos() as u64;
        Place::ChaCha { seed: first_half(self.core.get_seed()), words }
    }

    /// Does the work of `Clone`, which `branch.rs` implements.
    pub(super) fn copy(&self, cloning: Cloning) -> Self {
        let origin = self.origin.of_copy(cloning, self.place());
        let Cloning::Rekeyed(key) = cloning else {
            let core = ChaCha20Rng::deserialize_state(&self.core.serialize_state());
            return CryptoStream { core, origin };
        };
        let seed = self.core.get_seed();
        let mut core = ChaCha20Rng::from_seed(std::array::from_fn(|at| seed[at] ^ key[at]));
        core.set_word_pos(self.core.get_word_pos());
        CryptoStream { core, origin }
    }
}

impl Drop for CryptoStream {
    fn drop(&mut self) {
        self.origin.note_drop(self.place());
    }
}

fn first_half(bytes: [u8; 32]) -> u128 {
    u128::from_le_bytes(std::array::from_fn(|at| bytes[at]))
}

impl fmt::Debug for CryptoStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CryptoStream").finish_non_exhaustive()
    }
}

impl TryCryptoRng for CryptoStream {}
#[cfg(feature = "rand_08")]
impl rand_core_06::CryptoRng for CryptoStream {}
#[cfg(feature = "rand_09")]
impl rand_core_09::CryptoRng for CryptoStream {}

/// Gives a wrapper the generator trait of each version of rand, all drawing the same stream.
macro_rules! generator {
    ($wrapper:ty) => {
        impl TryRng for $wrapper {
            type Error = Infallible;

            #[inline]
            fn try_next_u32(&mut self) -> Result<u32, Infallible> {
                self.core.try_next_u32()
            }

            #[inline]
            fn try_next_u64(&mut self) -> Result<u64, Infallible> {
                self.core.try_next_u64()
            }

            #[inline]
            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
                self.origin.note_fill();
                self.core.try_fill_bytes(bytes)
            }
        }

        older_generator_traits!($wrapper);
    };
}

/// Gives a generator of the newest rand the traits of the older versions.
macro_rules! older_generator_traits {
    ($wrapper:ty) => {
        #[cfg(feature = "rand_08")]
        impl rand_core_06::RngCore for $wrapper {
            $crate::model::older_generator_traits!();

            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand_core_06::Error> {
                rand::Rng::fill_bytes(self, bytes);
                Ok(())
            }
        }

        #[cfg(feature = "rand_09")]
        impl rand_core_09::RngCore for $wrapper {
            $crate::model::older_generator_traits!();
        }
    };
    () => {
        #[inline]
        fn next_u32(&mut self) -> u32 {
            rand::Rng::next_u32(self)
        }

        #[inline]
        fn next_u64(&mut self) -> u64 {
            rand::Rng::next_u64(self)
        }

        #[inline]
        fn fill_bytes(&mut self, bytes: &mut [u8]) {
            rand::Rng::fill_bytes(self, bytes);
        }
    };
}

pub(crate) use older_generator_traits;

generator!(PathRng);
generator!(CryptoStream);
