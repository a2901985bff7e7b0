//! Records a distribution of numbers so that every range of them has nearly its true probability.
//!
//! The first samples become cut points, and later ones are counted at and between them. The cuts are
//! then fixed, so Hoeffding's inequality and a union over the ranges between cuts bound the sampling
//! error. To keep the table short, neighbouring cuts are joined into rows that are read as evenly
//! spread. How far that reading is from the counts is measured, and added for each end of a range.

use super::{UNDECIDED, round_up, type_name};
use crate::abridge::one_line;
use crate::check::baseline::{Look, Recorded, RecordedRow, Recorder, Table};
use crate::level::Level;
use crate::sampler::TermId;
use crate::stats::{Accumulators, Rounds};
use crate::terms::distribution::key::{Key, Rank};
use crate::terms::distribution::values::{NAN, NumberKind};

/// These shares of the radius go to sampling error, and to the table's error at each end of a range.
const SAMPLING_SHARE: f64 = 0.74;
const TABLE_SHARE: f64 = 0.12;
/// There are this many cuts for each time that the table's error fits into 1. A gap between two cuts
/// is then larger than that error with a probability of about e⁻²⁴.
const CUTS_PER_ERROR: f64 = 24.0;
/// An evenly spread row is listed as points, each with this share of the radius as its probability.
const POINT_SHARE: f64 = 1.0 / 16.0;

pub(super) struct RangesRecorder {
    term: TermId,
    kind: NumberKind,
    radius: f64,
    level: Level,
    /// How many samples are taken for the cuts.
    opening: u64,
    /// The ranks of the cuts. They ascend once `cells` has been made.
    cuts: Vec<u128>,
    /// For each cut, the samples in the gap before it and those at it. A last entry has the gap above
    /// all cuts. The list is empty while the cuts are being drawn.
    cells: Vec<[u64; 2]>,
    nans: u64,
    nevers: u64,
    has_undecided: bool,
}

impl RangesRecorder {
    pub fn new(term: TermId, kind: NumberKind, radius: f64, level: Level) -> Self {
        let opening = (CUTS_PER_ERROR / (TABLE_SHARE * radius)).ceil() as u64;
        RangesRecorder {
            term,
            kind,
            radius,
            level,
            opening,
            cuts: Vec::new(),
            cells: Vec::new(),
            nans: 0,
            nevers: 0,
            has_undecided: false,
        }
    }

    /// Returns how many samples must be counted at this many `cuts`.
    fn samples_for(&self, cuts: f64) -> f64 {
        // With both signs, the ranges of 2·cuts + 1 cells, NaN and "never" are fewer than this.
        let events = (2.0 * cuts + 3.0) * (2.0 * cuts + 3.0);
        let error = SAMPLING_SHARE * self.radius;
        ((self.level.nats() + libm::log(events)) / (2.0 * error * error)).ceil()
    }

    /// Returns the most by which a row for the cuts after `from` and up to `to` misplaces the count
    /// of samples below any value. `up_to` has the count up to each cut.
    fn error_of_row(&self, from: usize, to: usize, up_to: &[u64]) -> f64 {
        if to == from + 1 {
            return self.cells[to][0] as f64;
        }
        let span = RankSpan { kind: self.kind, from: self.cuts[from], to: self.cuts[to] };
        if !span.is_finite() {
            return f64::INFINITY;
        }
        let read =
            |rank| up_to[from] as f64 + span.share_up_to(rank) * (up_to[to] - up_to[from]) as f64;
        let error_before = |cut: usize| {
            let least = up_to[cut - 1] as f64;
            let most = least + self.cells[cut][0] as f64;
            (read(self.cuts[cut] - 1) - least).max(most - read(self.cuts[cut - 1]))
        };
        (from + 1..=to).map(error_before).fold(0.0, f64::max)
    }

    fn table(&self, samples: f64) -> Table {
        let tolerance = TABLE_SHARE * self.radius * samples;
        let count = self.cuts.len();
        let mut up_to = Vec::new();
        for [before, at] in &self.cells[..count] {
            up_to.push(up_to.last().unwrap_or(&0) + before + at);
        }
        let text = |cut: usize| self.kind.describe(self.cuts[cut]);
        let mut rows = Vec::new();
        let mut error = self.cells[0][0] as f64;
        rows.extend(up_to.first().map(|&samples| (samples, RecordedRow::Value(text(0)))));
        let mut from = 0;
        while from + 1 < count {
            // The row grows by ever longer steps while it fits, and then by ever shorter ones.
            let fits = |to| to < count && self.error_of_row(from, to, &up_to) <= tolerance;
            let mut to = from + 1;
            let mut step = 1;
            while step > 0 {
                if fits(to + step) {
                    to += step;
                    step *= 2;
                } else {
                    step /= 2;
                }
            }
            error = error.max(self.error_of_row(from, to, &up_to));
            let row = if to == from + 1 {
                RecordedRow::Value(text(to))
            } else {
                RecordedRow::UpTo(text(to))
            };
            rows.push((up_to[to] - up_to[from], row));
            from = to;
        }

        // The few samples above all cuts join the last row, or "never" if there are no cuts.
        let above = self.cells[count][0];
        let mut nevers = self.nevers;
        *rows.last_mut().map_or(&mut nevers, |last| &mut last.0) += above;
        if self.nans > 0 {
            rows.push((self.nans, RecordedRow::Value("NaN".into())));
        }
        if nevers > 0 {
            rows.push((nevers, RecordedRow::Never));
        }
        let radius = SAMPLING_SHARE * self.radius + 2.0 * (error + above as f64) / samples;
        Table {
            value_type: type_name(Some(self.kind)).into(),
            rows,
            radius: round_up(radius),
            is_over_ranges: true,
        }
    }
}

