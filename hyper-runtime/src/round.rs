//! One of the checks that a time budget makes of a formula, each at a narrower δ than the last.

use std::fmt;

/// A budget has at most this many rounds, and each gets an equal share of both error bounds.
pub(crate) const MOST_ROUNDS: u8 = 8;

/// All that sets a round apart from a plain check. It fixes the round's result on any machine.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Round {
    /// Each number has samples of its own.
    pub number: u8,
    /// Each δ is this multiple of the one that the check would have with no budget.
    pub scale: f64,
    /// The runs of the search over drawn inputs, if the round chooses them.
    pub search_runs: Option<u64>,
}

impl Round {
    /// Reads the form that `Display` writes.
    pub fn parse(text: &str) -> Option<Round> {
        let mut fields = text.strip_prefix("round:")?.splitn(3, ':');
        let round = Round {
            number: fields.next()?.parse().ok()?,
            scale: fields.next()?.parse().ok()?,
            search_runs: fields.next().map(str::parse).transpose().ok()?,
        };
        (round.number < MOST_ROUNDS && round.scale > 0.0 && round.scale <= WIDEST_SCALE)
            .then_some(round)
    }
}

/// Unless `delta` is set, a budget may pass at this multiple of each default δ.
pub(crate) const WIDEST_SCALE: f64 = 10.0;

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "round:{}:{}", self.number, self.scale)?;
        self.search_runs.map_or(Ok(()), |runs| write!(f, ":{runs}"))
    }
}
