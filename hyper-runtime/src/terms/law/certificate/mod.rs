//! An upper bound on the distance d between two laws: the greatest P(E) − r·Q(E) over the events E,
//! either way round.
//!
//! One fixed event, unknown to us, attains d or comes as near as one likes. Let X and Y be 1 in a
//! round whose P-side and Q-side lie in it. Each bound here has a loss L(X, Y) and a slope s such
//! that exp(s·d − L) has a mean of at most 1. By Ville's inequality, n·s·d <= nats + ΣL at all n.
//! The sum for the unknown event is at most the greatest sum of any event, which the counts give.
//! So the bound holds whatever the support, with no union over events.
//!
//! - **Bets.** For a stake a < 1, the factor 1 − a(X − rY) has the mean 1 − a·d <= exp(−a·d), however
//!   X and Y are coupled. So s = a and L = −ln(1 − a(X − rY)). A round with equal values costs
//!   nothing, so sides that agree on the same generators are certified in nats/δ rounds, and an
//!   event with slack in its ratio has a negative sum. For a stated side, X or Y is replaced by its
//!   mean, and its part of L is linear.
//! - **Hoeffding's lemma.** s = λ and L = λ(X − rY) + ψ, where ψ is λ²(1 + r)²/8 in a coupled round,
//!   and λ²/8 + (λr)²/8 in an independent one. As d >= 0, Q(E) <= 1/r, so by Bennett's inequality the
//!   last part may be (exp(λr) − 1 − λr)/r instead. A stated side adds nothing to ψ.
//!
//! An undecided sample counts as inside the event on the P-side, and as outside on the Q-side.

mod estimate;
mod loss;
mod noise_floor;

pub(super) use noise_floor::NoiseFloor;

use super::histogram::{EventClass, Histogram};
use super::stakes::{GRID_SIZE, exponent, stake};
use loss::Loss;

/// The statement that the distance is at most (nats + `offset`) / `slope`.
#[derive(Clone, Copy, Debug)]
pub(super) struct UpperBound {
    slope: f64,
    offset: f64,
}

impl UpperBound {
    /// The distance is above this with probability at most exp(−`nats`).
    pub fn at(self, nats: f64) -> f64 {
        ((nats + self.offset) / self.slope).clamp(0.0, 1.0)
    }

    /// The log-evidence that the distance is below `distance`.
    pub fn evidence(self, distance: f64) -> f64 {
        (self.slope * distance - self.offset).max(0.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Distance<'a> {
    pub histogram: &'a Histogram,
    pub class: EventClass,
    pub ratio: f64,
    /// How many of the rounds may have been coupled.
    pub coupled_rounds: f64,
}

/// What it costs to try each stake and each exponent.
fn grid_nats() -> f64 {
    libm::log(2.0 * GRID_SIZE as f64)
}

/// No fewer rounds than this can put the bound below `distance`.
pub(super) fn fewest_rounds(distance: f64, nats: f64) -> f64 {
    (nats + grid_nats()) / (distance * (2.0 * distance).max(1.0))
}

impl Distance<'_> {
    /// The bound that is least at this level. Only one side attains the distance, so the two need
    /// not share the level.
    pub fn upper_bound(&self, nats: f64) -> UpperBound {
        let [left, right] = [0, 1].map(|side| {
            let [bets, hoeffding] = [self.by_bets(side, nats), self.by_hoeffding(side, nats)];
            if bets.at(nats) <= hoeffding.at(nats) { bets } else { hoeffding }
        });
        if left.at(nats) >= right.at(nats) { left } else { right }
    }

    /// How far chance may take the distance above the empirical one, at this level.
    pub fn margin(&self, nats: f64) -> f64 {
        let [left, right] =
            [0, 1].map(|side| self.by_bets(side, nats).at(nats) - self.empirical_excess(side));
        left.max(right).max(0.0)
    }

    fn by_bets(&self, side: usize, nats: f64) -> UpperBound {
        let bound = |index| {
            let loss = Loss::of_bet(stake(index), self.ratio, side, self.histogram.stated_side);
            let offset = grid_nats() + self.greatest_sum(side, loss);
            UpperBound { slope: stake(index) * self.histogram.rounds, offset }
        };
        least(bound, nats)
    }

    fn by_hoeffding(&self, side: usize, nats: f64) -> UpperBound {
        let (Distance { histogram, ratio, coupled_rounds, .. }, excess) =
            (*self, self.empirical_excess(side));
        let bound = |index| {
            let (own, other) = (exponent(index), exponent(index) * ratio);
            let mut parts =
                [own * own / 8.0, (other * other / 8.0).min((libm::expm1(other) - other) / ratio)];
            histogram.stated_side.into_iter().for_each(|stated| parts[stated ^ side] = 0.0);
            let cumulant = coupled_rounds * (own + other) * (own + other) / 8.0
                + (histogram.rounds - coupled_rounds) * (parts[0] + parts[1]);
            let slope = own * histogram.rounds;
            UpperBound { slope, offset: grid_nats() + slope * excess + cumulant }
        };
        least(bound, nats)
    }

    /// The greatest gap in favour of `side` that the samples allow any event to have had.
    pub fn empirical_excess(&self, side: usize) -> f64 {
        self.histogram.share(self.greatest_sum(side, Loss::linear(self.ratio)))
    }
}

/// The least of the bounds on the grid, by bisection: they fall and then rise. Any of them is valid.
fn least(bound: impl Fn(usize) -> UpperBound, nats: f64) -> UpperBound {
    let value = |index| {
        let UpperBound { slope, offset } = bound(index);
        (nats + offset) / slope
    };
    let (mut low, mut high) = (0, GRID_SIZE - 1);
    while low < high {
        let middle = (low + high) / 2;
        if value(middle) < value(middle + 1) { high = middle } else { low = middle + 1 }
    }
    bound(low)
}
