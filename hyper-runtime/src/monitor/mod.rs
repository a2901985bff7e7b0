//! Decides a path formula while its paths unfold.
//!
//! The macro composes these types around closures for the atoms, so a formula becomes one
//! monomorphic value. A [`Monitor`] judges its formula at one position, in constant memory. Only
//! an operator whose operands are temporal too needs their values at many positions, and gets them
//! from the signals of [`nested`], unless it has the common shape of a [`Response`] or a
//! [`SlidingCount`].
//!
//! Truth has three values, as in Kleene's logic: `None` is "not settled by what was seen".

mod connective;
mod fixed_window;
mod flat;
pub mod nested;
mod response;
mod sliding_count;
mod window;

pub use connective::{Binary, Connective, Every, Next, Not, Now, Premise};
pub use flat::{Count, Until, WeakUntil};
pub use response::{Reply, Response, Target, Trigger};
pub use sliding_count::SlidingCount;
pub use window::{Integer, Position, Quota, Reach, Window};

/// Judges one formula at one position of the paths `P`.
pub trait Monitor<P> {
    /// Sets the position to judge. It is called once, before any sample.
    fn prepare(&mut self, start: Position) -> Reach;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Sees position `at`. It is called for 0, 1, 2, … until it gives an answer.
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool>;

    /// Positions before this one may be shown to `observe_early` in place of `observe`.
    #[inline(always)]
    fn early_end(&self) -> u64 {
        0
    }

    /// `observe`, without the test for the window's end. The sampling loop makes one test serve
    /// for that and for its own step limit.
    #[inline(always)]
    fn observe_early(&mut self, _paths: &P, _at: u64) -> Option<bool> {
        unreachable!("no position is before `early_end`")
    }

    /// Learns that the states just observed at `at` last for ever.
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool>;
}
