//! The types of value that an `E` takes, and their ranges.

use std::ops::{Range, RangeInclusive};

use crate::monitor::Window;

#[diagnostic::on_unimplemented(
    message = "the value of an `E` and the ends of its range must be numbers or `bool`s, but this is `{Self}`",
    label = "not a number",
    note = "convert it, as in `wait.as_secs_f64()` or `items.len()`"
)]
pub trait Numeric {
    fn to_real(self) -> f64;
}

macro_rules! numerics {
    ($($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Numeric for $type {
            #[inline(always)]
            fn to_real(self) -> f64 {
                self as f64
            }
        }
    )*};
}
numerics!(f32 f64 u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

#[diagnostic::do_not_recommend]
impl Numeric for bool {
    #[inline(always)]
    fn to_real(self) -> f64 {
        self.into()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Numeric + Copy> Numeric for &T {
    #[inline(always)]
    fn to_real(self) -> f64 {
        (*self).to_real()
    }
}

#[diagnostic::on_unimplemented(
    message = "after `in` comes a range of numbers with both its ends, but this is `{Self}`",
    label = "not such a range",
    note = "write one as in `0..=1000`"
)]
pub trait NumericRange {
    fn ends(&self) -> [f64; 2];
}

impl<T: Numeric + Copy> NumericRange for RangeInclusive<T> {
    fn ends(&self) -> [f64; 2] {
        [self.start().to_real(), self.end().to_real()]
    }
}

impl<T: Numeric + Copy> NumericRange for Range<T> {
    fn ends(&self) -> [f64; 2] {
        [self.start.to_real(), self.end.to_real()]
    }
}

impl<R: NumericRange> NumericRange for &R {
    fn ends(&self) -> [f64; 2] {
        (*self).ends()
    }
}

/// The range of a `count` over `window`.
pub fn count_range(window: Window) -> [f64; 2] {
    [0.0, (window.end() - window.first()) as f64]
}
