//! `D[…](value)`: the law of a value.

mod comparison;
mod distance;
mod events;
mod observer;
mod summary;
mod test;
mod value_counts;

pub use comparison::compare;
pub use observer::Interning;

use crate::check::{Kind, Measure, TermKind};
use crate::error::Error;
use crate::sampler::{DrawRules, Key};
use crate::stats::{Accumulator, DrawCount};

pub const KIND: Kind = Kind(&Law);

struct Law;

impl TermKind for Law {
    fn symbol(&self) -> &'static str {
        "D"
    }

    fn draw_rules(&self) -> DrawRules {
        DrawRules::parallel::<Key>()
    }

    fn accumulator(&self, _: Measure<'_>) -> Result<Box<dyn Accumulator>, Error> {
        Ok(Box::new(DrawCount::default()))
    }
}
