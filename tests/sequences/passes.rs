//! What a pass of `items` costs and says, and the samples that are no plain list of numbers.

use hyperpctl::prelude::*;

use super::*;
use crate::support::{Clock, gives, is_inconclusive, is_refused, says};

#[test]
fn two_sound_generators_pass() {
    let covered = "over the length, the values, ranges and equal pairs of all items, each bit and each pair of bits";
    let report = compare_bytes([key, other_key], &Config::default());
    has(Verdict::Holds, &report, &[covered]);
    assert!(report.samples() <= 900_000 && report.warnings().is_empty(), "{report}");
}

#[test]
fn a_pass_says_what_it_leaves_out() {
    let long: Source<u8> = |rng| bytes(rng, 100);
    let parts = ["only the first 64 of 100 items, each bit and the pairs of the first 512 bits"];
    has(Verdict::Holds, compare_bytes([long, long], &coarse()), &parts);
    let long: Source<f64> = |rng| (0..100).map(|_| rng.random()).collect();
    has(
        Verdict::Holds,
        compare_floats([long, long], &coarse()),
        &["only the first 64 of 100 items;"],
    );
}

#[test]
fn lengths_may_vary() {
    fn up_to(most: usize, step: usize, rng: &mut PathRng) -> Vec<u8> {
        let length = rng.random_range(0..most / step) * step;
        bytes(rng, length)
    }
    let any: Source<u8> = |rng| up_to(12, 1, rng);
    has(
        Verdict::Holds,
        compare_bytes([any, |rng| up_to(12, 1, &mut unrelated(rng))], &coarse()),
        &[],
    );
    has(Verdict::Violated, compare_bytes([any, |rng| up_to(12, 2, rng)], &coarse()), &["x.len()"]);
    let marked: Source<u8> = |rng| {
        let mut bytes = up_to(12, 1, rng);
        bytes.iter_mut().skip(5).take(1).for_each(|byte| *byte = 9);
        bytes
    };
    has(Verdict::Violated, compare_bytes([marked, any], &coarse()), &["x.len() > 5 && x[5] == 9"]);
}

#[test]
fn a_missing_item_is_not_a_zero() {
    has(
        Verdict::Violated,
        compare_bytes([|_| vec![0], |_| vec![0, 0]], &coarse()),
        &["x.len() == "],
    );
}

#[test]
fn empty_sequences_pass_with_a_warning() {
    let empty: Source<u8> = |rng| key(rng)[..0].to_vec();
    let report = compare_bytes([empty; 2], &coarse());
    has(Verdict::Holds, report, &["at most 0 of the", "had an item"]);
    has(Verdict::Violated, compare_bytes([empty, key], &coarse()), &["x.len() == "]);
}

#[test]
fn all_nans_are_one_value_and_so_are_both_zeros() {
    fn sometimes(special: f64, share: f64, rng: &mut PathRng) -> Vec<f64> {
        (0..3).map(|_| if rng.random_bool(share) { special } else { rng.random() }).collect()
    }
    let nans: Source<f64> = |rng| sometimes(f64::NAN, 0.3, rng);
    let passing: [[Source<f64>; 2]; 2] = [
        [nans, |rng| sometimes(-f64::NAN, 0.3, &mut unrelated(rng))],
        [|rng| sometimes(0.0, 0.3, rng), |rng| sometimes(-0.0, 0.3, &mut unrelated(rng))],
    ];
    for sides in passing {
        let report = compare_floats(sides, &coarse());
        assert!(report.verdict() == Verdict::Holds && report.warnings().is_empty(), "{report}");
    }
    let report = compare_floats([nans, |rng| sometimes(f64::INFINITY, 0.3, rng)], &coarse());
    has(Verdict::Violated, &report, &[]);
    let text = report.to_string();
    assert!(text.contains(".is_nan()") || text.contains("f64::INFINITY"), "{text}");
    let only_nans: Source<f64> = |rng| vec![f64::NAN; rng.random_range(1..3)];
    let report = compare_floats([only_nans; 2], &coarse());
    has(Verdict::Holds, report, &["had a finite number"]);
}

#[test]
fn never_is_one_more_length() {
    let read_at = |end: u64| {
        hyperpctl! {
            D[c = Clock::until(3)]([c.now] when c.now == 3) ~[0, items] D[c = Clock::until(end)]([c.now] when c.now == 3)
        }
    };
    let _ = gives(Verdict::Holds, read_at(5), &coarse());
    let _ = gives(Verdict::Violated, read_at(2), &coarse());
}

