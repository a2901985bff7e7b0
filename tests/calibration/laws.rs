//! Comparisons of laws.

use hyperpctl::prelude::*;

use crate::case::{Case, case, unit};

/// A law over `0..outcomes` that is `distance` from the uniform one, with the excess spread over
/// all its even values.
fn tilted(outcomes: u32, distance: f64, rng: &mut PathRng) -> u32 {
    2 * rng.random_range(0..outcomes / 2) + u32::from(unit(rng) >= 0.5 + distance)
}

fn within(outcomes: u32, distance: f64) -> impl Property {
    hyperpctl! {
        D[a = |rng| tilted(outcomes, distance, rng)](*a) ~[0.2] D[b = |rng| tilted(outcomes, 0.0, rng)](*b)
    }
}

pub const LAWS: &[Case] = &[
    case!("`D ~[0.2] D`, 2 outcomes", UpTo 0.2, band 0.15, 1000 seeds, |x| within(2, x)),
    case!("`D ~[0.2] D`, 50 outcomes", UpTo 0.2, band 0.15, 1000 seeds, |x| within(50, x)),
    case!("`D ~[0.2] D`, 1,000 outcomes", UpTo 0.2, band 0.15, 500 seeds, |x| within(1000, x)),
    case!("`D == D`, 50 outcomes", UpTo 0.0, band 0.2, 1000 seeds, |x| hyperpctl! {
        D[a = |rng| tilted(50, x, rng)](*a) == D[b = |rng| tilted(50, 0.0, rng)](*b)
    }),
    // The even values have 0.6 + x on the left and 0.3 on the right.
    case!("`D ~[0.1, ratio = 2] D`, 10 outcomes", UpTo 0.1, band 0.15, 1000 seeds, |x| hyperpctl! {
        D[a = |rng| tilted(10, 0.1 + x, rng)](*a) ~[0.1, ratio = 2] D[b = |rng| tilted(10, -0.2, rng)](*b)
    }),
    // The even values have 0.25 + x on the left and 0.05 on the right.
    case!("`D ~[0.1, ratio = 5] D`, 2 outcomes", UpTo 0.1, band 0.15, 1000 seeds, |x| hyperpctl! {
        D[a = |rng| tilted(2, x - 0.25, rng)](*a) ~[0.1, ratio = 5] D[b = |rng| tilted(2, -0.45, rng)](*b)
    }),
];
