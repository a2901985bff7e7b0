//! Gives each input fresh memory before it is timed, where its type allows that.
//!
//! Otherwise the way in which a start allocated and touched the memory would count as a leak.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::time::Duration;

use crate::model::Path;
use crate::sampler::{Fallback, Probe, SecondChoice};

/// Holds a path that the work reads. It is empty after `take`.
pub struct TimedInput<M>(Option<Path<M>>);

impl<M> TimedInput<M> {
    pub fn of(path: Path<M>) -> Self {
        TimedInput(Some(path))
    }

    #[inline(always)]
    pub fn state(&self) -> &M {
        self.0.as_ref().expect("an input that was taken is only dropped").state()
    }

    fn take(&mut self) -> Self {
        TimedInput(self.0.take())
    }
}

/// Passes an input on to the next stage of a pair, by cloning it or by moving it.
pub struct Renewer<M> {
    pub renew: fn(&mut TimedInput<M>) -> TimedInput<M>,
    pub is_clone: bool,
}

/// This is the usual input of work that changes a buffer in place. The copy keeps its capacity.
impl<T: Copy> Probe<RefCell<Vec<T>>> {
    pub fn renewer(&self) -> Renewer<RefCell<Vec<T>>> {
        let renew = |input: &mut TimedInput<RefCell<Vec<T>>>| {
            input.state().replace_with(|buffer| {
                let mut copy = Vec::with_capacity(buffer.capacity());
                copy.extend_from_slice(buffer);
                copy
            });
            input.take()
        };
        Renewer { renew, is_clone: true }
    }
}

impl<M: OwnsItsData> Probe<M> {
    pub fn owns_its_data(&self) -> bool {
        true
    }
}

/// A clone loses spare capacity, which matters only to work that changes its input. `Sync` rules
/// that out, because an input that can be both changed and cloned is in a `Cell` or a `RefCell`.
impl<M: Clone + Sync> SecondChoice<M> {
    pub fn renewer(&self) -> Renewer<M> {
        Renewer {
            renew: |input| TimedInput(input.0.as_ref().map(Path::with_same_future)),
            is_clone: true,
        }
    }
}

impl<M> Fallback<M> {
    pub fn renewer(&self) -> Renewer<M> {
        Renewer { renew: TimedInput::take, is_clone: false }
    }

    pub fn owns_its_data(&self) -> bool {
        false
    }
}

/// Clones of these types share no memory. That is unknown for a struct, which may hide an `Arc`.
pub trait OwnsItsData {}

macro_rules! owners {
    ($($name:ident $(<$($item:ident),+>)?),*) => {$(
        impl$(<$($item: OwnsItsData),+>)? OwnsItsData for $name$(<$($item),+>)? {}
    )*};
}
owners!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, bool, char);
owners!(String, Duration, Option<T>, RefCell<T>, Vec<T>, VecDeque<T>);
owners!(BTreeMap<K, V>, BTreeSet<T>, HashMap<K, V>, HashSet<T>);

impl OwnsItsData for () {}
impl OwnsItsData for str {}
impl<T: OwnsItsData> OwnsItsData for [T] {}
impl<T: OwnsItsData, const N: usize> OwnsItsData for [T; N] {}
impl<T: OwnsItsData + ?Sized> OwnsItsData for Box<T> {}
impl<A: OwnsItsData, B: OwnsItsData> OwnsItsData for (A, B) {}
impl<A: OwnsItsData, B: OwnsItsData, C: OwnsItsData> OwnsItsData for (A, B, C) {}
