//! What the check knows of a comparison, whatever it compares.

use super::baseline::AgainstBaseline;
use super::units::require_fraction;
use super::{Gap, Subclaim, TermSpec, Warning, band};
use crate::bindings::Bindings;
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::report::{Detail, Estimate, Number};
use crate::sampler::{Marks, TermId};
use crate::stats::{Accumulators, Expr, Obstacle, Relation, Status, TestSet, TruthValues};

/// A comparison in a plan, before any sample.
pub(crate) trait Comparison: Sync {
    /// Returns its terms in source order.
    fn terms(&self) -> Vec<TermId>;

    /// Returns the truth value of a comparison that needs no samples.
    fn known(&self) -> Option<bool> {
        None
    }

    /// Describes its constants and relation, so that processes can check that they built the same plan.
    fn fingerprint(&self) -> String;

    fn as_subclaim(&self) -> Option<&dyn Subclaim> {
        None
    }

    /// Returns the expression whose spread a pilot run must measure, if δ depends on that.
    fn pilot_subject(&self, _setup: &Setup<'_>) -> Option<Expr> {
        None
    }

    /// Returns the probability with which nested tests may get each sample of its terms wrong, if its
    /// tests can allow for such errors.
    fn tolerated_bias(&self, _settings: Settings<'_>, _terms: &[&'static TermSpec]) -> Option<f64> {
        None
    }

    /// Returns the comparison itself if it has `@baseline` in it.
    fn baseline(&self) -> Option<&AgainstBaseline<'_>> {
        None
    }

    /// Makes its tests. It fails on a constant that makes no sense, or if the method cannot test it.
    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error>;
}

/// A comparison with its tests.
pub(crate) trait RunningComparison: TestSet {
    /// Returns the width of its band, or `None` if it needs no samples.
    fn delta(&self) -> Option<f64>;

    /// Estimates how far it is beyond its threshold, by which a search ranks inputs.
    fn gap(&mut self, _accumulators: &Accumulators) -> Option<Gap> {
        None
    }

    /// For `~[_]`, this replaces the look of the comparison's one test. It gives `Settled(true)` once
    /// the interval of the distance, at `level`, is at most 2δ wide.
    fn look_at_distance(&mut self, _level: Level) -> Status {
        unreachable!("only distributions have a distance")
    }

    /// Explains that rounding prevents a verdict, if it does.
    fn coarse_rounding(&self, _label: &Label, _accumulators: &Accumulators) -> Option<String> {
        None
    }

    /// Says that no pass is in sight, if its first samples show that.
    fn forecast(&self, _sampled: &Sampled<'_>) -> Option<String> {
        None
    }

    /// Returns a mistake in the formula that only the samples could show.
    fn fault(&self, _label: &Label) -> Option<Error> {
        None
    }

    /// Returns what a report shows about the comparison.
    fn detail(&self, sampled: &Sampled<'_>) -> Detail;

    /// Returns the estimates of the report's rows, for showing progress. They may be out of date if
    /// that saves much work.
    fn running_estimates(&self, sampled: &Sampled<'_>) -> Vec<Estimate> {
        self.detail(sampled).rows.into_iter().map(|row| row.estimate).collect()
    }

    /// Explains why the comparison is still open, and what to change. `obstacle` is what stopped its
    /// tests, if anything did.
    fn reasons(&self, _sampled: &Sampled<'_>, _obstacle: Option<Obstacle>) -> Vec<String> {
        Vec::new()
    }

    /// Warns that its truth value may mean less than it seems to. It is asked only if that value
    /// helped the property to hold.
    fn warnings(&self, _sampled: &Sampled<'_>) -> Vec<Warning> {
        Vec::new()
    }

    /// Whether its value shows little, as when all its events were too rare for its band.
    fn shows_little(&self, _accumulators: &Accumulators) -> bool {
        false
    }

    /// Warns that the samples may not be of the code that the user means to test.
    fn warning_for_any_verdict(&self) -> Option<Warning> {
        None
    }

    /// Returns the observed distance between the compared quantity and the threshold.
    fn observed_gap(&self, _accumulators: &Accumulators) -> Option<f64> {
        None
    }

    /// Returns the truth value that it would have if the compared quantity were on the threshold.
    fn value_on_threshold(&self) -> bool {
        true
    }

    /// Whether a side is undefined at the observed values of its terms.
    fn is_undefined(&self, _accumulators: &Accumulators) -> bool {
        false
    }

    /// Lists the terms to show an example run of, each with whether that should be a high sample.
    fn telling_samples(&self, _accumulators: &Accumulators) -> Vec<(TermId, bool)> {
        Vec::new()
    }
}

/// Where a comparison stands in the formula.
pub(crate) struct Label {
    pub text: &'static str,
    pub bindings: Bindings,
}

impl Label {
    /// Formats the comparison and its quantified values for a message.
    pub fn quoted(&self) -> String {
        if self.bindings.is_empty() {
            format!("`{}`", self.text)
        } else {
            format!("`{}` (for {})", self.text, self.bindings)
        }
    }
}

/// Whether a plan is that of the whole formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Outermost,
    Nested,
}

