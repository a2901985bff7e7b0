//! Builds the signals of atoms, connectives and quantifiers.

use super::backlog::{Backlog, Operands};
use super::gates;
use super::span::{Fact, Span, Steps};
use super::{Recent, Signal};
use crate::monitor::{Connective, Not, Position, Premise, Reach};

/// Evaluates a formula without temporal operators, only at the positions that are wanted and
/// needed.
pub struct Atom<A> {
    atom: A,
    wanted: Steps,
    wanted_end: Position,
    recent: Recent,
}

impl<A> Atom<A> {
    #[inline(always)]
    pub fn new(atom: A) -> Self {
        Atom { atom, wanted: Steps::default(), wanted_end: 0, recent: Recent::UNKNOWN }
    }
}

impl<P, A: Fn(&P) -> T, T: Into<Option<bool>>> Signal<P> for Atom<A> {
    #[inline(always)]
    fn prepare(&mut self, wanted: Span) -> Reach {
        self.wanted = Steps::of(wanted);
        self.wanted_end = wanted.end;
        wanted.reach()
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        false
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.recent = Recent::UNKNOWN;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64, needed: bool, _: &mut Vec<Fact>) -> Recent {
        self.recent = if self.wanted.contains(at) && needed {
            self.recent.then((self.atom)(paths).into())
        } else {
            self.recent.then(None)
        };
        self.recent
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let rest = Span::after(at);
        if needed
            && rest.start < self.wanted_end
            && let Some(value) = (self.atom)(paths).into()
        {
            Fact::push(facts, rest, value);
        }
        self.recent
    }
}

impl<P, S: Signal<P>> Signal<P> for Not<S> {
    #[inline(always)]
    fn prepare(&mut self, wanted: Span) -> Reach {
        self.0.prepare(wanted)
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        self.0.has_constant()
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.0.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let recent = self.0.observe(paths, at, needed, facts);
        if facts.len() > first {
            Fact::negate(facts, first);
        }
        !recent
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let recent = self.0.absorb(paths, at, needed, facts);
        Fact::negate(facts, first);
        !recent
    }
}

impl<P, S: Signal<P>, H: Fn(bool)> Signal<P> for Premise<S, H> {
    #[inline(always)]
    fn prepare(&mut self, wanted: Span) -> Reach {
        self.operand.prepare(wanted)
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        self.operand.has_constant()
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.operand.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let recent = self.operand.observe(paths, at, needed, facts);
        let on_path = recent.masked(Steps::ALL.word(at));
        if on_path.holds != 0 {
            (self.held)(true);
        }
        if on_path.fails != 0 {
            (self.held)(false);
        }
        for fact in facts.iter().skip(first) {
            (self.held)(fact.value);
        }
        recent
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let recent = self.operand.absorb(paths, at, needed, facts);
        for fact in facts.iter().skip(first) {
            (self.held)(fact.value);
        }
        recent
    }
}

/// Holds a connective's state without its operands, so that `BinarySignal` and `EverySignal` can both use it.
struct Join {
    connective: Connective,
    /// This masks the recent positions at which an enclosing connective was already settled.
    unneeded: u64,
    backlog: Backlog,
}

impl Join {
    #[inline(always)]
    fn new(connective: Connective) -> Self {
        Join { connective, unneeded: 0, backlog: Backlog::new(gates::connective(connective)) }
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.unneeded = 0;
        self.backlog.reset();
    }

    #[inline(always)]
    fn observe(
        &mut self,
        at: u64,
        needed: bool,
        operands: Operands,
        facts: &mut Vec<Fact>,
    ) -> Recent {
        let recent = operands.words[0].join(self.connective, operands.words[1]);
        self.unneeded = self.unneeded << 1 | u64::from(!needed);
        self.backlog.observe(at, operands, recent, self.unneeded, facts);
        recent
    }

    #[inline(always)]
    fn absorb(&mut self, at: u64, operands: Operands, facts: &mut Vec<Fact>) -> Recent {
        let recent = operands.words[0].join(self.connective, operands.words[1]);
        self.backlog.absorb(at, operands, recent, facts);
        recent
    }

    /// Tells whether the left operand's facts settle the connective at `position`.
    #[inline(always)]
    fn is_settled_by(&self, left: &[Fact], position: Position) -> bool {
        self.connective.of(Fact::value_at(left, position), None).is_some()
    }
}

