//! Case studies for hyperpctl. Each module holds some randomized code and the claims made of it:
//! a sound version passes, and a broken one is caught.
//!
//! "The paper" is Wang, Nalluri, Bonakdarpour and Pajic, *Statistical Model Checking for
//! Hyperproperties* (arXiv 1902.04111).

// From the paper.
pub mod cache;
pub mod cache_baselines;
pub mod cache_policies;
pub mod cache_spy;
pub mod causation;
pub mod dining;
pub mod noninterference;
pub mod prime_probe;
pub mod timing;

// How much leaks.
pub mod cache_leak;
pub mod dining_payer;

// Published crates.
pub mod cache_crate;
pub mod cache_trace;
pub mod cuid;
pub mod noise;
pub mod own_randomness;
pub mod samplers;
pub mod secret_sharing;
pub mod whole_shares;

// Faults that show only at some inputs.
pub mod alias_table;
pub mod backoff;
pub mod hypergeometric;
pub mod identifiers;
pub mod weighted_choice;

// Kinds of bug that have shipped, beside published code that does the same job.
pub mod bucket_sampler;
pub mod shuffle;
pub mod tokens;

// Published benchmarks.
pub mod consensus;
pub mod privacy;

// By the clock.
pub mod clock_compare;
pub mod clock_crate;
pub mod clock_power;

pub mod answers;
