//! Holds the cache's leak to an exact enumeration, and checks other policies against its baseline.

use std::collections::BTreeMap;
use std::path::Path;

use case_studies::cache::Policy;
use case_studies::cache_leak::{SHAPE, Shape, attack, leak, leaks_no_more};
use hyperpctl::__private::harness::{BaselineMode, check_against_file};
use hyperpctl::prelude::*;

/// Returns the chance of each view, by running the attack on every sequence of choices.
fn views(shape: Shape, policy: Policy, secret: usize) -> BTreeMap<u32, f64> {
    let mut chances = BTreeMap::new();
    let mut beginnings = vec![Vec::new()];
    while let Some(beginning) = beginnings.pop() {
        let (mut made, mut chance) = (Vec::new(), 1.0);
        let view = attack(shape, policy, secret, &mut |choices| {
            if made.len() >= beginning.len() {
                beginnings.extend((1..choices).map(|other| [&made[..], &[other]].concat()));
            }
            let choice = beginning.get(made.len()).copied().unwrap_or(0);
            made.push(choice);
            chance /= choices as f64;
            choice
        });
        *chances.entry(view).or_default() += chance;
    }
    chances
}

fn exact_bits(shape: Shape, policy: Policy) -> f64 {
    let mut best = BTreeMap::new();
    for (view, chance) in (0..shape.sets).flat_map(|secret| views(shape, policy, secret)) {
        let best = best.entry(view).or_insert(0.0);
        *best = chance.max(*best);
    }
    best.values().sum::<f64>().log2()
}

#[track_caller]
fn is_near(shape: Shape, policy: Policy, bits: f64) {
    let estimate = leak(shape, policy).estimate(&Config::default().delta(0.1)).unwrap();
    println!("{shape:?}, {policy:?}: {bits:.3} and {estimate}");
    assert!(
        estimate.converged() && estimate.low() <= bits && bits <= estimate.high(),
        "{bits}: {estimate}"
    );
}

#[test]
fn a_small_cache_leaks_what_an_enumeration_gives() {
    let shape = Shape { sets: 4, ways: 2 };
    for policy in [Policy::Lru, Policy::Fifo, Policy::Random] {
        is_near(shape, policy, exact_bits(shape, policy));
    }
}

#[test]
fn the_full_cache_leaks_what_the_study_says() {
    is_near(SHAPE, Policy::Lru, 3.0);
    // Half of the runs show the set, and the others leave a blind guess.
    is_near(SHAPE, Policy::Fifo, 4.5f64.log2());
    // A probe misses with the chance 11/32 in the victim's set, and 1/4 in any other. The spy names a set
    // that missed, if there is one.
    let none = 0.75f64.powi(8);
    is_near(SHAPE, Policy::Random, ((1.0 - none) * 11.0 / 8.0 + none * 7.0 / 8.0).log2());
}

#[test]
fn only_a_leakier_policy_fails_the_baseline() {
    let name = "baselines/test.properties.study.cache_leak.pinned.txt";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    for (policy, verdict) in [(Policy::Lru, Verdict::Violated), (Policy::Random, Verdict::Holds)] {
        let config = Config::default().delta(0.02);
        let report =
            check_against_file(&leaks_no_more(policy), &config, &path, BaselineMode::Check)
                .unwrap();
        println!("{report}");
        assert_eq!(report.verdict(), verdict, "{report}");
    }
}
