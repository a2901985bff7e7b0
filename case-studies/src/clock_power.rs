//! The paper's timing channel, by the clock: does the time of a power tell which key it used?
//!
//! [`timing`](super::timing) counts operations. Here the same two algorithms, with the same keys,
//! run on the 256-bit Montgomery arithmetic of `crypto-bigint`, whose products take constant time.

use crypto_bigint::modular::ConstMontyForm;
use crypto_bigint::{Choice, CtSelect, U256, const_monty_params};
use hyperpctl::prelude::*;

use super::timing::{HEAVY_KEY, KEY_BITS, LIGHT_KEY};

const_monty_params!(
    Modulus,
    U256,
    "7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed",
    "The prime 2²⁵⁵ − 19."
);

/// An integer modulo [`Modulus`].
pub type Residue = ConstMontyForm<Modulus, { U256::LIMBS }>;

/// The leaky way: a product for each set bit of the key.
pub fn square_and_multiply(base: &Residue, key: u64) -> Residue {
    (0..KEY_BITS).rev().fold(Residue::ONE, |power, bit| match key >> bit & 1 {
        1 => power.square() * base,
        _ => power.square(),
    })
}

/// The fix. The key chooses neither a branch nor an address, since a clock can see both.
pub fn ladder(base: &Residue, key: u64) -> Residue {
    let (mut low, mut high) = (Residue::ONE, *base);
    for bit in (0..KEY_BITS).rev() {
        let is_set = Choice::from_u64_lsb(key >> bit & 1);
        low.ct_swap(&mut high, is_set);
        (low, high) = (low.square(), low * high);
        low.ct_swap(&mut high, is_set);
    }
    low
}

/// A public base.
pub fn random_base(rng: &mut PathRng) -> Residue {
    Residue::new(&U256::from_words(rng.random()))
}

/// A key with few bits set takes as long as one with many.
pub fn time_hides_the_key(power: fn(&Residue, u64) -> Residue) -> impl Property {
    hyperpctl! {
        Time[key = LIGHT_KEY, base = random_base](power(base, *key))
            ~[0.05] Time[key = HEAVY_KEY, base = random_base](power(base, *key))
    }
}

#[hyperproperty(expect = violated)]
fn square_and_multiply_hides_the_key() -> impl Property {
    time_hides_the_key(square_and_multiply)
}

#[hyperproperty]
fn ladder_hides_the_key() -> impl Property {
    time_hides_the_key(ladder)
}

/// Both compute what the crate's own `pow` does.
#[hyperproperty(args = [LIGHT_KEY, HEAVY_KEY])]
fn both_give_the_power(key: u64) -> impl Property {
    let agree = move |base: &Residue| {
        [square_and_multiply(base, key), ladder(base, key)] == [base.pow(&U256::from_u64(key)); 2]
    };
    hyperpctl! { P[base = random_base](agree(base)) >= 1 }
}
