//! A source whose choices can all be followed has each value checked, and only then is "all" said.

use std::sync::Mutex;

use hyperpctl::Randomness;
use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::models::{coin, passes, quick};
use crate::support::{gives, says};

#[test]
fn dependent_and_repeated_values_are_counted_once() {
    says(
        passes(
            hyperpctl! { forall(n from 1..=5, k from 1..=n) P[x = |rng| coin(0.9, rng)](*x && k <= n) >= 0.5 },
        ),
        &["for all 15 values of n and k"],
    );
    says(
        passes(
            hyperpctl! { forall(n from |rng| rng.input(0..10) / 2) P[x = |rng| coin(0.9, rng)](*x && n < 5) >= 0.5 },
        ),
        &["for all 5 values of n"],
    );
}

#[test]
fn a_value_that_draws_would_miss_is_checked() {
    // Twenty ones in a row are one of 21 values.
    let property = hyperpctl! {
        forall(ones from |rng| (0..20).take_while(|_| rng.input(0..2) == 1).count()) ones < 20
    };
    says(gives(Violated, property, &quick()), &["ones = 20", "among 21 values"]);
}

#[test]
fn values_that_print_alike_are_each_checked() {
    struct Hidden(u8);
    impl std::fmt::Debug for Hidden {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("hidden")
        }
    }
    let property = hyperpctl! { forall(key from |rng| Hidden(rng.input(0..20))) key.0 != 13 };
    let _ = gives(Violated, property, &quick());
}

#[test]
fn values_that_only_look_few_get_a_share() {
    let has_share = |property: &dyn Property, config: Config| {
        says(gives(Holds, property, &config.search_runs(0)), &["except for less than 5%"]);
    };
    has_share(&hyperpctl! { forall(rare from |rng| rng.random_bool(1e-12)) !rare }, quick());
    has_share(&hyperpctl! { forall(n from 0..3) n < 3 }, quick().randomness(Randomness::External));
    let other = &Mutex::new(PathRng::new(1));
    let mostly_zero = || u8::from(other.lock().unwrap().random_ratio(1, 50));
    has_share(&hyperpctl! { forall(n from |_| mostly_zero()) n < 2 }, quick());
}

#[test]
fn draws_take_over_where_max_samples_is_too_few_for_a_strict_check() {
    let property =
        hyperpctl! { forall(n from 0..9) P[x = |rng| coin(1.0, rng)](*x || n == 0) >= 1 };
    // Half of the bound takes 18 more draws.
    says(gives(Holds, property, &quick().max_samples(60)), &["less than 5% of inputs (382 drawn"]);
}

#[test]
fn a_list_does_not_hide_the_share_of_an_inner_source() {
    let report = passes(hyperpctl! {
        forall(a from 0..3) forall(b from 0..1000) P[x = |rng| coin(0.9, rng)](*x && a + b < 2000) >= 0.5
    });
    says(report, &["for all 3 values of a", "an inner `from` may miss less than 5% of its inputs"]);
}

#[test]
fn an_undecided_value_does_not_hide_a_fault_at_a_later_one() {
    let property = hyperpctl! {
        forall(ones from |rng| (0..24).take_while(|_| rng.input(0..2) == 1).count())
            P[x = |rng| coin(0.5, rng)](*x && ones == 20) <= 1e-9
    };
    let report = gives(Violated, property, &Config::default().max_samples(100_000));
    says(report, &["for ones = 20", "among 25 values"]);
}
