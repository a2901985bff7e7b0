//! The error bounds, generators, threads and quantified values under which one plan is checked.
//!
//! A formula has one plan, unless it has a [`Subclaim`](super::Subclaim). Each of those checks
//! plans of its own, with a part of the error bounds.

use crate::bindings::Bindings;
use crate::config::Config;
use crate::level::Levels;
use crate::model::Stream;
use crate::sampler::{Admission, thread_count};
use crate::stats::TruthValues;

/// The first children of a formula's stream belong to its terms. This one is for the rounds of a budget.
const ROUNDS_CHILD: u64 = u64::MAX - 3;

#[derive(Clone)]
pub(crate) struct CheckScope {
    /// The generators of all samples derive from this.
    pub stream: Stream,
    pub levels: Levels,
    pub budget: SampleLimit,
    pub threads: usize,
    pub admission: Admission,
    /// The values of the quantifiers around the plan.
    pub bindings: Bindings,
    /// The value of the plan that helps the formula to hold. It is false under a negation.
    pub passes_if: bool,
    /// If the plan is for one drawn input, this is the value that would make it a witness.
    pub sought: Option<bool>,
    /// The values of the plan that could make a witness of any quantifier around it.
    pub witnessing: TruthValues,
    /// For a subclaim, this is its index in the plan around it, by which other ranks find it.
    #[cfg(feature = "mpi")]
    pub subclaim: usize,
}

impl CheckScope {
    pub fn of_formula(config: &Config) -> Self {
        CheckScope {
            stream: (config.round.iter()).fold(Stream::new(config.seed), |stream, round| {
                stream.child(ROUNDS_CHILD).child(round.number.into())
            }),
            levels: config.levels(),
            budget: SampleLimit::of(config.max_samples),
            threads: thread_count(config),
            admission: Admission::here(),
            bindings: Bindings::default(),
            passes_if: true,
            sought: None,
            witnessing: TruthValues::NONE,
            #[cfg(feature = "mpi")]
            subclaim: 0,
        }
    }
}

/// Limits on the samples of each term.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SampleLimit {
    pub most: u64,
    /// A plan that is open after this many samples is put off, to be started again later. That is
    /// done only if it will get the same samples then, since new ones would be a second chance to err.
    pub patience: u64,
}

impl SampleLimit {
    pub fn of(most: u64) -> Self {
        SampleLimit { most, patience: u64::MAX }
    }
}
