//! A panic in the code under test is an error that says where it happened.

use hyperpctl::prelude::*;

use crate::support::{Clock, gives, is_refused};

/// Breaks in its third step.
#[derive(Clone, Default)]
struct Fragile(u32);

impl Step for Fragile {
    fn step(&mut self, _: &mut PathRng) {
        self.0 += 1;
        assert!(self.0 < 3, "it broke");
    }
}

fn breaks() -> bool {
    panic!("it broke")
}

#[test]
fn the_error_has_the_message_the_seed_the_sample_and_the_step() {
    for threads in [1, 3] {
        let config = Config::default().seed(0xFF).threads(threads);
        let at = |place| ["it broke", "seed 255", "panics.rs", place];
        is_refused(
            hyperpctl! { <Fragile> P[a](F a.0 == 9) > 0.5 },
            &config,
            &at("sample 0, step 3"),
        );
        is_refused(hyperpctl! { P[a = breaks()](*a) > 0.5 }, &config, &at("sample 0, step 0"));
        let in_an_atom = hyperpctl! { P[a = Clock::endless()](F(a.now == 7 && breaks())) > 0.5 };
        is_refused(in_an_atom, &config, &at("step 7"));
        let nested = hyperpctl! { <Fragile> P[a](X P[b from a](F b.0 == 9) > 0.5) > 0.5 };
        is_refused(nested, &config, &at("sample 0, step 1"));
        is_refused(hyperpctl! { D[a = breaks()](*a) == D[b = true](*b) }, &config, &at("sample 0"));
        is_refused(hyperpctl! { breaks() && P[a = true](*a) > 0.5 }, &config, &at("outside any"));
    }
}

/// One sample in 500 panics, and a verdict needs a few dozen.
#[test]
fn a_panic_past_the_deciding_sample_changes_nothing() {
    let draw = |rng: &mut PathRng| {
        std::thread::sleep(std::time::Duration::from_micros(50));
        rng.random_range(0..500)
    };
    let guarded = hyperpctl! { P[a = |rng| draw(rng)](*a > 0) > 0.8 };
    let fragile = hyperpctl! { P[a = |rng| draw(rng)](*a > 0 || breaks()) > 0.8 };
    let mut ends = [0; 2];
    for seed in 0..60 {
        let config = |threads| Config::default().seed(seed).threads(threads);
        let plain = gives(Verdict::Holds, guarded, &config(1));
        let met_one = plain.estimates()[0].value() < 1.0;
        ends[usize::from(met_one)] += 1;
        for threads in [1, 32] {
            let result = fragile.check(&config(threads)).map(|report| report.samples());
            assert_eq!(result.ok(), (!met_one).then_some(plain.samples()), "seed {seed}");
        }
    }
    assert!(ends.iter().all(|&count| count > 0), "{ends:?}");
}
