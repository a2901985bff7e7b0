//! `Time[…](work)`: the law of the wall-clock time that some work takes.
//!
//! A comparison of two `Time`s is one term, whose sample is a `TimedPair`.

mod clock;
mod comparison;
mod deadlines;
mod gap;
mod histogram;
mod lazy;
mod leak;
mod pair;
mod sides;
#[cfg(test)]
mod simulation;
mod test;

pub use clock::Stopwatch;
pub use comparison::{Source, compare};
pub use lazy::{Returned, refuse_lazy};
pub use sides::{Closures, CodeUse, Input, Side, Starts, TwoCopies};

/// The traits whose methods generated code calls.
pub mod probes {
    pub use super::lazy::{
        WithFuture as _, WithIterator as _, WithoutFuture as _, WithoutIterator as _,
        WithoutSize as _,
    };
    pub use super::sides::{
        WithClone as _, WithOneType as _, WithTwoTypes as _, WithoutClone as _,
    };
}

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
