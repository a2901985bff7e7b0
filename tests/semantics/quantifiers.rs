//! `forall`, `exists`, and connectives between comparisons.

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, holds, is_refused, is_violated};

#[test]
fn connectives_have_their_truth_tables() {
    for (x, y) in [(false, false), (false, true), (true, false), (true, true)] {
        let cases = [
            (&hyperpctl! { P[a = x](*a) > 0.5 && P[b = y](*b) > 0.5 } as &dyn Property, x && y),
            (&hyperpctl! { P[a = x](*a) > 0.5 || P[b = y](*b) > 0.5 }, x || y),
            (&hyperpctl! { P[a = x](*a) > 0.5 => P[b = y](*b) > 0.5 }, !x || y),
            (&hyperpctl! { P[a = x](*a) > 0.5 <=> P[b = y](*b) > 0.5 }, x == y),
            (&hyperpctl! { !(P[a = x](*a) > 0.5) && y }, !x && y),
        ];
        for (property, is_true) in cases {
            if is_true { holds(property) } else { is_violated(property) }
        }
    }
}

#[test]
fn quantifiers_alternate_and_reach_to_the_end() {
    holds(hyperpctl! { forall(x in 0..3) exists(y in 0..3) P[a = x](*a == y) >= 1 });
    is_violated(hyperpctl! { exists(y in 0..3) forall(x in 0..3) P[a = x](*a == y) >= 1 });
    holds(hyperpctl! { forall(x in 0..4) forall(y in 0..x) P[a = x](*a > y) >= 1 && x > y });
}

#[test]
fn an_empty_range() {
    let none: [u8; 0] = [];
    holds(hyperpctl! { forall(x in none) P[a = x](*a > 9) >= 1 });
    is_violated(hyperpctl! { exists(x in none) P[a = x](*a < 9) >= 1 });
}

#[test]
fn values_may_be_patterns_references_and_bounds() {
    let names = [String::from("ab"), String::from("cde")];
    holds(hyperpctl! {
        forall((index, name) in names.iter().enumerate())
            P[a = Clock::endless()](X[name.len()] a.now == index as u64 + 2) >= 1
    });
}

#[test]
fn settled_terms_take_no_more_samples() {
    let property =
        hyperpctl! { forall(p in [1.0, 0.52]) P[a = |rng| rng.random_bool(p)](*a) >= 0.5 };
    let report = gives(Verdict::Holds, property, &Config::default());
    let [easy, hard] = report.estimates() else { panic!("{report:?}") };
    assert!(easy.samples() < 100 && hard.samples() == report.samples() && hard.samples() > 1000);
}

#[test]
fn too_many_values_are_refused() {
    let (config, limit) = (Config::default(), ["forall", "100000"]);
    is_refused(hyperpctl! { forall(x in 0u64..) P[a = x](*a > 0) >= 0 }, &config, &limit);
    is_refused(
        hyperpctl! { forall(x in 0..400) forall(y in 0..400) P[a = x](*a > y) >= 0 },
        &config,
        &limit,
    );
    is_refused(
        hyperpctl! { P[a = Clock::endless()](forall(x in 0u64..) F a.now == x) > 0 },
        &config,
        &limit,
    );
}
