//! Describes a leak: the deadline at which the sides differ, and the size of the difference.

use super::gap::probability_of_meeting;
use super::histogram::ReadingCounts;
use super::time_test::TimeTest;
use crate::level::Level;
use crate::report::{Contrast, Estimate, Note, Number};

pub(super) const SIDE_NAMES: [&str; 2] = ["Time1", "Time2"];

pub(super) struct Leak {
    /// This side (0 for left, 1 for right) meets its deadline more often.
    faster: usize,
    /// Each side has its own deadline, because the slower side is granted the shift.
    deadlines: [u64; 2],
    /// Each side met its deadline in this many pairs.
    met: [u64; 2],
    pairs: u64,
    /// The test's lower bound on how much more often the faster side meets its deadline.
    least_gap: f64,
    /// The size is positive if the left side is slower, and negative if the right side is.
    pub nanoseconds: f64,
}

impl Leak {
    pub fn shown_by(test: &TimeTest, clock_step: u64) -> Option<Self> {
        let witness = test.witness?;
        let counts = test.lenient_counts();
        let granted = |side| if side == witness.side { 0 } else { counts.shift };
        let deadlines = [0, 1].map(|side| witness.first + granted(side));
        let met = [0, 1].map(|side| test.histogram.meeting(side, deadlines[side]));
        let level = (met[0] + met[1]) as f64 / (2 * counts.pairs) as f64;
        let nanoseconds = size(&test.histogram, witness.first, level, clock_step);
        Some(Leak {
            faster: witness.side,
            deadlines,
            met,
            pairs: counts.pairs,
            least_gap: test.least_gap,
            nanoseconds,
        })
    }

    pub fn deadline(&self) -> u64 {
        self.deadlines[self.faster]
    }

    pub fn event(&self, level: Level) -> Contrast {
        let deadline = self.deadline();
        let later = self.deadlines[1 - self.faster];
        let mut text = format!("time <= {deadline} ns");
        if later != deadline {
            text += &format!(" ({later} ns for {})", self.slower_side());
        }
        let sides = [0, 1].map(|side| {
            let interval =
                probability_of_meeting(self.deadlines[side], self.met[side], self.pairs, level);
            Estimate::new(self.met[side] as f64 / self.pairs as f64, interval, self.pairs, 0.0)
        });
        // A lower bound must be rounded down. It keeps three digits.
        let unit = 10f64.powi(self.least_gap.log10().floor() as i32 - 2);
        let least = Number((self.least_gap / unit).floor() * unit);
        let gap_in_words = format!(
            "the test showed that it is likelier in {} than in {}, by at least {least}",
            SIDE_NAMES[self.faster],
            self.slower_side()
        );
        Contrast {
            event: text,
            names: SIDE_NAMES,
            sides,
            scope: None,
            least_gap: self.least_gap,
            gap_in_words,
        }
    }

    pub fn note(&self) -> Note {
        let two_digits = format!("{:.1e}", self.nanoseconds.abs()).parse().unwrap_or(f64::NAN);
        let after = format!(" ns, {} slower", self.slower_side());
        Note::figure("a leak of about ", two_digits, Number(two_digits), &after)
    }

    fn slower_side(&self) -> &'static str {
        SIDE_NAMES[1 - self.faster]
    }
}

/// Estimates the leak as the left side's quantile at `level` minus the right side's.
///
/// `level` is midway between the sides' probabilities of meeting `deadline`. So a constant delay
/// gives that delay, and a rare slow path gives its extra time.
///
/// Quantiles overstate a delay of less than one clock step, so that is estimated from the means of
/// the readings near the deadline. If those means barely differ, the leak is a change of spread,
/// and the quantiles are used after all.
fn size(histogram: &ReadingCounts, deadline: u64, level: f64, step: u64) -> f64 {
    let [left, right] = [0, 1].map(|side| histogram.quantile(side, level, step));
    let window = [deadline.saturating_sub(5 * step / 2), deadline + 7 * step / 2];
    let [left_mean, right_mean] = histogram.clamped_means(window);
    let by_means = (left_mean - right_mean) / histogram.share_within(window);
    let is_small_delay = (left - right).abs() < step as f64 && by_means / (left - right) > 0.1;
    if is_small_delay { by_means } else { left - right }
}
