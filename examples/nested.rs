//! Nests one probability in another: from every state that a queue reaches, it can still recover.

use hyperpctl::prelude::*;

/// In each step a job arrives or, more often, one is served. A nested `P` needs it to be `Clone`.
#[derive(Clone, Debug, Default)]
struct Queue {
    jobs: u32,
}

impl Step for Queue {
    #[inline]
    fn step(&mut self, rng: &mut PathRng) {
        self.jobs = if rng.random_bool(0.3) { self.jobs + 1 } else { self.jobs.saturating_sub(1) };
    }
}

fn main() -> Result<(), hyperpctl::Error> {
    // On most days, at each of the first 20 steps, the queue is likely to empty within 30 more.
    let stays_recoverable = hyperpctl! {
        <Queue> P[day](G<=20 (P[rest from day](F<=30 rest.jobs == 0) >= 0.7)) >= 0.9
    };

    let report = stays_recoverable.check(&Config::default())?;
    println!("{report}");
    assert_eq!(report.verdict(), Verdict::Holds);
    Ok(())
}
