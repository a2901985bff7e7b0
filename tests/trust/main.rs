//! Ordinary slips and ordinary models give no wrong or empty pass in silence.

#[allow(dead_code)]
#[path = "../semantics/support.rs"]
mod support;

mod branches;
mod costs;
mod external;
mod inputs_of_errors;
mod nested;
mod pinned;
mod shared_runs;
mod stored_generators;
mod warnings;
