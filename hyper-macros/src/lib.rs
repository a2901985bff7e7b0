//! The macros behind `hyperpctl`.
