//! Joins the closures that the macro generates for the two sides into one [`Experiment`].
//!
//! Both sides share one copy of the work if it is written alike and their inputs have one type.

use std::marker::PhantomData;
use std::time::Duration;

use super::caveats::Caveats;
use super::input::TimedInput;
use super::pair::{Experiment, SideGenerators};
use crate::sampler::{Batch, Fallback, Probe};

/// Carries the type `T` of one side's inputs, so that the compiler can infer that side's closures.
pub struct SideType<T>(PhantomData<fn(&T)>);

/// These are the closures of an `Experiment`, for one side only.
pub struct Closures<'a, T, Unread> {
    pub start: &'a dyn Fn(&SideGenerators<'_>) -> (T, Unread),
    pub renew: &'a dyn Fn(&mut T) -> T,
    pub work: &'a dyn Fn(&T) -> Duration,
}

impl<T> SideType<T> {
    pub fn of<Unread, S: Fn(&SideGenerators<'_>) -> (T, Unread)>(start: S) -> (Self, S) {
        (SideType(PhantomData), start)
    }

    /// Pairs the input types of two sides whose work is written alike.
    pub fn beside<R>(&self, _right: &SideType<R>) -> Probe<(T, R)> {
        Probe::NEW
    }

    pub fn work<W: Fn(&T) -> Duration>(&self, work: W) -> W {
        work
    }

    pub fn renew<R: Fn(&mut T) -> T>(&self, renew: R) -> R {
        renew
    }
}

/// A side's inputs form a list, as in `(a, (b, ()))`.
impl<M, Rest> SideType<(TimedInput<M>, Rest)> {
    pub fn first(&self) -> Probe<M> {
        Probe::NEW
    }

    pub fn rest(&self) -> SideType<Rest> {
        SideType(PhantomData)
    }
}

impl<T> Probe<(T, T)> {
    pub fn timer(&self) -> OneCopy {
        OneCopy
    }
}

/// The same source text compiles to different code for different types.
impl<L, R> Fallback<(L, R)> {
    pub fn timer(&self) -> TwoCopies {
        TwoCopies
    }
}

enum Either<L, R> {
    Left(L),
    Right(R),
}

/// The left side's copy of the work runs both sides.
pub struct OneCopy;

impl OneCopy {
    pub fn draw<T, U, V>(
        self,
        batch: &Batch<'_>,
        _: &Caveats,
        left: Closures<'_, T, U>,
        right: Closures<'_, T, V>,
    ) {
        let start = &|side, generators: &SideGenerators<'_>| {
            if side == 0 {
                let (input, unread) = (left.start)(generators);
                (input, Either::Left(unread))
            } else {
                let (input, unread) = (right.start)(generators);
                (input, Either::Right(unread))
            }
        };
        Experiment { start, renew: left.renew, work: left.work }.draw(batch);
    }
}

/// Each side runs its own work.
pub struct TwoCopies;

impl TwoCopies {
    pub fn draw<L, R, U, V>(
        self,
        batch: &Batch<'_>,
        caveats: &Caveats,
        left: Closures<'_, L, U>,
        right: Closures<'_, R, V>,
    ) {
        caveats.note_separate_code();
        let experiment = Experiment {
            start: &|side, generators| {
                if side == 0 {
                    let (input, unread) = (left.start)(generators);
                    (Either::Left(input), Either::Left(unread))
                } else {
                    let (input, unread) = (right.start)(generators);
                    (Either::Right(input), Either::Right(unread))
                }
            },
            renew: &|input| match input {
                Either::Left(input) => Either::Left((left.renew)(input)),
                Either::Right(input) => Either::Right((right.renew)(input)),
            },
            work: &|input| match input {
                Either::Left(input) => (left.work)(input),
                Either::Right(input) => (right.work)(input),
            },
        };
        experiment.draw(batch);
    }
}
