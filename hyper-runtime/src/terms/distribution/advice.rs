//! Explains why a comparison of distributions has no verdict, and warns of a pass that shows
//! nothing.

use super::distance_test::DistanceTest;
use super::key::Key;
use super::values::{INFINITIES, NAN};
use crate::abridge::one_line;
use crate::check::{Label, Warning, WarningKind};
use crate::report::Number;

impl DistanceTest<'_> {
    /// Explains that the floats are too far apart for a verdict, if they are. A sampler that does not
    /// round to the nearest float is then too far off for a pass, though it is not wrong.
    pub(super) fn too_coarse(&self, label: &Label) -> Option<String> {
        let step = self.stated.as_ref()?.greatest_rounding_error();
        (step > (self.edges.high - self.edges.low) / 2.0).then(|| {
            format!(
                "the floats in {} are so far apart that the direction of rounding can move a \
                 probability by {}: set \
                 `delta` to twice that, sample a wider type or nearer to 0, or list the values with `weights`",
                label.quoted(),
                Number(step)
            )
        })
    }

    /// Counts the decided samples whose value is not in `keys`, on the side that has most of them.
    fn samples_other_than(&self, keys: &[Key]) -> u64 {
        let counts = &self.counts;
        let others = |side: usize| {
            let slots = counts.keys.iter().zip(&counts.slots).filter(|(key, _)| keys.contains(key));
            let excluded: u64 = slots.map(|(_, slot)| slot[side]).sum();
            counts.rounds - counts.undecided[side] - excluded
        };
        let sampled = (0..2).filter(|&side| self.comparison.sampled()[side].is_some());
        sampled.map(others).max().unwrap_or(0)
    }

    /// Warns if the comparison would have passed whatever the code under test computes.
    pub(super) fn empty_pass(&self, label: &Label, delta: f64) -> Option<Warning> {
        if self.is_refuted() {
            return None;
        }
        let place = label.quoted();
        if let Some(text) = trivial_claim(&place, self.comparison.epsilon(), delta) {
            return Some(Warning::new(WarningKind::TrivialComparison, text));
        }
        let text = self
            .condition_too_rare(&place)
            .or_else(|| self.numbers_too_rare(&place))
            .or_else(|| self.contents_too_rare(&place))?;
        Some(Warning::new(WarningKind::NeverObserved, text))
    }

    /// Samples that make up less than ε + δ of all could have any values, and the test would pass.
    fn are_too_few(&self, samples: u64) -> bool {
        (samples as f64) < self.edges.high * self.counts.rounds as f64
    }

    fn condition_too_rare(&self, place: &str) -> Option<String> {
        let rounds = self.counts.rounds;
        let observed = self.samples_other_than(&[Key::Never]);
        self.are_too_few(observed).then(|| match observed {
            0 => format!(
                "the condition of `when` or `until` never held in any sample of {place}, so no value was compared: \
                 check the condition, and whether `is_absorbing` ends the paths before it can hold"
            ),
            _ => format!(
                "the condition of `when` or `until` held in at most {observed} of the {rounds} samples of {place}, \
                 which is less than ε + δ, so any values would pass: start the paths nearer to it, or set a smaller \
                 tolerance and `delta`"
            ),
        })
    }

    fn numbers_too_rare(&self, place: &str) -> Option<String> {
        let rounds = self.counts.rounds;
        let finite = self.samples_other_than(&[Key::Never, NAN, INFINITIES[0], INFINITIES[1]]);
        (self.comparison.has_floats() && self.are_too_few(finite)).then(|| {
            format!(
                "all but {finite} of the {rounds} samples of {place} gave NaN or an infinity, so any numbers would \
                 pass: check the model's arithmetic"
            )
        })
    }

    /// Warns if both sides nearly always give one value that holds no result, such as `None`.
    ///
    /// Other constants get no warning, since code that hides a secret often gives one. A value
    /// without `Debug` cannot be told from `None`, so it gets the warning.
    fn contents_too_rare(&self, place: &str) -> Option<String> {
        // A stated distribution that is mostly `None` shows that the user expects it.
        if self.comparison.sampled().contains(&None) {
            return None;
        }
        let counts = &self.counts;
        let values = counts.keys.iter().zip(&counts.slots).filter(|(key, _)| **key != Key::Never);
        let (&commonest, _) = values.max_by_key(|(_, slot)| slot[0] + slot[1])?;
        let others = self.samples_other_than(&[Key::Never, commonest]);
        if !self.are_too_few(others) {
            return None;
        }
        let value = match counts.values.describe(commonest) {
            Some(text) if holds_no_result(&text) => format!("`{}`", one_line(&text)),
            Some(_) => return None,
            None => "the same value (derive `Debug` to see it)".into(),
        };
        Some(format!(
            "all but {others} of the {} samples of {place} gave {value}, so any other values would pass: read the \
             value once it is there, with `when`; or, if this is meant, observe a `bool` such as `x.is_none()`",
            counts.rounds
        ))
    }
}

/// A pass shows that the distance is below ε + δ, which says next to nothing if that is 1 or more.
pub(super) fn trivial_claim(place: &str, epsilon: f64, delta: f64) -> Option<String> {
    if epsilon >= 1.0 {
        return Some(format!(
            "{place} holds for any two distributions, as no distance is above 1: its tolerance \
             is a difference of \
             probabilities, not of values, so state one below 1"
        ));
    }
    (epsilon + delta >= 1.0).then(|| {
        format!(
            "a pass of {place} promises only a distance below {}, and no distance is above 1: choose a tolerance \
             and a `delta` whose sum is below 1",
            Number(epsilon + delta)
        )
    })
}

/// Whether this `Debug` text is an `Err`, or is made only of `None`s and empty collections.
pub(in crate::terms) fn holds_no_result(text: &str) -> bool {
    let is_punctuation = |c: char| "()[]{}\", ".contains(c);
    text.starts_with("Err(") || text.split(is_punctuation).all(|word| matches!(word, "" | "None"))
}
