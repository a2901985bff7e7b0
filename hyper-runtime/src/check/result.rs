//! What the check of one plan gives back.

use std::collections::{BTreeMap, BTreeSet};

use super::judge::Judge;
use super::{Gap, Warning, WarningKind};
use crate::report::{Gist, Note, Number, Report};
use crate::sampler::SampleOrigin;

/// This many set-ups are no longer few.
const MANY: usize = 64;

/// The result of a plan, in the few numbers that a search needs.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PlanResult {
    pub value: Option<bool>,
    pub gap: Option<Gap>,
    pub samples: u64,
    pub runs: u64,
    /// Whether the plan ran out of its patience.
    pub is_put_off: bool,
    pub origin: SampleOrigin,
    pub warnings: Vec<Warning>,
    /// The clauses that limit what was shown, such as `over ranges of values`.
    pub notes: Vec<String>,
    /// The narrowest and the widest band.
    pub deltas: Option<[f64; 2]>,
    pub gist: Gist,
    pub set_ups: SetUpCount,
    pub effort: Effort,
}

/// What the check of one input shows of how to check others. No verdict rests on this.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Effort {
    /// Whether one bet would have done for the comparison that took the most samples.
    pub suits_one_bet: bool,
    /// Fewer samples than this would seldom show an event that could move that comparison across its band.
    pub samples_to_see: u64,
}

impl Effort {
    /// `causes` are the comparisons that decided the plan.
    pub(super) fn of(judge: &Judge<'_>, causes: &[usize]) -> Self {
        let accumulators = &judge.accumulators;
        let terms = |index: usize| {
            judge.built.nodes[index].terms().into_iter().map(|term| &accumulators[term.0])
        };
        let samples = |&index: &usize| terms(index).map(|term| term.counts().draws).max();
        let Some(slowest) = causes.iter().copied().max_by_key(samples) else {
            return Effort::default();
        };
        let suits_one_bet = judge.ask(slowest, &[], |engine, _| match engine.as_numbers() {
            Some(numbers) => numbers.suits_one_bet(accumulators),
            None => engine.test(0).suits_one_bet(accumulators),
        });
        let widths = terms(slowest).map(|it| if it.has_units() { it.range().width() } else { 1.0 });
        let width = widths.fold(0.0, f64::max);
        Effort {
            suits_one_bet: suits_one_bet == Some(true),
            samples_to_see: judge.delta(slowest).map_or(0, |delta| (width / delta / 2.0) as u64),
        }
    }
}

impl PlanResult {
    /// Takes in the notes and the bands of another plan.
    pub fn add_limits(&mut self, notes: &[String], deltas: Option<[f64; 2]>) {
        for note in notes {
            if !self.notes.contains(note) {
                self.notes.push(note.clone());
            }
        }
        if let Some([low, high]) = deltas {
            let [least, most] = self.deltas.unwrap_or([low, high]);
            self.deltas = Some([least.min(low), most.max(high)]);
        }
    }
}

/// The result of a plan, with its report. The report's counts and warnings are still in `result`.
pub(crate) struct Decision {
    pub result: PlanResult,
    pub report: Report,
}

impl Decision {
    pub fn into_report(self) -> Report {
        let PlanResult { samples, runs, warnings, .. } = self.result;
        let is_repeatable = warnings.iter().all(|it| it.kind != WarningKind::NotRepeatable);
        let (warning_names, warnings) =
            warnings.into_iter().map(|warning| (warning.kind.name(), warning.text)).unzip();
        Report { samples, runs, warnings, warning_names, is_repeatable, ..self.report }
    }
}

/// Maps the variable of each random `let` to its seeds, so that a pass can say when they were few.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SetUpCount(BTreeMap<String, BTreeSet<u64>>);

impl SetUpCount {
    pub fn add(&mut self, variable: &str, seed: u64) {
        let seeds = self.0.entry(variable.into()).or_default();
        if seeds.len() < MANY {
            seeds.insert(seed);
        }
    }

    pub fn extend(&mut self, other: &SetUpCount) {
        for (variable, seeds) in &other.0 {
            seeds.iter().for_each(|&seed| self.add(variable, seed));
        }
    }

    /// Names the variable that had the fewest set-ups, if those were few.
    pub fn note(&self) -> Option<Note> {
        let (variable, seeds) = self.0.iter().min_by_key(|(_, seeds)| seeds.len())?;
        let count = Number::count(seeds.len() as u64, "set-up");
        (seeds.len() < MANY).then(|| Note::words(format!("only {count} of `{variable}` tried")))
    }
}
