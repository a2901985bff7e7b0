//! Temporal operators inside temporal operators.
//!
//! A [`Signal`] gives the truth of a formula at many positions, each at the step that settles it,
//! so a path stops as early as Kleene's logic allows. It has two parts:
//!
//! - The last 64 positions are a pair of words, `Recent`, which each operator computes from its
//!   operands' words in a few instructions, whatever its bounds.
//! - A position that is still unknown when it leaves those words goes to the operator's
//!   `Backlog`, which reports it in a `Fact` once it is settled. Facts are
//!   spans, so a wide window, or the endless tail after absorption, costs no more than one position.
//!
//! Only the first part is generic, and compiled in the user's crate.

mod backlog;
mod connective;
mod gates;
mod operator;
mod recent;
mod runs;
mod span;
mod temporal;
#[cfg(test)]
mod tests;
mod truth_count;

pub use connective::{Atom, Binary, Every};
pub use temporal::{count, finally, globally, next, release, until, weak_until};
pub use truth_count::{RootCount, TruthCount};

use super::window::narrow;
use super::{Monitor, Position, Reach};
use recent::Recent;
use span::{Fact, Span};

/// The truth of a formula at a range of positions.
pub trait Signal<P> {
    /// Sets the positions at which the formula is wanted. It is called once, before any sample.
    fn prepare(&mut self, wanted: Span) -> Reach;

    /// Whether a subformula is constant, as one with an empty window is. Positions may then be
    /// settled before the path gets to them, which only facts can express.
    fn has_constant(&self) -> bool;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Sees position `at`, and adds to `facts` the wanted positions that this settles but the
    /// result does not show. A fact may be repeated.
    ///
    /// `needed` is false if a connective above is already settled at `at`: atoms short-circuit.
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent;

    /// Learns that the states just observed at `at` last for ever, and adds to `facts` all that
    /// this settles. The result is that of the last `observe`.
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent;
}

/// Reads a signal at one position.
pub struct Root<S> {
    signal: S,
    start: Position,
    /// Boxed so that growing it does not take the address of the signal's words.
    #[allow(clippy::box_collection)]
    facts: Box<Vec<Fact>>,
}

impl<S> Root<S> {
    #[inline(always)]
    pub fn new(signal: S) -> Self {
        Root { signal, start: 0, facts: Box::default() }
    }
}

impl<P, S: Signal<P>> Monitor<P> for Root<S> {
    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.start = start;
        self.signal.prepare(Span::new(start, start + 1))
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.facts.clear();
        self.signal.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        let recent = self.signal.observe(paths, at, true, &mut self.facts);
        if !self.facts.is_empty() {
            if let Some(value) = Fact::value_at(&self.facts, self.start) {
                return Some(value);
            }
            self.facts.clear();
        }
        recent.get(at.checked_sub(narrow(self.start))?)
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.signal.absorb(paths, at, true, &mut self.facts);
        Fact::value_at(&self.facts, self.start)
    }
}
