//! Draws a few samples again: to show their paths, and to see that they come out the same.

use std::time::Duration;

use crate::report::{Example, Finding};
use crate::sampler::{Column, Outcome, Task, TermId, Terms};
use crate::stats::{Binary, Comparison, Region, Tally};

const ILLUSTRATED_COMPARISONS: usize = 1;
const ILLUSTRATED_TERMS: usize = 4;
/// How many positions are shown from the start of a path, and from its end.
const HEAD: u64 = 3;
const TAIL: u64 = 2;

const PROBED_TERMS: usize = 8;
const MAX_PROBES: u64 = 16;
/// Probing adds at most this fraction to the work, unless the work is too little to notice.
const PROBE_DIVISOR: u64 = 24;
const UNNOTICED: Duration = Duration::from_millis(20);

pub(super) struct Replayer<'a> {
    pub terms: Terms<'a>,
    pub tallies: &'a [Tally],
    /// On the check itself.
    pub spent: Duration,
}

impl Replayer<'_> {
    /// Adds to the first cause a run for each of its terms, of the kind that pushed it over.
    pub fn illustrate(&self, findings: &mut [Finding], comparisons: &[Comparison<'_>]) {
        let causes = findings.iter_mut().zip(comparisons).filter(|(finding, _)| finding.is_cause);
        let numeric = causes.filter_map(|(finding, comparison)| match comparison {
            Comparison::Numbers { left, right, .. } => {
                Some((finding, left.clone().combine(Binary::Sub, right.clone())))
            }
            _ => None,
        });
        for (finding, gap) in numeric.take(ILLUSTRATED_COMPARISONS) {
            let is_above = Region::new(&gap, self.tallies, 0.0)
                .observed()
                .is_some_and(|gap| gap.middle() > 0.0);
            let terms = gap.terms().into_iter().take(ILLUSTRATED_TERMS).enumerate();
            let example = |(place, term)| {
                self.example(place, term, gap.rises_with(term, self.tallies) == is_above)
            };
            finding.examples = terms.filter_map(example).collect();
        }
    }

    fn example(&self, place: usize, term: TermId, wanted: bool) -> Option<Example> {
        let first = |outcome: bool| {
            Some((outcome, *self.tallies[term.0].firsts[usize::from(outcome)].first()?))
        };
        let (outcome, sample) = first(wanted).or_else(|| first(!wanted))?;
        let show = |positions: Vec<u64>| {
            let states = self
                .terms
                .run(term, Task::Show { sample, positions: positions.clone() })
                .shown
                .take();
            let has_debug = states.first().is_some_and(|states| !states.is_empty());
            has_debug.then(|| Vec::from_iter(positions.into_iter().zip(states)))
        };
        let start = show(vec![0])?;
        let (column, last) = self.redraw(term, sample)?;
        if column != Column::Events(vec![Outcome::of(Some(outcome))]) {
            return None;
        }
        let tail = (last + 1).saturating_sub(TAIL).max(HEAD)..=last;
        let positions =
            if last == 0 { start } else { show((0..HEAD.min(last + 1)).chain(tail).collect())? };
        Some(Example { term: place, sample, outcome, positions })
    }

    /// A sample's outcome and its number of steps; `None` once the time is up.
    fn redraw(&self, term: TermId, sample: u64) -> Option<(Column, u64)> {
        let batch = self.terms.run(term, Task::Draw(sample..sample + 1));
        let steps = batch.step.get();
        (!self.terms.rules.timed_out()).then(|| (batch.into_chunk().column, steps))
    }

    /// A term with a sample that does not repeat, which betrays chance from outside its generators.
    pub fn unrepeatable_term(&self) -> Option<TermId> {
        (0..self.tallies.len().min(PROBED_TERMS))
            .map(TermId)
            .find(|&term| self.differs(term) == Some(true))
    }

    fn differs(&self, term: TermId) -> Option<bool> {
        let tally = &self.tallies[term.0];
        let probes = if self.spent < UNNOTICED {
            MAX_PROBES
        } else {
            (tally.draws / PROBE_DIVISOR).min(MAX_PROBES)
        };
        // The rarer outcome is the less likely to recur by luck.
        let rarer = tally.low.hits < tally.high.misses;
        let remembered = &tally.firsts[usize::from(rarer)];
        for &sample in remembered.iter().take(probes as usize) {
            if self.redraw(term, sample)?.0 != Column::Events(vec![Outcome::of(Some(rarer))]) {
                return Some(true);
            }
        }
        let pairs = probes.saturating_sub(remembered.len() as u64) / 2;
        for sample in 0..pairs.min(tally.draws) {
            if self.redraw(term, sample)? != self.redraw(term, sample)? {
                return Some(true);
            }
        }
        Some(false)
    }
}
