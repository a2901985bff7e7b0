//! The Rust in a formula is ordinary Rust.

use std::rc::Rc;

use hyperpctl::prelude::*;

use crate::support::{Clock, holds, is_near, is_violated};

#[test]
fn a_model_needs_no_trait_but_step() {
    struct Bare(Rc<u8>, u8);

    impl Step for Bare {
        fn step(&mut self, _: &mut PathRng) {
            self.1 += *self.0;
        }
    }

    holds(
        hyperpctl! { P[a = Bare(Rc::new(2), 0), b = Clock::endless()](G<5 a.1 as u64 == 2 * b.now) >= 1 },
    );
}

#[test]
fn locals_are_used_many_times_and_the_formula_is_returned() {
    fn contains(words: Vec<String>, wanted: String) -> impl Property {
        hyperpctl! {
            P[a = words](a.contains(&wanted)) >= 1
                && P[b = |rng| rng.random_range(0..words.len())](words[*b] == wanted) > 0.2
        }
    }

    let words = || vec!["one".to_owned(), "two".to_owned()];
    let property = contains(words(), "two".into());
    holds(&property);
    holds(&property);
    is_violated(contains(words(), "six".into()));
}

#[test]
fn connectives_short_circuit() {
    let items = [1, 2];
    holds(
        hyperpctl! { P[a = Clock::endless()](G<5(a.now >= 2 || items[a.now as usize] > 0)) >= 1 },
    );
    holds(hyperpctl! { P[a = Clock::endless()](G<5(a.now < 2 => items[a.now as usize] > 0)) >= 1 });
    holds(hyperpctl! { forall(i in 0..5) i < 2 => P[a = items[i]](*a > 0) >= 1 });
}

#[test]
fn tokens_that_look_like_syntax() {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        F,
        G,
    }

    #[allow(non_snake_case)]
    #[derive(Clone, Copy)]
    struct Odd {
        F: bool,
        state: State,
        pair: (i8, (i8, i8)),
    }

    impl Step for Odd {
        fn step(&mut self, _: &mut PathRng) {
            self.state = State::G;
        }
    }

    let (odd, k) = (Odd { F: true, state: State::F, pair: (-2, (0, 1)) }, 3);
    holds(
        hyperpctl! { P[a = odd](a.F && a.state == State::F && a.pair.0<-1 && a.pair.1.1 == 1) >= 1 },
    );
    holds(hyperpctl! { P[a = odd](a.F U<=k (a.state == State::G)) >= 1 });
    holds(
        hyperpctl! { P[a = odd](F { match a.state { State::F => false, State::G => true } }) >= 1 },
    );
}

#[test]
fn each_way_to_start() {
    is_near(hyperpctl! { <u8> P[a](*a == 0) }, 1.0);
    is_near(hyperpctl! { <u8 = 3> P[a, b = 4u8](a + b == 7) }, 1.0);
    is_near(hyperpctl! { <Vec<bool> = |rng| vec![rng.random(); 2]> P[a](a[0] && a[1]) }, 0.5);
    is_near(
        hyperpctl! { P[a = |rng| rng.random_range(1..=2), b = |rng| rng.random_range(0..*a)](*b == 0) },
        0.75,
    );
}

#[test]
fn the_crypto_stream_follows_the_path() {
    fn secret(rng: &mut impl hyperpctl::rand::CryptoRng) -> u8 {
        rng.random()
    }

    is_near(hyperpctl! { <u8 = |rng| secret(&mut rng.crypto())> P[a, b](a % 2 == b % 2) }, 0.5);
    let twice = |seed| secret(&mut PathRng::new(seed).crypto());
    assert_eq!([1, 2, 3].map(twice), [1, 2, 3].map(twice));
}
