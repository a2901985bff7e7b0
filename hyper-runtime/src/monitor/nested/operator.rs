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

/// `count[window](operand)`, with a quota that some counts meet and some do not.
pub struct Count {
    window: WordWindow,
    /// The hits and misses of [`Quota::thresholds`].
    to_hold: [u32; 2],
    to_fail: [u32; 2],
    /// The operand in the step before, moved by the window's lower bound.
    previous: Recent,
}

impl Count {
    #[inline]
    pub(super) fn new(window: Window, quota: Quota) -> Self {
        let [to_hold, to_fail] = quota.thresholds(window);
        Count {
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
            let (hits, misses) = (seen.holds.count_ones(), seen.fails.count_ones());
            result.holds |= u64::from(hits >= self.to_hold[0] && misses >= self.to_hold[1]) << age;
            result.fails |= u64::from(hits >= self.to_fail[0] || misses >= self.to_fail[1]) << age;
            unknown ^= 1 << age;
        }
        result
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

        // A window that has not ended has seen all the positions from its own on.
        let hits = |count| ages_with(count, operand.holds);
        let misses = |count| ages_with(count, operand.fails);
        let ended = u64::MAX.unbounded_shl(len);
        let mut result = previous.then(None);
        result.holds |= hits(self.to_hold[0]) & misses(self.to_hold[1]) & !ended;
        result.fails |= (hits(self.to_fail[0]) | misses(self.to_fail[1])) & !ended;

        // One that has ended can change only if the operand was settled late.
        if fresh > 1 && ended & !result.known() != 0 {
            let changed = Recent { holds: fresh, fails: 0 }.finally(WordWindow { low: 0, len });
            result = self.recount(operand, changed.holds & ended & wanted.word(at), result);
        }
        result
    }
}

/// The ages up to which `word` has at least `count` ones.
#[inline(always)]
fn ages_with(count: u32, word: u64) -> u64 {
    match count {
        0 => u64::MAX,
        1..=8 => {
            let rest = (1..count).fold(word, |rest, _| rest & rest.wrapping_sub(1));
            rest | rest.wrapping_neg()
        }
        9..=64 => u64::MAX.unbounded_shl(select(word, count - 1)),
        _ => 0,
    }
}

/// The index of the one that has `rank` ones below it, or at least 64 if there is none. It finds the
/// byte from the prefix sums of the bytes' counts, and then the bit likewise, with no branch.
#[inline]
fn select(word: u64, rank: u32) -> u32 {
    const LOW: u64 = 0x0101_0101_0101_0101;
    const HIGH: u64 = LOW << 7;
    let at_most = |sums: u64, rank: u64| {
        (((((rank * LOW) | HIGH) - sums) & HIGH) >> 7).wrapping_mul(LOW) >> 56
    };
    let pairs = word - ((word >> 1) & (0x55 * LOW));
    let nibbles = (pairs & (0x33 * LOW)) + ((pairs >> 2) & (0x33 * LOW));
    let sums = ((nibbles + (nibbles >> 4)) & (0x0f * LOW)).wrapping_mul(LOW);
    let shift = 8 * at_most(sums, rank.into()) as u32;
    let below = (sums << 8).unbounded_shr(shift) & 0xff;
    let spread = ((word.unbounded_shr(shift) & 0xff) * LOW) & 0x8040_2010_0804_0201;
    let bit_sums = (((spread + 0x7f * LOW) & HIGH) >> 7).wrapping_mul(LOW);
    shift + at_most(bit_sums, u64::from(rank) - below) as u32
}
