//! Decides a path formula while its paths unfold.
//!
//! The macro composes these types around closures for the atoms, so the compiler can inline a whole
//! formula into the sampling loop. A *position* is a step number on the path, and an *atom* is a
//! plain Rust condition on the current states.
//!
//! The monitor in [`nested`] handles any temporal operator. The others handle common shapes several
//! times faster: `flat` an operator over atoms, [`Response`] an `F` or `G` over one more operator,
//! and [`SlidingCount`] an `F` or `G` over a `count`.
//!
//! Truth has three values, as in Kleene's logic. `None` means that the positions seen so far do not
//! settle the formula.

mod connective;
mod fixed_window;
mod flat;
pub mod nested;
mod response;
mod sliding_count;
mod window;

pub use connective::{BinaryMonitor, Connective, EveryMonitor, Next, Not, Now, Premise};
pub use flat::{Count, Until, WeakUntil};
pub use response::{Reply, ReplyOutcome, Response, Trigger};
pub use sliding_count::SlidingCount;
pub use window::{Integer, Position, Quota, Reach, Window};

/// Judges one formula at one position of the paths `P`.
pub trait Monitor<P> {
    /// Whether the monitor is so small that the sampling loop should hold several copies of it.
    const UNROLLS: bool = false;

    /// Sets the position to judge. It is called once, before any sample.
    fn prepare(&mut self, start: Position) -> Reach;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Reads the states at position `at`. It is called for 0, 1, 2, … until it returns a value.
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool>;

    /// The caller may use `observe_early` instead of `observe` for positions before this one.
    #[inline(always)]
    fn early_end(&self) -> u64 {
        u64::MAX
    }

    /// Does what `observe` does, but skips the test for the window's end. The sampling loop can
    /// then check both that end and its own step limit with one comparison.
    #[inline(always)]
    fn observe_early(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.observe(paths, at)
    }

    /// Returns the value, given that the states just observed at `at` never change again.
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool>;
}
