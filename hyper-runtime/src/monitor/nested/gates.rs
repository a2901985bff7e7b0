//! Turns facts about operands into facts about an operator. Nothing here is generic, so it is
//! compiled once and not in the user's crate.

use super::Fact;
use super::runs::{Growth, Known, Runs, Span};
use crate::monitor::window::FOREVER;
use crate::monitor::{Connective, Position, Quota, Window};

#[inline]
pub(super) fn announce(facts: &mut Vec<Fact>, span: Span, value: bool) {
    let span = Span::new(span.start.max(0), span.end);
    if span.len() > 0 {
        facts.push(Fact { span, value });
    }
}

pub(super) fn announce_everywhere(facts: &mut Vec<Fact>, value: bool) {
    announce(facts, Span::new(0, FOREVER), value);
}

pub(super) fn negate(facts: &mut [Fact]) {
    facts.iter_mut().for_each(|fact| fact.value = !fact.value);
}

/// Facts about `φ` become facts about `X[steps] φ`.
pub(super) fn shift(facts: &mut [Fact], steps: Position) {
    for fact in facts {
        fact.span = Span::new(fact.span.start - steps, fact.span.end - steps);
    }
}

#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    Right,
}

/// A connective.
pub(super) struct Pair {
    connective: Connective,
    operands: [Known; 2],
}

impl Pair {
    pub fn new(connective: Connective) -> Self {
        Pair { connective, operands: Default::default() }
    }

    pub fn clear(&mut self) {
        self.operands.iter_mut().for_each(Known::clear);
    }

    pub fn feed(&mut self, side: Side, input: &[Fact], output: &mut Vec<Fact>) {
        let connective = self.connective;
        let table = |this, other| match side {
            Side::Left => connective.of(this, other),
            Side::Right => connective.of(other, this),
        };
        for fact in input {
            let this = self.operands[side as usize].at_mut(fact.value);
            let Some(Growth { fresh, .. }) = this.insert(fact.span) else { continue };
            if let Some(value) = table(Some(fact.value), None) {
                announce(output, fresh, value);
                continue;
            }
            for other in [false, true] {
                if table(None, Some(other)).is_none()
                    && let Some(value) = table(Some(fact.value), Some(other))
                {
                    for part in self.operands[1 - side as usize].at(other).within(fresh) {
                        announce(output, part, value);
                    }
                }
            }
        }
    }

    /// Gives the floor for each operand.
    pub fn forget(&mut self, floor: Position) -> [Position; 2] {
        self.operands.each_mut().map(|operand| operand.forget(floor))
    }
}

/// "At least `need` positions of the window hold": `F` when it is 1, `G` when it is all.
pub(super) struct AtLeast {
    window: Window,
    /// How many false positions refute it, and how many true ones prove it.
    needs: [Position; 2],
    operand: Known,
}

impl AtLeast {
    pub fn new(window: Window, need: Position) -> Self {
        let needs = [window.len() - need + 1, need];
        let mut operand = Known::default();
        if 1 < need && need < window.len() {
            operand.at_mut(false).keep_ranks();
            operand.at_mut(true).keep_ranks();
        }
        AtLeast { window, needs, operand }
    }

    fn foregone(&self) -> Option<bool> {
        self.needs.iter().position(|&need| need <= 0).map(|index| index == 1)
    }

    fn feed(&mut self, is_first: bool, input: &[Fact], output: &mut Vec<Fact>) {
        if let Some(value) = self.foregone() {
            if is_first {
                announce_everywhere(output, value);
            }
            return;
        }
        let Window { low, end } = self.window;
        for &Fact { span, value } in input {
            let Some(Growth { fresh, run }) = self.operand.at_mut(value).insert(span) else {
                continue;
            };
            // The positions whose window takes in both `first` and `last`.
            let mut seeing = |first, last: Position| {
                announce(output, Span::new(last - end + 1, first - low + 1), value);
            };
            match self.needs[usize::from(value)] {
                1 => seeing(fresh.end - 1, fresh.start),
                need if need == end - low => seeing(run.end - need, run.start + need - 1),
                need => {
                    // Each group of `need` consecutive members with a fresh one among them, as
                    // many at a time as slide along without either end leaving its run.
                    let members = self.operand.at(value);
                    let (all, from) = (members.ranks(), members.rank(fresh.start));
                    let mut rank = (from - need + 1).max(all.start);
                    let stop = (from + fresh.len()).min(all.end - need + 1);
                    while rank < stop {
                        let (head, tail) = (members.select(rank), members.select(rank + need - 1));
                        let groups = head.len().min(tail.len()).min(stop - rank);
                        if tail.start - head.start < end - low {
                            seeing(head.start + groups - 1, tail.start);
                        }
                        rank += groups;
                    }
                }
            }
        }
    }

    fn forget(&mut self, floor: Position) -> Position {
        if self.foregone().is_some() {
            return FOREVER;
        }
        self.operand.forget(floor + self.window.low)
    }
}

/// A count within a quota: at least `least`, and not at least `most + 1`.
pub(super) struct Counter {
    enough: AtLeast,
    too_many: Option<(AtLeast, Pair)>,
    scratch: Vec<Fact>,
}

impl Counter {
    pub fn new(window: Window, quota: Quota) -> Self {
        let need = if quota.least > quota.most { window.len() + 1 } else { quota.least };
        let too_many = (quota.most < window.len())
            .then(|| (AtLeast::new(window, quota.most + 1), Pair::new(Connective::And)));
        Counter { enough: AtLeast::new(window, need), too_many, scratch: Vec::new() }
    }

