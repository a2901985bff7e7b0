//! Times both sides once, so that nothing of our own making tells them apart.
//!
//! The inputs are built, cloned several times, moved several times, and then timed in turn on one
//! place. At each stage a fresh coin reorders what the last stage gave, so the side that is timed
//! first is the exclusive or of all the coins. Whatever some of them leave in the heap, the caches
//! and the predictors is independent of it.
//!
//! Fewer stages are not enough. The address that a coin selects changes the next reading by up to a
//! tenth of a nanosecond, the effects of three coins still combine, and `==` finds that in the end.

use std::hint::black_box;
use std::mem;
use std::time::{Duration, Instant};

use rand::Rng;

use super::clock::nanoseconds;
use crate::error::Error;
use crate::model::PathRng;
use crate::sampler::{Batch, Column, Sample, Task};

/// An input is cloned as often as this allows, within the two limits.
const CLONING_TIME: Duration = Duration::from_micros(20);
const FEWEST_CLONES: u128 = 2;
const MOST_CLONES: u128 = 10;
const MOVES: usize = 6;
/// The most inline bytes of one side's paths. An unoptimised build has up to 44 copies of them on
/// the stack, and a direct call times on the caller's thread, which often has 2 MiB.
const MOST_BYTES: usize = 40_000;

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
pub(super) struct Experiment<'a, T, Unread> {
    /// Builds the input of the side with this number, and its paths that the work does not read.
    pub start: &'a dyn Fn(usize, &Generators<'_>) -> (T, Unread),
    /// Clones the paths of an input that are `Clone + Sync`, and takes the others.
    pub renew: &'a dyn Fn(&mut T) -> T,
    pub work: &'a dyn Fn(&T) -> Duration,
}

impl<T, Unread> Experiment<'_, T, Unread> {
    pub fn draw(&self, batch: &Batch<'_>) {
        let Task::Draw(samples) = &batch.task else { return };
        // The condition is constant, so no stack frame with room for such an input is ever entered.
        let pairs = if const { size_of::<(T, Unread)>() > MOST_BYTES } {
            batch.fail(too_large(batch.context.term.text, size_of::<(T, Unread)>()));
            Vec::new()
        } else {
            batch.repeat(samples.clone(), || self.time_pair(batch))
        };
        batch.deliver(Column::of(pairs));
    }

    fn time_pair(&self, batch: &Batch<'_>) -> TimedPair {
        let mut coins = Coins { unused: batch.rng(0).next_u64(), leading_side: 0 };
        let first_side = coins.toss();
        let [(first, _unread), (second, _also_unread)] =
            coins.order().map(|side| (self.start)(side, &Generators { batch, side }));
        let mut inputs = [Some(first), Some(second)];

        // Two starts allocate and touch memory in different ways, and two clones in the same way.
        let mut clone_both =
            || inputs = coins.order().map(|at| inputs[at].as_mut().map(self.renew));
        let began = Instant::now();
        clone_both();
        let affordable = CLONING_TIME.as_nanos() / began.elapsed().as_nanos().max(1);
        (1..affordable.clamp(FEWEST_CLONES, MOST_CLONES)).for_each(|_| clone_both());

        // The last order is as fair as the rest. It leaves the result to the seed, whatever their number.
        for is_last in (1..=MOVES).map(|count| count == MOVES) {
            let order = if is_last { coins.order_that_gives(first_side) } else { coins.order() };
            inputs = order.map(|at| black_box(&mut inputs)[at].take());
        }
        let times = time_in_turn(&mut inputs, self.work);
        TimedPair([0, 1].map(|side| nanoseconds(times[side ^ first_side])))
    }
}

fn too_large(place: &str, bytes: usize) -> Error {
    let [size, most] = [bytes, MOST_BYTES].map(|bytes| bytes.div_ceil(1000));
    Error::new(format!(
        "an input in `{place}` takes {size} kB of the stack, where it is copied many times, and the \
         limit is {most} kB: keep its data in a `Vec` or a `Box`, as in `vec![0; n]`"
    ))
}

/// Up to 64 fair coins. They are for use as indices, since a branch predictor would remember them.
struct Coins {
    unused: u64,
    /// The side that comes first after all the orders so far.
    leading_side: usize,
}

impl Coins {
    fn toss(&mut self) -> usize {
        let coin = self.unused as usize & 1;
        self.unused >>= 1;
        coin
    }

    fn order(&mut self) -> [usize; 2] {
        let first_side = self.toss();
        self.order_that_gives(first_side)
    }

    fn order_that_gives(&mut self, first_side: usize) -> [usize; 2] {
        let first = black_box(self.leading_side ^ first_side);
        self.leading_side = first_side;
        [first, first ^ 1]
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
