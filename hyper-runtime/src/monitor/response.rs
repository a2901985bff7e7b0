//! Decides the commonest nested formulas, such as `G(request => F<=k reply)` and `F G stable`.
//!
//! Each of them can be written `F[outer](trigger && X[delay](left U[inner] right))`, with the `U`
//! or the whole negated. Many triggers can have their inner window open at once, but only one
//! deadline matters: the latest if the `U` must hold, and the earliest if it must fail.

use std::collections::VecDeque;

use super::fixed_window::FixedWindow;
use super::window::narrow;
use super::{Monitor, Position, Reach, Window};

/// The outer `F` holds once the `U` has this outcome after some trigger.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReplyOutcome {
    Holds,
    Fails,
}

/// If the formula has no trigger, as in `F G stable`, every position is implied to be one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    Written,
    Implied,
}

/// The reply is the part `X[delay](left U[window] right)` of the formula.
pub struct Reply<L, R> {
    pub delay: Position,
    pub window: Window,
    pub left: L,
    pub right: R,
}

pub struct Response<T, L, R> {
    outer: FixedWindow,
    trigger: T,
    target: ReplyOutcome,
    reply: Reply<L, R>,
    /// These count the steps from a trigger to the first position at which `left` must hold, and to
    /// the first and the last position of the inner window.
    to_left: u64,
    to_first: u64,
    to_last: u64,
    /// This is set if an empty window settles the formula on every path.
    constant: Option<bool>,
    /// Triggers wait here until their inner window begins. The queue is boxed so that growing it
    /// does not take the address of the other fields, which can then stay in registers.
    #[allow(clippy::box_collection)]
    waiting: Box<VecDeque<u64>>,
    deadline: Option<u64>,
}

impl<T, L, R> Response<T, L, R> {
    #[inline(always)]
    pub fn new(
        outer: Window,
        trigger: (Trigger, T),
        target: ReplyOutcome,
        reply: Reply<L, R>,
    ) -> Self {
        let Reply { delay, window, .. } = reply;
        let constant = match (outer.len(), window.len(), target) {
            (0, ..) | (_, 0, ReplyOutcome::Holds) => Some(false),
            (_, 0, ReplyOutcome::Fails) if trigger.0 == Trigger::Implied => Some(true),
            _ => None,
        };
        Response {
            outer: FixedWindow::new(outer, 0),
            trigger: trigger.1,
            target,
            reply,
            to_left: narrow(delay),
            to_first: if window.len() == 0 { 0 } else { narrow(delay + window.low) },
            to_last: narrow(delay + window.end - 1),
            constant,
            waiting: Box::default(),
            deadline: None,
        }
    }

    #[inline(always)]
    fn open_window(&mut self, trigger: u64) {
        if self.target == ReplyOutcome::Holds || self.deadline.is_none() {
            self.deadline = Some(trigger.saturating_add(self.to_last));
        }
    }

    /// Testing `to_first` lets the compiler drop the queue if the window begins at its trigger.
    #[inline(always)]
    fn is_waiting(&self) -> bool {
        self.to_first > 0 && !self.waiting.is_empty()
    }

    /// Tells whether the oldest waiting trigger lies at least `steps` before `at`.
    #[inline(always)]
    fn has_waited(&self, at: u64, steps: u64) -> bool {
        self.is_waiting() && self.waiting.front().is_some_and(|trigger| at - trigger >= steps)
    }

    /// Reads position `at`, and returns whether the outer `F` now holds.
    #[inline(always)]
    fn holds_after<P>(&mut self, paths: &P, at: u64, may_trigger: bool) -> bool
    where
        T: Fn(&P) -> bool,
        L: Fn(&P) -> bool,
        R: Fn(&P) -> bool,
    {
        let must_hold = self.target == ReplyOutcome::Holds;
        let is_triggered = self.outer.first <= at && may_trigger && (self.trigger)(paths);
        if self.to_first > 0 {
            if is_triggered {
                self.waiting.push_back(at);
            }
            if self.has_waited(at, self.to_first) {
                self.waiting.pop_front();
                self.open_window(at - self.to_first);
            }
        } else if is_triggered {
            if self.reply.window.len() == 0 {
                return true;
            }
            self.open_window(at);
        }

        if let Some(deadline) = self.deadline {
            let is_reached = (self.reply.right)(paths);
            if is_reached || at >= deadline {
                if is_reached == must_hold {
                    return true;
                }
                self.deadline = None;
            }
        }
        if (self.deadline.is_some() || self.has_waited(at, self.to_left))
            && !(self.reply.left)(paths)
        {
            if !must_hold {
                return true;
            }
            self.deadline = None;
            while self.has_waited(at, self.to_left) {
                self.waiting.pop_front();
            }
        }
        false
    }
}

impl<P, T, L, R> Monitor<P> for Response<T, L, R>
where
    T: Fn(&P) -> bool,
    L: Fn(&P) -> bool,
    R: Fn(&P) -> bool,
{
    const UNROLLS: bool = true;

    #[inline(always)]
    fn prepare(&mut self, start: Position) -> Reach {
        let reach = self.outer.move_to(start);
        if self.outer.window.len() == 0 {
            return reach;
        }
        let last_reply = start + self.outer.window.end - 1 + self.reply.delay;
        reach.or(Reach::to(last_reply)).or(Reach::to(last_reply + self.reply.window.end - 1))
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.waiting.clear();
        self.deadline = None;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<bool> {
        if self.constant.is_some() {
            return self.constant;
        }
        if self.holds_after(paths, at, at <= self.outer.last) {
            return Some(true);
        }
        (self.outer.ends_by(at) && self.deadline.is_none() && !self.is_waiting()).then_some(false)
    }

    #[inline(always)]
    fn early_end(&self) -> u64 {
        if self.constant.is_some() { 0 } else { self.outer.early_end() }
    }

    #[inline(always)]
    fn observe_early(&mut self, paths: &P, at: u64) -> Option<bool> {
        self.holds_after(paths, at, true).then_some(true)
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Option<bool> {
        let must_hold = self.target == ReplyOutcome::Holds;
        // If a window is still open, `right` has just failed. It will stay so, and the `U` fails.
        if self.deadline.is_some() && !must_hold {
            return Some(true);
        }
        let Reply { window, left, right, .. } = &self.reply;
        let has_more = self.is_waiting() || (at < self.outer.last && (self.trigger)(paths));
        let is_reached = || window.len() > 0 && (window.low == 0 || left(paths)) && right(paths);
        Some(has_more && is_reached() == must_hold)
    }
}
