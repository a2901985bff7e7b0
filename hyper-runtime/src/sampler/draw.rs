//! The sampling loop. It is generic, so each term gets its own, with the model inlined.

use super::batch::unlikely;
use super::show::{Describer, offer_run, show};
use super::trace::trace;
use super::walk::{StepLimit, walk};
use super::{Batch, Column, Marks, Observer, Sample, Task, Use};
use crate::model::{Lockstep, PathList, Paths};

/// Carries out the batch's task on the paths that `start` makes.
#[inline]
pub fn draw<L: Lockstep, S: PathList>(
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
        (Task::Measure, _) => {
            if let Some(scale) = observer.scale() {
                batch.answer(scale);
            }
            return;
        }
        (Task::Trace { .. }, Some(describe)) if !L::IS_EMPTY => {
            return trace(batch, &start, describe, observer);
        }
        (Task::Show { .. } | Task::Trace { .. }, _) => return,
    };
    let limit = StepLimit::new(batch, observer.reach());
    let mut samples = batch.repeat(
        samples,
        #[inline(always)]
        || {
            let mut paths = start();
            let sample = walk(batch, &mut paths, &limit, &mut observer);
            note_usage(batch, &paths);
            if batch.keeps_runs
                && let Some(describe) = describe
                && let Some(level) = sample.level()
            {
                offer_run(batch, level, paths, describe);
            }
            sample
        },
    );
    observer.finish(&mut samples);
    batch.deliver(Column::of(samples));
}

/// Marks whether the current sample drew random numbers and took a step. Once the batch has all
/// of those marks, this costs one test.
#[inline(always)]
pub(super) fn note_usage<L: Lockstep, S: PathList>(batch: &Batch<'_>, paths: &Paths<L, S>) {
    let has_branch = paths.moving.usage().has_branch;
    let marks = |drew: bool, stepped: bool, branch_drew: bool| {
        (Marks::when(drew, Use::DrewRandomness).with(Marks::when(!L::IS_EMPTY, Use::HasMovingPath)))
            .with(Marks::when(stepped, Use::Stepped))
            .with(Marks::when(stepped && has_branch, Use::BranchStepped))
            .with(Marks::when(branch_drew, Use::BranchDrewRandomness))
    };
    if !batch.has_marks(marks(true, !L::IS_EMPTY, has_branch)) {
        unlikely();
        let moving = paths.moving.usage();
        batch.mark(marks(
            moving.any_drew || paths.still.usage().any_drew,
            batch.step.get() > 0,
            moving.branch_drew,
        ));
    }
}
