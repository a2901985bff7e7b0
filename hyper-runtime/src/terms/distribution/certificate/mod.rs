//! An upper bound on the distance d between two distributions: the greatest P(E) − r·Q(E) over the
//! events E, with either side as P.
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
//!   and λ²/8 + (λr)²/8 in an independent one. A stated side adds nothing to ψ.
//!
//! [`chi_square`] has one more bound, for a stated distribution of many values.
//!
//! An undecided sample counts as inside the event on the P-side, and as outside on the Q-side.

mod chi_square;
mod estimate;
mod loss;
mod shares;

use super::histogram::{Counts, EventClass, Histogram};
use super::stakes::{GRID_SIZE, stake};
pub(super) use chi_square::ChiSquare;
pub(super) use loss::Loss;

/// The search of a grid starts at this index, which has the stake 1/2 and the usual exponent.
const FIRST_GUESS: usize = 8;
/// With fewer cells than this, a pass over them costs less than the logarithms of one stake.
const MANY_CELLS: usize = 64;
/// When a pass comes, sampling noise has usually left about this fraction of ε + δ as a margin.
const USUAL_MARGIN: f64 = 0.65;

/// A bound that says that one side's excess is at most (nats + `offset`) / `slope`.
#[derive(Clone, Copy, Debug)]
struct LinearBound {
    slope: f64,
    offset: f64,
}

impl LinearBound {
    fn at(self, nats: f64) -> f64 {
        (nats + self.offset) / self.slope
    }

    fn lesser(self, other: Self, nats: f64) -> Self {
        if other.at(nats) < self.at(nats) { other } else { self }
    }
}

/// The distance is at most the greatest of some bounds: one for each side and, with `low_bits`, each
/// class. Only the bound for the event that attains the distance has to hold, so each may use the
/// whole error bound.
#[derive(Clone, Debug)]
pub(super) struct UpperBound {
    parts: Vec<LinearBound>,
    /// This bound covers all events by itself.
    chi_square: Option<LinearBound>,
    /// The grid index at which each side's three bounds, and the floor of its bets, were least. The
    /// next search starts there.
    best: [[usize; 4]; 2],
}

impl UpperBound {
    /// The distance is above this with probability at most exp(−`nats`).
    pub fn at(&self, nats: f64) -> f64 {
        self.unclamped(nats).clamp(0.0, 1.0)
    }

    pub fn unclamped(&self, nats: f64) -> f64 {
        let greatest =
            self.parts.iter().map(|part| part.at(nats)).fold(f64::NEG_INFINITY, f64::max);
        self.chi_square.map_or(greatest, |bound| bound.at(nats).min(greatest))
    }

    /// Raises the bound to cover the events of one `more` histogram, whose stated probabilities may
    /// be wrong by `uncertainty`.
    pub fn cover(&mut self, more: &Distance<'_>, uncertainty: f64, nats: f64) {
        let margin = more.ratio * uncertainty;
        let enough = self.unclamped(nats) - margin;
        for (side, mut best) in self.best.into_iter().enumerate() {
            let LinearBound { slope, offset } = more.of_side(side, nats, enough, &mut best);
            self.parts.push(LinearBound { slope, offset: offset + slope * margin });
        }
    }

    pub fn tighten(&mut self, chi_square: &ChiSquare) {
        self.chi_square = chi_square.best;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Distance<'a> {
    pub histogram: &'a Histogram,
    pub class: EventClass,
    pub ratio: f64,
    /// How many of the rounds may have been coupled.
    pub coupled_rounds: f64,
    /// The bound is tuned to fall below this distance soon. It must be fixed before any sample.
    pub aim: f64,
}

/// What the bounds need to know of the rounds, besides the greatest sum of a loss.
#[derive(Clone, Copy)]
pub(super) struct Certifier {
    pub rounds: f64,
    /// At least this many of the rounds had equal values.
    pub matches: f64,
    pub coupled_rounds: f64,
    pub stated_side: Option<usize>,
    pub ratio: f64,
    pub aim: f64,
}

/// No fewer rounds than this can put the bound below `distance`.
pub(super) fn fewest_rounds(distance: f64, nats: f64) -> f64 {
    (nats + shares::of_exponent(0)) / (distance * (2.0 * distance).max(1.0))
}

impl Distance<'_> {
    /// Finds the bound that is least at `nats`. An `earlier` bound says where on the grid to start.
    pub fn upper_bound(&self, nats: f64, earlier: Option<&UpperBound>) -> UpperBound {
        let mut best = earlier.map_or([[FIRST_GUESS; 4]; 2], |earlier| earlier.best);
        let parts = [0, 1].map(|side| self.of_side(side, nats, f64::NEG_INFINITY, &mut best[side]));
        UpperBound { parts: parts.into(), chi_square: None, best }
    }

    /// Finds the least bound for the events that favour `side`, or one that is at most `enough`.
    fn of_side(&self, side: usize, nats: f64, enough: f64, best: &mut [usize; 4]) -> LinearBound {
        let certifier = self.certifier();
        let sum = |loss| self.greatest_sum(side, loss);
        let cheap = certifier.by_excess(side, nats, best, sum);
        if cheap.at(nats) <= enough
            || self.floor_of_bets(certifier, side, nats, &mut best[3]) > cheap.at(nats)
        {
            return cheap;
        }
        certifier.by_bets(side, nats, &mut best[0], sum).lesser(cheap, nats)
    }

