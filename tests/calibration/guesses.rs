//! Comparisons of `Guess`. Each model has a best attacker who is right with the chance `x`.

use hyperpctl::prelude::*;

use crate::case::{Case, case, unit};

/// A uniform secret below `secrets`, and a view that is either the secret or uniform.
fn noisy(secrets: u32, x: f64, rng: &mut PathRng) -> (u32, u32) {
    let blind = 1.0 / f64::from(secrets);
    let secret = rng.random_range(0..secrets);
    let is_shown = rng.random_bool((x - blind) / (1.0 - blind));
    (secret, if is_shown { secret } else { rng.random_range(0..secrets) })
}

/// The view leaves two secrets that are tied, each with the chance `x`, and six that share the rest.
fn tied(x: f64, rng: &mut PathRng) -> (u32, u32) {
    let view = rng.random_range(0..8);
    let offset =
        if rng.random_bool(2.0 * x) { rng.random_range(0..2) } else { rng.random_range(2..8) };
    ((view + offset) % 8, view)
}

/// The secret is 0 with the chance `x`, and else one of very many.
fn skewed(x: f64, rng: &mut PathRng) -> u64 {
    if rng.random_bool(x) { 0 } else { rng.random() }
}

/// A bit is shown in 90% of the runs, through noise. In the others the view gives it away, and is never
/// seen again, so no attacker can learn that.
fn rare_views(x: f64, rng: &mut PathRng) -> (bool, Option<u64>) {
    let secret: bool = rng.random();
    let view = match rng.random_bool(0.9) {
        true => u64::from(secret == rng.random_bool((x - 0.1) / 0.9)),
        false => rng.random::<u64>() << 1 | u64::from(secret),
    };
    (secret, Some(view))
}

pub const GUESSES: &[Case] = &[
    case!("`Guess <= 0.5`, 2 secrets, tied on the threshold", UpTo 0.5, band 0.1, 300 seeds, |x| hyperpctl! {
        Guess[c = |rng| noisy(2, x, rng)](c.0 given c.1) <= 0.5
    }),
    case!("`Guess >= 0.35`, with tied guesses", From 0.35, band 0.1, 300 seeds, |x| hyperpctl! {
        Guess[c = |rng| tied(x, rng)](c.0 given c.1) >= 0.35
    }),
    case!("`Guess <= 0.7`, a skewed secret and an unrelated view", UpTo 0.7, band 0.1, 300 seeds, |x| hyperpctl! {
        Guess[s = |rng| skewed(x, rng), v = |rng| rng.random_range(0..20)](*s given *v) <= 0.7
    }),
    case!("`Guess <= 0.6`, with more views than samples", UpTo 0.6, band 0.2, 300 seeds, |x| hyperpctl! {
        Guess[c = |rng| rare_views(x, rng)](c.0 given c.1) <= 0.6
    }),
    case!("`Guess > 0.6`, a skewed secret and some views that never repeat", Above 0.6, band 0.1, 100 seeds, |x| hyperpctl! {
        Guess[s = |rng| skewed(x, rng), v = unit](*s given (*v < 0.03).then_some(v.to_bits())) > 0.6
    }),
    case!("`-log2(Guess) >= 7`, with no view", From 7.0, band 0.9, 100 seeds, |x| hyperpctl! {
        -log2(Guess[t = |rng| (unit(rng) * x.exp2()) as u32](*t)) >= 7
    }),
    case!("`Guess <= P`", UpTo 0.0, band 0.1, 200 seeds, |x| hyperpctl! {
        Guess[c = |rng| noisy(4, 0.5 + x, rng)](c.0 given c.1) <= P[a = unit](*a < 0.5)
    }),
    case!("`Guess / Guess <= 1`", UpTo 1.0, band 0.25, 200 seeds, |x| hyperpctl! {
        Guess[c = |rng| noisy(4, 0.4 * x, rng)](c.0 given c.1) / Guess[c = |rng| tied(0.4, rng)](c.0 given c.1) <= 1
    }),
    Case {
        recorded_at: Some(0.5),
        ..case!("`Guess <= @baseline`", UpTo 0.5, band 0.2, 50 seeds, |x| hyperpctl! {
            Guess[c = |rng| noisy(4, x, rng)](c.0 given c.1) <= @baseline
        })
    },
];
