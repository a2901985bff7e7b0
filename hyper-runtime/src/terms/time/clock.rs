//! Reads the clock, and finds its step. Times are whole nanoseconds.

use std::hash::{Hash, Hasher};
use std::hint::black_box;
use std::sync::OnceLock;
use std::sync::atomic::{Ordering, fence};
use std::time::{Duration, Instant};

/// Every reading is below 2 to this power, which is 39 hours.
pub(super) const OCTAVES: u32 = 47;
pub(super) const LONGEST: u64 = (1 << OCTAVES) - 2;

const STEP_READINGS: usize = 1024;
/// A clock that ticks rarely gets fewer readings, once this time has passed.
const STEP_PATIENCE: Duration = Duration::from_millis(20);
const FEWEST_STEP_READINGS: usize = 4;

pub(super) fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().min(LONGEST.into()) as u64
}

/// Times one call.
pub struct Stopwatch(Instant);

impl Stopwatch {
    /// Gives `input` back in such a way that no work on it can begin before the clock has been read.
    ///
    /// The reading picks one of two references to it. A processor would otherwise do the work's
    /// first nanoseconds while it still computes the reading, and a leak in them would not show.
    #[inline(always)]
    pub fn start<T>(input: &T) -> (Stopwatch, &T) {
        // Stores that are still pending would otherwise be paid for by the work.
        fence(Ordering::SeqCst);
        let (started, mut parity) = (Instant::now(), Parity(0));
        started.hash(&mut parity);
        (Stopwatch(started), black_box([input; 2])[parity.finish() as usize])
    }

    /// `result` must exist before the stop, and is dropped after it.
    #[inline(always)]
    pub fn stop<R: ?Sized>(self, result: &R) -> Duration {
        black_box(result);
        Instant::now().duration_since(self.0)
    }
}

/// Hashing is the only way to a bit of an `Instant` that costs no call.
struct Parity(u8);

impl Hasher for Parity {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |parity, byte| parity ^ byte);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        u64::from(self.0 & 1)
    }
}

/// The distance between two neighbouring values that a reading can have; `None` if the clock is frozen.
pub(super) fn step() -> Option<u64> {
    static STEP: OnceLock<Option<u64>> = OnceLock::new();
    *STEP.get_or_init(|| {
        let began = Instant::now();
        step_of(&|| began.elapsed())
    })
}

fn step_of(clock: &impl Fn() -> Duration) -> Option<u64> {
    let (began, mut readings) = (clock(), Vec::new());
    while readings.len() < FEWEST_STEP_READINGS
        || (readings.len() < STEP_READINGS && clock() - began < STEP_PATIENCE)
    {
        readings.push(time_a_short_loop(clock, readings.len() % 128)?);
    }
    Some(step_among(readings))
}

/// If the clock does not move during the loop, this waits for its next tick, within reason.
fn time_a_short_loop(clock: &impl Fn() -> Duration, length: usize) -> Option<u64> {
    const MOST_POLLS: usize = 1 << 24;
    let started = clock();
    (0..length).for_each(|turn| _ = black_box(turn));
    (0..MOST_POLLS).map(|_| clock() - started).find(|elapsed| !elapsed.is_zero()).map(nanoseconds)
}

/// `readings` are of loops of many lengths. Two that are 1 ns apart may differ only by rounding.
fn step_among(mut readings: Vec<u64>) -> u64 {
    readings.sort_unstable();
    readings.dedup();
    if readings.windows(3).any(|three| three[2] - three[0] == 2) {
        return 1;
    }
    readings.dedup_by(|next, kept| *next - *kept == 1);
    readings.windows(2).map(|pair| pair[1] - pair[0]).fold(readings[0], u64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frozen_clock_has_no_step() {
        assert_eq!(step_of(&|| Duration::from_secs(5)), None);
    }

    #[test]
    fn the_step_of_a_simulated_clock_is_found() {
        for step in [1.0, 10.015, 41.667, 100.0, 1000.0, 4e6] {
            let read = |time: f64| ((time / step).floor() * step) as u64;
            let readings = (0..1024).map(|turn| {
                let start = 1e9 + 977.31 * f64::from(turn);
                let interrupt = if turn % 100 == 0 { 30_000.0 } else { 0.0 };
                let stop = start + 25.0 + 0.4 * f64::from(turn % 128) + interrupt;
                let next_tick = ((start / step).floor() + 1.001) * step;
                read(stop.max(next_tick)) - read(start)
            });
            let found = step_among(readings.collect());
            assert!((found as f64 - step).abs() < 1.7, "{found} for {step}");
        }
    }
}
