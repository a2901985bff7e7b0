//! The ways in which a new user writes a formula all compile, and mean what they seem to.

mod binders;
mod functions;
mod generics;
mod operands;
mod paths;
#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

use hyperpctl::prelude::*;

fn delay(rng: &mut PathRng) -> u8 {
    rng.random_range(0..4)
}
