//! Runs monitors over fresh paths, and hands back the outcomes in sample order.

mod batch;
mod describe;
mod draw;
mod guard;
mod outcome;
mod pool;
mod source;
mod table;

pub use batch::Batch;
pub use describe::{Probe, WithDebug, WithOrd, WithoutDebug, WithoutOrd};
pub use draw::{Over, Truth};
#[cfg(feature = "mpi")]
pub(crate) use pool::Pool;
pub use table::{Table, View};
pub(crate) use {
    batch::{Context, Finding, MAX_QUANTIFIED, Origin, Rules, Task, too_many_values},
    guard::catch,
    outcome::{Amount, Chunk, Column, Doubt, Key, Mark, Marks, Outcome},
    pool::ThisMachine,
    source::{Source, Terms, Venue},
    table::Values,
};

/// A `P` or a `D`, numbered in source order within its check or nested test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermId(pub(crate) usize);

/// The generated code of one term. It is called once for each batch, never for each step.
pub type Sampler<'a> = dyn Fn(&Batch<'_>) + 'a;

/// The same for an outermost term, which threads share.
pub type SharedSampler<'a> = dyn Fn(&Batch<'_>) + Sync + 'a;
