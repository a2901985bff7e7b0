//! A `P` inside a `P`.

use std::sync::atomic::{AtomicU64, Ordering};

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, holds, is_inconclusive, is_near, is_refused, is_violated};

/// A fair walk on the integers.
#[derive(Clone, Debug, Default)]
struct Walk(i32);

impl Step for Walk {
    fn step(&mut self, rng: &mut PathRng) {
        self.0 += if rng.random() { 1 } else { -1 };
    }
}

fn coarsely() -> Config {
    Config::default().delta(0.05)
}

#[track_caller]
fn contains(query: impl Query, exact: f64) {
    let estimate = query.estimate(&coarsely()).unwrap();
    assert!(
        estimate.converged() && (estimate.low()..=estimate.high()).contains(&exact),
        "{estimate}"
    );
}

#[test]
fn an_inner_path_starts_afresh_unless_it_branches() {
    holds(
        hyperpctl! { <Clock = Clock::endless()> P[a](X[3](a.now == 3 && P[b](b.now == 0) >= 1)) >= 1 },
    );
    holds(hyperpctl! { <Clock = Clock::endless()> P[a](X[3] P[b from a](X b.now == 4) >= 1) >= 1 });
    holds(hyperpctl! { <Clock = Clock::endless()> P[a](X[3] (P[b](X b.now == 4) >= 1)@a) >= 1 });
}

#[test]
fn a_branch_has_a_future_of_its_own() {
    holds(hyperpctl! { <Walk> P[a](0.3 <= P[b from a](X a.0 == b.0) <= 0.7) >= 0.9 });
}

#[test]
fn the_future_that_an_inner_formula_reads_is_the_outer_paths_own() {
    holds(hyperpctl! { <Walk> P[a](X((X a.0 > 0) <=> P[_b](X a.0 > 0) > 0.5)) >= 1 });
}

#[test]
fn at_redirects_free_paths() {
    holds(hyperpctl! { P[a = 1, b = 2]((*a == 2)@b && *a == 1) >= 1 });
}

/// The innermost claim holds from 1 up. So the middle probability is 1 at 2, and 1/2 at 0.
#[test]
fn three_levels() {
    let query = hyperpctl! {
        <Walk> P[a](X[2] P[b from a](X P[c from b](X c.0 >= 0) > 0.75) > 0.75)
    };
    let estimate = query.estimate(&Config::default().delta(0.1)).unwrap();
    assert!(
        (estimate.low()..=estimate.high()).contains(&0.25) && estimate.converged(),
        "{estimate}"
    );
}

/// The inner claim holds from 1 up, where a walk is within three steps with probability 5/8.
#[test]
fn inner_claims_under_temporal_operators() {
    contains(hyperpctl! { <Walk> P[a](F<=3 P[b from a](X b.0 >= 0) > 0.75) }, 0.625);
    contains(hyperpctl! { <Walk> P[a](a.0 >= 0 U<=3 P[b from a](X b.0 >= 0) > 0.75) }, 0.5);
    contains(hyperpctl! { <Walk> P[a](count[1..=2](P[b from a](X b.0 >= 0) > 0.75) == 2) }, 0.25);
}

#[test]
fn the_expected_value_of_a_probability_is_the_joint_probability() {
    is_near(hyperpctl! { <Walk> P[a](P[b](X[2] a.0 == b.0)) }, 0.375);
    is_near(hyperpctl! { <Walk> P[a, b](X[2] a.0 == b.0) }, 0.375);
}

/// The inner probability is 0.2 or 0.8, each half the time.
#[test]
fn the_expected_value_of_a_nonlinear_term() {
    let bias = |rng: &mut PathRng| if rng.random() { 0.2 } else { 0.8 };
    let square =
        hyperpctl! { P[a = |rng| bias(rng)](pow(P[b = |rng| rng.random_bool(*a)](*b), 2)) };
    is_near(square, (0.04 + 0.64) / 2.0);
    let capped_above = |c: f64| {
        hyperpctl! { P[a = |rng| bias(rng)](min(P[b = |rng| rng.random_bool(*a)](*b), 0.5)) > c }
    };
    let _ = gives(Verdict::Holds, capped_above(0.25), &coarsely());
    let _ = gives(Verdict::Violated, capped_above(0.45), &coarsely());
    let unbounded =
        hyperpctl! { P[a = |rng| bias(rng)](1 / P[b = |rng| rng.random_bool(*a)](*b)) > 1 };
    is_refused(unbounded, &coarsely(), &["unbounded"]);
}

/// Each inner probability is 1/2, and its root 0.707.
#[test]
fn the_expected_value_of_an_expected_value_of_a_nonlinear_term() {
    let above = |c: f64| {
        hyperpctl! { <Walk> P[a](P[b](sqrt(P[c](X c.0 > a.0 * a.0 * b.0 * b.0 - 1)))) >= c }
    };
    let _ = gives(Verdict::Holds, above(0.5), &Config::default().max_samples(20_000));
    let _ = gives(Verdict::Violated, above(0.9), &Config::default().max_samples(20_000));
}

#[test]
fn the_expected_value_of_a_term_waits_for_a_rare_condition() {
    let property =
        hyperpctl! { <f64 = |rng| rng.random()> P[a](P[b](*b < a + 0.01 given *b < 0.01)) >= 0.5 };
    for seed in 0..5 {
        let _ = gives(Verdict::Holds, property, &Config::default().seed(seed));
    }
}

#[test]
fn an_inner_test_whose_inputs_cannot_change_runs_once() {
    let draws = AtomicU64::new(0);
    let counted = |rng: &mut PathRng| {
        draws.fetch_add(1, Ordering::Relaxed);
        rng.random_bool(0.9)
    };
    let closed = hyperpctl! {
        <Walk> P[a](G<=20 (a.0 < 99 && P[b = |rng| counted(rng)](*b) > 0.5)) >= 0.99
    };
    let report = gives(Verdict::Holds, closed, &Config::default());
    assert!(report.samples() > 1000 && draws.load(Ordering::Relaxed) < 500, "{draws:?}: {report}");
}

#[test]
fn an_undecided_inner_test_leaves_the_outer_sample_undecided() {
    let config = Config::default().max_steps(5);
    let property = hyperpctl! { P[a = Clock::endless()](X P[b from a](F b.now == 99) > 0.5) > 0.5 };
    is_inconclusive(property, &config, &["cut off at step 5"]);
}

#[test]
fn inner_quantifiers_each_get_their_own_test() {
    let all_below = |limit: f64| {
        hyperpctl! {
            P[_a = ()](forall(p in [0.1, 0.6]) P[b = |rng| rng.random_bool(p)](*b) < limit) > 0.5
        }
    };
    holds(all_below(0.8));
    is_violated(all_below(0.4));
    let each_sample = hyperpctl! {
        forall(p in [0.1, 0.9]) P[_a = ()](P[b = |rng| rng.random_bool(p)](*b) < 0.5) > 0.5
    };
    is_violated(each_sample);
}
