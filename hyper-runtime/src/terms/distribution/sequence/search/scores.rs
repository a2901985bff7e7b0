//! Learns linear scores, which gather a difference that is spread thinly over many items.

use super::picks::{Tallied, Yardstick};
use super::screens::{Moments, Screened};
use crate::terms::distribution::sequence::event::{Event, Feature};
use crate::terms::distribution::sequence::family::Family;
use crate::terms::distribution::sequence::tally::Hits;

/// The weights of four bits must add up within an `i8`.
const GREATEST_BIT_WEIGHT: f64 = 31.0;
/// A score reads no bits beyond these, which bounds its memory.
const MOST_BITS: usize = 1 << 19;
/// Each variance is raised by this fraction, so that items which determine each other have a solution.
const RIDGE: f64 = 1e-9;

/// Returns the weight of an event's vote, which is about the logarithm of its odds ratio.
fn weigh(hits: Hits, rounds: f64) -> f64 {
    let [left, right] = hits.map(|hits| (f64::from(hits) + 1.0) / (rounds + 2.0));
    let middle = (left + right) / 2.0;
    (left - right) / (middle * (1.0 - middle))
}

/// Scales weights so that the greatest is about 1, and rounds each to a number that is short to write.
/// Returns whether they make a score.
fn tidy<'a>(weights: impl Iterator<Item = &'a mut f64>, digits: usize) -> bool {
    let mut weights: Vec<_> = weights.collect();
    let greatest = weights.iter().fold(0.0, |most, weight| weight.abs().max(most));
    for weight in &mut weights {
        **weight = format!("{:.*e}", digits - 1, **weight / greatest).parse().unwrap_or(f64::NAN);
    }
    weights.len() > 1 && weights.iter().all(|weight| weight.is_finite())
}

pub(super) fn of_bits(family: &Family) -> Option<Feature> {
    let mut weights = vec![[0.0; 8]; (family.longest * family.layout.width).min(MOST_BITS / 8)];
    family.for_each_bit(|bit, [_, set]| {
        if let Some(byte) = weights.get_mut(bit / 8) {
            byte[bit % 8] = weigh(set, family.rounds as f64);
        }
    });
    let greatest = weights.iter().flatten().fold(0.0, |most, weight: &f64| weight.abs().max(most));
    let sums = |(at, byte): (usize, &[f64; 8])| {
        let byte = byte.map(|weight| (weight / greatest * GREATEST_BIT_WEIGHT).round() as i8);
        let sum = |first: usize, bits: usize| {
            (0..4).map(|bit| byte[first + bit] * (bits >> bit & 1) as i8).sum()
        };
        (byte != [0; 8])
            .then(|| (at, [0, 4].map(|first| std::array::from_fn(|bits| sum(first, bits)))))
    };
    (greatest > 0.0)
        .then(|| Feature::WeightedBits(weights.iter().enumerate().filter_map(sums).collect()))
}

/// Lets each feature vote by its range in which the sides differ most.
pub(super) fn of_ranges<'a>(
    all: impl Iterator<Item = Tallied<'a>>,
    rounds: f64,
) -> Option<Feature> {
    let yardstick = Yardstick { ratio: 1.0, threshold: 0.0, rounds };
    let vote = |tallied: Tallied<'_>| {
        let stretches = (0..2).filter_map(|side| tallied.widest(yardstick, side));
        let stretch = stretches.max_by_key(|it| it.hits[0].abs_diff(it.hits[1]))?;
        let event = Event { feature: tallied.feature.clone(), values: tallied.range(stretch) };
        Some((event, weigh(stretch.hits, rounds)))
    };
    let mut votes: Vec<_> = all.filter_map(vote).filter(|&(_, weight)| weight != 0.0).collect();
    tidy(votes.iter_mut().map(|(_, weight)| weight), 2).then_some(Feature::Votes(votes))
}

/// Finds Fisher's discriminant, which sees a difference in the means behind noise that the items share.
pub(super) fn discriminant([left, right]: &[Moments; 2]) -> Option<Feature> {
    let count = left.sums.len();
    let equation = |row: usize| {
        let covariance = |column| left.covariance(row, column) + right.covariance(row, column);
        let mut equation: Vec<_> = (0..count).map(covariance).collect();
        equation[row] = if equation[row] > 0.0 { equation[row] * (1.0 + RIDGE) } else { 1.0 };
        equation.push(left.mean(row) - right.mean(row));
        equation
    };
    let mut equations: Vec<_> = (0..count).map(equation).collect();
    for at in 0..count {
        let pivot: Vec<_> = equations[at].iter().map(|x| x / equations[at][at]).collect();
        for equation in &mut equations {
            let factor = equation[at];
            equation.iter_mut().zip(&pivot).for_each(|(x, by)| *x -= factor * by);
        }
        equations[at] = pivot;
    }
    let mut weights: Vec<_> = equations.iter().map(|equation| equation[count]).collect();
    tidy(weights.iter_mut(), 6).then_some(Feature::Weighted(weights))
}

/// Finds the two items whose correlation differs most between the sides.
pub(super) fn correlated_pair(sides: &[Moments; 2]) -> Option<Screened> {
    let change = |&(one, other): &(usize, usize)| {
        let [left, right] = sides.each_ref().map(|side| {
            side.covariance(one, other)
                / (side.covariance(one, one) * side.covariance(other, other)).sqrt()
        });
        (left - right).abs().max(0.0)
    };
    let count = sides[0].sums.len();
    let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let (one, other) = pairs.max_by(|x, y| change(x).total_cmp(&change(y)))?;
    Some((Feature::Difference(one, other), (count * count / 2) as f64))
}

/// Learns a weight for each item by itself, which is cheap enough for any length.
#[derive(Default)]
pub(super) struct Means {
    items: Vec<ItemSums>,
}

/// The values are taken relative to `origin`, which is the first of them.
#[derive(Clone, Copy)]
struct ItemSums {
    origin: f64,
    counts: Hits,
    sums: [f64; 2],
    squares: f64,
}

impl Means {
    pub fn add(&mut self, values: &[f64], side: usize) {
        self.items.extend(values.iter().skip(self.items.len()).map(|&first| {
            let origin = if first.is_finite() { first } else { 0.0 };
            ItemSums { origin, counts: [0; 2], sums: [0.0; 2], squares: 0.0 }
        }));
        for (item, value) in self.items.iter_mut().zip(values).filter(|it| it.1.is_finite()) {
            let value = value - item.origin;
            item.counts[side] += 1;
            item.sums[side] += value;
            item.squares += value * value;
        }
    }

    pub fn score(&self) -> Option<Feature> {
        let weight = |&ItemSums { counts, sums, squares, .. }: &ItemSums| {
            let counts = counts.map(f64::from);
            let mean = (sums[0] + sums[1]) / (counts[0] + counts[1]);
            let variance = squares / (counts[0] + counts[1]) - mean * mean;
            let weight = (sums[0] / counts[0] - sums[1] / counts[1]) / variance;
            if weight.is_finite() { weight } else { 0.0 }
        };
        let mut weights: Vec<_> = self.items.iter().map(weight).collect();
        tidy(weights.iter_mut(), 2).then_some(Feature::Weighted(weights))
    }
}
