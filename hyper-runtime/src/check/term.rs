//! What the check knows of a term.

use crate::error::Error;
use crate::sampler::{DrawRules, Scale};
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
}

/// Asks a term's generated code for its scale.
pub(crate) type Measure<'a> = &'a dyn Fn() -> Result<Scale, Error>;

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