    pub fn any(window: Window) -> Self {
        Self::new(window, Quota::ANY.at_least(1))
    }

    pub fn all(window: Window) -> Self {
        Self::new(window, Quota::ANY.at_least(window.len()))
    }

    pub fn clear(&mut self) {
        self.enough.operand.clear();
        if let Some((too_many, both)) = &mut self.too_many {
            too_many.operand.clear();
            both.clear();
        }
    }

    pub fn feed(&mut self, is_first: bool, input: &[Fact], output: &mut Vec<Fact>) {
        let Some((too_many, both)) = &mut self.too_many else {
            return self.enough.feed(is_first, input, output);
        };
        self.enough.feed(is_first, input, &mut self.scratch);
        let split = self.scratch.len();
        too_many.feed(is_first, input, &mut self.scratch);
        negate(&mut self.scratch[split..]);
        both.feed(Side::Left, &self.scratch[..split], output);
        both.feed(Side::Right, &self.scratch[split..], output);
        self.scratch.clear();
    }

    pub fn forget(&mut self, floor: Position) -> Position {
        let Some((too_many, both)) = &mut self.too_many else { return self.enough.forget(floor) };
        let [left, right] = both.forget(floor);
        self.enough.forget(left).min(too_many.forget(right))
    }
}

/// `left U right` with no bounds and no deadline, by its recurrence: truth starts where `right`
/// holds and spreads back while `left` holds; falsehood starts where both fail and spreads back
/// while `right` fails.
#[derive(Default)]
struct Recurrence {
    left: Known,
    right: Known,
    result: Known,
}

impl Recurrence {
    fn feed(&mut self, side: Side, input: &[Fact], output: &mut Vec<Fact>) {
        let Recurrence { left, right, result } = self;
        for &Fact { span, value } in input {
            let operand = if let Side::Left = side { &mut *left } else { &mut *right };
            let Some(Growth { fresh, run }) = operand.at_mut(value).insert(span) else { continue };
            let carrier = if value { left.at(true) } else { right.at(false) };
            let reached = result.at_mut(value);
            let mut start = |reached: &mut Runs, span: Span| {
                let from = carrier.run_at(span.start - 1).map_or(span.start, |run| run.start);
                if let Some(growth) = reached.insert(Span::new(from, span.end)) {
                    announce(output, growth.fresh, value);
                }
            };
            match (side, value) {
                (Side::Left, true) => {}
                (Side::Right, true) => start(reached, fresh),
                (Side::Left, false) => carrier.within(fresh).for_each(|part| start(reached, part)),
                (Side::Right, false) => {
                    left.at(false).within(fresh).for_each(|part| start(reached, part));
                }
            }
            let carrier_grew = matches!((side, value), (Side::Left, true) | (Side::Right, false));
            if carrier_grew
                && let Some(last) = reached.run_by(run.end).filter(|last| last.start > run.start)
            {
                start(reached, Span::new(run.start, last.start));
            }
        }
    }
}

/// `left U[low..end] right`, as `G[..low] left && X[low](left U right) && F[low..end] right`.
pub(super) struct BoundedUntil {
    low: Position,
    recurrence: Recurrence,
    in_time: (Counter, Pair),
    /// The conjunct `G[..low] left`, and for `W` the disjunct `G[low..end] left`.
    extras: Vec<(Counter, Pair)>,
    scratch: [Vec<Fact>; 3],
}

impl BoundedUntil {
    pub fn strong(window: Window) -> Self {
        let lead = (window.low > 0)
            .then(|| (Counter::all(Window::new(0, Some(window.low))), Pair::new(Connective::And)));
        BoundedUntil {
            low: window.low,
            recurrence: Recurrence::default(),
            in_time: (Counter::any(window), Pair::new(Connective::And)),
            extras: Vec::from_iter(lead),
            scratch: Default::default(),
        }
    }

    pub fn weak(window: Window) -> Self {
        let mut until = Self::strong(window);
        until.extras.push((Counter::all(window), Pair::new(Connective::Or)));
        until
    }

    pub fn clear(&mut self) {
        let Recurrence { left, right, result } = &mut self.recurrence;
        [left, right, result].into_iter().for_each(Known::clear);
        for (counter, pair) in self.extras.iter_mut().chain([&mut self.in_time]) {
            counter.clear();
            pair.clear();
        }
    }

    pub fn feed(&mut self, is_first: bool, left: &[Fact], right: &[Fact], output: &mut Vec<Fact>) {
        let [so_far, counted, joined] = &mut self.scratch;
        self.recurrence.feed(Side::Left, left, so_far);
        self.recurrence.feed(Side::Right, right, so_far);
        shift(so_far, self.low);
        let extras = self.extras.iter_mut().map(|stage| (stage, left));
        for ((counter, pair), operand) in [(&mut self.in_time, right)].into_iter().chain(extras) {
            counter.feed(is_first, operand, counted);
            pair.feed(Side::Left, so_far, joined);
            pair.feed(Side::Right, counted, joined);
            counted.clear();
            so_far.clear();
            std::mem::swap(so_far, joined);
        }
        output.append(so_far);
    }

    /// Gives the floor for each operand.
    pub fn forget(&mut self, floor: Position) -> [Position; 2] {
        for (counter, pair) in self.extras.iter_mut().chain([&mut self.in_time]) {
            let [_, counted] = pair.forget(floor);
            counter.forget(counted);
        }
        let Recurrence { left, right, result } = &mut self.recurrence;
        result.forget(floor + self.low);
        [left.forget(floor), right.forget(floor + self.low)]
    }
}
