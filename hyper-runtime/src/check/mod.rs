//! Carries out a formula: joins the sampler to the statistics, and writes the report.
//!
//! A formula is one closure. It builds a [`Plan`], whose samplers borrow from the closure's own
//! frame, and passes it on to a [`Run`] before it returns.
//!
//! Begin with `decide`, which is the main path.

pub(crate) mod baseline;
pub(crate) mod budget;
mod decide;
mod diagnose;
mod driver;
mod engine;
#[allow(missing_docs)]
mod estimate;
mod gap;
mod judge;
#[allow(missing_docs)]
mod nested;
#[allow(missing_docs)]
mod numbers;
mod options;
#[allow(missing_docs)]
mod plan;
mod result;
mod run;
mod scope;
mod shared_runs;
mod subclaim;
#[allow(missing_docs)]
mod term;
mod warnings;
mod watcher;

use std::fmt;
use std::marker::PhantomData;

pub use nested::{Inputs, NestedTests, Site};
pub use plan::{Family, Plan};
pub use run::Run;
pub use term::{TermKind, TermSpec};
pub use warnings::require_warning;
pub(crate) use {
    diagnose::{Outlook, long_check},
    driver::Driver,
    engine::{
        Advice, Comparison, Depth, Engine, Label, SamplesSoFar, StartContext, Started,
        require_finite,
    },
    gap::Gap,
    judge::Goal,
    nested::{NestedTerms, NestedTest},
    options::{Progress, RunOptions},
    plan::take_unwound_bindings,
    result::{Decision, PlanResult},
    scope::{CheckScope, SampleLimit},
    subclaim::Subclaim,
    term::{Commentary, Measure},
    warnings::{Warning, WarningKind, WarningTally},
};

use crate::config::Config;
use crate::error::Error;
use crate::report::{Estimate, Listing, Report, Summary};

/// A claim that can be checked: what `hyperpctl!` gives for a comparison.
///
/// Only `hyperpctl!` makes these. To return one of several, box them as `dyn Property`.
#[diagnostic::on_unimplemented(
    message = "this is not a property",
    label = "neither true nor false",
    note = "a bare term such as `P[a](…)` is a number: compare it, as in `P[a](…) >= 0.9`, or call `.estimate(…)` on it"
)]
pub trait Property: Sealed<Report> {
    /// Samples until there is a verdict or a budget ends.
    ///
    /// # Errors
    ///
    /// If a setting or a constant makes no sense, if the chosen method cannot test the formula,
    /// or if the code under test panics. A violated property is not an error.
    fn check(&self, config: &Config) -> Result<Report, Error> {
        budget::check(self, RunOptions::plain(config), budget::Clock::Real)
    }
}

/// A number that can be estimated: what `hyperpctl!` gives for a bare `P` or `E`, for arithmetic
/// on those, and for two distributions with `~[_]` between them.
///
/// Only `hyperpctl!` makes these.
#[diagnostic::on_unimplemented(
    message = "this is not a query",
    label = "not a number",
    note = "a comparison is a property: call `.check(…)` on it, or keep just one of its sides"
)]
pub trait Query: Sealed<Estimate> {
    /// Samples until the interval is at most 2δ wide or a budget ends.
    ///
    /// # Errors
    ///
    /// If a setting or a constant makes no sense, or if the code under test panics.
    fn estimate(&self, config: &Config) -> Result<Estimate, Error> {
        budget::estimate(self, RunOptions::plain(config))
    }
}

pub trait Sealed<Answer> {
    #[doc(hidden)]
    fn run_in(&self, options: RunOptions<'_>) -> Result<Answer, Error>;
}

/// The value of a `hyperpctl!` expression.
#[must_use = "a formula does nothing until it is checked or estimated"]
pub struct Formula<Answer, Body> {
    listing: Listing,
    body: Body,
    answer: PhantomData<fn() -> Answer>,
}

impl<Answer, Body: Fn(Run<'_>) -> Result<Answer, Error>> Formula<Answer, Body> {
    #[doc(hidden)]
    pub fn new(listing: Listing, body: Body) -> Self {
        Formula { listing, body, answer: PhantomData }
    }
}

impl<Body: Fn(Run<'_>) -> Result<Summary, Error>> Formula<Summary, Body> {
    /// Samples a bare `D` or `Time`, to show its histogram. A `budget` only limits the time.
    ///
    /// # Errors
    ///
    /// If a setting makes no sense, or if the code under test panics.
    pub fn summarize(&self, config: &Config) -> Result<Summary, Error> {
        let time_limit = config.budget.map(options::TimeLimit::Budget);
        self.run_in(RunOptions { time_limit, ..RunOptions::plain(config) })
    }
}

// A derive would demand that `Answer` implements these traits too.
impl<Answer, Body: Clone> Clone for Formula<Answer, Body> {
    fn clone(&self) -> Self {
        Formula { body: self.body.clone(), ..*self }
    }
}

impl<Answer, Body: Copy> Copy for Formula<Answer, Body> {}

impl<Answer, Body> fmt::Debug for Formula<Answer, Body> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hyperpctl! {{ {} }}", self.listing.text)
    }
}

impl<Answer, Body: Fn(Run<'_>) -> Result<Answer, Error>> Sealed<Answer> for Formula<Answer, Body> {
    fn run_in(&self, options: RunOptions<'_>) -> Result<Answer, Error> {
        Run::start(options, self.listing, &self.body)
    }
}

#[diagnostic::do_not_recommend]
impl<Body: Fn(Run<'_>) -> Result<Report, Error>> Property for Formula<Report, Body> {}
#[diagnostic::do_not_recommend]
impl<Body: Fn(Run<'_>) -> Result<Estimate, Error>> Query for Formula<Estimate, Body> {}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<Answer, T: Sealed<Answer> + ?Sized> Sealed<Answer> for $pointer {
            fn run_in(&self, options: RunOptions<'_>) -> Result<Answer, Error> {
                (**self).run_in(options)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Property + ?Sized> Property for $pointer {}
        #[diagnostic::do_not_recommend]
        impl<T: Query + ?Sized> Query for $pointer {}
    )*};
}
through!(&T, Box<T>);
