//! These monitors decide atoms, connectives, quantifiers and `X` at one position.

use super::window::narrow;
use super::{Monitor, Position, Reach};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

impl Connective {
    /// Applies Kleene's truth table, in which `None` is unknown.
    #[inline(always)]
    pub fn of(self, left: Option<bool>, right: Option<bool>) -> Option<bool> {
        match (self, left, right) {
            (Self::And, Some(false), _) | (Self::And, _, Some(false)) => Some(false),
            (Self::Or, Some(true), _) | (Self::Implies, Some(false), _) => Some(true),
            (Self::Or | Self::Implies, _, Some(true)) => Some(true),
            (Self::Iff, Some(left), Some(right)) => Some(left == right),
            (_, Some(_), Some(right)) => Some(right),
            _ => None,
        }
    }

    /// Works like [`Self::of`], but does not evaluate `right` if `left` settles the result.
    pub fn lazily(self, left: Option<bool>, right: impl FnOnce() -> Option<bool>) -> Option<bool> {
        self.of(left, None).or_else(|| self.of(left, right()))
    }

    /// Returns the value of `And` or `Or` over no operands.
    pub(crate) fn of_nothing(self) -> bool {
        self == Self::And
    }
}

/// Decides a formula that has no temporal operators.
pub struct Now<A> {
    atom: A,
    start: u64,
}

impl<A> Now<A> {
    pub fn new(atom: A) -> Self {
        Now { atom, start: 0 }
    }
}

impl<P, A: Fn(&P) -> T, T: Into<Option<bool>>> Monitor<P> for Now<A> {
    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.start = narrow(start);
        Reach::to(start)
    }

    #[inline(always)]
    fn reset(&mut self) {}

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if at == self.start { (self.atom)(paths).into() } else { None }
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        if at < self.start { (self.atom)(paths).into() } else { None }
    }
}

pub struct Not<M>(pub M);

impl<P, M: Monitor<P>> Monitor<P> for Not<M> {
    const UNROLLS: bool = M::UNROLLS;

    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.0.prepare(start)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.0.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        Some(!self.0.observe(paths, at)?)
    }

    #[inline(always)]
    fn early_end(&self) -> u64 {
        self.0.early_end()
    }

    #[inline(always)]
    fn observe_early(&mut self, paths: &P, at: u64) -> Option<bool> {
        Some(!self.0.observe_early(paths, at)?)
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        Some(!self.0.absorb(paths, at)?)
    }
}

/// Decides `X[steps] operand`, by judging the operand that many positions later.
pub struct Next<M> {
    pub steps: Position,
    pub operand: M,
}

impl<P, M: Monitor<P>> Monitor<P> for Next<M> {
    const UNROLLS: bool = M::UNROLLS;

    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.operand.prepare(start + self.steps)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.operand.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.operand.observe(paths, at)
    }

    #[inline(always)]
    fn early_end(&self) -> u64 {
        self.operand.early_end()
    }

    #[inline(always)]
    fn observe_early(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.operand.observe_early(paths, at)
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.operand.absorb(paths, at)
    }
}

/// Reports the value of the left side of an implication to `held`, so that a vacuous pass can warn.
pub struct Premise<M, H> {
    pub operand: M,
    pub held: H,
}

impl<P, M: Monitor<P>, H: Fn(bool)> Monitor<P> for Premise<M, H> {
    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.operand.prepare(start)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.operand.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.operand.observe(paths, at).inspect(|&value| (self.held)(value))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.operand.absorb(paths, at).inspect(|&value| (self.held)(value))
    }
}

pub struct BinaryMonitor<L, R> {
    connective: Connective,
    left: L,
    right: R,
    values: [Option<bool>; 2],
}

impl<L, R> BinaryMonitor<L, R> {
    #[inline(always)]
    pub fn new(connective: Connective, left: L, right: R) -> Self {
        BinaryMonitor { connective, left, right, values: [None; 2] }
    }

    #[inline(always)]
    fn update(
        &mut self,
        left: impl FnOnce(&mut L) -> Option<bool>,
        right: impl FnOnce(&mut R) -> Option<bool>,
    ) -> Option<bool> {
        if self.values[0].is_none() {
            self.values[0] = left(&mut self.left);
            if self.values[0].is_some()
                && let Some(value) = self.connective.of(self.values[0], self.values[1])
            {
                return Some(value);
            }
        }
        if self.values[1].is_some() {
            return None;
        }
        self.values[1] = Some(right(&mut self.right)?);
        self.connective.of(self.values[0], self.values[1])
    }
}

impl<P, L: Monitor<P>, R: Monitor<P>> Monitor<P> for BinaryMonitor<L, R> {
    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        self.left.prepare(start).or(self.right.prepare(start))
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.values = [None; 2];
        self.left.reset();
        self.right.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.update(|left| left.observe(paths, at), |right| right.observe(paths, at))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.update(|left| left.absorb(paths, at), |right| right.absorb(paths, at))
    }
}

/// Decides `forall` or `exists` over a temporal formula, with one monitor for each value.
pub struct EveryMonitor<M> {
    connective: Connective,
    parts: Vec<M>,
    pending: Vec<usize>,
}

impl<M> EveryMonitor<M> {
    pub fn new(connective: Connective, parts: Vec<M>) -> Self {
        EveryMonitor { connective, parts, pending: Vec::new() }
    }

    fn update(&mut self, mut value_of: impl FnMut(&mut M) -> Option<bool>) -> Option<bool> {
        let neutral = self.connective.of_nothing();
        let mut kept = 0;
        for slot in 0..self.pending.len() {
            let index = self.pending[slot];
            match value_of(&mut self.parts[index]) {
                Some(value) if value != neutral => return Some(value),
                Some(_) => {}
                None => {
                    self.pending[kept] = index;
                    kept += 1;
                }
            }
        }
        self.pending.truncate(kept);
        (kept == 0).then_some(neutral)
    }
}

impl<P, M: Monitor<P>> Monitor<P> for EveryMonitor<M> {
    fn prepare(&mut self, start: Position) -> Reach {
        self.parts.iter_mut().fold(Reach::default(), |reach, part| reach.or(part.prepare(start)))
    }

    fn reset(&mut self) {
        for part in &mut self.parts {
            part.reset();
        }
        self.pending.clear();
        self.pending.extend(0..self.parts.len());
    }

    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.update(|part| part.observe(paths, at))
    }

    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.update(|part| part.absorb(paths, at))
    }
}
