//! Counts the positions of a window at which a signal is true.

use super::runs::Runs;
use super::span::{Fact, Span};
use super::unread::{PERIOD, Unread};
use super::{Recent, Signal};
use crate::monitor::window::narrow;
use crate::monitor::{Position, Reach, Window};

pub struct TruthCount<S> {
    signal: S,
    /// Words alone cannot complete the count before this step.
    last: u64,
    unread: Unread,
    total: Box<Total>,
}

#[derive(Default)]
struct Total {
    window: Span,
    /// The first position of the window that is unknown, and how many before it are true.
    first_unknown: Position,
    count: Position,
    /// The later positions that are known, and those that are true.
    settled: Runs,
    held: Runs,
    facts: Vec<Fact>,
}

impl<S> TruthCount<S> {
    pub fn new(window: Window, signal: S) -> Self {
        let total =
            Box::new(Total { window: Span::new(window.low, window.end), ..Total::default() });
        TruthCount { signal, last: narrow(window.end - 1), unread: Unread::default(), total }
    }

    pub fn reach<P>(&mut self) -> Reach
    where
        S: Signal<P>,
    {
        self.total.window.reach().or(self.signal.prepare(self.total.window))
    }

    #[inline(always)]
    pub fn reset<P>(&mut self)
    where
        S: Signal<P>,
    {
        self.signal.reset();
        self.unread = Unread::of(Recent::UNKNOWN);
        self.total.reset();
    }

    /// Sees position `at`, and gives the count once every position of the window is settled.
    #[inline(always)]
    pub fn observe<P>(&mut self, paths: &P, at: u64) -> Option<Position>
    where
        S: Signal<P>,
    {
        self.unread.push(self.signal.observe(paths, at, true, &mut self.total.facts));
        let is_due = at >= self.last || at % PERIOD == PERIOD - 1 || !self.total.facts.is_empty();
        if is_due { self.total.update(at, &mut self.unread) } else { None }
    }

    /// The count, given that the states just observed at `at` last for ever.
    #[inline(always)]
    pub fn absorb<P>(&mut self, paths: &P, at: u64) -> Option<Position>
    where
        S: Signal<P>,
    {
        self.signal.absorb(paths, at, true, &mut self.total.facts);
        self.total.update(at, &mut self.unread)
    }
}

impl Total {
    fn reset(&mut self) {
        (self.first_unknown, self.count) = (self.window.start, 0);
        self.settled.clear();
        self.held.clear();
    }

    fn update(&mut self, at: u64, unread: &mut Unread) -> Option<Position> {
        unread.drain(at, &mut self.facts);
        let open = Span::new(self.first_unknown, self.window.end);
        for Fact { span, value } in self.facts.drain(..) {
            let span = span.intersection(open);
            if span.len() > 0 && self.settled.insert(span).is_some() && value {
                self.held.insert(span);
            }
        }
        if let Some(run) = self.settled.run_at(self.first_unknown) {
            self.count += self.held.within(run).map(Span::len).sum::<Position>();
            self.first_unknown = run.end;
            self.settled.forget(run.end);
            self.held.forget(run.end);
        }
        (self.first_unknown >= self.window.end).then_some(self.count)
    }
}
