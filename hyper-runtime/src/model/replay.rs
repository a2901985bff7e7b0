//! Notices when a sample draws from a clone of a generator that is older than the sample.
//!
//! Such a generator is stored in a set-up, a captured variable or an outer path, so every sample
//! gets the same numbers from it. New numbers would be wrong if the rest of the stored state was
//! computed from the old ones. So the clone stays exact, and the check warns.

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no other sample in this process has. It never reaches a result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SampleId(u64);

const NO_SAMPLE: SampleId = SampleId(0);

static UNUSED_IDS: AtomicU64 = AtomicU64::new(1);

thread_local! {
    static CURRENT: Cell<SampleId> = const { Cell::new(NO_SAMPLE) };
    static HAS_REPLAYED: Cell<bool> = const { Cell::new(false) };
}

/// How a generator stands to the samples.
#[derive(Clone, Copy)]
pub(super) enum Birth {
    During(SampleId),
    /// It is a clone of a stored generator, and had this `Place::cursor` when it was made.
    Replay(u64),
}

impl Birth {
    pub fn now() -> Self {
        Birth::During(CURRENT.get())
    }

    /// Gives the birth of an exact copy that begins at `cursor`. The checker's own copies read
    /// an outer path on purpose, so they pass on a replay but may not begin one.
    pub fn of_copy(self, cursor: u64, may_begin_replay: bool) -> Self {
        let current = CURRENT.get();
        match self {
            Birth::During(sample) if !may_begin_replay || sample == current => Birth::now(),
            _ if current == NO_SAMPLE => Birth::now(),
            _ => Birth::Replay(cursor),
        }
    }

    /// Whether it was made on a thread that was drawing no sample.
    pub fn is_outside_samples(self) -> bool {
        matches!(self, Birth::During(NO_SAMPLE))
    }

    /// A clone that is never drawn from does no harm, so a replay counts only once it has moved.
    #[inline]
    pub fn note_drop(self, cursor: u64) {
        if matches!(self, Birth::Replay(first) if first != cursor) {
            HAS_REPLAYED.set(true);
        }
    }
}

/// Tells generators which sample of a batch this thread is drawing. The batch may be nested in
/// another sample, which is resumed when this is dropped.
pub(crate) struct SampleScope {
    /// A sample's id is its number plus this.
    offset: u64,
    outer: (SampleId, bool),
}

impl SampleScope {
    pub fn enter(samples: &Range<u64>) -> Self {
        let first = UNUSED_IDS.fetch_add(samples.end - samples.start, Ordering::Relaxed);
        let outer = (CURRENT.get(), HAS_REPLAYED.replace(false));
        SampleScope { offset: first.wrapping_sub(samples.start), outer }
    }

    #[inline(always)]
    pub fn begin(&self, sample: u64) {
        CURRENT.set(SampleId(sample.wrapping_add(self.offset)));
    }

    /// Whether the sample has replayed a stored generator. Its paths must have been dropped.
    #[inline(always)]
    pub fn take_replay(&self) -> bool {
        HAS_REPLAYED.get() && HAS_REPLAYED.replace(false)
    }
}

impl Drop for SampleScope {
    #[inline]
    fn drop(&mut self) {
        CURRENT.set(self.outer.0);
        HAS_REPLAYED.set(self.outer.1);
    }
}
