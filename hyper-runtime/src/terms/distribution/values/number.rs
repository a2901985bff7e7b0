//! The types whose values fit in a key, and so need no interning.

use std::time::Duration;

use crate::terms::distribution::key::{Key, Rank};

const SIGN: u128 = 1 << 127;
const FLOAT_SIGN: u64 = 1 << 63;
const NAN_RANK: u128 = u64::MAX as u128;
const NANOS_PER_SECOND: u128 = 1_000_000_000;

/// Every NaN has this key. Among integers, the same key is an ordinary value.
pub(in crate::terms::distribution) const NAN: Key = Key::Number(Rank(NAN_RANK));
pub(in crate::terms::distribution) const INFINITIES: [Key; 2] = [
    Key::Number(Rank(!f64::NEG_INFINITY.to_bits() as u128)),
    Key::Number(Rank((f64::INFINITY.to_bits() | FLOAT_SIGN) as u128)),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberKind {
    Unsigned,
    Signed,
    F32,
    F64,
    Duration,
    Char,
    Bool,
}

/// A type whose values map to `u128` ranks that keep their order.
#[diagnostic::on_unimplemented(
    message = "`cdf` states the distribution of a primitive number or a `Duration`, but this `D` observes `{Self}`",
    label = "has no distribution function",
    note = "observe a number, or list the values with `weights(…)`"
)]
pub trait Ranked: Copy + Send {
    const KIND: NumberKind;

    fn rank(self) -> u128;

    fn from_rank(rank: u128) -> Self;

    /// Gives the greatest value below this one.
    fn previous(self) -> Option<Self>;

    /// Gives the least float above this one, or infinity for infinity. Other types give `None`.
    fn next_float(self) -> Option<Self> {
        None
    }
}

macro_rules! integers {
    ($kind:ident, $wide:ty, $offset:expr; $($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Ranked for $type {
            const KIND: NumberKind = NumberKind::$kind;

            #[inline]
            fn rank(self) -> u128 {
                (self as $wide as u128) ^ $offset
            }

            #[inline]
            fn from_rank(rank: u128) -> Self {
                (rank ^ $offset) as Self
            }

            #[inline]
            fn previous(self) -> Option<Self> {
                self.checked_sub(1)
            }
        }
    )*};
}
integers!(Unsigned, u128, 0; u8 u16 u32 u64 u128 usize);
integers!(Signed, i128, SIGN; i8 i16 i32 i64 i128 isize);

macro_rules! floats {
    ($($kind:ident $type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Ranked for $type {
            const KIND: NumberKind = NumberKind::$kind;

            #[inline]
            fn rank(self) -> u128 {
                // Adding 0.0 turns −0.0 into 0.0.
                let bits = (f64::from(self) + 0.0).to_bits();
                let ordered = if bits & FLOAT_SIGN == 0 { bits | FLOAT_SIGN } else { !bits };
                if self.is_nan() { NAN_RANK } else { ordered.into() }
            }

            #[inline]
            fn from_rank(rank: u128) -> Self {
                let ordered = rank as u64;
                let bits = if ordered & FLOAT_SIGN == 0 { !ordered } else { ordered ^ FLOAT_SIGN };
                f64::from_bits(bits) as Self
            }

            #[inline]
            fn previous(self) -> Option<Self> {
                (self > Self::NEG_INFINITY).then(|| self.next_down())
            }

            #[inline]
            fn next_float(self) -> Option<Self> {
                Some(self.next_up())
            }
        }
    )*};
}
floats!(F32 f32, F64 f64);

#[diagnostic::do_not_recommend]
impl Ranked for Duration {
    const KIND: NumberKind = NumberKind::Duration;

    #[inline]
    fn rank(self) -> u128 {
        self.as_nanos()
    }

    #[inline]
    fn from_rank(rank: u128) -> Self {
        Duration::new((rank / NANOS_PER_SECOND) as u64, (rank % NANOS_PER_SECOND) as u32)
    }

    #[inline]
    fn previous(self) -> Option<Self> {
        self.checked_sub(Duration::from_nanos(1))
    }
}

#[diagnostic::do_not_recommend]
impl Ranked for char {
    const KIND: NumberKind = NumberKind::Char;

    #[inline]
    fn rank(self) -> u128 {
        self.into()
    }

