//! `sharks` and `blahaj` again, with a secret of 32 bytes: does a whole share say anything about it?
//!
//! No two shares are ever equal, so their values cannot be counted. `items` looks inside them. The
//! flaw that moves one byte by 1/256 moves the whole share by 0.12, so the default δ finds it.

use hyperpctl::prelude::*;

/// A secret or a share of one.
pub type Bytes = [u8; 32];

/// Splits a secret so that any two shares recover it, and gives the first share.
pub type Dealer = fn(&Bytes, &mut PathRng) -> Bytes;

/// The [`Dealer`] with the flaw.
pub fn sharks(secret: &Bytes, rng: &mut PathRng) -> Bytes {
    let share = sharks::Sharks(2).dealer_rng(secret, rng).next().expect("there are 255 shares");
    std::array::from_fn(|at| share.y[at].0)
}

/// The [`Dealer`] without it.
pub fn blahaj(secret: &Bytes, rng: &mut PathRng) -> Bytes {
    let share = blahaj::Sharks(2).dealer_rng(secret, rng).next().expect("there are 255 shares");
    std::array::from_fn(|at| share.y[at].0)
}

/// A share of a fixed secret cannot be told from a share of a random one.
pub fn a_share_says_nothing(deal: Dealer) -> impl Property {
    hyperpctl! {
        D[share = |rng| deal(&[0; 32], rng)](*share) ~[0, items] D[share = |rng| deal(&rng.random(), rng)](*share)
    }
}

#[hyperproperty(expect = violated)]
fn whole_share_of_sharks() -> impl Property {
    a_share_says_nothing(sharks)
}

#[hyperproperty]
fn whole_share_of_blahaj() -> impl Property {
    a_share_says_nothing(blahaj)
}
