//! Decides limits on a rate, such as `G(count[..k](dropped) <= m)`.
//!
//! Each of them can be written `F[outer](count[inner](atom) meets the quota)`, with the `count` or
//! the whole negated. Of two inner windows that are both open, the earlier has seen every position
//! that the later has. So it is settled no later, and if both are settled they agree. Two counters
//! are therefore enough: the earliest open window shows when the `F` holds, and the very last
//! window shows when it fails.

use std::collections::VecDeque;

use super::window::narrow;
use super::{Monitor, Position, Quota, Reach, Window};

pub struct SlidingCount<A> {
    outer: Window,
    inner: Window,
    quota: Quota,
    /// The `F` looks for a window that meets the quota if this is true, and for one that misses it
    /// if not.
    target: bool,
    atom: A,
    /// This is set if the bounds alone settle the formula on every path.
    constant: Option<bool>,
    /// The first and the last inner window begin at these positions.
    first: u64,
    last: u64,
    /// This holds the atom's value at the first position of each open window. It is boxed so that
    /// growing it does not take the address of the other fields, which can then stay in registers.
    #[allow(clippy::box_collection)]
    open: Box<VecDeque<bool>>,
    earliest: WindowCounts,
    latest: WindowCounts,
}

/// Counts the positions that one inner window has seen, and those at which the atom held.
#[derive(Clone, Copy, Default)]
struct WindowCounts {
    positions: u64,
    hits: u64,
}

impl WindowCounts {
    #[inline(always)]
    fn add(&mut self, is_hit: bool) {
        self.positions += 1;
        self.hits += u64::from(is_hit);
    }

    #[inline(always)]
    fn remove(&mut self, is_hit: bool) {
        self.positions -= 1;
        self.hits -= u64::from(is_hit);
    }

    /// `rest` is the atom's value at all the positions to come, if that is known.
    #[inline(always)]
    fn judge(self, window: Window, quota: Quota, rest: Option<bool>) -> Option<bool> {
        let least = Position::from(self.hits);
        let most = least + window.len() - Position::from(self.positions);
        match rest {
            None => quota.judge(least, most),
            Some(false) => quota.judge(least, least),
            Some(true) => quota.judge(most, most),
        }
    }
}

impl<A> SlidingCount<A> {
    #[inline(always)]
    pub fn new(outer: Window, inner: Window, quota: Quota, target: bool, atom: A) -> Self {
        let constant = match outer.len() {
            0 => Some(false),
            _ => quota.judge(0, inner.len()).map(|is_met| is_met == target),
        };
        SlidingCount {
            outer,
            inner,
            quota,
            target,
            atom,
            constant,
            first: 0,
            last: 0,
            open: Box::default(),
            earliest: WindowCounts::default(),
            latest: WindowCounts::default(),
        }
    }
}

impl<P, A: Fn(&P) -> bool> Monitor<P> for SlidingCount<A> {
    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        let first = start + self.outer.low;
        let last = start + self.outer.end - 1;
        self.first = narrow(first + self.inner.low);
        self.last = narrow(last + self.inner.low);
        match self.outer.len() {
            0 => Reach::to(start),
            _ => Reach::to(start).or(Reach::to(last)).or(Reach::to(last + self.inner.end - 1)),
        }
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.open.clear();
        self.earliest = WindowCounts::default();
        self.latest = WindowCounts::default();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if self.constant.is_some() || at < self.first {
            return self.constant;
        }
        let is_hit = (self.atom)(paths);
        if at <= self.last {
            self.open.push_back(is_hit);
        }
        self.earliest.add(is_hit);
        if self.earliest.judge(self.inner, self.quota, None) == Some(self.target) {
            return Some(true);
        }
        if at >= self.last {
            self.latest.add(is_hit);
            if self.latest.judge(self.inner, self.quota, None).is_some() {
                return Some(false);
            }
        }
        if self.earliest.positions == narrow(self.inner.len()) {
            self.earliest.remove(self.open.pop_front() == Some(true));
        }
        None
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        let rest = Some((self.atom)(paths));
        let is_target =
            |counts: WindowCounts| counts.judge(self.inner, self.quota, rest) == Some(self.target);
        let mut counts = self.earliest;
        for &is_hit in self.open.iter() {
            if is_target(counts) {
                return Some(true);
            }
            counts.remove(is_hit);
        }
        Some(at < self.last && is_target(WindowCounts::default()))
    }
}
