//! Decides a quantifier over drawn inputs, `forall(x from …)`.
//!
//! It puts the quantifier's body to `check` once for each input, and gets back a verdict and a
//! gap. It knows no kind of term. An input that decides the quantifier is a *witness*: one for
//! which the body of a `forall` is false, or that of an `exists` true.
//!
//! The `pass` checks independent draws, or each value of a `listing`. The search in `climb` looks
//! further, a little between the batches of the pass and mostly after it.
//! A witness, or an input that gives an error, goes to `shrink`.

mod climb;
mod listing;
mod mutate;
mod pass;
mod quantifier;
mod runner;
mod shrink;
mod source;
mod tally;
mod trial;

pub use quantifier::quantify;
pub use source::{FromStrategy, InputNumber, InputRng, InputSource, shared_source};
pub use trial::QuantifierSpec;
