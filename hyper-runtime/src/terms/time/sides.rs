//! What generated code makes of the two sides of a comparison.
//!
//! It writes `(&starts).timer()` and `(&probe).renewer()`. As for all uses of [`Probe`], method
//! lookup falls back to the impl for a reference only if the other does not apply.

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::pair::{Experiment, Generators};
use crate::model::Path;
use crate::sampler::{Batch, Probe};

/// A path that the work reads. It is empty once it has been moved on.
pub struct Input<M>(Option<Path<M>>);

impl<M> Input<M> {
    pub fn of(path: Path<M>) -> Self {
        Input(Some(path))
    }

    #[inline(always)]
    pub fn state(&self) -> &M {
        self.0.as_ref().expect("an input that was moved on is only dropped").state()
    }
}

pub trait WithClone<M> {
    fn renewer(&self) -> fn(&mut Input<M>) -> Input<M>;
}

/// A clone loses spare capacity. That matters only to work that changes its input, and an input
/// that can be both changed and cloned is in a `Cell` or a `RefCell`, which are not `Sync`.
impl<M: Clone + Sync> WithClone<M> for Probe<Input<M>> {
    fn renewer(&self) -> fn(&mut Input<M>) -> Input<M> {
        |input| Input(input.0.as_ref().map(Path::replay))
    }
}

pub trait WithoutClone<M> {
    fn renewer(&self) -> fn(&mut Input<M>) -> Input<M> {
        |input| Input(input.0.take())
    }
}

impl<M> WithoutClone<M> for &Probe<Input<M>> {}

/// The type `T` of one side's inputs. It tells the compiler the types of that side's closures.
pub struct Side<T>(PhantomData<fn(&T)>);

/// As in `Experiment`, for one side.
pub struct Closures<'a, T, Unread> {
    pub start: &'a dyn Fn(&Generators<'_>) -> (T, Unread),
    pub renew: &'a dyn Fn(&mut T) -> T,
    pub work: &'a dyn Fn(&T) -> Duration,
}

impl<T> Side<T> {
    pub fn of<Unread, S: Fn(&Generators<'_>) -> (T, Unread)>(start: S) -> (Self, S) {
        (Side(PhantomData), start)
    }

    pub fn work<W: Fn(&T) -> Duration>(&self, work: W) -> W {
        work
    }

    pub fn renew<R: Fn(&mut T) -> T>(&self, renew: R) -> R {
        renew
    }
}

/// The types of both sides' inputs, where their work is written alike.
pub struct Starts<L, R>(PhantomData<fn(&L, &R)>);

impl<L, R> Starts<L, R> {
    pub fn of(_left: &Side<L>, _right: &Side<R>) -> Self {
        Starts(PhantomData)
    }
}

pub trait WithOneType {
    fn timer(&self) -> OneCopy {
        OneCopy
    }
}

impl<T> WithOneType for Starts<T, T> {}

/// The same words are different code when they are about different types.
pub trait WithTwoTypes {
    fn timer(&self) -> TwoCopies {
        TwoCopies
    }
}

impl<L, R> WithTwoTypes for &Starts<L, R> {}

/// Whether the sides of a comparison ran different code. Only its sampler knows their types.
#[derive(Clone, Default)]
pub struct CodeUse(Arc<AtomicBool>);

impl CodeUse {
    pub(super) fn is_separate(&self) -> bool {
        self.0.load(Ordering::Relaxed)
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
        _: &CodeUse,
        left: Closures<'_, T, U>,
        right: Closures<'_, T, V>,
    ) {
        let start = &|side, generators: &Generators<'_>| {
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
        code_use: &CodeUse,
        left: Closures<'_, L, U>,
        right: Closures<'_, R, V>,
    ) {
        code_use.0.store(true, Ordering::Relaxed);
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
