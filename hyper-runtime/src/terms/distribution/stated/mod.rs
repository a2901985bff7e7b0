//! A distribution that the formula states, and that therefore needs no samples.

mod cumulative;
mod forms;

use std::borrow::Cow;

pub(super) use cumulative::Cumulative;
pub use forms::{Items, cdf, weights};

use super::key::Key;
use super::value_counts::{Slot, ValueCounts, renumbered};
use super::values::{NAN, NumberKind, Values};
use crate::report::Number;

/// A `cdf` may leave [0, 1], or fall, by this much without an error. That covers the rounding of an
/// `f32`.
const CDF_ROUNDING: f64 = 1e-6;

/// Evaluates a distribution function at the values that have these ranks.
type Cdf<'a> = dyn Fn(&[u128]) -> Vec<Cumulative> + Send + Sync + 'a;

pub(super) enum StatedDistribution<'a> {
    /// The values are distinct, and their probabilities sum to 1.
    Listed(Vec<(Key, f64)>),
    /// The distribution is uniform over the integers from the first rank to the last, which are too
    /// many to list.
    Integers([u128; 2]),
    Cdf(Box<Cdf<'a>>),
}

/// A stated distribution, or what is wrong with it. An error completes a sentence, as in "is
/// empty".
pub struct Statement<'a> {
    /// The name of the function in the formula, such as `uniform`.
    pub(super) form: &'static str,
    pub(super) distribution: Result<StatedDistribution<'a>, String>,
}

/// The probabilities that a stated distribution gives to the values that have a slot.
pub(super) struct StatedMasses<'a> {
    pub distribution: &'a StatedDistribution<'a>,
    /// The index of the stated side.
    pub side: usize,
    /// One entry for each slot. A listed distribution has no order, so only the difference between
    /// the two probabilities of an entry has a meaning there.
    cumulative: Vec<Cumulative>,
}

impl<'a> StatedMasses<'a> {
    /// Gives each listed value a slot, so that one which is never sampled can be named.
    pub fn new(
        distribution: &'a StatedDistribution<'a>,
        side: usize,
        counts: &mut ValueCounts<'_>,
    ) -> Self {
        let mut cumulative = Vec::new();
        if let StatedDistribution::Listed(listed) = distribution {
            for &(key, mass) in listed {
                let slot = counts.reserve(key);
                cumulative.resize(cumulative.len().max(slot + 1), Cumulative::exact([0.0; 2]));
                cumulative[slot] = Cumulative::exact([0.0, mass]);
            }
        }
        StatedMasses { distribution, side, cumulative }
    }

    /// Follows [`ValueCounts::coarsen`], which gave the `old` slots. It must be up to date.
    pub fn renumber(&mut self, old: &[Slot]) {
        self.cumulative = renumbered(&self.cumulative, old);
    }

    /// Gives each probability that single values have, with how many have it, the greatest first. A
    /// `cdf` does not list them.
    pub fn equal_masses(&self) -> Option<Vec<(f64, f64)>> {
        match self.distribution {
            StatedDistribution::Listed(listed) => {
                let mut masses: Vec<_> = listed.iter().map(|&(_, mass)| mass).collect();
                masses.sort_unstable_by(|x, y| y.total_cmp(x));
                let groups = masses.chunk_by(|x, y| x == y);
                Some(groups.map(|group| (group[0], group.len() as f64)).collect())
            }
            &StatedDistribution::Integers(ends) => {
                Some(vec![(1.0 / count_between(ends), count_between(ends))])
            }
            StatedDistribution::Cdf(_) => None,
        }
    }

    /// Gives the probability of the value in `slot`, which has this `key`. It must be up to date.
    pub fn mass(&self, slot: Slot, key: &Key) -> f64 {
        if let &StatedDistribution::Integers(ends @ [first, last]) = self.distribution {
            let is_inside = key.rank().is_some_and(|rank| (first..=last).contains(&rank));
            return if is_inside { 1.0 / count_between(ends) } else { 0.0 };
        }
        let [below, up_to] = self.cumulative[slot].stated;
        up_to - below
    }