impl Recorder for RangesRecorder {
    fn feed(&mut self, rounds: &Rounds<'_>, _: &Accumulators) {
        let is_counting = !self.cells.is_empty();
        for &key in rounds.samples::<Key>(self.term) {
            match key {
                _ if key == NAN && self.kind.is_float() => self.nans += u64::from(is_counting),
                Key::Never => self.nevers += u64::from(is_counting),
                Key::Number(rank) if is_counting => match self.cuts.binary_search(&{ rank.0 }) {
                    Ok(cut) => self.cells[cut][1] += 1,
                    Err(next) => self.cells[next][0] += 1,
                },
                Key::Number(Rank(rank)) => self.cuts.push(rank),
                _ => self.has_undecided = true,
            }
        }
    }

    fn look(&mut self, rounds: u64, _: &Accumulators) -> Result<Look, String> {
        if self.has_undecided {
            return Err(UNDECIDED.into());
        }
        let opening = self.opening as f64;
        if rounds < self.opening {
            let [least, likely] = [0.0, opening].map(|cuts| opening + self.samples_for(cuts));
            return Ok(Look::Again { at: (2 * rounds).min(self.opening), least, likely });
        }
        if self.cells.is_empty() {
            self.cuts.sort_unstable();
            self.cuts.dedup();
            self.cells = vec![[0; 2]; self.cuts.len() + 1];
        }
        let samples = self.samples_for(self.cuts.len() as f64);
        let end = opening + samples;
        Ok(if rounds as f64 >= end {
            Look::Done(Recorded::Distribution(self.table(samples)))
        } else {
            Look::Again {
                at: (rounds + rounds.min(1 << 16)).min(end as u64),
                least: end,
                likely: end,
            }
        })
    }
}

/// The values above the one with rank `from`, up to the one with rank `to`.
struct RankSpan {
    kind: NumberKind,
    from: u128,
    to: u128,
}

impl RankSpan {
    fn is_finite(&self) -> bool {
        self.from < self.to && self.kind.distance_from(self.from, self.to).is_finite()
    }

    /// Returns the share of an evenly spread row that lies at or below `rank`.
    fn share_up_to(&self, rank: u128) -> f64 {
        self.kind.distance_from(self.from, rank) / self.kind.distance_from(self.from, self.to)
    }

    /// Finds the least rank with at least this `share` at or below it.
    fn rank_at(&self, share: f64) -> u128 {
        let mut below = self.from;
        let mut rank = self.to;
        while rank - below > 1 {
            let middle = below + (rank - below) / 2;
            *(if self.share_up_to(middle) < share { &mut below } else { &mut rank }) = middle;
        }
        rank
    }
}

/// Lists a table of numbers as single values with their probabilities.
///
/// It also returns how far that moves the probability of any range. An error completes a sentence.
pub(super) fn list(table: &Table, kind: NumberKind) -> Result<(Vec<(Key, f64)>, f64), String> {
    let samples = table.samples() as f64;
    let step = (POINT_SHARE * table.radius).max(1e-6);
    let mut listed: Vec<(Key, f64)> = Vec::new();
    let mut previous = None;
    let mut error = 0.0;
    for (count, row) in &table.rows {
        let probability = *count as f64 / samples;
        let (RecordedRow::Value(text) | RecordedRow::UpTo(text)) = row else {
            listed.push((Key::Never, probability));
            continue;
        };
        let unreadable =
            || format!("has the value `{}`, which is not of the term's type", one_line(text));
        let to = kind.parse(text).filter(|&to| previous < Some(to)).ok_or_else(unreadable)?;
        let from = previous.replace(to);
        if matches!(row, RecordedRow::Value(_)) {
            listed.push((Key::Number(Rank(to)), probability));
            continue;
        }
        let span = from
            .map(|from| RankSpan { kind, from, to })
            .filter(RankSpan::is_finite)
            .ok_or_else(unreadable)?;
        // Each point takes all that lies between the previous point and it. So the listed
        // probability below a value is never too high, and is too low by less than `step`.
        let points = (probability / step).ceil().max(1.0);
        let mut reached = 0.0;
        for point in 1..=points as u64 {
            let rank = span.rank_at(point as f64 / points);
            let share = span.share_up_to(rank);
            if share > reached {
                listed.push((Key::Number(Rank(rank)), (share - reached) * probability));
                reached = share;
            }
        }
        error = step;
    }
    Ok((listed, error))
}
