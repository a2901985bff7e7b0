//! Counts samples by residue, for all moduli at once.
//!
//! Each modulus divides 3, 10 or 16. So there is a counter for each residue by each of those three,
//! and the count of any class is a sum of counters.

use super::PERIOD;
use crate::terms::distribution::histogram::Counts;
use crate::terms::distribution::values::NumberKind;
use crate::terms::distribution::witness::ResidueClass;

pub(super) const COUNTERS: usize = 3 + 10 + 16;

/// Gives the counters that a value belongs to, from its residue by [`PERIOD`].
#[inline(always)]
pub(super) const fn counters_of(residue: u32) -> [usize; 3] {
    [(residue % 3) as usize, (3 + residue % 10) as usize, (13 + residue % 16) as usize]
}

/// Row k says how many of the integers from 0 to k − 1 belong to each counter.
static INTEGERS_BELOW: [[f64; COUNTERS]; PERIOD as usize + 1] = {
    let mut rows = [[0.0; COUNTERS]; PERIOD as usize + 1];
    let mut integer = 0;
    while integer < PERIOD as usize {
        let [first, second, third] = counters_of(integer as u32);
        let mut row = rows[integer];
        row[first] += 1.0;
        row[second] += 1.0;
        row[third] += 1.0;
        integer += 1;
        rows[integer] = row;
    }
    rows
};

#[derive(Default)]
pub(super) struct Tally {
    pub sides: [[f64; COUNTERS]; 2],
    /// The rounds in which both sides gave the same value.
    pub matches: [f64; COUNTERS],
}

impl Tally {
    /// Adds the `counts` of a value that has this `residue` by [`PERIOD`].
    #[inline]
    pub fn add_value(&mut self, residue: u32, counts: Counts) {
        for counter in counters_of(residue) {
            self.sides[0][counter] += counts.sides[0];
            self.sides[1][counter] += counts.sides[1];
            self.matches[counter] += counts.both;
        }
    }

    /// Spreads `count` samples of `side` evenly over the integers from one rank to another.
    #[inline]
    pub fn spread(&mut self, side: usize, count: f64, kind: NumberKind, [first, last]: [u128; 2]) {
        let integers = (last - first) as f64 + 1.0;
        let start = kind.residue(first, PERIOD);
        let end = kind.residue(last, PERIOD) + 1;
        let periods = (integers + f64::from(start) - f64::from(end)) / f64::from(PERIOD);
        let each = count / integers;
        let before = &INTEGERS_BELOW[start as usize];
        let up_to = &INTEGERS_BELOW[end as usize];
        let in_period = &INTEGERS_BELOW[PERIOD as usize];
        for (at, sum) in self.sides[side].iter_mut().enumerate() {
            *sum += each * (periods * in_period[at] + up_to[at] - before[at]);
        }
    }

    #[inline]
    pub fn of(&self, class: ResidueClass) -> Counts {
        let (first, end) = match class.modulus {
            3 => (0, 3),
            5 | 10 => (3, 13),
            _ => (13, COUNTERS),
        };
        let mut sum = Counts::default();
        let mut at = first + class.residue as usize;
        while at < end {
            sum = sum
                + Counts { sides: [self.sides[0][at], self.sides[1][at]], both: self.matches[at] };
            at += class.modulus as usize;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terms::distribution::low_bits::classes;
    use crate::terms::distribution::values::Ranked;

    #[test]
    fn an_even_spread_gives_each_class_its_plain_count() {
        for first in [-500i64, -241, -1, 0, 7, 239] {
            for length in [1, 2, 17, 239, 240, 241, 1000] {
                let mut tally = Tally::default();
                let ends = [first.rank(), (first + length - 1).rank()];
                tally.spread(1, length as f64, NumberKind::Signed, ends);
                for class in classes() {
                    let holds = |x: &i64| class.holds(x.rem_euclid(class.modulus.into()) as u32);
                    let plain = (first..first + length).filter(holds).count() as f64;
                    assert_eq!(tally.of(class).sides, [0.0, plain], "{class:?}, {first}, {length}");
                }
            }
        }
    }
}
