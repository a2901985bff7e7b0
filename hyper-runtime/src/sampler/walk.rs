//! The step loop, which runs the paths of one sample.

use std::cell::Cell;

use super::batch::unlikely;
use super::{Batch, Doubt, Observer};
use crate::model::{Lockstep, PathList, Paths};
use crate::monitor::Reach;

/// Says at which step a path that is still undecided is cut off.
#[derive(Clone, Copy)]
pub(super) struct StepLimit {
    /// The last position that the observer could look at.
    reach: u64,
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

/// Steps the paths until `observer` has its sample.
#[inline(always)]
pub(super) fn walk<L: Lockstep, S: PathList, O: Observer<Paths<L, S>>>(
    batch: &Batch<'_>,
    paths: &mut Paths<L, S>,
    limit: &StepLimit,
    observer: &mut O,
) -> O::Sample {
    observer.reset();
    let mut counter = StepCounter { at: 0, stored: &batch.step };
    'absorbed: {
        if O::UNROLLS {
            // Eight steps for each test of the limit let the compiler jump from one phase of a
            // model straight to the next. A loop over them would not be unrolled reliably.
            //
            // Every way out is marked as unlikely. Otherwise the compiler takes the loop for a short
            // one, and does not inline a step of middle size that it would inline in a plain loop.
            macro_rules! early_step {
                () => {
                    if let Some(sample) = observer.observe_early(paths, counter.at) {
                        unlikely();
                        return sample;
                    }
                    if paths.moving.all_absorbed() {
                        unlikely();
                        break 'absorbed;
                    }
                    counter.at += 1;
                    paths.moving.advance();
                };
            }
            let end = observer.early_end().min(limit.checked_from).saturating_sub(7);
            loop {
                if counter.at >= end {
                    unlikely();
                    break;
                }
                early_step!();
                early_step!();
                early_step!();
                early_step!();
                early_step!();
                early_step!();
                early_step!();
                early_step!();
            }
        }
        loop {
            if let Some(sample) = observer.observe(paths, counter.at) {
                return sample;
            }
            if paths.moving.all_absorbed() {
                break;
            }
            if limit.is_reached(batch, counter.at) {
                limit.note_cut_off(batch, counter.at);
                return observer.cut_off();
            }
            counter.at += 1;
            paths.moving.advance();
        }
    }
    observer.absorb(paths, counter.at)
}

impl StepLimit {
    /// This is not inlined, or the compiler would test for a timeout again in each step.
    #[inline(never)]
    pub fn new(batch: &Batch<'_>, reach: Reach) -> Self {
        let config = &batch.context.check.config;
        let last = reach.limit(config.max_steps);
        StepLimit {
            reach: reach.last(),
            last,
            checked_from: if config.timeout.is_some() { 0 } else { last },
        }
    }

    #[inline(always)]
    pub fn is_reached(&self, batch: &Batch<'_>, at: u64) -> bool {
        if at < self.checked_from {
            return false;
        }
        unlikely();
        at >= self.last || batch.context.check.timed_out()
    }

    #[inline(always)]
    pub fn note_cut_off(&self, batch: &Batch<'_>, at: u64) {
        if at < self.reach {
            batch.doubt(Doubt::CutOff);
        }
    }
}
