//! Implements each temporal operator as a function on [`Recent`] words.

use super::recent::{OLDEST, Recent, WordWindow, clamp_to_word};
use super::span::Steps;
use crate::monitor::{Quota, Window};

/// Computes a temporal operator's words from its operands' words.
pub trait Operator {
    /// `previous` is the result of the step before, and `wanted` the positions that matter.
    fn apply(&mut self, at: u64, operands: [Recent; 2], previous: Recent, wanted: Steps) -> Recent;
}

pub struct WordFinally(pub(super) WordWindow);

impl Operator for WordFinally {
    #[inline(always)]
    fn apply(&mut self, _: u64, [operand, _]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        operand.finally(self.0)
    }
}

pub struct WordUntil(pub(super) WordWindow);

impl Operator for WordUntil {
    #[inline(always)]
    fn apply(&mut self, _: u64, [left, right]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        left.until(self.0, right)
    }
}

pub struct WordWeakUntil(pub(super) WordWindow);

impl Operator for WordWeakUntil {
    #[inline(always)]
    fn apply(&mut self, _: u64, [left, right]: [Recent; 2], _: Recent, _: Steps) -> Recent {
        left.until(self.0, right).or(left.globally(self.0))
    }
}

/// Computes `count[window](operand)`. A quota that every count meets, or none, is left to the gate.
pub struct WordCount {
    window: WordWindow,
    /// Each of these is a pair of hits and misses, as [`Quota::thresholds`] explains.
    to_hold: [u32; 2],
    to_fail: [u32; 2],
    /// This keeps the operand's words from the step before, shifted by the window's lower bound.
    previous: Recent,
}

impl WordCount {
    #[inline]
    pub(super) fn new(window: Window, quota: Quota) -> Self {
        let [to_hold, to_fail] = quota.thresholds(window);
        WordCount {
            window: WordWindow::of(window),
            to_hold: to_hold.map(clamp_to_word),
            to_fail: to_fail.map(clamp_to_word),
            previous: Recent::UNKNOWN,
        }
    }

    /// Counts the window of each position in `ages` that `result` leaves unknown.
    #[inline]
    fn recount(&self, operand: Recent, ages: u64, mut result: Recent) -> Recent {
        let oldest_window = !u64::MAX.unbounded_shr(self.window.len);
        let mut unknown = ages & !result.known();
        while let Some(age) = unknown.checked_ilog2() {
            let seen = operand.masked(oldest_window >> (OLDEST as u32 - age));
            let hits = seen.holds.count_ones();
            let misses = seen.fails.count_ones();
            result.holds |= u64::from(hits >= self.to_hold[0] && misses >= self.to_hold[1]) << age;
            result.fails |= u64::from(hits >= self.to_fail[0] || misses >= self.to_fail[1]) << age;
            unknown ^= 1 << age;
        }
        result
    }
}

impl Operator for WordCount {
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

        // A window that has not ended yet covers all positions from its start up to the current
        // one.
        let hits = |count| ages_with(count, operand.holds);
        let misses = |count| ages_with(count, operand.fails);
        let ended = u64::MAX.unbounded_shl(len);
        let mut result = previous.then(None);
        result.holds |= hits(self.to_hold[0]) & misses(self.to_hold[1]) & !ended;
        result.fails |= (hits(self.to_fail[0]) | misses(self.to_fail[1])) & !ended;

        // The count of a window that has ended changes only if an older operand value was just
        // settled.
        if fresh > 1 && ended & !result.known() != 0 {
            let changed = Recent { holds: fresh, fails: 0 }.finally(WordWindow { low: 0, len });
            result = self.recount(operand, changed.holds & ended & wanted.word(at), result);
        }
        result
    }
}

/// Sets bit i of the result if bits 0 to i of `word` contain at least `count` ones.
#[inline(always)]
fn ages_with(count: u32, word: u64) -> u64 {
    match count {
        0 => u64::MAX,
        1..=64 => {
            // This clears the lowest `count - 1` ones, and then sets all bits from the next one up.
            let rest = (1..count).fold(word, |rest, _| rest & rest.wrapping_sub(1));
            rest | rest.wrapping_neg()
        }
        _ => 0,
    }
}
