//! With δ unset, the band follows the scale of the values.

use hyperpctl::prelude::*;
use rand_distr::{Distribution, Normal};

use crate::support::{gives, holds, is_violated, says};

/// Uniform from 0 to twice `mean`.
fn around(mean: f64, rng: &mut PathRng) -> f64 {
    2.0 * mean * rng.random::<f64>()
}

#[test]
fn tiny_and_huge_means_get_right_verdicts() {
    for scale in [1e-6, 1.0, 1e9] {
        let at_most = |mean: f64| hyperpctl! { E[x = |rng| around(mean * scale, rng)](*x in 0.0..=10.0 * scale) <= scale };
        holds(at_most(1.0));
        is_violated(at_most(1.02));

        let no_dearer = |new: f64| {
            hyperpctl! {
                E[x = |rng| around(new * scale, rng)](*x in 0.0..=10.0 * scale)
                    <= E[_unrelated = |rng| rng.random::<u64>(), x = |rng| around(scale, rng)](*x in 0.0..=10.0 * scale)
            }
        };
        holds(no_dearer(1.0));
        is_violated(no_dearer(1.03));

        let estimate = hyperpctl! { E[x = |rng| around(scale, rng)](*x in 0.0..=10.0 * scale) }
            .estimate(&Config::default())
            .unwrap();
        assert!(
            estimate.converged() && (estimate.low()..estimate.high()).contains(&scale),
            "{estimate}"
        );
        assert!(estimate.high() - estimate.low() < 0.03 * scale, "{estimate}");
    }
}

#[test]
fn the_band_follows_the_values_and_not_the_range() {
    is_violated(hyperpctl! { E[x = |rng| around(2e-6, rng)](*x in 0..=1) <= 1e-6 });
    is_violated(hyperpctl! { E[x = |rng| around(2.0, rng)](*x in 0..=1e15) <= 1 });
    is_violated(hyperpctl! { E[x = |rng| around(2e-6, rng)](*x in 0..=1e9) <= 1e-6 });
}

#[test]
fn delta_is_printed_and_may_be_one_or_more() {
    let config = Config::default();
    let near = hyperpctl! { E[x = |rng| around(400.0, rng)](*x in 0..=800) ~[30] 400 };
    says(gives(Verdict::Holds, near, &config), &["to within 15"]);
    says(gives(Verdict::Holds, near, &config.clone().delta(20.0)), &["to within 20"]);
    says(
        gives(
            Verdict::Holds,
            hyperpctl! { E[x = |rng| around(400.0, rng)](*x in 0..=800) <= 500 },
            &config,
        ),
        &["to within 5"],
    );
    // The standard deviation is 231, and a fiftieth of it 4.6.
    says(
        gives(
            Verdict::Holds,
            hyperpctl! { E[x = |rng| around(400.0, rng)](*x in 0..=800) > 0 },
            &config,
        ),
        &["δ 4."],
    );
}

#[test]
fn one_property_tells_a_variance_that_is_eleven_per_cent_too_large() {
    let has_unit_variance = |variance: f64| {
        let noise = Normal::new(0.0, variance.sqrt()).unwrap();
        hyperpctl! { <f64 = |rng| noise.sample(rng)> E[x, y]((x - y).powi(2) / 2.0 in 0..=100) ~[0.05] 1 }
    };
    holds(has_unit_variance(1.0));
    is_violated(has_unit_variance(1.11));
}

/// Most samples are 0, and the mean is 1.
#[test]
fn a_value_that_is_huge_one_time_in_a_thousand_is_not_missed() {
    let at_most = |bound: f64| hyperpctl! { E[x = |rng| rng.random_bool(0.001)](1000 * u32::from(*x) in 0..=1000) <= bound };
    is_violated(at_most(0.5));
    holds(at_most(1.5));
}

#[test]
fn a_large_offset_or_a_near_end_of_the_range_does_not_widen_the_band() {
    let (low, high) = (1.7e15 - 100.0, 1.7e15 + 100.0);
    holds(hyperpctl! { E[t = |rng| rng.random_range(low..high)](*t in low..=high) ~[50] 1.7e15 });
    is_violated(hyperpctl! { E[ok = |rng| rng.random_bool(0.998)](*ok in 0..=1) >= 0.9999 });
}

#[test]
fn an_interval_holds_a_mean_whose_square_underflows() {
    let unit = 1e-170;
    for seed in 0..20 {
        let config = Config::default().delta(unit / 100.0).max_samples(2000).seed(seed);
        let estimate = hyperpctl! { E[x = |rng| around(unit, rng)](*x in 0.0..=2.0 * unit) }
            .estimate(&config)
            .unwrap();
        assert!((estimate.low()..=estimate.high()).contains(&unit), "{estimate}");
    }
}

#[test]
fn an_f32_on_the_end_of_its_range_is_in_it() {
    holds(hyperpctl! { E[x = |rng| rng.random::<f32>().min(0.1)](*x in 0.0..=0.1) ~[0.002] 0.095 });
}
