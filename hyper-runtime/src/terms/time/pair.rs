//! Times both sides once, so that nothing of our own making tells them apart.
//!
//! The inputs pass through three stages: they are built, cloned, and moved in turn to one place to
//! be timed. A fresh coin decides the order at each stage, as an index and never as a branch around
//! the work. Each stage keeps its results in its own order, so the side that is timed first is the
//! exclusive or of all three coins. What one coin or two leave in the heap, the caches and the
//! predictors is therefore independent of it. A single coin that indexed by side would not do: the
//! address that it selects can change the next reading by a tenth of a nanosecond, which `==` finds.

use std::hint::black_box;
use std::mem;
use std::time::Duration;

use rand::Rng;

use super::clock::nanoseconds;
use crate::model::PathRng;
use crate::sampler::{Batch, Column, Sample, Task};

/// The nanoseconds that the left side took, and the right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimedPair(pub [u64; 2]);

impl Sample for TimedPair {
    const BYTES: usize = 16;

    fn encode(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.0.iter().flat_map(|time| time.to_le_bytes()));
    }

    fn decode(bytes: &[u8]) -> Self {
        TimedPair([0, 8].map(|from| u64::from_le_bytes(std::array::from_fn(|at| bytes[from + at]))))
    }
}

/// The generators of one side's paths.
pub struct Generators<'a> {
    batch: &'a Batch<'a>,
    side: usize,
}

impl Generators<'_> {
    /// Generator 0 of a sample tosses the coins, and the sides share out the rest.
    pub fn rng(&self, path: u64) -> PathRng {
        self.batch.rng(1 + 2 * path + self.side as u64)
    }
}

/// Both sides, as one piece of work on inputs of one type.
pub(super) struct Experiment<'a, T> {
    /// Builds the input of the side with this number.
    pub start: &'a dyn Fn(usize, &Generators<'_>) -> T,
    /// `None` if the input is not `Clone`.
    pub clone: &'a dyn Fn(&T) -> Option<T>,
    pub work: &'a dyn Fn(&T) -> Duration,
}

impl<T> Experiment<'_, T> {
    pub fn draw(&self, batch: &Batch<'_>) {
        if let Task::Draw(samples) = &batch.task {
            batch.deliver(Column::of(batch.repeat(samples.clone(), || self.time_pair(batch))));
        }
    }

    fn time_pair(&self, batch: &Batch<'_>) -> TimedPair {
        let coins = batch.rng(0).next_u64();
        let order = |stage: u32| {
            let first = (black_box(coins) >> stage & 1) as usize;
            [first, first ^ 1]
        };
        let mut built = order(0).map(|side| Some((self.start)(side, &Generators { batch, side })));
        // Two starts allocate and touch memory in different ways, and two clones in the same way.
        let mut ready = order(1)
            .map(|at| built[at].as_ref().and_then(self.clone).or_else(|| built[at].take()));
        let mut times = time_in_turn(&mut order(2).map(|at| ready[at].take()), self.work);
        // An order of two is its own inverse.
        for stage in [2, 1, 0] {
            times = order(stage).map(|at| times[at]);
        }
        TimedPair(times.map(nanoseconds))
    }
}

/// It is not told which input is whose. Neither is dropped until both have been timed.
#[inline(never)]
fn time_in_turn<T>(queue: &mut [Option<T>; 2], work: &dyn Fn(&T) -> Duration) -> [Duration; 2] {
    let (mut place, mut times) = (None, [Duration::ZERO; 2]);
    for (input, time) in black_box(queue).iter_mut().zip(&mut times) {
        mem::swap(&mut place, input);
        // The compiler cannot know this function, and so cannot make a second copy of it.
        *time = place.as_ref().map_or(Duration::ZERO, black_box(work));
        mem::swap(&mut place, input);
    }
    times
}