    /// Whether values without a slot have any probability.
    pub fn has_gaps(&self) -> bool {
        !matches!(self.distribution, StatedDistribution::Listed(_))
    }

    /// How far a sampler's way of rounding can move the probability of the values below the one
    /// in `slot`, and of those up to it.
    pub fn rounding_errors(&self, slot: Slot) -> [f64; 2] {
        self.cumulative[slot].rounding
    }

    /// The most that rounding can move the probability of any value that has a slot.
    pub fn greatest_rounding_error(&self) -> f64 {
        self.cumulative
            .iter()
            .map(|entry| entry.rounding[0] + entry.rounding[1])
            .fold(0.0, f64::max)
    }

    /// Gives the entry of each of `keys`, and computes only those that are new since the last
    /// update.
    pub fn of_slots(&self, keys: &[Key], values: &dyn Values) -> Cow<'_, [Cumulative]> {
        match &keys[self.cumulative.len()..] {
            [] => Cow::from(&self.cumulative),
            new => [&self.cumulative[..], &self.of_new(new, values)].concat().into(),
        }
    }

    fn of_new(&self, new: &[Key], values: &dyn Values) -> Vec<Cumulative> {
        let is_float = values.number_kind().is_some_and(NumberKind::is_float);
        let rank_of = |&key: &Key| match key {
            Key::Number(rank) if !(is_float && key == NAN) => Some(rank.0),
            _ => None,
        };
        let ranks: Vec<_> = new.iter().filter_map(rank_of).collect();
        let mut computed = match self.distribution {
            StatedDistribution::Listed(_) => vec![Cumulative::exact([0.0; 2]); ranks.len()],
            &StatedDistribution::Integers(ends) => {
                ranks.iter().map(|&rank| Cumulative::exact(uniform(ends, rank))).collect()
            }
            StatedDistribution::Cdf(_) if ranks.is_empty() => Vec::new(),
            StatedDistribution::Cdf(cdf) => cdf(&ranks),
        }
        .into_iter();
        let entry =
            |key| rank_of(key).and_then(|_| computed.next()).unwrap_or(Cumulative::exact([1.0; 2]));
        new.iter().map(entry).collect()
    }

    /// Stores the entries of new values. It fails if they show that a `cdf` falls or leaves [0, 1].
    pub fn update(&mut self, counts: &ValueCounts<'_>) -> Result<(), String> {
        let new = &counts.keys[self.cumulative.len()..];
        self.cumulative.extend(self.of_new(new, counts.values));
        if new.is_empty() || !matches!(self.distribution, StatedDistribution::Cdf(_)) {
            return Ok(());
        }
        let show = |(level, place, slot): (f64, &str, Slot)| {
            let value = counts.values.describe(counts.keys[slot]).unwrap_or_default();
            format!("{} {place} {value}", Number(level))
        };
        let mut highest = (0.0, "", 0);
        for &slot in counts.order().iter() {
            let [below, up_to] = self.cumulative[slot].stated;
            let points = [(below, "just below", slot), (up_to, "at", slot)];
            for point @ (level, ..) in points.into_iter().rev() {
                if !(-CDF_ROUNDING..=1.0 + CDF_ROUNDING).contains(&level) {
                    return Err(format!("must stay within [0, 1], but it is {}", show(point)));
                }
            }
            for point @ (level, ..) in points {
                if level < highest.0 - CDF_ROUNDING {
                    return Err(format!(
                        "must never fall, but it is {} and {}",
                        show(highest),
                        show(point)
                    ));
                }
                if level > highest.0 {
                    highest = point;
                }
            }
        }
        Ok(())
    }
}

/// Counts the integers from `first` to `last`. The result is a float because it can be 2¹²⁸.
pub(super) fn count_between([first, last]: [u128; 2]) -> f64 {
    (last - first) as f64 + 1.0
}

fn uniform(ends @ [first, last]: [u128; 2], rank: u128) -> [f64; 2] {
    if rank < first {
        [0.0; 2]
    } else if rank > last {
        [1.0; 2]
    } else {
        [(rank - first) as f64, count_between([first, rank])].map(|n| n / count_between(ends))
    }
}
