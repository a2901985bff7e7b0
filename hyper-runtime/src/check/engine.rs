//! What the check knows of a comparison, whatever it compares.
//!
//! A [`Comparison`] is the claim as it is written. Starting it gives an [`Engine`], which takes the
//! samples, and describes them in plain data.

use super::numbers::NumbersEngine;
use super::{Gap, TermSpec, Warning};
use crate::bindings::Bindings;
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::report::{Detail, Estimate, Number};
use crate::sampler::{Marks, TermId};
use crate::stats::{
    Accumulators, DEFAULT_DELTA, Expr, Logic, Obstacle, Relation, Rounds, Test, TruthValues,
    two_digits,
};

/// A comparison in a plan, before any sample.
pub(crate) trait Comparison: Sync {
    /// Returns its terms in source order.
    fn terms(&self) -> Vec<TermId>;

    /// Describes its constants and relation, so that processes can check that they built the same plan.
    fn fingerprint(&self) -> String;

    /// Makes its tests. It fails on a constant that makes no sense, or if the method cannot test it.
    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error>;
}

/// An engine, and the facts about it that no sample changes.
pub(crate) struct Started<'a> {
    pub engine: Box<dyn Engine + 'a>,
    /// The value of the comparison, as a formula over the numbers of the engine's tests.
    pub logic: Logic,
    /// The width of its band. A summary has none.
    pub delta: Option<f64>,
    /// Warns, whatever the verdict is, that the samples may not be of the code that the user means to test.
    pub warning: Option<Warning>,
}

impl<'a> Started<'a> {
    pub fn new(engine: impl Engine + 'a, logic: Logic, delta: f64) -> Self {
        Started { engine: Box::new(engine), logic, delta: Some(delta), warning: None }
    }

    pub(super) fn test_count(&self) -> usize {
        let mut count = 0;
        self.logic.polarities(true, &mut |test, _| count = count.max(test + 1));
        count
    }
}

/// A comparison that is being tested.
pub(crate) trait Engine {
    /// Returns the test that [`Started::logic`] knows by this number.
    fn test(&self, number: usize) -> &dyn Test;

    fn test_mut(&mut self, number: usize) -> &mut dyn Test;

    /// Passes samples on to one of its tests.
    fn feed(&mut self, number: usize, rounds: &Rounds<'_>, accumulators: &Accumulators) {
        self.test_mut(number).feed(rounds, accumulators);
    }

    /// Returns what a report shows about the comparison.
    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail;

    /// Returns the estimates of the report's rows, for showing progress. They may be out of date if
    /// that saves much work.
    fn estimates(&self, sampled: &SamplesSoFar<'_>) -> Vec<Estimate> {
        self.describe(sampled).rows.into_iter().map(|row| row.estimate).collect()
    }

    /// Says what the user should know about its value, or about its having none.
    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice;

    /// Estimates how far it is beyond its threshold, by which a search ranks inputs.
    fn gap(&mut self, _accumulators: &Accumulators) -> Option<Gap> {
        None
    }

    /// Returns a mistake in the formula that only the samples could show.
    fn fault(&self, _label: &Label) -> Option<Error> {
        None
    }

    /// Returns the engine if it compares numbers, which nested tests and examples know more about.
    fn as_numbers(&self) -> Option<&NumbersEngine<'_>> {
        None
    }
}

#[derive(Default)]
pub(crate) struct Advice {
    /// Why its value may mean less than it seems to. These are shown if that value helped the property to hold.
    pub warnings: Vec<Warning>,
    /// Why it is still open, and what to change.
    pub reasons: Vec<String>,
    /// Why no pass is in sight, which is shown while the check still runs.
    pub forecast: Option<String>,
}

impl Advice {
    pub fn of_warnings(warnings: impl IntoIterator<Item = Warning>) -> Self {
        Advice { warnings: warnings.into_iter().collect(), ..Advice::default() }
    }

    pub fn of_reasons(reasons: impl IntoIterator<Item = String>) -> Self {
        Advice { reasons: reasons.into_iter().collect(), ..Advice::default() }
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

    /// Refuses a δ of 1 or more for a comparison of probabilities.
    pub(super) fn require_fraction(&self, delta: Option<f64>) -> Result<Option<f64>, Error> {
        match delta {
            Some(delta @ 1.0..) => Err(Error::new(format!(
                "the setting `delta` must be below 1 for {}, but it is {delta:?}: only a mean `E` can have a wider band",
                self.quoted()
            ))),
            delta => Ok(delta),
        }
    }
}

/// Whether a plan is that of the whole formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    Outermost,
    Nested,
}

