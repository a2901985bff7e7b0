//! A setting or a bound that makes no sense is refused by name.

use std::time::Duration;

use hyperpctl::prelude::*;

use crate::support::{Clock, holds, is_refused, says};

#[test]
fn each_bad_setting_is_named() {
    let base = Config::default;
    let mut cases = vec![
        ("`max_samples`", base().max_samples(0)),
        ("`max_steps`", base().max_steps(0)),
        ("`threads`", base().threads(0)),
        ("`threads`", base().threads(usize::MAX)),
        ("`timeout`", base().timeout(Duration::ZERO)),
    ];
    for value in [0.0, -0.1, 1.0, 7.0, f64::NAN, f64::INFINITY] {
        cases.push(("`false_pass`", base().false_pass(value)));
        cases.push(("`false_fail`", base().false_fail(value)));
        cases.push(("`delta`", base().delta(value)));
    }
    for (name, config) in cases {
        is_refused(hyperpctl! { P[a = true](*a) > 0.5 }, &config, &[name]);
        says(hyperpctl! { P[a = true](*a) }.estimate(&config).unwrap_err(), &[name]);
    }
}

#[test]
fn extreme_settings_work() {
    let config = Config::default()
        .false_pass(f64::MIN_POSITIVE)
        .false_fail(0.999)
        .seed(u64::MAX)
        .max_samples(u64::MAX)
        .max_steps(u64::MAX)
        .timeout(Duration::MAX);
    let report = hyperpctl! { P[a = Clock::until(3)](F a.now == 3) > 0.5 }.check(&config).unwrap();
    assert_eq!(report.verdict(), Verdict::Holds);
    // Each sure sample at most doubles the evidence against one half.
    assert!(report.samples() >= 1022, "{report}");
}

#[test]
fn a_negative_bound_is_an_error() {
    let (k, config) = (-2, Config::default());
    is_refused(
        hyperpctl! { P[a = Clock::endless()](F<=k a.now == 0) > 0.5 },
        &config,
        &["`F<=k`", "-2"],
    );
    is_refused(
        hyperpctl! { P[a = Clock::endless()](G[k..3] a.now == 0) > 0.5 },
        &config,
        &["negative"],
    );
    is_refused(
        hyperpctl! { P[a = Clock::endless()](G<3 X[k] a.now == 0) > 0.5 },
        &config,
        &["negative"],
    );
}

#[test]
fn an_empty_window_makes_f_false_and_g_true() {
    let (low, high) = (5i8, 2usize);
    holds(hyperpctl! { P[a = Clock::endless()](F[low..high] a.now < 99) <= 0 });
    holds(hyperpctl! { P[a = Clock::endless()](G<0 a.now > 99) >= 1 });
}
