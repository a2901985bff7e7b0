//! The types whose ranges are sources of inputs.

use std::fmt::Debug;
use std::ops::{Bound, RangeBounds};
use std::time::Duration;

use super::span::{KeySpan, Kind, SIGNED_ZERO};

/// A type whose ranges can follow `from`: a primitive number or a `Duration`.
///
/// Name it as a bound, to draw `x from lo..=hi` in generic code. No other type can implement it.
#[diagnostic::on_unimplemented(
    message = "an input cannot be drawn from a range of `{Self}`",
    note = "a range of inputs holds primitive numbers or `Duration`s: draw one of those, and convert it"
)]
pub trait InputNumber: Copy + Debug + PartialOrd + Send + Sync + 'static {
    #[doc(hidden)]
    const KIND: Kind;
    /// These stand for the missing ends of a range such as `1..`.
    #[doc(hidden)]
    const EXTREMES: [Self; 2];

    #[doc(hidden)]
    fn key(self) -> u128;

    #[doc(hidden)]
    fn from_key(key: u128) -> Self;
}

macro_rules! input_numbers {
    ($kind:ident for $($ty:ty),*: |$value:ident| $to_key:expr, |$key:ident| $from_key:expr) => {$(
        // One of the types is the one that the others are cast to.
        #[allow(clippy::unnecessary_cast)]
        impl InputNumber for $ty {
            const KIND: Kind = Kind::$kind;
            const EXTREMES: [Self; 2] = [<$ty>::MIN, <$ty>::MAX];

            fn key(self) -> u128 {
                let $value = self;
                $to_key
            }

            fn from_key($key: u128) -> Self {
                $from_key as $ty
            }
        }
    )*};
}

input_numbers!(Unsigned for u8, u16, u32, u64, u128, usize: |value| value as u128, |key| key);
input_numbers!(Signed for i8, i16, i32, i64, i128, isize: |value| value as u128 ^ SIGNED_ZERO, |key| key ^ SIGNED_ZERO);
input_numbers!(F32 for f32: |value| Kind::F32.key_of(value.into()), |key| Kind::F32.value_of(key));
input_numbers!(F64 for f64: |value| Kind::F64.key_of(value), |key| Kind::F64.value_of(key));

impl InputNumber for Duration {
    const KIND: Kind = Kind::Nanoseconds;
    const EXTREMES: [Self; 2] = [Duration::ZERO, Duration::MAX];

    fn key(self) -> u128 {
        self.as_nanos()
    }

    fn from_key(key: u128) -> Self {
        Duration::new((key / 1_000_000_000) as u64, (key % 1_000_000_000) as u32)
    }
}

/// Returns the keys of `range`, or a message that says why it has none.
pub(super) fn span_of<T: InputNumber>(range: &impl RangeBounds<T>) -> Result<KeySpan, String> {
    let end = |bound: Bound<&T>, extreme: T, inwards: i128| match bound {
        Bound::Included(&value) => (value, Some(value.key())),
        Bound::Excluded(&value) => (value, value.key().checked_add_signed(inwards)),
        Bound::Unbounded => (extreme, Some(extreme.key())),
    };
    let (first, low) = end(range.start_bound(), T::EXTREMES[0], 1);
    let (last, high) = end(range.end_bound(), T::EXTREMES[1], -1);
    match low.zip(high) {
        // The first test refuses NaN.
        Some((low, high)) if first <= last && low <= high => {
            Ok(KeySpan { kind: T::KIND, low, high })
        }
        _ => {
            let dots = if matches!(range.end_bound(), Bound::Excluded(_)) { ".." } else { "..=" };
            Err(format!(
                "the range {first:?}{dots}{last:?} is empty, so no input can be drawn from it"
            ))
        }
    }
}
