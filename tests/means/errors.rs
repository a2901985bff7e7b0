//! A value that breaks its range is an error that names it.

use hyperpctl::prelude::*;

use crate::support::{Clock, is_refused};

#[test]
fn a_value_outside_its_range_or_nan() {
    let config = Config::default().seed(7);
    let rarely = |value: f64| hyperpctl! { E[x = |rng| if rng.random_bool(0.1) { value } else { 1.0 }](*x in 0..=5) <= 1.2 };
    is_refused(
        rarely(5.25),
        &config,
        &["the value is 5.25 in sample ", "(seed 7)", "outside its range 0..=5"],
    );
    is_refused(rarely(-1.0), &config, &["the value is -1 in sample "]);
    is_refused(rarely(f64::NAN), &config, &["NaN in sample "]);
}

#[test]
fn a_path_that_is_absorbed_before_its_condition() {
    let parts = ["sample 0 of", "absorbed before", "`given"];
    is_refused(
        hyperpctl! { E[c = Clock::until(3)](c.now when c.now == 4 in 0..=9) <= 5 },
        &Config::default(),
        &parts,
    );
    is_refused(
        hyperpctl! { E[c = Clock::until(3)](sum(1) until c.now == 4 in 0..=9) <= 5 },
        &Config::default(),
        &parts,
    );
}

#[test]
fn a_range_that_is_backwards_or_endless() {
    for (low, high) in [(1.0, 0.0), (0.0, f64::INFINITY), (f64::NAN, 1.0), (0.0, f64::MAX)] {
        is_refused(
            hyperpctl! { E[x = 0.5](*x in low..=high) <= 1 },
            &Config::default(),
            &["the range in `E[x = 0.5]"],
        );
    }
}

#[test]
fn a_sum_that_overflows_its_type() {
    let property =
        hyperpctl! { <Clock = Clock::endless()> D[_a](sum[0..9](100u8)) == D[_b](sum[0..1](0u8)) };
    is_refused(property, &Config::default(), &["does not fit its type"]);
}

#[test]
fn sprt_refuses_a_mean_by_name() {
    let config = Config::default().method(Method::Sprt);
    is_refused(
        hyperpctl! { E[x = |rng| rng.random::<f64>()](*x in 0..=1) <= 0.9 },
        &config,
        &["`sprt`", "`E`"],
    );
}

#[test]
fn only_a_mean_may_have_a_band_of_one() {
    let both =
        hyperpctl! { <f64 = |rng| rng.random()> E[x](*x in 0..=1) <= 9 && P[x](*x < 0.5) >= 0.4 };
    is_refused(both, &Config::default().delta(2.0), &["`delta`", "`P[x](*x < 0.5) >= 0.4`"]);
}
