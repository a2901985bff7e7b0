//! The functions that generated code calls for `uniform(…)`, `weights(…)` and `cdf(…)`.

use std::collections::HashMap;
use std::marker::PhantomData;
use std::ops::{Range, RangeFrom, RangeInclusive};

use super::{Cumulative, StatedDistribution, Statement};
use crate::report;
use crate::terms::distribution::fast_hash::FastHash;
use crate::terms::distribution::key::{Key, Rank};
use crate::terms::distribution::values::{Ranked, ValueInterner, Values};

const MAX_ITEMS: usize = 1 << 20;
/// A range of fewer integers than this becomes a list, so that a report can name a value that never
/// came up.
const LISTED_INTEGERS: u128 = 4096;

/// An item of a stated distribution converts to the type `V` that the `D` observes.
#[diagnostic::on_unimplemented(
    message = "this is a distribution of `{Self}`, but the `D` observes `{V}`",
    label = "gives values of another type",
    note = "convert one of the two, as in `.map(u64::from)` or `a.x as u64`"
)]
pub trait Item<V> {
    fn into_value(self) -> V;
}

#[diagnostic::do_not_recommend]
impl<V> Item<V> for V {
    fn into_value(self) -> V {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<V: Clone> Item<V> for &V {
    fn into_value(self) -> V {
        self.clone()
    }
}

#[diagnostic::do_not_recommend]
impl<V: Clone> Item<V> for &&V {
    fn into_value(self) -> V {
        V::clone(self)
    }
}

/// A `D` of a `&str` or a slice observes an owned copy of it.
macro_rules! borrowed_items {
    ($([$($generics:tt)*] $item:ty => $value:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Item<$value> for $item {
            fn into_value(self) -> $value {
                self[..].to_owned()
            }
        }
    )*};
}
borrowed_items! {
    [] &str => String;
    [] &&str => String;
    [T: Clone] &[T] => Vec<T>;
    [T: Clone] &&[T] => Vec<T>;
}

#[diagnostic::on_unimplemented(message = "a weight must be a number, but this is `{Self}`")]
pub trait Weight {
    fn weight(self) -> f64;
}

macro_rules! weight_types {
    ($($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Weight for $type {
            fn weight(self) -> f64 {
                self as f64
            }
        }
    )*};
}
weight_types!(f32 f64 u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl<W: Weight + Copy> Weight for &W {
    fn weight(self) -> f64 {
        (*self).weight()
    }
}

#[diagnostic::on_unimplemented(
    message = "`weights` takes pairs of a `{V}` and a number, but this gives `{Self}`",
    label = "not `(value, weight)`"
)]
pub trait WeightedItem<V> {
    fn into_pair(self) -> (V, f64);
}

impl<V, T: Item<V>, W: Weight> WeightedItem<V> for (T, W) {
    fn into_pair(self) -> (V, f64) {
        (self.0.into_value(), self.1.weight())
    }
}

impl<V, T: Item<V> + Clone, W: Weight + Clone> WeightedItem<V> for &(T, W) {
    fn into_pair(self) -> (V, f64) {
        self.clone().into_pair()
    }
}

/// Dispatches on the type `I` of the argument of `uniform`. Method lookup picks the impl for a range
/// of numbers if one applies, since that needs no list, and otherwise dereferences to `AnyItems`.
pub struct Items<I, V>(PhantomData<fn(&I, &V)>);

impl<I, V> Items<I, V> {
    pub fn of(_items: &I, _values: &ValueInterner<V>) -> Self {
        Items(PhantomData)
    }
}

/// The fallback of [`Items`] collects any iterable into a list.
pub struct AnyItems;

impl<I, V> std::ops::Deref for Items<I, V> {
    type Target = AnyItems;

    fn deref(&self) -> &AnyItems {
        &AnyItems
    }
}

impl AnyItems {
    pub fn uniform<V>(
        &self,
        values: &ValueInterner<V>,
        items: impl IntoIterator<Item: Item<V>>,
    ) -> Statement<'static> {
        let pairs = items.into_iter().map(|item| (values.key_of(item.into_value()), 1.0));
        Statement { form: "uniform", distribution: list(pairs, &|_| None) }
    }
}

/// A range of this type states a uniform distribution without listing its values.
pub trait RangeEnd: Ranked {
    /// An open range of integers, such as `1..`, ends here.
    const MAX: Self;

    fn uniform(start: Self, end: Self, is_inclusive: bool) -> Statement<'static> {
        let last = if is_inclusive { Some(end) } else { end.previous() };
        integers(last.map(|last| [start.rank(), last.rank()]))
    }
}

macro_rules! range_ends {
    ($($integer:ty)*; $($float:ty)*) => {
        $(impl RangeEnd for $integer {
            const MAX: Self = <$integer>::MAX;
        })*
        $(impl RangeEnd for $float {
            const MAX: Self = <$float>::MAX;

            fn uniform(start: Self, end: Self, _: bool) -> Statement<'static> {
                continuous(start, end)
            }
        })*
    };
}
range_ends!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize; f32 f64);

impl<V: RangeEnd> Items<Range<V>, V> {
    pub fn uniform(&self, _: &ValueInterner<V>, range: Range<V>) -> Statement<'static> {
        V::uniform(range.start, range.end, false)
    }
}

impl<V: RangeEnd> Items<RangeInclusive<V>, V> {
    pub fn uniform(&self, _: &ValueInterner<V>, range: RangeInclusive<V>) -> Statement<'static> {
        V::uniform(*range.start(), *range.end(), true)
    }
}

