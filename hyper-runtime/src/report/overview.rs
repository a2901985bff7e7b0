//! Reads the answer to a bare `D`, a bare `Time` or a `~[_]` from the report of its one comparison.

use std::fmt;

use super::estimate::DistanceExtras;
use super::{Estimate, Number, Part, Report, text};
use crate::error::Error;

/// The samples of a bare `D` or `Time`, as `summarize` gives them.
///
/// It prints as a histogram, followed by the mean and some quantiles if the values are numbers.
/// These describe the samples, and come with no error bound.
#[derive(Clone)]
pub struct Summary {
    text: &'static str,
    samples: u64,
    mean: Option<f64>,
    parts: Vec<Part>,
    warnings: Vec<String>,
}

impl Summary {
    /// The report's one finding has the mean as its figure of this name.
    pub(crate) const MEAN: &str = "mean";

    pub(crate) fn of(mut report: Report) -> Result<Self, Error> {
        let finding = report.findings.swap_remove(0);
        if report.samples == 0 {
            let reasons = report.reasons.join("; ");
            return Err(Error::new(format!("`{}` gave no sample: {reasons}", finding.text)));
        }
        let mean = finding.detail.figures.iter().find(|(name, _)| *name == Self::MEAN);
        Ok(Summary {
            text: finding.text,
            samples: report.samples,
            mean: mean.map(|&(_, mean)| mean),
            parts: finding.detail.parts,
            warnings: report.warnings,
        })
    }

    /// How many samples were drawn.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// The mean of the samples that are finite numbers, if any are. Times are in nanoseconds.
    pub fn mean(&self) -> Option<f64> {
        self.mean
    }

    /// Reasons to distrust the samples, as [`Report::warnings`] has for a pass.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {}", Number::count(self.samples, "sample"), self.text)?;
        for warning in &self.warnings {
            write!(f, "\n  warning: {warning}")?;
        }
        write!(f, "\n\n{}", text::of_parts(&self.parts))
    }
}

impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summary")
            .field("samples", &self.samples)
            .field("mean", &self.mean)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

impl Estimate {
    /// Takes the estimate of a `~[_]` from the report of its one comparison.
    pub(crate) fn of_distance(mut report: Report) -> Self {
        let mut detail = report.findings.swap_remove(0).detail;
        let distance = detail.rows.swap_remove(0).estimate;
        // A budget may end between two looks, when the interval is narrow enough already.
        let reasons = if distance.converged { Vec::new() } else { report.reasons };
        let leak = detail.figures.iter().find(|(name, _)| *name == Self::LEAK);
        let extras = Some(Box::new(DistanceExtras {
            leak_ns: leak.map(|&(_, leak)| leak),
            notes: detail.notes.iter().map(ToString::to_string).collect(),
            chart: text::of_parts(&detail.parts),
        }));
        Estimate { reasons, warnings: report.warnings, extras, ..distance }
    }
}