#[test]
fn undecided_samples_count_against_both_verdicts() {
    let property = hyperpctl! {
        D[c = Clock::endless(), let k = key](k.clone() when c.now > 5 || k[0] >= 64) ~[0, items] D[k = key](k.clone())
    };
    is_inconclusive(property, &coarse().max_steps(2), &["max_steps"]);
}

#[test]
fn a_tolerance_is_met_or_exceeded() {
    let within = |epsilon: f64| {
        hyperpctl! {
            D[x = |rng| [rng.random_bool(0.5), rng.random_bool(0.7)]](*x) ~[epsilon, items] D[x = |rng| rng.random::<[bool; 2]>()](*x)
        }
    };
    let _ = gives(Verdict::Holds, within(0.2), &coarse());
    says(gives(Verdict::Violated, within(0.15), &coarse()), &["x[1]"]);
}

#[test]
fn an_estimate_contains_the_widest_gap() {
    let distance = |left: Source<u8>| {
        let query = hyperpctl! { D[x = left](x[16..20].to_vec()) ~[_, items] D[x = key](x[16..20].to_vec()) };
        query.estimate(&Config::default().delta(0.03)).unwrap()
    };
    let odd: Source<u8> = |rng| {
        let mut key = other_key(rng);
        key[19] ^= (key[16] ^ key[17] ^ key[19]) & 1;
        key
    };
    for (left, exact) in [(other_key as Source<u8>, 0.0), (key_with_biased_bit, 0.05), (odd, 0.5)] {
        let estimate = distance(left);
        assert!(
            estimate.converged() && (estimate.low()..=estimate.high()).contains(&exact),
            "{estimate}"
        );
    }
}

#[test]
fn quantifiers_and_chains_take_items() {
    let share = |secret: u8, mask: u8, rng: &mut PathRng| {
        rng.random::<[u8; 4]>().map(|pad| pad & mask ^ secret)
    };
    let hides = |mask: u8| {
        hyperpctl! {
            forall(secret in [1, 0x80]) D[x = |rng| share(0, mask, rng)](*x) ~[0, items] D[x = |rng| share(secret, mask, rng)](*x)
        }
    };
    let _ = gives(Verdict::Holds, hides(0xff), &coarse());
    says(gives(Verdict::Violated, hides(0x7f), &coarse()), &["secret = 128"]);

    let drawn = hyperpctl! {
        forall(secret from 0..=u8::MAX) D[x = |rng| share(0, 0x7f, rng)](*x) ~[0, items] D[x = |rng| share(secret, 0x7f, rng)](*x)
    };
    says(gives(Verdict::Violated, drawn, &Config::default().delta(0.1)), &["secret = 128"]);

    let chain = |last: u8| {
        hyperpctl! {
            D[x = [1, 2]](*x) ~[0, items] D[x = [1, 2]](*x) == D[x = [1, last]](*x)
        }
    };
    let _ = gives(Verdict::Holds, chain(2), &coarse());
    let _ = gives(Verdict::Violated, chain(3), &coarse());
}

#[test]
fn the_threads_change_nothing() {
    fn pairs(rng: &mut PathRng) -> Vec<(u8, u64)> {
        (0..6).map(|at| (at, rng.random())).collect()
    }
    let reports = [1, 3].map(|threads| {
        let config = coarse().threads(threads);
        [
            compare_bytes([key, other_key], &config),
            compare_bytes([key_with_biased_bit, key], &config.clone().delta(0.01)),
            compare_pairs([pairs, |rng| pairs(&mut unrelated(rng))], &config.delta(0.03)),
        ]
        .map(|report| report.to_string())
    });
    assert_eq!(reports[0], reports[1]);
}

#[test]
fn too_long_a_sequence_is_refused_at_its_first_sample() {
    let long = hyperpctl! { D[x = vec![0u8; 65_537]](x.clone()) ~[0, items] D[x = key](x.clone()) };
    is_refused(long, &coarse(), &["sample 0 of", "has 65537 items", "at most 65536"]);
    let long =
        hyperpctl! { D[c = Clock::endless()](X[0..1u64 << 40] c.now) == D[x = vec![0]](x.clone()) };
    is_refused(long, &coarse(), &["has 1099511627776 positions", "at most 65536"]);
}

#[test]
fn the_papers_method_refuses_items() {
    let property = hyperpctl! { D[x = key](x.clone()) ~[0, items] D[x = key](x.clone()) };
    is_refused(property, &coarse().method(Method::Sprt), &["`items`"]);
}

#[test]
fn a_pass_says_that_its_search_was_cut_short() {
    let property =
        hyperpctl! { D[x = key](x.clone()) ~[0, ratio = 2, items] D[x = other_key](x.clone()) };
    says(
        gives(Verdict::Holds, property, &coarse().max_samples(5000)),
        &["cut the wider search short"],
    );
}
