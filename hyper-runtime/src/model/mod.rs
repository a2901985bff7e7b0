//! The trait that a user's model implements, the paths that run it, and their generators.

mod branch;
mod lineage;
#[allow(missing_docs)]
mod path;
mod replay;
mod rng;
mod stream;

pub use branch::KnownFuture;
pub(crate) use lineage::uses_seeded_generator;
pub use path::{Captured, Lockstep, Moving, Path, PathList, Paths, starter};
pub(crate) use replay::SampleScope;
pub(crate) use rng::older_generator_traits;
pub use rng::{CryptoStream, PathRng};
pub(crate) use stream::Stream;

/// A discrete-time Markov chain: a state that moves on at random.
///
/// It is needed only of paths that a formula reads under a temporal operator.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is read under a temporal operator, but does not implement `Step`",
    label = "this path must be able to move",
    note = "if it is a value that is drawn once and never changes, bind it with `let`, as in `P[let secret = …, a = …]`",
    note = "if it is a model of your own, implement `Step` for it, with `fn step(&mut self, rng: &mut PathRng)`"
)]
pub trait Step {
    /// Makes one transition. All randomness must come from `rng`, or a seed will not repeat the path.
    fn step(&mut self, rng: &mut PathRng);

    /// Promises that nothing a formula reads will change again.
    ///
    /// An absorbing state is never stepped, and it settles unbounded operators such as `G`.
    fn is_absorbing(&self) -> bool {
        false
    }
}

impl<M: Step + ?Sized> Step for Box<M> {
    fn step(&mut self, rng: &mut PathRng) {
        (**self).step(rng);
    }

    fn is_absorbing(&self) -> bool {
        (**self).is_absorbing()
    }
}
