//! A time budget picks δ. Unless a test says otherwise, its clock counts samples, so no result depends on the machine.

#[allow(dead_code)]
#[path = "semantics/support.rs"]
mod support;

use std::time::Duration;

use hyperpctl::__private::harness::{
    BaselineMode, Expectation, check_against_file, check_on_sample_clock,
};
use hyperpctl::Report;
use hyperpctl::Verdict::{Holds, Inconclusive, Violated};
use hyperpctl::prelude::*;
use support::{is_refused, says};

const HOUR: Duration = Duration::from_secs(3600);

/// Checks with a budget of this many samples.
fn check_as(
    expected: Expectation,
    property: impl Property,
    samples: u32,
    config: Config,
) -> Report {
    let config = config.budget(Duration::from_secs(samples.into()));
    check_on_sample_clock(&property, &config, expected, 1.0).unwrap()
}

fn check(property: impl Property, samples: u32, config: Config) -> Report {
    check_as(Expectation::Holds, property, samples, config)
}

/// Returns the number after `words` in the verdict line.
#[track_caller]
fn number_after(words: &str, report: &Report) -> f64 {
    let text = report.to_string();
    let (_, rest) = text.split_once(words).unwrap_or_else(|| panic!("{text}"));
    rest.split([' ', ',', ';']).next().unwrap().parse().unwrap()
}

#[track_caller]
fn delta_of(report: &Report) -> f64 {
    number_after("to within ", report)
}

fn is_fair(p: f64) -> impl Property {
    hyperpctl! { P[x = |rng| rng.random::<f64>()](*x < p) == 0.5 }
}

fn at_least_half(p: f64) -> impl Property {
    hyperpctl! { P[x = |rng| rng.random::<f64>()](*x < p) >= 0.5 }
}

fn above_half(p: f64) -> impl Property {
    hyperpctl! { P[x = |rng| rng.random::<f64>()](*x < p) > 0.5 }
}

/// Cryptocat took `byte % 10` of bytes up to 250, where 249 was meant.
fn digit(largest: u8, rng: &mut PathRng) -> u8 {
    rng.random_range(0..=largest) % 10
}

#[test]
fn a_budget_finds_the_biased_digit_that_the_default_band_hides() {
    let is_uniform =
        |largest| hyperpctl! { D[d = |rng| digit(largest, rng)](*d) == uniform(0..10) };
    for seed in 0..20 {
        assert_eq!(
            check(is_uniform(250), 30_000_000, Config::default().seed(seed)).verdict(),
            Violated
        );
    }
    let fixed = check(is_uniform(249), 30_000_000, Config::default());
    assert!(fixed.verdict() == Holds && delta_of(&fixed) <= 0.002, "{fixed}");
}

#[test]
fn the_band_narrows_as_the_root_of_the_budget() {
    for samples in [10_000, 1_000_000] {
        let reports =
            (0..15).map(|seed| check(is_fair(0.5), samples, Config::default().seed(seed)));
        let mut deltas: Vec<f64> = reports.map(|report| delta_of(&report)).collect();
        deltas.sort_by(f64::total_cmp);
        // Wald's bound on the samples of any test is ln(1/α) / 2δ².
        let least = (1e6f64.ln() / (2.0 * f64::from(samples))).sqrt();
        assert!((least..2.0 * least).contains(&deltas[7]), "{deltas:?} against {least}");
    }
}

#[test]
fn a_pass_is_never_wider_than_delta_or_ten_times_the_default() {
    assert_eq!(delta_of(&check(is_fair(0.5), 1, Config::default())), 0.1);
    assert_eq!(delta_of(&check(is_fair(0.5), 1, Config::default().delta(0.03))), 0.03);
    let mean = hyperpctl! { E[x = |rng| rng.random_range(0..=100)](*x in 0..=100) == 50 };
    let report = check(mean, 1, Config::default());
    assert_eq!((delta_of(&report), report.warnings()), (5.0, &[][..]));
}

