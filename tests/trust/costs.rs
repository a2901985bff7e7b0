//! A check gives up only when it must, and says what a pass would cost.

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, is_inconclusive, is_violated, says};

/// One path in twenty is cut off, and the ratio is at least 9,500.
#[test]
fn cut_off_paths_do_not_end_the_wait_for_a_rare_divisor() {
    let end = |rng: &mut PathRng| if rng.random_bool(0.05) { 9 } else { 1 };
    let rare = |rng: &mut PathRng| rng.random_bool(1e-4);
    let quotient = hyperpctl! { P[let end = end, c = Clock::endless()](F c.now == *end) / P[x = rare](*x) >= 2 };
    let logarithm = hyperpctl! { ln(P[let end = end, c = Clock::endless()](F c.now == *end)) - ln(P[x = rare](*x)) >= 1 };
    for seed in 0..10 {
        let config = Config::default().max_steps(3).seed(seed);
        let _ = gives(Verdict::Holds, quotient, &config);
        let _ = gives(Verdict::Holds, logarithm, &config);
    }
}

/// With δ = 5e-13, a run without the event must be ln(10⁶)/1.5e-12 samples long.
#[test]
fn a_bound_that_sampling_cannot_reach_says_so_and_can_still_be_refuted() {
    let at_most = |rate: f64| hyperpctl! { P[bad = |rng| rng.random_bool(rate)](*bad) <= 1e-12 };
    let config = Config::default().max_samples(50_000);
    is_inconclusive(
        at_most(0.0),
        &config,
        &["a pass would need at least", "e12 samples", "state a looser bound"],
    );
    assert!(!at_most(0.0).check(&config).unwrap().to_string().contains("raise `max_samples`"));
    is_violated(at_most(1e-4));
}

/// One path in twenty is cut off, and may have any value up to 100. The others have 1.
#[test]
fn an_estimate_of_a_mean_gives_up_on_cut_off_paths() {
    let end = |rng: &mut PathRng| if rng.random_bool(0.05) { 9 } else { 1 };
    let steps = hyperpctl! { E[let end = end, c = Clock::endless()](sum(1) until c.now == *end in 0..=100) };
    let estimate = steps.estimate(&Config::default().max_steps(3)).unwrap();
    assert!(!estimate.converged() && estimate.samples() < 200_000, "{estimate}");
    assert!(estimate.low() <= 1.4 && 1.4 <= estimate.high(), "{estimate}");
    says(estimate, &["cut off at step 3"]);
}

#[test]
fn a_range_that_is_far_too_wide_is_named() {
    let config = Config::default().max_samples(50_000);
    let at_most_four =
        |most: u64| hyperpctl! { E[x = |rng| rng.random_range(1..=6)](*x in 0..=most) <= 4 };
    is_inconclusive(at_most_four(u32::MAX.into()), &config, &["far wider than the values seen"]);
    is_inconclusive(at_most_four(u64::MAX), &config, &["narrow the range"]);
    let short = at_most_four(100).check(&Config::default().max_samples(100)).unwrap();
    assert!(
        short.verdict() == Verdict::Inconclusive && !short.to_string().contains("far wider"),
        "{short}"
    );
}

#[test]
fn a_threshold_is_shown_with_all_its_digits() {
    let nearly_always = hyperpctl! { P[x = |rng| rng.random::<f64>()](*x >= 0.0) >= 0.9999999 };
    is_inconclusive(
        nearly_always,
        &Config::default().max_samples(1000),
        &["P >= 0.9999999 is undecided"],
    );
}
