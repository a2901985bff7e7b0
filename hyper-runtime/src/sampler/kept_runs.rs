//! Keeps runs of a term as they are drawn, for code whose runs cannot be drawn again.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One path of a sample, at one position.
#[derive(Clone)]
pub struct ShownState {
    pub name: &'static str,
    /// This is `None` if the state's type has no `Debug`.
    pub debug: Option<String>,
    /// Whether the path could be stepped, although its term reads only its start.
    pub is_never_stepped: bool,
    /// Whether its type rules out a change through a shared reference.
    pub is_plain: bool,
}

/// The last states of one sample.
#[derive(Clone)]
pub(crate) struct KeptRun {
    pub sample: u64,
    pub step: u64,
    /// See [`Sample::level`](super::Sample::level).
    pub level: f64,
    pub states: Vec<ShownState>,
}

/// The first runs that had the lowest and the highest level so far.
pub(crate) struct KeptRuns {
    /// The bits of their two levels, which the sampling loop reads without the lock.
    levels: [AtomicU64; 2],
    runs: Mutex<[Option<KeptRun>; 2]>,
}

impl Default for KeptRuns {
    fn default() -> Self {
        let levels = [f64::INFINITY, f64::NEG_INFINITY].map(|level| level.to_bits().into());
        KeptRuns { levels, runs: Mutex::default() }
    }
}

impl KeptRuns {
    /// Whether a run of this level would be the lowest so far, or the highest if `high`.
    pub fn is_record(&self, level: f64, high: bool) -> bool {
        let record = f64::from_bits(self.levels[usize::from(high)].load(Ordering::Relaxed));
        if high { level > record } else { level < record }
    }

    pub fn offer(&self, run: KeptRun) {
        let mut runs = self.lock();
        for high in [false, true] {
            if self.is_record(run.level, high) {
                self.levels[usize::from(high)].store(run.level.to_bits(), Ordering::Relaxed);
                runs[usize::from(high)] = Some(run.clone());
            }
        }
    }

    pub fn get(&self, high: bool) -> Option<KeptRun> {
        self.lock()[usize::from(high)].clone()
    }

    fn lock(&self) -> MutexGuard<'_, [Option<KeptRun>; 2]> {
        self.runs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
