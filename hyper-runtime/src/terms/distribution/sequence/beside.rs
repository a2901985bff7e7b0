//! Runs the search beside a comparison of whole sequences, which does not say `items`.
//!
//! Over all sets it can refute where the values are too many to repeat. Over ranges it looks for what
//! a pass would hide, which can only lead to a warning.

use super::search::SequenceSearch;
use super::{Limits, Scope};
use crate::check::{SamplesSoFar, Warning, WarningKind};
use crate::level::Level;
use crate::report::Number;
use crate::stats::Rounds;
use crate::terms::distribution::capacity;
use crate::terms::distribution::distance_test::DistanceTest;
use crate::terms::distribution::histogram::EventClass;
use crate::terms::distribution::width::NARROW_SUPPORT;

/// Once the rounds are this many times the distinct values, the search among sets of whole values
/// sees what this one would, at less cost.
const ROUNDS_PER_VALUE: u64 = 16;
/// The search gets this fraction of the memory that the whole values may take, on top of it.
const MEMORY_DIVISOR: usize = 8;
/// The pairs and the tallies of a search take some megabytes whatever its limits, so a comparison
/// whose share of the property's memory is less than this goes without.
const LEAST_MEMORY: usize = 8_000_000;
/// With fewer values than this a pass is in reach, and the search would only slow it down.
const MANY_VALUES: usize = 2048;

impl<'a> DistanceTest<'a> {
    /// Returns the search if it may refute the claim.
    pub(in crate::terms::distribution) fn refuting_search(&self) -> Option<&SequenceSearch<'a>> {
        self.sequences.as_deref().filter(|_| self.class == EventClass::Sets)
    }

    /// Returns the search if its event is the one that showed the sides apart.
    pub(in crate::terms::distribution) fn sequence_witness(&self) -> Option<&SequenceSearch<'a>> {
        self.refuting_search()
            .filter(|it| it.candidates.witness().is_some() && self.witness.is_none())
    }

    /// Returns the share of `level` that each search for a witness has.
    pub(in crate::terms::distribution) fn share_of_search(&self, level: Level) -> Level {
        let has_two = self.class == EventClass::Sets && self.comparison.sequences().is_some();
        level.split(if has_two { 2 } else { 1 })
    }

    /// The distance is below this with probability at most half of `level`.
    pub(in crate::terms::distribution) fn lower_bound(&self, level: Level) -> f64 {
        let level = self.share_of_search(level);
        let of_sequences =
            self.refuting_search().map_or(0.0, |it| it.interval_of_leader(level).low);
        self.candidates.lower_bound(level, &self.counts).max(of_sequences)
    }

    pub(in crate::terms::distribution) fn feed_sequences(&mut self, rounds: &Rounds<'_>) {
        if let (Some(search), Some((terms, layout))) =
            (&mut self.sequences, self.comparison.sequences())
        {
            // The items of a value that was not kept are known only if they are numbers.
            search.has_ended |= self.counts.is_coarse() && layout.number_kind().is_none();
            search.feed(terms, rounds);
        }
    }

    /// Starts, advances or ends the search. Returns whether it has refuted the claim.
    pub(in crate::terms::distribution) fn look_at_sequences(&mut self, level: Level) -> bool {
        let Some((_, layout)) = self.comparison.sequences() else { return false };
        let (counts, level) = (&self.counts, self.share_of_search(level));
        let values = counts.keys.len();
        let (scope, threshold, is_wanted) = match self.class {
            EventClass::Ranges => (Scope::SingleItems, self.edges.high, !self.is_estimating),
            EventClass::Sets => {
                let are_many = values >= MANY_VALUES
                    || (values > NARROW_SUPPORT
                        && counts.bytes >= self.capacity.bytes / MEMORY_DIVISOR);
                let is_wide = are_many
                    && counts.rounds < ROUNDS_PER_VALUE * values as u64
                    && self.capacity.bytes >= LEAST_MEMORY;
                (Scope::Everything, self.edges.low, is_wide)
            }
        };
        if self.sequences.is_none() && is_wanted && counts.matches < counts.rounds {
            let limits = Limits {
                bytes: self.capacity.bytes / MEMORY_DIVISOR,
                cuts: capacity::cuts(self.edges),
            };
            let sought = [self.comparison.link.ratio, threshold];
            self.sequences =
                Some(Box::new(SequenceSearch::new(counts.values, layout, scope, limits, sought)));
        }
        let Some(search) = &mut self.sequences else { return false };
        if !self.is_estimating && search.find_witness(level) {
            search.has_ended = true;
            return self.class == EventClass::Sets;
        }
        search.has_ended |= !is_wanted && search.candidates.witness().is_none();
        if !search.has_ended {
            search.search_if_due(threshold);
        }
        false
    }

    /// Warns of a pass over ranges although an item or a bit is off by more than ε + δ.
    pub(in crate::terms::distribution) fn hidden_item(
        &self,
        sampled: &SamplesSoFar<'_>,
    ) -> Option<Warning> {
        let has_passed_ranges = self.class == EventClass::Ranges && self.witness.is_none();
        let search = self.sequences.as_deref().filter(|_| has_passed_ranges)?;
        let (witness, _) = search.candidates.witness()?;
        let gap = witness.observed_gap(1.0);
        let text = format!(
            "{} passed, but ranges of a sequence see little beyond its first items: `{}` has the \
             frequency {} in D1 and {} in D2. To compare every item, write `{}`",
            sampled.label.quoted(),
            search.as_rust(self.comparison, witness),
            Number::at_scale(witness.frequency(0), gap),
            Number::at_scale(witness.frequency(1), gap),
            self.rewritten(sampled, "items"),
        );
        Some(Warning::new(WarningKind::SequenceRanges, text))
    }
}
