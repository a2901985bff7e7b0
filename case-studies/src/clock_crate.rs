//! `crypto-bigint`: does the time of a power tell the length of its exponent?
//!
//! A signature raises a generator to a secret nonce, and a few nonces that are known to be short
//! give the key away. The crate has `pow` for secret exponents and `pow_vartime` for public ones.
//! Both do as their names say.

use crypto_bigint::U256;
use hyperpctl::prelude::*;

use super::clock_power::Residue;

/// The base of every power.
pub const GENERATOR: Residue = Residue::new(&U256::from_u64(2));

/// A nonce of at most this many bits.
pub fn nonce(bits: u32, rng: &mut PathRng) -> U256 {
    U256::from_words(rng.random()) >> (U256::BITS - bits)
}

/// A short nonce takes as long as a full one.
pub fn time_hides_the_length(power: fn(&Residue, &U256) -> Residue) -> impl Property {
    hyperpctl! {
        Time[k = |rng| nonce(192, rng)](power(&GENERATOR, k))
            ~[0.05] Time[k = |rng| nonce(256, rng)](power(&GENERATOR, k))
    }
}

#[hyperproperty(expect = violated)]
fn pow_vartime_hides_the_length() -> impl Property {
    time_hides_the_length(Residue::pow_vartime)
}

#[hyperproperty]
fn pow_hides_the_length() -> impl Property {
    time_hides_the_length(Residue::pow)
}
