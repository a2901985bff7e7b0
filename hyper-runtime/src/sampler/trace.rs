//! Draws new samples and notes their steps, to show a run of code that cannot be replayed.

use std::collections::VecDeque;

use super::show::{Describer, states_of};
use super::{Batch, Observer, Sample, ShownState, Task};
use crate::model::{Lockstep, PathList, Paths};

/// How many positions are kept from the start of a run, and from its end.
const HEAD: usize = 3;
const TAIL: usize = 12;
/// Describing every step is slow, so a longer run is given up.
const MOST_STEPS: u64 = 10_000;

pub(crate) struct TracedRun {
    pub sample: u64,
    /// See [`Sample::level`].
    pub level: f64,
    pub positions: VecDeque<(u64, Vec<ShownState>)>,
}

/// Is given each position of a run with its states, and returns whether the run may go on.
type Note<'a> = dyn FnMut(u64, Vec<ShownState>) -> bool + 'a;

/// Carries out [`Task::Trace`]. Each term compiles this again, so it leaves what it can to [`find`].
#[cold]
#[inline(never)]
pub(super) fn trace<L: Lockstep, S: PathList>(
    batch: &Batch<'_>,
    start: &dyn Fn() -> Paths<L, S>,
    describe: &Describer<'_, Paths<L, S>>,
    mut observer: impl Observer<Paths<L, S>>,
) {
    observer.reach();
    find(batch, &mut |note| {
        let mut paths = start();
        observer.reset();
        let mut at = 0;
        while note(at, states_of(&|each| describe(&paths, each))) {
            if let Some(sample) = observer.observe(&paths, at) {
                return sample.level();
            }
            if paths.moving.all_absorbed() {
                return observer.absorb(&paths, at).level();
            }
            paths.moving.advance();
            at += 1;
        }
        None
    });
}

/// `run` draws the batch's current sample, and returns its level.
fn find(batch: &Batch<'_>, run: &mut dyn FnMut(&mut Note<'_>) -> Option<f64>) {
    let Task::Trace { samples, level: wanted, is_high } = batch.task.clone() else { return };
    let last = MOST_STEPS.min(batch.context.check.config.max_steps);
    for sample in samples.take_while(|_| !batch.is_stopped()) {
        batch.sample.set(sample);
        let mut positions = VecDeque::new();
        let level = run(&mut |at, states| {
            if positions.len() == HEAD + TAIL {
                positions.remove(HEAD);
            }
            positions.push_back((at, states));
            at <= last && !batch.is_stopped()
        });
        if let Some(level) =
            level.filter(|&level| if is_high { level >= wanted } else { level <= wanted })
        {
            return batch.answer(TracedRun { sample, level, positions });
        }
    }
}
