//! Quantifiers over drawn inputs: `forall(x from …)`, with its pass, its search and its shrinking.

#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

#[cfg(feature = "proptest")]
mod against_proptest;
mod binders;
mod bounds;
mod cost;
mod errors;
mod identity;
mod listing;
mod logic;
mod models;
mod search;
mod shrinking;
mod thresholds;
mod warnings;
