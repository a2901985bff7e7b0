//! The operands of arithmetic in a constant. They become reals if they are all numbers, and are
//! otherwise left to the operators of their own types.

use std::ops::{Add, Div, Mul, Sub};

use crate::sampler::{Fallback, Probe};
use crate::stats::{Real, sum_of_constants};

/// A number whose operators give an `f64`. Two integers are added or subtracted before they are
/// rounded, so that the difference of two timestamps is exact.
pub struct Operand {
    integer: Option<i128>,
    real: f64,
}

impl Operand {
    fn new(number: impl Real) -> Self {
        Operand { integer: number.integer(), real: number.real() }
    }
}

impl Add for Operand {
    type Output = f64;

    fn add(self, other: Operand) -> f64 {
        let exact = self.integer.zip(other.integer).and_then(|(x, y)| x.checked_add(y));
        exact.map_or_else(|| sum_of_constants(self.real, other.real), Real::real)
    }
}

impl Sub for Operand {
    type Output = f64;

    fn sub(self, other: Operand) -> f64 {
        self.add(Operand { integer: other.integer.and_then(i128::checked_neg), real: -other.real })
    }
}

impl Mul for Operand {
    type Output = f64;

    fn mul(self, other: Operand) -> f64 {
        self.real * other.real
    }
}

impl Div for Operand {
    type Output = f64;

    fn div(self, other: Operand) -> f64 {
        self.real / other.real
    }
}

impl<X: Real> Probe<(X,)> {
    #[inline(always)]
    pub fn operands(&self, (x,): (X,)) -> (f64,) {
        (x.real(),)
    }
}

impl<X: Real, Y: Real> Probe<(X, Y)> {
    #[inline(always)]
    pub fn operands(&self, (x, y): (X, Y)) -> (Operand, Operand) {
        (Operand::new(x), Operand::new(y))
    }
}

impl<T> Fallback<T> {
    #[inline(always)]
    pub fn operands(&self, operands: T) -> T {
        operands
    }
}
