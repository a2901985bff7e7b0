//! Removes items from the lists in an input: first in halves, and then one by one.

use super::Shrinker;
use crate::search::source::{Kind, towards};

/// Halving ends at blocks of this many choices, which hold whole items of one, two or three.
const LEAST_BLOCK: usize = 6;
/// The blocks of one size are given up once the failed attempts have had this many choices.
const CHOICES_PER_SIZE: usize = 1 << 18;
/// This many upper bits of a random word tell apart the lengths that it may stand for.
const LENGTH_BITS: usize = 20;

impl Shrinker<'_, '_> {
    /// If the choice `at` is the length of a list, tries the list without each half, each quarter, and so on.
    pub(super) fn halve_list(&mut self, at: usize) {
        let mut step = u128::MAX;
        let mut start = at + 1;
        let mut wasted = 0;
        while let Some(choice) = self.script().get(at).filter(|it| it.span.kind.may_be_length()) {
            let origin = choice.span.origin();
            step = step.min(choice.key.abs_diff(origin));
            let length = towards(choice.key, origin, step);
            let removed =
                if step == 0 || self.is_spent() { 0 } else { self.removed_by(at, length) };
            if removed < LEAST_BLOCK {
                return;
            }
            loop {
                let size = self.script().len();
                if start + removed > size || wasted > CHOICES_PER_SIZE.max(2 * size) {
                    (step, start, wasted) = (step / 2, at + 1, 0);
                    break;
                }
                if self.try_shorter_list(at, length, start, removed) {
                    break;
                }
                start += removed;
                wasted += size;
            }
        }
    }

    /// Removes ever smaller blocks, for as long as that shortens a list that goes on while a coin says so.
    pub(super) fn remove_blocks(&mut self) {
        let Some(doublings) = (self.script().len() / (2 * LEAST_BLOCK)).checked_ilog2() else {
            return;
        };
        for count in (0..=doublings).rev().map(|doublings| LEAST_BLOCK << doublings) {
            let before = self.script().len();
            let mut start = 0;
            while start + count <= self.script().len() && !self.is_spent() {
                if !self.try_without(start, count) {
                    start += count;
                }
            }
            if self.script().len() == before && before >= 4 * count {
                return;
            }
        }
    }

    /// Returns how many fewer choices the input has, if its choice `at` has this key.
    fn removed_by(&mut self, at: usize, key: u128) -> usize {
        let mut script = self.script().to_vec();
        script[at].key = key;
        let drawn = self.draw(script).drawn;
        let removed = self.script().len().saturating_sub(drawn.input.script.len());
        if drawn.is_complete { removed } else { 0 }
    }

    fn try_shorter_list(&mut self, at: usize, length: u128, start: usize, removed: usize) -> bool {
        let mut script = self.script().to_vec();
        script[at].key = length;
        script.drain(start..start + removed);
        self.attempt(script)
    }

    /// Tries the script without some choices, unless the source would draw others in their place.
    fn try_without(&mut self, start: usize, count: usize) -> bool {
        let mut script = self.script().to_vec();
        script.drain(start..start + count);
        self.draw(script.clone()).drawn.input.script.len() == script.len() && self.attempt(script)
    }

    /// Whether removing `count` choices at `start` gives the same script as doing so one place earlier.
    fn is_like_earlier_removal(&self, start: usize, count: usize) -> bool {
        start > 0 && self.script()[start - 1] == self.script()[start + count - 1]
    }

    /// If the choice `at` is the length of a list, tries the list without each run of `items` items.
    /// Removing two steps over a length at which the fault hides, such as a power of two.
    pub(super) fn shorten_list(&mut self, at: usize, items: u128) {
        let mut start = at + 1;
        while let Some((length, removed)) = self.shorter_length(at, items) {
            let failed_from = start;
            loop {
                if start + removed > self.script().len() || self.is_spent() {
                    return;
                }
                let has_failed =
                    start > failed_from && self.is_like_earlier_removal(start, removed);
                if !has_failed && self.try_shorter_list(at, length, start, removed) {
                    break;
                }
                start += 1;
            }
        }
    }

    /// Returns a key for the choice `at` that leads to `items` fewer items, and how many choices they had.
    fn shorter_length(&mut self, at: usize, items: u128) -> Option<(u128, usize)> {
        let mut key = self.script().get(at)?.key;
        let mut removed = 0;
        for _ in 0..items {
            (key, removed) = self.next_shorter_length(at, key, removed)?;
        }
        Some((key, removed))
    }

    /// Returns the key nearest to `key` that removes more than `earlier` choices, and how many it removes.
    fn next_shorter_length(
        &mut self,
        at: usize,
        key: u128,
        earlier: usize,
    ) -> Option<(u128, usize)> {
        let span = self.script()[at].span;
        let mut removed_by =
            |key: u128| Some((key, self.removed_by(at, key))).filter(|it| it.1 > earlier);
        match span.kind {
            _ if key == span.origin() => None,
            Kind::Unsigned | Kind::Signed => removed_by(towards(key, span.origin(), 1)),
            Kind::Word => {
                let mut shorter = removed_by(0)?;
                let mut same = key;
                for _ in 0..LENGTH_BITS {
                    let middle = shorter.0.midpoint(same);
                    match removed_by(middle) {
                        Some(found) => shorter = found,
                        None => same = middle,
                    }
                }
                Some(shorter)
            }
            _ => None,
        }
    }

    /// Removes a few choices, which shortens a list that goes on while a coin says so.
    pub(super) fn remove_choices(&mut self, at: usize) {
        for count in [3, 2, 1] {
            let fits = |this: &Self| at + count <= this.script().len() && !this.is_spent();
            if fits(self) && !self.is_like_earlier_removal(at, count) {
                while fits(self) && self.try_without(at, count) {}
            }
        }
    }
}
