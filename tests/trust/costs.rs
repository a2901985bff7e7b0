//! A check gives up only when it must, and says what a pass would cost.

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, is_inconclusive, is_violated};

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
