//! Secrets and views with more values than any table holds.

use hyperpctl::prelude::*;

use crate::models::{shifted, stretched};
use crate::support::{gives, holds, is_inconclusive, is_violated, says};

fn is_unguessable(bits: u32) -> impl Property {
    hyperpctl! { Guess[k = |rng| stretched(bits, rng)](*k) <= 1e-30 }
}

#[test]
fn a_short_seed_is_found_within_a_million_samples() {
    for seed in 0..20 {
        let config = Config::default().max_samples(1_000_000).seed(seed);
        let report = gives(Verdict::Violated, is_unguessable(32), &config);
        println!("{}", report.samples());
        says(report, &["repeated an earlier value"]);
    }
}

#[test]
fn a_sound_key_is_never_violated_and_the_line_says_what_was_ruled_out() {
    let sound = hyperpctl! { Guess[k = |rng| rng.random::<[u8; 32]>()](*k) <= 1e-30 };
    for seed in 0..20 {
        let config = Config::default().max_samples(1_000_000).seed(seed);
        is_inconclusive(
            sound,
            &config,
            &["a seed of up to 32 bits is ruled out", "only be refuted"],
        );
    }
}

#[test]
fn an_entropy_beyond_any_float_is_not_violated() {
    let long = hyperpctl! { -log2(Guess[k = |rng| rng.random::<[u64; 32]>()](*k)) >= 2048 };
    let _ = gives(Verdict::Inconclusive, long, &Config::default().max_samples(5000));
}

#[test]
fn min_entropy_is_proved_after_the_table_is_full() {
    let report = gives(
        Verdict::Holds,
        hyperpctl! { -log2(Guess[t = |rng| rng.random::<[u8; 16]>()](*t)) >= 15 },
        &Config::default(),
    );
    assert!(report.samples() > 500_000, "{report}");
}

/// The values are so large that the table is full after some 1,500 of them, which mostly lack the common one.
#[test]
fn a_common_value_that_a_full_table_lacks_still_counts() {
    let token =
        |rng: &mut PathRng| vec![if rng.random_bool(5e-4) { 0 } else { rng.random::<u64>() }; 2000];
    let query = hyperpctl! { Guess[t = token](*t) };
    let estimates = (0..8).map(|seed| {
        let config = Config::default().false_pass(0.01).delta(1e-6).max_samples(50_000).seed(seed);
        query.estimate(&config).unwrap()
    });
    let estimates: Vec<_> = estimates.collect();
    assert!(estimates.iter().all(|it| (it.low()..=it.high()).contains(&5e-4)), "{estimates:?}");
    assert!(estimates.iter().any(|it| it.low() < 1e-300), "no table lacked it: {estimates:?}");
}

#[test]
fn a_float_is_guessed_from_its_ranges() {
    let at_most = |shift: f64, most: f64| hyperpctl! { Guess[c = |rng| shifted(shift, rng)](c.0 given c.1) <= most };
    is_violated(at_most(0.5, 0.73));
    is_violated(at_most(0.04, 0.5));
    holds(hyperpctl! { Guess[c = |rng| shifted(0.5, rng)](c.0 given c.1) >= 0.73 });
    is_violated(hyperpctl! { Guess[x = |rng| rng.random::<u64>()](*x >> 56 given *x) <= 0.9 });
}

#[test]
fn views_that_seldom_repeat_end_the_check_early() {
    let config = Config::default();
    let float = hyperpctl! { Guess[c = |rng| shifted(0.5, rng)](c.0 given c.1) <= 0.75 };
    // The first byte gives the secret away, but no attacker here looks into a sequence.
    let bytes = hyperpctl! { Guess[x = |rng| rng.random::<[u8; 16]>()](x[0] & 1 given *x) <= 0.6 };
    for property in [&float as &dyn Property, &bytes] {
        let report = gives(Verdict::Inconclusive, property, &config);
        assert!(report.samples() < 500_000, "{report}");
        says(report, &["seldom repeat", "items"]);
    }
    let estimate =
        hyperpctl! { Guess[c = |rng| shifted(0.5, rng)](c.0 given c.1) }.estimate(&config).unwrap();
    assert!((0.7..0.75).contains(&estimate.low()) && estimate.high() == 1.0, "{estimate}");
    assert!(estimate.samples() < 500_000, "{estimate}");
    says(estimate, &["seldom repeat"]);
}

#[hyperproperty(expect = not_violated)]
fn a_search_that_finds_no_attacker_passes() -> impl Property {
    hyperpctl! { Guess[c = |rng| shifted(0.0, rng)](c.0 given c.1) <= 0.5 }
}

#[hyperproperty(expect = not_violated, max_samples = 100_000)]
fn a_search_that_finds_no_repeat_passes() -> impl Property {
    is_unguessable(64)
}

#[test]
fn a_full_table_gives_the_same_result_on_any_number_of_threads() {
    let property = hyperpctl! {
        Guess[x = |rng| rng.random_range(0..1u32 << 18)](Some(*x) given Some(*x % 3)) <= 1e-9
    };
    let [one, many] = [1, 4].map(|threads| {
        let estimate = hyperpctl! { Guess[x = |rng| rng.random_range(0..1u32 << 18)](Some(*x) given Some(*x % 3)) };
        let config = Config::default().threads(threads).max_samples(400_000).delta(1e-6);
        let estimate = estimate.estimate(&config).unwrap();
        assert!((estimate.low()..=estimate.high()).contains(&(3.0 / f64::from(1 << 18))), "{estimate}");
        (estimate.low(), estimate.high(), property.check(&config).unwrap().to_string())
    });
    assert_eq!(one, many);
}
