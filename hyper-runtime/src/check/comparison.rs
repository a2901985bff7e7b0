//! What the check knows of a comparison, whatever it compares.

use std::sync::Arc;

use super::TermSpec;
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::report::Detail;
use crate::sampler::{Marks, TermId};
use crate::stats::{Accumulators, Obstacle, TestSet};

/// A comparison in a plan, before any sample.
pub(crate) trait Comparison: Sync {
    /// In source order.
    fn terms(&self) -> Vec<TermId>;

    /// Its value, if that needs no sample.
    fn known(&self) -> Option<bool> {
        None
    }

    /// Its constants and relation, for processes to see that they built the same plan.
    fn fingerprint(&self) -> String;

    /// Makes its tests. It fails on a constant that makes no sense, or if the method cannot test it.
    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error>;
}

/// A comparison with its tests.
pub(crate) trait RunningComparison: TestSet {
    /// The width of its band.
    fn delta(&self) -> Option<f64>;

    /// Its rows in a report.
    fn detail(&self, sampled: &Sampled<'_>) -> Detail;

    /// Why it has no value yet, each with the fix. `obstacle` is what stopped its tests, if any did.
    fn reasons(&self, _sampled: &Sampled<'_>, _obstacle: Option<Obstacle>) -> Vec<String> {
        Vec::new()
    }

    /// Whether a side has no value at what the samples show.
    fn is_undefined(&self, _accumulators: &Accumulators) -> bool {
        false
    }

    /// For each of its terms to illustrate, whether a high sample or a low one explains its value.
    fn telling_samples(&self, _accumulators: &Accumulators) -> Vec<(TermId, bool)> {
        Vec::new()
    }
}

/// Where a comparison stands in the formula.
pub(crate) struct Label {
    pub text: &'static str,
    /// The values of the quantifiers around it.
    pub bindings: Arc<str>,
}

impl Label {
    /// For use in a message.
    pub fn quoted(&self) -> String {
        match &*self.bindings {
            "" => format!("`{}`", self.text),
            bindings => format!("`{}` (for {bindings})", self.text),
        }
    }
}

/// What a comparison needs to make its tests.
pub(crate) struct Setup<'a> {
    pub label: &'a Label,
    pub config: &'a Config,
    pub terms: &'a [&'static TermSpec],
    pub accumulators: &'a Accumulators,
    /// How many comparisons of the plan need samples. They share any cap on memory.
    pub comparisons: usize,
}

impl Setup<'_> {
    /// The error for a comparison that the chosen method cannot test.
    pub fn refusal(&self, why: &str) -> Error {
        let (method, place) = (self.config.method, self.label.quoted());
        Error::new(format!(
            "the method `{method}` cannot test {place}: {why}; or use the method `adaptive`"
        ))
    }

    /// Refuses a constant of the comparison, such as its tolerance, that is below `least`.
    pub fn require_at_least(&self, name: &str, value: f64, least: f64) -> Result<(), Error> {
        let place = || self.label.quoted();
        super::require_finite(&crate::stats::Expr::Constant(value), &place)?;
        if value < least {
            let (place, value) = (place(), crate::report::Number(value));
            return Err(Error::new(format!(
                "the {name} in {place} must be at least {least}, but it is {value}"
            )));
        }
        Ok(())
    }
}

/// What has been sampled so far, for a comparison to report on.
#[derive(Clone, Copy)]
pub(crate) struct Sampled<'a> {
    pub label: &'a Label,
    pub config: &'a Config,
    /// These three are by term. `marks` is empty until the check ends.
    pub terms: &'a [&'static TermSpec],
    pub accumulators: &'a Accumulators,
    pub marks: &'a [Marks],
    /// Each reported interval may miss with this probability.
    pub level: Level,
}
