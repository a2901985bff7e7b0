//! How the two sides of a comparison are related.

use super::Logic;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Within(f64),
}

impl Relation {
    /// How far apart the sides may be, for the relations that bound their distance.
    pub(crate) fn tolerance(self) -> Option<f64> {
        match self {
            Relation::Equal | Relation::Unequal => Some(0.0),
            Relation::Within(epsilon) => Some(epsilon),
            _ => None,
        }
    }

    /// `==`, `!=` or `~`, as a formula over one test of whether the sides are apart.
    pub(crate) fn as_test_of_distance(self) -> Logic {
        let apart = Logic::Claim(0);
        if self == Relation::Unequal { apart } else { apart.negated() }
    }

    /// The same claim with its sides swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Relation::Less => Relation::Greater,
            Relation::AtMost => Relation::AtLeast,
            Relation::Greater => Relation::Less,
            Relation::AtLeast => Relation::AtMost,
            symmetric => symmetric,
        }
    }

    /// Between two known numbers.
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Relation::Less => left < right,
            Relation::AtMost => left <= right,
            Relation::Greater => left > right,
            Relation::AtLeast => left >= right,
            Relation::Equal => left == right,
            Relation::Unequal => left != right,
            Relation::Within(epsilon) => (left - right).abs() <= epsilon,
        }
    }
}
