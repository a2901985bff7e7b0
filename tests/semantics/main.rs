//! Formulas mean what the manual and the paper say, shown on small models with exact values.

#[path = "../models/mod.rs"]
mod models;
mod support;

mod published;
