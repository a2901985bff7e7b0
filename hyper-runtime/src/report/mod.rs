//! What a check found, as plain data, and its renderers: `text`, `html` and `json`.

mod conclusion;
mod estimate;
mod finding;
pub(crate) mod html;
mod inputs;
pub(crate) mod json;
mod note;
mod number;
mod overview;
mod part;
mod rows;
mod test_result;
mod text;

use std::fmt;

pub use estimate::Estimate;
pub(crate) use finding::{Claim, Detail, Example, Finding, Moment, Row};
pub(crate) use inputs::{DrawnInputs, Gist, InputPoint};
pub(crate) use note::Note;
pub(crate) use number::Number;
pub use overview::Summary;
pub(crate) use part::{BarChart, Bin, Contrast, Curve, Curves, Part, Position, Positions};
pub use test_result::{Expectation, WarningLevel};
pub(crate) use test_result::{ReplayCommand, TestIdentity, TestRecord, TestResult};

use crate::bindings::Bindings;
use crate::config::Config;

/// The answer of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// The property is true. A false one gets this verdict with probability at most `false_pass`.
    Holds,
    /// The property is false. A true one gets this verdict with probability at most `false_fail`.
    Violated,
    /// The samples showed neither. The [`Report`] says why.
    Inconclusive,
}

impl Verdict {
    pub(crate) fn of(value: Option<bool>) -> Self {
        match value {
            Some(true) => Verdict::Holds,
            Some(false) => Verdict::Violated,
            None => Verdict::Inconclusive,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Holds => "holds",
            Verdict::Violated => "violated",
            Verdict::Inconclusive => "inconclusive",
        })
    }
}

/// A formula as it was written, and where.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Listing {
    pub text: &'static str,
    pub file: &'static str,
    pub line: u32,
}

/// The verdict on a property, and the evidence for it.
///
/// Its `Display` form is one line for a pass, followed by any warnings. For any other verdict it
/// goes on to explain.
#[derive(Clone)]
#[must_use = "a violated property is not an `Err`: look at `verdict()`"]
pub struct Report {
    pub(crate) verdict: Verdict,
    pub(crate) samples: u64,
    pub(crate) estimates: Vec<Estimate>,
    pub(crate) listing: Listing,
    pub(crate) config: Config,
    /// There is one finding for each comparison and quantified value, in source order.
    pub(crate) findings: Vec<Finding>,
    /// The reasons why the check is inconclusive. Each names the setting to change.
    pub(crate) reasons: Vec<String>,
    /// Whether the check is inconclusive for no other reason than that `max_samples` ended.
    pub(crate) lacks_only_samples: bool,
    pub(crate) warnings: Vec<String>,
    /// The stable name of each of `warnings`.
    pub(crate) warning_names: Vec<&'static str>,
    /// How many paths were run for the outermost terms.
    pub(crate) runs: u64,
    /// This is false if a sample came out differently when it was drawn again.
    pub(crate) is_repeatable: bool,
    pub(crate) has_baselines: bool,
}

impl Report {
    /// Makes a report of no samples and no findings.
    pub(crate) fn empty(verdict: Verdict, listing: Listing, config: &Config) -> Self {
        Report {
            verdict,
            samples: 0,
            estimates: Vec::new(),
            listing,
            config: config.clone(),
            findings: Vec::new(),
            reasons: Vec::new(),
            lacks_only_samples: false,
            warnings: Vec::new(),
            warning_names: Vec::new(),
            runs: 0,
            is_repeatable: true,
            has_baselines: false,
        }
    }

    /// Whether the property holds.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The most draws that any outermost term used. Under `from`, those of all inputs add up.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// How many paths were run for those samples, over all outermost terms. Terms that read the same
    /// runs count once, and the paths of nested tests do not count.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// One estimate for each outermost `P` and `E`, and one of the distance for each comparison of two
    /// `D`s, in source order. A quantifier repeats those in its body for each of its values.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// Reasons to distrust the verdict's meaning, such as a premise that never held, a model that
    /// was never stepped, or a sample that did not repeat. Each names its cause and the fix. Their
    /// wording may change.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Returns the widest δ that the verdict rests on, if it rests on any.
    pub(crate) fn reached_delta(&self) -> Option<f64> {
        let of = |finding: &Finding| match &finding.detail.inputs {
            Some(inputs) => finding.value.and(inputs.deltas).map(|[_, widest]| widest),
            None => finding.tolerance(self.config.method),
        };
        self.causes().filter_map(of).reduce(f64::max)
    }

    /// Returns the comparisons that decided the verdict or, if there is none, are still needed for one.
    pub(crate) fn causes(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.is_cause)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}: {}", self.verdict, with_warnings(self.warnings.len()), self.summary())?;
        for warning in &self.warnings {
            write!(f, "\n  warning: {warning}")?;
        }
        if self.verdict != Verdict::Holds {
            write!(f, "\n\n{}", self.explanation())?;
        }
        Ok(())
    }
}

/// Returns the words that follow a verdict, such as ` with 2 warnings`.
fn with_warnings(count: usize) -> String {
    match count {
        0 => String::new(),
        count => format!(" with {}", Number::count(count as u64, "warning")),
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("verdict", &self.verdict)
            .field("samples", &self.samples)
            .field("estimates", &self.estimates)
            .field("reasons", &self.reasons)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
