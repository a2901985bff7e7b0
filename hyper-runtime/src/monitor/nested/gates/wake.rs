//! When a gate must next be fed.

use crate::monitor::nested::recent::Recent;

/// The first of several events.
#[derive(Clone, Copy)]
pub struct Wake {
    step: u64,
    /// For each operand, all ones if a single position with that value is enough.
    watched: [Recent; 2],
    /// How many more positions of the first operand must fail, or must hold.
    counts: Option<[u64; 2]>,
}

impl Wake {
    pub const NEVER: Wake = Wake { step: u64::MAX, watched: [Recent::UNKNOWN; 2], counts: None };

    pub fn at(step: u64) -> Self {
        Wake { step, ..Wake::NEVER }
    }

    /// When the operands get a position that is set in `watched`.
    pub fn on(watched: [Recent; 2]) -> Self {
        Wake { watched, ..Wake::NEVER }
    }

    /// When `count` more positions of the first operand have `value`.
    pub fn after(count: u64, value: bool) -> Self {
        if count <= 1 {
            return Wake::on([Recent::constant(value), Recent::UNKNOWN]);
        }
        let counts = if value { [u64::MAX, count] } else { [count, u64::MAX] };
        Wake { counts: Some(counts), ..Wake::NEVER }
    }

    #[inline]
    pub fn or(self, other: Wake) -> Self {
        let watched = [0, 1].map(|side| Recent {
            holds: self.watched[side].holds | other.watched[side].holds,
            fails: self.watched[side].fails | other.watched[side].fails,
        });
        let counts = match (self.counts, other.counts) {
            (Some(these), Some(those)) => Some([these[0].min(those[0]), these[1].min(those[1])]),
            (these, those) => these.or(those),
        };
        Wake { step: self.step.min(other.step), watched, counts }
    }

    /// Takes in the positions that the operands settled in step `at`.
    #[inline(always)]
    pub fn is_due(&mut self, at: u64, fresh: [Recent; 2]) -> bool {
        if let Some([fails, holds]) = &mut self.counts {
            *fails = fails.saturating_sub(fresh[0].fails.count_ones().into());
            *holds = holds.saturating_sub(fresh[0].holds.count_ones().into());
            if *fails == 0 || *holds == 0 {
                return true;
            }
        }
        let seen = |side: usize| {
            (fresh[side].holds & self.watched[side].holds)
                | (fresh[side].fails & self.watched[side].fails)
        };
        at >= self.step || seen(0) | seen(1) != 0
    }
}
