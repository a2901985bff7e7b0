//! Nested tests give each value its own answer, and say when their band matters.

use std::collections::HashSet;

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, holds, is_near, says};

/// The order of a fresh set differs each time that it is built.
#[test]
fn a_quantifier_over_a_fresh_set_gets_each_values_own_answer() {
    let ends = || HashSet::from([1, 2, 3, 4, 5, 6u64]);
    holds(hyperpctl! {
        P[c = Clock::until(3)](
            forall(end in ends()) (F c.now == end) <=> P[x = |rng| rng.random_range(0..2u64)](x + end <= 3) >= 0.25
        ) >= 0.99
    });
}

#[test]
fn an_operator_may_build_a_fresh_set_too() {
    let (all, odd) = (&HashSet::from([1, 2, 3, 4, 5, 6u64]), &HashSet::from([1, 3]));
    holds(hyperpctl! {
        P[c = Clock::until(3)](
            forall(end in all - odd) (F c.now == end) <=> P[x = |rng| rng.random_range(0..2u64)](x + end <= 3) >= 0.25
        ) >= 0.99
    });
}

/// The inner mean is 0.3% short, which is outside a fifth of the band of 1%.
#[test]
fn the_inner_band_of_a_mean_does_not_depend_on_its_units() {
    for unit in [1.0, 1e-3] {
        let draw = |rng: &mut PathRng| unit * rng.random_range(0.992..1.002);
        let property = hyperpctl! { P[_a = 0](E[b = draw](*b in 0.0..=2.0 * unit) >= unit) >= 0.5 };
        let _ = gives(Verdict::Violated, property, &Config::default());
    }
}

/// The inner mean is k/2 ten-thousandths, which is at most the bound for k up to 3.
#[test]
fn a_delta_for_the_outer_probability_does_not_swamp_a_small_inner_mean() {
    let share = hyperpctl! {
        P[k = |rng| f64::from(rng.random_range(1..=6))](
            E[x = |rng| rng.random::<f64>()](x * k * 1e-4 in 0.0..=6e-4) <= 1.75e-4
        )
    };
    let estimate = share.estimate(&Config::default().delta(0.05)).unwrap();
    assert!((estimate.low()..estimate.high()).contains(&0.5), "{estimate}");
    assert_eq!(estimate.warnings(), [""; 0]);
}

/// The inner value is uniform from 0.4 to 0.6, so it is at least 0.5 half the time.
fn likely_coin() -> impl Query {
    hyperpctl! { P[x = |rng| rng.random_range(0.4..0.6)](P[heads = |rng| rng.random_bool(*x)](*heads) >= 0.5) }
}

#[test]
fn the_interval_of_a_nested_term_holds_its_value_and_the_band_is_reported() {
    for seed in 0..5 {
        let estimate = likely_coin().estimate(&Config::default().delta(0.05).seed(seed)).unwrap();
        assert!((estimate.low()..estimate.high()).contains(&0.5), "{estimate}");
        says(estimate, &["an inner value lay near its threshold", "smaller `delta`"]);
    }
}

#[test]
fn a_verdict_warns_of_the_inner_band_only_if_that_could_change_it() {
    let at_least = |bound: f64| {
        hyperpctl! {
            P[x = |rng| rng.random_range(0.4..0.6)](P[heads = |rng| rng.random_bool(*x)](*heads) >= 0.5) >= bound
        }
    };
    let config = Config::default().delta(0.05);
    says(gives(Verdict::Holds, at_least(0.5), &config), &["an inner value lay near"]);
    assert_eq!(gives(Verdict::Holds, at_least(0.2), &config).warnings(), [""; 0]);
}

#[test]
fn inner_values_right_on_their_threshold_are_no_warning() {
    let property = hyperpctl! { P[x = |rng| rng.random::<bool>()](P[y = |rng| rng.random::<bool>()](x == y) >= 0.5) >= 0.9 };
    assert_eq!(gives(Verdict::Holds, property, &Config::default().delta(0.05)).warnings(), [""; 0]);
}

/// Given y <= x, y is 0 with chance 1/(x + 1).
#[test]
fn the_expected_value_of_a_conditional_probability_converges_at_the_defaults() {
    is_near(
        hyperpctl! { <u8 = |rng| rng.random_range(0..4)> P[x](P[y](*y == 0 given y <= x)) },
        25.0 / 48.0,
    );
}
