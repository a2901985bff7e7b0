//! Decides from outcomes. Nothing here knows a model.
//!
//! Every test but [`sprt`] is valid at all sample counts at once, so when it is looked at and why
//! it is stopped do not matter to its error bound.

mod betting;
mod comparison;
mod estimator;
mod expr;
mod interval;
mod judge;
mod laws;
mod logic;
mod pace;
mod projection;
mod region;
mod region_test;
mod sprt;
mod tally;
mod test;

pub use comparison::Relation;
pub use expr::{Binary, Expr, Real, Unary};
pub use logic::Logic;
pub(crate) use {
    comparison::{Comparison, DEFAULT_DELTA, Laws},
    estimator::Estimator,
    interval::Interval,
    judge::{Evidence, Judge, Sequential},
    laws::{Event, LawSummary, Witness},
    region::Region,
    tally::{Rounds, Tally, TermKind},
    test::Obstacle,
};
