//! Reads the items of a sequence whose type only the generated code knows.

mod dictionary;
mod probes;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::VecDeque;
use std::sync::Arc;

use super::row::{ItemKind, Layout};
pub(in crate::terms::distribution) use dictionary::Dictionary;

#[diagnostic::on_unimplemented(
    message = "`items` compares sequences, and `{Self}` is not one",
    label = "has no items",
    note = "observe an array, a `Vec`, a `VecDeque`, a boxed slice or a string, such as `x.to_le_bytes()` or `X[0..10] x.field`"
)]
pub trait Sequence {
    type Item;

    const IS_TEXT: bool = false;

    /// Returns the items, in two parts since a `VecDeque` has two.
    fn parts(&self) -> [&[Self::Item]; 2];
}

macro_rules! sequences {
    ($(<$($parameter:ident $(: $bound:path)?),*> $type:ty => $inner:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($parameter $(: $bound + ?Sized)?),*> Sequence for $type {
            type Item = <$inner as Sequence>::Item;

            const IS_TEXT: bool = <$inner>::IS_TEXT;

            #[inline]
            fn parts(&self) -> [&[Self::Item]; 2] {
                <$inner>::parts(self)
            }
        }
    )*};
}
sequences! {
    <T> Vec<T> => [T];
    <> String => str;
    <S: Sequence> &S => S;
    <S: Sequence> Box<S> => S;
    <S: Sequence> Arc<S> => S;
}

#[diagnostic::do_not_recommend]
impl<S: Sequence + ToOwned + ?Sized> Sequence for Cow<'_, S> {
    type Item = S::Item;

    const IS_TEXT: bool = S::IS_TEXT;

    fn parts(&self) -> [&[S::Item]; 2] {
        S::parts(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T> Sequence for [T] {
    type Item = T;

    #[inline]
    fn parts(&self) -> [&[T]; 2] {
        [self, &[]]
    }
}

#[diagnostic::do_not_recommend]
impl<T, const N: usize> Sequence for [T; N] {
    type Item = T;

    #[inline]
    fn parts(&self) -> [&[T]; 2] {
        [self, &[]]
    }
}

#[diagnostic::do_not_recommend]
impl<T> Sequence for VecDeque<T> {
    type Item = T;

    #[inline]
    fn parts(&self) -> [&[T]; 2] {
        self.as_slices().into()
    }
}

#[diagnostic::do_not_recommend]
impl Sequence for str {
    type Item = u8;

    const IS_TEXT: bool = true;

    #[inline]
    fn parts(&self) -> [&[u8]; 2] {
        [self.as_bytes(), &[]]
    }
}

/// Two items, each as a sequence and a place in it.
type Pair<'v, V> = [(&'v V, usize); 2];
pub type ItemOrder<V> = fn(Pair<'_, V>) -> Ordering;
pub type DescribeItem<V> = fn(&V, usize) -> Option<String>;

/// The trait methods of items that are not numbers.
pub struct Opaque<V> {
    pub(in crate::terms::distribution) length: fn(&V) -> usize,
    hash: fn(&V, usize) -> u64,
    equal: fn(Pair<'_, V>) -> bool,
    order: Option<ItemOrder<V>>,
    pub(in crate::terms::distribution) describe: DescribeItem<V>,
}

/// Numbers can be packed by any thread or process, with no knowledge of other samples.
pub struct Numbers<V> {
    layout: Layout,
    pub(in crate::terms::distribution) length: fn(&V) -> usize,
    /// Appends the items to a row, but at most one more than a sequence may have.
    pub(in crate::terms::distribution) pack: fn(&V, &mut Vec<u8>),
}

/// How to read the items of a `V`.
pub enum ItemReader<V> {
    Numbers(Numbers<V>),
    Opaque(Opaque<V>),
}

impl<V> ItemReader<V> {
    pub(in crate::terms::distribution) fn layout(&self) -> Layout {
        match self {
            ItemReader::Numbers(numbers) => numbers.layout,
            ItemReader::Opaque(Opaque { order, .. }) => {
                let kind = if order.is_some() { ItemKind::Ordered } else { ItemKind::Unordered };
                Layout { kind, width: size_of::<u128>(), is_text: false }
            }
        }
    }

    pub(in crate::terms::distribution) fn length(&self, value: &V) -> usize {
        match self {
            ItemReader::Numbers(Numbers { length, .. })
            | ItemReader::Opaque(Opaque { length, .. }) => length(value),
        }
    }
}
