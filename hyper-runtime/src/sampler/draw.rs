//! The hot loops. They are generic, so each term gets its own, with the model inlined.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Range;

use super::{Batch, Column, Doubt, Key, Outcome, Task, ValueInterner};
use crate::model::{Lockstep, Paths};
use crate::monitor::{Monitor, Reach};

/// The value of an atom.
#[diagnostic::on_unimplemented(
    message = "an atom must be a `bool`, but this is `{Self}`",
    label = "neither true nor false",
    note = "compare it with something, as in `a.count > 0`"
)]
pub trait Truth {
    fn truth(self) -> bool;
}

#[diagnostic::do_not_recommend]
impl Truth for bool {
    #[inline(always)]
    fn truth(self) -> bool {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: Truth + Copy> Truth for &T {
    #[inline(always)]
    fn truth(self) -> bool {
        (*self).truth()
    }
}

/// Tells the compiler the type of a term's paths, before it reads the closures that use them.
pub struct Over<P>(PhantomData<fn(&P)>);

impl<P> Over<P> {
    #[inline(always)]
    pub fn of<S: Fn() -> P>(start: S) -> (Self, S) {
        (Over(PhantomData), start)
    }

    #[inline(always)]
    pub fn read<T, F: Fn(&P) -> T>(&self, read: F) -> F {
        read
    }

    pub fn describe<F>(&self, describe: F) -> F
    where
        F: Fn(&P, &mut dyn FnMut(&'static str, Option<String>)),
    {
        describe
    }

    /// Like `read`, for a closure that must own the values of the quantifiers around it.
    #[inline(always)]
    pub fn read_with<E, T, F: Fn(&E, &P) -> T>(
        &self,
        values: E,
        read: F,
    ) -> impl Fn(&P) -> T + use<P, E, T, F> {
        move |paths| read(&values, paths)
    }
}

enum PathEnd<T> {
    Settled(T),
    Absorbed(u64),
    Stopped,
}

#[derive(Clone, Copy)]
struct Route {
    reach: Reach,
    limit: u64,
    /// The first position at which the path may have to stop, so that one test serves for the
    /// limit and the timeout.
    watched_from: u64,
}

/// A path's position. It stays in a register, and is noted when the walk ends or unwinds.
struct Odometer<'a> {
    at: u64,
    reading: &'a Cell<u64>,
}

impl Drop for Odometer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.reading.set(self.at);
    }
}

impl Batch<'_> {
    /// Samples `P(monitor)`.
    #[inline]
    pub fn events<L: Lockstep, S>(
        &self,
        start: impl Fn() -> Paths<L, S>,
        describe: Option<&Describer<'_, Paths<L, S>>>,
        mut monitor: impl Monitor<Paths<L, S>>,
    ) {
        let Some(samples) = self.samples_or_show(&start, describe) else { return };
        let route = self.route(monitor.aim(0));
        self.deliver(Column::Events(self.repeat(
            samples,
            #[inline(always)]
            || {
                let mut paths = start();
                monitor.reset();
                Outcome::of(
                    match self.walk(
                        &mut paths,
                        route,
                        #[inline(always)]
                        |paths, at| monitor.observe(paths, at),
                    ) {
                        PathEnd::Settled(value) => Some(value),
                        PathEnd::Absorbed(at) => monitor.absorb(&paths, at),
                        PathEnd::Stopped => None,
                    },
                )
            },
        )));
    }

    /// Samples `P(event given condition)`.
    pub fn events_given<L: Lockstep, S>(
        &self,
        start: impl Fn() -> Paths<L, S>,
        describe: Option<&Describer<'_, Paths<L, S>>>,
        mut event: impl Monitor<Paths<L, S>>,
        mut condition: impl Monitor<Paths<L, S>>,
    ) {
        let Some(samples) = self.samples_or_show(&start, describe) else { return };
        let route = self.route(event.aim(0).or(condition.aim(0)));
        self.deliver(Column::Events(self.repeat(samples, || {
            let mut paths = start();
            event.reset();
            condition.reset();
            let (mut happened, mut given) = (None, None);
            let ending = self.walk(&mut paths, route, |paths, at| {
                given = given.or_else(|| condition.observe(paths, at));
                if given == Some(false) {
                    return Some(());
                }
                happened = happened.or_else(|| event.observe(paths, at));
                given.and(happened).map(drop)
            });
            if let PathEnd::Absorbed(at) = ending {
                given = given.or_else(|| condition.absorb(&paths, at));
                if given != Some(false) {
                    happened = happened.or_else(|| event.absorb(&paths, at));
                }
            }
            Outcome::given(happened, given)
        })));
    }

