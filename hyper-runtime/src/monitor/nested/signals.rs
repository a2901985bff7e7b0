//! The signal of each operator: thin generic shells that connect operands to gates.

use super::gates::{
    BoundedUntil, Counter, Pair, Side, announce, announce_everywhere, negate, shift,
};
use super::runs::Span;
use super::{Fact, Moment, Signal};
use crate::monitor::{Connective, Next, Not, Position, Premise, Quota, Reach, Window};

fn reach_of(wanted: Span) -> Reach {
    Reach::to(wanted.end - 1)
}

/// Where an operand is wanted, if its operator is wanted at `wanted`.
fn widened(wanted: Span, window: Window) -> Span {
    if window.len() == 0 || wanted.len() == 0 {
        return Span::default();
    }
    Span::new(wanted.start + window.low, wanted.end + window.end - 1)
}

/// A formula without temporal operators.
pub struct Atom<A> {
    atom: A,
    wanted: Span,
}

impl<A> Atom<A> {
    pub fn new(atom: A) -> Self {
        Atom { atom, wanted: Span::default() }
    }
}

impl<P, A: Fn(&P) -> T, T: Into<Option<bool>>> Signal<P> for Atom<A> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.wanted = wanted;
        reach_of(wanted)
    }

    fn reset(&mut self) {}

    #[inline]
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        if moment.needed
            && moment.span.meet(self.wanted).len() > 0
            && let Some(value) = (self.atom)(paths).into()
        {
            announce(facts, moment.span, value);
        }
    }

    fn forget(&mut self, _floor: Position) {}
}

impl<P, S: Signal<P>> Signal<P> for Not<S> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.0.aim(wanted)
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    #[inline]
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        let earlier = facts.len();
        self.0.feed(paths, moment, facts);
        negate(&mut facts[earlier..]);
    }

    fn forget(&mut self, floor: Position) {
        self.0.forget(floor);
    }
}

impl<P, S: Signal<P>> Signal<P> for Next<S> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.operand.aim(Span::new(wanted.start + self.steps, wanted.end + self.steps))
    }

    fn reset(&mut self) {
        self.operand.reset();
    }

    #[inline]
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        let earlier = facts.len();
        self.operand.feed(paths, moment.needed(), facts);
        shift(&mut facts[earlier..], self.steps);
    }

    fn forget(&mut self, floor: Position) {
        self.operand.forget(floor + self.steps);
    }
}

impl<P, S: Signal<P>, H: Fn(bool)> Signal<P> for Premise<S, H> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.operand.aim(wanted)
    }

    fn reset(&mut self) {
        self.operand.reset();
    }

    #[inline]
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        let earlier = facts.len();
        self.operand.feed(paths, moment, facts);
        facts[earlier..].iter().for_each(|fact| (self.held)(fact.value));
    }

    fn forget(&mut self, floor: Position) {
        self.operand.forget(floor);
    }
}

pub struct Binary<L, R> {
    gate: Pair,
    left: L,
    right: R,
    input: Vec<Fact>,
}

impl<L, R> Binary<L, R> {
    pub fn new(connective: Connective, left: L, right: R) -> Self {
        Binary { gate: Pair::new(connective), left, right, input: Vec::new() }
    }
}

impl<P, L: Signal<P>, R: Signal<P>> Signal<P> for Binary<L, R> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.left.aim(wanted).or(self.right.aim(wanted))
    }

    fn reset(&mut self) {
        self.gate.clear();
        self.left.reset();
        self.right.reset();
    }

    #[inline]
    fn feed(&mut self, paths: &P, mut moment: Moment, facts: &mut Vec<Fact>) {
        let earlier = facts.len();
        self.left.feed(paths, moment, &mut self.input);
        self.gate.feed(Side::Left, &self.input, facts);
        self.input.clear();
        moment.needed &= !facts[earlier..].iter().any(|fact| fact.span.contains(moment.span.start));
        self.right.feed(paths, moment, &mut self.input);
        self.gate.feed(Side::Right, &self.input, facts);
        self.input.clear();
    }

    fn forget(&mut self, floor: Position) {
        let [left, right] = self.gate.forget(floor);
        self.left.forget(left);
        self.right.forget(right);
    }
}

/// `forall` or `exists` over a temporal formula: each part joins the result of those before it.
pub struct Every<S> {
    neutral: bool,
    parts: Vec<(S, Pair)>,
    scratch: [Vec<Fact>; 3],
}

