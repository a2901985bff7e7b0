//! The events on sequences. Each says that one feature of the sequence has one of some values.

use std::cell::OnceCell;

use super::row::{ItemKind, Layout, Observation, Row};
use crate::terms::distribution::values::{NumberKind, Ranked};

/// This stands for NaN among floats, and for "never" among lengths. It is above all other values.
pub(super) const NO_NUMBER: u128 = u64::MAX as u128;

/// A function of a sequence. It has no value if it reads an item that the sequence lacks.
///
/// Bits are numbered through the packed row, from the lowest bit of the first item.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Feature {
    Length,
    Item(usize),
    Bit(usize),
    ItemsEqual(usize, usize),
    BitsEqual(usize, usize),
    /// The second of these items minus the first.
    Difference(usize, usize),
    /// The number of items that have this code.
    CountOf(u128),
    Ones,
    Distinct,
    /// The number of items that equal the one this many places before.
    Repeats(usize),
    /// The number of items that are above the one before by the number with this code.
    CountOfStep(u128),
    /// The number of items for which the lowest bit of their xor with the items these many places
    /// before is set. The shorter lag comes first.
    OddTriples(usize, usize),
    /// The number of items that are above the one before.
    Rises,
    Least,
    Greatest,
    Sum,
    SumOfSquares,
    /// The sum of the distances between neighbours.
    Variation,
    Xor,
    WrappingSum,
    LongestRun,
    /// Whether an odd number of these bits is set. They ascend.
    Parity(Vec<usize>),
    /// The sum of the first items, each times its weight.
    Weighted(Vec<f64>),
    /// The sum of the weights of the set bits. Each byte that has any has the sums for its two halves.
    WeightedBits(Vec<(usize, [[i8; 16]; 2])>),
    /// The sum of the weights of the events that hold.
    Votes(Vec<(Event, f64)>),
    /// The hash of the whole sequence.
    Whole,
    /// Whether `side` gave the sequence before the search with this number, in that many rounds.
    SeenBefore {
        side: usize,
        search: u8,
        rounds: u64,
    },
}

/// What the values of a feature are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Domain {
    Truth,
    Count,
    /// The rank of an `f64`.
    Real,
    /// The code of an item.
    Item,
    Hash,
}

/// A sample, with what several features need of it.
pub(super) struct Sample<'a> {
    pub observation: Observation<'a>,
    /// The first search before which each side had given it.
    pub seen: [u8; 2],
    /// The items are unpacked when a feature first reads them all.
    codes: OnceCell<Vec<u128>>,
    reals: OnceCell<Vec<f64>>,
}

impl<'a> From<Observation<'a>> for Sample<'a> {
    fn from(observation: Observation<'a>) -> Self {
        Sample { observation, seen: [u8::MAX; 2], codes: OnceCell::new(), reals: OnceCell::new() }
    }
}

impl Sample<'_> {
    pub fn codes(&self) -> &[u128] {
        self.codes.get_or_init(|| self.observation.row().map(Row::unpack).unwrap_or_default())
    }

    pub fn reals(&self) -> &[f64] {
        let Some(row) = self.observation.row() else { return &[] };
        self.reals.get_or_init(|| row.layout.reals(self.codes()))
    }
}

/// Returns each item with the one `lag` places later.
fn pairs<T>(items: &[T], lag: usize) -> impl Iterator<Item = (&T, &T)> {
    items.iter().zip(items.get(lag..).unwrap_or_default())
}

impl Feature {
    #[inline]
    pub fn of(&self, sample: &Sample<'_>) -> Option<u128> {
        let row = match (sample.observation, self) {
            (Observation::Items(row), _) => row,
            (Observation::Never, Feature::Length) => return Some(NO_NUMBER),
            _ => return None,
        };
        Some(match *self {
            Feature::Length => row.len() as u128,
            Feature::Item(at) => row.layout.place(row.get(at)?),
            Feature::Bit(bit) => row.bit(bit)?.into(),
            Feature::ItemsEqual(one, other) => (row.get(one)? == row.get(other)?).into(),
            Feature::BitsEqual(one, other) => (row.bit(one)? == row.bit(other)?).into(),
            Feature::Difference(one, other) => {
                row.layout.difference(row.get(one)?, row.get(other)?)
            }
            _ => self.of_whole(sample, row)?,
        })
    }

