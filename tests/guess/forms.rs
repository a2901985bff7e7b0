//! Each form of value, and each place in which a number may stand.

use std::hash::{Hash, Hasher};
use std::path::Path;

use hyperpctl::__private::harness::{BaselineMode, check_against_file};
use hyperpctl::prelude::*;

use crate::models::{Compare, noisy, shifted};
use crate::support::{
    Clock, gives, holds, is_inconclusive, is_near, is_refused, is_violated, says,
};

#[test]
fn secret_and_view_are_values_as_in_a_distribution() {
    is_near(
        hyperpctl! { Guess[s = |rng| rng.random_range(0..16), c = Compare::new(*s)](*s given X[2] c.matched) },
        3.0 / 16.0,
    );
    is_near(
        hyperpctl! { Guess[c = Compare::random](c.secret given X[1..=3] c.is_done) },
        4.0 / 16.0,
    );
    is_near(
        hyperpctl! { Guess[c = Compare::random](c.secret given count[1..=2](c.is_done)) },
        3.0 / 16.0,
    );
    // The first bit leaves two equally likely classes: no match, or a match whose commonest length is 1.
    is_near(
        hyperpctl! { Guess[c = Compare::random](c.matched when c.is_done given c.secret >= 8) },
        0.75,
    );
    // Only the secret 0 reaches four matches, and the view of all others is "never".
    is_near(
        hyperpctl! { Guess[c = Compare::random](c.secret.to_string() given true when c.matched == 4) },
        2.0 / 16.0,
    );
    is_near(hyperpctl! { <Compare = Compare::random> Guess[c](c.secret / 4) }, 0.25);
}

#[test]
fn values_that_a_weak_hash_merges_stay_apart() {
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Weak(u8);

    impl Hash for Weak {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }

    is_near(hyperpctl! { Guess[c = |rng| noisy(0.3, rng)](Weak(c.0) given Weak(c.1)) }, 0.34375);
}

#[test]
fn it_stands_under_quantifiers() {
    let within = |most: u32| {
        hyperpctl! {
            forall(steps in 1..=most) Guess[c = Compare::random](c.secret given X[steps] Some(c.matched)) <= 0.2
        }
    };
    holds(within(2));
    says(gives(Verdict::Violated, within(3), &Config::default()), &["steps = 3"]);
    let drawn = |most: f64| {
        hyperpctl! { forall(leak from 0.0..most) Guess[c = |rng| noisy(leak, rng)](c.0 given c.1) <= 0.5 }
    };
    let _ = gives(Verdict::Holds, drawn(0.3), &Config::default().search_runs(100_000));
    is_violated(drawn(0.8));
}

#[test]
fn samples_that_are_cut_off_count_against_both_verdicts() {
    // A fair bit is shown in half of the runs. The others never end, so the value is from 0.75 to 1.
    let at_most = |most: f64| {
        hyperpctl! {
            Guess[let bit = |rng| rng.random::<bool>(), c = |rng| Clock::until(if rng.random() { 1 } else { 99 })](
                *bit given *bit when c.is_absorbing()
            ) <= most
        }
    };
    let config = Config::default().max_steps(5);
    let _ = gives(Verdict::Violated, at_most(0.4), &config);
    is_inconclusive(at_most(0.9), &config, &["are undecided", "max_steps"]);
}

#[test]
fn a_baseline_pins_it() {
    let path =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("guess-{}.txt", std::process::id()));
    let config = Config::default().delta(0.04);
    let pinned = |leak: f64, mode| {
        let property =
            hyperpctl! { Guess[c = |rng| noisy(leak, rng)](c.0 given Some(c.1)) <= @baseline };
        check_against_file(&property, &config, &path, mode).unwrap().verdict()
    };
    assert_eq!(pinned(0.3, BaselineMode::Update), Verdict::Holds);
    assert_eq!(pinned(0.3, BaselineMode::Check), Verdict::Holds);
    assert_eq!(pinned(0.35, BaselineMode::Check), Verdict::Violated);

    let wide = hyperpctl! { Guess[c = |rng| shifted(0.1, rng)](c.0 given c.1) <= @baseline };
    says(
        check_against_file(&wide, &config, &path, BaselineMode::Update).unwrap_err(),
        &["seldom repeat"],
    );
    std::fs::remove_file(path).unwrap();
}

#[test]
fn the_papers_algorithms_refuse_it() {
    let property = hyperpctl! { Guess[c = Compare::random](c.secret) <= 0.5 };
    is_refused(property, &Config::default().method(Method::Sprt), &["`sprt`", "no `Guess`"]);
}

#[test]
fn an_array_of_that_name_is_still_rust() {
    #[allow(non_upper_case_globals)]
    const Guess: [fn(u8) -> bool; 1] = [|secret| secret < 16];
    holds(hyperpctl! { P[c = |rng| noisy(0.0, rng)](Guess[0](c.0)) >= 0.5 && Guess[0](3) });
}
