//! `sharks` against its fork `blahaj`: does one share of a secret say anything about it?
//!
//! In Shamir's scheme it must not. sharks 0.5.0 never draws 0 as a coefficient
//! (RUSTSEC-2024-0398), so where two shares are needed, one share never equals the secret. Both
//! crates take a generator of rand 0.8, which `PathRng` is with the feature `rand_08`.

use hyperpctl::prelude::*;

/// Splits a byte so that any two shares recover it, and gives the first share.
pub type Dealer = fn(u8, &mut PathRng) -> u8;

/// The [`Dealer`] with the flaw.
pub fn sharks(secret: u8, rng: &mut PathRng) -> u8 {
    sharks::Sharks(2).dealer_rng(&[secret], rng).next().expect("there are 255 shares").y[0].0
}

/// The [`Dealer`] without it.
pub fn blahaj(secret: u8, rng: &mut PathRng) -> u8 {
    blahaj::Sharks(2).dealer_rng(&[secret], rng).next().expect("there are 255 shares").y[0].0
}

/// For one who knows where to look: a share is 0 as often for secret 0 as for secret 1.
pub fn a_zero_share_says_nothing(deal: Dealer) -> impl Property {
    hyperpctl! {
        P[share = |rng| deal(0, rng)](*share == 0)
            ~[0.001] P[share = |rng| deal(1, rng)](*share == 0)
    }
}

/// For one who does not: a share has the same law for both secrets.
pub fn a_share_says_nothing(deal: Dealer) -> impl Property {
    hyperpctl! { D[share = |rng| deal(0, rng)](*share) == D[share = |rng| deal(1, rng)](*share) }
}

#[hyperproperty(expect = violated)]
fn zero_share_of_sharks() -> impl Property {
    a_zero_share_says_nothing(sharks)
}

#[hyperproperty]
fn zero_share_of_blahaj() -> impl Property {
    a_zero_share_says_nothing(blahaj)
}

/// The two laws are 1/255 apart, so δ must be less than that.
#[hyperproperty(expect = violated, delta = 0.002)]
fn any_share_of_sharks() -> impl Property {
    a_share_says_nothing(sharks)
}

/// A bound on all events at once is dear, so this one is loose: sharks would meet it too.
#[hyperproperty(delta = 0.002)]
fn any_share_of_blahaj_says_little() -> impl Property {
    hyperpctl! {
        D[share = |rng| blahaj(0, rng)](*share) ~[0.02] D[share = |rng| blahaj(1, rng)](*share)
    }
}
