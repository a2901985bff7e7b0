//! Bets that a fixed event has a gap.
//!
//! Let Z = X − rY, where X and Y are 1 in a round whose two sides lie in the event, and let g be its
//! gap P(E) − r·Q(E). For 0 < c < 1/r, the factor (1 + cZ)/(1 + cg) is positive and has the mean 1,
//! however X and Y are coupled. By Ville's inequality, the product of the factors ever reaches
//! exp(nats) with probability at most exp(−nats), which bounds g from below.

use crate::terms::distribution::stakes::{GRID_SIZE, stake};

/// The rounds since an event was picked, and in how many of them it held only on the side that it
/// favours, only on the other side, and on both.
#[derive(Clone, Copy, Default)]
pub(in crate::terms::distribution) struct Outcomes {
    pub rounds: u64,
    pub own: u64,
    pub other: u64,
    pub both: u64,
}

/// One bet size c, with the logarithms that every look needs.
struct Bet {
    size: f64,
    /// The values of ln(1 + cZ) when Z is 1, −r and 1 − r.
    gains: [f64; 3],
    /// The value of ln(1 + c·threshold).
    gain_at_threshold: f64,
}

pub(in crate::terms::distribution) struct GapBets {
    pub ratio: f64,
    pub threshold: f64,
    grid: Vec<Bet>,
    /// Dividing the error bound among the grid costs this many nats.
    pub grid_nats: f64,
}

impl GapBets {
    pub fn new(ratio: f64, threshold: f64) -> Self {
        let bet = |index| {
            let size = stake(index) / ratio;
            let gains = [1.0, -ratio, 1.0 - ratio].map(|z| libm::log1p(size * z));
            Bet { size, gains, gain_at_threshold: libm::log1p(size * threshold) }
        };
        let grid = (0..GRID_SIZE).map(bet).collect();
        let grid_nats = libm::log(GRID_SIZE as f64);
        GapBets { ratio, threshold, grid, grid_nats }
    }

    /// Returns the log-wealth of the best bet against the threshold. It shows a gap at some nats once
    /// it is above those by `grid_nats`.
    pub fn evidence(&self, outcomes: Outcomes) -> f64 {
        let nats =
            |bet: &Bet| bet.log_wealth(outcomes) - outcomes.rounds as f64 * bet.gain_at_threshold;
        self.grid.iter().map(nats).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Gives a lower bound on the gap. The probability that it is ever wrong is at most exp(−`nats`).
    pub fn least_gap(&self, outcomes: Outcomes, nats: f64) -> f64 {
        let least = |bet: &Bet| {
            let per_round =
                (bet.log_wealth(outcomes) - nats - self.grid_nats) / outcomes.rounds as f64;
            if per_round > 0.0 { libm::expm1(per_round) / bet.size } else { f64::NEG_INFINITY }
        };
        self.grid.iter().map(least).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Bet {
    fn log_wealth(&self, Outcomes { own, other, both, .. }: Outcomes) -> f64 {
        self.gains[0] * own as f64 + self.gains[1] * other as f64 + self.gains[2] * both as f64
    }
}
