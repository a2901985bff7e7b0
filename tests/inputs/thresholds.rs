//! The floor on the band beside a drawn threshold makes no witness, and hides no claim in silence.

use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::support::{gives, says};

fn collides(rng: &mut PathRng) -> bool {
    rng.random::<u64>() == rng.random::<u64>()
}

#[test]
fn a_true_claim_is_not_violated_by_the_floor() {
    let config = Config::default().input_delta(0.5).search_runs(0);
    macro_rules! holds {
        ($($formula:tt)*) => { let _ = gives(Holds, hyperpctl! { $($formula)* }, &config); };
    }
    holds!(forall(n from 1..=20_000u32) P[x = collides](*x) < 1.0 / n);
    holds!(forall(n from 1..=20_000u32) !(P[x = collides](*x) >= 1.0 / n));
    holds!(forall(n from 1..=20_000u32) ((P[x = collides](*x) >= 1.0 / n) <=> false));
    holds!(forall(n from 1..=20_000u32, let rate = 1.0 / f64::from(n)) E[x = collides](u8::from(*x) in 0..=1) < rate);
    let some = hyperpctl! { exists(n from 1..=20_000u32) P[x = collides](*x) >= 1.0 / n };
    let _ = gives(Violated, some, &config);
}

#[test]
fn a_band_that_hides_the_claim_for_many_inputs_gets_a_warning() {
    let pick = |n: u32, rng: &mut PathRng| rng.random_range(u32::from(n > 2000)..n);
    let warnings = |least: u32, most: u32| {
        let property = hyperpctl! { forall(n from least..=most) P[x = |rng| pick(n, rng)](*x == 0) == 1.0 / n };
        gives(Holds, property, &Config::default().input_delta(0.2).search_runs(0))
            .warnings()
            .join("\n")
    };
    says(warnings(1, 1_000_000), &["inputs, the threshold of", "hides the claim"]);
    assert_eq!(warnings(2, 900), "");
}

#[test]
fn a_mean_of_subnormal_values_is_decided() {
    let property = hyperpctl! {
        forall(s from 0.0..=1.0) E[x = |rng| s * rng.random::<f64>()](*x in 0.0..=s) <= 0.6 * s
    };
    let report = gives(Holds, property, &Config::default().max_samples(1_000_000));
    assert!(report.warnings().is_empty(), "{report}");
}
