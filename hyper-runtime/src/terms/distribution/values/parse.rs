//! Reads the `Debug` text of a number back into its rank.

use super::{NumberKind, Ranked};

impl NumberKind {
    /// This is the inverse of [`Self::describe`].
    pub(crate) fn parse(self, text: &str) -> Option<u128> {
        match self {
            NumberKind::Unsigned => text.parse().ok(),
            NumberKind::Signed => text.parse().ok().map(i128::rank),
            NumberKind::F32 => text.parse().ok().map(f32::rank),
            NumberKind::F64 => text.parse().ok().map(f64::rank),
            NumberKind::Bool => text.parse().ok().map(bool::rank),
            NumberKind::Duration => nanoseconds(text),
            NumberKind::Char => character(text).map(char::rank),
        }
    }
}

fn nanoseconds(text: &str) -> Option<u128> {
    let units = [("ns", 0), ("µs", 3), ("ms", 6), ("s", 9)];
    let (number, digits) =
        units.into_iter().find_map(|(unit, digits)| Some((text.strip_suffix(unit)?, digits)))?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    (fraction.len() <= digits).then(|| format!("{whole}{fraction:0<digits$}").parse().ok())?
}

fn character(text: &str) -> Option<char> {
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    match inner.strip_prefix("\\u{").and_then(|rest| rest.strip_suffix('}')) {
        Some(digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?),
        None => inner
            .parse()
            .ok()
            .or_else(|| ('\0'..='\x7f').find(|ascii| format!("{ascii:?}") == text)),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[track_caller]
    fn come_back<V: Ranked + std::fmt::Debug>(values: &[V]) {
        for value in values {
            assert_eq!(V::KIND.parse(&format!("{value:?}")), Some(value.rank()), "{value:?}");
        }
    }

    #[test]
    fn every_kind_of_number_is_read_back() {
        come_back(&[0, u128::MAX]);
        come_back(&[i128::MIN, -1, 7]);
        come_back(&[f64::NEG_INFINITY, -5e-324, 0.1, 1e300, f64::NAN]);
        come_back(&[0.1f32, f32::MAX]);
        come_back(&[false, true]);
        come_back(&[0, 7, 1_001, 1_500_000, 61_000_000_001].map(Duration::from_nanos));
        come_back(&[Duration::MAX]);
        come_back(&['a', '\'', '"', '\\', '\n', '\0', '\u{7f}', '\u{301}', 'ж']);
    }
}
