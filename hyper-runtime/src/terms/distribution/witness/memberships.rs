//! Keeps, for each slot, a mask with the bits of the candidates whose events hold it.
//!
//! The ends of all the candidates' ranges cut the values into a few segments, and all values of a
//! segment are in the same ranges. So a slot costs one search among those ends, however many
//! candidates there are.

use std::ops::Bound::{Excluded, Included, Unbounded};

use super::{Candidate, Event, ResidueClass};
use crate::terms::distribution::key::Key;
use crate::terms::distribution::low_bits::PERIOD;
use crate::terms::distribution::value_counts::{Slot, ValueCounts};
use crate::terms::distribution::values::{NAN, NumberKind};

#[derive(Default)]
pub(super) struct Memberships {
    pub masks: Vec<u64>,
    /// The ends are in ascending order, and the last is "never".
    ends: Vec<SegmentEnd>,
    /// For each residue by [`PERIOD`], the candidates whose classes lack it. The list is empty if no
    /// candidate has a modulus that divides the period.
    outside_classes: Vec<u64>,
    /// The bit and the class of each candidate that has another modulus.
    other_classes: Vec<(usize, ResidueClass)>,
    /// The bits of all candidates that are about residues.
    of_classes: u64,
}

struct SegmentEnd {
    key: Key,
    /// The candidates whose ranges hold the values between the previous end and this one.
    before: u64,
    /// The candidates whose ranges hold this end.
    at: u64,
}

impl Memberships {
    /// Classifies all slots anew, except that each keeps its bits among `kept`. Those are the bits
    /// of sets, whose members are recorded nowhere else. The counts must be sorted.
    pub fn renew(&mut self, candidates: &[Candidate], kept: u64, counts: &ValueCounts<'_>) {
        self.ends = ends_of(candidates, counts);
        self.note_classes(candidates);
        self.masks.resize(counts.slots.len(), 0);
        let kind = counts.values.number_kind();
        let order = counts.order();
        let mut start = 0;
        for end in &self.ends {
            let compare = |&slot: &Slot| counts.compare(&counts.keys[slot], &end.key);
            let below = order.partition_point(|slot| compare(slot).is_lt());
            let up_to = start + order[start..].partition_point(|slot| compare(slot).is_le());
            for place in start..up_to {
                let slot = order[place];
                let in_ranges = if place < below { end.before } else { end.at };
                let in_events = in_ranges & !self.outside(&counts.keys[slot], kind);
                self.masks[slot] = self.masks[slot] & kept | in_events;
            }
            if counts.is_coarse() {
                self.masks[counts.keys.len()..][start..up_to].fill(end.before);
            }
            start = up_to;
        }
    }

    fn note_classes(&mut self, candidates: &[Candidate]) {
        self.outside_classes.clear();
        self.other_classes.clear();
        self.of_classes = 0;
        for candidate in candidates {
            let Event::Residues(class, _) = candidate.event else { continue };
            let bit = 1 << candidate.bit;
            self.of_classes |= bit;
            if !PERIOD.is_multiple_of(class.modulus) {
                self.other_classes.push((candidate.bit, class));
                continue;
            }
            self.outside_classes.resize(PERIOD as usize, 0);
            for cycle in self.outside_classes.chunks_mut(class.modulus as usize) {
                for (residue, outside) in (0..).zip(cycle) {
                    *outside |= if class.holds(residue) { 0 } else { bit };
                }
            }
        }
    }

    /// Classifies the values that came since the last call. A set holds none of them.
    pub fn extend(&mut self, counts: &ValueCounts<'_>) {
        let kind = counts.values.number_kind();
        for slot in self.masks.len()..counts.slots.len() {
            let key = &counts.keys[slot];
            let end =
                &self.ends[self.ends.partition_point(|it| counts.compare(&it.key, key).is_lt())];
            let in_ranges = if counts.compare(&end.key, key).is_eq() { end.at } else { end.before };
            self.masks.push(in_ranges & !self.outside(key, kind));
        }
    }

    /// A gap holds values of all classes, so its mask goes by ranges alone. This takes the classes
    /// that do not hold each of `keys` out of its mask.
    pub fn keep_to_classes(&self, masks: &mut [u64], keys: &[Key], counts: &ValueCounts<'_>) {
        if self.of_classes == 0 || !counts.is_coarse() {
            return;
        }
        let kind = counts.values.number_kind();
        for (mask, key) in masks.iter_mut().zip(keys) {
            if key.rank().is_some() {
                *mask &= !self.outside(key, kind);
            }
        }
    }

    pub fn has(&self, slot: Slot, bit: usize) -> bool {
        self.masks.get(slot).is_some_and(|bits| bits >> bit & 1 == 1)
    }

    /// Gives the bits of the candidates whose residue classes lack the value of `key`.
    #[inline(always)]
    fn outside(&self, key: &Key, kind: Option<NumberKind>) -> u64 {
        if self.of_classes == 0 {
            return 0;
        }
        let (Some(rank), Some(kind)) = (key.rank(), kind) else { return self.of_classes };
        if kind.is_float() && *key == NAN {
            return self.of_classes;
        }
        let residue = kind.residue(rank, PERIOD) as usize;
        let mut bits = self.outside_classes.get(residue).copied().unwrap_or(0);
        for &(bit, class) in &self.other_classes {
            bits |= u64::from(!class.holds(kind.residue(rank, class.modulus))) << bit;
        }
        bits
    }
}

fn ends_of(candidates: &[Candidate], counts: &ValueCounts<'_>) -> Vec<SegmentEnd> {
    let ranges: Vec<_> =
        candidates.iter().filter_map(|each| Some((each.bit, each.event.range()?))).collect();
    let bounds = ranges.iter().flat_map(|(_, range)| range.0);
    let mut keys: Vec<_> = bounds
        .filter_map(|bound| match bound {
            Included(key) | Excluded(key) => Some(key),
            Unbounded => None,
        })
        .chain([Key::Never])
        .collect();
    keys.sort_by(|x, y| counts.compare(x, y));
    keys.dedup();
    let mask = |key: Key, is_gap: bool| {
        let holding = ranges.iter().filter(|(_, range)| range.holds(key, is_gap, counts.values));
        holding.fold(0, |bits, (bit, _)| bits | 1 << bit)
    };
    keys.into_iter()
        .map(|key| SegmentEnd { key, before: mask(key, true), at: mask(key, false) })
        .collect()
}
