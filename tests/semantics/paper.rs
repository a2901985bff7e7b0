//! Each example formula of the paper, with a true and a false instance around its exact value.

use hyperpctl::prelude::*;

use crate::support::{Chain, gives, holds, is_near, is_violated};

/// State 0 has the label a, and moves to 1, which keeps it, or to 2, which loses it for a step.
/// From 2 it goes on to 3, which has it again, or to 4, which never does.
///
/// So a is on `1111…` with probability 1/2, on `1011…` with 1/8, and on `1000…` with 3/8.
const FORK: &[&[f64]] = &[
    &[0.0, 0.5, 0.5],
    &[0.0, 1.0],
    &[0.0, 0.0, 0.0, 0.25, 0.75],
    &[0.0, 0.0, 0.0, 1.0],
    &[0.0, 0.0, 0.0, 0.0, 1.0],
];

fn fork(at: usize) -> Chain {
    Chain::new(FORK, at)
}

impl Chain {
    fn a(&self) -> bool {
        [0, 1, 3].contains(&self.at)
    }
}

/// `above(c)` claims that something is above c, and that something is `exact`.
#[track_caller]
fn is_bracketed<P: Property>(above: impl Fn(f64) -> P, exact: f64) {
    for method in [Method::Adaptive, Method::Sprt] {
        let config = Config::default().method(method);
        let _ = gives(Verdict::Holds, above(exact - 0.05), &config);
        let _ = gives(Verdict::Violated, above(exact + 0.05), &config);
    }
}

/// From states 0 and 2: the second path gets a at position 1 with probability 1/4, or never.
#[test]
fn a_tuple_of_paths() {
    is_near(hyperpctl! { P[x = fork(0), y = fork(2)](x.a() U y.a()) }, 0.25);
    is_bracketed(|p| hyperpctl! { P[x = fork(0), y = fork(2)](x.a() U y.a()) > p }, 0.25);
}

#[test]
fn a_sum_of_probabilities() {
    let exact = 0.25 + 0.5;
    is_near(hyperpctl! { P[x = fork(2)](F x.a()) + P[y = fork(0)](G y.a()) }, exact);
    is_bracketed(|p| hyperpctl! { P[x = fork(2)](F x.a()) + P[y = fork(0)](G y.a()) > p }, exact);
}

/// The second path gets a at position 2, with probability 3/4, or never. So the inner probability
/// is 3/4 if the first path still has a at position 1, which is half the time, and else 0.
#[test]
fn an_inner_formula_reads_the_outer_paths_future() {
    const LATE: &[&[f64]] = &[
        &[1.0],
        &[0.0, 1.0],
        &[0.0, 0.0, 0.0, 0.0, 1.0],
        &[0.0, 0.0, 0.0, 1.0],
        &[0.0, 0.0, 0.0, 0.75, 0.0, 0.25],
        &[0.0, 0.0, 0.0, 0.0, 0.0, 1.0],
    ];
    let nested = |inner: f64, outer: f64| {
        hyperpctl! { P[x = fork(0)](P[y = Chain::new(LATE, 2)](x.a() U y.a()) > inner) > outer }
    };
    // Fresh futures of x would make the inner probability 3/8 on every path.
    is_bracketed(|outer| nested(0.5, outer), 0.5);
    is_bracketed(|outer| nested(0.2, outer), 0.5);
    is_violated(nested(0.9, 0.05));
}

#[test]
fn the_first_figure_gives_a_quarter() {
    const FIGURE: &[&[f64]] =
        &[&[0.0, 1.0], &[0.0, 0.0, 0.5, 0.5], &[0.0, 0.0, 1.0], &[0.0, 0.0, 0.0, 1.0]];
    let above = |p: f64| {
        hyperpctl! {
            <Chain = Chain::new(FIGURE, 0)>
            P[x, y]((x.at == 0 && y.at == 0) && F(x.at == 3 && y.at == 3)) > p
        }
    };
    is_near(
        hyperpctl! { <Chain = Chain::new(FIGURE, 0)> P[x, y](F(x.at == 3 && y.at == 3)) },
        0.25,
    );
    holds(above(1.0 / 6.0));
    is_violated(above(0.25));
}

/// State 0 moves to 1 or 2. The goal is 3, which 1 reaches with probability 0.9, and 2 with 0.1.
const TREE: &[&[f64]] = &[
    &[0.0, 0.3, 0.7],
    &[0.0, 0.0, 0.0, 0.9, 0.1],
    &[0.0, 0.0, 0.0, 0.1, 0.9],
    &[0.0, 0.0, 0.0, 1.0],
    &[0.0, 0.0, 0.0, 0.0, 1.0],
];

