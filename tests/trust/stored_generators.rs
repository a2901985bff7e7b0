//! Samples that all repeat the numbers of one stored generator get a warning, and others get none.

use hyperpctl::prelude::*;
use hyperpctl::rand::Rng;

/// Loses a fifth of its packets by the generator that it keeps, and draws a delay from the path's.
#[derive(Clone)]
struct Link<R> {
    rng: R,
    lost: bool,
    delay: u8,
}

fn link<R>(rng: R) -> Link<R> {
    Link { rng, lost: false, delay: 0 }
}

impl<R: Rng> Step for Link<R> {
    fn step(&mut self, rng: &mut PathRng) {
        self.lost = self.rng.random_bool(0.2);
        self.delay = rng.random();
    }
}

const WARNING: &str = "clone of a stored generator";

/// The verdict depends on the one draw that all samples repeat, and the warning must not.
#[track_caller]
fn warns_with(property: impl Property, config: Config) {
    for seed in 0..8 {
        let report =
            property.check(&config.clone().seed(seed).threads(1 + seed as usize % 2)).unwrap();
        assert!(report.warnings().join("\n").contains(WARNING), "{report}");
    }
}

#[track_caller]
fn warns(property: impl Property) {
    warns_with(property, Config::default().delta(0.05));
}

#[track_caller]
fn holds_in_silence(property: impl Property) {
    let report = property.check(&Config::default().delta(0.05)).unwrap();
    assert_eq!(report.verdict(), Verdict::Holds, "{report}");
    assert_eq!(report.warnings(), [""; 0]);
}

#[test]
fn a_generator_in_a_set_up_warns() {
    warns(hyperpctl! { forall(let l = |rng| link(rng.fork())) P[a = l.clone()](X a.lost) <= 0.1 });
    warns(hyperpctl! { forall(let l = |rng| link(rng.crypto())) P[a = l](X a.lost) <= 0.1 });
}

#[test]
fn a_captured_generator_warns_wherever_it_is_cloned() {
    let stored = &link(PathRng::new(1));
    warns(hyperpctl! { P[a = *stored](X a.lost) <= 0.1 });
    warns(hyperpctl! { forall(k in 1..4) P[a = *stored](X[k] a.lost) <= 0.1 });
    warns(hyperpctl! { D[a = *stored](X a.lost) == D[b = |rng| link(rng.fork())](X b.lost) });
    warns(
        hyperpctl! { P[x = |rng| rng.random::<u8>()](*x > 9 && stored.rng.clone().random_bool(0.2)) <= 0.1 },
    );
    warns(hyperpctl! { P[a = |_| link(stored.rng.clone().fork())](X a.lost) <= 0.1 });
    let external = Config::default().randomness(hyperpctl::Randomness::External);
    warns_with(hyperpctl! { P[x = stored.rng.clone().random_bool(0.2)](*x) <= 0.1 }, external);
}

#[test]
fn an_outer_path_that_inner_samples_clone_warns() {
    warns(hyperpctl! { P[a = |rng| link(rng.fork())](P[b = a.clone()](X b.lost) <= 0.5) >= 0.5 });
}

#[test]
fn a_clone_that_is_never_drawn_from_is_silent() {
    holds_in_silence(hyperpctl! {
        forall(let l = |rng| link(rng.fork()))
            P[a = |rng| Link { rng: rng.fork(), ..l.clone() }](X a.lost) == 0.2
    });
    let stored = &link(PathRng::new(1));
    holds_in_silence(
        hyperpctl! { P[a = *stored, x = |rng| rng.random::<bool>()](*x && !a.lost) == 0.5 },
    );
}

#[test]
fn a_generator_that_the_sample_made_is_silent() {
    holds_in_silence(
        hyperpctl! { P[a = |rng| link(rng.fork()), b = a.clone()](X a.lost == b.lost) >= 0.9 },
    );
    holds_in_silence(
        hyperpctl! { P[a = |rng| link(PathRng::new(rng.random())).clone()](X a.lost) == 0.2 },
    );
    let on_a_thread = |rng: &mut PathRng| {
        std::thread::scope(|scope| scope.spawn(|| link(rng.fork())).join().unwrap()).clone()
    };
    holds_in_silence(hyperpctl! { P[a = on_a_thread](X a.lost) <= 0.5 });
    // The outer sample goes on after its nested test, and its generator is still its own.
    holds_in_silence(hyperpctl! {
        P[a = |rng| link(rng.fork())](P[b from a](X b.lost) <= 0.5 && X a.rng.clone().random_bool(0.9)) >= 0.5
    });
}
