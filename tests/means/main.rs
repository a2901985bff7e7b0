//! `E` and the forms of value, shown on models with exact or published means.

#[allow(dead_code)]
#[path = "../models/mod.rs"]
mod models;
#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

mod errors;
mod published;
mod scales;
mod uses;
