//! What the check knows of a term.

use super::{Advice, SamplesSoFar};
use crate::error::Error;
use crate::report::Detail;
use crate::sampler::{DrawRules, Scale, TermId};
use crate::stats::Accumulator;

/// A kind of term, such as a probability. `docs/architecture.md` says how to add one.
#[derive(Clone, Copy)]
pub struct TermKind {
    /// Its name in formulas and in the rows of a report.
    pub(crate) symbol: &'static str,
    pub(crate) rules: DrawRules,
    /// Makes an accumulator that has had no sample.
    pub(crate) accumulator: fn(Measure<'_>) -> Result<Box<dyn Accumulator>, Error>,
    /// Does the same for samples that are each wrong with at most this probability. Only the
    /// probability of an event can allow for that.
    pub(crate) biased_accumulator: Option<fn(f64) -> Box<dyn Accumulator>>,
    pub(crate) commentary: Option<Commentary>,
}

/// What a number adds to the report of any comparison that it stands in.
#[derive(Clone, Copy)]
pub(crate) struct Commentary {
    /// Adds notes and parts about a term, which the rows call by this name.
    pub describe: fn(TermId, &str, &SamplesSoFar<'_>, &mut Detail),
    pub advise: fn(TermId, &SamplesSoFar<'_>) -> Advice,
}

impl SamplesSoFar<'_> {
    /// Returns the advice of those of `terms` that have a [`Commentary`].
    pub(super) fn advice_on(&self, terms: Vec<TermId>) -> impl Iterator<Item = Advice> {
        let advise = |term: TermId| Some((self.terms[term.0].kind.commentary?.advise)(term, self));
        terms.into_iter().filter_map(advise)
    }
}

/// What an accumulator may need to know before its first sample.
pub(crate) struct Measure<'a> {
    pub(super) scale: &'a dyn Fn() -> Result<Scale, Error>,
    /// All terms of the plan, among which any cap on memory is shared.
    pub terms: &'a [&'static TermSpec],
}

impl Measure<'_> {
    /// Asks the term's generated code for its scale.
    pub fn scale(&self) -> Result<Scale, Error> {
        (self.scale)()
    }
}

/// What the macro knows of a term.
pub struct TermSpec {
    pub text: &'static str,
    pub kind: TermKind,
    /// How many paths a sample runs.
    pub paths: u64,
    /// Whether any of its paths is declared with `let`.
    pub has_lets: bool,
    /// Whether there is another term in it.
    pub nests: bool,
    /// For each of its premises, what to say if it never holds.
    pub premises: &'static [&'static str],
}
