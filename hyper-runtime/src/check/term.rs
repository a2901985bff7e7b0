//! What the check knows of a term.

use crate::error::Error;
use crate::sampler::DrawRules;
use crate::stats::{Accumulator, Interval};

/// A kind of term, such as a probability. `docs/architecture.md` says how to add one.
pub(crate) trait TermKind: Sync {
    /// Its name in formulas and in the rows of a report.
    fn symbol(&self) -> &'static str;

    fn draw_rules(&self) -> DrawRules;

    /// An accumulator that has had no sample. `measure` asks the term's generated code for its range.
    fn accumulator(&self, measure: Measure<'_>) -> Result<Box<dyn Accumulator>, Error>;
}

pub(crate) type Measure<'a> = &'a dyn Fn() -> Result<Interval, Error>;

/// A [`TermKind`], as generated code names it.
#[derive(Clone, Copy)]
pub struct Kind(pub(crate) &'static dyn TermKind);

/// What the macro knows of a term.
pub struct TermSpec {
    pub text: &'static str,
    pub kind: Kind,
    /// Whether there is another term in it.
    pub nests: bool,
    /// For each of its premises, what to say if it never holds.
    pub premises: &'static [&'static str],
}
