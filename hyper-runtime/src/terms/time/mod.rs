//! `Time[…](work)`: the law of the wall-clock time that some work takes.
//!
//! A comparison of two `Time`s is one term, whose sample is a [`TimedPair`].

mod clock;
mod comparison;
mod deadlines;
mod gap;
mod histogram;
mod leak;
mod pair;
mod sides;
#[cfg(test)]
mod simulation;
mod test;

pub use clock::Stopwatch;
pub use comparison::{Source, compare};
pub use sides::{Input, Side, Starts, WithClone, WithOneType, WithTwoTypes, WithoutClone};

use crate::check::{Kind, Measure, TermKind};
use crate::error::Error;
use crate::sampler::{DrawRules, Placement};
use crate::stats::{Accumulator, DrawCount};
use pair::TimedPair;

pub const KIND: Kind = Kind(&Time);

struct Time;

impl TermKind for Time {
    fn symbol(&self) -> &'static str {
        "Time"
    }

    fn draw_rules(&self) -> DrawRules {
        DrawRules {
            placement: Placement::Alone,
            is_repeatable: false,
            ..DrawRules::parallel::<TimedPair>()
        }
    }

    fn accumulator(&self, _: Measure<'_>) -> Result<Box<dyn Accumulator>, Error> {
        Ok(Box::new(DrawCount::default()))
    }
}
