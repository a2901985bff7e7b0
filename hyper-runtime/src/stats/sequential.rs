//! What a driver feeds: a test, an estimate or a recording that takes samples until it has its answer.

use super::Rounds;
use crate::sampler::{Seeding, TermId};

/// Takes rounds of samples until it has its answer.
///
/// Its looks are at sample counts that follow from the outcomes alone, so the answer does not
/// depend on how the rounds are cut into waves.
pub(crate) trait Sequential {
    /// Returns the terms that it still needs, in ascending order. There are none once it is done.
    fn wanted(&self) -> &[TermId];

    /// Chooses the generators for a sample of `term`. This is final for all samples before [`Self::horizon`].
    fn seeding(&self, _term: TermId, _sample: u64) -> Seeding {
        Seeding::Own
    }

    /// No round past this count may be drawn until it has looked at that many rounds.
    fn horizon(&self) -> u64 {
        u64::MAX
    }

    /// How many rounds it will have had at its next look.
    fn next_look(&self) -> u64;

    fn feed(&mut self, rounds: &Rounds<'_>);

    /// Looks at the first `rounds` rounds: because a look is due, or because they are the last.
    fn look(&mut self, rounds: u64, is_last: bool);
}
