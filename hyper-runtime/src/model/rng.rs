//! The generators that models draw from.

use std::cell::Cell;
use std::convert::Infallible;
use std::fmt;

use chacha20::ChaCha20Rng;
use rand::{SeedableRng, TryCryptoRng, TryRng};
use rand_pcg::Pcg64Mcg;

use super::branch;

thread_local! {
    /// The low bits of the generator that this thread cloned last. A start may take its chance from
    /// a clone of its generator, and must not then be thought to have drawn none.
    static LAST_CLONED: Cell<u64> = const { Cell::new(0) };
}

/// The generator of one path: a PCG whose stream depends only on the seed and on which path it is.
///
/// It implements the generator trait of rand 0.10, and those of rand 0.8 and 0.9 with the features
/// `rand_08` and `rand_09`.
///
/// A clone repeats this generator's numbers, with one exception. When a formula branches off a
/// state, as in `P[b from a]`, each generator in that state gets a new future in the branch.
#[derive(Debug, PartialEq, Eq)]
pub struct PathRng(Pcg64Mcg);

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
        CryptoStream(ChaCha20Rng::from_rng(self))
    }

    #[inline]
    pub(super) fn from_state(state: u128) -> Self {
        PathRng(Pcg64Mcg::new(state))
    }

    #[inline(always)]
    pub(super) fn state(&self) -> u128 {
        self.0.state()
    }

    /// Runs `start`, and moves on if that may have taken its chance from a clone.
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

    /// Whether the latest clone on this thread was made of a generator in this state.
    /// A call would take the path's address, and keep its state out of registers.
    #[inline(always)]
    pub(crate) fn was_just_cloned(&self) -> bool {
        LAST_CLONED.get() == self.state() as u64
    }
}

impl Clone for PathRng {
    #[inline]
    fn clone(&self) -> Self {
        LAST_CLONED.set(self.state() as u64);
        // A step multiplies the state too, so the two commute.
        let factor = branch::current_key()
            .map_or(1, |key| u128::from_le_bytes(std::array::from_fn(|at| key[at])) | 1);
        PathRng::from_state(self.state().wrapping_mul(factor))
    }
}

impl SeedableRng for PathRng {
    type Seed = [u8; 16];

    fn from_seed(seed: Self::Seed) -> Self {
        PathRng(Pcg64Mcg::from_seed(seed))
    }
}

/// What [`PathRng::crypto`] gives. It follows from the check's seed, so it is for tests alone:
/// nothing drawn from it is secret. Like a [`PathRng`], it gets a new future in a branch.
pub struct CryptoStream(ChaCha20Rng);

impl Clone for CryptoStream {
    fn clone(&self) -> Self {
        let Some(key) = branch::current_key() else {
            return CryptoStream(ChaCha20Rng::deserialize_state(&self.0.serialize_state()));
        };
        let seed = self.0.get_seed();
        let mut stream = ChaCha20Rng::from_seed(std::array::from_fn(|at| seed[at] ^ key[at]));
        stream.set_word_pos(self.0.get_word_pos());
        CryptoStream(stream)
    }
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
                self.0.try_next_u32()
            }

            #[inline]
            fn try_next_u64(&mut self) -> Result<u64, Infallible> {
                self.0.try_next_u64()
            }

            #[inline]
            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
                self.0.try_fill_bytes(bytes)
            }
        }

        #[cfg(feature = "rand_08")]
        impl rand_core_06::RngCore for $wrapper {
            generator!();

            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand_core_06::Error> {
                rand::Rng::fill_bytes(self, bytes);
                Ok(())
            }
        }

        #[cfg(feature = "rand_09")]
        impl rand_core_09::RngCore for $wrapper {
            generator!();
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

generator!(PathRng);
generator!(CryptoStream);
