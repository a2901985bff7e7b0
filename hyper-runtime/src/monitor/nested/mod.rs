//! Temporal operators inside temporal operators.
//!
//! A [`Signal`] announces each fact "true on these positions" or "false on these" at the step that
//! settles it, in whatever order that happens, so a path stops as early as Kleene's logic allows.
//! Facts are spans: a wide window, or the endless tail after absorption, costs no more than one
//! position. Buffers are kept from sample to sample.

mod gates;
mod runs;
mod signals;
mod truth_count;

pub use signals::{Atom, Binary, Count, Every, Until};
pub use truth_count::TruthCount;

use super::window::FOREVER;
use super::{Monitor, Position, Reach};
use runs::Span;

/// How many steps pass between two sweeps for facts that nobody needs any more.
const SWEEP_PERIOD: u64 = 64;

#[derive(Clone, Copy, Debug)]
pub struct Fact {
    span: Span,
    value: bool,
}

/// The positions that the current states stand for.
#[derive(Clone, Copy)]
pub struct Moment {
    span: Span,
    /// False when a connective above is already settled there, so that atoms short-circuit.
    needed: bool,
}

impl Moment {
    fn is_first(self) -> bool {
        self.span.start == 0
    }

    /// For the operands of a temporal operator, which serve other positions too.
    fn needed(self) -> Self {
        Moment { needed: true, ..self }
    }
}

/// The truth of a formula at a range of positions.
pub trait Signal<P> {
    /// Sets the positions at which the formula is wanted. It is called once, before any sample.
    fn aim(&mut self, wanted: Span) -> Reach;

    /// Forgets the previous sample.
    fn reset(&mut self);

    /// Adds to `facts` what the states at `moment` settle. A fact may be repeated.
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>);

    /// Frees what only positions before `floor` would need.
    fn forget(&mut self, floor: Position);
}

/// Reads a signal at one position.
pub struct Root<S> {
    signal: S,
    start: Position,
    facts: Vec<Fact>,
}

impl<S> Root<S> {
    pub fn new(signal: S) -> Self {
        Root { signal, start: 0, facts: Vec::new() }
    }

    #[inline]
    fn read<P>(&mut self, paths: &P, span: Span) -> Option<bool>
    where
        S: Signal<P>,
    {
        self.facts.clear();
        self.signal.feed(paths, Moment { span, needed: true }, &mut self.facts);
        self.facts.iter().find(|fact| fact.span.contains(self.start)).map(|fact| fact.value)
    }
}

impl<P, S: Signal<P>> Monitor<P> for Root<S> {
    fn aim(&mut self, start: Position) -> Reach {
        self.start = start;
        self.signal.aim(Span::new(start, start + 1))
    }

    fn reset(&mut self) {
        self.signal.reset();
    }

    #[inline]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if at % SWEEP_PERIOD == SWEEP_PERIOD - 1 {
            self.signal.forget(self.start);
        }
        self.read(paths, Span::new(at.into(), Position::from(at) + 1))
    }

    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.read(paths, Span::new(Position::from(at) + 1, FOREVER))
    }
}
