//! The Crowds anonymity protocol of Reiter and Rubin, one hop a step.

use hyperpctl::prelude::*;

/// The chance that a receiver is corrupt.
pub const CORRUPT: f64 = 0.091;
/// The chance that an honest one passes the message on.
pub const FORWARD: f64 = 0.8;

/// Runs, honest members, and the chance that the sender is noted more than once. The values are
/// those of the PRISM benchmark suite (Kwiatkowska, Norman, Parker, QEST 2012) and QComp.
pub const EXPOSED: [(u32, u32, f64); 3] =
    [(3, 5, 0.052_962_5), (6, 5, 0.199_161_7), (5, 10, 0.104_786_8)];

/// Member 0 sends one message in each run. A corrupt receiver notes who passed it on.
#[derive(Clone, Debug)]
pub struct Crowds {
    members: u32,
    runs_left: u32,
    holder: u32,
    /// How often member 0 was noted.
    pub noted: u32,
}

impl Crowds {
    pub fn new(runs: u32, members: u32) -> Self {
        Crowds { members, runs_left: runs, holder: 0, noted: 0 }
    }
}

impl Step for Crowds {
    fn step(&mut self, rng: &mut PathRng) {
        if rng.random_bool(CORRUPT) {
            self.noted += u32::from(self.holder == 0);
        } else if rng.random_bool(FORWARD) {
            self.holder = rng.random_range(0..self.members);
            return;
        }
        self.holder = 0;
        self.runs_left -= 1;
    }

    fn is_absorbing(&self) -> bool {
        self.runs_left == 0
    }
}