pub struct BinarySignal<L, R> {
    join: Join,
    left: L,
    right: R,
}

impl<L, R> BinarySignal<L, R> {
    #[inline(always)]
    pub fn new(connective: Connective, left: L, right: R) -> Self {
        BinarySignal { join: Join::new(connective), left, right }
    }
}

impl<P, L: Signal<P>, R: Signal<P>> Signal<P> for BinarySignal<L, R> {
    #[inline(always)]
    fn prepare(&mut self, wanted: Span) -> Reach {
        let reach = self.left.prepare(wanted).or(self.right.prepare(wanted));
        self.join.backlog.prepare(wanted, self.left.has_constant() || self.right.has_constant());
        reach
    }

    #[inline(always)]
    fn has_constant(&self) -> bool {
        self.join.backlog.has_constant()
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.join.reset();
        self.left.reset();
        self.right.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let left = self.left.observe(paths, at, needed, facts);
        let second = facts.len();
        let mut is_open = left.join(self.join.connective, Recent::UNKNOWN).known() & 1 == 0;
        if second > first {
            is_open &= !self.join.is_settled_by(&facts[first..], at.into());
        }
        let right = self.right.observe(paths, at, needed & is_open, facts);
        let operands = Operands { words: [left, right], first_facts: [first, second] };
        self.join.observe(at, needed, operands, facts)
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        let first = facts.len();
        let left = self.left.absorb(paths, at, needed, facts);
        let second = facts.len();
        let is_open = !self.join.is_settled_by(&facts[first..], self.join.backlog.next_wanted(at));
        let right = self.right.absorb(paths, at, needed && is_open, facts);
        self.join.absorb(at, Operands { words: [left, right], first_facts: [first, second] }, facts)
    }
}

/// Computes `forall` or `exists` over a temporal formula, by joining each part to those before it.
pub struct EverySignal<S> {
    /// The first part is joined to this value, which is true for `forall` and false for `exists`.
    neutral: bool,
    parts: Vec<(S, Join)>,
}

impl<S> EverySignal<S> {
    pub fn new(connective: Connective, parts: Vec<S>) -> Self {
        let parts = parts.into_iter().map(|part| (part, Join::new(connective))).collect();
        EverySignal { neutral: connective.of_nothing(), parts }
    }

    /// Reads and joins all parts. If `span` is given, `neutral` is first stated as a fact over it.
    #[inline(always)]
    fn fold(
        &mut self,
        span: Option<Span>,
        facts: &mut Vec<Fact>,
        mut read: impl FnMut(&mut S, &mut Vec<Fact>) -> Recent,
        mut join: impl FnMut(&mut Join, Operands, &mut Vec<Fact>) -> Recent,
    ) -> Recent {
        let first = facts.len();
        if let Some(span) = span {
            Fact::push(facts, span, self.neutral);
        }
        let mut so_far = Recent::constant(self.neutral);
        for (part, link) in &mut self.parts {
            let first_facts = [first, facts.len()];
            let words = [so_far, read(part, facts)];
            so_far = join(link, Operands { words, first_facts }, facts);
        }
        so_far
    }
}

impl<P, S: Signal<P>> Signal<P> for EverySignal<S> {
    fn prepare(&mut self, wanted: Span) -> Reach {
        let reach = self
            .parts
            .iter_mut()
            .fold(Reach::default(), |reach, (part, _)| reach.or(part.prepare(wanted)));
        let has_constant = self.parts.iter().any(|(part, _)| part.has_constant());
        for (_, join) in &mut self.parts {
            join.backlog.prepare(wanted, has_constant);
        }
        reach
    }

    fn has_constant(&self) -> bool {
        self.parts.first().is_none_or(|(_, join)| join.backlog.has_constant())
    }

    fn reset(&mut self) {
        for (part, join) in &mut self.parts {
            part.reset();
            join.reset();
        }
    }

    #[inline]
    fn observe(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        self.fold(
            (at == 0).then_some(Span::ALL),
            facts,
            |part, facts| part.observe(paths, at, needed, facts),
            |join, operands, facts| join.observe(at, needed, operands, facts),
        )
    }

    fn absorb(&mut self, paths: &P, at: u64, needed: bool, facts: &mut Vec<Fact>) -> Recent {
        self.fold(
            Some(Span::after(at)),
            facts,
            |part, facts| part.absorb(paths, at, needed, facts),
            |join, operands, facts| join.absorb(at, operands, facts),
        )
    }
}
