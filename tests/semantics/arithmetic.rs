//! Nonlinear terms and conditions.

use hyperpctl::prelude::*;

use crate::support::{holds, is_inconclusive, is_near, is_refused, is_violated, says};

fn coin(p: f64, rng: &mut PathRng) -> bool {
    rng.random_bool(p)
}

macro_rules! functions {
    ($($function:ident)*) => {$(
        is_near(hyperpctl! { $function(P[a = |rng| coin(0.4, rng)](*a)) }, 0.4f64.$function());
    )*};
}

#[test]
fn each_function_has_its_value() {
    functions!(abs sqrt exp ln log2 sin cos tan asin acos atan);
    is_near(hyperpctl! { pow(P[a = |rng| coin(0.4, rng)](*a), 3) }, 0.064);
    is_near(hyperpctl! { pow(2, -P[a = |rng| coin(0.4, rng)](*a)) }, 0.5f64.powf(0.4));
}

#[test]
fn each_operator_has_its_value() {
    let (p, q) = (0.25, 0.8);
    is_near(hyperpctl! { P[a = |rng| coin(p, rng)](*a) * P[b = |rng| coin(q, rng)](*b) }, p * q);
    is_near(hyperpctl! { P[a = |rng| coin(p, rng)](*a) / P[b = |rng| coin(q, rng)](*b) }, p / q);
    is_near(hyperpctl! { min(P[a = |rng| coin(p, rng)](*a), P[b = |rng| coin(q, rng)](*b)) }, p);
    is_near(hyperpctl! { max(P[a = |rng| coin(p, rng)](*a), P[b = |rng| coin(q, rng)](*b)) }, q);
    is_near(hyperpctl! { 1 - 2 * P[a = |rng| coin(p, rng)](*a) / 4 - 1 / 8 }, 0.75);
}

#[test]
fn entropy_is_in_bits() {
    let draw = |rng: &mut PathRng| [0, 0, 1, 2][rng.random_range(0..4)];
    let bits = hyperpctl! {
        <u8 = |rng| draw(rng)> entropy(P[a](*a == 0), P[a](*a == 1), P[a](*a == 2), P[a](*a == 3))
    };
    is_near(bits, 1.5);
}

/// The claim is true on a ring around (0.5, 0.5), and false both inside and outside it.
#[test]
fn a_region_need_not_be_convex() {
    let on_the_ring = |p: f64, q: f64| {
        hyperpctl! {
            sqrt(pow(P[a = |rng| coin(p, rng)](*a) - 0.5, 2) + pow(P[b = |rng| coin(q, rng)](*b) - 0.5, 2))
                ~[0.05] 0.25
        }
    };
    holds(on_the_ring(0.65, 0.7));
    holds(on_the_ring(0.25, 0.5));
    is_violated(on_the_ring(0.5, 0.5));
    is_violated(on_the_ring(0.9, 0.2));
}

#[test]
fn given_conditions_and_an_implication_does_not() {
    is_near(hyperpctl! { P[a = |rng| rng.random_range(1..=6)](*a == 6 given *a > 3) }, 1.0 / 3.0);
    is_near(hyperpctl! { P[a = |rng| rng.random_range(1..=6)](*a > 3 => *a == 6) }, 2.0 / 3.0);
    let loosest = hyperpctl! { P[a = |rng| rng.random_range(1..=6)](*a == 1 || *a == 6 given *a == 5 || *a == 6) };
    is_near(loosest, 0.5);
}

#[test]
fn an_undefined_term_decides_nothing() {
    let config = Config::default().max_samples(5000);
    let undefined = ["undefined"];
    is_inconclusive(hyperpctl! { P[a = false](*a) / P[b = false](*b) >= 0.5 }, &config, &undefined);
    is_inconclusive(hyperpctl! { P[a = false](*a) / P[b = false](*b) != 0.5 }, &config, &undefined);
    is_inconclusive(hyperpctl! { ln(P[a = false](*a)) < 0 }, &config, &undefined);
    is_inconclusive(hyperpctl! { sqrt(P[a = false](*a) - 0.5) >= 0 }, &config, &undefined);
    is_inconclusive(
        hyperpctl! { max(ln(P[a = false](*a)), P[b = true](*b)) > 0.5 },
        &config,
        &undefined,
    );

    let estimate = hyperpctl! { P[a = false](*a) / P[b = false](*b) }.estimate(&config).unwrap();
    assert!(estimate.value().is_nan() && !estimate.converged());
    says(estimate, &undefined);
}

#[test]
fn a_condition_that_never_occurs_is_named() {
    let config = Config::default().max_samples(5000);
    let reason = ["the condition of `P[a = 1](*a == 1 given *a == 2)` never occurred"];
    is_inconclusive(hyperpctl! { P[a = 1](*a == 1 given *a == 2) >= 0 }, &config, &reason);
}

#[test]
fn constants_must_be_finite() {
    let config = Config::default();
    for c in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        is_refused(hyperpctl! { P[a = true](*a) >= c }, &config, &["not finite"]);
        is_refused(hyperpctl! { P[a = true](*a) * min(c, 1) >= 0.5 }, &config, &["not finite"]);
        is_refused(hyperpctl! { P[a = true](*a) ~[c] 1 }, &config, &["not finite"]);
        says(hyperpctl! { P[a = true](*a) + c }.estimate(&config).unwrap_err(), &["not finite"]);
    }
    is_refused(hyperpctl! { P[a = true](*a) / 0 >= 1 }, &config, &["not finite"]);
    is_refused(hyperpctl! { P[a = true](*a) ~[-0.1] 1 }, &config, &["tolerance", "-0.1"]);
}