/// The chance that some state of a path has an inner probability above 0.5: the path passes state
/// 1, or reaches the goal through state 2.
const PASSES_A_GOOD_STATE: f64 = 0.3 + 0.7 * 0.1;

/// y is in state 0 at position 0, so the inner probability is z's chance of the goal within a step.
#[test]
fn one_inner_path_branches_and_the_other_starts_afresh() {
    let above = |c: f64| {
        hyperpctl! {
            <Chain = Chain::new(TREE, 0)> P[x](F(P[y, z from x](y.at == 0 U z.at == 3) > 0.5)) > c
        }
    };
    is_bracketed(above, PASSES_A_GOOD_STATE);
}

/// Now y branches too. It is in state 0 only where z cannot get to the goal in time, so the inner
/// probability is 1 at the goal and 0 elsewhere.
#[test]
fn both_inner_paths_branch() {
    let above = |c: f64| {
        hyperpctl! {
            <Chain = Chain::new(TREE, 0)> P[x](F (P[y, z](y.at == 0 U z.at == 3) > 0.5)@x) > c
        }
    };
    let exact = 0.3 * 0.9 + 0.7 * 0.1;
    is_bracketed(above, exact);
    let config = Config::default().delta(0.005);
    let _ = gives(Verdict::Violated, above((exact + PASSES_A_GOOD_STATE) / 2.0), &config);
}

/// The body holds if x is in state 1 at position 1 (chance 0.3) and y in state 2 (chance 0.7).
#[test]
fn the_order_of_quantifiers_matters() {
    let x_first = |c: f64| {
        hyperpctl! { <Chain = Chain::new(TREE, 0)> P[x](P[y](X(x.at == 1 && y.at == 2)) > 0.1) > c }
    };
    let y_first = |c: f64| {
        hyperpctl! { <Chain = Chain::new(TREE, 0)> P[y](P[x](X(x.at == 1 && y.at == 2)) > 0.1) > c }
    };
    is_bracketed(x_first, 0.3);
    is_bracketed(y_first, 0.7);
}

#[test]
fn the_ratio_of_the_second_theorem_is_a_half() {
    const THIRD: f64 = 1.0 / 3.0;
    // The last chance is 1 only to absorb rounding.
    const FIGURE: &[&[f64]] =
        &[&[0.0, THIRD, THIRD, 1.0], &[0.0, 1.0], &[0.0, 0.0, 1.0], &[0.0, 0.0, 0.0, 1.0]];
    let equals = |c: f64| {
        hyperpctl! {
            <Chain = Chain::new(FIGURE, 0)>
            P[x](x.at == 0 => F x.at == 3) / P[y](y.at == 0 => F y.at >= 2) == c
        }
    };
    holds(equals(0.5));
    is_violated(equals(THIRD));
    is_violated(equals(0.52));
}

/// PCTL*'s `P>c [ X P[0.8, 0.95] [ F goal ] ]`, whose inner formula holds in state 1 alone.
#[test]
fn pctl_embeds() {
    let above = |c: f64| {
        hyperpctl! { P[x = Chain::new(TREE, 0)](X (0.8 <= P[y](F y.at == 3) <= 0.95)@x) > c }
    };
    holds(above(0.25));
    is_violated(above(0.35));
}

/// Two paths from one state both reach the goal with 0.34², 0.9² or 0.1².
#[test]
fn states_are_quantified() {
    let some_state = |p: f64| {
        hyperpctl! {
            exists(s in 0..3)
                P[x = Chain::new(TREE, s), y = Chain::new(TREE, s)](F(x.at == 3 && y.at == 3)) > p
        }
    };
    is_bracketed(some_state, 0.81);
}

/// The cause is that two paths agree at position 1, and the effect that they agree in the end.
#[test]
fn a_cause_on_two_paths_raises_the_chance_of_its_effect() {
    let raises_by = |margin: f64| {
        hyperpctl! {
            <Chain = Chain::new(TREE, 0)>
            P[x, y]((X x.at == y.at) && X[2] x.at == y.at) / P[x, y](X x.at == y.at)
                > P[x, y]((X x.at != y.at) && X[2] x.at == y.at) / P[x, y](X x.at != y.at) + margin
        }
    };
    let (with_cause, without) = (0.9 * 0.9 + 0.1 * 0.1, 2.0 * 0.9 * 0.1);
    holds(raises_by(0.0));
    is_bracketed(raises_by, with_cause - without);
}
