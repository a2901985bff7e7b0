//! Sequences: `items`, `X[lo..hi]`, and what `==` and `ranges` gain from the same search.

mod bounds;
mod faults;
mod passes;
mod plain;
#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;
mod types;

use std::borrow::Borrow;

use hyperpctl::Report;
use hyperpctl::prelude::*;

type Source<T> = fn(&mut PathRng) -> Vec<T>;

fn bytes(rng: &mut PathRng, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    rng.fill(&mut bytes[..]);
    bytes
}

fn key(rng: &mut PathRng) -> Vec<u8> {
    bytes(rng, 32)
}

/// Draws 32 uniform bytes from other numbers than [`key`] does.
fn other_key(rng: &mut PathRng) -> Vec<u8> {
    (0..32).map(|_| rng.random()).collect()
}

/// Bit 1 of byte 17 is set with probability 0.55.
fn key_with_biased_bit(rng: &mut PathRng) -> Vec<u8> {
    let mut key = other_key(rng);
    key[17] |= u8::from(rng.random_bool(0.1)) << 1;
    key
}

fn laplace(scale: f64, rng: &mut PathRng) -> f64 {
    let size = -scale * (1.0 - rng.random::<f64>()).ln();
    if rng.random() { size } else { -size }
}

/// Gives a generator whose numbers have nothing to do with those of `rng`.
fn unrelated(rng: &mut PathRng) -> PathRng {
    rng.fork().fork()
}

/// A pass at this δ takes some 20,000 samples.
fn coarse() -> Config {
    Config::default().delta(0.05)
}

macro_rules! comparisons {
    ($($name:ident: $item:ty,)*) => {$(
        fn $name([left, right]: [Source<$item>; 2], config: &Config) -> Report {
            hyperpctl! { D[x = left](x.clone()) ~[0, items] D[x = right](x.clone()) }.check(config).unwrap()
        }
    )*};
}
comparisons! {
    compare_bytes: u8,
    compare_floats: f64,
    compare_pairs: (u8, u64),
}

#[track_caller]
fn has(verdict: Verdict, report: impl Borrow<Report>, parts: &[&str]) {
    let report = report.borrow();
    assert_eq!(report.verdict(), verdict, "{report}");
    support::says(report, parts);
}
