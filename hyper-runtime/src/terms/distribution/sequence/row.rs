//! One sample of a sequence, as the statistics see it: items of a fixed width, packed into bytes.
//!
//! Each item has a *code*, which keeps the order and the equality of the items. The code of a number
//! is its rank. Any other item gets its code from a [`Dictionary`](super::values::Dictionary).

use crate::terms::distribution::values::{NumberKind, Ranked};

/// A sequence may have this many items.
pub(crate) const MAX_ITEMS: usize = 1 << 16;
/// The low bits of a dictionary's code are 0 unless the dictionary lacks the item.
pub(super) const UNKEPT_BITS: u128 = u32::MAX as u128;
const SIGN: u128 = 1 << 127;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Number(NumberKind),
    Ordered,
    Unordered,
}

/// How the items of one type are packed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub kind: ItemKind,
    /// An item takes this many bytes: 1, 2, 4, 8 or 16.
    pub width: usize,
    /// Whether the items are the bytes of a string.
    pub is_text: bool,
}

impl Layout {
    pub const fn of_numbers<T: Ranked>(is_text: bool) -> Self {
        let width = if matches!(T::KIND, NumberKind::F32) { 8 } else { size_of::<T>() };
        Layout { kind: ItemKind::Number(T::KIND), width, is_text }
    }

    /// Appends `items` to a row. An integer keeps its own bits.
    #[inline]
    pub fn pack<T: Ranked>(items: &[T], bytes: &mut Vec<u8>) {
        let width = const { Self::of_numbers::<T>(false).width };
        let sign = if T::KIND == NumberKind::Signed { SIGN } else { 0 };
        let start = bytes.len();
        bytes.resize(start + width * items.len(), 0);
        for (packed, item) in bytes[start..].chunks_exact_mut(width).zip(items) {
            packed.copy_from_slice(&(item.rank() ^ sign).to_le_bytes()[..width]);
        }
    }

    pub fn number_kind(self) -> Option<NumberKind> {
        if let ItemKind::Number(kind) = self.kind { Some(kind) } else { None }
    }

    pub fn is_integer(self) -> bool {
        matches!(self.number_kind(), Some(NumberKind::Signed | NumberKind::Unsigned))
    }

    pub fn is_float(self) -> bool {
        self.number_kind().is_some_and(NumberKind::is_float)
    }

    pub fn is_bool(self) -> bool {
        self.kind == ItemKind::Number(NumberKind::Bool)
    }

    /// Whether events may read single bits. The last bits of a float are rounding, so it has none.
    pub fn has_bits(self) -> bool {
        self.is_integer() || self.is_bool()
    }

    /// Whether the items can be added up.
    pub fn has_sums(self) -> bool {
        self.is_integer() || self.is_float() || self.number_kind() == Some(NumberKind::Duration)
    }

    /// Returns the item that the bit with this number in a row belongs to.
    pub fn item_of(self, bit: usize) -> usize {
        bit / (8 * self.width)
    }

    /// Returns the distance in a row from one bit that events read to the next.
    pub fn bit_stride(self) -> usize {
        if self.is_bool() { 8 } else { 1 }
    }

    /// Whether equal codes of different samples stand for equal items.
    #[inline]
    pub fn is_exact(self, code: u128) -> bool {
        self.number_kind().is_some() || code & UNKEPT_BITS == 0
    }

    /// Drops the part of a code that has a meaning only within its own sample.
    #[inline]
    pub fn place(self, code: u128) -> u128 {
        if self.is_exact(code) { code } else { code & !UNKEPT_BITS | 1 }
    }

    /// Returns the code of the integer that has the low bits of `bits`.
    #[inline(always)]
    pub fn wrap(self, bits: u128) -> u128 {
        let spare = 128 - 8 * self.width as u32;
        match self.kind {
            ItemKind::Number(NumberKind::Signed) => ((bits << spare) as i128 >> spare).rank(),
            _ => bits << spare >> spare,
        }
    }

    /// Returns the value of a number, or the seconds of a `Duration`.
    #[inline(always)]
    pub fn real(self, code: u128) -> f64 {
        // Converting 128 bits is a call, and several times as slow as converting 64.
        match self.kind {
            ItemKind::Number(NumberKind::F32 | NumberKind::F64) => f64::from_rank(code),
            ItemKind::Number(NumberKind::Duration) => code as f64 / 1e9,
            ItemKind::Number(NumberKind::Signed) if self.width <= 8 => code as i64 as f64,
            ItemKind::Number(NumberKind::Signed) => wide_real(i128::from_rank(code)),
            _ if self.width <= 8 => code as u64 as f64,
            _ => 2.0 * wide_real((code >> 1) as i128) + (code & 1) as f64,
        }
    }

    pub fn reals(self, codes: &[u128]) -> Vec<f64> {
        let mut reals = vec![0.0; codes.len()];
        for (real, &code) in reals.iter_mut().zip(codes) {
            *real = self.real(code);
        }
        reals
    }

