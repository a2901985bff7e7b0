//! How the cost grows with threads, terms and the length of a path.

mod nesting;

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use hyperpctl::Estimate;
use hyperpctl::prelude::*;

use crate::MEMORY;
use crate::clock::{draw, race};
use crate::loops::{is_noted_over, rate_by_hand};
use crate::models::crowds::Crowds;
use crate::row::{Row, Target};

pub fn rows() -> Vec<Row> {
    let rows = threads().into_iter().chain([waste(2), waste(16), quantifiers()]);
    rows.chain(lengths()).chain(nesting::rows()).chain([memory()]).collect()
}

fn threads() -> [Row; 3] {
    let (runs, members, limit) = black_box((30, 20, 3));
    let noted = hyperpctl! { P[a = Crowds::new(runs, members)](F a.noted > limit) };
    let config = Config::default().delta(0.01);
    let check =
        |threads| _ = noted.estimate(&config.clone().threads(threads)).expect("it is valid");
    let one_loop =
        || _ = rate_by_hand(100_000, |rng| is_noted_over(limit, Crowds::new(runs, members), rng));
    let two_loops = || {
        thread::scope(|scope| {
            scope.spawn(one_loop);
            one_loop();
        })
    };
    let [one, two, alone, both] = race([&|| check(1), &|| check(2), &one_loop, &two_loops]);
    let (gain, limit) = (one / two, 2.0 * alone / both);
    [
        Row::new("Speed of two threads over one: a whole estimate on Crowds", gain, Target::None),
        Row::new("Speed of two hand-written loops over one", limit, Target::None),
        Row::new(
            "Gain from two threads over that of two loops",
            gain / limit,
            Target::AtLeast(0.9),
        ),
    ]
}

/// The samples of all its terms that a check used.
fn samples_used(property: &dyn Property, config: &Config) -> f64 {
    let report = property.check(config).expect("it is valid");
    report.estimates().iter().map(Estimate::samples).sum::<u64>() as f64
}

/// The paths sleep, so that there may be more threads than cores.
fn waste(threads: usize) -> Row {
    let simulated = AtomicU64::new(0);
    let toss = |p: f64, rng: &mut PathRng| {
        simulated.fetch_add(1, Ordering::Relaxed);
        thread::sleep(Duration::from_millis(1));
        rng.random_bool(p)
    };
    let close =
        hyperpctl! { P[a = |rng| toss(0.7, rng)](*a) ~[0.05] P[b = |rng| toss(0.4, rng)](*b) };
    let check = |seed| samples_used(&close, &Config::default().threads(threads).seed(seed));
    let used: f64 = (0..10).map(check).sum();
    Row::new(
        format!("Paths simulated over paths used, at 1 ms each, on {threads} threads"),
        simulated.load(Ordering::Relaxed) as f64 / used,
        Target::AtMost(1.2),
    )
}

fn quantifiers() -> Row {
    let check = |sides: u32| {
        let is_fair = hyperpctl! {
            forall(side in 0..sides) P[die = |rng| rng.random_range(0..sides)](*die == side) == 1 / sides
        };
        samples_used(&is_fair, &Config::default().delta(0.005).threads(1))
    };
    let [many, few] = race([&|| _ = check(64), &|| _ = check(8)]);
    Row::new(
        "Time per sample of a 64-term `forall` over an 8-term one",
        (many / check(64)) / (few / check(8)),
        Target::AtMost(1.5),
    )
}

/// Tosses a coin in each step, but never shows two tails in a row. No formula below ends early.
#[derive(Default)]
struct Flicker {
    tails: bool,
}

impl Step for Flicker {
    fn step(&mut self, rng: &mut PathRng) {
        self.tails = rng.random::<bool>() & !self.tails;
    }
}

fn lengths() -> Vec<Row> {
    let row = |formula: &str, k: u64, query: &dyn Fn(u64) -> Box<dyn Query>| {
        let (long, short) = (query(1_000_000), query(100_000));
        let [long, short] = race([&|| _ = draw(&long, 1, 1), &|| _ = draw(&short, 1, 1)]);
        let measure = format!("Time for ten times the path: `{formula}`, k = {k}");
        Row::new(measure, long / short, Target::AtMost(12.0))
    };
    let simple = [2, 10_000].map(|k| {
        row("G<=n F<=k p", k, &|n| Box::new(hyperpctl! { <Flicker> P[a](G<=n F<=k !a.tails) }))
    });
    let deeper = [2, 10_000].map(|k| {
        row("G<=n F<=k (p && F<=1 q)", k, &|n| {
            Box::new(hyperpctl! { <Flicker> P[a](G<=n F<=k (!a.tails && F<=1 !a.tails)) })
        })
    });
    simple.into_iter().chain(deeper).collect()
}

fn memory() -> Row {
    let peak = |n: u64| {
        let query = hyperpctl! {
            <Flicker> P[a, b](
                (G<=n(!a.tails || !b.tails || a.tails == b.tails))
                    && (true U[n..] a.tails)
                    && count[..n](b.tails) <= n - 1
            )
        };
        MEMORY.reset_peak_usage();
        let before = MEMORY.current_usage();
        draw(&query, 1, 1);
        (MEMORY.peak_usage() - before) as f64
    };
    // The first check of a process sets up what the later ones share.
    peak(10);
    let measure = "Peak heap of `G`, `U` and `count` over 10⁷ steps, over that for 10³";
    Row::new(measure, peak(10_000_000) / peak(1000), Target::AtMost(1.0))
}
