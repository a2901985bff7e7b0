//! Each stage gathers exactly the evidence that `docs/proofs.md` asks of it.
//!
//! An event that is sure, or impossible, gives its verdict after a fixed number of samples, and that
//! number grows with the level. So it shows the level at which an input was checked.

use hyperpctl::Report;
use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::models::coin;
use crate::support::{gives, says};

fn config() -> Config {
    Config::default().delta(0.01).search_runs(0)
}

/// Returns the least n for which (1 − 3q/4)ⁿ is at most 15α/16.
fn draws(share: f64, alpha: f64) -> u64 {
    (1..).find(|&n| (1.0 - 0.75 * share).powi(n) <= alpha * 15.0 / 16.0).unwrap() as u64
}

fn samples_to_prove_one(alpha: f64) -> u64 {
    let property = hyperpctl! { P[x = |rng| coin(1.0, rng)](*x) >= 1 };
    gives(Holds, property, &config().false_pass(alpha)).samples()
}

fn samples_to_refute_one(alpha: f64) -> u64 {
    let property = hyperpctl! { P[x = |rng| coin(0.0, rng)](*x) >= 0.2 };
    gives(Violated, property, &config().false_fail(alpha)).samples()
}

#[test]
fn a_pass_checks_enough_draws_and_each_at_a_quarter() {
    let property = hyperpctl! {
        forall(n from |rng| rng.random::<u64>()) P[x = |rng| coin(1.0, rng)](*x || n == 0) >= 1
    };
    let each = samples_to_prove_one(0.25);
    // A coin of 0.99 comes up heads this often in a row with probability at most a quarter.
    assert!(0.99f64.powi(each as i32) <= 0.25, "{each}");
    for (share, alpha) in [(0.05, 1e-6), (0.3, 1e-12), (0.02, 0.01)] {
        let report = gives(Holds, property, &config().input_delta(share).false_pass(alpha));
        let draws = draws(share, alpha);
        says(&report, &[&format!("({draws} drawn)")]);
        assert_eq!(report.samples(), draws * each);
    }
}

/// Returns the number before ` drawn` in the verdict line.
fn drawn(report: &Report) -> u64 {
    let text = report.to_string();
    text.split(" drawn").next().unwrap().rsplit('(').next().unwrap().parse().unwrap()
}

#[test]
fn sides_that_agree_get_more_draws_and_each_at_two_thirds() {
    let property = hyperpctl! {
        forall(n from |rng| rng.random::<u64>())
            D[x = |rng| rng.random::<u8>() ^ n as u8](*x) == D[x = |rng| rng.random::<u8>() ^ n as u8](*x)
    };
    let [few, many] =
        [1e-6, 1e-12].map(|alpha| gives(Holds, property, &config().false_pass(alpha)));
    // Both begin with the same draws, so the further ones give a factor of 10⁶.
    let further = drawn(&many) - drawn(&few);
    let needed = 1e-6f64.ln() / (1.0 - 0.05 / 3.0f64).ln();
    assert!((further as f64 - needed).abs() <= 1.0, "{further} against {needed}");
    // Sides at a distance of 0.01 agree this often in a row with probability at most 0.97 × 2/3.
    let each = (many.samples() - few.samples()) as f64 / further as f64;
    let least = (0.97 * 2.0 / 3.0f64).ln() / 0.99f64.ln();
    assert!((least..least + 3.0).contains(&each), "{each} against {least}");
}

#[test]
fn one_bet_on_a_sure_event_gathers_the_evidence_for_two_thirds() {
    let property = hyperpctl! {
        forall(n from |rng| rng.random::<u64>()) P[x = |rng| coin(1.0, rng)](*x || n == 0) >= 1
    };
    let [few, many] =
        [1e-6, 1e-12].map(|alpha| gives(Holds, property, &config().delta(1e-3).false_pass(alpha)));
    let each = (many.samples() - few.samples()) as f64 / (drawn(&many) - drawn(&few)) as f64;
    let least = (2.0 / 3.0f64).ln() / 0.999f64.ln();
    assert!((least..1.5 * least).contains(&each), "{each} against {least}");
}

#[test]
fn each_listed_value_is_proved_once_at_half_of_the_bound() {
    let property =
        hyperpctl! { forall(n from 6..=19) P[x = |rng| coin(1.0, rng)](*x || n == 0) >= 1 };
    let report = gives(Holds, property, &Config::default().false_pass(1e-3));
    says(&report, &["P >= 1 to within 0.01 for all 14 values of n"]);
    assert_eq!(report.samples(), 14 * samples_to_prove_one(0.5e-3));
}

#[test]
fn listed_values_share_a_quarter_of_the_bound_on_a_violation() {
    let property =
        hyperpctl! { forall(n from 0..20) P[x = |rng| coin(0.0, rng)](*x && n > 0) >= 0.2 };
    let report = gives(Violated, property, &config());
    assert_eq!(report.estimates()[0].samples(), samples_to_refute_one(1e-6 / 80.0));
}

#[test]
fn an_input_that_repeats_is_checked_until_it_has_the_whole_bound() {
    let property = hyperpctl! {
        forall(p from |rng| rng.random::<f64>().max(1.0)) P[x = |rng| coin(p, rng)](*x) >= 1
    };
    let report = gives(Holds, property, &config().false_pass(1e-12));
    let checks = report.samples() / samples_to_prove_one(0.25);
    assert!(0.25f64.powi(checks as i32) <= 1e-12 / 16.0, "{checks}");
    assert!(checks < 64, "{checks}");
}

#[test]
fn a_violation_pays_for_every_draw_and_every_step_of_shrinking() {
    let samples_of_witness = |high: u64| {
        let property = hyperpctl! {
            forall(n from |rng| rng.random_range(0..high)) P[x = |rng| coin(0.0, rng)](*x && n > 0) >= 0.2
        };
        let report = gives(Violated, property, &config());
        says(&report, &["for n = 0"]);
        report.estimates()[0].samples()
    };
    let of_a_draw = 1e-6 / (2 * draws(0.05, 1e-6)) as f64;
    assert_eq!(samples_of_witness(1), samples_to_refute_one(of_a_draw));
    assert_eq!(samples_of_witness(1 << 40), samples_to_refute_one(1e-6 / 8.0));
}

#[test]
fn a_finalist_of_the_search_pays_for_its_place() {
    let property = hyperpctl! {
        forall(is_bad from |rng| rng.random_ratio(1, 500))
            P[x = |rng| coin(if is_bad { 0.0 } else { 1.0 }, rng)](*x) >= 0.2
    };
    let report = gives(Violated, property, &config().input_delta(0.9).search_runs(1_000_000));
    says(&report, &["found by a search"]);
    assert!(report.estimates()[0].samples() >= samples_to_refute_one(1e-6 / 8.0));
}
