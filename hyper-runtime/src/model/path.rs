//! A path is a state and its generator; the paths of one sample move together.

use super::PathRng;

pub struct Path<M> {
    state: M,
    rng: PathRng,
}

/// `Clone`, under a name whose absence explains itself.
#[diagnostic::on_unimplemented(
    message = "a nested `P` needs a copy of this path, but `{Self}` does not implement `Clone`",
    label = "copied for each inner sample",
    note = "add `#[derive(Clone)]` to `{Self}`"
)]
pub trait Forks: Clone {}

#[diagnostic::do_not_recommend]
impl<M: Clone> Forks for M {}

impl<M> Path<M> {
    #[inline(always)]
    pub fn new(mut rng: PathRng, start: impl FnOnce(&mut PathRng) -> M) -> Self {
        Path { state: start(&mut rng), rng }
    }

    /// Leaves `from` at its current state, with a future of its own.
    #[inline(always)]
    pub fn branch(rng: PathRng, from: &Self) -> Self
    where
        M: Forks,
    {
        Path { state: from.state.clone(), rng }
    }

    /// The generator is copied too, so the copy lives through the same future as `original`.
    #[inline(always)]
    pub fn replay(original: &Self) -> Self
    where
        M: Forks,
    {
        Self::branch(original.rng.clone(), original)
    }

    #[inline(always)]
    pub fn state(&self) -> &M {
        &self.state
    }
}

/// Tells the compiler the type of the start that `<M>` gives.
#[inline(always)]
pub fn starter<M, F: Fn(&mut PathRng) -> M>(start: F) -> F {
    start
}

/// A local that a start gives away, and so must copy for each sample.
pub struct Captured<'a, T>(pub &'a T);

/// `Clone`, under a name whose absence explains itself.
#[diagnostic::on_unimplemented(
    message = "this is used again for each sample, but `{Self}` does not implement `Clone`",
    label = "given away each time",
    note = "pass a reference to it, or build it here, or add `#[derive(Clone)]` to `{Self}`"
)]
pub trait Reused: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> Reused for T {}

impl<T> Captured<'_, T> {
    #[inline(always)]
    pub fn again(self) -> T
    where
        T: Reused,
    {
        self.0.clone()
    }
}

/// A path with the two methods of its model's [`Step`](super::Step). Generated code passes them
/// in as closures, so that a missing `Step` is one error, at the path, and not one at each use.
pub struct Moving<M, S, A> {
    pub path: Path<M>,
    step: S,
    is_absorbing: A,
}

impl<M, S: Fn(&mut M, &mut PathRng), A: Fn(&M) -> bool> Moving<M, S, A> {
    #[inline(always)]
    pub fn new(path: Path<M>, step: S, is_absorbing: A) -> Self {
        Moving { path, step, is_absorbing }
    }

    #[inline(always)]
    pub fn is_absorbing(&self) -> bool {
        (self.is_absorbing)(&self.path.state)
    }
}

/// The paths of one sample: a list `(a, (b, ()))` of those that move, and a tuple of the rest.
pub struct Paths<List, Tuple> {
    pub moving: List,
    pub still: Tuple,
}

pub trait Lockstep {
    const IS_EMPTY: bool;

    fn all_absorbed(&self) -> bool;

    /// Steps each path that is not absorbed. At least one is not, so a lone path is not asked.
    fn advance(&mut self);
}

impl Lockstep for () {
    const IS_EMPTY: bool = true;

    #[inline(always)]
    fn all_absorbed(&self) -> bool {
        true
    }

    #[inline(always)]
    fn advance(&mut self) {}
}

impl<M, S, A, Tail: Lockstep> Lockstep for (Moving<M, S, A>, Tail)
where
    S: Fn(&mut M, &mut PathRng),
    A: Fn(&M) -> bool,
{
    const IS_EMPTY: bool = false;

    #[inline(always)]
    fn all_absorbed(&self) -> bool {
        self.0.is_absorbing() && self.1.all_absorbed()
    }

    #[inline(always)]
    fn advance(&mut self) {
        if Tail::IS_EMPTY || !self.0.is_absorbing() {
            (self.0.step)(&mut self.0.path.state, &mut self.0.path.rng);
        }
        if !self.1.all_absorbed() {
            self.1.advance();
        }
    }
}
