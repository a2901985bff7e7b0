//! What a pass costs at the defaults, search included, over inputs that are all alike.

use hyperpctl::Verdict::{Holds, Inconclusive};
use hyperpctl::prelude::*;

use crate::support::{gives, says};

fn die(faces: u32, input: u32, rng: &mut PathRng) -> u32 {
    (rng.random_range(0..faces) + input) % faces
}

#[track_caller]
fn takes_at_most(most: u64, property: impl Property) {
    let samples = gives(Holds, property, &Config::default()).samples();
    assert!(samples <= most, "{samples}");
}

/// No pass of `P >= 0.5` can take fewer than ln(10⁶) / (2 × 0.05 × 0.01²) = 1.4 million.
#[test]
fn a_claim_on_its_threshold_takes_under_twice_the_floor() {
    takes_at_most(
        2_800_000,
        hyperpctl! { forall(n from 0..1_000_000) P[x = |rng| die(2, n, rng)](*x == 0) >= 0.5 },
    );
    takes_at_most(
        5_000_000,
        hyperpctl! { forall(n from 0..1_000_000) P[x = |rng| die(2, n, rng)](*x == 0) == 0.5 },
    );
}

#[test]
fn sides_that_agree_and_easy_claims_are_cheap() {
    takes_at_most(
        60_000,
        hyperpctl! { forall(n from 0..1_000_000) D[x = |rng| die(6, n, rng)](*x) == D[x = |rng| die(6, n, rng)](*x) },
    );
    takes_at_most(
        63_000,
        hyperpctl! { forall(n from 0..1_000_000) P[x = |rng| die(2, n, rng)](*x == 0) >= 0.4 },
    );
}

#[test]
fn undecided_inputs_take_a_few_times_max_samples_in_all() {
    let property =
        hyperpctl! { forall(n from 0..1_000_000) P[x = |rng| die(2, n, rng)](*x == 0) == 0.5 };
    let report =
        gives(Inconclusive, property, &Config::default().delta(1e-4).max_samples(1_000_000));
    says(&report, &["(364 drawn"]);
    assert!(report.samples() < 8_000_000, "{report}");
}

#[test]
fn an_input_whose_condition_never_holds_is_named_before_those_that_lack_samples() {
    let property = hyperpctl! { forall(n from 0..100) P[x = |rng| die(2, n, rng)](*x == 0 given n != 7) == 0.5 };
    let text = gives(Inconclusive, property, &Config::default().delta(1e-4).max_samples(50_000))
        .to_string();
    says(&text, &["for n = 7, the condition of"]);
    assert_eq!(text.matches("for n = ").count(), text.matches("for n = 7").count(), "{text}");
}