    #[inline]
    fn from_rank(rank: u128) -> Self {
        char::from_u32(rank as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    #[inline]
    fn previous(self) -> Option<Self> {
        ('\0'..self).next_back()
    }
}

#[diagnostic::do_not_recommend]
impl Ranked for bool {
    const KIND: NumberKind = NumberKind::Bool;

    #[inline]
    fn rank(self) -> u128 {
        self.into()
    }

    #[inline]
    fn from_rank(rank: u128) -> Self {
        rank != 0
    }

    #[inline]
    fn previous(self) -> Option<Self> {
        self.then_some(false)
    }
}

impl NumberKind {
    #[inline]
    pub(crate) fn is_float(self) -> bool {
        matches!(self, NumberKind::F32 | NumberKind::F64)
    }

    pub(crate) fn has_residues(self) -> bool {
        matches!(self, NumberKind::Unsigned | NumberKind::Signed | NumberKind::Duration)
    }

    /// Gives a remainder from 0 to `modulus` − 1, also for a negative number. A `Duration` counts
    /// in nanoseconds, and a float as its `to_bits()`.
    #[inline(always)]
    pub(crate) fn residue(self, rank: u128, modulus: u32) -> u32 {
        match self {
            NumberKind::F32 => f32::from_rank(rank).to_bits() % modulus,
            NumberKind::F64 => (f64::from_rank(rank).to_bits() % u64::from(modulus)) as u32,
            _ if modulus.is_power_of_two() => rank as u32 & (modulus - 1),
            // Dividing 128 bits is several times as slow as dividing 64.
            NumberKind::Signed => match i64::try_from(i128::from_rank(rank)) {
                Ok(value) => value.rem_euclid(modulus.into()) as u32,
                Err(_) => i128::from_rank(rank).rem_euclid(modulus.into()) as u32,
            },
            _ => match u64::try_from(rank) {
                Ok(value) => (value % u64::from(modulus)) as u32,
                Err(_) => (rank % u128::from(modulus)) as u32,
            },
        }
    }

    /// Gives the absolute value of an integer, or the nanoseconds of a `Duration`.
    pub(crate) fn magnitude(self, rank: u128) -> f64 {
        if self == NumberKind::Signed { rank.abs_diff(SIGN) as f64 } else { rank as f64 }
    }

    pub(crate) fn describe(self, rank: u128) -> String {
        match self {
            NumberKind::Unsigned => rank.to_string(),
            NumberKind::Signed => i128::from_rank(rank).to_string(),
            NumberKind::F32 => format!("{:?}", f32::from_rank(rank)),
            NumberKind::F64 => format!("{:?}", f64::from_rank(rank)),
            NumberKind::Duration => format!("{:?}", Duration::from_rank(rank)),
            NumberKind::Char => format!("{:?}", char::from_rank(rank)),
            NumberKind::Bool => bool::from_rank(rank).to_string(),
        }
    }

    /// Gives how far the value of `rank` lies above that of `origin`, to place it on an axis.
    pub(crate) fn distance_from(self, origin: u128, rank: u128) -> f64 {
        if self.is_float() {
            f64::from_rank(rank) - f64::from_rank(origin)
        } else {
            rank.saturating_sub(origin) as f64
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn ascend<V: Ranked + PartialEq + std::fmt::Debug>(values: &[V]) {
        assert!(values.is_sorted_by(|x, y| x.rank() < y.rank()), "{values:?}");
        for &value in values {
            assert_eq!(V::from_rank(value.rank()), value);
            assert_eq!(V::KIND.describe(value.rank()), format!("{value:?}"));
            assert!(value.previous().is_none_or(|previous| previous.rank() < value.rank()));
        }
    }

    #[test]
    fn ranks_keep_the_order_and_the_value() {
        ascend(&[i128::MIN, -1, 0, i128::MAX]);
        ascend(&[i8::MIN, -1, 0, i8::MAX]);
        ascend(&[0, 1, u128::MAX]);
        ascend(&[f64::NEG_INFINITY, -1.5, -5e-324, 0.0, 5e-324, f64::MAX, f64::INFINITY]);
        ascend(&[f32::MIN, -0.1, 0.0, 0.1]);
        ascend(&[Duration::ZERO, Duration::from_millis(1500), Duration::MAX]);
        ascend(&['\0', '\u{d7ff}', '\u{e000}']);
        ascend(&[false, true]);
    }

    #[test]
    fn zeros_are_one_value_and_so_are_nans() {
        assert_eq!((-0.0f64).rank(), 0.0f64.rank());
        assert_eq!([(-f64::NAN).rank(), f32::NAN.rank()], [NAN_RANK; 2]);
        assert!(f64::INFINITY.rank() < NAN_RANK);
        assert_eq!(
            INFINITIES,
            [-1.0, 1.0].map(|sign| Key::Number(Rank((sign * f32::INFINITY).rank())))
        );
    }

    #[test]
    fn residues_of_negative_numbers_are_euclidean() {
        for (value, modulus) in [(-7i32, 8), (-7, 3), (-10, 10), (13, 5)] {
            let residue = NumberKind::Signed.residue(value.rank(), modulus);
            assert_eq!(residue as i32, value.rem_euclid(modulus as i32));
        }
    }
}
