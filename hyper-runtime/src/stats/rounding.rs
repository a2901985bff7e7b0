//! Bounds the error that `f64` arithmetic puts into an expression.
//!
//! An `f64` near 1.7e18 is a multiple of 256, so the difference of two such means can be all
//! rounding. Each test enlarges its hypotheses by this bound, and each interval is widened by it.

use super::{Accumulators, Expr, Interval};
use crate::sampler::TermId;

/// The relative error that is charged for one number or one operation. It is eight times that of a
/// single rounding, because a test reorders a sum, and scales and shifts each value before it bets.
pub(crate) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A computed value, and how far it may be from the true one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rounded {
    pub value: f64,
    pub error: f64,
}

impl Rounded {
    /// Charges for one more rounding of `value`, on top of the error that it has `inherited`.
    fn new(value: f64, inherited: f64) -> Self {
        Rounded { value, error: inherited + ROUNDING * value.abs() }
    }

    /// How far the error can move the `result` of `function`. A direction in which the function is
    /// undefined is left out, since a value such as 1 − 1 often lies exactly on the edge of a domain.
    fn effect(self, result: f64, function: impl Fn(Interval) -> Option<Interval>) -> f64 {
        let Rounded { value, error } = self;
        let images = [[value - error, value], [value, value + error]]
            .into_iter()
            .filter_map(|side| function(side.into()));
        images.map(|image| (image.high - result).max(result - image.low)).fold(0.0, f64::max)
    }
}

impl Expr {
    /// How far rounding may have moved the value that the samples show.
    pub(crate) fn rounding(&self, accumulators: &Accumulators) -> f64 {
        self.rounding_at(&|term| {
            let accumulator = &accumulators[term.0];
            let observed = accumulator.within(0.0).unwrap_or(accumulator.range());
            Rounded { value: observed.nearest_to_zero(), error: accumulator.rounding() }
        })
    }

    /// The bound is to first order. It is 0 where the expression has no finite value.
    pub(crate) fn rounding_at(&self, of_term: &dyn Fn(TermId) -> Rounded) -> f64 {
        let finite = self.rounded(of_term).filter(|result| result.value.is_finite());
        finite.map_or(0.0, |result| result.error)
    }

    fn rounded(&self, of_term: &dyn Fn(TermId) -> Rounded) -> Option<Rounded> {
        Some(match self {
            Expr::Constant(value) => Rounded::new(*value, 0.0),
            Expr::Baseline(ends) => Rounded::new(Interval::from(*ends).middle(), 0.0),
            Expr::Term(term) => {
                let Rounded { value, error } = of_term(*term);
                Rounded { value, error: error.max(ROUNDING * value.abs()) }
            }
            Expr::Unary(function, operand) => {
                let x = operand.rounded(of_term)?;
                let value = function.of(Interval::point(x.value))?.low;
                Rounded::new(value, x.effect(value, |x| function.of(x)))
            }
            Expr::Binary(operator, left, right) => {
                let [x, y] = [left.rounded(of_term)?, right.rounded(of_term)?];
                let [at_x, at_y] = [x.value, y.value].map(Interval::point);
                let value = operator.of(at_x, at_y)?.low;
                let from_x = x.effect(value, |x| operator.of(x, at_y));
                Rounded::new(value, from_x + y.effect(value, |y| operator.of(at_x, y)))
            }
        })
    }
}
