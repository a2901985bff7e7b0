//! Finds out which traits the value of a `D` has, without demanding more than it must.

use std::cmp::Ordering;
use std::hash::Hash;

use super::distinct::Digest;
use super::{NumberKind, Ranked};
use crate::sampler::{Fallback, Probe};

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

#[diagnostic::on_unimplemented(
    message = "a `D` observes a float, or a value with `Hash + Eq + Send`, and `{Self}` is neither",
    label = "cannot be counted",
    note = "derive `Hash` and `Eq`; or, if it holds floats, compare each in a `D` of its own, or observe their `to_bits()`"
)]
pub trait Observable: Hash + Eq + Send {}

#[diagnostic::do_not_recommend]
impl<V: Hash + Eq + Send> Observable for V {}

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
        Identity::Hashed { digest: Digest::of, equal: V::eq }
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
