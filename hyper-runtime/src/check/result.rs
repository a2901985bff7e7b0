//! What the check of one plan gives back.

use std::collections::{BTreeMap, BTreeSet};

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

/// The result of a plan, with its report. The report's counts and warnings are still in `tested`.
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
