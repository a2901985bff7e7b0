//! Finds the example runs that a violation shows.

use std::time::Instant;

use crate::check::judge::Judge;
use crate::check::warnings::{Evidence, TermEvidence, UNNOTICED};
use crate::report::{Example, Finding, Number};
use crate::sampler::ShownState;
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
            findings[index].examples.extend(finder.redraw().or_else(|| finder.find_kept()));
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

    /// Shows the last step of a run that was kept as it was drawn.
    fn find_kept(&self) -> Option<Example> {
        let level = self.wanted.column.first_level()?;
        let is_event = self.term.accumulator.as_event_counts().is_some();
        let start = self.evidence.samplers.starts(self.term.id)?;
        if start.iter().all(|state| state.debug.is_none()) {
            return None;
        }
        self.draw_until_kept(level);
        let run =
            self.evidence.samplers.states[self.term.id.0].kept_runs.get(self.wanted.is_high)?;
        let description = if run.level == level {
            self.wanted.description.clone()
        } else if is_event {
            return None;
        } else {
            format!("the value is {}", Number(run.level))
        };
        self.example(run.sample, description, [(run.step, run.states)])
    }

    /// Draws new samples until a run that reaches `level` has been kept, or the budget ends.
    fn draw_until_kept(&self, level: f64) {
        let Evidence { samplers, spent, .. } = self.evidence;
        let kept_runs = &samplers.states[self.term.id.0].kept_runs;
        let draws = self.term.accumulator.counts().draws;
        let end = draws.max(1024).saturating_mul(SEARCH_FACTOR.into());
        let deadline = Instant::now() + UNNOTICED.max(*spent) * SEARCH_FACTOR;
        let mut next = draws;
        while kept_runs.is_record(level, self.wanted.is_high) && next < end {
            let samples = next..next + 1 + (next - draws) / 8;
            next = samples.end;
            if !samplers.draw_to_keep(self.term.id, samples) || Instant::now() > deadline {
                return;
            }
        }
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
