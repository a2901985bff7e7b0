//! `E[…](value in low..=high)`, perhaps with `given`: the mean of a bounded value.

mod moments;
mod numeric;
mod observer;
mod units;

pub use numeric::{Numeric, NumericRange, count_range};
pub use observer::{Mean, MeanGiven};
pub(super) use {moments::MeanAccumulator, units::UnitsOfValue};

use crate::check::{Kind, Measure, TermKind, Units};
use crate::error::Error;
use crate::sampler::{DrawRules, Reading};
use crate::stats::Accumulator;

pub const KIND: Kind = Kind(&MeanKind { is_conditional: false });
pub const CONDITIONAL_KIND: Kind = Kind(&MeanKind { is_conditional: true });

struct MeanKind {
    is_conditional: bool,
}

impl TermKind for MeanKind {
    fn symbol(&self) -> &'static str {
        "E"
    }

    fn draw_rules(&self) -> DrawRules {
        DrawRules { is_conditional: self.is_conditional, ..DrawRules::parallel::<Reading>() }
    }

    fn accumulator(&self, measure: Measure<'_>) -> Result<Box<dyn Accumulator>, Error> {
        let accumulator = MeanAccumulator::new(measure()?.range.into());
        Ok(Box::new(if self.is_conditional { accumulator.conditional() } else { accumulator }))
    }

    fn units(&self, _: &dyn Accumulator) -> Option<&'static dyn Units> {
        Some(&UnitsOfValue)
    }
}
