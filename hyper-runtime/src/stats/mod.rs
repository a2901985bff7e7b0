//! Decides from samples. Nothing here knows a model or a kind of term.
//!
//! Every test but [`sprt`] is valid at all sample counts at once, so when it is looked at and why
//! it is stopped do not matter to its error bound.

mod accumulator;
mod betting;
mod binomial;
mod estimator;
mod event_counts;
mod expr;
mod fitted_test;
mod independence;
mod inequalities;
mod interval;
mod linear;
mod logic;
mod pace;
mod pilot;
mod projection;
mod region;
mod region_test;
mod relation;
mod rounding;
mod sequential;
mod sequential_test;
mod sprt;
mod undefined;

pub use expr::{Binary, Expr, Real, Unary};
pub use logic::Logic;
pub(crate) use logic::TruthValues;
pub use relation::Relation;
pub(crate) use {
    accumulator::{Accumulator, Accumulators, DrawCount, KeptSample, Rounds, SampleCounts},
    binomial::{Hits, lowest_rate, regret},
    estimator::Estimator,
    event_counts::{Counted, EventCounts},
    expr::sum_of_constants,
    inequalities::Inequalities,
    interval::Interval,
    pace::next_beat,
    pilot::{
        PILOT_BUDGET, Pilot, VALUE_DIVISOR, delta_from_pilot, relative_delta, size_of_means,
        two_digits,
    },
    region::Region,
    region_test::RegionTest,
    rounding::{ROUNDING, Rounded},
    sequential::Sequential,
    sequential_test::{Edges, Obstacle, Status, Test, TestProgress, evidence_by_search},
    undefined::{NESTED_PATIENCE, is_undefined},
};

/// The width of a band between probabilities, where no setting or constant calls for another.
pub(crate) const DEFAULT_DELTA: f64 = 0.01;
pub(crate) use independence::{IndependenceTest, TESTED_TERMS};