#[test]
fn a_verdict_that_needs_no_band_ends_the_check() {
    for (report, verdict) in [
        (above_half(0.9).check(&Config::default().budget(HOUR)), Holds),
        (is_fair(0.1).check(&Config::default().budget(HOUR)), Violated),
    ] {
        assert_eq!(report.unwrap().verdict(), verdict);
    }
}

#[test]
fn max_samples_ends_the_check_with_the_narrowest_band_so_far() {
    let report = is_fair(0.5).check(&Config::default().budget(HOUR).max_samples(100_000)).unwrap();
    assert!(report.verdict() == Holds && (0.005..0.1).contains(&delta_of(&report)), "{report}");
    let report = is_fair(0.5).check(&Config::default().budget(HOUR).max_samples(10)).unwrap();
    assert_eq!(report.verdict(), Inconclusive);
}

#[test]
fn a_wide_band_never_fails_a_test() {
    for seed in 0..10 {
        let config = Config::default().seed(seed);
        assert_eq!(check(above_half(0.52), 1, config.clone()).verdict(), Holds);
        let on_threshold = check(above_half(0.5), 1, config.clone());
        assert_eq!((on_threshold.verdict(), delta_of(&on_threshold)), (Violated, 0.01));
        assert_eq!(
            check_as(Expectation::Violated, is_fair(0.52), 1, config.clone()).verdict(),
            Violated
        );
        let rare = hyperpctl! { <f64 = |rng| rng.random()> P[a](*a < 0.02) == P[b](*b > 0.98) };
        assert_eq!(check(rare, 1, config).warnings(), [""; 0]);
    }
}

#[test]
fn an_inner_band_is_not_widened() {
    // The inner value lies 0.01 above its threshold, which is inside ten times the inner band.
    let nested = hyperpctl! { P[p = |rng| 0.51 + 1e-9 * rng.random::<f64>()](P[x = |rng| rng.random::<f64>()](x < p) > 0.5) > 0.2 };
    assert_eq!(
        check(nested, 1, Config::default().false_pass(0.01).false_fail(0.01)).verdict(),
        Holds
    );
}

#[test]
fn under_from_the_time_goes_to_the_search_if_the_band_needs_none() {
    let easy =
        hyperpctl! { forall(_n from 0..1_000_000u32) P[x = |rng| rng.random_bool(0.9)](*x) >= 0.5 };
    let plain = easy.check(&Config::default()).unwrap();
    let longer = check(easy, 100 * plain.samples() as u32, Config::default());
    assert!(longer.verdict() == Holds && longer.runs() > 20 * plain.runs(), "{plain}\n{longer}");
}

#[test]
fn the_band_stops_at_what_a_baseline_allows() {
    let rate = hyperpctl! { P[x = |rng| rng.random_bool(0.5)](*x) == @baseline };
    let die = hyperpctl! { D[x = |rng| rng.random_range(0..3)](*x) == @baseline };
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("budget-{}.txt", std::process::id()));
    for property in [&rate as &dyn Property, &die] {
        let run =
            |config: Config, mode| check_against_file(property, &config, &path, mode).unwrap();
        let _ = run(Config::default().delta(0.05), BaselineMode::Update);
        let recorded = std::fs::read_to_string(&path).unwrap();
        let report = run(Config::default().budget(HOUR), BaselineMode::Check);
        assert!(
            report.verdict() == Holds && (0.025..=0.05).contains(&delta_of(&report)),
            "{report}"
        );
        // A budget does not change what is recorded.
        let _ = run(Config::default().delta(0.05).budget(HOUR), BaselineMode::Update);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), recorded);
    }
    std::fs::remove_file(path).unwrap();
}

#[test]
fn an_estimate_narrows_its_interval() {
    let config = Config::default().budget(HOUR).max_samples(5_000_000);
    let estimate = hyperpctl! { P[x = |rng| rng.random_bool(0.3)](*x) }.estimate(&config).unwrap();
    assert!(estimate.converged() && (estimate.low()..estimate.high()).contains(&0.3));
    assert!(estimate.high() - estimate.low() < 0.02, "{estimate}");
}

