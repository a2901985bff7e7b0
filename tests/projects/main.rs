//! Builds small Cargo projects outside the checkout, and runs their tests as a user would.

#![cfg(all(unix, feature = "harness"))]

mod baselines;
mod budget;
mod dependencies;
mod environment;
mod fresh;
mod harnesses;
mod inputs;
mod lenient;
mod manual;
mod noisy;
mod other_tools;
mod project;
mod replay;
mod reports;
mod shop;
mod stuck;
mod terminal;
mod threads;
mod timing;
mod verdict_lines;
mod warnings;
