//! Times pieces of work against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

use hyperpctl::prelude::*;

/// A race has at least this many rounds, and lasts at least this long.
const ROUNDS: usize = 15;
const DURATION: Duration = Duration::from_millis(1500);

/// The least seconds that each piece took. They take turns, so that a busy spell hits them all.
pub fn race<const N: usize>(pieces: [&dyn Fn(); N]) -> [f64; N] {
    let (mut best, started) = ([f64::INFINITY; N], Instant::now());
    for _ in (0..).take_while(|&round| round < ROUNDS || started.elapsed() < DURATION) {
        for (best, piece) in best.iter_mut().zip(pieces) {
            *best = best.min(seconds(piece));
        }
    }
    best
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// Has the checker draw exactly `samples` samples, and gives its estimate.
pub fn draw(query: &dyn Query, samples: u64, threads: usize) -> hyperpctl::Estimate {
    let config = Config::default().delta(1e-12).max_samples(samples).max_steps(u64::MAX);
    let estimate = query.estimate(&config.threads(threads)).expect("a valid query");
    assert_eq!(estimate.samples(), samples);
    black_box(estimate)
}
