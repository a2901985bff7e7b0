//! Times both sides once, in such a way that the measuring code cannot favour either side.
//!
//! The inputs are built, cloned several times, moved several times, and then timed in turn at one
//! address. Each stage tosses a new coin to keep or swap their order, so the side that is timed
//! first is the exclusive or of all the coins. Whatever trace only some of the coins leave in the
//! heap, the caches or the branch predictor is therefore independent of that side.
//!
//! Fewer stages are not enough. The address that a coin selects changes the next reading by up to
//! 0.1 ns. With three coins those effects still combine into a bias, which `==` eventually finds.

use std::hint::black_box;
use std::mem;
use std::time::{Duration, Instant};

use rand::Rng;

use super::clock::nanoseconds;
use crate::error::Error;
use crate::model::PathRng;
use crate::sampler::{Batch, Column, Sample, Task};

/// The inputs are cloned as often as fits in this time, between the fewest and the most clones.
const CLONING_TIME: Duration = Duration::from_micros(20);
const FEWEST_CLONES: u128 = 2;
const MOST_CLONES: u128 = 10;
const MOVES: usize = 6;
/// One side's paths may take this many bytes inline. An unoptimised build keeps up to 44 copies of
/// them on the stack, and `Property::check` uses the caller's stack, which is often 2 MiB.
const MOST_BYTES: usize = 40_000;

/// A sample holds the nanoseconds that the left side took, and then those of the right.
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

/// Hands out the generators of one side's paths.
pub struct SideGenerators<'a> {
    batch: &'a Batch<'a>,
    side: usize,
}

impl SideGenerators<'_> {
    /// Generator 0 tosses the coins. The left side has the odd generators, and the right the even.
    pub fn rng(&self, path: u64) -> PathRng {
        self.batch.rng(1 + 2 * path + self.side as u64)
    }
}

/// Treats both sides as one piece of work on one type of input, so that one code path times both.
pub(super) struct Experiment<'a, T, Unread> {
    /// Builds the input of side 0 or 1. Paths that the work does not read only need to stay alive.
    pub start: &'a dyn Fn(usize, &SideGenerators<'_>) -> (T, Unread),
    /// Clones each path of an input if its type allows that, and otherwise moves it.
    pub renew: &'a dyn Fn(&mut T) -> T,
    pub work: &'a dyn Fn(&T) -> Duration,
}

impl<T, Unread> Experiment<'_, T, Unread> {
    pub fn draw(&self, batch: &Batch<'_>) {
        let Task::Draw(samples) = &batch.task else { return };
        // The condition is `const`, so that the branch whose stack frame would overflow is removed.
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
            coins.order().map(|side| (self.start)(side, &SideGenerators { batch, side }));
        let mut inputs = [Some(first), Some(second)];

        // The two starts may allocate and touch memory differently, but two clones do so alike.
        let mut clone_both =
            || inputs = coins.order().map(|at| inputs[at].as_mut().map(self.renew));
        let began = Instant::now();
        clone_both();
        let affordable = CLONING_TIME.as_nanos() / began.elapsed().as_nanos().max(1);
        for _ in 1..affordable.clamp(FEWEST_CLONES, MOST_CLONES) {
            clone_both();
        }

        // The number of clones depends on the clock, but the order of timing must depend only on
        // the seed. So the last move puts `first_side` first, which is still a fair coin.
        for count in 1..=MOVES {
            let order =
                if count == MOVES { coins.order_that_gives(first_side) } else { coins.order() };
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

/// Holds 64 fair coins. Use them only as indices: a branch predictor would remember a branch.
struct Coins {
    unused: u64,
    /// This side comes first after all the reorderings so far.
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

/// Times both inputs at one address, without knowing their sides. It drops neither of them.
#[inline(never)]
fn time_in_turn<T>(queue: &mut [Option<T>; 2], work: &dyn Fn(&T) -> Duration) -> [Duration; 2] {
    let mut place = None;
    let mut times = [Duration::ZERO; 2];
    for (input, time) in black_box(queue).iter_mut().zip(&mut times) {
        mem::swap(&mut place, input);
        // `black_box` hides the function, so the compiler cannot inline a copy for each turn.
        *time = place.as_ref().map_or(Duration::ZERO, black_box(work));
        mem::swap(&mut place, input);
    }
    times
}
