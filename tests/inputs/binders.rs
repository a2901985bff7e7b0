//! Each kind of binder, over each kind of term.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::models::{coin, fails_at, passes, pick, quick, reservoir};
use crate::support::{gives, says};

fn keeps_the_first_item(is_faulty: bool) -> impl Property {
    hyperpctl! {
        forall(n from 1..=40u32, k from 1..=n, let share = f64::from(k) / f64::from(n))
            P[kept = |rng| reservoir(n, k, is_faulty, rng)](kept.contains(&0)) == share
    }
}

#[test]
fn a_probability_is_checked_for_inputs_that_depend_on_each_other() {
    let report = passes(keeps_the_first_item(false));
    says(
        &report,
        &["the claim is true to within", ", except for less than 5% of inputs (364 drawn"],
    );
    assert!(!report.to_string().contains("all"), "{report}");
    fails_at("n = 2, k = 1", keeps_the_first_item(true));
}

fn picks_by_weight(floor: f64) -> impl Property {
    hyperpctl! {
        forall(w from |rng| [(); 3].map(|_| rng.input(1e-9..=1e9)))
            D[x = |rng| pick(&w, floor, rng)](*x) == weights((0..3).zip(w))
    }
}

#[test]
fn a_distribution_is_checked_for_inputs_from_a_closure() {
    let _ = passes(picks_by_weight(0.0));
    for seed in 0..5 {
        let text = gives(Violated, picks_by_weight(1e-6), &quick().seed(seed)).to_string();
        let list = text.split("for w = [").nth(1).unwrap().split(']').next().unwrap();
        let weights: Vec<f64> = list.split(", ").map(|weight| weight.parse().unwrap()).collect();
        // The fault needs a weight below the floor, and no weight needs a second digit.
        assert!(weights.iter().any(|&weight| weight < 1e-6), "{text}");
        assert!(weights.iter().all(|weight| !format!("{weight:e}").contains('.')), "{text}");
    }
}

#[test]
fn a_mean_is_checked_for_drawn_inputs() {
    let mean_is_half = |most: u32| {
        hyperpctl! {
            forall(n from 1..=1000u32)
                E[x = |rng| rng.random_range(0..=n.min(most))](*x in 0..=n) == f64::from(n) / 2.0
        }
    };
    let _ = gives(Holds, mean_is_half(1000), &Config::default().input_delta(0.3));
    let _ = gives(Violated, mean_is_half(900), &Config::default());
}

#[test]
fn a_drawn_threshold_may_be_all_but_zero() {
    let config = Config::default().input_delta(0.2).max_samples(1_000_000);
    let probability = hyperpctl! { forall(p from 0.0..=1.0) P[x = |rng| coin(p, rng)](*x) == p };
    says(gives(Holds, probability, &config), &["δ 0.001 to 0.01"]);
    let _ = gives(Holds, probability, &config.clone().delta(0.1));
    let mean = hyperpctl! {
        forall(p from 0.0..=1.0) E[x = |rng| u8::from(coin(p, rng))](*x in 0..=1) == p
    };
    let _ = gives(Holds, mean, &config);
}

#[test]
fn a_fixed_threshold_keeps_its_narrow_band() {
    let property =
        hyperpctl! { forall(n from 0..2) P[x = |rng| coin(3e-4, rng)](*x && n == 1) <= 1e-4 };
    let _ = gives(Violated, property, &Config::default());
}

#[test]
fn every_number_type_reaches_both_ends_and_stays_between_them() {
    macro_rules! check {
        ($($low:expr => $high:expr,)*) => {$(
            let seen = &Mutex::new([false; 3]);
            let note = |place: usize| seen.lock().unwrap()[place] = true;
            let property = hyperpctl! {
                forall(x from $low..=$high, y from $low..$high, let () = note(usize::from(x > $low) + usize::from(x == $high)))
                    ($low..=$high).contains(&x) && ($low..$high).contains(&y)
            };
            let _ = gives(Holds, property, &quick());
            assert_eq!(*seen.lock().unwrap(), [true; 3], "{}", stringify!($high));
        )*};
    }
    check! {
        3u8 => 200, i8::MIN => i8::MAX, 0 => u128::MAX, i128::MIN => i128::MAX, -90i64 => -7,
        1usize => 5, -1.5f32 => 1e30, f64::NEG_INFINITY => f64::INFINITY, 1e-300f64 => 1e-200,
        Duration::from_millis(1) => Duration::MAX,
    }
}

#[test]
fn draws_cover_special_values_every_magnitude_and_the_bulk() {
    let seen = &Mutex::new(BTreeSet::new());
    let property =
        hyperpctl! { forall(x from 0..=u32::MAX) { seen.lock().unwrap().insert(x); true } };
    let _ = gives(Holds, property, &quick().input_delta(0.001));
    let seen = seen.lock().unwrap();
    let powers = (0..32).map(|bits| 1 << bits).chain((1..10).map(|digits| 10u32.pow(digits)));
    for power in powers {
        assert_eq!(seen.range(power - 1..=power + 1).count(), 3, "{power}");
    }
    for start in (4..32).map(|bits| 1u32 << bits) {
        assert!(seen.range(start + 2..start + (start - 2)).count() > 8, "{start}");
    }
    assert!(seen.range(u32::MAX / 2..).count() > 2000);
}