    fn of_whole(&self, sample: &Sample<'_>, row: Row<'_>) -> Option<u128> {
        let layout = row.layout;
        let count = |count: usize| count as u128;
        let is_number = |code: u128| !layout.is_float() || code != NO_NUMBER;
        Some(match *self {
            Feature::CountOf(code) => {
                count(sample.codes().iter().filter(|&&it| it == code).count())
            }
            Feature::Ones => row.words().map(u64::count_ones).sum::<u32>().into(),
            Feature::Distinct => count(distinct(sample, row)),
            Feature::Repeats(lag) => {
                count(pairs(sample.codes(), lag).filter(|(x, y)| x == y).count())
            }
            Feature::CountOfStep(step) => count(
                pairs(sample.codes(), 1)
                    .filter(|(x, y)| layout.wrap(y.wrapping_sub(**x)) == step)
                    .count(),
            ),
            Feature::OddTriples(short, long) => count(
                (long..row.len())
                    .filter(|&at| {
                        (row.bits(at) ^ row.bits(at - short) ^ row.bits(at - long)) & 1 == 1
                    })
                    .count(),
            ),
            Feature::Rises => {
                count(pairs(sample.codes(), 1).filter(|(x, y)| x < y && is_number(**y)).count())
            }
            Feature::Least => sample.codes().iter().copied().filter(|&it| is_number(it)).min()?,
            Feature::Greatest => {
                sample.codes().iter().copied().filter(|&it| is_number(it)).max()?
            }
            Feature::Sum => sample.reals().iter().sum::<f64>().rank(),
            Feature::SumOfSquares => sample.reals().iter().map(|x| x * x).sum::<f64>().rank(),
            Feature::Variation => {
                pairs(sample.reals(), 1).map(|(x, y)| (y - x).abs()).sum::<f64>().rank()
            }
            Feature::Xor => layout.wrap((0..row.len()).fold(0, |all, at| all ^ row.bits(at))),
            Feature::WrappingSum => {
                layout.wrap((0..row.len()).fold(0, |all, at| row.bits(at).wrapping_add(all)))
            }
            Feature::LongestRun => {
                let extend = |(run, most): (usize, usize), (x, y)| {
                    let run = if x == y { run + 1 } else { 1 };
                    (run, most.max(run))
                };
                count(pairs(sample.codes(), 1).fold((1, row.len().min(1)), extend).1)
            }
            Feature::Parity(ref bits) => {
                bits.iter().try_fold(false, |odd, &bit| Some(odd ^ row.bit(bit)?))?.into()
            }
            Feature::Weighted(ref weights) => {
                sample.reals().iter().zip(weights).map(|(x, weight)| x * weight).sum::<f64>().rank()
            }
            Feature::WeightedBits(ref bytes) => {
                let weigh = |&(at, weights): &(usize, [[i8; 16]; 2])| {
                    let byte = usize::from(row.bytes.get(at).copied().unwrap_or(0));
                    i32::from(weights[0][byte % 16]) + i32::from(weights[1][byte / 16])
                };
                f64::from(bytes.iter().map(weigh).sum::<i32>()).rank()
            }
            Feature::Votes(ref votes) => {
                let vote = |(event, weight): &(Event, f64)| weight * f64::from(event.holds(sample));
                votes.iter().map(vote).sum::<f64>().rank()
            }
            Feature::Whole => row.hash().into(),
            Feature::SeenBefore { side, search, .. } => (sample.seen[side] <= search).into(),
            _ => unreachable!("it reads no more than two items"),
        })
    }

