//! What all the samples of a check share, and all those of one term.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Column, Doubt};
use crate::config::Config;
use crate::error::Error;
use crate::level::Level;
use crate::model::Stream;

/// The settings of a running check, and whether its time is up.
pub(crate) struct CheckState {
    pub config: Config,
    timed_out: AtomicBool,
}

impl CheckState {
    pub fn new(config: Config) -> Self {
        CheckState { config, timed_out: AtomicBool::new(false) }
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
    /// Reads the samples that another rank drew.
    #[cfg_attr(not(feature = "mpi"), allow(dead_code))]
    pub decode: fn(&[u8]) -> Column,
}

impl DrawRules {
    /// Repeatable samples of type `S`, which any thread or rank may draw.
    pub fn parallel<S: super::Sample>() -> Self {
        DrawRules {
            placement: Placement::Parallel,
            is_repeatable: true,
            decode: Column::decode::<S>,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// On all threads and ranks.
    Parallel,
    /// On one thread of the leading process, while nothing else is sampled there.
    #[allow(dead_code)]
    Alone,
}

/// Identifies a nested test: its site in the formula, and which of the copies that quantifiers made.
pub(crate) type NestedAddress = [u64; 2];

/// The answer of a nested test.
pub(crate) type NestedAnswer = Result<Result<bool, Doubt>, Error>;

/// What all samples of one term share.
pub(crate) struct TermState {
    /// As it is written in the formula.
    pub text: &'static str,
    pub rules: DrawRules,
    pub stream: Stream,
    /// Bounds the chance that any test nested in any sample of this term errs.
    pub inner_level: Level,
    answers: Mutex<BTreeMap<NestedAddress, Arc<OnceLock<NestedAnswer>>>>,
}

impl TermState {
    pub fn new(text: &'static str, rules: DrawRules, stream: Stream, inner_level: Level) -> Self {
        TermState { text, rules, stream, inner_level, answers: Mutex::default() }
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
    /// The outermost term around this one, or this one itself.
    pub root: &'a TermState,
}
