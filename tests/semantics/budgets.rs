//! A budget that ends gives no verdict, and says which setting to change.

use std::time::Duration;

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, holds, is_inconclusive, says};

fn briefly() -> Config {
    Config::default().timeout(Duration::from_millis(50))
}

#[test]
fn samples_run_out() {
    let is_fair = hyperpctl! { P[a = |rng| rng.random_bool(0.5)](*a) == 0.5 };
    for method in [Method::Adaptive, Method::Sprt] {
        let config = Config::default().max_samples(1000).method(method);
        let nearly = hyperpctl! { P[a = |rng| rng.random_bool(0.5)](*a) >= 0.5 };
        let report = gives(Verdict::Inconclusive, nearly, &config);
        assert_eq!(report.samples(), 1000);
        says(report, &["1000 samples", "`max_samples`"]);
    }
    is_inconclusive(is_fair, &Config::default().max_samples(1), &["1 sample ended"]);
}

#[test]
fn an_estimate_that_runs_out_has_not_converged() {
    let heads = hyperpctl! { P[a = |rng| rng.random_bool(0.5)](*a) };
    let short = heads.estimate(&Config::default().max_samples(100)).unwrap();
    assert!(!short.converged() && short.samples() == 100 && short.high() - short.low() > 0.02);
    let full = heads.estimate(&Config::default().delta(0.05)).unwrap();
    assert!(full.converged() && (0.09..=0.1).contains(&(full.high() - full.low())), "{full}");
}

#[test]
fn a_part_without_a_verdict_matters_only_if_the_rest_leaves_it_open() {
    let config = Config::default().max_steps(10);
    let or =
        |p: bool| hyperpctl! { P[a = Clock::endless()](G a.now < 99) > 0.5 || P[b = p](*b) > 0.5 };
    let and =
        |p: bool| hyperpctl! { P[a = Clock::endless()](G a.now < 99) > 0.5 && P[b = p](*b) > 0.5 };
    let _ = gives(Verdict::Holds, or(true), &config);
    let _ = gives(Verdict::Violated, and(false), &config);
    is_inconclusive(or(false), &config, &["`max_steps`"]);
    is_inconclusive(and(true), &config, &["`max_steps`"]);
}

#[test]
fn max_steps_never_cuts_a_bounded_operator() {
    let config = Config::default().max_steps(10);
    let _ = gives(
        Verdict::Holds,
        hyperpctl! { P[a = Clock::endless()](F<=50 a.now == 50) >= 1 },
        &config,
    );
    let reaches = |step: u64| hyperpctl! { P[a = Clock::endless()](F a.now == step) >= 1 };
    let _ = gives(Verdict::Holds, reaches(10), &config);
    is_inconclusive(reaches(11), &config, &["step 10"]);
    holds(reaches(11));
}

#[test]
fn a_timeout_ends_a_path_that_would_take_centuries() {
    let far = u64::MAX - 1;
    let spins = |clock: &Clock| std::hint::black_box(clock.now) < far;
    let reason = ["timeout of 50ms", "`timeout`"];
    is_inconclusive(
        hyperpctl! { P[a = Clock::endless()](G<far spins(a)) > 0.5 },
        &briefly(),
        &reason,
    );
    let nested = hyperpctl! { P[a = Clock::endless()](X P[b from a](G<far spins(b)) > 0.5) > 0.5 };
    is_inconclusive(nested, &briefly(), &reason);
    let laws = hyperpctl! { D[a = Clock::endless()](a.now when !spins(a)) == D[b = 0u64](*b) };
    is_inconclusive(laws, &briefly().max_steps(far), &reason);
}

#[test]
fn a_timeout_ends_a_nested_test_of_many_samples() {
    let config = briefly().delta(1e-9).max_samples(u64::MAX);
    let nested = hyperpctl! { P[a = 0.5](P[b = |rng| rng.random_bool(*a)](*b) == 0.5) > 0.5 };
    is_inconclusive(nested, &config, &["timeout"]);
}

#[test]
fn a_nested_test_that_runs_out_is_undecided() {
    let nested = hyperpctl! { P[a = 0.5](P[b = |rng| rng.random_bool(*a)](*b) == 0.5) > 0.5 };
    is_inconclusive(nested, &Config::default().max_samples(500), &["a nested test used up"]);
}
