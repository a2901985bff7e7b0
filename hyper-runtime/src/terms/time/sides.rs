//! What generated code makes of the two sides of a comparison.
//!
//! It writes `(&starts).timer()` and `(&side).cloner()`. As for [`Probe`](crate::sampler::Probe),
//! method lookup falls back to the impl for a reference only if the other does not apply.

use std::marker::PhantomData;
use std::time::Duration;

use super::pair::{Experiment, Generators};
use crate::model::Path;
use crate::sampler::Batch;

/// A path that is never stepped, and is `Clone` if its state is.
pub struct Input<M>(pub Path<M>);

impl<M: Clone> Clone for Input<M> {
    fn clone(&self) -> Self {
        Input(Path::replay(&self.0))
    }
}

/// The type `T` of one side's inputs. It tells the compiler the types of that side's closures.
pub struct Side<T>(PhantomData<fn(&T)>);

/// A side's start, its work, and what [`WithClone`] or [`WithoutClone`] gives.
pub struct Closures<'a, T> {
    start: &'a dyn Fn(&Generators<'_>) -> T,
    work: &'a dyn Fn(&T) -> Duration,
    clone: fn(&T) -> Option<T>,
}

impl<T> Side<T> {
    pub fn of<S: Fn(&Generators<'_>) -> T>(start: S) -> (Self, S) {
        (Side(PhantomData), start)
    }

    pub fn work<W: Fn(&T) -> Duration>(&self, work: W) -> W {
        work
    }

    pub fn closures<'a>(
        &self,
        start: &'a dyn Fn(&Generators<'_>) -> T,
        work: &'a dyn Fn(&T) -> Duration,
        clone: fn(&T) -> Option<T>,
    ) -> Closures<'a, T> {
        Closures { start, work, clone }
    }
}

pub trait WithClone<T> {
    fn cloner(&self) -> fn(&T) -> Option<T>;
}

impl<T: Clone> WithClone<T> for Side<T> {
    fn cloner(&self) -> fn(&T) -> Option<T> {
        |input| Some(input.clone())
    }
}

pub trait WithoutClone<T> {
    fn cloner(&self) -> fn(&T) -> Option<T> {
        |_| None
    }
}

impl<T> WithoutClone<T> for &Side<T> {}

/// The types of both sides' inputs.
pub struct Starts<L, R>(PhantomData<fn(&L, &R)>);

/// Carries out a batch's task on two sides.
type Timer<L, R> = fn(&Batch<'_>, Closures<'_, L>, Closures<'_, R>);

impl<L, R> Starts<L, R> {
    pub fn of(_left: &Side<L>, _right: &Side<R>) -> Self {
        Starts(PhantomData)
    }

    /// Runs each side's own work.
    pub fn separate_timer(&self) -> Timer<L, R> {
        enum Either<L, R> {
            Left(L),
            Right(R),
        }
        |batch, left, right| {
            let experiment = Experiment {
                start: &|side, generators| match side {
                    0 => Either::Left((left.start)(generators)),
                    _ => Either::Right((right.start)(generators)),
                },
                clone: &|input| match input {
                    Either::Left(input) => (left.clone)(input).map(Either::Left),
                    Either::Right(input) => (right.clone)(input).map(Either::Right),
                },
                work: &|input| match input {
                    Either::Left(input) => (left.work)(input),
                    Either::Right(input) => (right.work)(input),
                },
            };
            experiment.draw(batch);
        }
    }
}

/// For work that is written alike. The left side's copy of it runs both sides.
pub trait WithOneType<T> {
    fn timer(&self) -> Timer<T, T>;
}

impl<T> WithOneType<T> for Starts<T, T> {
    fn timer(&self) -> Timer<T, T> {
        |batch, Closures { start, work, clone }, right| {
            let start = &|side: usize, rngs: &Generators<'_>| [start, right.start][side](rngs);
            Experiment { start, clone: &clone, work }.draw(batch);
        }
    }
}

/// The same words are different code when they are about different types.
pub trait WithTwoTypes<L, R> {
    fn timer(&self) -> Timer<L, R>;
}

impl<L, R> WithTwoTypes<L, R> for &Starts<L, R> {
    fn timer(&self) -> Timer<L, R> {
        self.separate_timer()
    }
}
