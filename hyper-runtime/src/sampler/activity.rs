//! Records which sample each thread of a check is drawing, so that a watcher can name one that is stuck.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Context, LetLog, SampleAddress, Seeding, TermId};
use crate::bindings::Bindings;

thread_local! {
    static ATTACHED: RefCell<Option<(Activity, Arc<ThreadStatus>)>> = const { RefCell::new(None) };
}

/// The statuses of the threads that work for one check.
#[derive(Clone, Default)]
pub(crate) struct Activity(Arc<Mutex<Vec<Arc<ThreadStatus>>>>);

/// The status of one thread. It has a cache line to itself, since it is written for every sample.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct ThreadStatus {
    pub sample: AtomicU64,
    /// If several copies of a term read the same runs, this is the index of the one that reads now.
    pub member: AtomicUsize,
    batch: Mutex<Option<RunningBatch>>,
    /// The values so far of the input that this thread is drawing or setting up.
    input: Mutex<Option<Bindings>>,
}

struct RunningBatch {
    term: &'static str,
    seeding: Seeding,
    members: Vec<(TermId, Bindings)>,
    lets: LetLog,
    last_panic: Option<String>,
}

/// A sample of an outermost term that has begun and not ended.
#[derive(Clone)]
pub(crate) struct RunningSample {
    pub address: SampleAddress,
    pub term: &'static str,
    bindings: Bindings,
    /// The log stays empty unless the sample is stuck and has been started again.
    pub(super) lets: LetLog,
    /// The latest panic in its batch, which the model has caught or is still unwinding from.
    pub last_panic: Option<String>,
}

impl RunningSample {
    /// Returns the values of the quantifiers around the sample, and those of its `let`s that are known.
    pub fn input(&self) -> Bindings {
        self.bindings.followed_by(&self.lets.values())
    }
}

/// Marks its thread idle when it is dropped.
pub(super) struct OccupiedStatus(pub Arc<ThreadStatus>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Activity {
    /// Records here the samples that this thread draws from now on.
    pub fn attach(&self) {
        let status = Arc::<ThreadStatus>::default();
        let mut statuses = lock(&self.0);
        // A thread that has ended no longer holds its status.
        statuses.retain(|status| Arc::strong_count(status) > 1);
        statuses.push(Arc::clone(&status));
        drop(statuses);
        ATTACHED.set(Some((self.clone(), status)));
    }

    /// Returns the activity that a thread started by this one should attach to. A check that a
    /// model runs inside a sample counts as part of that sample, so its threads get none.
    pub(super) fn inherited() -> Option<Activity> {
        let (activity, status) = ATTACHED.with_borrow(Option::clone)?;
        lock(&status.batch).is_none().then_some(activity)
    }

    /// Returns the values so far of an input that is being drawn or set up.
    pub fn unfinished_input(&self) -> Option<Bindings> {
        lock(&self.0).iter().find_map(|status| lock(&status.input).clone())
    }

    /// Returns the samples that are being drawn, in order of their numbers.
    pub fn running(&self) -> Vec<RunningSample> {
        let mut samples: Vec<_> =
            lock(&self.0).iter().filter_map(|status| status.running()).collect();
        samples.sort_by_key(|sample| sample.address);
        samples
    }
}

impl ThreadStatus {
    /// Marks this thread as drawing from `sample` on for `members`, if it is attached and idle.
    pub(super) fn occupy<'b>(
        context: Context<'_>,
        sample: u64,
        lets: LetLog,
        members: impl Iterator<Item = (TermId, &'b Bindings)>,
    ) -> Option<OccupiedStatus> {
        let status = Self::of_this_thread()?;
        let mut batch = lock(&status.batch);
        if batch.is_some() {
            return None;
        }
        status.sample.store(sample, Ordering::Relaxed);
        status.member.store(0, Ordering::Relaxed);
        *batch = Some(RunningBatch {
            term: context.term.text,
            seeding: context.seeding,
            members: members.map(|(term, bindings)| (term, bindings.clone())).collect(),
            lets,
            last_panic: None,
        });
        drop(batch);
        Some(OccupiedStatus(status))
    }

    pub(super) fn record_panic(describe: impl FnOnce() -> String) {
        if let Some(status) = Self::of_this_thread()
            && let Some(batch) = &mut *lock(&status.batch)
        {
            batch.last_panic = Some(describe());
        }
    }

    fn of_this_thread() -> Option<Arc<ThreadStatus>> {
        ATTACHED.try_with(|attached| Some(Arc::clone(&attached.borrow().as_ref()?.1))).ok()?
    }

    fn running(&self) -> Option<RunningSample> {
        let batch = lock(&self.batch);
        let batch = batch.as_ref()?;
        let (term, bindings) = batch.members.get(self.member.load(Ordering::Relaxed))?.clone();
        let sample = self.sample.load(Ordering::Relaxed);
        Some(RunningSample {
            address: SampleAddress { sample, term, seeding: batch.seeding },
            term: batch.term,
            bindings,
            lets: batch.lets.clone(),
            last_panic: batch.last_panic.clone(),
        })
    }
}

/// Marks its thread as drawing or setting up an input, until it is ended or dropped.
pub(crate) struct Preparation(Option<Arc<ThreadStatus>>);

impl Preparation {
    pub fn begin(values: &Bindings) -> Self {
        let preparation = Preparation(ThreadStatus::of_this_thread());
        preparation.update(values);
        preparation
    }

    pub fn update(&self, values: &Bindings) {
        if let Some(status) = &self.0 {
            *lock(&status.input) = Some(values.clone());
        }
    }

    pub fn end(&mut self) {
        if let Some(status) = self.0.take() {
            *lock(&status.input) = None;
        }
    }
}

impl Drop for Preparation {
    fn drop(&mut self) {
        self.end();
    }
}

impl Drop for OccupiedStatus {
    fn drop(&mut self) {
        *lock(&self.0.batch) = None;
    }
}
