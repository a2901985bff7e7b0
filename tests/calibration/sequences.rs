//! The calibration rows for `items`. In each, one event of the family has the whole distance.

use hyperpctl::prelude::*;

use crate::case::Coupling::{self, Aligned};
use crate::case::{Case, case};
use crate::distributions::peaked;

/// The lowest bit of the last byte is set with this probability. No value and no range shows that.
fn with_bit(probability: f64, coupling: Coupling, rng: &mut PathRng) -> [u8; 3] {
    let bit = u8::from(coupling.unit(rng) < probability);
    [rng.random(), rng.random(), rng.random::<u8>() << 1 | bit]
}

fn in_a_bit([epsilon, ratio]: [f64; 2], [left, right]: [f64; 2], c: Coupling) -> impl Property {
    hyperpctl! {
        D[a = |rng| with_bit(left, Aligned, rng)](*a) ~[epsilon, ratio = ratio, items] D[b = |rng| with_bit(right, c, rng)](*b)
    }
}

/// The lowest bits of the first byte and the last differ with this probability.
fn with_pair_of_bits(probability: f64, coupling: Coupling, rng: &mut PathRng) -> [u8; 3] {
    let [first, second, last] = with_bit(probability, coupling, rng);
    [first, second, last ^ first & 1]
}

/// The first item and the last are equal with this probability.
fn with_equal_items(probability: f64, coupling: Coupling, rng: &mut PathRng) -> [f64; 3] {
    let is_equal = coupling.unit(rng) < probability;
    let [first, second, last] = rng.random();
    [first, second, if is_equal { first } else { last }]
}

pub const SEQUENCES: &[Case] = &[
    case!("`D ~[0.1, items] D`, the gap in one bit", UpTo 0.1, band 0.15, 40 seeds, |x, c| {
        in_a_bit([0.1, 1.0], [0.5 + x, 0.5], c)
    }),
    case!("`D ~[0, items] D`, the gap in one pair of bits", UpTo 0.0, band 0.15, 40 seeds, |x, c| hyperpctl! {
        D[a = |rng| with_pair_of_bits(0.5 + x, Aligned, rng)](*a) ~[0, items] D[b = |rng| with_pair_of_bits(0.5, c, rng)](*b)
    }),
    case!("`D ~[0.1, items] D`, the gap in one pair of items", UpTo 0.1, band 0.15, 40 seeds, |x, c| hyperpctl! {
        D[a = |rng| with_equal_items(0.3 + x, Aligned, rng)](*a) ~[0.1, items] D[b = |rng| with_equal_items(0.3, c, rng)](*b)
    }),
    case!("`D ~[0.1, items] D`, the gap in a range of one item", UpTo 0.1, band 0.15, 40 seeds, |x, c| hyperpctl! {
        D[a = |rng| [peaked(x, Aligned, rng), rng.random()]](*a) ~[0.1, items] D[b = |rng| [peaked(0.0, c, rng), rng.random()]](*b)
    }),
    // The bit is set with probability 0.25 + x against 0.05.
    case!("`D ~[0.1, ratio = 5, items] D`, the gap in one bit", UpTo 0.1, band 0.15, 40 seeds, |x, c| {
        in_a_bit([0.1, 5.0], [0.25 + x, 0.05], c)
    }),
];