impl Depth {
    /// Returns the factor by which a budget changes δ. An inner band is never widened, since a violation
    /// may rest on it unseen.
    pub fn scale(self, config: &Config) -> f64 {
        if self == Depth::Nested { config.scale().min(1.0) } else { config.scale() }
    }
}

/// What a comparison needs to make its tests.
#[derive(Clone, Copy)]
pub(crate) struct StartContext<'a> {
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
    /// The factor by which a budget changes δ.
    pub scale: f64,
    /// The values of the comparison that could make a drawn input a witness.
    pub witnessing: TruthValues,
}

impl<'a> StartContext<'a> {
    /// Describes a comparison of the outermost plan, on its own and before any pilot run.
    pub fn outermost(
        label: &'a Label,
        config: &'a Config,
        terms: &'a [&'static TermSpec],
        accumulators: &'a Accumulators,
    ) -> Self {
        StartContext {
            label,
            config,
            depth: Depth::Outermost,
            terms,
            accumulators,
            pilot: &[],
            comparisons: 1,
            scale: 1.0,
            witnessing: TruthValues::NONE,
        }
    }

    pub fn unscaled(&self) -> Self {
        StartContext { scale: 1.0, ..*self }
    }

    /// Applies a budget to `delta`, but stops at the `finest` δ that a baseline allows, or at the widest that may pass.
    pub fn scaled_down_to(&self, finest: f64, delta: f64) -> f64 {
        if self.config.round.is_none() {
            return delta;
        }
        // The digits are rounded down, so the margin keeps the result above `finest`.
        two_digits(1.11 * finest).min(self.config.widest_scale() * delta).max(self.scale * delta)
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
        let set = self.label.require_fraction(self.config.delta)?;
        Ok(self.scale * set.unwrap_or_else(|| default_for_probabilities(relation, constant)))
    }

    /// Refuses a constant of the comparison, such as its tolerance, that is below `least`.
    pub fn require_at_least(&self, name: &str, value: f64, least: f64) -> Result<(), Error> {
        let place = || self.label.quoted();
        require_finite(&Expr::Constant(value), &place)?;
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
pub(crate) struct SamplesSoFar<'a> {
    pub label: &'a Label,
    /// The value of the comparison, once it is settled.
    pub value: Option<bool>,
    /// What stopped its tests, if anything did.
    pub obstacle: Option<Obstacle>,
    pub config: &'a Config,
    /// `terms`, `accumulators` and `marks` are indexed by `TermId`. `marks` is empty until the check ends.
    pub terms: &'a [&'static TermSpec],
    pub accumulators: &'a Accumulators,
    pub marks: &'a [Marks],
    /// How many samples of each term may have used common random numbers. Unless that is 0, the term
    /// is not independent of the others.
    pub shared_until: &'a [u64],
    /// Each reported interval may miss with this probability.
    pub level: Level,
}

/// Returns the default δ for probabilities. `constant` is the value of a side that has no term.
pub(super) fn default_for_probabilities(relation: Relation, constant: Option<f64>) -> f64 {
    let distances = match (relation, constant) {
        (Relation::Within(epsilon), _) if epsilon > 0.0 => [epsilon; 2],
        (_, Some(constant)) => [constant.abs(), (1.0 - constant).abs()],
        _ => [0.0; 2],
    };
    let positive = distances.into_iter().filter(|&distance| distance > 0.0);
    positive.map(|distance| distance / 2.0).fold(DEFAULT_DELTA, f64::min)
}

/// Refuses an expression, written as `place`, with a constant that is not a number.
pub(crate) fn require_finite(expr: &Expr, place: &dyn Fn() -> String) -> Result<(), Error> {
    match expr.bad_constant() {
        Some(value) if value.is_nan() => Err(Error::new(format!(
            "a constant in {} is not finite: it is NaN. Either it is undefined, or it is a small difference \
             of numbers above 2^53, which rounding would lose",
            place()
        ))),
        Some(value) => {
            Err(Error::new(format!("a constant in {} is not finite: it is {value}", place())))
        }
        None => Ok(()),
    }
}
