//! The sampling loop. It is generic, so each term gets its own, with the model inlined.

use std::cell::Cell;

use super::{Batch, Column, Doubt, Sample, Task};
use crate::model::{Lockstep, Paths};
use crate::monitor::Reach;

/// Reads one sample from the paths `P` while they unfold. Each kind of term has its own.
pub trait Observer<P> {
    type Sample: Sample;

    /// How far along the paths it can look. It is called once, before any sample.
    fn reach(&mut self) -> Reach;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Sees position `at`. It is called for 0, 1, 2, … until it gives the sample.
    fn observe(&mut self, paths: &P, at: u64) -> Option<Self::Sample>;

    /// The sample, given that the states just observed at `at` last for ever.
    fn absorb(&mut self, paths: &P, at: u64) -> Self::Sample;

    /// The sample, given that the paths are not stepped any further.
    fn cut_off(&mut self) -> Self::Sample;

    /// Gets the batch's samples before they are handed on.
    fn finish(self, _samples: &mut [Self::Sample])
    where
        Self: Sized,
    {
    }
}

/// Hands each path's name and, if it has `Debug`, its state to the callback.
pub type Describer<'a, P> = dyn Fn(&P, &mut dyn FnMut(&'static str, Option<String>)) + 'a;

/// For each position that was asked for, each path's name and state.
pub(crate) type States = Vec<Vec<(&'static str, String)>>;

/// When a path that is still undecided is stopped.
#[derive(Clone, Copy)]
struct StepLimit {
    reach: Reach,
    last: u64,
    /// The first position at which the path may have to stop, so that one test serves for `last`
    /// and for the timeout.
    checked_from: u64,
}

/// A path's position. It stays in a register, and is stored when the path ends or unwinds.
struct StepCounter<'a> {
    at: u64,
    stored: &'a Cell<u64>,
}

impl Drop for StepCounter<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.stored.set(self.at);
    }
}

/// Carries out the batch's task on the paths that `start` makes.
#[inline]
pub fn draw<L: Lockstep, S>(
    batch: &Batch<'_>,
    start: impl Fn() -> Paths<L, S>,
    describe: Option<&Describer<'_, Paths<L, S>>>,
    mut observer: impl Observer<Paths<L, S>>,
) {
    let samples = match (&batch.task, describe) {
        (Task::Draw(samples), _) => samples.clone(),
        (Task::Show { positions, .. }, Some(describe)) => {
            return show(batch, positions, &start, describe);
        }
        _ => return,
    };
    let limit = StepLimit::new(batch, observer.reach());
    let mut samples = batch.repeat(
        samples,
        #[inline(always)]
        || walk(batch, &mut start(), limit, &mut observer),
    );
    observer.finish(&mut samples);
    batch.deliver(Column::of(samples));
}

/// Steps the paths until `observer` has its sample.
#[inline(always)]
fn walk<L: Lockstep, S, O: Observer<Paths<L, S>>>(
    batch: &Batch<'_>,
    paths: &mut Paths<L, S>,
    limit: StepLimit,
    observer: &mut O,
) -> O::Sample {
    observer.reset();
    let mut counter = StepCounter { at: 0, stored: &batch.step };
    loop {
        let at = counter.at;
        if let Some(sample) = observer.observe(paths, at) {
            return sample;
        }
        if paths.moving.all_absorbed() {
            return observer.absorb(paths, at);
        }
        if limit.is_reached(batch, at) {
            limit.note_cut_off(batch, at);
            return observer.cut_off();
        }
        counter.at += 1;
        paths.moving.advance();
    }
}

impl StepLimit {
    fn new(batch: &Batch<'_>, reach: Reach) -> Self {
        let config = &batch.context.check.config;
        let last = reach.limit(config.max_steps);
        StepLimit { reach, last, checked_from: if config.timeout.is_some() { 0 } else { last } }
    }

    #[inline(always)]
    fn is_reached(self, batch: &Batch<'_>, at: u64) -> bool {
        at >= self.checked_from && (at >= self.last || batch.context.check.timed_out())
    }

    #[cold]
    fn note_cut_off(self, batch: &Batch<'_>, at: u64) {
        if self.reach.goes_past(at) {
            batch.doubt(Doubt::CutOff);
        }
    }
}

#[cold]
#[inline(never)]
fn show<L: Lockstep, S>(
    batch: &Batch<'_>,
    positions: &[u64],
    start: &dyn Fn() -> Paths<L, S>,
    describe: &Describer<'_, Paths<L, S>>,
) {
    let (mut paths, mut at, mut shown) = (start(), 0, States::new());
    for &position in positions {
        while at < position && !paths.moving.all_absorbed() && !batch.is_stopped() {
            paths.moving.advance();
            at += 1;
        }
        let mut states = Vec::new();
        describe(&paths, &mut |name, state| states.extend(state.map(|state| (name, state))));
        shown.push(states);
    }
    batch.answer(shown);
}
