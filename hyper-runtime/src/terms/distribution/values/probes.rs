//! Finds out which traits the value of a `D` has, without demanding more than it must.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::distinct::Digest;
use super::{NumberKind, Ranked};
use crate::sampler::{Fallback, Probe, SecondChoice};
use crate::terms::distribution::sequence::Sequence;

pub type Describe<V> = fn(&V) -> Option<String>;
pub type Order<V> = fn(&V, &V) -> Ordering;

/// Numbers are told apart by rank, and other values by `Hash` and `Eq`.
pub enum Identity<V> {
    Number { kind: NumberKind, rank: fn(&V) -> u128 },
    Hashed { digest: fn(&V) -> Digest, equal: fn(&V, &V) -> bool },
}

impl<V> Clone for Identity<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Identity<V> {}

/// This is the last kind of value that a `D` tries, so its message is about them all.
#[diagnostic::on_unimplemented(
    message = "a `D` observes a float, a sequence of floats, or a value with `Hash + Eq + Send`, and `{Self}` is none of these",
    label = "cannot be counted",
    note = "derive `Hash` and `Eq`; or, if it holds floats, put them in an array, compare each in a `D` of its own, or observe their `to_bits()`"
)]
pub trait Observable: Sequence<Item: Ranked> + Send {}

#[diagnostic::do_not_recommend]
impl<V: Sequence<Item: Ranked> + Send> Observable for V {}

/// Hashes and compares a sequence by the ranks of its floats.
struct ByRanks<'a, V>(&'a V);

impl<V: Observable> ByRanks<'_, V> {
    fn ranks(&self) -> impl Iterator<Item = u128> {
        self.0.parts().into_iter().flatten().map(|item| item.rank())
    }
}

impl<V: Observable> Hash for ByRanks<'_, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ranks().for_each(|rank| state.write_u64(rank as u64));
    }
}

#[diagnostic::on_unimplemented(
    message = "`ranges` needs values that have an order, and `{Self}` is not `Ord`",
    label = "has no order",
    note = "derive `PartialOrd` and `Ord`, or leave out `ranges` to compare all sets of values"
)]
pub trait Ordered {}

#[diagnostic::do_not_recommend]
impl<V: Ord> Ordered for V {}

impl<V: Ranked> Probe<V> {
    pub fn identity(&self) -> Identity<V> {
        Identity::Number { kind: V::KIND, rank: |value| value.rank() }
    }

    pub fn require_order(&self) {}
}

impl<V: Hash + Eq + Send> SecondChoice<V> {
    pub fn identity(&self) -> Identity<V> {
        Identity::Hashed { digest: Digest::of, equal: V::eq }
    }
}

impl<V: Ord> Probe<V> {
    pub fn order(&self) -> Option<Order<V>> {
        Some(V::cmp)
    }
}

impl<V> Fallback<V> {
    pub fn identity(&self) -> Identity<V>
    where
        V: Observable,
    {
        Identity::Hashed {
            digest: |value| Digest::of(&ByRanks(value)),
            equal: |one, other| ByRanks(one).ranks().eq(ByRanks(other).ranks()),
        }
    }

    pub fn require_order(&self)
    where
        V: Ordered,
    {
    }

    pub fn order(&self) -> Option<Order<V>> {
        None
    }
}
