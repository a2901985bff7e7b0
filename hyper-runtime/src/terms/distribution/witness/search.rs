//! Picks the events whose gap so far is most clearly above the threshold.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::Range;

use super::{Event, ValueRange};
use crate::terms::distribution::histogram::{Cell, Counts, EventClass, Histogram, greater};
use crate::terms::distribution::low_bits::ByResidue;
use crate::terms::distribution::stated::{StatedDistribution, StatedMasses, count_between};
use crate::terms::distribution::value_counts::ValueCounts;

/// A set is made of the values whose lead is at least this many standard errors. The highest level
/// finds a few unusual values among many normal ones, and the lowest finds a small bias that is
/// spread over all.
const SIGNIFICANCE: [f64; 3] = [3.0, 1.5, 0.0];
/// Each side gets at most one value, one tail, one stretch, two residue classes, and a set for each
/// level of significance. With `low_bits` it gets three classes, and no sets.
pub(super) const MAX_PICKS: usize = 2 * (5 + SIGNIFICANCE.len());

pub(super) struct Pick {
    pub event: Event,
    /// The side on which the event seems more likely.
    pub side: usize,
    /// The indices of the non-empty cells in the event, in ascending order. A class of `low_bits`
    /// has those of its own histogram.
    pub members: Vec<usize>,
    /// The samples in the event. Of a cell, a residue class may hold only some.
    pub counts: Counts,
    /// The stated probability in `counts` may be wrong by this much.
    pub uncertainty: f64,
}

pub(in crate::terms::distribution) struct EventSearch<'a> {
    pub counts: &'a ValueCounts<'a>,
    pub histogram: &'a Histogram,
    /// The same histogram by residue, if the comparison says `low_bits`.
    pub low_bits: Option<&'a ByResidue>,
    pub stated: Option<&'a StatedMasses<'a>>,
    pub class: EventClass,
    pub ratio: f64,
    pub threshold: f64,
}

