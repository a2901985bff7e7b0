//! One sample of a number.

use super::{Outcome, Sample};

/// One sample of a numeric term: the least and the greatest value that it may have had.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) condition: Condition,
    /// False if a path behind it was undecided.
    pub(crate) is_decided: bool,
}

/// How the `given` condition of a sample came out. A term without one has `Held`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Held,
    Failed,
    Undecided,
}

impl Reading {
    /// A sample whose condition failed. Its value is never read.
    pub(crate) const SKIPPED: Reading =
        Reading { low: 0.0, high: 0.0, condition: Condition::Failed, is_decided: true };

    #[inline(always)]
    pub(crate) fn exact(value: f64) -> Self {
        Reading { low: value, high: value, condition: Condition::Held, is_decided: true }
    }

    pub(crate) fn undecided(low: f64, high: f64) -> Self {
        Reading { low, high, condition: Condition::Held, is_decided: false }
    }

    /// The same value, in a sample whose condition is undecided.
    pub(crate) fn maybe_skipped(self) -> Self {
        Reading { condition: Condition::Undecided, is_decided: false, ..self }
    }
}

impl From<Outcome> for Reading {
    fn from(outcome: Outcome) -> Self {
        if outcome == Outcome::SKIPPED {
            return Reading::SKIPPED;
        }
        let reading = Reading {
            low: f64::from(!outcome.may_be(Outcome::FALSE)),
            high: f64::from(outcome.may_be(Outcome::TRUE)),
            condition: Condition::Held,
            is_decided: outcome.is_decided(),
        };
        if outcome.may_be(Outcome::SKIPPED) { reading.maybe_skipped() } else { reading }
    }
}

impl Sample for Reading {
    const BYTES: usize = 18;

    fn encode(self, bytes: &mut Vec<u8>) {
        bytes.extend([self.low, self.high].map(f64::to_le_bytes).as_flattened());
        bytes.extend([self.condition as u8, self.is_decided.into()]);
    }

    fn decode(bytes: &[u8]) -> Self {
        let [low, high] =
            [0, 8].map(|start| f64::from_le_bytes(std::array::from_fn(|at| bytes[start + at])));
        let conditions = [Condition::Held, Condition::Failed, Condition::Undecided];
        Reading {
            low,
            high,
            condition: conditions[usize::from(bytes[16])],
            is_decided: bytes[17] != 0,
        }
    }
}
