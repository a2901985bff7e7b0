//! Two laws side by side, and the renderings of that.

mod curves;
mod html;
mod json;
mod text;

pub(crate) use curves::{CurvePoint, Curves};

use super::{Estimate, Number};

#[derive(Clone, Debug, Default)]
pub(crate) struct LawsDetail {
    /// A short name for the value, as in `share`.
    pub observed: &'static str,
    pub ratio: f64,
    pub stated_side: Option<usize>,
    /// If set, `lead` is worded as being above this ε, which a test stops as soon as it has shown.
    pub tolerance: Option<f64>,
    pub event: Option<TellingEvent>,
    /// What the test of `event` showed.
    pub lead: Option<Lead>,
    pub bins: Vec<Bin>,
    /// For an ordered value.
    pub curves: Option<Curves>,
}

/// That an event's probability on `side` is at least `least` above the ratio times that on the other.
///
/// It comes from both sides together, and so can be clear where their own intervals overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lead {
    pub side: usize,
    pub least: f64,
}

impl LawsDetail {
    /// What to call each side.
    fn side_names(&self) -> [&'static str; 2] {
        match self.stated_side {
            Some(0) => ["stated", "sampled"],
            Some(_) => ["sampled", "stated"],
            None => ["left", "right"],
        }
    }

    /// As in `the test showed that left − 1.1 × right is above 0`.
    fn lead_in_words(&self) -> Option<String> {
        let Lead { side, least } = self.lead?;
        let [ahead, behind] = [side, 1 - side].map(|side| self.side_names()[side]);
        let times =
            if self.ratio == 1.0 { String::new() } else { format!("{} × ", Number(self.ratio)) };
        let gap = format!("{ahead} − {times}{behind}");
        // Three digits, rounded down.
        let unit = 10f64.powi(least.log10().floor() as i32 - 2);
        Some(match self.tolerance {
            Some(tolerance) => format!("the test showed that {gap} is above {}", Number(tolerance)),
            None => format!("{gap} is at least {}", Number((least / unit).floor() * unit)),
        })
    }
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
    /// Whether the values leave out the samples that picked it, which the bins do count.
    pub omits_early_samples: bool,
}

impl TellingEvent {
    /// As in `share = 0: 0 against 0.0039`.
    pub fn contrast(&self) -> String {
        let [left, right] =
            self.sides.each_ref().map(|side| Number::within(side.value, side.interval));
        let contrast = format!("{}: {left} against {right}", self.text);
        if !self.omits_early_samples {
            return contrast;
        }
        let later = Number::count(self.sides[0].samples, "sample");
        format!("{contrast}, in the {later} after these values were picked")
    }
}