impl<V: RangeEnd + Ord> Items<RangeFrom<V>, V> {
    pub fn uniform(&self, _: &ValueInterner<V>, range: RangeFrom<V>) -> Statement<'static> {
        V::uniform(range.start, V::MAX, true)
    }
}

fn continuous<V: Ranked + Into<f64> + 'static>(start: V, end: V) -> Statement<'static> {
    let width = end.into() - start.into();
    let distribution = if !(width > 0.0 && width.is_finite()) {
        Err("is empty or endless: a range of floats needs a finite, positive width".into())
    } else if end.previous().map(V::rank) == Some(start.rank()) {
        Err("has no float between its ends: list the values, as in `uniform([a, b])`".into())
    } else {
        let start: f64 = start.into();
        let cdf = move |value: V| ((value.into() - start) / width).clamp(0.0, 1.0);
        let at = move |&rank: &u128| Cumulative::of(V::from_rank(rank), cdf);
        Ok(StatedDistribution::Cdf(Box::new(move |ranks| ranks.iter().map(at).collect())))
    };
    Statement { form: "uniform", distribution }
}

fn integers(ends: Option<[u128; 2]>) -> Statement<'static> {
    let distribution = match ends.filter(|[first, last]| first <= last) {
        Some([first, last]) if last - first >= LISTED_INTEGERS => {
            Ok(StatedDistribution::Integers([first, last]))
        }
        ends => {
            let ranks = ends.into_iter().flat_map(|[first, last]| first..=last);
            list(ranks.map(|rank| (Key::Number(Rank(rank)), 1.0)), &|_| None)
        }
    };
    Statement { form: "uniform", distribution }
}

pub fn weights<V: Send>(
    values: &ValueInterner<V>,
    items: impl IntoIterator<Item: WeightedItem<V>>,
) -> Statement<'static> {
    let pairs = items.into_iter().map(WeightedItem::into_pair);
    let pairs = pairs.map(|(value, weight)| (values.key_of(value), weight));
    Statement { form: "weights", distribution: list(pairs, &|key| values.describe(key)) }
}

/// Checks the weights and scales them to sum to 1. A value that comes twice has the sum of its
/// weights.
fn list(
    pairs: impl Iterator<Item = (Key, f64)>,
    describe: &dyn Fn(Key) -> Option<String>,
) -> Result<StatedDistribution<'static>, String> {
    let mut items = Vec::new();
    for (key, weight) in pairs {
        if items.len() == MAX_ITEMS {
            return Err(format!(
                "has more than {MAX_ITEMS} items: state such a wide distribution as a plain \
                 range of integers, or with `cdf`"
            ));
        }
        if !(0.0..f64::INFINITY).contains(&weight) {
            let item = describe(key).unwrap_or_else(|| format!("item {}", items.len() + 1));
            return Err(format!(
                "gives {item} the weight {}, but a weight must be finite and not negative",
                report::Number(weight)
            ));
        }
        items.push((key, weight));
    }
    // Weights are scaled down first, so that their sum cannot overflow.
    let heaviest = match items.iter().map(|item| item.1).reduce(f64::max) {
        None => return Err("is empty: a distribution needs at least one value".into()),
        Some(0.0) => return Err("has only weights of 0: at least one must be positive".into()),
        Some(heaviest) => heaviest,
    };
    let total: f64 = items.iter().map(|item| item.1 / heaviest).sum();
    let mut listed = Vec::new();
    let mut places = HashMap::<_, _, FastHash>::default();
    for (key, weight) in items {
        let place = *places.entry(key).or_insert_with(|| {
            listed.push((key, 0.0));
            listed.len() - 1
        });
        listed[place].1 += weight / heaviest / total;
    }
    Ok(StatedDistribution::Listed(listed))
}

/// A `cdf` must return a float. An integer there is nearly always a fraction that was rounded down.
#[diagnostic::on_unimplemented(
    message = "a `cdf` must give an `f64` or an `f32`, but this gives `{Self}`",
    label = "does not give a float",
    note = "integers divide without a fraction, so convert them first, as in `k as f64 / 6.0`"
)]
pub trait Probability: Into<f64> {}

#[diagnostic::do_not_recommend]
impl Probability for f32 {}

#[diagnostic::do_not_recommend]
impl Probability for f64 {}

/// The values at which generated code must evaluate a `cdf`.
pub struct Points<'r, V> {
    ranks: &'r [u128],
    value: PhantomData<V>,
}

impl<V> Points<'_, V> {
    pub fn evaluate<F: Fn(V) -> R, R: Probability>(self, cdf: &F) -> Vec<Cumulative>
    where
        V: Ranked,
    {
        // A formula such as `x / (1.0 + x)` gives NaN at infinity.
        let is_infinite = |value: V| V::KIND.is_float() && value.rank() == f64::INFINITY.rank();
        let cdf = |value: V| if is_infinite(value) { 1.0 } else { cdf(value).into() };
        self.ranks.iter().map(|&rank| Cumulative::of(V::from_rank(rank), cdf)).collect()
    }
}

/// `quantified` holds the values of the enclosing quantifiers. The statement must own them, since
/// it outlives the loop that produced them.
pub fn cdf<'a, V, E: Send + Sync + 'a>(
    _values: &ValueInterner<V>,
    quantified: E,
    evaluate: impl Fn(&E, Points<'_, V>) -> Vec<Cumulative> + Send + Sync + 'a,
) -> Statement<'a> {
    let cdf = move |ranks: &[u128]| evaluate(&quantified, Points { ranks, value: PhantomData });
    Statement { form: "cdf", distribution: Ok(StatedDistribution::Cdf(Box::new(cdf))) }
}
