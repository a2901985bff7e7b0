//! Counts the positions of a window at which a signal is true.

use super::runs::{Runs, Span};
use super::{Fact, Moment, SWEEP_PERIOD, Signal};
use crate::monitor::window::FOREVER;
use crate::monitor::{Position, Reach, Window};

pub struct TruthCount<S> {
    signal: S,
    window: Span,
    /// The positions of the window whose truth is known, and those that are true.
    settled: Runs,
    held: Runs,
    facts: Vec<Fact>,
}

impl<S> TruthCount<S> {
    pub fn new(window: Window, signal: S) -> Self {
        let (settled, held, facts) = Default::default();
        TruthCount { signal, window: Span::new(window.low, window.end), settled, held, facts }
    }

    pub fn reach<P>(&mut self) -> Reach
    where
        S: Signal<P>,
    {
        Reach::to(self.window.end - 1).or(self.signal.aim(self.window))
    }

    pub fn reset<P>(&mut self)
    where
        S: Signal<P>,
    {
        self.signal.reset();
        self.settled.clear();
        self.held.clear();
    }

    /// Sees position `at`, and gives the count once every position of the window is settled.
    pub fn observe<P>(&mut self, paths: &P, at: u64) -> Option<Position>
    where
        S: Signal<P>,
    {
        if at % SWEEP_PERIOD == SWEEP_PERIOD - 1 {
            self.signal.forget(self.first_unsettled());
        }
        self.read(paths, Span::new(at.into(), Position::from(at) + 1))
    }

    /// The count, given that the states just observed at `at` last for ever.
    pub fn absorb<P>(&mut self, paths: &P, at: u64) -> Option<Position>
    where
        S: Signal<P>,
    {
        self.read(paths, Span::new(Position::from(at) + 1, FOREVER))
    }

    fn first_unsettled(&self) -> Position {
        self.settled.run_at(self.window.start).map_or(self.window.start, |run| run.end)
    }

    fn read<P>(&mut self, paths: &P, span: Span) -> Option<Position>
    where
        S: Signal<P>,
    {
        self.signal.feed(paths, Moment { span, needed: true }, &mut self.facts);
        for Fact { span, value } in self.facts.drain(..) {
            let span = span.meet(self.window);
            if span.len() > 0 && self.settled.insert(span).is_some() && value {
                self.held.insert(span);
            }
        }
        (self.first_unsettled() >= self.window.end)
            .then(|| self.held.within(self.window).map(Span::len).sum())
    }
}
