//! Test claims about randomized code, with stated error bounds.
//!
//! No single run can show a claim such as "the output reveals nothing about the secret". Write the
//! claim as a formula with [`hyperpctl!`], and turn it into a test with
//! [`#[hyperproperty]`](hyperproperty):
//!
//! ```
//! use hyperpctl::prelude::*;
//!
//! fn mask(digit: u8, rng: &mut PathRng) -> u8 {
//!     (digit + rng.random_range(0..10)) % 10
//! }
//!
//! #[hyperproperty]
//! fn a_zero_says_nothing() -> impl Property {
//!     // The output is 0 with the same probability for the digits 3 and 7.
//!     hyperpctl! {
//!         P[out = |rng| mask(3, rng)](*out == 0) == P[out = |rng| mask(7, rng)](*out == 0)
//!     }
//! }
//! ```
//!
//! `cargo test` then runs `mask` until it has a [`Verdict`]. A false property passes with
//! probability at most [`false_pass`](Config::false_pass), and a true one is reported violated with
//! probability at most [`false_fail`](Config::false_fail). Both are one in a million by default. The
//! exception is a true value within [`delta`](Config::delta) of its threshold, for which either
//! verdict may be given.
//!
//! Set `opt-level = 2` under `[profile.test]`, because formulas are compiled in your own crate.
//!
//! # Where to go next
//!
//! Begin with the [guide](manual::guide), or find your claim in
//! [the table of claims](manual::recipes). The [`manual`] lists all pages.
//!
//! | To | Use |
//! |---|---|
//! | Check a probability or a mean | [`P` and `E`](manual::recipes) |
//! | Compare whole distributions | [`D`](manual::distributions) |
//! | Say how much leaks, or how hard a key is to guess | [`Guess`](manual::guessing) |
//! | Find a leak in a key or a trace | [`items`](manual::guide#keys-and-traces) |
//! | Find a timing leak | [`Time`](manual::timing) |
//! | Search for an input that fails | [`forall(x from …)`](manual::inputs) |
//! | Catch a regression without keeping the old code | [`@baseline`](manual::baselines) |
//! | Check code that runs in steps | [`Step`] |
//! | Get a result outside a test | [`Property::check`] or [`Query::estimate`], with a [`Config`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `harness` (default) | [`main!`], for test targets with `harness = false` |
//! | `inventory` | Another way for [`main!`] to find its tests, if [the linker fails](manual::troubleshooting#the-linker-cannot-find-a-symbol-of-linkme) with the usual one |
//! | `proptest` | Any proptest strategy as a source of inputs, in `forall(x from strategy)` |
//! | `rand_08`, `rand_09` | The generator traits of those versions of rand, on [`PathRng`], [`InputRng`] and [`CryptoStream`] |
//! | `mpi` | Under `mpirun`, [`main!`] spreads each check over the ranks. It needs Open MPI and libclang to build. |

mod harness;
#[cfg(any(doc, doctest))]
pub mod manual;

pub use harness::hyperproperty;
/// Compiles a formula to a [`Property`] or a [`Query`].
///
#[cfg_attr(all(doc, not(doctest)), doc = hyper_macros::manual_page!(formulas))]
pub use hyper_macros::hyperpctl;
#[doc(hidden)]
pub use hyper_runtime::__private;
pub use hyper_runtime::{
    Config, CryptoStream, Error, Estimate, InputNumber, InputRng, Method, PathRng, Property, Query,
    Randomness, Report, Step, Summary, Verdict, rand,
};

/// Everything that a model and its properties need.
pub mod prelude {
    pub use crate::rand::RngExt as _;
    pub use crate::{
        Config, Method, PathRng, Property, Query, Step, Verdict, hyperpctl, hyperproperty,
    };
}
