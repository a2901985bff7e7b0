//! Bounds the sum of a certificate's loss over the rounds, for all events of the family at once.
//!
//! An event that `own` samples of one side and `other` samples of the other side lie in has lost at
//! most `loss.own * own - loss.other * other`. A round with both sides in the event loses less than
//! that says, which is not counted.

use super::Family;
use crate::terms::distribution::certificate::Loss;
use crate::terms::distribution::sequence::row::ItemKind;
use crate::terms::distribution::sequence::tally::{Hits, Tally};

/// Events share a bucket if their counts agree in all but this many low bits of an `f32`.
const DROPPED_BITS: u32 = 17;

/// Stands for many events, by the greatest count and the greatest lead among them.
#[derive(Clone, Copy)]
struct Bucket {
    own: f64,
    /// The greatest `own - ratio * other`.
    lead: f64,
}

pub(in crate::terms::distribution::sequence) struct Losses<'a> {
    family: &'a Family,
    ratio: f64,
    /// For each side, the bits and the pairs. There may be millions, and each bound passes over them
    /// several times.
    buckets: [Vec<Bucket>; 2],
}

impl<'a> Losses<'a> {
    /// The family must be settled.
    pub fn new(family: &'a Family, ratio: f64) -> Self {
        let index = |count: f32| (count.to_bits() - 1f32.to_bits()) as usize >> DROPPED_BITS;
        let empty = Bucket { own: 0.0, lead: f64::NEG_INFINITY };
        let mut buckets = [0, 1].map(|_| vec![empty; index(family.rounds as f32 + 1.0) + 2]);
        family.for_each_truth(|_, events| {
            for hits in events {
                for (side, buckets) in buckets.iter_mut().enumerate() {
                    let [own, other] = [hits[side], hits[1 - side]].map(f64::from);
                    let bucket = &mut buckets[index(own as f32 + 1.0)];
                    bucket.own = bucket.own.max(own);
                    bucket.lead = bucket.lead.max(own - ratio * other);
                }
            }
        });
        Losses { family, ratio, buckets }
    }

    /// Returns an upper bound on the sum of `loss` for every event, where `side` is the one that the
    /// event favours.
    pub fn greatest_sum(&self, side: usize, loss: Loss) -> f64 {
        let family = self.family;
        // The loss rises with the lead, and with the count at a given lead.
        let per_lead = loss.other / self.ratio;
        let per_count = (loss.own - per_lead).max(0.0);
        let of_bucket = |bucket: &Bucket| per_count * bucket.own + per_lead * bucket.lead;
        let of_lengths = family.lengths.values().map(|(_, hits)| whole(hits, side, loss).max(0.0));
        let of_items = family.items().iter().map(|tally| self.of_item(tally, side, loss));
        let decided = self.buckets[side]
            .iter()
            .map(of_bucket)
            .chain(of_items)
            .fold(of_lengths.sum(), f64::max);
        (decided + loss.own * family.undecided[side] as f64).min(family.loss_of_any_event(loss))
    }

    /// A range is some whole cells, and perhaps a part of a gap at either end. At worst, that part
    /// holds just the samples of `side`.
    fn of_item(&self, tally: &Tally, side: usize, loss: Loss) -> f64 {
        let has_ranges = self.family.layout.kind != ItemKind::Unordered;
        let (mut greatest, mut running) = (0f64, 0f64);
        for (at, &hits) in tally.cells.iter().enumerate() {
            let whole = whole(hits, side, loss);
            let is_gap = self.family.is_gap(tally, at);
            let at_an_end = if is_gap { loss.own * f64::from(hits[side]) } else { whole };
            greatest = greatest.max(running + at_an_end);
            if has_ranges {
                running = (running + whole).max(at_an_end).max(0.0);
            }
        }
        greatest
    }
}

fn whole(hits: Hits, side: usize, loss: Loss) -> f64 {
    loss.own * f64::from(hits[side]) - loss.other * f64::from(hits[1 - side])
}

impl Family {
    /// Bounds the sum of `loss` for every event, in the family or not. A round with equal values
    /// loses nothing.
    pub fn loss_of_any_event(&self, loss: Loss) -> f64 {
        loss.own * (self.rounds - self.matches) as f64
    }

    /// Whether the cell `at` of an item's tally may hold more than one value.
    fn is_gap(&self, tally: &Tally, at: usize) -> bool {
        at.is_multiple_of(2) || !self.layout.is_exact(tally.cuts[at / 2])
    }

    /// Returns the greatest share of one side's samples that lies in one gap of one item.
    pub fn widest_gap(&self) -> f64 {
        let gaps = self.items().iter().flat_map(|tally| {
            tally.cells.iter().enumerate().filter(|&(at, _)| self.is_gap(tally, at))
        });
        f64::from(gaps.flat_map(|(_, &hits)| hits).max().unwrap_or(0)) / self.rounds as f64
    }
}
