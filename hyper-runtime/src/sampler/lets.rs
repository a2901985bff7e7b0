//! Finds the `let` values of a sample that failed or is stuck, by starting that sample again.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::pool::spawn_scoped;
use super::{Activity, Batch, LetLog, Probe, SampleAddress, SampleOrigin, Task, Terms};
use crate::bindings::Binding;
use crate::error::Error;
use crate::model::Path;

/// Code with its own randomness gets this many tries to fail again for each sample that it needed
/// the first time, but no more time than [`RETRY_TIME`].
const RETRIES_PER_SAMPLE: u64 = 20;
const RETRY_TIME: Duration = Duration::from_secs(1);
const POLLING_PERIOD: Duration = Duration::from_millis(250);

/// Logs one `let` of a term. Generated code says how to format its value only after the term's
/// other code, since that may be what tells the compiler its type.
pub struct LetLogger<'a, M> {
    log: Option<&'a LetLog>,
    variable: &'static str,
    debug: Cell<fn(&M) -> Option<String>>,
}

impl<'a, M> LetLogger<'a, M> {
    #[inline(always)]
    pub fn new(batch: &'a Batch<'_>, variable: &'static str) -> Self {
        LetLogger { log: batch.let_log.as_ref(), variable, debug: Cell::new(|_| None) }
    }

    #[inline(always)]
    pub fn probe(&self) -> Probe<M> {
        Probe::NEW
    }

    #[inline(always)]
    pub fn format_with(&self, debug: fn(&M) -> Option<String>) {
        self.debug.set(debug);
    }

    /// The path goes through a box, because lending it would keep it out of registers in every sample.
    #[inline(always)]
    pub fn log(&self, path: Path<M>) -> Path<M> {
        match self.log {
            None => path,
            Some(log) => *self.write(log, Box::new(path)),
        }
    }

    #[cold]
    #[inline(never)]
    fn write(&self, log: &LetLog, path: Box<Path<M>>) -> Box<Path<M>> {
        if let Some(value) = self.debug.get()(path.state()) {
            log.push(Binding { variable: self.variable, value });
        }
        path
    }
}

impl Terms<'_> {
    /// Adds to `fault` the `let` values of its sample, if that fails in the same way again.
    pub fn name_lets(&self, address: SampleAddress, fault: Error) -> Error {
        let SampleAddress { term, seeding, sample } = address;
        if !self.states[term.0].has_lets {
            return fault;
        }
        let is_external = self.origin(term) == SampleOrigin::External;
        let tries = if is_external { RETRIES_PER_SAMPLE.saturating_mul(sample + 1) } else { 1 };
        let started = Instant::now();
        for _ in (0..tries).take_while(|_| started.elapsed() < RETRY_TIME) {
            let log = LetLog::default();
            let batch = self.run_with(term, seeding, Task::Draw(sample..sample + 1), |batch| {
                batch.let_log = Some(log.clone());
            });
            if batch.into_chunk().fault.is_some_and(|again| again.has_cause_of(&fault)) {
                return fault.with_inner_input(&log.values());
            }
        }
        fault
    }

    /// Runs `work`. If a sample is still running after the timeout, another thread starts that sample
    /// again, so that the watcher of the check can name its `let` values.
    pub fn naming_stuck_lets<T>(&self, work: impl FnOnce() -> T) -> T {
        let config = &self.check.config;
        let is_useful = config.timeout.is_some()
            && SampleOrigin::of_models(config) == SampleOrigin::Seed
            && self.states.iter().any(|state| state.has_lets);
        let activity = if is_useful { Activity::inherited() } else { None };
        let Some(activity) = activity else { return work() };
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            // Without this thread, the message only lacks the values.
            let _ = spawn_scoped(scope, move || {
                let mut was_timed_out = false;
                while ended.recv_timeout(POLLING_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if was_timed_out {
                        return self.restart_oldest_sample(&activity);
                    }
                    was_timed_out = self.check.timed_out();
                }
            });
            work()
        })
    }

    fn restart_oldest_sample(&self, activity: &Activity) {
        let Some(stuck) = activity.running().into_iter().next() else { return };
        let SampleAddress { term, seeding, sample } = stuck.address;
        if self.states[term.0].has_lets {
            let task = Task::Show { sample, positions: Vec::new() };
            self.run_with(term, seeding, task, |batch| batch.let_log = Some(stuck.lets));
        }
    }
}