#[test]
fn a_budget_that_makes_no_sense_is_refused() {
    let budget = |seconds| Config::default().budget(Duration::from_secs(seconds));
    is_refused(is_fair(0.5), &budget(0), &["`budget`", "longer than zero"]);
    is_refused(
        is_fair(0.5),
        &budget(9).timeout(Duration::from_secs(5)),
        &["`budget` of 9s", "`timeout` of 5s"],
    );
    is_refused(at_least_half(0.5), &budget(1).method(Method::Sprt), &["`sprt`", "`budget`"]);
}

#[test]
fn the_line_names_the_budget_in_place_of_the_delta_that_was_set() {
    let report = check(is_fair(0.5), 100_000, Config::default().delta(0.2));
    says(&report, &["budget 1day"]);
    assert!(!report.to_string().contains("0.2"), "{report}");
}

/// Prints the manual's row with `--nocapture`. The true value is on the threshold for one rate. For the other it is
/// just beyond the band of the first round, of the last, or of one between, and a pass is wrong if the δ that it prints
/// is no wider than that gap.
#[test]
fn both_error_bounds_hold_for_the_printed_delta() {
    const SEEDS: u64 = 2000;
    const BOUND: f64 = 0.05;
    let share = |is_wrong: &dyn Fn(Config) -> bool| {
        let config = Config::default().false_pass(BOUND).false_fail(BOUND).threads(1);
        (0..SEEDS).filter(|&seed| is_wrong(config.clone().seed(seed))).count() as f64 / SEEDS as f64
    };
    let false_fail =
        share(&|config| check(at_least_half(0.5), 30_000, config).verdict() == Violated);
    let false_passes =
        [(1, 0.1), (30_000, 0.04), (30_000, 0.015), (30_000, 0.013)].map(|(budget, gap)| {
            share(&|config| {
                let report = check(at_least_half(0.5 - gap), budget, config);
                report.verdict() == Holds && delta_of(&report) <= gap
            })
        });
    let strict = share(&|config| check(above_half(0.5), 30_000, config).verdict() == Holds);
    println!("false pass {false_passes:?}, or {strict} for `>`; false fail {false_fail}");
    assert!(false_passes.iter().chain([&false_fail, &strict]).all(|&rate| rate <= BOUND));
}

/// A coin that always lands heads needs a known count of samples, which gives away the nats of a round.
#[test]
fn a_round_has_an_eighth_of_the_bound() {
    let certain = hyperpctl! { P[x = |rng| rng.random::<f64>()](*x < 2.0) >= 1 };
    let samples = check(certain, 1, Config::default().delta(0.01)).samples();
    assert!(0.99f64.powi(samples as i32) <= 1e-6 / 8.0, "{samples}");
}

#[test]
fn a_wide_band_raises_no_warning_that_a_plain_check_would_not() {
    let seldom = |rng: &mut PathRng| rng.random_bool(0.05).then_some(1);
    let alike = hyperpctl! { D[x = seldom](*x) == D[x = seldom](*x) };
    let implied =
        hyperpctl! { <f64 = |rng| rng.random()> P[a](*a < 0.52) > 0.5 => P[b](*b < 0.9) > 0.5 };
    for seed in 0..10 {
        for property in [&alike as &dyn Property, &implied] {
            assert_eq!(check(property, 1, Config::default().seed(seed)).warnings(), [""; 0]);
        }
    }
}

#[test]
fn under_from_the_band_narrows_before_the_search_gets_the_time() {
    let easy = hyperpctl! { forall(_n from 0..1_000_000u32) P[x = |rng| rng.random_bool(0.95)](*x) >= 0.5 };
    assert!(delta_of(&check(easy, 300_000, Config::default())) <= 0.01);
}
