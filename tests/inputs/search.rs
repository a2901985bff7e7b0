//! The search finds what independent draws do not, within its budget.

use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::models::{coin, quick};
use crate::support::{gives, says};

/// Only 1 in about 24,000 inputs has more than 27 of its 32 bits set.
fn most_bits_set(limit: f64) -> impl Property {
    hyperpctl! {
        forall(bits from |rng| [(); 32].map(|_| rng.random::<bool>()), let set = bits.iter().filter(|bit| **bit).count())
            P[x = |rng| coin(set as f64 / 32.0, rng)](*x) <= limit
    }
}

#[test]
fn the_search_climbs_to_an_input_that_draws_would_not_give() {
    let _ = gives(Holds, most_bits_set(0.9), &quick().search_runs(0));
    for seed in 0..3 {
        let config = quick().delta(0.02).search_runs(500_000).seed(seed);
        says(gives(Violated, most_bits_set(0.9), &config), &["found by a search"]);
    }
}

#[test]
fn the_search_finds_a_rare_input_among_many_more_draws() {
    let property = hyperpctl! {
        forall(n from |rng| rng.random_range(0..1000)) P[x = |rng| coin(0.5, rng)](*x || n == 777) <= 0.5
    };
    for seed in 0..3 {
        let config = quick().input_delta(0.5).search_runs(2_000_000).seed(seed);
        says(gives(Violated, property, &config), &["for n = 777"]);
    }
}

/// Twenty link delays, of which only nearly the greatest make an election too slow.
#[test]
fn a_fault_at_the_greatest_input_is_found_at_the_defaults() {
    let property = hyperpctl! {
        forall(
            d from |rng| [(); 20].map(|_| rng.input(0..=4u8)),
            let rate = 0.004 * (f64::from(d.iter().sum::<u8>()) / 80.0).powi(8)
        )
            P[x = |rng| coin(rate, rng)](*x) <= 0.001
    };
    for seed in 0..20 {
        let report = gives(Violated, property, &Config::default().seed(seed));
        assert!(report.samples() < 1_500_000, "{report}");
    }
}

#[test]
fn least_and_equal_inputs_are_tried() {
    let fails_if = |is_bad: fn(&[i32; 20]) -> bool| {
        let drawn = hyperpctl! {
            forall(v from |rng| [(); 20].map(|_| rng.input(-50..=50))) P[x = |rng| coin(0.1, rng)](*x || is_bad(&v)) <= 0.5
        };
        let plain = hyperpctl! { forall(v from |rng| [(); 20].map(|_| rng.random_range(-50..=50))) !is_bad(&v) };
        says(gives(Violated, drawn, &quick()), &["found by a search"]);
        says(gives(Violated, plain, &quick()), &["found by a search"]);
    };
    fails_if(|v| v.iter().all(|&x| x == -50));
    fails_if(|v| v.iter().all(|&x| x.abs() < 50 && x != 0 && x.abs_diff(v[0]) <= 1));
}

#[test]
fn a_gross_fault_at_a_rare_input_is_mostly_found_early_in_the_pass() {
    let property = hyperpctl! {
        forall(n from 0..1_000_000u32)
            D[x = |rng| rng.random_range(u32::from(n % 1000 == 617)..6)](*x) == uniform(0..6u32)
    };
    let mut samples = [0, 1, 2, 3, 4].map(|seed| {
        let report = gives(Violated, property, &Config::default().seed(seed));
        says(&report, &["for n = 617 "]);
        report.samples()
    });
    samples.sort_unstable();
    // The pass alone takes over ten million.
    assert!(samples[2] < 4_000_000, "{samples:?}");
}

#[test]
fn only_new_inputs_with_enough_runs_count_as_searched() {
    let searched = |property: &dyn Property| {
        let text = gives(Holds, property, &Config::default().search_runs(300_000)).to_string();
        let before = text.split_once(" more searched").map_or("0", |(before, _)| before);
        before.rsplit(' ').next().unwrap().replace(',', "").parse::<u64>().unwrap()
    };
    // An event of 0.001 takes some 1,000 runs to show.
    let rare =
        hyperpctl! { forall(n from 0..u64::MAX) P[x = |rng| coin(0.0, rng)](*x && n > 0) <= 0.001 };
    assert!((1..=300).contains(&searched(&rare)));
    let few =
        hyperpctl! { forall(n from 0..200) P[x = |rng| coin(0.9, rng)](*x && n < 200) >= 0.5 };
    assert!((1..200).contains(&searched(&few)));
}

#[test]
fn the_search_keeps_to_its_budget() {
    let property = hyperpctl! { forall(p from 0.3..0.7) P[x = |rng| coin(p, rng)](*x) == p };
    let runs = |config: Config| gives(Holds, property, &config).runs();
    let pass = runs(quick().search_runs(0));
    assert!((25_000..=50_000).contains(&(runs(quick().search_runs(50_000)) - pass)));
    assert!((pass / 4..=pass / 2).contains(&(runs(quick()) - pass)));
}
