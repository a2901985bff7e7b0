//! Monitors for a temporal operator whose operands are plain Rust. `F`, `G` and `R` are `U` in
//! disguise.

use super::window::narrow;
use super::{Monitor, Position, Quota, Reach, Window};

/// A window, placed on the path.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub window: Window,
    start: u64,
    pub first: u64,
    pub last: u64,
    is_empty: bool,
}

impl Placed {
    #[inline]
    pub fn new(window: Window, start: Position) -> Self {
        let is_empty = window.len() == 0;
        // An empty window is met at position 0, where it settles its operator.
        let origin = if is_empty { 0 } else { start };
        let (first, last) = (narrow(origin + window.low), narrow(origin + window.end - 1));
        Placed { window, start: narrow(start), first, last, is_empty }
    }

    #[inline]
    pub fn aim(&mut self, start: Position) -> Reach {
        *self = Placed::new(self.window, start);
        Reach::to(start).or(Reach::to(start + self.window.end - 1))
    }
}

/// `left U[window] right`: `right` holds somewhere in the window, and `left` everywhere before.
pub struct Until<L, R> {
    place: Placed,
    left: L,
    right: R,
}

impl<L, R> Until<L, R> {
    #[inline(always)]
    pub fn new(window: Window, left: L, right: R) -> Self {
        Until { place: Placed::new(window, 0), left, right }
    }
}

impl<P, L: Fn(&P) -> bool, R: Fn(&P) -> bool> Monitor<P> for Until<L, R> {
    #[inline(always)]
    fn aim(&mut self, start: Position) -> Reach {
        self.place.aim(start)
    }

    #[inline(always)]
    fn reset(&mut self) {}

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if at >= self.place.first {
            if !self.place.is_empty && (self.right)(paths) {
                return Some(true);
            }
            if at >= self.place.last {
                return Some(false);
            }
        }
        if at >= self.place.start && !(self.left)(paths) { Some(false) } else { None }
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        Some(
            at < self.place.first
                && (self.place.window.low == 0 || (self.left)(paths))
                && (self.right)(paths),
        )
    }
}

/// `left W[window] right`, which is `(left U[window] right) || G[window] left`.
pub struct WeakUntil<L, R> {
    until: Until<L, R>,
    /// `left` failed before the window, so only the `G` can still hold.
    broken: bool,
}

impl<L, R> WeakUntil<L, R> {
    #[inline(always)]
    pub fn new(window: Window, left: L, right: R) -> Self {
        WeakUntil { until: Until::new(window, left, right), broken: false }
    }
}

impl<P, L: Fn(&P) -> bool, R: Fn(&P) -> bool> Monitor<P> for WeakUntil<L, R> {
    #[inline(always)]
    fn aim(&mut self, start: Position) -> Reach {
        self.until.aim(start)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.broken = false;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        let Until { place, left, right } = &self.until;
        if at < place.first {
            self.broken = self.broken || (at >= place.start && !left(paths));
            None
        } else if place.is_empty || (!self.broken && right(paths)) {
            Some(true)
        } else if !left(paths) {
            Some(false)
        } else {
            (at >= place.last).then_some(true)
        }
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        let until = !self.broken && self.until.absorb(paths, at) == Some(true);
        Some(until || (self.until.left)(paths))
    }
}

/// `count[window](atom)`, held against a quota.
pub struct Count<A> {
    place: Placed,
    quota: Quota,
    atom: A,
    hits: u64,
    /// The verdict that the window's length alone gives.
    foregone: Option<bool>,
}

impl<A> Count<A> {
    #[inline(always)]
    pub fn new(window: Window, quota: Quota, atom: A) -> Self {
        let foregone = quota.judge(0, window.len());
        Count { place: Placed::new(window, 0), quota, atom, hits: 0, foregone }
    }

    /// How many positions of the window lie after `at`.
    #[inline(always)]
    fn left_after(&self, at: u64) -> Position {
        let seen = if at < self.place.first { 0 } else { at - self.place.first + 1 };
        self.place.window.len() - Position::from(seen)
    }
}

impl<P, A: Fn(&P) -> bool> Monitor<P> for Count<A> {
    #[inline(always)]
    fn aim(&mut self, start: Position) -> Reach {
        let reach = self.place.aim(start);
        if self.foregone.is_some() {
            self.place.first = 0;
        }
        reach
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.hits = 0;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if at < self.place.first {
            return None;
        }
        if self.foregone.is_some() {
            return self.foregone;
        }
        self.hits += u64::from((self.atom)(paths));
        let hits = Position::from(self.hits);
        self.quota.judge(hits, hits + self.left_after(at))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        let rest = if (self.atom)(paths) { self.left_after(at) } else { 0 };
        let hits = Position::from(self.hits) + rest;
        self.quota.judge(hits, hits)
    }
}