/// The settings of the check, for a plan at some depth.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub config: &'a Config,
    pub depth: Depth,
    /// The values of the plan that could make a drawn input a witness.
    pub witnessing: TruthValues,
}

/// What a comparison needs to make its tests.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub label: &'a Label,
    pub config: &'a Config,
    pub depth: Depth,
    /// `terms`, `accumulators` and `pilot` are indexed by `TermId`.
    pub terms: &'a [&'static TermSpec],
    pub accumulators: &'a Accumulators,
    /// What the pilot run showed, if there was one.
    pub pilot: &'a Accumulators,
    /// How many comparisons of the plan need samples. They share any cap on memory.
    pub comparisons: usize,
    /// The values of the comparison that could make a drawn input a witness.
    pub witnessing: TruthValues,
}

impl<'a> Setup<'a> {
    /// Describes a comparison of the outermost plan, on its own and before any pilot run.
    pub fn outermost(
        label: &'a Label,
        config: &'a Config,
        terms: &'a [&'static TermSpec],
        accumulators: &'a Accumulators,
    ) -> Self {
        Setup {
            label,
            config,
            depth: Depth::Outermost,
            terms,
            accumulators,
            pilot: &[],
            comparisons: 1,
            witnessing: TruthValues::NONE,
        }
    }

    /// Makes the error for a comparison that the chosen method cannot test.
    pub fn refusal(&self, why: &str) -> Error {
        let method = self.config.method;
        let place = self.label.quoted();
        Error::new(format!(
            "the method `{method}` cannot test {place}: {why}; or use the method `adaptive`"
        ))
    }

    /// Returns the setting `delta`, or else the default for probabilities. `constant` is the value
    /// of a side that has no term.
    pub fn unitless_delta(&self, relation: Relation, constant: Option<f64>) -> Result<f64, Error> {
        let set = require_fraction(self.config.delta, self.label)?;
        Ok(set.unwrap_or_else(|| band::default_for_probabilities(relation, constant)))
    }

    /// Refuses a constant of the comparison, such as its tolerance, that is below `least`.
    pub fn require_at_least(&self, name: &str, value: f64, least: f64) -> Result<(), Error> {
        let place = || self.label.quoted();
        super::require_finite(&Expr::Constant(value), &place)?;
        if value < least {
            return Err(Error::new(format!(
                "the {name} in {} must be at least {least}, but it is {}",
                place(),
                Number(value)
            )));
        }
        Ok(())
    }
}

/// What has been sampled so far, for a comparison to report on.
#[derive(Clone, Copy)]
pub(crate) struct Sampled<'a> {
    pub label: &'a Label,
    /// The value of the comparison, once it is settled.
    pub value: Option<bool>,
    pub config: &'a Config,
    /// `terms`, `accumulators` and `marks` are indexed by `TermId`. `marks` is empty until the check ends.
    pub terms: &'a [&'static TermSpec],
    pub accumulators: &'a Accumulators,
    pub marks: &'a [Marks],
    /// Whether a term has used common random numbers, so that it is not independent of the others.
    pub is_coupled: &'a dyn Fn(TermId) -> bool,
    /// Each reported interval may miss with this probability.
    pub level: Level,
}
