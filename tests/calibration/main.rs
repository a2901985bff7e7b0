//! At the edges of its band, each kind of comparison errs no more often than was asked.
//!
//! The manual's table of error rates comes from
//! `cargo test --test calibration -- --ignored --nocapture`.

mod baselines;
mod case;
mod cases;
mod distributions;
mod guesses;
mod inputs;
mod means;
mod measure;
mod sequences;

use hyperpctl::prelude::*;

use baselines::BASELINES;
use case::{Case, Coupling, unit};
use cases::{COMPOUND, LINEAR, NESTED, NONLINEAR, ONE_TERM, UNDECIDED};
use distributions::DISTRIBUTIONS;
use guesses::GUESSES;
use inputs::INPUTS;
use means::MEANS;
use measure::{Bounds, LOOSE, Rates, STRICT};
use sequences::SEQUENCES;

/// A test may use most of its bound, and a few hundred runs cannot tell that from too much. So a
/// rate that seems too high is measured again on twenty times the seeds, the first ones included.
fn measure_closely(case: &Case, bounds: Bounds) -> Rates {
    let rates = case.measure(Method::Adaptive, bounds).unwrap();
    if rates.are_within(bounds) {
        return rates;
    }
    let closer =
        Case { seeds: 20 * case.seeds, ..*case }.measure(Method::Adaptive, bounds).unwrap();
    println!("{}: {rates:?} became {closer:?}", case.name);
    closer
}

/// Gives the rates under a strict `false_pass`, and under a strict `false_fail`.
#[track_caller]
fn calibrate(case: &Case) -> [Rates; 2] {
    Bounds::UNEQUAL.map(|bounds| {
        let rates = measure_closely(case, bounds);
        assert!(rates.are_within(bounds), "{}: {rates:?} under {bounds:?}", case.name);
        assert_eq!(rates.inconclusive, 0.0, "{}", case.name);
        rates
    })
}

#[test]
fn one_term_against_a_constant() {
    for case in ONE_TERM {
        // Swapped thresholds would give each error the other's bound. That would not go unseen.
        let [strict_on_passes, strict_on_fails] = calibrate(case);
        assert!(strict_on_fails.false_pass > STRICT, "{}: {strict_on_fails:?}", case.name);
        assert!(strict_on_passes.false_fail > STRICT, "{}: {strict_on_passes:?}", case.name);
    }
}

macro_rules! calibrate {
    ($($test:ident: $cases:ident,)*) => {$(
        #[test]
        fn $test() {
            for case in $cases {
                calibrate(case);
            }
        }
    )*};
}

calibrate! {
    other_linear_comparisons: LINEAR,
    nonlinear_terms_and_conditions: NONLINEAR,
    connectives_and_quantifiers: COMPOUND,
    nested_formulas: NESTED,
    undecided_paths: UNDECIDED,
    comparisons_of_means: MEANS,
    comparisons_of_distributions: DISTRIBUTIONS,
    comparisons_of_sequences: SEQUENCES,
    comparisons_of_guesses: GUESSES,
    comparisons_with_baselines: BASELINES,
    drawn_inputs: INPUTS,
}

/// Wald's test uses nearly all of its bounds, so the rates get four standard errors of room.
#[test]
fn algorithm_1() {
    for case in ONE_TERM {
        for bounds in Bounds::UNEQUAL {
            let rates = case.measure(Method::Sprt, bounds).unwrap();
            let roomy = |bound: f64| bound + 4.0 * (bound / f64::from(case.seeds)).sqrt();
            let room = Bounds {
                false_pass: roomy(bounds.false_pass),
                false_fail: roomy(bounds.false_fail),
            };
            assert!(rates.are_within(room), "{}: {rates:?} under {bounds:?}", case.name);
        }
    }
}

/// Both ways to stop on the data: at a width, and at a verdict.
#[test]
fn intervals_miss_no_more_often_than_false_pass() {
    const SEEDS: u64 = 2000;
    for (p, q) in [(0.5, 0.5), (0.03, 0.9)] {
        let mut misses = [0; 2];
        for seed in 0..SEEDS {
            let config = Config::default().false_pass(LOOSE).delta(0.1).threads(1).seed(seed);
            let ratio = hyperpctl! { <f64 = |rng| rng.random()> P[a](*a < p) / P[b](*b < q) };
            let report = hyperpctl! { <f64 = |rng| rng.random()> P[a](*a < p) > p }.check(&config);
            let estimates =
                [ratio.estimate(&config).unwrap(), report.unwrap().estimates()[0].clone()];
            for ((estimate, exact), misses) in estimates.iter().zip([p / q, p]).zip(&mut misses) {
                *misses += u32::from(!(estimate.low()..=estimate.high()).contains(&exact));
            }
        }
        assert!(
            misses.iter().all(|&misses| f64::from(misses) <= LOOSE * SEEDS as f64),
            "{misses:?}"
        );
    }
}

#[test]
fn intervals_of_means_miss_no_more_often_than_false_pass() {
    const SEEDS: u64 = 1000;
    for &c in Coupling::ALL {
        let difference =
            hyperpctl! { E[a = unit](3.0 * a * a in 0..=3) - P[b = |rng| c.unit(rng)](*b < 0.3) };
        let claim = hyperpctl! { E[a = unit](3.0 * a * a in 0..=3) - P[b = |rng| c.unit(rng)](*b < 0.3) >= 0.7 };
        let mut misses = [0; 2];
        for seed in 0..SEEDS {
            let config = Config::default().false_pass(LOOSE).delta(0.15).threads(1).seed(seed);
            let estimates = [
                difference.estimate(&config).unwrap(),
                claim.check(&config).unwrap().estimates()[0].clone(),
            ];
            for ((estimate, exact), misses) in estimates.iter().zip([0.7, 1.0]).zip(&mut misses) {
                *misses += u32::from(!(estimate.low()..=estimate.high()).contains(&exact));
            }
        }
        assert!(
            misses.iter().all(|&misses| f64::from(misses) <= LOOSE * SEEDS as f64),
            "{misses:?}"
        );
    }
}

#[test]
#[ignore = "prints the manual's table, which takes minutes"]
fn table() {
    let bounds = Bounds { false_pass: 0.05, false_fail: 0.05 };
    println!(
        "| Comparison | Runs | `Adaptive`: false pass | false fail | `Sprt`: false pass | false fail | no verdict |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for case in [
        ONE_TERM,
        LINEAR,
        NONLINEAR,
        COMPOUND,
        NESTED,
        UNDECIDED,
        MEANS,
        DISTRIBUTIONS,
        SEQUENCES,
        GUESSES,
        BASELINES,
        INPUTS,
    ]
    .into_iter()
    .flatten()
    {
        let adaptive = case.measure(Method::Adaptive, bounds).unwrap();
        assert!(adaptive.are_within(bounds), "{}: {adaptive:?}", case.name);
        let percent = |rates: &[f64]| {
            rates.iter().map(|rate| format!("{:.1}", 100.0 * rate)).collect::<Vec<_>>().join(" | ")
        };
        let sprt = case.measure(Method::Sprt, bounds).map_or("refused | |".into(), |sprt| {
            percent(&[sprt.false_pass, sprt.false_fail, sprt.inconclusive])
        });
        let adaptive = percent(&[adaptive.false_pass, adaptive.false_fail]);
        println!("| {} | {} | {adaptive} | {sprt} |", case.name.replace('|', "\\|"), case.seeds);
    }
}
