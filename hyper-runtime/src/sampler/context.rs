//! The state that is shared by all samples of a check, and by all samples of one term.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Column, Doubt, KeptRuns, Marks, TermId};
use crate::bindings::Bindings;
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::model::Stream;

/// The samples in baseline files come from this child of their seed's stream.
const FIXED_CHILD: u64 = u64::MAX - 2;

/// The settings of a running check, and whether its time is up.
pub(crate) struct CheckState {
    pub config: Config,
    timed_out: AtomicBool,
    /// A term that expects to be expensive leaves a message here when it is measured.
    forecasts: Mutex<Vec<String>>,
}

impl CheckState {
    pub fn new(config: Config) -> Self {
        CheckState { config, timed_out: AtomicBool::new(false), forecasts: Mutex::default() }
    }

    pub fn forecast(&self, text: String) {
        let mut forecasts = self.forecasts.lock().unwrap_or_else(PoisonError::into_inner);
        if !forecasts.contains(&text) {
            forecasts.push(text);
        }
    }

    pub fn take_forecasts(&self) -> Vec<String> {
        std::mem::take(&mut self.forecasts.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn time_out(&self) {
        self.timed_out.store(true, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn timed_out(&self) -> bool {
        self.timed_out.load(Ordering::Relaxed)
    }
}

/// How the samples of a kind of term must be drawn.
#[derive(Clone, Copy)]
pub(crate) struct DrawRules {
    pub placement: Placement,
    /// Whether a sample depends on its address alone, and so can be drawn again.
    pub is_repeatable: bool,
    /// Whether only the samples that meet a condition count, however few they are.
    pub is_conditional: bool,
    /// See [`Sample::MAY_BE_LOCAL`](super::Sample::MAY_BE_LOCAL).
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub has_local_samples: bool,
    /// Whether only the leading rank can draw its samples, on all its threads.
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub stays_on_leader: bool,
    /// Reads the samples that another rank drew.
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub decode: fn(&[u8]) -> Column,
}

impl DrawRules {
    /// Returns the rules for repeatable samples of type `S`, which any thread or rank may draw.
    pub const fn parallel<S: super::Sample>() -> Self {
        DrawRules {
            placement: Placement::Parallel,
            is_repeatable: true,
            is_conditional: false,
            has_local_samples: S::MAY_BE_LOCAL,
            stays_on_leader: false,
            decode: Column::decode::<S>,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// Samples are drawn on all threads and ranks.
    Parallel,
    /// Samples are drawn on one thread of the leading process, while it samples nothing else.
    Alone,
}

/// Identifies a nested test: its site in the formula, and which of the copies that quantifiers made.
pub(crate) type NestedAddress = [u64; 2];

/// The answer of a nested test, and its marks for the sample that asked.
pub(crate) type NestedAnswer = Result<(Result<bool, Doubt>, Marks), Error>;

/// Which generators a term's paths get.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Seeding {
    /// The generators are independent of those of any other term in the comparison.
    Own,
    /// All terms get the same generators, sample by sample and path by path. This is the method of
    /// common random numbers.
    Shared,
    /// The generators serve a pilot run before the test, and are independent of the test's own.
    Pilot,
    /// The generators follow from this seed alone, whatever the check and the term. Baselines use
    /// them to draw the same samples in a later run.
    Fixed(u64),
}

/// All that is needed to draw one sample of an outermost term again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SampleAddress {
    pub sample: u64,
    pub term: TermId,
    pub seeding: Seeding,
}

/// How the tests that are nested in the samples of a term may err.
#[derive(Clone, Copy)]
pub(crate) struct NestedLevels {
    /// Bounds the probability that any test errs, among those that `each_sample` does not cover.
    pub all: Level,
    /// If set, bounds the probability that any test which serves just one sample errs in that sample.
    pub each_sample: Option<Level>,
}

/// The state that all samples of one term share.
pub(crate) struct TermState {
    /// The term as it is written in the formula.
    pub text: &'static str,
    /// The values of the quantifiers around the term.
    pub bindings: Bindings,
    /// Whether any of its paths is declared with `let`.
    pub has_lets: bool,
    pub kept_runs: KeptRuns,
    pub rules: DrawRules,
    /// How many paths a sample runs.
    pub paths: u64,
    pub family: Option<Membership>,
    pub own_stream: Stream,
    pub shared_stream: Stream,
    pub nested_levels: NestedLevels,
    pub answers: Mutex<BTreeMap<NestedAddress, Arc<OnceLock<NestedAnswer>>>>,
}

impl TermState {
    /// Children 0 and 1 of each stream belong to nested tests, so the pilot takes child 2.
    pub fn stream(&self, seeding: Seeding) -> Stream {
        match seeding {
            Seeding::Own => self.own_stream,
            Seeding::Shared => self.shared_stream,
            Seeding::Pilot => self.own_stream.child(2),
            Seeding::Fixed(seed) => Stream::new(seed).child(FIXED_CHILD),
        }
    }

    /// Runs the test at `address` once, whichever thread comes to it first.
    pub fn once(
        &self,
        address: NestedAddress,
        test: impl FnOnce() -> NestedAnswer,
    ) -> NestedAnswer {
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(answers.entry(address).or_default());
        drop(answers);
        slot.get_or_init(test).clone()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub check: &'a CheckState,
    pub term: &'a TermState,
    /// This is the outermost term around `term`, or `term` itself if it is not nested.
    pub root: &'a TermState,
    pub seeding: Seeding,
}

/// A term's place among the copies of one term in the formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Membership {
    /// This is the index of the [`FamilySampler`](super::FamilySampler) that draws the term.
    pub sampler: usize,
    /// This is the term's number among that sampler's members.
    pub member: usize,
    /// This is the first member that has the same starts as this one.
    pub first: TermId,
}
