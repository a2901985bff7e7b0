//! How narrow a δ a time budget reaches, and how well it keeps to its time.

use std::time::Duration;

use hyperpctl::prelude::*;

use crate::clock::seconds;
use crate::row::{Row, Target};

const BUDGET: Duration = Duration::from_secs(2);
const SEEDS: u64 = 5;

pub fn rows() -> Vec<Row> {
    let unit = |rng: &mut PathRng| rng.random::<f64>();
    let key = |rng: &mut PathRng| rng.random::<[u8; 8]>();
    let other_key = |rng: &mut PathRng| [(); 8].map(|_| rng.random::<u8>());
    let claims: [(&str, &dyn Property); 4] = [
        ("`P`", &hyperpctl! { P[x = unit](*x < 0.5) == 0.5 }),
        ("`E`", &hyperpctl! { E[x = unit](*x in 0..=1) == 0.5 }),
        ("`D`", &hyperpctl! { D[x = |rng| rng.random_range(0..10)](*x) == uniform(0..10) }),
        ("`items`", &hyperpctl! { D[x = key](*x) ~[0, items] D[x = other_key](*x) }),
    ];
    claims.into_iter().flat_map(|(name, claim)| measure(name, claim)).collect()
}

/// Each claim lies on its threshold, where the time of a plain check grows as 1/δ². So its time at the δ
/// that the budget reached tells the least δ that it could prove in the whole budget.
fn measure(name: &str, claim: &dyn Property) -> [Row; 2] {
    let config = |seed| Config::default().seed(seed).threads(1).max_samples(u64::MAX);
    let mut longest: f64 = 0.0;
    let mut deltas = Vec::new();
    for seed in 0..SEEDS {
        let mut line = String::new();
        let time = seconds(|| {
            line = claim.check(&config(seed).budget(BUDGET)).expect("a valid claim").to_string()
        });
        longest = longest.max(time);
        let (_, rest) = line.split_once("to within ").expect("the claim holds");
        deltas.push(
            rest.split([' ', ';']).next().and_then(|delta| delta.parse().ok()).expect("a number"),
        );
    }
    deltas.sort_by(f64::total_cmp);
    let median = deltas[deltas.len() / 2];
    let plain = |seed| seconds(|| drop(claim.check(&config(seed).delta(median))));
    let plain = (0..SEEDS).map(plain).sum::<f64>() / SEEDS as f64;
    let budget = BUDGET.as_secs_f64();
    [
        Row::new(
            format!("{name}: the median δ of a budget, over the least of a plain check"),
            (budget / plain).sqrt(),
            Target::AtMost(1.6),
        ),
        Row::new(
            format!("{name}: the longest time, over the budget"),
            longest / budget,
            Target::AtMost(1.2),
        ),
    ]
}
