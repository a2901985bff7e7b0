//! `E[…](value in low..=high)`, perhaps with `given`: the mean of a bounded value.

mod moments;
mod numeric;
mod observer;

pub(super) use moments::MeanAccumulator;
pub use numeric::{Numeric, NumericRange, count_range};
pub use observer::{Mean, MeanGiven};

use crate::check::TermKind;
use crate::sampler::{DrawRules, Reading};

pub const KIND: TermKind = TermKind {
    symbol: "E",
    rules: DrawRules::parallel::<Reading>(),
    accumulator: |measure| Ok(Box::new(MeanAccumulator::new(measure.scale()?.range.into()))),
    biased_accumulator: None,
    commentary: None,
};

pub const CONDITIONAL_KIND: TermKind = TermKind {
    rules: DrawRules { is_conditional: true, ..KIND.rules },
    accumulator: |measure| {
        Ok(Box::new(MeanAccumulator::new(measure.scale()?.range.into()).conditional()))
    },
    ..KIND
};
