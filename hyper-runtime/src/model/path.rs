//! A path is a state and its generator; the paths of one sample move together.

use super::{PathRng, Step};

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

/// A path, moving or not.
pub trait Holds {
    type Model;
    fn path(&self) -> &Path<Self::Model>;
}

impl<M> Holds for Path<M> {
    type Model = M;

    #[inline(always)]
    fn path(&self) -> &Self {
        self
    }
}

/// A path whose model is known to implement [`Step`].
pub trait Moving: Holds {
    fn is_absorbing(&self) -> bool;
    fn step(&mut self);
}

/// The opaque result makes a missing `Step` one error, here, and not one at each later use.
#[inline(always)]
pub fn moving<M: Step>(path: Path<M>) -> impl Moving<Model = M> {
    path
}

impl<M: Step> Moving for Path<M> {
    #[inline(always)]
    fn is_absorbing(&self) -> bool {
        self.state.is_absorbing()
    }

    #[inline(always)]
    fn step(&mut self) {
        self.state.step(&mut self.rng);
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

impl<Head: Moving, Tail: Lockstep> Lockstep for (Head, Tail) {
    const IS_EMPTY: bool = false;

    #[inline(always)]
    fn all_absorbed(&self) -> bool {
        self.0.is_absorbing() && self.1.all_absorbed()
    }

    #[inline(always)]
    fn advance(&mut self) {
        if Tail::IS_EMPTY || !self.0.is_absorbing() {
            self.0.step();
        }
        if !self.1.all_absorbed() {
            self.1.advance();
        }
    }
}
