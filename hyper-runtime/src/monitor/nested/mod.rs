//! Decides any formula, including temporal operators inside temporal operators.
//!
//! An outer operator needs its operand's value at many positions. A [`Signal`] reports each of them
//! at the step that settles it, so a path stops as early as Kleene's logic allows. It reports them
//! in two ways:
//!
//! - The last 64 positions are two `u64` *words*, a `Recent`. Each operator computes its words from
//!   its operands' words in a few instructions, whatever its bounds.
//! - A position that is still unknown after 64 steps moves to the operator's `Backlog`, which
//!   reports it as a `Fact` once it is settled. A fact covers a range of positions, so a wide
//!   window, or the endless tail after absorption, costs no more than one position.
//!
//! The words are ten times as fast as the backlog. Only their code is generic, and so compiled in
//! the user's crate.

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

pub use connective::{Atom, BinarySignal, EverySignal};
pub use temporal::{count, finally, globally, next, release, until, weak_until};
pub use truth_count::{RootCount, TruthCount};

use super::window::narrow;
use super::{Monitor, Position, Reach};
use recent::Recent;
use span::{Fact, Span};

/// Computes the value of a formula at a range of positions.
pub trait Signal<P> {
    /// Sets the positions at which the formula is wanted. It is called once, before any sample.
    fn prepare(&mut self, wanted: Span) -> Reach;

    /// Tells whether some subformula is constant, such as one with an empty window. Positions may
    /// then be settled before the path reaches them, which the words cannot express and facts can.
    fn has_constant(&self) -> bool;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Reads position `at`, and returns the words. Wanted positions that are now settled and that
    /// the words do not show are added to `facts`. A fact may be reported more than once.
    ///
    /// `needed` is false if an enclosing connective is already settled at `at`. Atoms are then not
    /// evaluated, just as `&&` and `||` short-circuit in Rust.
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent;

    /// Adds to `facts` all that is settled if the states just observed at `at` never change again.
    /// It returns the same words as the last `observe`.
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent;
}

/// Turns a signal into a monitor, by reading it at one position.
pub struct Root<S> {
    signal: S,
    start: Position,
    /// This is boxed so that growing it does not force the signal's words out of registers.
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
