//! What the checker finds in the studies, against answers obtained without it.

use case_studies::answers::{self, Answer};
use case_studies::cache::{self, Policy};
use case_studies::cache_crate::{self, Scan};
use case_studies::causation::{self, Cipher, NONCES};
use case_studies::dining::{self, Coins};
use case_studies::noise::{self, Publisher};
use case_studies::noninterference::{self, Loops};
use case_studies::timing::{self, HEAVY_KEY, LIGHT_KEY};
use case_studies::{secret_sharing, tokens};
use hyperpctl::prelude::*;
use hyperpctl::{Estimate, Report};

mod known;

fn estimate(query: impl Query, delta: f64) -> Estimate {
    let estimate = query.estimate(&Config::default().delta(delta)).unwrap();
    assert!(estimate.converged(), "{estimate}");
    estimate
}

fn check(property: impl Property) -> Report {
    property.check(&Config::default()).unwrap()
}

#[track_caller]
fn assert_contains(estimate: &Estimate, answer: Answer) {
    let reach = estimate.low() - answer.error..=estimate.high() + answer.error;
    assert!(reach.contains(&answer.value), "{estimate} misses {answer:?}");
}

#[track_caller]
fn assert_each_contains(report: &Report, answers: &[f64]) {
    assert_eq!(report.estimates().len(), answers.len(), "{report}");
    for (estimate, &answer) in report.estimates().iter().zip(answers) {
        assert_contains(estimate, Answer::exact(answer));
    }
}

#[test]
fn noninterference_estimates_contain_the_known_values() {
    for (threads, chances) in known::LOW_ENDS_AS_ZERO {
        // So narrow that no interval could contain the values of both secrets.
        let delta = (chances[0] - chances[1]).abs() * 0.49;
        for (secret, value) in (0..).zip(chances) {
            let start =
                move || noninterference::Program::with_secret(Loops::Leaky, threads, secret);
            let query = hyperpctl! { P[a = start()](F(a.done() && a.low == 0)) };
            assert_contains(&estimate(query, delta), Answer::exact(value));
        }
    }
}

#[test]
fn the_printed_implications_halve_the_gap() {
    let (threads, chances) = known::LOW_ENDS_AS_ZERO[3];
    let report = check(noninterference::printed(Loops::Leaky, threads, 0, 0.002));
    assert_each_contains(&report, &chances.map(|chance| (1.0 + chance) / 2.0));
}

#[test]
fn cache_estimates_contain_the_known_rates() {
    for known::CacheRates { warm_up, window, rates, error } in known::CACHE {
        for (misses, value) in rates.into_iter().enumerate() {
            let query = hyperpctl! {
                P[a = cache::Program::new(Policy::Random)](
                    X[warm_up + 1] count[0..window](!a.hit) == misses
                )
            };
            assert_contains(&estimate(query, 0.02), Answer { value, error });
        }
    }
}

#[test]
fn the_login_chain_meets_a_deadline_as_often_as_the_code() {
    let report = check(timing::deadline_hides_the_key(timing::ladder, 144));
    for (estimate, key) in report.estimates().iter().zip([LIGHT_KEY, HEAVY_KEY]) {
        assert_contains(estimate, answers::login_within(timing::ladder, key, 143, 250_000));
    }
    assert_eq!(report.estimates().len(), 2);
}

#[test]
fn the_distances_between_three_diners_contain_the_exact_ones() {
    for (heads, distance) in [(0.5, 0.0), (0.6, 0.04), (0.8, 0.36)] {
        let report = check(dining::anonymous(Coins::Biased(heads), distance + 0.01));
        assert_eq!(report.verdict(), Verdict::Holds);
        assert_each_contains(&report, &[distance; 3]);
    }
}

#[test]
fn causation_estimates_contain_the_values_found_by_enumeration() {
    for cipher in [Cipher::Stream, Cipher::Synthetic] {
        // Two ciphertexts differ as their messages do exactly when their pads are equal.
        let pads: Vec<(u8, u8)> = (0..NONCES)
            .flat_map(|nonce| (0..=255).map(move |m| (nonce, m ^ cipher.encrypt(nonce, m))))
            .collect();
        let leak_given = |repeat: bool| {
            let pairs = pads.iter().flat_map(|a| pads.iter().map(move |b| (a, b)));
            let given = pairs.filter(|(a, b)| (a.0 == b.0) == repeat);
            given.clone().filter(|(a, b)| a.1 == b.1).count() as f64 / given.count() as f64
        };
        let report = check(causation::a_repeat_is_harmless(cipher));
        assert_each_contains(&report, &[true, false].map(leak_given));
    }
}

#[test]
fn sharks_is_refuted_within_100_000_samples_with_no_event_named() {
    let property = secret_sharing::a_share_says_nothing(secret_sharing::sharks);
    for seed in 0..10 {
        let report = property.check(&Config::default().delta(0.002).seed(seed)).unwrap();
        assert_eq!(report.verdict(), Verdict::Violated);
        assert!(report.samples() <= 100_000, "seed {seed}: {report}");
        assert_each_contains(&report, &[1.0 / 255.0]);
    }
}

#[test]
fn a_share_is_zero_as_often_as_the_field_says() {
    let report = |deal| check(secret_sharing::a_zero_share_says_nothing(deal));
    assert_each_contains(&report(secret_sharing::sharks), &[0.0, 1.0 / 255.0]);
    assert_each_contains(&report(secret_sharing::blahaj), &[1.0 / 256.0; 2]);
}

#[test]
fn the_noise_is_zero_as_often_as_the_discrete_laplace_law_says() {
    for sensitivity in [1, noise::VISITS_EACH] {
        let site = Publisher::new(sensitivity);
        let query = hyperpctl! { P[count = |rng| site.publish(7, rng)](*count == 7) };
        let scale = f64::from(sensitivity) / f64::from(noise::BUDGET);
        assert_contains(&estimate(query, 0.02), Answer::exact((0.5 / scale).tanh()));
    }
}

/// After a miss, the key that was evicted is next needed in 1 to 8 steps, so in 4.5 on average.
#[test]
fn random_replacement_hits_seven_times_in_nine() {
    let query = hyperpctl! { P[scan = |rng| Scan::new(cache_crate::random(rng))](X[100] scan.hit) };
    assert_contains(&estimate(query, 0.01), Answer::exact(7.0 / 9.0));
}

#[test]
fn eight_characters_have_five_bytes_each() {
    let query = hyperpctl! {
        P[c = |rng| tokens::by_remainder(&mut rng.crypto())](('A'..='H').contains(c))
    };
    assert_contains(&estimate(query, 0.005), Answer::exact(40.0 / 256.0));
}
