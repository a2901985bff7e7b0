//! The sampler, statistics and test harness behind `hyperpctl`. Depend on that crate instead:
//! nothing here is stable under this name.
//!
//! `docs/architecture.md` gives the order in which data flows through the modules. Items that only
//! generated code names are exempt from `missing_docs`.

mod abridge;
mod bindings;
mod config;
mod debug_text;
mod error;
mod fnv;
mod level;
mod round;

mod model;

#[allow(missing_docs)]
mod monitor;

#[allow(missing_docs)]
mod sampler;

#[allow(missing_docs)]
mod stats;

mod report;

mod check;

#[allow(missing_docs)]
mod terms;

#[allow(missing_docs)]
mod search;

#[cfg(feature = "mpi")]
mod cluster;

#[allow(missing_docs)]
mod harness;

pub use check::{Property, Query};
pub use config::{Config, Method, Randomness};
pub use error::Error;
pub use model::{CryptoStream, PathRng, Step};
pub use rand;
pub use report::{Estimate, Report, Summary, Verdict};
pub use search::{InputNumber, InputRng};

/// What generated code calls.
#[doc(hidden)]
pub mod __private {
    pub use crate::check::{Family, Formula, Inputs, NestedTests, Plan, Site, TermSpec};
    pub use crate::model::{Captured, Moving, Path, Paths, Step, starter};
    pub use crate::report::Listing;
    pub use crate::sampler::{
        Batch, LetLogger, Over, Probe, ShownState, Truth, draw, draw_shared, is_cheap_to_clone,
    };
    pub use crate::search::{FromStrategy, InputSource, QuantifierSpec, quantify, shared_source};
    pub use crate::stats::{Binary, Expr, Logic, Real, Relation, Unary};
    pub use std::borrow::ToOwned;

    pub mod harness {
        pub use crate::harness::*;
    }

    pub mod terms {
        pub use crate::terms::*;
    }

    pub mod monitor {
        pub use crate::monitor::*;
    }
}
