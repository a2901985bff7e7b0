//! Uses `Debug`, `Step` and other traits where a user's type has them, without demanding any.
//!
//! Generated code writes `Probe::of(&value).debug()`. Method lookup skips an impl whose bounds fail,
//! and then dereferences the [`Probe`] to a [`SecondChoice`], and that to a [`Fallback`]. So a
//! question about a type is a method of one name on two or three of these. The kinds of term add
//! their own.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::fmt::{self, Debug, Write};
use std::marker::PhantomData;
use std::ops::Deref;

use crate::model::{PathRng, Step};

pub struct Probe<T: ?Sized>(SecondChoice<T>);

/// Has the methods whose bounds the compiler cannot tell apart from those on [`Probe`].
pub struct SecondChoice<T: ?Sized>(Fallback<T>);

/// Has the methods that apply to every type.
pub struct Fallback<T: ?Sized>(PhantomData<fn(&T)>);

impl<T: ?Sized> Probe<T> {
    pub(crate) const NEW: Self = Probe(SecondChoice(Fallback(PhantomData)));

    #[inline(always)]
    pub fn of(_value: &T) -> Self {
        Self::NEW
    }
}

impl<T: ?Sized> Deref for Probe<T> {
    type Target = SecondChoice<T>;

    #[inline(always)]
    fn deref(&self) -> &SecondChoice<T> {
        &self.0
    }
}

impl<T: ?Sized> Deref for SecondChoice<T> {
    type Target = Fallback<T>;

    #[inline(always)]
    fn deref(&self) -> &Fallback<T> {
        &self.0
    }
}

impl<T: Debug> Probe<T> {
    pub fn debug(&self) -> fn(&T) -> Option<String> {
        |value| Some(debug_text(value))
    }
}

impl<T: Step> Probe<T> {
    /// Whether `state` has `Step` and is not absorbing.
    pub fn can_step(&self, state: &T) -> bool {
        !state.is_absorbing()
    }
}

impl<T: Clone> Probe<T> {
    pub fn spare(&self, value: &T) -> Option<T> {
        Some(value.clone())
    }
}

impl<T: Sync> Probe<T> {
    pub fn is_sync(&self) -> bool {
        true
    }
}

impl<M, F: FnOnce(&mut PathRng) -> M> Probe<F> {
    /// Calls a start that turns out to be a function of a generator.
    #[inline(always)]
    pub fn first_state(&self, start: F, rng: &mut PathRng) -> M {
        // Inner answers are reused unless `Path::has_drawn`, so no draw may go unnoticed.
        rng.lend_to(start)
    }
}

impl<T: Copy> Probe<T> {
    /// Whether the type rules out that an atom changes a state, as through an atomic.
    ///
    /// No type with interior mutability is `Copy`. A reference to one is, and that is not detected.
    /// Stable Rust cannot look inside a user's struct, so most of those do not count as plain.
    pub fn is_plain(&self) -> bool {
        true
    }
}

macro_rules! plain_collections {
    ($($($item:ident)* => $collection:ty,)*) => {$(
        impl<$($item: Copy),*> SecondChoice<$collection> {
            pub fn is_plain(&self) -> bool {
                true
            }
        }
    )*};
}
plain_collections! {
    => String,
    T => Vec<T>,
    T => Box<[T]>,
    T => VecDeque<T>,
    T => BinaryHeap<T>,
    T => BTreeSet<T>,
    T => HashSet<T>,
    K V => BTreeMap<K, V>,
    K V => HashMap<K, V>,
}

impl<T> Fallback<T> {
    pub fn spare(&self, _value: &T) -> Option<T> {
        None
    }

    pub fn debug(&self) -> fn(&T) -> Option<String> {
        |_| None
    }

    pub fn can_step(&self, _state: &T) -> bool {
        false
    }

    pub fn is_sync(&self) -> bool {
        false
    }

    /// Passes on a start that turns out to be the first state itself.
    #[inline(always)]
    pub fn first_state(&self, start: T, _rng: &mut PathRng) -> T {
        start
    }

    pub fn is_plain(&self) -> bool {
        false
    }
}

/// Formatting stops once a text has this many bytes, so that a huge or cyclic value costs little.
const MAX_DEBUG_BYTES: usize = 100_000;

/// Returns the `Debug` text of `value`. It ends in `…` if it reached [`MAX_DEBUG_BYTES`].
fn debug_text(value: &dyn Debug) -> String {
    struct Bounded(String);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for char in text.chars() {
                if self.0.len() >= MAX_DEBUG_BYTES {
                    return Err(fmt::Error);
                }
                self.0.push(char);
            }
            Ok(())
        }
    }

    let mut text = Bounded(String::new());
    // If the user's `Debug` fails, what it wrote until then is still worth showing.
    if write!(text, "{value:?}").is_err() && text.0.len() >= MAX_DEBUG_BYTES {
        text.0.push('…');
    }
    text.0
}
