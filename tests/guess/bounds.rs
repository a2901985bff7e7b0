//! Holds each end of the interval to a plain evaluation of its inequality in `docs/proofs.md`.

use std::f64::consts::PI;

use hyperpctl::Estimate;
use hyperpctl::prelude::*;

/// The nats at which a part of the supermartingale with this `weight` has reached 1/`false_pass`.
fn nats(weight: f64, samples: f64) -> f64 {
    (1e6 / weight).ln() + (PI * (samples + 1.0)).ln() / 2.0
}

/// Computes n·KL(hits/n ‖ chance).
fn cost(hits: f64, samples: f64, chance: f64) -> f64 {
    let part = |count: f64, chance: f64| count * (count / samples / chance).ln();
    part(hits, chance) + part(samples - hits, 1.0 - chance)
}

fn after(samples: u64, query: &dyn Query) -> Estimate {
    query.estimate(&Config::default().delta(1e-9).max_samples(samples)).unwrap()
}

#[test]
fn the_upper_end_is_that_of_the_fitted_table() {
    // No secret repeats, so the table has one hit for each of the three views.
    let high =
        after(3000, &hyperpctl! { Guess[x = |rng| rng.random::<u64>()](*x given *x % 3) }).high();
    let spent = cost(3.0, 3000.0, high) / nats(0.5, 3000.0);
    assert!((1.0..1.001).contains(&spent), "{spent}");
}

#[test]
fn the_lower_end_is_that_of_the_best_record() {
    // An attacker misses a constant only in the first sample.
    let low =
        after(3000, &hyperpctl! { Guess[x = |rng| rng.random::<u8>()](0 given *x / 128) }).low();
    let spent = cost(2999.0, 3000.0, low) / nats(1.0 / 16.0, 3000.0);
    assert!((1.0..1.001).contains(&spent), "{spent}");

    // This one misses once for each of the 64 views, and never after the first 1,024 samples.
    let low =
        after(3000, &hyperpctl! { Guess[x = |rng| rng.random::<u8>() / 4](*x given Some(*x)) })
            .low();
    let spent = -(3000.0 - 1024.0) * low.ln() / nats(1.0 / 2048.0, 3000.0);
    assert!((0.999..1.001).contains(&spent), "{spent}");
}

#[test]
fn one_repeat_gives_the_lower_end_of_the_best_bet() {
    let short = hyperpctl! { Guess[x = |rng| rng.random_range(0..1 << 26)](*x) <= 1e-30 };
    let reports = (0..8).map(|seed| short.check(&Config::default().seed(seed)).unwrap());
    let single: Vec<_> =
        reports.filter(|it| it.to_string().contains("min-entropy. 1 of ")).collect();
    assert!(!single.is_empty());
    for report in single {
        let samples = report.samples() as f64;
        let pairs = samples * (samples - 1.0) / 2.0;
        // The best exponent gives this. The grid of exponents loses at most a factor of 3.
        let best = (-nats(1.0 / 2048.0, samples) - 1.0).exp() / pairs;
        let share = report.estimates()[0].low() / best;
        assert!((0.33..1.001).contains(&share), "{share}");
    }
}
