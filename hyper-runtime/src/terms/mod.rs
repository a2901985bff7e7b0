//! The kinds of term. Each has its samples, its statistics and its rows in a report in one place.

pub mod distribution;
pub mod expected;
pub mod guess;
pub mod mean;
mod operands;
mod overview;
pub mod probability;
pub mod time;
pub mod value;
