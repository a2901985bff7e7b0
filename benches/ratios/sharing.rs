//! What shared chance and shared runs save. These figures depend on seeds alone.

use std::sync::atomic::{AtomicU64, Ordering};

use hyperpctl::prelude::*;

use crate::models::crowds::Crowds;
use crate::row::{Row, Target};
use crate::samples::{mean, samples, unrelated_toss};

const SEEDS: u32 = 20;

pub fn rows() -> Vec<Row> {
    [alike_programs(), opposed_events(), conditions(), nested(), shared_runs()]
        .into_iter()
        .flatten()
        .collect()
}

/// In each step a job arrives with chance 1/2, and one is served with the given chance.
struct Queue {
    length: u32,
    service: f64,
}

impl Step for Queue {
    fn step(&mut self, rng: &mut PathRng) {
        self.length += u32::from(rng.random_bool(0.5));
        self.length = self.length.saturating_sub(rng.random_bool(self.service).into());
    }
}

/// Each target is 1.5 times what the claim took when its sides were coupled by hand.
fn alike_programs() -> Vec<Row> {
    let row = |claim: &str, by_hand: f64, property: &dyn Property| {
        let value = mean(samples(property, Config::default(), SEEDS));
        Row::new(
            format!("Samples with shared chance: {claim}"),
            value,
            Target::AtMost(1.5 * by_hand),
        )
    };
    let queue = |service| Queue { length: 0, service };
    vec![
        row(
            "Crowds(5, 10) == itself",
            1632.0,
            &hyperpctl! {
                <Crowds = Crowds::new(5, 10)> P[a](F a.noted > 1) == P[b](F b.noted > 1)
            },
        ),
        row(
            "a queue's overflow == itself",
            1632.0,
            &hyperpctl! {
                P[a = queue(0.5)](F<=200 a.length > 10) == P[b = queue(0.5)](F<=200 b.length > 10)
            },
        ),
        row(
            "that queue served at 0.49 <= at 0.5, which is false",
            702.0,
            &hyperpctl! {
                P[a = queue(0.49)](F<=200 a.length > 10) <= P[b = queue(0.5)](F<=200 b.length > 10)
            },
        ),
        row(
            "Crowds of 10 <= Crowds of 12, which is false",
            3644.0,
            &hyperpctl! {
                P[a = Crowds::new(5, 10)](F a.noted > 1) <= P[b = Crowds::new(5, 12)](F b.noted > 1)
            },
        ),
    ]
}

fn opposed_events() -> Vec<Row> {
    let row = |(p, q): (f64, f64)| {
        let opposed =
            hyperpctl! { <f64 = |rng| rng.random()> P[a](*a < p) ~[0.05] P[b](1.0 - b < q) };
        let unrelated = hyperpctl! { P[a = |rng| rng.random_bool(p)](*a) ~[0.05] P[b = |rng| unrelated_toss(q, rng)](*b) };
        let [opposed, unrelated] = [&opposed as &dyn Property, &unrelated]
            .map(|it| mean(samples(it, Config::default(), 10 * SEEDS)));
        Row::new(
            format!("Samples for opposed events over unrelated ones: {p} ~[0.05] {q}"),
            opposed / unrelated,
            Target::AtMost(1.3),
        )
    };
    [(0.5, 0.5), (0.6, 0.5), (0.7, 0.4), (0.9, 0.1)].map(row).into()
}

fn conditions() -> Vec<Row> {
    let run = |rng: &mut PathRng| (rng.random_bool(0.5), rng.random_bool(0.5));
    let property =
        hyperpctl! { P[(h, out) = run](*out given *h) ~[0.05] P[(h, out) = run](*out given !*h) };
    let value = mean(samples(&property, Config::default(), 10 * SEEDS));
    vec![Row::new("Samples for 0.5 given h ~[0.05] 0.5 given !h", value, Target::None)]
}

fn nested() -> Vec<Row> {
    let draws = &AtomicU64::new(0);
    let toss = |chance: f64, rng: &mut PathRng| {
        draws.fetch_add(1, Ordering::Relaxed);
        rng.random_bool(chance)
    };
    let property = hyperpctl! { P[p = |rng| rng.random_range(0.7..0.9)](P[heads = |rng| toss(*p, rng)](*heads) >= 0.5) >= 0.99 };
    let outer: f64 = samples(&property, Config::default(), SEEDS).into_iter().sum();
    let value = draws.load(Ordering::Relaxed) as f64 / outer;
    vec![Row::new("Inner draws for each nested test of 0.7 to 0.9 >= 0.5", value, Target::None)]
}

fn shared_runs() -> Vec<Row> {
    let pick = |rng: &mut PathRng| hyperpctl::rand::seq::index::sample(rng, 1000, 100).into_vec();
    let calls = &AtomicU64::new(0);
    let counted = |rng: &mut PathRng| {
        calls.fetch_add(1, Ordering::Relaxed);
        pick(rng)
    };
    let property =
        hyperpctl! { forall(node in 0..1000) P[g = |rng| counted(rng)](g.contains(&node)) == 0.1 };
    let used = mean(samples(&property, Config::default(), 1));
    let value = calls.load(Ordering::Relaxed) as f64 / used;
    vec![Row::new(
        "Runs of the model over samples, in a 1,000-way `forall`",
        value,
        Target::AtMost(2.0),
    )]
}
