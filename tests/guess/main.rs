//! `Guess`, shown on channels whose best attacker is known.

#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

mod bounds;
mod exact;
mod forms;
mod many_values;
mod models;
mod reports;
