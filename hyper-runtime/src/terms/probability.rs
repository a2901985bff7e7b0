//! `P[…](event)` and `P[…](event given condition)`.

use crate::check::TermKind;
use crate::monitor::{Monitor, Reach};
use crate::sampler::{DrawRules, Observer, Outcome};
use crate::stats::{Counted, EventCounts};

pub const KIND: TermKind = TermKind {
    symbol: "P",
    rules: DrawRules::parallel::<Outcome>(),
    accumulator: |_| Ok(EventCounts::new(Counted::Event).boxed()),
    commentary: None,
    biased_accumulator: Some(|bias| {
        let mut counts = EventCounts::new(Counted::Event);
        counts.bias = bias;
        counts.boxed()
    }),
};

pub const CONDITIONAL_KIND: TermKind = TermKind {
    symbol: "P",
    rules: DrawRules { is_conditional: true, ..KIND.rules },
    accumulator: |_| Ok(EventCounts::new(Counted::ConditionalEvent).boxed()),
    biased_accumulator: None,
    commentary: None,
};

/// Observes whether the formula of a monitor holds.
pub struct EventObserver<M>(pub M);

impl<P, M: Monitor<P>> Observer<P> for EventObserver<M> {
    type Sample = Outcome;

    const UNROLLS: bool = M::UNROLLS;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        self.0.prepare(0)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.0.reset();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Outcome> {
        Some(Outcome::of(Some(self.0.observe(paths, at)?)))
    }

    #[inline(always)]
    fn early_end(&self) -> u64 {
        self.0.early_end()
    }

    #[inline(always)]
    fn observe_early(&mut self, paths: &P, at: u64) -> Option<Outcome> {
        Some(Outcome::of(Some(self.0.observe_early(paths, at)?)))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Outcome {
        Outcome::of(self.0.absorb(paths, at))
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Outcome {
        Outcome::of(None)
    }
}

/// Observes an event and its condition. The event is not evaluated once the condition has failed.
pub struct EventGiven<E, C> {
    event: E,
    condition: C,
    happened: Option<bool>,
    held: Option<bool>,
}

impl<E, C> EventGiven<E, C> {
    #[inline(always)]
    pub fn new(event: E, condition: C) -> Self {
        EventGiven { event, condition, happened: None, held: None }
    }
}

impl<P, E: Monitor<P>, C: Monitor<P>> Observer<P> for EventGiven<E, C> {
    type Sample = Outcome;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        self.event.prepare(0).or(self.condition.prepare(0))
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.event.reset();
        self.condition.reset();
        self.happened = None;
        self.held = None;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Outcome> {
        self.held = self.held.or_else(|| self.condition.observe(paths, at));
        if self.held == Some(false) {
            return Some(Outcome::SKIPPED);
        }
        self.happened = self.happened.or_else(|| self.event.observe(paths, at));
        Some(Outcome::of(Some(self.held.and(self.happened)?)))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Outcome {
        self.held = self.held.or_else(|| self.condition.absorb(paths, at));
        if self.held != Some(false) {
            self.happened = self.happened.or_else(|| self.event.absorb(paths, at));
        }
        Outcome::given(self.happened, self.held)
    }

    #[inline(always)]
    fn cut_off(&mut self) -> Outcome {
        Outcome::given(self.happened, self.held)
    }
}
