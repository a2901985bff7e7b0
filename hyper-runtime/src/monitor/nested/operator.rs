//! Each temporal operator, as a function on [`Recent`] words.

use super::recent::{OLDEST, Recent, WordWindow, clamp_to_word};
use super::span::Steps;
use crate::monitor::{Quota, Window};

/// How a temporal operator computes its words from those of its operands.
pub trait Operator {
    /// `previous` is the result of the step before, and `wanted` the positions that matter.
    fn apply(&mut self, at: u64, operands: [Recent; 2], previous: Recent, wanted: Steps) -> Recent;
}

pub struct Finally(pub(super) WordWindow);

impl Operator for Finally {
    #[inline(always)]
    fn apply(&mut self, _: u64, [operand, _]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        operand.finally(self.0)
    }
}

pub struct Until(pub(super) WordWindow);

impl Operator for Until {
    #[inline(always)]
    fn apply(&mut self, _: u64, [left, right]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        left.until(self.0, right)
    }
}

pub struct WeakUntil(pub(super) WordWindow);

impl Operator for WeakUntil {
    #[inline(always)]
    fn apply(&mut self, _: u64, [left, right]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        left.until(self.0, right).or(left.globally(self.0))
    }
}

/// `count[window](operand)`, held against a quota that some counts meet and some do not.
pub struct Count {
    window: WordWindow,
    /// A position holds once its window has both this many hits and this many misses.
    to_hold: [u32; 2],
    /// It fails once its window has either.
    to_fail: [u32; 2],
    /// The operand in the step before, moved by the window's lower bound.
    previous: Recent,
}

impl Count {
    #[inline]
    pub(super) fn new(window: Window, Quota { least, most }: Quota) -> Self {
        Count {
            window: WordWindow::of(window),
            to_hold: [least, window.len() - most].map(clamp_to_word),
            to_fail: [most + 1, window.len() - least + 1].map(clamp_to_word),
            previous: Recent::UNKNOWN,
        }
    }
}

impl Operator for Count {
    #[inline]
    fn apply(
        &mut self,
        at: u64,
        [operand, _]: [Recent; 2],
        previous: Recent,
        wanted: Steps,
    ) -> Recent {
        let WordWindow { low, len } = self.window;
        let operand = operand.next(low);
        let fresh = if at == 0 { operand } else { operand.since(self.previous) }.known();
        self.previous = operand;
        let mut result = previous.then(None);
        let changed = Recent { holds: fresh, fails: 0 }.finally(WordWindow { low: 0, len }).holds;
        let mut unknown = changed & wanted.word(at) & !result.known();
        let oldest_window = !u64::MAX.unbounded_shr(len);
        while unknown != 0 {
            let age = unknown.ilog2();
            let seen = operand.masked(oldest_window >> (OLDEST as u32 - age));
            let (hits, misses) = (seen.holds.count_ones(), seen.fails.count_ones());
            let holds = (hits >= self.to_hold[0]) & (misses >= self.to_hold[1]);
            let fails = (hits >= self.to_fail[0]) | (misses >= self.to_fail[1]);
            if !(holds | fails) && age < len {
                // Each later window has seen a part of what this one has.
                break;
            }
            result.holds |= u64::from(holds) << age;
            result.fails |= u64::from(fails) << age;
            unknown ^= 1 << age;
        }
        result
    }
}
