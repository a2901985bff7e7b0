//! `Time[…](work)`: the distribution of the wall-clock time that some work takes.
//!
//! A comparison of two `Time`s is one term, whose sample is a `TimedPair`.

mod caveats;
mod clock;
mod comparison;
mod deadlines;
#[cfg(test)]
mod exact_bounds;
mod gap;
mod histogram;
mod input;
mod lazy;
mod leak;
mod look;
mod pair;
mod sides;
#[cfg(test)]
mod simulation;
mod time_test;

pub use caveats::Caveats;
pub use clock::{KeepStores, Stopwatch};
pub use comparison::{TimedSource, compare};
pub use input::TimedInput;
pub use lazy::{Callable, refuse_lazy};
pub use look::overview;
pub use sides::{Closures, SideType, TwoCopies};

use crate::check::TermKind;
use crate::sampler::{DrawRules, Placement};
use crate::stats::DrawCount;
use pair::TimedPair;

pub const KIND: TermKind = TermKind {
    symbol: "Time",
    rules: DrawRules {
        placement: Placement::Alone,
        is_repeatable: false,
        ..DrawRules::parallel::<TimedPair>()
    },
    accumulator: |_| Ok(Box::new(DrawCount::default())),
    biased_accumulator: None,
    commentary: None,
};
