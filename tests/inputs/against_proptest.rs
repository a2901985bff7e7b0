//! Compares our shrinking with proptest's, for the table in `docs/performance.md`.

use std::collections::BTreeSet;
use std::fmt::Debug;

use hyperpctl::InputRng;
use hyperpctl::prelude::*;
use proptest::collection::vec;
use proptest::strategy::{Just, Strategy};
use proptest::test_runner::{self, RngAlgorithm, TestCaseError, TestError, TestRng, TestRunner};

const SEEDS: u8 = 20;

/// Returns the input `v` that a violation names.
fn our_input(property: &dyn Property, seed: u8) -> Option<String> {
    let report = property.check(&Config::default().seed(seed.into())).unwrap().to_string();
    let (_, rest) = report.lines().next()?.split_once("v = ")?;
    Some(rest.split(';').next()?.to_owned())
}

fn proptests_input<S: Strategy>(
    strategy: &S,
    holds: fn(&S::Value) -> bool,
    seed: u8,
) -> Option<String> {
    let config = test_runner::Config { failure_persistence: None, ..Default::default() };
    let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let test = |v| if holds(&v) { Ok(()) } else { Err(TestCaseError::fail("")) };
    match TestRunner::new_with_rng(config, rng).run(strategy, test) {
        Err(TestError::Fail(_, input)) => Some(format!("{input:?}")),
        _ => None,
    }
}

/// Counts the seeds that shrink to `least`. `strategy` and `draw` give the same set of values.
fn compare<T: Debug + Sync + 'static>(
    least: &str,
    strategy: &(impl Strategy<Value = T> + Sync),
    draw: fn(&mut InputRng) -> T,
    holds: fn(&T) -> bool,
) {
    let count = |input: &dyn Fn(u8) -> Option<String>| {
        (0..SEEDS).filter(|&seed| input(seed).as_deref() == Some(least)).count()
    };
    let theirs = count(&|seed| proptests_input(strategy, holds, seed));
    let adapted = count(&|seed| our_input(&hyperpctl! { forall(v from strategy) holds(&v) }, seed));
    let ours =
        count(&|seed| our_input(&hyperpctl! { forall(v from |rng| draw(rng)) holds(&v) }, seed));
    println!("| `{least}` | {theirs} | {adapted} | {ours} |");
    assert!(adapted >= theirs && ours >= theirs, "{least}");
}

#[test]
#[ignore = "the table in docs/performance.md"]
fn we_reach_the_least_input_as_often_as_proptest() {
    let number = |rng: &mut InputRng| rng.input(0..=u64::MAX);
    compare("1000003", &(0..=u64::MAX), number, |&n| n < 1_000_003);
    compare("17", &(0..=u64::MAX), number, |&n| n % 100 != 17);

    let lists = vec(0..1000u32, 0..100);
    let list = |rng: &mut InputRng| (0..rng.input(0..100)).map(|_| rng.input(0..1000)).collect();
    compare("[900]", &lists, list, |v| v.iter().all(|&item| item < 900));
    compare("[1, 0]", &lists, list, |v| v.is_sorted());
    compare("[0, 0]", &lists, list, |v| BTreeSet::from_iter(v).len() == v.len());

    let pairs = (1..=1000u32).prop_flat_map(|n| (Just(n), 0..n));
    let pair = |rng: &mut InputRng| {
        let n = rng.input(1..=1000);
        (n, rng.input(0..n))
    };
    compare("(501, 500)", &pairs, pair, |&(_, k)| k < 500);
}
