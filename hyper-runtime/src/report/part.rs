//! The parts that a comparison may show below its table of estimates.
//!
//! Parts are plain data, and any kind of term may use any of them. To add a kind of part, add a
//! variant here, and draw it in `text/parts.rs` and `html/parts.rs`.

use super::{Estimate, Number};
use crate::stats::Interval;

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Contrast(Box<Contrast>),
    Histogram(BarChart),
    /// Curves appear only in the HTML.
    Curves(Curves),
    /// So do the positions of a sequence.
    Positions(Positions),
    /// A paragraph of whole sentences.
    Remark(String),
}

/// An event that was shown to be more likely on one side of a comparison than on the other.
#[derive(Clone, Debug)]
pub(crate) struct Contrast {
    /// The event in words, such as `share = 0`.
    pub event: String,
    /// What the report calls each side, such as `D1`.
    pub names: [&'static str; 2],
    /// The event's probability on the left and on the right. The intervals must allow for the
    /// event having been picked from the samples.
    pub sides: [Estimate; 2],
    /// Which samples `sides` counts, if not all, as in `in the 90 samples after …`.
    pub scope: Option<String>,
    /// The test's lower bound on the gap between the sides. It comes from both sides together, so
    /// it can be positive although their own intervals overlap.
    pub least_gap: f64,
    /// What the test showed about that gap, as in `the test showed that it is likelier in D1 …`.
    pub gap_in_words: String,
}

impl Contrast {
    /// Formats the event's frequencies, as in `0.11 in D1, 0 in D2`.
    pub(super) fn frequencies(&self) -> String {
        let [left, right] = self.sides.each_ref().map(Estimate::observed);
        format!("{left} in {}, {right} in {}", self.names[0], self.names[1])
    }
}

/// One or more distributions over the same bins.
#[derive(Clone, Debug)]
pub(crate) struct BarChart {
    /// A short name for the value that was binned, such as `share` or `time`.
    pub subject: &'static str,
    /// The name of each distribution, such as `D1` and `D2`.
    pub series: Vec<&'static str>,
    pub bins: Vec<Bin>,
}

#[derive(Clone, Debug)]
pub(crate) struct Bin {
    pub label: String,
    /// The share of each series that falls in this bin.
    pub shares: Vec<f64>,
    /// Whether the bin belongs to the event of a [`Contrast`]. Such a bin is highlighted.
    pub in_event: bool,
}

impl BarChart {
    /// Returns the largest share. It is above 0, so that bars can be scaled by it.
    pub(super) fn tallest(&self) -> f64 {
        self.bins.iter().flat_map(|bin| &bin.shares).copied().fold(f64::MIN_POSITIVE, f64::max)
    }

    /// Formats a share with about three digits of the largest, so that the columns compare well.
    pub(super) fn format_share(&self, share: f64) -> String {
        Number::at_scale(share, self.tallest() / 10.0)
    }
}

/// Lines over a common horizontal axis. Both coordinates of every point are between 0 and 1.
#[derive(Clone, Debug)]
pub(crate) struct Curves {
    pub title: &'static str,
    /// The label of the horizontal axis.
    pub subject: &'static str,
    pub series: Vec<Curve>,
    /// The positions on the horizontal axis that get a label, with that label.
    pub ticks: Vec<(f64, String)>,
    /// A range of the horizontal axis to shade, with what the caption calls it.
    pub shaded: Option<(Interval, &'static str)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub name: &'static str,
    /// The corners of the line, as `(x, y)`, from left to right.
    pub points: Vec<(f64, f64)>,
}

/// Where in a sequence two distributions differ.
#[derive(Clone, Debug)]
pub(crate) struct Positions {
    /// A short name for the sequence, such as `key`.
    pub subject: &'static str,
    /// The bars stand for this many items in all.
    pub length: usize,
    pub items_per_bar: usize,
    pub bars: Vec<Position>,
    /// Sampling noise alone makes differences of up to about this.
    pub noise: f64,
}

/// The widest differences in frequency among the events about some neighbouring items.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Position {
    pub alone: f64,
    pub in_a_pair: f64,
    /// Whether the event of a [`Contrast`] reads one of the items.
    pub in_event: bool,
}
