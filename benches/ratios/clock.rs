//! Times pieces of work against each other.

use std::hint::black_box;
use std::time::Instant;

use hyperpctl::prelude::*;

const ROUNDS: usize = 15;

/// The least seconds that each piece took. They take turns, so that a busy spell hits them all.
pub fn race<const N: usize>(pieces: [&dyn Fn(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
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
