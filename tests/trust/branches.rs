//! A branch has a future of its own, wherever in the state our generators lie.

use hyperpctl::prelude::*;
use hyperpctl::rand::Rng;

use crate::support::{holds, is_near, is_violated};

/// A fair coin that tosses from the generator that it keeps.
#[derive(Clone)]
pub struct Kept<R> {
    pub rng: Vec<Box<R>>,
    pub heads: bool,
}

pub fn kept<R>(rng: R) -> Kept<R> {
    Kept { rng: vec![Box::new(rng)], heads: false }
}

impl<R: Rng> Step for Kept<R> {
    fn step(&mut self, _: &mut PathRng) {
        self.heads = self.rng[0].random();
    }
}

fn each_branch_tosses_for_itself<R: Rng + Clone>(keep: fn(&mut PathRng) -> R) {
    is_violated(
        hyperpctl! { P[a = |rng| kept(keep(rng)), b from a](X a.heads == b.heads) >= 0.99 },
    );
    is_near(
        hyperpctl! { P[a = |rng| kept(keep(rng)), b from a, c from a](X (a.heads == b.heads && b.heads == c.heads)) },
        0.25,
    );
    holds(hyperpctl! { P[a = |rng| kept(keep(rng))](P[b from a](X b.heads) >= 0.3) >= 0.9 });
    holds(
        hyperpctl! { P[a = |rng| kept(keep(rng))](X[3] P[b from a](X P[c from b](X c.heads) >= 0.2) >= 0.5) >= 0.5 },
    );
}

fn an_inner_event_reads_the_outer_paths_own_future<R: Rng + Clone>(keep: fn(&mut PathRng) -> R) {
    holds(
        hyperpctl! { P[a = |rng| kept(keep(rng))]((P[b from a](X (a.heads && b.heads)) >= 0.25) <=> X a.heads) >= 0.95 },
    );
}

#[test]
fn with_a_fork() {
    each_branch_tosses_for_itself(PathRng::fork);
    an_inner_event_reads_the_outer_paths_own_future(PathRng::fork);
}

#[test]
fn with_a_crypto_stream() {
    each_branch_tosses_for_itself(PathRng::crypto);
    an_inner_event_reads_the_outer_paths_own_future(PathRng::crypto);
}

#[test]
fn with_a_clone() {
    each_branch_tosses_for_itself(|rng| rng.clone());
}

/// Two parties with one seed, of which the first is a draw ahead.
#[derive(Clone)]
struct Parties<R> {
    rngs: [R; 2],
    ahead: u64,
    agree: bool,
}

impl<R: Rng + Clone> Parties<R> {
    fn new(rng: R) -> Self {
        let mut rngs = [rng.clone(), rng];
        Parties { ahead: rngs[0].next_u64(), rngs, agree: true }
    }
}

impl<R: Rng> Step for Parties<R> {
    fn step(&mut self, _: &mut PathRng) {
        self.agree = self.rngs[1].next_u64() == self.ahead;
        self.ahead = self.rngs[0].next_u64();
    }
}

#[test]
fn two_copies_of_one_generator_stay_in_step() {
    holds(hyperpctl! { P[a = |rng| Parties::new(rng.fork()), b from a](G[2..9] b.agree) >= 1 });
    holds(hyperpctl! { P[a = |rng| Parties::new(rng.crypto()), b from a](G[2..9] b.agree) >= 1 });
}

#[test]
fn a_clone_that_panics_leaves_later_clones_exact() {
    struct Fragile;

    impl Clone for Fragile {
        fn clone(&self) -> Self {
            panic!("no copies")
        }
    }

    assert!(
        hyperpctl! { P[_a = Fragile, _b from _a](true) >= 0.5 }
            .check(&Config::default().threads(1))
            .is_err()
    );
    assert_eq!(PathRng::new(1).clone(), PathRng::new(1));
}
