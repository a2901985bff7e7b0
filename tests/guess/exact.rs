//! Each interval holds the exact answer. For a uniform secret and a view that follows from it, that is
//! the number of views over the number of secrets.

use hyperpctl::prelude::*;

use crate::models::{Compare, noisy};
use crate::support::{holds, is_near, is_violated};

#[test]
fn known_channels_are_estimated_in_few_samples() {
    let rows: [(&dyn Query, f64, u64); 4] = [
        (
            &hyperpctl! { Guess[b = |rng| rng.random::<u8>()](*b given b.count_ones()) },
            9.0 / 256.0,
            64_000,
        ),
        (
            &hyperpctl! { Guess[c = Compare::random](c.secret given c.matched when c.is_done) },
            5.0 / 16.0,
            256_000,
        ),
        (&hyperpctl! { Guess[c = |rng| noisy(0.3, rng)](c.0 given c.1) }, 0.34375, 256_000),
        (
            &hyperpctl! { Guess[s = |rng| rng.random_range(0..16), b = |rng| rng.random::<u8>()](*s given *b) },
            1.0 / 16.0,
            724_000,
        ),
    ];
    for (query, exact, most) in rows {
        for seed in 0..5 {
            let estimate = query.estimate(&Config::default().seed(seed)).unwrap();
            println!("{exact}: {estimate}");
            assert!((estimate.low()..=estimate.high()).contains(&exact), "{exact}: {estimate}");
            assert!(
                estimate.high() - estimate.low() <= 0.02 && estimate.samples() <= most,
                "{estimate}"
            );
            assert!((estimate.value() - exact).abs() < 0.007, "{exact}: {estimate}");
        }
    }
}

#[test]
fn a_skewed_secret_is_guessed_blindly_unless_the_view_outweighs_it() {
    let channel = |truthful: f64, rng: &mut PathRng| {
        let secret = rng.random_bool(0.8);
        (secret, secret == rng.random_bool(truthful))
    };
    is_near(hyperpctl! { Guess[c = |rng| channel(0.7, rng)](c.0 given c.1) }, 0.8);
    is_near(hyperpctl! { Guess[c = |rng| channel(0.9, rng)](c.0 given c.1) }, 0.9);
}

#[test]
fn a_value_on_the_threshold_is_judged_correctly() {
    let at_most =
        |leak: f64| hyperpctl! { Guess[c = |rng| noisy(leak, rng)](c.0 given c.1) <= 0.34375 };
    holds(at_most(0.3));
    is_violated(at_most(0.311));
    let at_least =
        |leak: f64| hyperpctl! { Guess[c = |rng| noisy(leak, rng)](c.0 given c.1) >= 0.34375 };
    holds(at_least(0.3));
    is_violated(at_least(0.289));
}

#[test]
fn leaks_and_entropies_are_in_bits() {
    // 16 × 0.34375 is 5.5, which is 2.46 bits.
    let leaks = |bits: f64| hyperpctl! { log2(16 * Guess[c = |rng| noisy(0.3, rng)](c.0 given c.1)) <= bits };
    holds(leaks(2.6));
    is_violated(leaks(2.3));
    let entropy = |values: u64, bits: f64| {
        hyperpctl! { -log2(Guess[t = |rng| rng.random_range(0..values)](*t)) >= bits }
    };
    holds(entropy(256, 7.5));
    is_violated(entropy(128, 7.5));
    // No value of these is seen twice, so only 0 bounds the chance from below.
    holds(entropy(u64::MAX, 7.5));
}

#[test]
fn it_is_compared_with_other_terms() {
    let gains = |one: f64, other: f64| {
        hyperpctl! {
            Guess[c = |rng| noisy(one, rng)](c.0 given c.1) > Guess[c = |rng| noisy(other, rng)](c.0 given c.1)
        }
    };
    holds(gains(0.35, 0.3));
    is_violated(gains(0.25, 0.3));
    holds(
        hyperpctl! { <(u8, u8) = |rng| noisy(0.3, rng)> Guess[c](c.0 given c.1) ~[0.03] P[c](c.0 == c.1) },
    );
    // The mean of a secret is 7.5, and its δ comes from a pilot run.
    holds(
        hyperpctl! { <(u8, u8) = |rng| noisy(0.3, rng)> 20 * Guess[c](c.0 given Some(c.1)) < E[c](c.0 in 0..16) },
    );
}
