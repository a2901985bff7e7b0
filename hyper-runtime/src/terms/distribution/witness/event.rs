//! The kinds of event that a search picks.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use crate::terms::distribution::key::{Key, Rank};
use crate::terms::distribution::values::{NAN, NumberKind, Values};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::terms::distribution) enum Event {
    /// The event is a set of values that had a slot when it was picked. The membership masks of the
    /// slots say which.
    Set,
    Range(ValueRange),
    Residues(ResidueClass, ValueRange),
}

/// A range has its lower end first and its upper end second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::terms::distribution) struct ValueRange(pub [Bound<Key>; 2]);

/// The integers whose remainder by `modulus` is `residue` or, if `is_negated`, all other integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::terms::distribution) struct ResidueClass {
    pub modulus: u32,
    pub residue: u32,
    pub is_negated: bool,
}

impl Event {
    /// Whether the event holds the value of `key` or, if `is_gap`, the gap before that value. A
    /// `Set` answers no, since it never holds a value that came after its pick.
    pub fn holds(self, key: Key, is_gap: bool, values: &dyn Values) -> bool {
        match self {
            Event::Range(range) => range.holds(key, is_gap, values),
            Event::Residues(class, range) => {
                !is_gap && class.holds_key(key, values) && range.holds(key, false, values)
            }
            Event::Set => false,
        }
    }

    /// Gives the range that the event is limited to. A set has none.
    pub fn range(self) -> Option<ValueRange> {
        match self {
            Event::Range(range) | Event::Residues(_, range) => Some(range),
            Event::Set => None,
        }
    }
}

impl ValueRange {
    pub const ALL: ValueRange = ValueRange([Unbounded; 2]);

    /// If `is_gap`, the ends of the range must be cut points, so that the gap lies wholly inside or
    /// wholly outside.
    pub fn holds(self, key: Key, is_gap: bool, values: &dyn Values) -> bool {
        let is_past_first = match self.0[0] {
            Unbounded => true,
            Included(first) if !is_gap => values.compare(first, key).is_le(),
            Included(first) | Excluded(first) => values.compare(first, key).is_lt(),
        };
        is_past_first
            && match self.0[1] {
                Unbounded => true,
                Excluded(last) if !is_gap => values.compare(key, last).is_lt(),
                Included(last) | Excluded(last) => values.compare(key, last).is_le(),
            }
    }

    /// Intersects the range with the integers whose ranks lie within `ends`, and gives the first
    /// and last rank of the result.
    pub(super) fn clip(self, ends: [u128; 2]) -> Option<[u128; 2]> {
        let first = match self.0[0] {
            Unbounded => 0,
            Included(Key::Number(Rank(rank))) => rank,
            Excluded(Key::Number(Rank(rank))) => rank.checked_add(1)?,
            _ => return None,
        };
        let last = match self.0[1] {
            Included(Key::Number(Rank(rank))) => rank,
            Excluded(Key::Number(Rank(rank))) => rank.checked_sub(1)?,
            _ => u128::MAX,
        };
        let first = first.max(ends[0]);
        let last = last.min(ends[1]);
        (first <= last).then_some([first, last])
    }
}

impl ResidueClass {
    #[inline]
    pub fn holds(self, residue: u32) -> bool {
        (residue == self.residue) != self.is_negated
    }

    pub fn holds_key(self, key: Key, values: &dyn Values) -> bool {
        let number = key.rank().zip(values.number_kind());
        number.is_some_and(|(rank, kind)| {
            !(kind.is_float() && key == NAN) && self.holds(kind.residue(rank, self.modulus))
        })
    }

    /// Says that the `observed` value is in the class, as in `x mod 10 = 0`.
    pub fn in_words(self, observed: &str, kind: NumberKind) -> String {
        let value = if observed.contains(' ') { format!("({observed})") } else { observed.into() };
        let subject = match kind {
            NumberKind::Duration => value + ".as_nanos()",
            NumberKind::F32 | NumberKind::F64 => value + ".to_bits()",
            _ => value,
        };
        match self {
            ResidueClass { modulus: 2, .. } => {
                format!("{subject} is {}", if self.holds(0) { "even" } else { "odd" })
            }
            ResidueClass { modulus, residue, is_negated } => {
                format!("{subject} mod {modulus} {} {residue}", if is_negated { "!=" } else { "=" })
            }
        }
    }

    /// Gives the fraction of a long run of consecutive integers that is in the class.
    pub fn density(self) -> f64 {
        let one = 1.0 / f64::from(self.modulus);
        if self.is_negated { 1.0 - one } else { one }
    }

    /// Counts the integers of the class from the rank `first` to the rank `last`.
    pub(super) fn count_between(self, kind: NumberKind, [first, last]: [u128; 2]) -> f64 {
        let to_next =
            (self.residue + self.modulus - kind.residue(first, self.modulus)) % self.modulus;
        let after_next = (last - first).checked_sub(to_next.into());
        let in_class =
            after_next.map_or(0.0, |rest| (rest / u128::from(self.modulus)) as f64 + 1.0);
        if self.is_negated { (last - first) as f64 + 1.0 - in_class } else { in_class }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::distribution::values::Ranked;

    #[test]
    fn a_class_is_counted_exactly() {
        for (modulus, residue, is_negated) in [(2, 1, false), (3, 0, true), (10, 7, false)] {
            let class = ResidueClass { modulus, residue, is_negated };
            for (first, last) in
                (-12..12i32).flat_map(|first| (first..12).map(move |last| (first, last)))
            {
                let members =
                    (first..=last).filter(|x| class.holds(x.rem_euclid(modulus as i32) as u32));
                let counted = class.count_between(NumberKind::Signed, [first.rank(), last.rank()]);
                assert_eq!(counted, members.count() as f64, "{class:?} in {first}..={last}");
            }
        }
    }
}
