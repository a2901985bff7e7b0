//! The plain data of a plan, without its generated code, and the division of its error bounds.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Comparison, Driver, Label, RunningComparison, Settings, Setup, TermSpec};
use crate::bindings::Bindings;
use crate::config::Method;
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{Batch, Membership, NestedLevels, Scale, TermId, TermState};
use crate::stats::{
    Accumulator, Accumulators, Expr, Judge, Logic, PILOT_BUDGET, Pilot, TruthValues,
};

/// This share of each error bound is set aside for nested tests, if the plan has any.
const NESTED_PART: f64 = 0.1;

pub(super) type PlanJudge<'a> = Judge<'a, dyn RunningComparison + 'a>;

/// Asks a term's generated code for the range of its values, by running `Task::Measure`.
pub(super) type MeasureTerm<'a, 'b> = &'a dyn Fn(TermId) -> Batch<'b>;

#[derive(Default)]
pub(crate) struct Outline<'a> {
    /// `terms`, `bindings` and `families` are indexed by `TermId`.
    pub terms: Vec<&'static TermSpec>,
    pub bindings: Vec<Bindings>,
    pub families: Vec<Option<Membership>>,
    /// `comparisons` and `labels` are indexed by the number in `Logic::Claim`.
    pub comparisons: Vec<Box<dyn Comparison + 'a>>,
    pub labels: Vec<Label>,
    /// The premises outside any term. Each comes with the warning to give if it never holds.
    pub premises: Vec<(&'static str, Logic)>,
    /// Whether plain Rust settled a part of the formula, so that the rest of that part is missing here.
    pub has_skipped: bool,
}

/// How a plan's terms are drawn, and at which levels they are tested.
pub(crate) struct Allotment {
    pub levels: Levels,
    pub states: Vec<TermState>,
    /// A term's bias, if it has one, is the probability with which nested tests may get one of its
    /// samples wrong. The term's own tests allow for that.
    biases: Vec<Option<f64>>,
}

impl Outline<'_> {
    /// Returns for each term the largest bias that all of its comparisons tolerate, up to 0.01.
    pub fn tolerated_biases(&self, settings: Settings<'_>) -> Vec<Option<f64>> {
        if settings.config.method != Method::Adaptive || !self.terms.iter().any(|term| term.nests) {
            return vec![None; self.terms.len()];
        }
        let mut biases = vec![Some(0.01); self.terms.len()];
        for comparison in &self.comparisons {
            let tolerated = comparison.tolerated_bias(settings, &self.terms);
            for term in comparison.terms() {
                biases[term.0] = biases[term.0].zip(tolerated).map(|(x, y)| f64::min(x, y));
            }
        }
        biases
    }

    /// Divides `levels` between the tests of this plan and the tests nested in each of its terms.
    ///
    /// All the tests nested in a term share its part, by the union bound. If the term has a bias,
    /// the tests that serve only one sample are exempt: together they may get that sample wrong
    /// with a probability of up to the bias.
    pub fn allot(&self, levels: Levels, stream: Stream, mut biases: Vec<Option<f64>>) -> Allotment {
        let nesting = self.terms.iter().filter(|term| term.nests).count();
        let all = levels.prove.stricter(levels.refute).part(NESTED_PART).split(nesting);
        let shared_stream = stream.child(u64::MAX - 1);
        let state = |(index, (term, bias)): (usize, (&&TermSpec, &mut Option<f64>))| {
            if !term.nests {
                *bias = None;
            }
            let family = self.families[index];
            TermState {
                text: term.text,
                bindings: self.bindings[index].clone(),
                has_lets: term.has_lets,
                kept_runs: Default::default(),
                rules: term.kind.0.draw_rules(),
                paths: term.paths,
                family,
                // The members of a family use one stream. That is sound, because no comparison has
                // two of them, and separate comparisons need not be independent.
                own_stream: stream.child(family.map_or(index, |family| family.first.0) as u64),
                shared_stream,
                nested_levels: NestedLevels { all, each_sample: bias.map(Level::new) },
                answers: Default::default(),
            }
        };
        let states = self.terms.iter().zip(&mut biases).enumerate().map(state).collect();
        Allotment {
            levels: if nesting == 0 { levels } else { levels.part(1.0 - NESTED_PART) },
            states,
            biases,
        }
    }

    /// Hashes the comparisons with their constants and quantified values, so that the ranks of a
    /// cluster can check that they built the same plan.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (label, comparison) in self.labels.iter().zip(&self.comparisons) {
            (label.text, label.bindings.to_string(), comparison.fingerprint()).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Makes an empty accumulator for each term.
    pub fn accumulators(
        &self,
        allotment: &Allotment,
        measure: MeasureTerm<'_, '_>,
    ) -> Result<Vec<Box<dyn Accumulator>>, Error> {
        let accumulator = |(index, term): (usize, &&TermSpec)| {
            // The answer is missing only after a timeout. No sample follows then, so any scale will do.
            let scale = || {
                Ok(measure(TermId(index))
                    .into_answer()?
                    .unwrap_or(Scale { range: [0.0, 1.0], has_units: true }))
            };
            let biased =
                allotment.biases[index].and_then(|bias| term.kind.0.biased_accumulator(bias));
            biased
                .map_or_else(|| term.kind.0.accumulator(&scale), Ok)
                .map_err(|error| error.with_outer_input(&self.bindings[index]))
        };
        self.terms.iter().enumerate().map(accumulator).collect()
    }

    /// Makes the tests, after a pilot run on `driver` if any comparison needs one.
    pub(super) fn judge<'s>(
        &'s self,
        logic: &'s Logic,
        settings: Settings<'_>,
        (allotment, measure): (&Allotment, MeasureTerm<'_, '_>),
        driver: &mut Driver<'_>,
    ) -> Result<PlanJudge<'s>, Error> {
        let Settings { config, depth, witnessing } = settings;
        let mut influences = vec![TruthValues::NONE; self.comparisons.len()];
        logic.influences(witnessing, &mut |index, values| influences[index] = values);
        let accumulators = self.accumulators(allotment, measure)?;
        let comparisons = self.comparisons.iter().filter(|each| each.known().is_none()).count();
        let setup = |index: usize| Setup {
            label: &self.labels[index],
            witnessing: influences[index],
            config,
            depth,
            terms: &self.terms,
            accumulators: &accumulators,
            pilot: &[],
            comparisons,
        };
        let each = || self.comparisons.iter().zip(0..);
        let subjects: Vec<_> = each()
            .filter_map(|(comparison, index)| comparison.pilot_subject(&setup(index)))
            .collect();
        let pilot = if subjects.is_empty() {
            Vec::new()
        } else {
            run_pilot(subjects, self.accumulators(allotment, measure)?, driver, config.max_samples)?
        };
        let pilot: &Accumulators = &pilot;
        let running =
            each().map(|(comparison, index)| comparison.start(&Setup { pilot, ..setup(index) }));
        let running = running.collect::<Result<_, _>>()?;
        Ok(Judge::new(logic, running, accumulators, allotment.levels))
    }
}

/// Feeds a pilot run of the terms in `subjects` to `accumulators`, and returns them.
pub(super) fn run_pilot(
    subjects: Vec<Expr>,
    accumulators: Vec<Box<dyn Accumulator>>,
    driver: &mut Driver<'_>,
    max_samples: u64,
) -> Result<Vec<Box<dyn Accumulator>>, Error> {
    let mut pilot = Pilot::new(subjects, accumulators);
    driver.run(&mut pilot, max_samples.min(PILOT_BUDGET), &mut |_, _| {})?;
    driver.start_again();
    Ok(pilot.accumulators)
}