#[test]
fn a_pattern_takes_an_input_apart_and_a_type_may_be_stated() {
    fails_at(
        "(a, b) = (0, 5), c = 0",
        hyperpctl! { forall((a, b) from |rng| (rng.input(0..9), rng.input(0..9)), c: u8 from 0..3) b - a < 5 + i32::from(c) },
    );
}

#[test]
fn an_input_and_a_set_up_need_neither_clone_nor_debug() {
    struct Opaque(f64);
    let _ = passes(hyperpctl! {
        forall(p from |rng| Opaque(rng.input(0.3..0.6)), let q = Opaque(1.0 - p.0))
            P[x = |rng| coin(p.0, rng)](!*x) == q.0
    });
}

#[test]
fn a_set_up_is_built_once_for_each_value_of_a_list() {
    let built = &AtomicU64::new(0);
    let build = |n: u32| {
        built.fetch_add(1, Relaxed);
        1.0 / f64::from(n)
    };
    let report = passes(
        hyperpctl! { forall(n in [2, 3, 4], let p = build(n)) P[x = |rng| coin(p, rng)](*x) == p },
    );
    says(&report, &["for all 3 values of n"]);
    assert_eq!(report.estimates().len(), 3);
    assert_eq!(built.load(Relaxed), 3);
    fails_at(
        "n = 2",
        hyperpctl! { forall(n in [9, 2], let p = build(n)) P[x = |rng| coin(p, rng)](*x) <= 0.2 },
    );
}

#[test]
fn a_pasted_input_gets_the_same_random_set_up_and_another_input_does_not() {
    let seen = &Mutex::new(BTreeMap::<_, BTreeSet<u64>>::new());
    let note = |input, key| {
        seen.lock().unwrap().entry(input).or_default().insert(key);
        true
    };
    let drawn = hyperpctl! { forall(a from 0..2, b from 5..7, let key = |rng| rng.random()) note((a, b), key) };
    let pasted =
        hyperpctl! { forall((a, b) in [(1, 6)], let key = |rng| rng.random()) note((a, b), key) };
    let _ = gives(Holds, drawn, &quick());
    let _ = gives(Holds, pasted, &quick());
    let keys: Vec<u64> = seen.lock().unwrap().values().flatten().copied().collect();
    assert_eq!(keys.len(), 4);
    assert_eq!(keys.iter().collect::<BTreeSet<_>>().len(), 4);
}

#[test]
fn set_ups_differ_for_swapped_values_and_for_a_name_that_is_used_twice() {
    let seen = &Mutex::new(BTreeSet::<u64>::new());
    let property = hyperpctl! {
        forall(_pair in [(1, 2), (2, 1)], let key = |rng| rng.random::<u64>(), let key = |rng| [key, rng.random()])
            { seen.lock().unwrap().extend(key); true }
    };
    let _ = gives(Holds, property, &quick());
    assert_eq!(seen.lock().unwrap().len(), 4);
}

#[test]
fn several_lists_may_share_a_quantifier_also_inside_a_term() {
    fails_at("a = 2, b = 1", hyperpctl! { forall(a in 1..3, b in 0..a) a + b < 3 });
    let _ = passes(hyperpctl! {
        P[x = |rng| rng.random_range(0..4)](exists(a in 0..2, b in 0..2) a + b == *x) == 0.75
    });
}

#[test]
fn the_name_from_is_still_a_name() {
    let exists = |x: u64| x > 0;
    let from = 3;
    let _ = gives(
        Holds,
        hyperpctl! { exists(u64::from(1u8)) && exists(from) && forall(from in 0..2) from < 2 },
        &quick(),
    );
}

#[test]
fn times_are_compared_for_drawn_inputs() {
    let spin = |micros: u64| {
        let started = Instant::now();
        while started.elapsed() < Duration::from_micros(micros) {}
    };
    let leaks_from = |first: u64| {
        hyperpctl! {
            forall(n from 0..8u64)
                Time[secret = false](spin(if *secret && n >= first { 50 } else { 1 }))
                    ~[0.3, shift = Duration::from_micros(2)]
                    Time[secret = true](spin(if *secret && n >= first { 50 } else { 1 }))
        }
    };
    let config = Config::default().delta(0.3).input_delta(0.2);
    let limits = ["after a shift of 2000 ns", "on this build, machine and run"];
    says(gives(Holds, leaks_from(8), &config), &limits);
    says(gives(Violated, leaks_from(5), &config), &["for n = 5"]);
}

#[test]
fn a_random_set_up_is_shared_by_the_samples_of_a_mean_and_of_a_distribution() {
    let _ = passes(hyperpctl! {
        forall(n in [2u8, 5], let offset = |rng| rng.random_range(0..100u8))
            D[x = |rng| offset + rng.random_range(0..n)](*x) == uniform(offset..offset + n)
                && E[x = |rng| offset + rng.random_range(0..n)](*x - offset in 0..=4) == f64::from(n - 1) / 2.0
    });
}

#[test]
fn a_shared_value_that_a_later_let_takes_stays_alive_for_the_body() {
    use std::sync::Arc;
    let watch = |guard: Arc<u8>| Arc::downgrade(&guard);
    let _ = passes(hyperpctl! {
        forall(let guard = Arc::new(0u8), let watcher = watch(guard))
            P[x = |rng| coin(0.9, rng)](*x && watcher.upgrade().is_some()) >= 0.5
    });
}
