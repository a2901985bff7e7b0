//! `@baseline`: compares a term with what it was when it was recorded.
//!
//! A baseline is a stated value with a radius. Before a plan is tested, the [`Ledger`] finds or records an
//! [`Entry`] for each comparison that has one. That comparison's [`Subject`] then restates it as an
//! ordinary comparison, which allows for the radius. Beside its tests runs a `short_cut`, which passes
//! code that repeats the recorded samples.
//!
//! Nothing here knows about files. The harness lends a [`BaselineStore`].

mod book;
mod comparison;
mod entry;
mod ledger;
mod recording;
mod short_cut;

pub(crate) use comparison::AgainstBaseline;
pub(crate) use entry::{Digests, Entry, Recorded, RecordedNumber, RecordedRow, Table};
pub(crate) use ledger::Ledger;
pub(crate) use recording::{Look, Recorder};
pub(crate) use short_cut::Word;

use super::judge::Judge;
use super::plan::{BuiltPlan, Node};
use super::{Comparison, Label, RunOptions, StartContext, Warning};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::report::Detail;
use crate::sampler::{Column, TermId};
use crate::stats::{Accumulators, Rounds};

/// This share of each error bound is set aside for a recording that is wrong.
const RECORDED_PART: f64 = 0.5;

/// What `HYPERPCTL_BASELINE` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaselineMode {
    /// Nothing is written.
    Check,
    /// Entries that are missing are recorded.
    Record,
    /// All entries are recorded again, and those that are not used are dropped.
    Update,
}

/// Where the entries of one test are kept.
pub(crate) trait BaselineStore: Sync {
    fn mode(&self) -> BaselineMode;

    /// Returns the stored entries. If all are to be recorded again, a damaged store counts as empty.
    fn load(&self) -> Result<Vec<Entry>, Error>;

    /// Replaces all entries, and returns whether that changed anything.
    fn save(&self, entries: &[Entry]) -> Result<bool, Error>;

    /// Notes that the verdict rests on a comparison with one of the entries.
    fn note_use(&self);

    /// Returns the test's value in `args`, which each new entry notes.
    fn case(&self) -> &str;

    /// Names the store in messages.
    fn name(&self) -> &str;

    /// Returns lines for the end of an error message, which give the command that runs in `mode`.
    fn advice(&self, mode: BaselineMode) -> String;
}

/// A comparison with `@baseline` in it, for one kind of term.
pub(crate) trait Subject: Sync {
    fn term(&self) -> TermId;

    /// Describes the comparison as [`Comparison::fingerprint`] does, without the recorded value.
    fn fingerprint(&self) -> String;

    /// Refuses a comparison that could not be tested, before a recording is spent on it. Returns its δ, as
    /// far as that is known without samples.
    fn validate(&self, context: &StartContext<'_>) -> Result<f64, Error>;

    /// Makes a recorder whose result is precise enough for this comparison, and is wrong with
    /// probability at most `level`.
    fn recorder<'s>(
        &'s self,
        context: &'s StartContext<'s>,
        level: Level,
    ) -> Result<Box<dyn Recorder + 's>, Error>;

    /// Restates the comparison with the `recorded` value in it. If that does not suit the
    /// comparison, `unfit` makes the error from words such as "is too coarse".
    fn restate<'s>(
        &'s self,
        recorded: &Recorded,
        context: &StartContext<'_>,
        unfit: &dyn Fn(String) -> Error,
    ) -> Result<Restated<'s>, Error>;

    /// Converts the term's samples to words that are the same in every process.
    fn words(&self, rounds: &Rounds<'_>, accumulators: &Accumulators) -> Vec<Word>;

    /// Converts the term's samples for the restated comparison, if that needs them in another form.
    fn translate(&self, _rounds: &Rounds<'_>) -> Option<Column> {
        None
    }

    /// Returns a mistake in the formula that [`Self::translate`] found.
    fn fault(&self, _label: &Label) -> Option<Error> {
        None
    }
}

/// An ordinary comparison that stands in for one with `@baseline`.
pub(crate) struct Restated<'s> {
    pub comparison: &'s dyn Comparison,
    /// Whether the user's claim is the negation of `comparison`.
    pub is_negated: bool,
    /// The width of the band that the user was promised.
    pub delta: f64,
    /// The width of the band at which `comparison` must be tested to keep that promise.
    pub tested_delta: f64,
    /// The claim is true, or in its band, if less than this share of the runs differ from the
    /// recorded code's. The share is 0 if even unchanged code does not satisfy the claim.
    pub tolerated_share: Box<dyn Fn(&Accumulators) -> f64 + 's>,
    /// Changes the report of `comparison` into one about the baseline.
    pub amend: Box<dyn Fn(&mut Detail) + 's>,
    /// Why a pass would mean less than it seems to.
    pub warning: Option<Warning>,
}

/// One comparison of the plan that needs an entry.
struct EntryRequest<'a> {
    comparison: &'a AgainstBaseline<'a>,
    context: StartContext<'a>,
    delta: f64,
    /// Whether a sample of its term is fixed by a seed that the baseline may choose.
    has_digests: bool,
    /// These three are as in the [`Entry`] that it would be recorded in.
    term: String,
    bindings: String,
    sources: Vec<String>,
}

/// Returns the part of `levels` that is left for the tests of `built`.
pub(super) fn levels_for_tests(built: &BuiltPlan<'_>, levels: Levels) -> Levels {
    let has_baselines = built.nodes.iter().any(Node::is_baseline);
    if has_baselines { levels.part(1.0 - RECORDED_PART) } else { levels }
}

/// Tells the store if a comparison with `@baseline` is among those that decided the plan.
pub(super) fn note_use(judge: &Judge<'_>, options: RunOptions<'_>) {
    if let Some(store) = options.baselines
        && judge.causes().into_iter().any(|index| judge.built.nodes[index].is_baseline())
    {
        store.note_use();
    }
}
