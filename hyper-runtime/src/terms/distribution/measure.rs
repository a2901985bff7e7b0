//! Measures the distance from the counts, and decides when that is worth doing again.

use super::certificate::Distance;
use super::distance_test::{DistanceTest, Measurement};
use super::histogram::{EventClass, Histogram};
use super::low_bits::{ByResidue, FinestCounts};
use crate::level::Level;
use crate::stats::{Interval, Obstacle, Status};

/// Each gap of a rough histogram has at most this fraction of δ.
const ROUGH_GRAIN: f64 = 1.0 / 8.0;
/// With `low_bits` each cell is divided among 48 classes, so even the last bound merges up to this fraction.
const LOW_BITS_GRAIN: f64 = 1.0 / 32.0;
/// A rough histogram usually raises the bound by this many of its gaps, for the two ends of a range.
const ROUGH_COST: f64 = 1.4;

impl DistanceTest<'_> {
    pub(super) fn histogram(&self) -> Histogram {
        Histogram::new(&self.counts, self.stated.as_ref())
    }

    /// Gives a histogram with few enough cells to search and to draw.
    pub(super) fn rough_histogram(&self) -> Histogram {
        Histogram::merged(&self.counts, self.stated.as_ref(), self.grain(ROUGH_GRAIN))
    }

    /// Gives this `fraction` of δ as the share of the samples up to which values are merged. It is 0
    /// where merging would save little, or lose events.
    fn grain(&self, fraction: f64) -> f64 {
        let grain = fraction * (self.edges.high - self.edges.low);
        // The histogram of a residue class can merge values long before the whole one can.
        let parts = if self.comparison.link.says_low_bits { 16.0 } else { 1.0 };
        let is_wide = parts * self.counts.keys.len() as f64 * grain > 2.0;
        if self.class == EventClass::Ranges && is_wide { grain } else { 0.0 }
    }

    /// Divides a histogram of the current counts among the residues, if the values are numbers.
    pub(super) fn by_residue(&self, histogram: &Histogram) -> Option<ByResidue> {
        let evidence = FinestCounts {
            kind: self.counts.values.number_kind()?,
            counts: &self.counts,
            exact: &self.histogram(),
            gaps: &self.gap_residues,
            stated: self.stated.as_ref().map(|stated| stated.distribution),
        };
        Some(evidence.divide(histogram))
    }

    /// Does the same, but only if the comparison says `low_bits`.
    pub(super) fn low_bits(&self, histogram: &Histogram) -> Option<ByResidue> {
        if self.comparison.link.says_low_bits { self.by_residue(histogram) } else { None }
    }

    pub(super) fn distance<'h>(&self, histogram: &'h Histogram) -> Distance<'h> {
        let coupled_rounds = self.independent_from.unwrap_or(self.counts.rounds) as f64;
        let ratio = self.comparison.link.ratio;
        Distance { histogram, class: self.class, ratio, coupled_rounds, aim: self.aim }
    }

    /// Estimates the distance, whether or not the test has looked at the latest rounds.
    pub(super) fn observed_distance(&mut self) -> Option<f64> {
        self.counts.sort();
        if let Some(stated) = &mut self.stated {
            stated.update(&self.counts).ok()?;
        }
        (self.counts.rounds > 0).then(|| self.distance(&self.histogram()).held_out().low)
    }

    pub(super) fn is_cheap_to_measure(&self) -> bool {
        self.counts.keys.len() <= 1024 && !self.comparison.link.says_low_bits
    }

    /// Measures the distance now, with the upper bound that is least at `level`.
    pub(super) fn measure_finely(&self, level: Level) -> Measurement {
        let grain =
            self.grain(if self.comparison.link.says_low_bits { LOW_BITS_GRAIN } else { 0.0 });
        let histogram = &Histogram::merged(&self.counts, self.stated.as_ref(), grain);
        let measurement = self.measure(histogram, self.low_bits(histogram).as_ref(), level);
        Measurement { finest_at: Some(self.counts.rounds), ..measurement }
    }

    fn measure(
        &self,
        histogram: &Histogram,
        low_bits: Option<&ByResidue>,
        level: Level,
    ) -> Measurement {
        let distance = self.distance(histogram);
        let earlier = self.latest.as_ref().map(|latest| &latest.bound);
        let mut bound = distance.upper_bound(level.nats(), earlier);
        let mut readings = distance.held_out();
        if let Some(low_bits) = low_bits {
            for (_, histogram) in &low_bits.classes {
                let distance = self.distance(histogram);
                bound.cover(&distance, low_bits.uncertainty, level.nats());
                let own = distance.empirical();
                let doubt = distance.ratio * low_bits.uncertainty;
                readings.low = readings.low.max(own.low - doubt);
                readings.high = readings.high.max(own.high - doubt);
            }
        }
        if let Some(chi_square) = &self.chi_square {
            bound.tighten(chi_square);
        }
        let uncertainty = low_bits.map_or(0.0, |low_bits| low_bits.uncertainty);
        Measurement { bound, finest_at: None, readings, uncertainty }
    }

    /// Computes the upper bound, and plans when to do so again. The finest bound passes over all
    /// values many times, so it is computed only if the one from the `rough` histogram comes close.
    pub(super) fn try_to_certify(
        &mut self,
        rough: &Histogram,
        low_bits: Option<&ByResidue>,
        level: Level,
    ) -> Status {
        let rounds = self.counts.rounds;
        let grain = self.grain(ROUGH_GRAIN);
        let mut measurement = self.measure(rough, low_bits, level);
        let mut expected = measurement.bound.at(level.nats()) - ROUGH_COST * grain;
        if grain == 0.0 {
            measurement.finest_at = Some(rounds);
        } else if expected < self.edges.high || rounds >= self.max_samples {
            self.latest = Some(measurement);
            measurement = self.measure_finely(level);
            expected = measurement.bound.at(level.nats());
        }
        self.next_bound = (rounds as f64 * self.growth(expected / self.edges.high)) as u64;
        let status = if measurement.bound.at(level.nats()) < self.edges.high {
            Status::Settled(false)
        } else if self.is_stuck_on_undecided(&measurement, rough, level) {
            Status::Stuck(Obstacle::Undecided)
        } else {
            Status::Open
        };
        self.latest = Some(measurement);
        status
    }

    /// Gives the factor by which the rounds must grow before a bound that is `shortfall` times too
    /// high is worth trying again.
    fn growth(&self, shortfall: f64) -> f64 {
        // The bound seldom falls faster than 1/n, and mostly as 1/√n if the sides are independent
        // and have no slack in a ratio. A cheap bound is tried sooner all the same.
        let is_slow = self.independent_from.is_some() && self.comparison.link.ratio == 1.0;
        match (self.is_cheap_to_measure(), is_slow) {
            (true, false) => shortfall.sqrt(),
            (false, true) => shortfall * shortfall.sqrt(),
            _ => shortfall,
        }
    }

    /// Whether undecided samples put both verdicts out of reach. This is
    /// [`Edges::are_spanned_by`](crate::stats::Edges::are_spanned_by) with a margin for sampling noise.
    fn is_stuck_on_undecided(&self, latest: &Measurement, rough: &Histogram, level: Level) -> bool {
        if self.counts.undecided == [0; 2] {
            return false;
        }
        let empirical = match self.class {
            EventClass::Sets => self.distance(rough).empirical(),
            EventClass::Ranges => latest.readings,
        };
        let edges = self.edges;
        let readings = Interval { low: empirical.low, high: latest.readings.high };
        let margin = (latest.bound.unclamped(level.nats()) - empirical.high).max(0.0);
        edges.are_spanned_by(readings)
            && readings.low + margin < edges.high
            && readings.high - margin > edges.low
    }
}