    pub fn domain(&self, layout: Layout) -> Domain {
        use Feature::*;
        match self {
            Bit(_) | ItemsEqual(..) | BitsEqual(..) | Parity(_) | SeenBefore { .. } => {
                Domain::Truth
            }
            Length | CountOf(_) | Ones | Distinct | Repeats(_) | CountOfStep(_)
            | OddTriples(..) | Rises | LongestRun => Domain::Count,
            Sum | SumOfSquares | Variation | Weighted(_) | WeightedBits(_) | Votes(_) => {
                Domain::Real
            }
            Difference(..) if layout.number_kind() == Some(NumberKind::Duration) => Domain::Real,
            Item(_) | Difference(..) | Least | Greatest | Xor | WrappingSum => Domain::Item,
            Whole => Domain::Hash,
        }
    }

    /// Whether ranges of its values mean anything.
    pub fn has_ranges(&self, layout: Layout) -> bool {
        match self.domain(layout) {
            Domain::Item => layout.kind != ItemKind::Unordered,
            domain => domain != Domain::Hash,
        }
    }

    /// Returns the kind of float that its values are, if they are floats.
    pub fn float_kind(&self, layout: Layout) -> Option<NumberKind> {
        match self.domain(layout) {
            Domain::Real => Some(NumberKind::F64),
            Domain::Item => layout.number_kind().filter(|kind| kind.is_float()),
            _ => None,
        }
    }

    /// Lists the items that it needs, in ascending order. A feature of the whole sequence needs none.
    pub fn items(&self, layout: Layout) -> Vec<usize> {
        let mut items = match *self {
            Feature::Item(at) => vec![at],
            Feature::ItemsEqual(one, other) | Feature::Difference(one, other) => vec![one, other],
            Feature::Bit(bit) => vec![layout.item_of(bit)],
            Feature::BitsEqual(one, other) => vec![layout.item_of(one), layout.item_of(other)],
            Feature::Parity(ref bits) => bits.iter().map(|&bit| layout.item_of(bit)).collect(),
            _ => Vec::new(),
        };
        items.dedup();
        items
    }
}

fn distinct(sample: &Sample<'_>, row: Row<'_>) -> usize {
    if row.layout.width == 1 {
        let mut seen = [0u8; 256];
        row.bytes.iter().for_each(|&byte| seen[usize::from(byte)] = 1);
        return seen.iter().map(|&seen| u16::from(seen)).sum::<u16>().into();
    }
    let mut codes = sample.codes().to_vec();
    codes.sort_unstable();
    codes.dedup();
    codes.len()
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum ValueSet {
    /// Both ends are included.
    Range(u128, u128),
    /// The values ascend.
    List(Vec<u128>),
}

impl ValueSet {
    pub fn only(value: u128) -> Self {
        ValueSet::Range(value, value)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Event {
    pub feature: Feature,
    pub values: ValueSet,
}

impl Event {
    pub fn that(feature: Feature, is_true: bool) -> Self {
        Event { feature, values: ValueSet::only(is_true.into()) }
    }

    #[inline]
    pub fn holds(&self, sample: &Sample<'_>) -> bool {
        self.feature.of(sample).is_some_and(|value| match &self.values {
            ValueSet::Range(low, high) => (low..=high).contains(&&value),
            ValueSet::List(values) => values.binary_search(&value).is_ok(),
        })
    }

    /// Ranks the event by how hard it is to read. The simplest witness is the one reported.
    pub fn complexity(&self) -> usize {
        use Feature::*;
        let of_feature = match &self.feature {
            Length | Item(_) => 0,
            Bit(_) | ItemsEqual(..) => 1,
            BitsEqual(..) | Difference(..) => 2,
            CountOf(_) | Ones | Repeats(_) | CountOfStep(_) | Xor | WrappingSum => 4,
            Parity(_) => 6,
            Distinct | Rises | Least | Greatest | Sum | SumOfSquares | Variation | LongestRun => 7,
            OddTriples(..) => 10,
            Whole | SeenBefore { .. } => 12,
            Weighted(_) | WeightedBits(_) | Votes(_) => 16,
        };
        of_feature
            + match &self.values {
                ValueSet::Range(low, high) if low == high => 0,
                ValueSet::Range(..) => 2,
                ValueSet::List(values) => 2 + values.len().min(8),
            }
    }
}
