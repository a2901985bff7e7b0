//! Finds the example runs that a violation shows.

use std::ops::Range;
use std::time::Instant;

use crate::check::judge::Judge;
use crate::check::warnings::{Evidence, TermEvidence, UNNOTICED};
use crate::report::{Example, Finding, Number, Part};
use crate::sampler::{ShownState, Use};
use crate::stats::KeptSample;

const ILLUSTRATED_TERMS: usize = 4;
/// How many positions are shown from the start of a path, and from its end.
const HEAD: u64 = 3;
const TAIL: u64 = 2;
/// The search for a run that was not kept may take this many times the check's samples and time.
const SEARCH_FACTOR: u32 = 16;

/// Adds runs to the first cause that has any. Each term gets a run of the kind that decided it.
pub(super) fn illustrate(findings: &mut [Finding], judge: &Judge<'_>, evidence: &Evidence<'_>) {
    for index in judge.causes() {
        let Some(numbers) = judge.numbers(index) else { continue };
        let telling = numbers.telling_samples(&judge.accumulators);
        for (place, &(term, high)) in telling.iter().take(ILLUSTRATED_TERMS).enumerate() {
            let term = &evidence.terms[term.0];
            let Some(wanted) = term.accumulator.example(high) else { continue };
            let finder = Finder { evidence, term, place, wanted };
            findings[index].examples.extend(finder.redraw().or_else(|| finder.find_new()));
        }
        if findings[index].examples.is_empty()
            && let Some(starts) =
                telling.first().and_then(|&(term, _)| evidence.samplers.starts(term))
            && let Some(path) = starts.iter().find(|state| state.debug.is_none())
        {
            let hint = format!(
                "To see an example run here, give the type of `{}` a `#[derive(Debug)]`.",
                path.name
            );
            findings[index].detail.parts.push(Part::Remark(hint));
        }
        if !telling.is_empty() {
            return;
        }
    }
}

struct Finder<'a> {
    evidence: &'a Evidence<'a>,
    term: &'a TermEvidence<'a>,
    /// The term's index among the rows of its comparison.
    place: usize,
    wanted: KeptSample,
}

impl Finder<'_> {
    /// Draws the wanted sample again, and shows its first and last steps.
    fn redraw(&self) -> Option<Example> {
        let sample = self.wanted.number;
        let replay = self.term.replay.filter(|_| self.evidence.unrepeatable.is_none())?;
        let (column, last) = replay.draw(sample)?;
        if column != self.wanted.column {
            return None;
        }
        let tail = (last + 1).saturating_sub(TAIL).max(HEAD)..=last;
        let steps: Vec<u64> = (0..HEAD.min(last + 1)).chain(tail).collect();
        let states = replay.states(sample, steps.clone())?;
        self.example(sample, self.wanted.description.clone(), steps.into_iter().zip(states))
    }

    /// Shows another run like the wanted one, for code that cannot be replayed. That is a new run with
    /// its steps if one is found, or else the last step of a run that was kept as it was drawn.
    fn find_new(&self) -> Option<Example> {
        let (samplers, id, is_high) = (self.evidence.samplers, self.term.id, self.wanted.is_high);
        let level = self.wanted.column.first_level()?;
        if samplers.starts(id)?.iter().all(|state| state.debug.is_none()) {
            return None;
        }
        let description = |found: f64| match self.term.accumulator.as_event_counts() {
            _ if found == level => Some(self.wanted.description.clone()),
            Some(_) => None,
            None => Some(format!("the value is {}", Number(found))),
        };
        if self.term.marks.shows(Use::Stepped)
            && let Some(run) =
                self.new_samples().find_map(|samples| samplers.trace(id, samples, level, is_high))
        {
            return self.example(run.sample, description(run.level)?, run.positions);
        }
        let kept_runs = &samplers.states[id.0].kept_runs;
        for samples in self.new_samples() {
            if !kept_runs.is_record(level, is_high) || !samplers.draw_to_keep(id, samples) {
                break;
            }
        }
        let run = kept_runs.get(is_high)?;
        self.example(run.sample, description(run.level)?, [(run.step, run.states)])
    }

    /// Yields growing ranges of samples that the check has not drawn, until the search has cost enough.
    fn new_samples(&self) -> impl Iterator<Item = Range<u64>> {
        let draws = self.term.accumulator.counts().draws;
        let end = draws.max(1024).saturating_mul(SEARCH_FACTOR.into());
        let deadline = Instant::now() + UNNOTICED.max(self.evidence.spent) * SEARCH_FACTOR;
        let next = move |last: &Range<u64>| Some(last.end..last.end + 1 + (last.end - draws) / 8);
        std::iter::successors(Some(draws..draws + 1), next)
            .take_while(move |samples| samples.start < end && Instant::now() < deadline)
    }

    /// Returns `None` if no path has `Debug`.
    fn example(
        &self,
        sample: u64,
        description: String,
        steps: impl IntoIterator<Item = (u64, Vec<ShownState>)>,
    ) -> Option<Example> {
        let mut positions = Vec::new();
        for (step, states) in steps {
            let shown = states.into_iter().filter_map(|state| Some((state.name, state.debug?)));
            positions.push((step, shown.collect::<Vec<_>>()));
        }
        let is_high = self.wanted.is_high;
        let has_debug = positions.iter().any(|(_, states)| !states.is_empty());
        has_debug.then_some(Example { term: self.place, sample, is_high, description, positions })
    }
}
