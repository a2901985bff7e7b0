//! The calibration rows for `forall(x from …)`, at the default `input_delta`.

use hyperpctl::prelude::*;

use crate::case::{Case, case, unit};

const INPUT_DELTA: f64 = 0.05;

/// Inputs that are not bad lie on the threshold, where a false violation is likeliest.
pub const INPUTS: &[Case] = &[
    case!("`forall(from)` of `P >= 0.5`, 5% of inputs bad", From 0.5, band 0.4, 200 seeds, |x| hyperpctl! {
        forall(is_bad from |rng| rng.random_bool(INPUT_DELTA))
            P[a = unit](*a < if is_bad { x } else { 0.5 }) >= 0.5
    }),
    case!("The same, every input on the edge", From 0.5, band 0.4, 100 seeds, |x| hyperpctl! {
        forall(start from 0.0..0.5) P[a = unit]((start..start + x).contains(a)) >= 0.5
    }),
    case!("The same, one of 12 listed values", From 0.5, band 0.4, 400 seeds, |x| hyperpctl! {
        forall(n from 0..12) P[a = unit](*a < if n == 5 { x } else { 0.5 }) >= 0.5
    }),
    case!("The same, one of 12 inputs that repeat", From 0.5, band 0.4, 100 seeds, |x| hyperpctl! {
        forall(n from |rng| rng.random_range(0..12)) P[a = unit](*a < if n == 5 { x } else { 0.5 }) >= 0.5
    }),
    case!("The same, a single input", From 0.5, band 0.4, 400 seeds, |x| hyperpctl! {
        forall(p from |_| x) P[a = unit](*a < p) >= 0.5
    }),
    case!("The same, 5% of inputs bad, with one bet", From 0.5, band 0.03, 100 seeds, |x| hyperpctl! {
        forall(u from |rng| rng.random::<f64>()) P[a = unit](*a < if u < INPUT_DELTA { x } else { 0.5 }) >= 0.5
    }),
    case!("`forall(from)` of `D == D`, 5% of inputs bad, and the others agree", UpTo 0.0, band 0.004, 100 seeds, |x| hyperpctl! {
        forall(u from |rng| rng.random::<f64>())
            D[a = unit](*a < 0.5) == D[a = unit](*a < 0.5 + if u < INPUT_DELTA { x } else { 0.0 })
    }),
    case!("`exists(from)` of `P > 0.5`, true for 5% of inputs", Above 0.5, band 0.4, 200 seeds, |x| hyperpctl! {
        exists(is_good from |rng| rng.random_bool(INPUT_DELTA))
            P[a = unit](*a < if is_good { x } else { 0.5 }) > 0.5
    }),
];
