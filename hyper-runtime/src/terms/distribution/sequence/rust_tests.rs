//! Each event is written as the Rust in this file, and holds exactly when that Rust does.

#![allow(unused_parens, clippy::precedence, reason = "this is what a report prints")]

use rand::RngExt;

use super::Feature::*;
use super::ValueSet::{List, Range};
use super::*;
use crate::model::PathRng;
use crate::terms::distribution::sequence::row::{Observation, Row};

/// The sequences have 4 to 6 items, drawn from `items`.
#[track_caller]
fn check<T: Ranked>(items: &[T], event: Event, text: &str, rust: fn(&[T]) -> bool) {
    let layout = Layout::of_numbers::<T>(false);
    let has_nan = layout.is_float();
    let writer = Writer { observed: "x", layout, shortest: 4, has_nan, describe: &|_| None };
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    assert_eq!(squeezed(&writer.event(&event)), squeezed(text));
    let rng = &mut PathRng::new(0);
    let mut outcomes = [0; 2];
    for _ in 0..500 {
        let length = rng.random_range(4..=6);
        let x: Vec<_> = (0..length).map(|_| items[rng.random_range(0..items.len())]).collect();
        let bytes = &mut Vec::new();
        Layout::pack(&x, bytes);
        assert_eq!(
            event.holds(&Observation::Items(Row { bytes, layout }).into()),
            rust(&x),
            "{text}"
        );
        outcomes[usize::from(rust(&x))] += 1;
    }
    assert!(!outcomes.contains(&0), "{text} is constant");
}

macro_rules! events {
    ($x:ident in $items:expr; $($feature:expr, $values:expr => $rust:expr;)*) => {$(
        check(&$items, Event { feature: $feature, values: $values }, stringify!($rust), |$x| $rust);
    )*};
}

fn is(value: impl Ranked) -> ValueSet {
    ValueSet::only(value.rank())
}

fn from(value: impl Ranked) -> ValueSet {
    Range(value.rank(), f64::INFINITY.rank())
}

#[test]
fn events_on_signed_integers() {
    let vote = |at, weight| (Event { feature: Item(at), values: is(1i16) }, weight);
    events! { x in [i16::MIN, -1, 0, 1, 6];
        Length, List(vec![4, 6]) => [4, 6].contains(&x.len());
        Item(5), Range(0, 0i16.rank()) => x.len() > 5 && x[5] <= 0;
        Item(1), Range((-1i16).rank(), 1i16.rank()) => (-1..=1).contains(&x[1]);
        Bit(31), is(true) => x[1] as u16 & 0x8000 != 0;
        BitsEqual(1, 66), is(false) => x.len() > 4 && (x[0] as u16 & 0x02 != 0) != (x[4] as u16 & 0x04 != 0);
        Parity(vec![0, 1, 47]), is(true) => (x[0] as u16 & 0x03 ^ x[2] as u16 & 0x8000).count_ones() % 2 == 1;
        ItemsEqual(0, 3), is(true) => x[0] == x[3];
        Difference(0, 1), is(i16::MAX) => x[1].wrapping_sub(x[0]) == 32767;
        CountOf((-1i16).rank()), from(2u8) => x.iter().filter(|a| **a == -1).count() >= 2;
        Ones, Range(0, 9) => x.iter().map(|a| a.count_ones()).sum::<u32>() <= 9;
        Distinct, is(3u8) => x.iter().collect::<std::collections::HashSet<_>>().len() == 3;
        Repeats(2), is(0u8) => x.iter().zip(x.iter().skip(2)).filter(|(a, b)| a == b).count() == 0;
        CountOfStep(1i16.rank()), is(1u8) => x.iter().zip(x.iter().skip(1)).filter(|(a, b)| b.wrapping_sub(**a) == 1).count() == 1;
        OddTriples(1, 3), is(1u8) => x.windows(4).filter(|w| (w[0] ^ w[2] ^ w[3]) & 1 == 1).count() == 1;
        Sum, from(2.5) => x.iter().map(|a| *a as f64).sum::<f64>() >= 2.5;
        SumOfSquares, from(50.0) => x.iter().map(|a| (*a as f64) * (*a as f64)).sum::<f64>() >= 50.0;
        Xor, is(0i16) => x.iter().fold(0, |all, a| all ^ a) == 0;
        WrappingSum, is(0i16) => x.iter().fold(0, |all, a| a.wrapping_add(all)) == 0;
        Weighted(vec![1.0, -0.5]), from(0.1) => x.iter().zip([1.0, -0.5]).map(|(a, weight)| (*a as f64) * weight).sum::<f64>() >= 0.1;
        Votes(vec![vote(0, 1.0), vote(1, -0.5)]), from(0.7) => (1.0 * f64::from(x[0] == 1) - 0.5 * f64::from(x[1] == 1)) >= 0.7;
    }
}

#[test]
fn events_on_floats_with_nans() {
    events! { x in [-0.0, 0.0, 0.25, 3.0, f64::NAN];
        Item(0), from(0.1) => x[0] >= 0.1;
        Item(0), Range(0.1.rank(), NO_NUMBER) => (x[0] >= 0.1 || x[0].is_nan());
        ItemsEqual(0, 1), is(false) => !(x[0] == x[1] || x[0].is_nan() && x[1].is_nan());
        Difference(1, 2), Range(0, 0.0.rank()) => (x[2] - x[1]) <= 0.0;
        Rises, is(1u8) => x.iter().zip(x.iter().skip(1)).filter(|(a, b)| a < b).count() == 1;
        Variation, from(3.5) => x.iter().zip(x.iter().skip(1)).map(|(a, b)| (*b - *a).abs()).sum::<f64>() >= 3.5;
    }
}

#[test]
fn events_on_bools() {
    events! { x in [false, true];
        Item(2), is(false) => !x[2];
        Bit(8), is(true) => x[1];
        BitsEqual(0, 24), is(true) => x[0] == x[3];
        Parity(vec![0, 8, 16]), is(false) => (u8::from(x[0]) ^ u8::from(x[1]) ^ u8::from(x[2])).count_ones() % 2 == 0;
        Ones, is(2u8) => x.iter().filter(|a| **a).count() == 2;
    }
}
