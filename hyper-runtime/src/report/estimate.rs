//! A value with its interval.

use std::fmt;

use super::Number;
use crate::stats::{Accumulators, Expr, Interval, Region};

/// A report prints a distance only if its interval puts it within this much of the truth, or
/// within half of its own size.
const DISTANCE_PRECISION: f64 = 0.02;

/// The value of a term, with an interval that misses it with probability at most `false_pass`.
///
/// The interval is valid although sampling stopped on the data.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub(crate) value: f64,
    pub(crate) interval: Interval,
    pub(crate) samples: u64,
    /// For a probability, the value is the share of hits among this many trials.
    pub(crate) trials: Option<u64>,
    pub(crate) converged: bool,
    /// Whether the value is too uncertain to print. Reports then show only the interval.
    pub(super) is_rough: bool,
    /// Why the estimate has not converged, if it has not.
    pub(crate) reasons: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// The δ that the query aimed for, if that is in the user's units and so is worth printing.
    pub(crate) scaled_delta: Option<f64>,
    /// The estimate of a `~[_]` also shows what its comparison found.
    pub(super) extras: Option<Box<DistanceExtras>>,
}

#[derive(Clone, Debug)]
pub(super) struct DistanceExtras {
    pub leak_ns: Option<f64>,
    pub notes: Vec<String>,
    /// The histograms, as text.
    pub chart: String,
}

impl Estimate {
    /// A comparison of times has the size of its leak as its figure of this name.
    pub(crate) const LEAK: &str = "leak_ns";

    pub(crate) fn new(value: f64, interval: Interval, samples: u64, delta: f64) -> Self {
        let converged = !value.is_nan() && interval.width() <= 2.0 * delta;
        Estimate {
            value,
            interval,
            samples,
            trials: None,
            converged,
            is_rough: false,
            reasons: Vec::new(),
            warnings: Vec::new(),
            scaled_delta: None,
            extras: None,
        }
    }

    /// Marks a distance as too uncertain to print, unless its interval is narrow.
    ///
    /// A distance is a maximum over events, so an estimate from few samples is biased. After 25
    /// samples it can be 0 when the truth is 0.25.
    pub(crate) fn hide_if_rough(&mut self) {
        let error = (self.value - self.interval.low).max(self.interval.high - self.value);
        self.is_rough = !self.value.is_nan() && error > DISTANCE_PRECISION.max(self.value / 2.0);
    }

    /// The value for a report to print or draw. It is `None` if undefined or too uncertain.
    pub(crate) fn shown_value(&self) -> Option<f64> {
        (!self.is_rough && !self.value.is_nan()).then_some(self.value)
    }

    pub(crate) fn is_rough(&self) -> bool {
        self.is_rough
    }

    /// Estimates `expr`, with an interval that misses it with probability at most exp(−`nats`).
    pub(crate) fn of(expr: &Expr, accumulators: &Accumulators, nats: f64, delta: f64) -> Self {
        let region = Region::new(expr, accumulators, nats);
        let whole = || expr.range(&|term| Some(accumulators[term.0].range()));
        let interval = region.range().or_else(whole).unwrap_or(Interval::EVERYTHING);
        let samples =
            expr.terms().iter().map(|term| accumulators[term.0].counts().draws).max().unwrap_or(0);
        Estimate::new(
            region.observed().map_or(f64::NAN, Interval::middle),
            interval,
            samples,
            delta,
        )
    }

    /// The value that the samples show. An undecided sample counts half each way.
    ///
    /// It is NaN if the samples leave the term undefined, as when its condition never occurred.
    /// The distance of a `D` or a `Time` can be far off while its interval is wide, so rely on
    /// [`low`](Self::low) and [`high`](Self::high) there.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The lower end of the interval. It is never NaN, but may be infinite.
    pub fn low(&self) -> f64 {
        self.interval.low
    }

    /// The upper end of the interval. It is never NaN, but may be infinite.
    pub fn high(&self) -> f64 {
        self.interval.high
    }

    /// The most draws of any term in the query.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Whether the interval is at most 2δ wide.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// Reasons to distrust the estimate of a query, as [`Report::warnings`](crate::Report::warnings) has for a pass.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// For `Time ~[_] Time`, how many nanoseconds longer the left side takes than the right. It is
    /// `None` unless the samples show that they differ, and has no error bound.
    pub fn leak_ns(&self) -> Option<f64> {
        self.extras.as_ref()?.leak_ns
    }

    /// Formats only the value and the interval, as in `0.50 [0.47, 0.53]`.
    pub(crate) fn brief(&self) -> String {
        match (self.samples, self.value.is_nan()) {
            (0, true) => "not sampled".into(),
            (_, true) => "undefined".into(),
            _ if self.is_rough => Number::ends(self.interval),
            _ if self.interval.width() == 0.0 => format!("exactly {}", Number::bound(self.value)),
            _ => format!("{} {}", self.observed(), Number::ends(self.interval)),
        }
    }

    /// Formats only the value. A rate that would be rounded to 0 or 1 is given as `199 of 200`.
    pub(crate) fn observed(&self) -> String {
        match self.trials {
            _ if self.value.is_nan() => self.brief(),
            Some(trials) if Number::rounds_to_certainty(self.value, self.interval) => {
                format!("{:.0} of {trials}", self.value * trials as f64)
            }
            _ => Number::within(self.value, self.interval),
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} from {}", self.brief(), Number::count(self.samples, "sample"))?;
        if let Some(delta) = self.scaled_delta {
            write!(f, "; δ {}", Number(delta))?;
        }
        for note in self.extras.iter().flat_map(|extras| &extras.notes) {
            write!(f, "; {note}")?;
        }
        self.reasons.iter().try_for_each(|reason| write!(f, "; {reason}"))?;
        self.warnings.iter().try_for_each(|warning| write!(f, "; warning: {warning}"))?;
        match &self.extras {
            Some(extras) => write!(f, "\n\n{}", extras.chart),
            None => Ok(()),
        }
    }
}
