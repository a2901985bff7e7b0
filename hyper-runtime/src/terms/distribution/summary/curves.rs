//! Picks the points at which to draw the two cumulative distribution functions.

use super::Summarizer;
use crate::report::{Curve, Curves};
use crate::stats::Interval;
use crate::terms::distribution::histogram::Counts;
use crate::terms::distribution::key::{Key, Rank};
use crate::terms::distribution::values::INFINITIES;
use crate::terms::distribution::witness::{Event, ValueRange};

/// With many values, a step is drawn only once the two functions together have risen by this much.
const RISE: f64 = 0.01;
/// With many values, this share is left out at each end, so that no outlier squeezes the rest.
const TAIL: f64 = 0.002;
const FEW_VALUES: usize = 64;
const TICKS: usize = 3;
/// A label between the two ends needs room, so it is dropped if it lies further right than this.
const LAST_INNER_TICK: f64 = 0.65;

/// A value at which the distribution functions rise.
struct Rise {
    key: Key,
    /// The share of each side that is less than the value.
    below: [f64; 2],
    /// The share of each side that is at most the value.
    at: [f64; 2],
}

impl Summarizer<'_> {
    /// Returns `None` if the values have no order, or if there are fewer than two to draw.
    pub(super) fn curves(&self) -> Option<Curves> {
        if !self.test.counts.values.is_ordered() {
            return None;
        }
        let steps = self.steps();
        if steps.len() < 2 {
            return None;
        }
        let keys: Vec<_> = steps.iter().map(|step| step.key).collect();
        let positions = self.positions(&keys);
        let curve = |side: usize| {
            let corners = |(step, &x): (&Rise, _)| [(x, step.below[side]), (x, step.at[side])];
            let points = steps.iter().zip(&positions).flat_map(corners).collect();
            Curve { name: self.side_names()[side], points }
        };
        Some(Curves {
            title: "Distribution functions",
            subject: self.test.comparison.link.observed,
            series: vec![curve(0), curve(1)],
            ticks: self.ticks(&keys, &positions),
            shaded: self.span_of_event(&keys, &positions).map(|span| (span, "the event's range")),
        })
    }

    fn steps(&self) -> Vec<Rise> {
        let share = |count: f64| self.histogram.share(count);
        let total = share(self.cells.iter().map(|cell| cell.counts.pooled()).sum());
        let tail = if self.cells.len() > FEW_VALUES { TAIL * total } else { 0.0 };
        let mut steps = Vec::new();
        let mut sum = Counts::default();
        let mut last_drawn = f64::NEG_INFINITY;
        for (index, cell) in self.cells.iter().enumerate() {
            let before = sum;
            sum = sum + cell.counts;
            let key = self.key(cell);
            let height = share(sum.pooled());
            let is_infinite = self.test.comparison.has_floats() && INFINITIES.contains(&key);
            let is_in_tail = height < tail || share(before.pooled()) > total - tail;
            if cell.is_gap || self.is_special(key) || is_infinite || is_in_tail {
                continue;
            }
            let is_last = index + 1 == self.cells.len() || height >= total - tail;
            if tail == 0.0 || height - last_drawn >= RISE || is_last {
                last_drawn = height;
                steps.push(Rise { key, below: before.sides.map(share), at: sum.sides.map(share) });
            }
        }
        steps
    }

    /// Labels the first value, the last, and one near the middle of the axis.
    fn ticks(&self, keys: &[Key], positions: &[f64]) -> Vec<(f64, String)> {
        let last = keys.len() - 1;
        let index_of_tick = |tick: usize| {
            let wanted = tick as f64 / (TICKS - 1) as f64;
            positions.partition_point(|&position| position < wanted).min(last)
        };
        let mut indices: Vec<_> = (0..TICKS).map(index_of_tick).collect();
        indices.dedup();
        indices.retain(|&index| index == 0 || index == last || positions[index] < LAST_INNER_TICK);
        let names: Vec<_> = indices.iter().map(|&index| self.name(keys[index])).collect();
        indices.iter().map(|&index| positions[index]).zip(self.labels(&names)).collect()
    }

    /// Returns the part of the axis that the witness covers, if it is limited to a range of values.
    fn span_of_event(&self, keys: &[Key], positions: &[f64]) -> Option<Interval> {
        let range = match self.witness?.event {
            Event::Range(range) => range,
            Event::Residues(_, range) if range != ValueRange::ALL => range,
            Event::Residues(..) | Event::Set => return None,
        };
        let is_inside = |&key: &Key| range.holds(key, false, self.test.counts.values);
        let first = keys.iter().position(is_inside)?;
        let last = keys.iter().rposition(is_inside)?;
        Some(Interval { low: positions[first], high: positions[last] })
    }

    /// Places each key between 0 and 1. Numbers are placed by size, and other values evenly.
    fn positions(&self, keys: &[Key]) -> Vec<f64> {
        let by_size = |key: &Key| match (keys[0], *key, self.test.counts.values.number_kind()?) {
            (Key::Number(Rank(origin)), Key::Number(Rank(rank)), kind) => {
                Some(kind.distance_from(origin, rank)).filter(|distance| distance.is_finite())
            }
            _ => None,
        };
        let distances = keys
            .iter()
            .map(by_size)
            .collect::<Option<Vec<f64>>>()
            .unwrap_or_else(|| (0..keys.len()).map(|at| at as f64).collect());
        distances.iter().map(|distance| distance / distances[keys.len() - 1]).collect()
    }
}
