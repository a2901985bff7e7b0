//! Two laws side by side, and the renderings of that.

mod html;
mod json;
mod text;

use super::{Estimate, Number};

#[derive(Clone, Debug, Default)]
pub(crate) struct LawsDetail {
    /// A short name for the value, as in `share`.
    pub observed: &'static str,
    pub ratio: f64,
    pub event: Option<TellingEvent>,
    pub bins: Vec<Bin>,
}

/// One row of a histogram.
#[derive(Clone, Debug)]
pub(crate) struct Bin {
    pub label: String,
    pub shares: [f64; 2],
    pub in_event: bool,
}

/// An event that tells two laws apart.
#[derive(Clone, Debug)]
pub(crate) struct TellingEvent {
    /// As in `share = 0`.
    pub text: String,
    /// Its probability on the left and on the right. The intervals hold although it was picked.
    pub sides: [Estimate; 2],
}

impl TellingEvent {
    /// As in `share = 0: 0 against 0.0039`.
    pub fn contrast(&self) -> String {
        let [left, right] =
            self.sides.each_ref().map(|side| Number::within(side.value, side.interval));
        format!("{}: {left} against {right}", self.text)
    }
}
