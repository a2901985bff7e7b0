//! How far a claim is from its threshold, as the samples show it. No verdict rests on this.

use crate::monitor::Connective;
use crate::stats::{Logic, Relation};

/// A gap is positive if the claim looks false, and negative if it looks true.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Gap {
    /// This is in the units of the comparison.
    pub value: f64,
    /// This has no units, so the gaps of different inputs and comparisons can be ranked by it.
    pub score: f64,
}

impl Gap {
    pub const ZERO: Gap = Gap { value: 0.0, score: 0.0 };

    /// `difference` is the left side minus the right, or the distance between them. `unit` is
    /// worth as much in the score as a probability of 1.
    pub fn new(relation: Relation, difference: f64, unit: f64) -> Option<Self> {
        let value = match relation {
            Relation::Less | Relation::AtMost => difference,
            Relation::Greater | Relation::AtLeast => -difference,
            Relation::Equal => difference.abs(),
            Relation::Unequal => -difference.abs(),
            Relation::Within(epsilon) => difference.abs() - epsilon,
        };
        (!value.is_nan()).then(|| Gap { value, score: value / unit })
    }

    pub fn of_known(value: bool) -> Self {
        let value = if value { f64::NEG_INFINITY } else { f64::INFINITY };
        Gap { value, score: value }
    }

    pub fn negated(self) -> Self {
        Gap { value: -self.value, score: -self.score }
    }

    pub fn max(self, other: Gap) -> Self {
        if other.score > self.score { other } else { self }
    }

    fn min(self, other: Gap) -> Self {
        if other.score < self.score { other } else { self }
    }

    /// Averages two estimates of one gap, of which `later` has this share of the samples.
    pub fn blend(self, later: Gap, share: f64) -> Self {
        if !self.score.is_finite() {
            return later;
        }
        let blend = |earlier: f64, later: f64| earlier * (1.0 - share) + later * share;
        Gap { value: blend(self.value, later.value), score: blend(self.score, later.score) }
    }

    /// Returns the gap of a whole formula. A part that is undefined does not count.
    pub(super) fn of_logic(logic: &Logic, claims: &[Option<Gap>]) -> Option<Gap> {
        let of = |part| Gap::of_logic(part, claims);
        match logic {
            Logic::Claim(index) => claims[*index],
            Logic::Not(operand) => Some(of(operand)?.negated()),
            Logic::Junction(connective, parts) if parts.is_empty() => {
                Some(Gap::of_known(connective.of_nothing()))
            }
            Logic::Junction(Connective::And, parts) => parts.iter().filter_map(of).reduce(Gap::max),
            Logic::Junction(_, parts) => parts.iter().filter_map(of).reduce(Gap::min),
            Logic::Iff(sides) => {
                let [left, right] = [of(&sides[0])?, of(&sides[1])?];
                Some(left.negated().min(right).max(right.negated().min(left)))
            }
        }
    }
}
