//! The positions of an operator that were still unknown when they left its [`Recent`] words.
//!
//! An operator's backlog is idle until that happens. While it is active, it collects the bits that
//! its operands settle, and feeds them to a [`Gate`] when they could settle an old position, or
//! else once in 64 steps. Nothing here is generic.

use super::gates::{Gate, Wake};
use super::recent::{OLDEST, Recent};
use super::runs::Runs;
use super::span::{Fact, Span, Steps};
use super::unread::{PERIOD, Unread, drain_runs};
use crate::monitor::Position;
use crate::monitor::window::narrow;

/// What an operator's operands gave in one step.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    pub words: [Recent; 2],
    /// Where the facts of each begin in the shared list. Those of the last run to its end.
    pub first_facts: [usize; 2],
}

pub(super) struct Backlog {
    is_active: bool,
    has_constant: bool,
    /// The steps at which a wanted position is the oldest in the words.
    leaving: Steps,
    /// Boxed so that calls on it do not take the address of the operator's words.
    state: Box<State>,
}

impl Backlog {
    pub fn new(gate: Box<dyn Gate>) -> Self {
        let state = Box::new(State {
            gate,
            wanted: Span::default(),
            has_constant: false,
            active_since: None,
            first_unknown: 0,
            settled: Runs::default(),
            unread: Default::default(),
            unneeded: 0,
            wake: Wake::NEVER,
            inputs: Default::default(),
        });
        Backlog { is_active: false, has_constant: false, leaving: Steps::default(), state }
    }

    /// With `has_constant`, the gate is fed in every step and reports every position.
    #[inline(always)]
    pub fn prepare(&mut self, wanted: Span, has_constant: bool) {
        self.has_constant = has_constant;
        self.leaving = Steps::of(wanted.shifted(OLDEST.into()));
        (self.state.wanted, self.state.has_constant) = (wanted, has_constant);
    }

    #[inline(always)]
    pub fn has_constant(&self) -> bool {
        self.has_constant
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        self.is_active = self.has_constant;
        self.state.active_since = None;
    }

    /// Replaces the operands' facts by the operator's, whose words are `result`. The positions in
    /// `unneeded` may stay unknown for ever.
    #[inline(always)]
    pub fn observe(
        &mut self,
        at: u64,
        operands: Operands,
        result: Recent,
        unneeded: u64,
        facts: &mut Vec<Fact>,
    ) {
        let leaves_unknown = (result.known() | unneeded) >> OLDEST == 0;
        if self.is_active || (self.leaving.contains(at) && leaves_unknown) {
            self.is_active = self.state.observe(at, &operands, unneeded, facts);
        } else {
            facts.truncate(operands.first_facts[0]);
        }
    }

    /// The same at absorption, after `observe` at the same position.
    #[inline(always)]
    pub fn absorb(&mut self, at: u64, operands: Operands, result: Recent, facts: &mut Vec<Fact>) {
        self.state.absorb(at, &operands, result, facts);
    }

    /// The first position after `at` that is not too early to be wanted.
    #[inline(always)]
    pub fn next_wanted(&self, at: u64) -> Position {
        self.state.wanted.intersection(Span::after(at)).start
    }
}

struct State {
    gate: Box<dyn Gate>,
    wanted: Span,
    has_constant: bool,
    active_since: Option<u64>,
    first_unknown: Position,
    /// The later positions that the gate has settled, or that are not needed.
    settled: Runs,
    /// What the gate has not been told of each operand.
    unread: [Unread; 2],
    /// The positions that are not needed and not yet in `settled`. Bit 0 is the current one.
    unneeded: u128,
    wake: Wake,
    inputs: [Vec<Fact>; 2],
}

impl State {
    /// Gives whether the backlog is still active.
    #[inline(never)]
    fn observe(
        &mut self,
        at: u64,
        operands: &Operands,
        unneeded: u64,
        facts: &mut Vec<Fact>,
    ) -> bool {
        if self.active_since.is_none() {
            return self.activate(at, operands, unneeded, facts);
        }
        let [left, right] = operands.words;
        let fresh = [self.unread[0].push(left), self.unread[1].push(right)];
        self.unneeded = self.unneeded << 1 | u128::from(unneeded & 1);
        if self.wake.is_due(at, fresh) || facts.len() > operands.first_facts[0] {
            return self.update(at, false, operands, facts);
        }
        true
    }

