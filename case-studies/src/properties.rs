//! Runs the properties of every study.
//!
//! A `#[hyperproperty]` exists only under `cfg(test)`, and `harness = false` must not be set on a
//! library, so this target compiles the library's modules as its own.

#[path = "lib.rs"]
pub mod study;

hyperpctl::main!();