    /// Samples a `D`. `observe` gives the value at a position where the `when` condition holds.
    pub fn values<L: Lockstep, S, V>(
        &self,
        start: impl Fn() -> Paths<L, S>,
        table: &ValueInterner<V>,
        observe: impl Fn(&Paths<L, S>) -> Option<V>,
    ) {
        let Task::Draw(samples) = self.task.clone() else { return };
        let route = self.route(Reach::UNBOUNDED);
        let mut seen = table.fresh();
        let mut keys = self.repeat(samples, || {
            match self.walk(&mut start(), route, |paths, _| observe(paths)) {
                PathEnd::Settled(value) => seen.key_of(value),
                PathEnd::Absorbed(_) => Key::NEVER,
                PathEnd::Stopped => Key::UNDECIDED,
            }
        });
        table.merge(seen, &mut keys);
        self.deliver(Column::Keys(keys));
    }

    fn route(&self, reach: Reach) -> Route {
        let config = &self.context.rules.config;
        let limit = reach.limit(config.max_steps);
        Route { reach, limit, watched_from: if config.timeout.is_some() { 0 } else { limit } }
    }

    /// Draws each sample in turn. One that a fault or the timeout interrupts is not kept.
    #[inline(always)]
    pub(crate) fn repeat<T>(&self, samples: Range<u64>, mut draw: impl FnMut() -> T) -> Vec<T> {
        let mut outcomes = Vec::with_capacity((samples.end - samples.start) as usize);
        if self.is_stopped() {
            return outcomes;
        }
        for sample in samples {
            self.sample.set(sample);
            self.step.set(0);
            let outcome = draw();
            if self.is_stopped() {
                break;
            }
            outcomes.push(outcome);
        }
        outcomes
    }

    #[inline(always)]
    fn walk<L: Lockstep, S, T>(
        &self,
        paths: &mut Paths<L, S>,
        route: Route,
        mut observe: impl FnMut(&Paths<L, S>, u64) -> Option<T>,
    ) -> PathEnd<T> {
        let mut odometer = Odometer { at: 0, reading: &self.step };
        loop {
            let at = odometer.at;
            if let Some(value) = observe(paths, at) {
                return PathEnd::Settled(value);
            }
            if paths.moving.all_absorbed() {
                return PathEnd::Absorbed(at);
            }
            if at >= route.watched_from && (at >= route.limit || self.context.rules.timed_out()) {
                self.stop(route.reach, at);
                return PathEnd::Stopped;
            }
            odometer.at += 1;
            paths.moving.advance();
        }
    }

    #[cold]
    fn stop(&self, reach: Reach, at: u64) {
        if reach.goes_past(at) {
            self.doubt(Doubt::CutOff);
        }
    }

    /// The samples to draw; or, if the task is to show one, does that.
    #[inline(always)]
    fn samples_or_show<L: Lockstep, S>(
        &self,
        start: &impl Fn() -> Paths<L, S>,
        describe: Option<&Describer<'_, Paths<L, S>>>,
    ) -> Option<Range<u64>> {
        match &self.task {
            Task::Draw(samples) => Some(samples.clone()),
            Task::Measure => None,
            Task::Show { positions, .. } => {
                if let Some(describe) = describe {
                    self.show(positions, start, describe);
                }
                None
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn show<L: Lockstep, S>(
        &self,
        positions: &[u64],
        start: &dyn Fn() -> Paths<L, S>,
        describe: &Describer<'_, Paths<L, S>>,
    ) {
        let (mut paths, mut at) = (start(), 0);
        for &position in positions {
            while at < position && !paths.moving.all_absorbed() && !self.is_stopped() {
                paths.moving.advance();
                at += 1;
            }
            self.shown.borrow_mut().push(Vec::new());
            describe(&paths, &mut |name, state| self.note_state(name, state));
        }
    }

    fn note_state(&self, name: &'static str, state: Option<String>) {
        if let Some(states) = self.shown.borrow_mut().last_mut() {
            states.extend(state.map(|state| (name, state)));
        }
    }
}

/// Hands each path's name and, if it has `Debug`, its state to the callback.
pub type Describer<'a, P> = dyn Fn(&P, &mut dyn FnMut(&'static str, Option<String>)) + 'a;