    #[cold]
    fn activate(
        &mut self,
        at: u64,
        operands: &Operands,
        unneeded: u64,
        facts: &mut Vec<Fact>,
    ) -> bool {
        self.start(at, operands.words, Position::from(at) - Position::from(OLDEST));
        self.unneeded = unneeded.into();
        self.update(at, true, operands, facts)
    }

    #[inline(never)]
    fn absorb(&mut self, at: u64, operands: &Operands, result: Recent, facts: &mut Vec<Fact>) {
        let is_first = self.active_since.is_none();
        if is_first {
            let unknown = Steps::of(self.wanted).word(at) & !result.known();
            let count = u64::BITS - unknown.leading_zeros();
            let words = operands.words.map(|word| word.masked(!u64::MAX.unbounded_shl(count)));
            self.start(at, words, Position::from(at) + 1 - Position::from(count));
        }
        self.feed(at, is_first, operands, Span::ALL.end, facts);
    }

    fn start(&mut self, at: u64, words: [Recent; 2], first_unknown: Position) {
        self.gate.clear();
        self.settled.clear();
        self.active_since = Some(at);
        self.first_unknown = first_unknown.max(self.wanted.start);
        self.unread = words.map(Unread::of);
        self.unneeded = 0;
    }

    /// Feeds the gate, and decides when to do so next. Gives whether the backlog is still active.
    #[inline(never)]
    fn update(
        &mut self,
        at: u64,
        is_first: bool,
        operands: &Operands,
        facts: &mut Vec<Fact>,
    ) -> bool {
        let oldest = Position::from(at) - Position::from(OLDEST);
        self.feed(
            at,
            is_first,
            operands,
            if self.has_constant { Span::ALL.end } else { oldest },
            facts,
        );
        drain_runs(&mut self.unneeded, at, |span| _ = self.settled.insert(span));
        if let Some(run) = self.settled.run_at(self.first_unknown) {
            self.first_unknown = run.end;
        }
        self.settled.forget(self.first_unknown);
        self.gate.forget(self.first_unknown);

        let wake = if self.has_constant {
            Wake::at(0)
        } else if self.first_unknown <= oldest && self.first_unknown < self.wanted.end {
            self.gate.wake(self.first_unknown)
        } else if self.active_since.is_some_and(|since| at - since < PERIOD) {
            // Activation costs up to a word of facts, so it must not recur in every step.
            Wake::at(narrow(self.first_unknown + Position::from(OLDEST)))
        } else {
            self.active_since = None;
            return false;
        };
        self.wake = wake.or(Wake::at(at.saturating_add(PERIOD)));
        true
    }

    /// Tells the gate all that is known of the operands. Of its new facts, those that begin before
    /// `shown_from` replace the operands'; the words show the rest.
    fn feed(
        &mut self,
        at: u64,
        is_first: bool,
        operands: &Operands,
        shown_from: Position,
        facts: &mut Vec<Fact>,
    ) {
        let [first, second] = operands.first_facts;
        for (side, told) in [&facts[first..second], &facts[second..]].into_iter().enumerate() {
            let input = &mut self.inputs[side];
            input.clear();
            told.iter().for_each(|&fact| input.push(fact));
            self.unread[side].drain(at, input);
        }
        facts.truncate(first);
        self.gate.feed(is_first, [&self.inputs[0], &self.inputs[1]], facts);

        let open = Span::new(self.first_unknown, self.wanted.end);
        let mut kept = first;
        for index in first..facts.len() {
            let span = facts[index].span.intersection(open);
            if span.len() > 0 && self.settled.insert(span).is_some() && span.start < shown_from {
                facts[kept] = Fact { span, ..facts[index] };
                kept += 1;
            }
        }
        facts.truncate(kept);
    }
}
