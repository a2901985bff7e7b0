//! `@baseline`: old code is recorded, and new code is checked against the file.

#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

mod alike;
mod bounds;
mod distributions;
mod entries;
mod file;
mod numbers;
mod updates;
