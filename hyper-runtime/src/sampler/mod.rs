//! Runs monitors over fresh paths, and hands back the outcomes in sample order.

mod batch;
mod describe;
mod draw;
mod guard;
mod interner;
mod outcome;
mod pool;
mod source;

pub use batch::Batch;
pub use describe::{Probe, WithDebug, WithOrd, WithoutDebug, WithoutOrd};
pub use draw::{Over, Truth};
pub use interner::{ValueInterner, View};
#[cfg(feature = "mpi")]
pub(crate) use pool::Pool;
pub(crate) use {
    batch::{Context, MAX_QUANTIFIED, NestedAnswer, Origin, Rules, Task, too_many_values},
    guard::catch,
    interner::Values,
    outcome::{Amount, Chunk, Column, Doubt, Key, Mark, Marks, Outcome},
    pool::LocalHost,
    source::{SampleHost, Source, Terms},
};

/// A `P` or a `D`, numbered in source order within its check or nested test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermId(pub(crate) usize);

/// The generated code of one term. It is called once for each batch, never for each step.
pub type Sampler<'a> = dyn Fn(&Batch<'_>) + 'a;

/// The same for an outermost term, which threads share.
pub type SharedSampler<'a> = dyn Fn(&Batch<'_>) + Sync + 'a;