    /// Returns the code of `later - earlier`. Integers wrap, and a `Duration` gives seconds.
    #[inline(always)]
    pub fn difference(self, earlier: u128, later: u128) -> u128 {
        match self.number_kind() {
            _ if self.is_integer() => self.wrap(later.wrapping_sub(earlier)),
            Some(NumberKind::F32) => ((self.real(later) - self.real(earlier)) as f32).rank(),
            _ => (self.real(later) - self.real(earlier)).rank(),
        }
    }
}

#[inline(never)]
fn wide_real(value: i128) -> f64 {
    value as f64
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub bytes: &'a [u8],
    pub layout: Layout,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.bytes.len() >> self.layout.width.trailing_zeros()
    }

    /// Returns the bits of an item as they are packed. The item must exist.
    #[inline(always)]
    pub fn bits(self, at: usize) -> u128 {
        match self.layout.width {
            1 => self.bytes[at].into(),
            2 => u16::from_le_bytes(self.bytes.as_chunks().0[at]).into(),
            4 => u32::from_le_bytes(self.bytes.as_chunks().0[at]).into(),
            8 => u64::from_le_bytes(self.bytes.as_chunks().0[at]).into(),
            _ => u128::from_le_bytes(self.bytes.as_chunks().0[at]),
        }
    }

    #[inline(always)]
    pub fn code(self, at: usize) -> u128 {
        let is_signed = self.layout.kind == ItemKind::Number(NumberKind::Signed);
        if is_signed { self.layout.wrap(self.bits(at)) } else { self.bits(at) }
    }

    #[inline(always)]
    pub fn get(self, at: usize) -> Option<u128> {
        (at < self.len()).then(|| self.code(at))
    }

    #[inline]
    pub fn bit(self, bit: usize) -> Option<bool> {
        Some(self.bytes.get(bit / 8)? >> (bit % 8) & 1 == 1)
    }

    #[inline]
    pub fn codes(self) -> impl Iterator<Item = u128> + Clone + 'a {
        (0..self.len()).map(move |at| self.code(at))
    }

    #[inline]
    pub fn reals(self) -> impl Iterator<Item = f64> + Clone + 'a {
        self.codes().map(move |code| self.layout.real(code))
    }

    pub fn unpack(self) -> Vec<u128> {
        let mut codes = vec![0; self.len()];
        for (at, code) in codes.iter_mut().enumerate() {
            *code = self.code(at);
        }
        codes
    }

    /// Returns the bytes eight at a time. The last word is filled up with zeros.
    #[inline]
    pub fn words(self) -> impl Iterator<Item = u64> + 'a {
        let (whole, rest) = self.bytes.as_chunks();
        let last = rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        whole.iter().map(|&word| u64::from_le_bytes(word)).chain((!rest.is_empty()).then_some(last))
    }

    pub fn hash(self) -> u64 {
        self.words().fold(mix(self.bytes.len() as u64), |hash, word| mix(hash ^ word))
    }
}

/// Spreads the bits of a word. Different words give different results.
#[inline]
pub(super) fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 32).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// What one side gave in one round.
#[derive(Clone, Copy)]
pub(super) enum Observation<'a> {
    Items(Row<'a>),
    Never,
    Undecided,
}

impl<'a> Observation<'a> {
    #[inline]
    pub fn row(self) -> Option<Row<'a>> {
        if let Observation::Items(row) = self { Some(row) } else { None }
    }

    /// Whether the two are known to be the same value.
    pub fn matches(self, other: Observation<'_>) -> bool {
        match (self, other) {
            (Observation::Items(row), Observation::Items(other)) => {
                row.bytes == other.bytes
                    && (row.layout.number_kind().is_some()
                        || row.codes().all(|code| row.layout.is_exact(code)))
            }
            (Observation::Never, Observation::Never) => true,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[track_caller]
    fn keeps<T: Ranked>(items: [T; 3], reals: [f64; 3]) {
        let mut bytes = Vec::new();
        Layout::pack(&items, &mut bytes);
        let row = Row { bytes: &bytes, layout: Layout::of_numbers::<T>(false) };
        assert!(row.codes().eq(items.map(T::rank)));
        assert!(row.reals().eq(reals));
    }

    #[test]
    fn packing_keeps_the_rank_and_the_value() {
        keeps([i8::MIN, -1, 5], [-128.0, -1.0, 5.0]);
        keeps([i128::MIN, -1, 5], [-(2f64.powi(127)), -1.0, 5.0]);
        keeps([0, 300, u16::MAX], [0.0, 300.0, 65535.0]);
        keeps([0, 3, u128::MAX], [0.0, 3.0, 2f64.powi(128)]);
        keeps([-1.5f32, 0.0, 2.0], [-1.5, 0.0, 2.0]);
        keeps([0, 500, 2000].map(Duration::from_millis), [0.0, 0.5, 2.0]);
    }

    #[test]
    fn differences_of_integers_wrap() {
        let [signed, unsigned] = [Layout::of_numbers::<i8>(false), Layout::of_numbers::<u8>(false)];
        assert_eq!(signed.difference(127i8.rank(), (-128i8).rank()), 1i8.rank());
        assert_eq!(signed.difference(3i8.rank(), 1i8.rank()), (-2i8).rank());
        assert_eq!(unsigned.difference(3, 1), 254);
    }
}
