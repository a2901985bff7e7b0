//! The operands of arithmetic in a constant. Method lookup picks [`AsReals`] if they are all
//! numbers, and otherwise [`AsWritten`], which leaves them to the operators of their own types.

use crate::sampler::Probe;
use crate::stats::Real;

pub trait AsReals<T, Reals> {
    fn operands(&self, operands: T) -> Reals;
}

impl<X: Real> AsReals<(X,), (f64,)> for Probe<(X,)> {
    #[inline(always)]
    fn operands(&self, (x,): (X,)) -> (f64,) {
        (x.real(),)
    }
}

impl<X: Real, Y: Real> AsReals<(X, Y), (f64, f64)> for Probe<(X, Y)> {
    #[inline(always)]
    fn operands(&self, (x, y): (X, Y)) -> (f64, f64) {
        (x.real(), y.real())
    }
}

pub trait AsWritten<T> {
    #[inline(always)]
    fn operands(&self, operands: T) -> T {
        operands
    }
}

impl<T> AsWritten<T> for &Probe<T> {}