    fn certifier(&self) -> Certifier {
        let Distance { histogram, ratio, coupled_rounds, aim, .. } = *self;
        let matches = histogram.cells.iter().map(|cell| cell.counts.both).sum();
        let Histogram { rounds, stated_side, .. } = *histogram;
        Certifier { rounds, matches, coupled_rounds, stated_side, ratio, aim }
    }

    /// Gives what the bets would give if the only event held all values. That takes one pass over
    /// the cells where the bets take several, and it mostly shows that they would not win.
    fn floor_of_bets(&self, certifier: Certifier, side: usize, nats: f64, best: &mut usize) -> f64 {
        let cells = &self.histogram.cells[..self.histogram.ordinary];
        if cells.len() < MANY_CELLS {
            return f64::NEG_INFINITY;
        }
        let mut all = Counts::default();
        let mut pairs = 0.0;
        for cell in cells {
            all = all + cell.counts;
            pairs += cell.ending;
        }
        let both = all.both.max(pairs);
        certifier.by_bets(side, nats, best, |loss| loss.of_whole(all, side, both).max(0.0)).at(nats)
    }
}

impl Certifier {
    /// Finds the bound that is least at `nats`. `sum` bounds the sum of a loss for every event that
    /// favours a side.
    pub fn upper_bound(&self, nats: f64, sum: impl Fn(usize, Loss) -> f64) -> UpperBound {
        let mut best = [[FIRST_GUESS; 4]; 2];
        let parts = [0, 1].map(|side| {
            let cheap = self.by_excess(side, nats, &mut best[side], |loss| sum(side, loss));
            self.by_bets(side, nats, &mut best[side][0], |loss| sum(side, loss)).lesser(cheap, nats)
        });
        UpperBound { parts: parts.into(), chi_square: None, best }
    }

    /// Finds the lesser of the two bounds that need only the greatest gap in the samples.
    fn by_excess(
        &self,
        side: usize,
        nats: f64,
        best: &mut [usize; 4],
        sum: impl Fn(Loss) -> f64,
    ) -> LinearBound {
        let excess = sum(Loss::linear(self.ratio)) / self.rounds.max(1.0);
        let by_mismatches = self.by_mismatches(excess, nats, &mut best[1]);
        by_mismatches.lesser(self.by_hoeffding(side, excess, nats, &mut best[2]), nats)
    }

    fn by_bets(
        &self,
        side: usize,
        nats: f64,
        best: &mut usize,
        sum: impl Fn(Loss) -> f64,
    ) -> LinearBound {
        let bound = |index| {
            let loss = Loss::of_bet(stake(index), self.ratio, side, self.stated_side);
            let offset = shares::of_stake(index) + sum(loss);
            LinearBound { slope: stake(index) * self.rounds, offset }
        };
        least(bound, nats, best)
    }

    /// Bounds the loss of the same bets in another way, so it needs no share of the error bound.
    /// For Z = X − rY, the loss is at most a·Z + (−ln(1 − a) − a)·Z², and Z² is at most r², or (r −
    /// 1)² in a round with equal values. This wins where the sides agree in most rounds but not in
    /// all.
    fn by_mismatches(&self, excess: f64, nats: f64, best: &mut usize) -> LinearBound {
        let Certifier { rounds, matches, stated_side, ratio, .. } = *self;
        if stated_side.is_some() {
            return LinearBound { slope: 1.0, offset: f64::INFINITY };
        }
        let squares = (rounds - matches) * ratio * ratio + matches * (ratio - 1.0) * (ratio - 1.0);
        let bound = |index| {
            let slope = stake(index) * rounds;
            let curvature = -libm::log1p(-stake(index)) - stake(index);
            let offset = shares::of_stake(index) + slope * excess + curvature * squares;
            LinearBound { slope, offset }
        };
        least(bound, nats, best)
    }

    fn by_hoeffding(&self, side: usize, excess: f64, nats: f64, best: &mut usize) -> LinearBound {
        let Certifier { rounds, coupled_rounds, stated_side, ratio, aim, .. } = *self;
        let coupled = (1.0 + ratio) * (1.0 + ratio);
        let independent = match stated_side {
            None => 1.0 + ratio * ratio,
            Some(stated) if stated == side => ratio * ratio,
            Some(_) => 1.0,
        };
        let spread = coupled_rounds * coupled + (rounds - coupled_rounds) * independent;
        // With a margin g, an independent round gains λg − λ²·`independent`/8, which this maximises.
        let usual = 4.0 * USUAL_MARGIN * aim / independent;
        let bound = |index| {
            let halvings = index as i32 - FIRST_GUESS as i32;
            let exponent = libm::scalbn(usual, -halvings);
            let slope = exponent * rounds;
            let cumulant = exponent * exponent * spread / 8.0;
            LinearBound { slope, offset: shares::of_exponent(halvings) + slope * excess + cumulant }
        };
        least(bound, nats, best)
    }
}

/// Walks downhill from the grid index `best`, and leaves `best` at the least bound that it finds.
/// Every bound on the grid is valid, so a local minimum will do.
fn least(bound: impl Fn(usize) -> LinearBound, nats: f64, best: &mut usize) -> LinearBound {
    let start = *best;
    let mut least = bound(*best);
    for step in [1, -1] {
        while let Some(next @ ..GRID_SIZE) = best.checked_add_signed(step) {
            let other = bound(next);
            if other.at(nats) >= least.at(nats) {
                break;
            }
            *best = next;
            least = other;
        }
        if *best != start {
            break;
        }
    }
    least
}
