//! Standard benchmark models, with the values that exact checkers give for them.

pub mod crowds;
pub mod die;
pub mod herman;
