//! Test claims about randomized code, with stated error bounds.

mod harness;

pub use harness::hyperproperty;
/// Compiles a formula.
pub use hyper_macros::hyperpctl;
#[doc(hidden)]
pub use hyper_runtime::__private;
pub use hyper_runtime::{
    Config, CryptoStream, Error, Estimate, Method, PathRng, Property, Query, Report, Step, Verdict,
    rand,
};

/// Everything that a model and its properties need.
pub mod prelude {
    pub use crate::rand::RngExt as _;
    pub use crate::{
        Config, Method, PathRng, Property, Query, Step, Verdict, hyperpctl, hyperproperty,
    };
}
