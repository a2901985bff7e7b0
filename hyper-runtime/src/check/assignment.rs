//! What one plan is asked to do, and what it gives back.
//!
//! A formula has one plan, unless it has a [`Subclaim`](super::Subclaim). Each of those checks
//! plans of its own, with a part of the error bounds.

use super::set_ups::SetUpCount;
use super::{Gap, Warning};
use crate::bindings::Bindings;
use crate::config::Config;
use crate::level::Levels;
use crate::model::Stream;
use crate::report::{Gist, Report};
use crate::sampler::{Admission, thread_count};
use crate::stats::TruthValues;

#[derive(Clone)]
pub(crate) struct Assignment {
    /// The generators of all samples derive from this.
    pub stream: Stream,
    pub levels: Levels,
    pub budget: Budget,
    pub threads: usize,
    pub admission: Admission,
    /// The values of the quantifiers around the plan.
    pub bindings: Bindings,
    /// The value of the plan that helps the formula to hold. It is false under a negation.
    pub passes_if: bool,
    /// If the plan is for one drawn input, this is the value that would make it a witness.
    pub sought: Option<bool>,
    /// The values of the plan that could make a witness of any quantifier around it.
    pub witnessing: TruthValues,
    /// For a subclaim, this is its index in the plan around it, by which other ranks find it.
    #[cfg(feature = "mpi")]
    pub subclaim: usize,
}

impl Assignment {
    pub fn of_formula(config: &Config) -> Self {
        Assignment {
            stream: Stream::new(config.seed),
            levels: config.levels(),
            budget: Budget::of(config.max_samples),
            threads: thread_count(config),
            admission: Admission::here(),
            bindings: Bindings::default(),
            passes_if: true,
            sought: None,
            witnessing: TruthValues::NONE,
            #[cfg(feature = "mpi")]
            subclaim: 0,
        }
    }
}

/// Limits on the samples of each term.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Budget {
    pub most: u64,
    /// A plan that is open after this many samples is put off, to be started again later. That is
    /// done only if it will get the same samples then, since new ones would be a second chance to err.
    pub patience: u64,
}

impl Budget {
    pub fn of(most: u64) -> Self {
        Budget { most, patience: u64::MAX }
    }
}

/// The result of a plan, in the few numbers that a search needs.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Tested {
    pub value: Option<bool>,
    pub gap: Option<Gap>,
    pub samples: u64,
    pub runs: u64,
    /// Whether the plan ran out of [`Budget::patience`].
    pub is_put_off: bool,
    /// Whether the plan has a term that is drawn alone.
    pub is_timed: bool,
    pub warnings: Vec<Warning>,
    /// The clauses that limit what was shown, such as `over ranges of values`.
    pub notes: Vec<String>,
    /// The narrowest and the widest band.
    pub deltas: Option<[f64; 2]>,
    pub gist: Gist,
    pub set_ups: SetUpCount,
}

impl Tested {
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
    pub tested: Tested,
    pub report: Report,
}

impl Decision {
    pub fn into_report(self) -> Report {
        let Tested { samples, runs, warnings, .. } = self.tested;
        let is_repeatable = warnings.iter().all(|it| it.kind != super::WarningKind::NotRepeatable);
        let (warning_names, warnings) =
            warnings.into_iter().map(|warning| (warning.kind.name(), warning.text)).unzip();
        Report { samples, runs, warnings, warning_names, is_repeatable, ..self.report }
    }
}
