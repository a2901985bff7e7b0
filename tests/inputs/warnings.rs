//! A pass over inputs that shows little says so, and one that is empty at only some inputs does not.

use std::sync::Mutex;

use hyperpctl::Randomness;
use hyperpctl::prelude::*;

use crate::models::{coin, passes, quick};
use crate::support::{Clock, gives, says};

#[track_caller]
fn warns(property: impl Property, parts: &[&str]) {
    let report = gives(Verdict::Holds, property, &quick());
    assert_eq!(report.warnings().len(), 1, "{report}");
    says(&report.warnings()[0], parts);
}

#[test]
fn a_premise_that_few_inputs_meet_is_a_warning() {
    let every = |step: u32| {
        hyperpctl! { forall(n from 1..=1_000_000u32) n % step == 1 => P[x = |rng| coin(0.5, rng)](*x) >= 0.3 }
    };
    let _ = passes(every(2));
    warns(every(50), &["this pass says little", "of 364 inputs", "`n % step == 1`"]);
    warns(every(1), &["`n % step == 1` never held"]);
}

#[test]
fn a_source_that_always_gives_one_value_is_a_warning() {
    warns(
        hyperpctl! { forall(p from 0.4..0.6, n from |_| 7) P[x = |rng| coin(p, rng)](*x && n > 0) >= 0.2 },
        &["each of the 364 draws gave n = 7"],
    );
}

#[test]
fn a_slip_is_a_warning_only_if_every_input_shows_it() {
    warns(hyperpctl! { forall(n from 0..99) P[x = n](*x < 99) >= 0.5 }, &["drew nothing"]);
    let _ =
        passes(hyperpctl! { forall(n from 0..9) P[x = |rng| n == 0 || coin(0.9, rng)](*x) >= 0.5 });
    let _ = passes(hyperpctl! {
        forall(n in 0..2, let is_sure = n == 0) P[x = |rng| is_sure || coin(0.9, rng)](*x) >= 0.5
    });
}

#[test]
fn an_input_that_is_empty_in_another_way_hides_no_warning() {
    // The model has no randomness, and for n = 0 it is never stepped either.
    warns(
        hyperpctl! { forall(n from 0..9) P[c = Clock::until(n)](F c.now == n) >= 0.5 },
        &["drew nothing"],
    );
    // The premise never holds for k = 1, and seldom for k = 50.
    warns(
        hyperpctl! { forall(k in [1, 50], n from 1..=1_000_000u32) n % k == 1 => P[x = |rng| coin(0.5, rng)](*x) >= 0.3 },
        &["says little", "`n % k == 1`"],
    );
}

#[test]
fn a_negated_quantifier_warns_as_its_dual_does() {
    let above =
        |least: u32| hyperpctl! { !exists(n from 0..99) n >= least && P[x = n](*x > 100) > 0.5 };
    warns(above(0), &["drew nothing"]);
    warns(above(100), &["nothing was sampled"]);
}

#[test]
fn a_set_up_with_its_own_randomness_is_a_warning_unless_that_is_declared() {
    let source = &Mutex::new(PathRng::new(1));
    let key = || source.lock().unwrap().random::<u64>();
    let property = hyperpctl! {
        forall(n from 2..99u64, let key = key())
            P[x = |rng| rng.random::<u64>() ^ key](*x % n == 0) == 1.0 / n as f64
    };
    warns(property, &["came out differently", "randomness = external"]);
    let report = gives(Verdict::Holds, property, &quick().randomness(Randomness::External));
    assert!(report.warnings().is_empty(), "{report}");
}

#[test]
fn sides_that_agree_because_they_seldom_have_a_value_still_warn() {
    let rare = |n: u64, rng: &mut PathRng| coin(1e-4, rng).then_some(n as u8);
    let property = hyperpctl! {
        forall(n from |rng| rng.random::<u64>()) D[x = |rng| rare(n, rng)](*x) == D[x = |rng| rare(n, rng)](*x)
    };
    let report = gives(Verdict::Holds, property, &Config::default());
    assert_eq!(report.warnings().len(), 1, "{report}");
}
