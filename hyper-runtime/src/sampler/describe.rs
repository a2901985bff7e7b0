//! Uses `Debug` and `Ord` where a user's type has them, without demanding either.
//!
//! Generated code writes `(&Probe::of(&value)).debug()`. Method lookup tries the impl for `Probe`
//! first, and falls back to the one for `&Probe` only if that impl's bound fails.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Write};
use std::marker::PhantomData;

/// The most characters kept of one value's `Debug` form.
const MAX_CHARS: usize = 160;

pub struct Probe<T>(PhantomData<fn(&T)>);

impl<T> Probe<T> {
    pub(super) const NEW: Self = Probe(PhantomData);

    pub fn of(_value: &T) -> Self {
        Self::NEW
    }
}

pub trait WithDebug<T> {
    fn debug(&self) -> fn(&T) -> Option<String>;
}

impl<T: Debug> WithDebug<T> for Probe<T> {
    fn debug(&self) -> fn(&T) -> Option<String> {
        |value| Some(abridge(value))
    }
}

pub trait WithoutDebug<T> {
    fn debug(&self) -> fn(&T) -> Option<String> {
        |_| None
    }
}

impl<T> WithoutDebug<T> for &Probe<T> {}

pub trait WithOrd<T> {
    fn order(&self) -> Option<fn(&T, &T) -> Ordering>;
}

impl<T: Ord> WithOrd<T> for Probe<T> {
    fn order(&self) -> Option<fn(&T, &T) -> Ordering> {
        Some(T::cmp)
    }
}

pub trait WithoutOrd<T> {
    fn order(&self) -> Option<fn(&T, &T) -> Ordering> {
        None
    }
}

impl<T> WithoutOrd<T> for &Probe<T> {}

/// One short line, with nothing in it that a terminal would act on.
fn abridge(value: &dyn Debug) -> String {
    struct Line(String, usize);

    impl Write for Line {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for char in text.chars() {
                if self.1 < MAX_CHARS {
                    self.0.push(if char.is_control() { ' ' } else { char });
                } else if self.1 == MAX_CHARS {
                    self.0.push('…');
                }
                self.1 += 1;
            }
            Ok(())
        }
    }

    let mut line = Line(String::new(), 0);
    // A `Debug` that fails has still said something worth showing.
    let _ = write!(line, "{value:?}");
    line.0
}
