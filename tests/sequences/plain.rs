//! Comparisons of sequences that do not say `items`.

use hyperpctl::prelude::*;

use super::*;
use crate::support::{gives, holds, is_inconclusive, says};

fn equal(left: Source<u8>) -> impl Property {
    hyperpctl! { D[x = left](x.clone()) == D[x = key](x.clone()) }
}

fn equal_ranges(left: Source<u8>) -> impl Property {
    hyperpctl! { D[x = left](x.clone()) ~[0, ranges] D[x = key](x.clone()) }
}

#[test]
fn equality_is_refuted_by_the_same_events() {
    let report = gives(Verdict::Violated, equal(key_with_biased_bit), &Config::default());
    says(&report, &["x[17] & 0x02 != 0"]);
    assert!(report.estimates()[0].low() > 0.0, "{report}");
}

#[test]
fn the_advice_names_items() {
    let advice = "write `D[x = left](x.clone()) ~[0, items] D[x = key](x.clone())`";
    is_inconclusive(equal(other_key), &Config::default().max_samples(5000), &[advice]);
}

#[test]
fn the_advice_names_items_under_from() {
    let property = hyperpctl! {
        forall(length from 70_000..80_000usize) D[x = |rng| vec![rng.random::<u64>(); length]](x.clone())
            == D[x = |rng| vec![unrelated(rng).random(); length]](x.clone())
    };
    is_inconclusive(
        property,
        &Config::default().search_runs(0),
        &["distinct values", "~[0, items]"],
    );
}

#[test]
fn a_pass_over_ranges_warns_of_an_item_that_is_off() {
    let in_clear: Source<u8> = |rng| [bytes(rng, 31), vec![7]].concat();
    says(
        gives(Verdict::Holds, equal_ranges(in_clear), &coarse()),
        &["`x[31] == 7`", "~[0, items]"],
    );
    // A bit that is off by 0.05 is within ε + δ.
    for left in [other_key as Source<u8>, key_with_biased_bit] {
        let report = gives(Verdict::Holds, equal_ranges(left), &coarse());
        assert!(report.warnings().is_empty(), "{report}");
    }
}

#[test]
fn sequences_of_floats_are_compared_whole() {
    holds(
        hyperpctl! { D[x = vec![0.0, f64::NAN]](x.clone()) == D[x = vec![-0.0, -f64::NAN]](x.clone()) },
    );
    let property = hyperpctl! {
        D[x = |rng| rng.random::<[f32; 3]>()](*x) == D[x = |rng| rng.random::<[f32; 3]>()]([x[0], x[1], x[2] / 2.0])
    };
    says(gives(Verdict::Violated, property, &coarse()), &["[2]"]);
}

#[test]
fn a_sequence_beyond_the_limit_of_items_is_still_compared_whole() {
    let long = |last: u8| [vec![0; 70_000], vec![last]].concat();
    let property = hyperpctl! { D[x = |rng| long(rng.random::<u8>() % 100)](x.clone()) == D[x = |rng| long(rng.random::<u8>() % 50)](x.clone()) };
    let _ = gives(Verdict::Violated, property, &coarse());
}