impl EventSearch<'_> {
    /// Picks at most [`MAX_PICKS`] different events.
    pub(super) fn picks(&self) -> Vec<Pick> {
        let mut found = Vec::new();
        for side in [0, 1] {
            found.extend(self.best_value(side));
            if self.counts.values.is_ordered() {
                found.extend(self.best_tail(side));
                found.extend(self.best_stretch(side));
            }
        }
        if self.class == EventClass::Sets {
            found.extend(self.best_residues());
            for side in [0, 1] {
                found.extend(
                    SIGNIFICANCE.into_iter().filter_map(|least| self.significant(side, least)),
                );
            }
        }
        if let Some(low_bits) = self.low_bits {
            found.extend(self.best_low_bits(low_bits));
        }
        let mut picks: Vec<Pick> = Vec::new();
        for pick in found {
            let is_same = |other: &Pick| {
                other.side == pick.side
                    && other.counts.sides == pick.counts.sides
                    && other.members == pick.members
            };
            if !picks.iter().any(is_same) {
                picks.push(pick);
            }
        }
        picks
    }

    /// Gives the stated side, if there is one, and the exact probability of the event there.
    pub(super) fn stated_probability(&self, pick: &Pick) -> Option<(usize, f64)> {
        let side = self.histogram.stated_side?;
        let probability =
            match (pick.event, self.stated?.distribution, self.counts.values.number_kind()) {
                (
                    Event::Residues(class, range),
                    &StatedDistribution::Integers(ends),
                    Some(kind),
                ) => range
                    .clip(ends)
                    .map_or(0.0, |within| class.count_between(kind, within) / count_between(ends)),
                _ => self.histogram.share(pick.counts.sides[side]),
            };
        Some((side, probability.min(1.0)))
    }

    /// How far a sampler's way of rounding to floats can move the stated probability of `pick`.
    /// Floats are compared over ranges, so only the two ends of the event matter.
    pub(super) fn rounding_error(&self, pick: &Pick) -> f64 {
        // Residues of floats are never compared with a continuous distribution.
        if let Event::Residues(..) = pick.event {
            return 0.0;
        }
        let (Some(stated), Some(&first), Some(&last)) =
            (self.stated, pick.members.first(), pick.members.last())
        else {
            return 0.0;
        };
        let cells = &self.histogram.cells;
        let below = |at: usize| stated.rounding_errors(cells[at].slot)[0];
        let above = |at: usize| stated.rounding_errors(cells[at].slot)[1];
        // A gap begins just above the previous value, and ends just below the value of its slot.
        let at_start = if cells[first].is_gap {
            first.checked_sub(1).map_or(0.0, above)
        } else {
            below(first)
        };
        let at_end = if cells[last].is_gap { below(last) } else { above(last) };
        at_start + at_end
    }

    /// Estimates the standard error of an event's lead, in samples.
    fn noise(&self, counts: Counts, side: usize) -> f64 {
        let histogram = self.histogram;
        let ratio = self.ratio;
        let variance = |count: f64| (count + 0.5) * (1.0 - histogram.share(count - 0.5)).max(1e-9);
        let own = counts.sides[side];
        let other = counts.sides[1 - side];
        let variance = match histogram.stated_side {
            Some(stated) if stated == side => ratio * ratio * variance((own / ratio + other) / 2.0),
            Some(_) => variance(((own + ratio * other) / 2.0).min(histogram.rounds)),
            None => {
                let covariance = (counts.both - histogram.share(own * other)).max(0.0);
                variance(own) + ratio * ratio * variance(other) - 2.0 * ratio * covariance
            }
        };
        variance.max(0.25).sqrt()
    }

    /// Gives the number of standard errors by which an event's gap is above the threshold.
    #[inline]
    pub(super) fn score(&self, counts: Counts, side: usize) -> f64 {
        let excess = counts.lead(side, self.ratio) - self.threshold * self.histogram.rounds;
        if excess > 0.0 { excess / self.noise(counts, side) } else { 0.0 }
    }

    /// Finds the event with the highest score, if that is above 0.
    fn best<T>(&self, side: usize, events: impl Iterator<Item = (T, Counts)>) -> Option<T> {
        let scored = events.map(|(event, counts)| (event, self.score(counts, side)));
        scored.filter(|event| event.1 > 0.0).max_by(|x, y| x.1.total_cmp(&y.1)).map(|event| event.0)
    }

    fn single_values(&self) -> impl Iterator<Item = (usize, Counts)> {
        let cells = self.histogram.cells.iter().enumerate();
        cells.filter(|(_, cell)| !cell.is_gap).map(|(at, cell)| (at, cell.counts))
    }

    fn best_value(&self, side: usize) -> Option<Pick> {
        Some(self.pick_cells(Event::Set, side, vec![self.best(side, self.single_values())?]))
    }

    fn pick_cells(&self, event: Event, side: usize, members: Vec<usize>) -> Pick {
        let counts = self.histogram.total(members.iter().copied());
        Pick { event, side, members, counts, uncertainty: 0.0 }
    }

    fn significant(&self, side: usize, least: f64) -> Option<Pick> {
        let leads = |&(_, counts): &(usize, Counts)| {
            let lead = counts.lead(side, self.ratio);
            lead > 0.0 && lead > least * self.noise(counts, side)
        };
        let members: Vec<_> = self.single_values().filter(leads).map(|(at, _)| at).collect();
        let pick = self.pick_cells(Event::Set, side, members);
        (self.score(pick.counts, side) > 0.0).then_some(pick)
    }

    fn best_tail(&self, side: usize) -> Option<Pick> {
        let cells = &self.histogram.cells[..self.histogram.ordinary];
        let all = self.histogram.total(0..cells.len());
        let pairs: f64 = cells.iter().map(|cell| cell.ending).sum();
        let mut below = Counts::default();
        let mut pairs_below = 0.0;
        let mut best = None;
        let mut best_score = f64::MIN_POSITIVE;
        let mut offer = |tail: Range<usize>, counts: Counts, pairs: f64| {
            let score = self.score(Counts { both: greater(counts.both, pairs), ..counts }, side);
            if score >= best_score {
                best = Some(tail);
                best_score = score;
            }
        };
        for cut in 1..cells.len() {
            below = below + cells[cut - 1].counts;
            pairs_below += cells[cut - 1].ending;
            offer(0..cut, below, pairs_below);
            offer(cut..cells.len(), all - below, pairs - pairs_below - cells[cut].entering);
        }
        offer(0..cells.len(), all, 0.0);
        Some(self.pick_range(side, best?))
    }

    fn best_stretch(&self, side: usize) -> Option<Pick> {
        let lead = |at: usize| self.histogram.cells[at].counts.lead(side, self.ratio);
        let (stretch, sum) = self.histogram.best_stretch(lead)?;
        (sum > self.threshold * self.histogram.rounds).then(|| self.pick_range(side, stretch))
    }

    fn pick_range(&self, side: usize, stretch: Range<usize>) -> Pick {
        self.pick(Event::Range(self.range_of(&stretch)), side)
    }

    /// Asks the event which cells it holds, because an `Ord` may call values in different cells
    /// equal.
    pub(super) fn pick(&self, event: Event, side: usize) -> Pick {
        let cells = &self.histogram.cells;
        let counts = self.counts;
        let ValueRange([first, last]) = event.range().unwrap_or(ValueRange::ALL);
        let is_in = |range, cell: &Cell| {
            ValueRange(range).holds(counts.keys[cell.slot], cell.is_gap, counts.values)
        };
        let start = cells.partition_point(|cell| !is_in([first, Unbounded], cell));
        let end = cells.partition_point(|cell| is_in([Unbounded, last], cell));
        let is_member = |&at: &usize| match event {
            _ if cells[at].counts.pooled() == 0.0 => false,
            Event::Residues(class, _) => {
                !cells[at].is_gap && class.holds_key(counts.keys[cells[at].slot], counts.values)
            }
            _ => true,
        };
        self.pick_cells(event, side, (start..end).filter(is_member).collect())
    }

    pub(super) fn range_of(&self, stretch: &Range<usize>) -> ValueRange {
        let cells = &self.histogram.cells;
        let key = |at: usize| self.counts.keys[cells[at].slot];
        let first = match stretch.start {
            0 => Unbounded,
            at if cells[at].is_gap => Excluded(key(at - 1)),
            at => Included(key(at)),
        };
        let last = match stretch.end - 1 {
            at if cells[at].is_gap => Excluded(key(at)),
            // An upper tail holds all greater values, up to NaN or "never".
            at if at + 1 == self.histogram.ordinary => Excluded(key(at + 1)),
            at => Included(key(at)),
        };
        ValueRange([first, last])
    }
}
