//! Builds small Cargo projects outside the checkout, and runs their tests as a user would.

#![cfg(all(unix, feature = "harness"))]

mod environment;
mod fresh;
mod harnesses;
mod manual;
mod project;
mod reports;
mod shop;
mod terminal;