impl<S> Every<S> {
    pub fn new(connective: Connective, parts: Vec<S>) -> Self {
        let parts = parts.into_iter().map(|part| (part, Pair::new(connective))).collect();
        Every { neutral: connective.of_nothing(), parts, scratch: Default::default() }
    }
}

impl<P, S: Signal<P>> Signal<P> for Every<S> {
    fn aim(&mut self, wanted: Span) -> Reach {
        self.parts.iter_mut().fold(Reach::default(), |reach, (part, _)| reach.or(part.aim(wanted)))
    }

    fn reset(&mut self) {
        for (part, gate) in &mut self.parts {
            part.reset();
            gate.clear();
        }
    }

    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        let [so_far, input, joined] = &mut self.scratch;
        if moment.is_first() {
            announce_everywhere(so_far, self.neutral);
        }
        for (part, gate) in &mut self.parts {
            part.feed(paths, moment, input);
            gate.feed(Side::Left, so_far, joined);
            gate.feed(Side::Right, input, joined);
            input.clear();
            so_far.clear();
            std::mem::swap(so_far, joined);
        }
        facts.append(so_far);
    }

    fn forget(&mut self, floor: Position) {
        for (part, gate) in &mut self.parts {
            part.forget(gate.forget(floor)[1]);
        }
    }
}

/// `F`, `G` and `count`.
pub struct Count<S> {
    window: Window,
    gate: Counter,
    operand: S,
    input: Vec<Fact>,
}

impl<S> Count<S> {
    pub fn new(window: Window, quota: Quota, operand: S) -> Self {
        Count { window, gate: Counter::new(window, quota), operand, input: Vec::new() }
    }

    pub fn finally(window: Window, operand: S) -> Self {
        Count { window, gate: Counter::any(window), operand, input: Vec::new() }
    }

    pub fn globally(window: Window, operand: S) -> Self {
        Count { window, gate: Counter::all(window), operand, input: Vec::new() }
    }
}

impl<P, S: Signal<P>> Signal<P> for Count<S> {
    fn aim(&mut self, wanted: Span) -> Reach {
        reach_of(wanted).or(self.operand.aim(widened(wanted, self.window)))
    }

    fn reset(&mut self) {
        self.gate.clear();
        self.operand.reset();
    }

    #[inline]
    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        self.operand.feed(paths, moment.needed(), &mut self.input);
        if moment.is_first() || !self.input.is_empty() {
            self.gate.feed(moment.is_first(), &self.input, facts);
            self.input.clear();
        }
    }

    fn forget(&mut self, floor: Position) {
        self.operand.forget(self.gate.forget(floor));
    }
}

/// `U`, `W` and `R`.
pub struct Until<L, R> {
    window: Window,
    gate: Box<BoundedUntil>,
    /// `left R right` is `!(!left U !right)`.
    dual: bool,
    left: L,
    right: R,
    input: Vec<Fact>,
}

impl<L, R> Until<L, R> {
    pub fn strong(window: Window, left: L, right: R) -> Self {
        let gate = Box::new(BoundedUntil::strong(window));
        Until { window, gate, dual: false, left, right, input: Vec::new() }
    }

    pub fn weak(window: Window, left: L, right: R) -> Self {
        let gate = Box::new(BoundedUntil::weak(window));
        Until { window, gate, dual: false, left, right, input: Vec::new() }
    }

    pub fn release(window: Window, left: L, right: R) -> Self {
        Until { dual: true, ..Self::strong(window, left, right) }
    }
}

impl<P, L: Signal<P>, R: Signal<P>> Signal<P> for Until<L, R> {
    fn aim(&mut self, wanted: Span) -> Reach {
        let left = self.left.aim(widened(wanted, Window { low: 0, ..self.window }));
        reach_of(wanted).or(left).or(self.right.aim(widened(wanted, self.window)))
    }

    fn reset(&mut self) {
        self.gate.clear();
        self.left.reset();
        self.right.reset();
    }

    fn feed(&mut self, paths: &P, moment: Moment, facts: &mut Vec<Fact>) {
        let earlier = facts.len();
        self.left.feed(paths, moment.needed(), &mut self.input);
        let split = self.input.len();
        self.right.feed(paths, moment.needed(), &mut self.input);
        if self.dual {
            negate(&mut self.input);
        }
        let (left, right) = self.input.split_at(split);
        self.gate.feed(moment.is_first(), left, right, facts);
        self.input.clear();
        if self.dual {
            negate(&mut facts[earlier..]);
        }
    }

    fn forget(&mut self, floor: Position) {
        let [left, right] = self.gate.forget(floor);
        self.left.forget(left);
        self.right.forget(right);
    }
}
