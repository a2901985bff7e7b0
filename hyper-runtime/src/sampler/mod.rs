//! Runs observers over fresh paths, and hands back the samples in order.

mod activity;
mod admission;
mod batch;
mod closures;
mod column;
mod context;
mod draw;
mod exclusive;
mod family;
mod guard;
mod kept_runs;
mod let_log;
mod lets;
mod marks;
mod observer;
mod outcome;
mod pool;
mod probe;
mod reading;
mod replay;
mod rows;
mod show;
mod source;
mod trace;
mod walk;

pub use batch::{Batch, Scale};
pub use closures::{Over, Truth};
pub use column::{Column, Fingerprint, Sample};
pub use draw::draw;
pub use family::{draw_shared, is_cheap_to_clone};
pub use kept_runs::ShownState;
pub use lets::LetLogger;
pub use observer::Observer;
pub use outcome::Outcome;
pub use probe::{Fallback, Probe, SecondChoice};
pub use reading::Reading;
#[cfg(feature = "mpi")]
pub(crate) use source::Peers;
use {activity::ThreadStatus, guard::RunningCheck, let_log::LetLog};
pub(crate) use {
    activity::{Activity, Preparation, RunningSample},
    admission::Admission,
    batch::{MAX_QUANTIFIED, Task, too_many_values},
    column::Chunk,
    context::{
        CheckState, Context, DrawRules, Membership, NestedAddress, NestedAnswer, NestedLevels,
        Placement, SampleAddress, Seeding, TermState,
    },
    exclusive::ExclusiveSource,
    family::FamilySampler,
    guard::{catch, forget_panics, print_panics_at_once},
    kept_runs::{KeptRun, KeptRuns},
    marks::{Doubt, Mark, Marks, Use},
    pool::{LocalHost, ThreadShare, map_on_threads, spawn_detached, thread_count},
    reading::Condition,
    replay::{Replay, SampleOrigin},
    rows::Rows,
    show::States,
    source::{HostedPlan, SampleHost, Source, TermGroup, Terms},
    trace::TracedRun,
};
#[cfg(feature = "mpi")]
pub(crate) use {column::LocalSamples, pool::Pool};

/// A term, numbered in source order within its check or nested test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct TermId(pub(crate) usize);

/// The generated code of one term. It is called once for each batch, never for each step.
pub type Sampler<'a> = dyn Fn(&Batch<'_>) + 'a;

/// The generated code of an outermost term, which several threads call at once.
pub type SharedSampler<'a> = dyn Fn(&Batch<'_>) + Sync + 'a;
