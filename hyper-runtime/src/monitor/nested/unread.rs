//! Collects a signal's words over many steps, to be read as facts at once.

use super::recent::Recent;
use super::span::{Fact, Span};
use crate::monitor::Position;

/// The most steps that may pass between two calls of [`Unread::drain`].
pub(super) const PERIOD: u64 = 64;

/// The positions that a signal's words have shown since the last `drain`. Bit 0 is the current one.
#[derive(Default)]
pub(super) struct Unread {
    holds: u128,
    fails: u128,
    previous: Recent,
}

impl Unread {
    pub fn of(recent: Recent) -> Self {
        Unread { holds: recent.holds.into(), fails: recent.fails.into(), previous: recent }
    }

    /// Takes the words of the next step, and gives what is new in them.
    #[inline(always)]
    pub fn push(&mut self, recent: Recent) -> Recent {
        let fresh = recent.since(self.previous);
        self.holds = self.holds << 1 | u128::from(fresh.holds);
        self.fails = self.fails << 1 | u128::from(fresh.fails);
        self.previous = recent;
        fresh
    }

    #[inline]
    pub fn drain(&mut self, at: u64, facts: &mut Vec<Fact>) {
        drain_runs(&mut self.fails, at, |span| Fact::push(facts, span, false));
        drain_runs(&mut self.holds, at, |span| Fact::push(facts, span, true));
    }
}

/// Clears `bits`, whose bit 0 is position `at`, and visits each run of ones from the oldest on.
#[inline]
pub(super) fn drain_runs(bits: &mut u128, at: u64, mut visit: impl FnMut(Span)) {
    while *bits != 0 {
        let zeros = bits.leading_zeros();
        let ones = (*bits << zeros).leading_ones();
        let start = Position::from(at) - Position::from(u128::BITS - 1 - zeros);
        visit(Span::new(start, start + Position::from(ones)));
        *bits &= u128::MAX.unbounded_shr(zeros + ones);
    }
}
