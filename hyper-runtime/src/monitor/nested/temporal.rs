//! Builds the signals of temporal operators, each from its words and its backlog.

use super::backlog::{Backlog, Operands};
use super::gates::{self, Gate};
use super::operator::{Operator, WordCount, WordFinally, WordUntil, WordWeakUntil};
use super::recent::{OLDEST, WordWindow};
use super::span::{Fact, Span, Steps};
use super::{Recent, Signal};
use crate::monitor::window::narrow;
use crate::monitor::{Not, Position, Quota, Reach, Window};

/// This is the signal of any temporal operator. One with a single operand has `()` for `right`.
pub struct Temporal<O, L, R> {
    operator: O,
    /// Each operand is read at these offsets from the position that is judged.
    windows: [Window; 2],
    is_constant: bool,
    wanted: Steps,
    /// From this step on, the words hold no wanted position, so they are not computed.
    words_end: u64,
    recent: Recent,
    backlog: Backlog,
    left: L,
    right: R,
}

impl<O, L, R> Temporal<O, L, R> {
    #[inline(always)]
    fn new(operator: O, gate: Box<dyn Gate>, windows: [Window; 2], left: L, right: R) -> Self {
        Temporal {
            operator,
            windows,
            is_constant: gate.is_constant(),
            wanted: Steps::default(),
            words_end: 0,
            recent: Recent::UNKNOWN,
            backlog: Backlog::new(gate),
            left,
            right,
        }
    }
}

impl<P, O: Operator, L: Signal<P>, R: Signal<P>> Signal<P> for Temporal<O, L, R> {
    #[inline(always)]
    fn prepare(&mut self, wanted: Span) -> Reach {
        let left = self.left.prepare(wanted.through(self.windows[0]));
        let right = self.right.prepare(wanted.through(self.windows[1]));
        let has_constant =
            self.is_constant || self.left.has_constant() || self.right.has_constant();
        self.backlog.prepare(wanted, has_constant);
        self.wanted = Steps::of(wanted);
        self.words_end = if has_constant { 0 } else { narrow(wanted.end + Position::from(OLDEST)) };
        wanted.reach().or(left).or(right)
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        self.backlog.has_constant()
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.recent = Recent::UNKNOWN;
        self.backlog.reset();
        self.left.reset();
        self.right.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64, _: bool, facts: &mut Vec<Fact>) -> Recent {
        // The operands serve other positions too, so they are always needed.
        let first = facts.len();
        let left = self.left.observe(paths, at, true, facts);
        let first_facts = [first, facts.len()];
        let words = [left, self.right.observe(paths, at, true, facts)];
        self.recent = if at < self.words_end {
            self.operator.apply(at, words, self.recent, self.wanted)
        } else {
            Recent::UNKNOWN
        };
        self.backlog.observe(at, Operands { words, first_facts }, self.recent, 0, facts);
        self.recent
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64, _: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let left = self.left.absorb(paths, at, true, facts);
        let first_facts = [first, facts.len()];
        let words = [left, self.right.absorb(paths, at, true, facts)];
        self.backlog.absorb(at, Operands { words, first_facts }, self.recent, facts);
        self.recent
    }
}

/// `()` stands for the missing second operand, and is unknown everywhere.
impl<P> Signal<P> for () {
    #[inline(always)]
    fn prepare(&mut self, _: Span) -> Reach {
        Reach::default()
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        false
    }

    #[inline(always)]
    fn reset(&mut self) {}

    #[inline(always)]
    fn observe(&mut self, _: &P, _: u64, _: bool, _: &mut Vec<Fact>) -> Recent {
        Recent::UNKNOWN
    }

    #[inline(always)]
    fn absorb(&mut self, _: &P, _: u64, _: bool, _: &mut Vec<Fact>) -> Recent {
        Recent::UNKNOWN
    }
}

#[inline(always)]
pub fn finally<S>(window: Window, operand: S) -> Temporal<WordFinally, S, ()> {
    let gate = gates::count(window, Quota::ANY.at_least(1));
    Temporal::new(WordFinally(WordWindow::of(window)), gate, [window; 2], operand, ())
}

#[inline(always)]
pub fn globally<S>(window: Window, operand: S) -> Not<Temporal<WordFinally, Not<S>, ()>> {
    Not(finally(window, Not(operand)))
}

#[inline(always)]
pub fn next<S>(steps: Position, operand: S) -> Temporal<WordFinally, S, ()> {
    finally(Window::new(steps, Some(steps + 1)), operand)
}

#[inline(always)]
pub fn count<S>(window: Window, quota: Quota, operand: S) -> Temporal<WordCount, S, ()> {
    Temporal::new(
        WordCount::new(window, quota),
        gates::count(window, quota),
        [window; 2],
        operand,
        (),
    )
}

#[inline(always)]
pub fn until<L, R>(window: Window, left: L, right: R) -> Temporal<WordUntil, L, R> {
    let windows = [Window { low: 0, ..window }, window];
    Temporal::new(WordUntil(WordWindow::of(window)), gates::until(window), windows, left, right)
}

#[inline(always)]
pub fn weak_until<L, R>(window: Window, left: L, right: R) -> Temporal<WordWeakUntil, L, R> {
    let windows = [Window { low: 0, ..window }, window];
    Temporal::new(
        WordWeakUntil(WordWindow::of(window)),
        gates::weak_until(window),
        windows,
        left,
        right,
    )
}

#[inline(always)]
pub fn release<L, R>(
    window: Window,
    left: L,
    right: R,
) -> Not<Temporal<WordUntil, Not<L>, Not<R>>> {
    Not(until(window, Not(left), Not(right)))
}
