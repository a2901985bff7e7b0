//! Comparisons of means.

use hyperpctl::prelude::*;

use crate::case::{Case, case, unit};
use crate::cases::Game;

pub const MEANS: &[Case] = &[
    case!("`E <= 5`", UpTo 5.0, band 1.0, 2000 seeds, |x| hyperpctl! { E[a = unit](2.0 * x * a in 0..=100) <= 5 }),
    case!("`E >= 5`, of the two ends of the range", From 5.0, band 1.0, 2000 seeds, |x| hyperpctl! {
        E[a = unit](10 * u8::from(*a < x / 10.0) in 0..=10) >= 5
    }),
    case!("`E - E > 1`", Above 1.0, band 1.0, 1000 seeds, |x, c| hyperpctl! {
        E[a = unit](2.0 * (3.0 + x) * a in 0..=20) - E[b = |rng| c.unit(rng)](9.0 * b * b in 0..=20) > 1
    }),
    case!("`E / E <= 1.5`", UpTo 1.5, band 0.4, 1000 seeds, |x, c| hyperpctl! {
        E[a = unit](6.0 * x * a in 0..=20) / E[b = |rng| c.unit(rng)](9.0 * b * b in 0..=20) <= 1.5
    }),
    case!("`E * E >= 1`", From 1.0, band 0.4, 500 seeds, |x, c| hyperpctl! {
        E[a = unit](2.0 * x * a in 0..=4) * E[b = |rng| c.unit(rng)](3.0 * b * b in 0..=4) >= 1
    }),
    case!("`E(given) >= 5`", From 5.0, band 1.0, 2000 seeds, |x| hyperpctl! {
        E[a = unit](8.0 * x * a in 0..=20 given *a < 0.25) >= 5
    }),
    case!("`E(given) <= E(given)`", UpTo 0.0, band 1.0, 1000 seeds, |x, c| hyperpctl! {
        E[a = unit](8.0 * (2.0 + x) * a in 0..=8 given *a < 0.25) <= E[b = |rng| c.unit(rng)](5.0 * b in 0..=8 given *b < 0.8)
    }),
    case!("`E <= 2`, of a value that is huge one time in a thousand", UpTo 2.0, band 1.0, 300 seeds, |x| hyperpctl! {
        E[a = unit, b = unit](if *a < 0.001 { 1000.0 * (x - 1.0) } else { 2.0 * b / 0.999 } in 0..=2000) <= 2
    }),
    case!("`E >= 5`, 2% of paths cut off", From 5.0, band 1.0, 2000 seeds, |x| hyperpctl! {
        E[a = |rng| Game::new(x / 10.0, x >= 5.0, rng)](10 * u8::from(a.won) when a.steps_left == 0 in 0..=10) >= 5
    }),
];
