//! Turns the state of a comparison of distributions into the plain data of a report, which no
//! longer refers to the user's values.

mod bins;
mod curves;
mod names;
mod phrase;

use super::distance_test::{DistanceTest, Measurement};
use super::histogram::{Cell, Histogram};
use super::key::Key;
use super::values::NAN;
use super::witness::{Candidate, Candidates, Event};
use crate::level::Level;
use crate::report::{self, Contrast, Estimate, Number, Part};
use crate::sampler::TermId;
use crate::stats::{EventCounts, Expr, Interval};

impl DistanceTest<'_> {
    /// Estimates the distance, with an interval that misses it with probability at most `level`.
    /// Measuring many values is expensive, so until `is_final` the last measurement is reused.
    pub(super) fn estimate(&self, level: Level, delta: f64, is_final: bool) -> Estimate {
        let rounds = self.counts.rounds;
        let ratio = self.comparison.link.ratio;
        if rounds == 0 {
            return Estimate::new(f64::NAN, Interval::UNIT, 0, delta);
        }
        let Measurement { bound, readings, .. } = match &self.latest {
            Some(latest) if latest.finest_at == Some(rounds) => latest.clone(),
            Some(latest) if !is_final && !self.is_cheap_to_measure() => latest.clone(),
            _ => self.measure_finely(level.split(2)),
        };
        let low = self.lower_bound(level);
        let high = bound.at(level.split(2).nats()).max(low);

        // The gap on the witness's event is less noisy than the estimate from all values, so it is
        // used unless the other values clearly add to the distance.
        let overall = (readings.low.max(0.0) + readings.high.min(1.0)) / 2.0;
        let noise = ((1.0 + ratio * ratio) / rounds as f64).sqrt();
        let witness = self.witness.map(|(index, _)| &self.candidates.all[index]);
        let own = witness.map(|witness| witness.frequencies(ratio, &self.counts).gap);
        let of_sequences = self.sequence_witness().and_then(|it| it.candidates.witness());
        let own = own.or(of_sequences.map(|(witness, _)| witness.observed_gap(ratio)));
        let value = own.filter(|own| overall < own + 2.0 * noise).unwrap_or(overall);
        let mut estimate =
            Estimate::new(value.clamp(low, high), Interval { low, high }, rounds, delta);
        // A witness supports the number, since the report shows the frequencies of its event.
        if own.is_none() {
            estimate.hide_if_rough();
        }
        estimate
    }

    /// Shows both distributions, and the event that tells them apart if the test found one. The
    /// event's intervals miss with probability at most `level`.
    pub(super) fn parts(&self, level: Level) -> Vec<Part> {
        let level = self.share_of_search(level);
        if let Some(search) = self.sequence_witness() {
            return search.parts(self.comparison, level);
        }
        // The ends of a witness's event need cells of their own.
        let is_rough = self.counts.is_coarse() && self.witness.is_none();
        let histogram = &if is_rough { self.rough_histogram() } else { self.histogram() };
        let summarizer = Summarizer {
            test: self,
            histogram,
            witness: self.witness.map(|(index, _)| &self.candidates.all[index]),
            cells: histogram.cells.iter().filter(|cell| cell.counts.pooled() > 0.0).collect(),
        };
        let mut parts = Vec::new();
        parts.extend(
            summarizer.contrast(Candidates::share(level)).map(Box::new).map(Part::Contrast),
        );
        parts.push(Part::Histogram(report::BarChart {
            subject: self.comparison.link.observed,
            series: summarizer.side_names().into(),
            bins: summarizer.bins(),
        }));
        parts.extend(summarizer.curves().map(Part::Curves));
        parts
    }
}

/// Shows that an event had the frequency `value` in `rounds`. The interval uses only the `later`
/// samples, after the event was picked, so it may not contain that. Widening it to do so keeps it valid.
pub(super) fn frequency_estimate(
    later: EventCounts,
    value: f64,
    rounds: u64,
    level: Level,
) -> Estimate {
    let Interval { low, high } =
        Estimate::of(&Expr::Term(TermId(0)), &[later.boxed()], level.split(2).nats(), 0.0).interval;
    Estimate::new(value, Interval { low: low.min(value), high: high.max(value) }, rounds, 0.0)
}

struct Summarizer<'a> {
    test: &'a DistanceTest<'a>,
    histogram: &'a Histogram,
    /// The event that showed the distributions to differ, if one did.
    witness: Option<&'a Candidate>,
    /// The cells of `histogram` that are not empty.
    cells: Vec<&'a Cell>,
}

impl Summarizer<'_> {
    fn side_names(&self) -> [&'static str; 2] {
        self.test.comparison.side_names()
    }

    fn contrast(&self, level: Level) -> Option<Contrast> {
        let witness = self.witness?;
        let (_, least_gap) = self.test.witness?;
        let counts = &self.test.counts;
        let shown = witness.frequencies(self.test.comparison.link.ratio, counts);
        let sides = [0, 1].map(|side| {
            let value = shown.sides[side].middle();
            match witness.stated {
                Some((stated, exact)) if stated == side => {
                    Estimate::new(value, Interval::point(exact), shown.rounds, 0.0)
                }
                _ => frequency_estimate(
                    witness.event_counts(side, counts),
                    value,
                    shown.rounds,
                    level,
                ),
            }
        });
        let scope = (shown.rounds < counts.rounds).then(|| {
            let later = Number::count(shown.rounds, "sample");
            format!("in the {later} after these values were picked")
        });
        let gap_in_words = self.test.comparison.gap_in_words(witness.side);
        Some(Contrast {
            event: self.phrase(witness),
            names: self.side_names(),
            sides,
            scope,
            least_gap,
            gap_in_words,
        })
    }

    /// Returns the value of a cell. For a gap between values, it is the value after the gap.
    fn key(&self, cell: &Cell) -> Key {
        self.test.counts.keys[cell.slot]
    }

    /// Whether `key` is NaN or "never observed". Neither has a place in the order of the values.
    fn is_special(&self, key: Key) -> bool {
        key == Key::Never || (key == NAN && self.test.comparison.has_floats())
    }

    fn is_special_cell(&self, cell: &Cell) -> bool {
        !cell.is_gap && self.is_special(self.key(cell))
    }

    fn is_in_event(&self, cell: &Cell) -> bool {
        self.witness.is_some_and(|witness| match witness.event {
            Event::Set => !cell.is_gap && self.test.candidates.is_member(witness, cell.slot),
            event => event.holds(self.key(cell), cell.is_gap, self.test.counts.values),
        })
    }

    /// Returns the cells inside the event, or those outside it. The largest differences come first.
    fn by_difference(&self, is_in_event: bool) -> Vec<&Cell> {
        let mut cells = self.cells.clone();
        cells.retain(|cell| self.is_in_event(cell) == is_in_event);
        let difference = |cell: &Cell| cell.counts.lead(0, 1.0).abs();
        cells.sort_by(|x, y| difference(y).total_cmp(&difference(x)));
        cells
    }

    /// Returns a value's unshortened text. A value without `Debug` is given a number.
    fn name(&self, key: Key) -> String {
        let counts = &self.test.counts;
        counts.values.describe(key).unwrap_or_else(|| match key {
            Key::Never => "never".into(),
            _ => {
                format!("value #{}", counts.keys.iter().position(|&each| each == key).unwrap_or(0))
            }
        })
    }
}
