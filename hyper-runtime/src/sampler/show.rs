//! Describes the states of a run for a report.
//!
//! Each term compiles the generic functions here again, so they leave what they can to plain ones.

use super::{Batch, KeptRun, ShownState};
use crate::model::{Lockstep, PathList, Paths};

/// Hands each path's state to the callback.
pub type Describer<'a, P> = dyn Fn(&P, &mut dyn FnMut(ShownState)) + 'a;

/// The paths at each position that was asked for.
pub(crate) type States = Vec<Vec<ShownState>>;

/// A [`Describer`] together with its paths, whatever their types.
type ShownRun<'a> = dyn Fn(&mut dyn FnMut(ShownState)) + 'a;

/// Answers with the states of the batch's sample at `positions`.
#[cold]
#[inline(never)]
pub(super) fn show<L: Lockstep, S: PathList>(
    batch: &Batch<'_>,
    positions: &[u64],
    start: &dyn Fn() -> Paths<L, S>,
    describe: &Describer<'_, Paths<L, S>>,
) {
    let mut paths = start();
    let mut at = 0;
    let mut shown = States::new();
    for &position in positions {
        while at < position && !batch.is_stopped() && !paths.moving.all_absorbed() {
            paths.moving.advance();
            at += 1;
        }
        shown.push(states_of(&|note| describe(&paths, note)));
    }
    batch.answer(shown);
}

/// Keeps the current sample as an example, if its level is the lowest or the highest so far.
///
/// The paths are copied to a place of their own, because lending them would keep them out of
/// registers in every sample.
#[inline(always)]
pub(super) fn offer_run<L: Lockstep, S: PathList>(
    batch: &Batch<'_>,
    level: f64,
    paths: Paths<L, S>,
    describe: &Describer<'_, Paths<L, S>>,
) {
    keep_if_record(batch, level, &move |note| describe(&paths, note));
}

#[cold]
fn keep_if_record(batch: &Batch<'_>, level: f64, run: &ShownRun<'_>) {
    let kept_runs = &batch.context.term.kept_runs;
    if kept_runs.is_record(level, false) || kept_runs.is_record(level, true) {
        let states = states_of(run);
        kept_runs.offer(KeptRun {
            sample: batch.sample.get(),
            step: batch.step.get(),
            level,
            states,
        });
    }
}

pub(super) fn states_of(run: &ShownRun<'_>) -> Vec<ShownState> {
    let mut states = Vec::new();
    run(&mut |state| states.push(state));
    states
}
