//! The ways in which a `Time` can be written.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Mutex;
use std::time::Duration;

use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::support::{assert_verdict, draw, early_exit, report_with, spin};

const VALID: [u8; 32] = [7; 32];

#[test]
fn one_sides_type_may_follow_from_the_others() {
    let key = VALID.to_vec();
    draw(
        hyperpctl! { Time[tag = VALID](early_exit(&key, tag)) == Time[tag = |rng| rng.random()](early_exit(&key, tag)) },
        10,
        0,
    );
}

#[test]
fn the_same_words_may_be_about_different_types() {
    trait Length {
        fn micros(&self) -> u64;
    }
    impl Length for bool {
        fn micros(&self) -> u64 {
            0
        }
    }
    impl Length for char {
        fn micros(&self) -> u64 {
            20
        }
    }
    assert_verdict(
        hyperpctl! { Time[x = true](spin(x.micros())) == Time[x = 'x'](spin(x.micros())) },
        Violated,
    );
}

#[test]
fn work_that_only_looks_alike_runs_as_it_is_written() {
    #[derive(Clone, Copy)]
    struct Delays {
        a: u64,
        b: u64,
    }
    let delays = Delays { a: 0, b: 20 };
    assert_verdict(
        hyperpctl! { Time[a = 0](spin(a + delays.a)) == Time[b = 0](spin(b + delays.b)) },
        Violated,
    );
    assert_verdict(
        hyperpctl! { Time[Delays { a, .. } = delays](spin(*a)) == Time[Delays { b, .. } = delays](spin(*b)) },
        Violated,
    );
    assert_verdict(
        hyperpctl! { Time[x = 0, y = 20](spin(*x + y / 99)) == Time[y = 0, x = 20](spin(*x + y / 99)) },
        Violated,
    );
}

#[test]
fn two_locals_of_one_name_are_not_the_same_work() {
    macro_rules! against {
        ($theirs:expr) => {{
            let delay = 0;
            hyperpctl! { Time[x = 0](spin(x + delay)) == Time[x = 0](spin(x + $theirs)) }
        }};
    }
    macro_rules! against_name {
        ($theirs:ident) => {{
            let delay = 0;
            hyperpctl! { Time[x = 0](spin(x + delay)) == Time[x = 0](spin(x + $theirs)) }
        }};
    }
    let delay = 20;
    assert_verdict(against!(delay), Violated);
    assert_verdict(against_name!(delay), Violated);
}

#[test]
fn a_path_that_the_work_does_not_read_outlives_it() {
    draw(
        hyperpctl! {
            Time[let owner = Rc::new(1), weak = Rc::downgrade(owner)](weak.upgrade().expect("dropped"))
                == Time[text = "a slice has no size"](text[..7])
        },
        10,
        0,
    );
}

#[test]
fn starts_take_patterns_types_lets_and_functions() {
    fn bytes(rng: &mut PathRng) -> Vec<u8> {
        vec![rng.random(); 8]
    }
    draw(
        hyperpctl! {
            Time[let n: u8 = |rng| rng.random(), (x, y) = (*n, 1u8), data = bytes](data.contains(&(x ^ y)))
                == Time[text = String::from("a b")](text.split(' ').next())
        },
        10,
        0,
    );
}

#[test]
fn a_named_start_is_called_though_the_work_only_passes_its_path_on() {
    let guess = |rng: &mut PathRng| rng.random::<[u8; 32]>();
    draw(
        hyperpctl! { Time[tag = VALID](early_exit(&VALID, tag)) == Time[tag = guess](early_exit(&VALID, tag)) },
        10,
        0,
    );
}

#[test]
fn an_input_need_not_be_clone_and_a_result_may_be_a_place() {
    draw(
        hyperpctl! { Time[m = Mutex::new(vec![1])](m.lock().unwrap().pop()) == Time[m = Mutex::new(vec![2])](m.lock().unwrap().pop()) },
        10,
        0,
    );
    draw(
        hyperpctl! { Time[s = vec![String::new()]](s[0]) == Time[s = vec![String::new()]](s[0]) },
        10,
        0,
    );
}

#[test]
fn each_call_has_a_fresh_input() {
    let take = |cell: &RefCell<Vec<u8>>| cell.borrow_mut().pop().expect("used twice");
    draw(
        hyperpctl! { Time[v = RefCell::new(vec![1])](take(v)) == Time[v = RefCell::new(vec![2])](take(v)) },
        100,
        0,
    );
}

#[test]
fn a_chain_compares_each_two_neighbours() {
    for (last, verdict) in [(1, Holds), (20, Violated)] {
        let property = hyperpctl! {
            Time[n = 1](spin(*n)) ~[0.2] Time[n = 1](spin(*n)) ~[0.2] Time[n = last](spin(*n))
        };
        assert_eq!(report_with(property, verdict).estimates().len(), 2);
    }
}

#[test]
fn a_quantifier_names_the_value_that_leaks() {
    let shifts = [Duration::from_micros(2)];
    let property = hyperpctl! {
        forall(shift in shifts.iter()) forall(delay in [1, 1, 40])
            Time[n = 1](spin(*n)) ~[0.2, shift = shift] Time[n = delay](spin(*n))
    };
    assert!(report_with(property, Violated).to_string().contains("delay = 40"));
}

#[test]
fn it_mixes_with_other_terms() {
    let mixed = report_with(
        hyperpctl! {
            P[x = |rng| rng.random_bool(0.9)](*x) > 0.8
                && Time[n = 1](spin(*n)) ~[0.2] Time[n = 1](spin(*n))
                && D[x = |rng| rng.random::<bool>()](*x) ~[0.1] D[x = |rng| rng.random::<bool>()](!*x)
                && !(Time[n = 0](spin(*n)) == Time[n = 20](spin(*n)))
                && E[x = |rng| rng.random_range(0..=10)](*x in 0..=10) > 4
        },
        Holds,
    );
    let estimates = mixed.estimates();
    for (at, truth) in [(0, 0.9), (2, 0.0), (4, 5.0)] {
        assert!((estimates[at].low()..=estimates[at].high()).contains(&truth), "{mixed:?}");
    }
}
