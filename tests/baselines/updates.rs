//! An update removes entries only if it reached every comparison.

use hyperpctl::__private::harness::BaselineMode::Update;
use hyperpctl::Verdict::Violated;
use hyperpctl::prelude::*;

use crate::file::{File, with_delta};

/// Updates the file of `claim(0)` with `claim(3)`, which is violated before it reaches all entries.
#[track_caller]
fn loses_nothing<P: Property>(claim: impl Fn(u32) -> P) {
    let file = File::of(claim(0), with_delta(0.1).input_delta(0.5));
    let entries = || file.text().matches("\nterm ").count();
    let before = entries();
    assert_eq!(file.run(Update, claim(3)).unwrap().verdict(), Violated);
    assert_eq!(entries(), before);
}

#[test]
fn a_violation_under_a_let_loses_no_later_entry() {
    loses_nothing(|bad| {
        hyperpctl! {
            forall(n in 2..7u32, let least = if n == bad { 0.9 } else { 0.0 })
                (P[x = |rng| rng.random_range(0..n)](*x == 0) <= @baseline
                    && P[x = |rng| rng.random_bool(0.5)](*x) >= least)
        }
    });
}

#[test]
fn a_failing_quantifier_over_drawn_inputs_loses_no_entry() {
    loses_nothing(|bad| {
        hyperpctl! {
            (forall(n from 2..4u32) P[x = |rng| rng.random_bool(0.5)](*x || n == bad) <= 0.7)
                && forall(let n = 2) P[x = |rng| rng.random_range(0..n)](*x == 0) <= @baseline
        }
    });
}

#[test]
fn plain_rust_that_ends_a_quantifier_loses_no_entry() {
    loses_nothing(|bad| {
        hyperpctl! { forall(n in 2..7u32) (n != bad && P[x = |rng| rng.random_range(0..n)](*x == 0) <= @baseline) }
    });
}
