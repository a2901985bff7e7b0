//! When to give up on a value that is undefined, as a quotient is while its divisor may be 0.

use super::{Accumulators, Expr, Region};

/// A nested test gives up on a value that is still undefined after this many rounds. Every outer
/// sample may meet it again, so it cannot be given the whole budget.
pub(crate) const NESTED_PATIENCE: u64 = 100_000;
/// After this many undecided draws of a term, any test gives up.
const UNDECIDED_PATIENCE: u64 = 200;

/// Whether `expr` has no value at what the samples show.
pub(crate) fn is_undefined(expr: &Expr, accumulators: &Accumulators) -> bool {
    Region::new(expr, accumulators, 0.0).observed().is_none()
}

/// Whether undecided samples keep `expr` undefined, so that more samples will not help.
pub(super) fn stays_undefined(expr: &Expr, accumulators: &Accumulators) -> bool {
    let mut counts = expr.terms().into_iter().map(|term| accumulators[term.0].counts());
    counts.any(|counts| counts.undecided >= UNDECIDED_PATIENCE) && is_undefined(expr, accumulators)
}
