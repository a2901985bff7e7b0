//! `D[…](value)`: the distribution of a value.
//!
//! A sample of a `D` passes through these modules, in this order:
//!
//! 1. `observer` reads the value from the paths on a sampling thread, and `values` gives it a `key`.
//! 2. `distance_test` receives the keys in sample order, and counts them in `value_counts`.
//! 3. `histogram` lays the counts out in order, beside the `stated` distribution if there is one.
//!    `low_bits` divides it among the residues, if the claim asks for that.
//! 4. `witness` looks for an event that shows the two sides apart, and `measure` for a `certificate`
//!    that shows them close. The first to succeed gives the verdict.
//! 5. `summary`, `width` and `advice` turn the counts into the report and its warnings.
//!
//! `sequence` takes over from step 2 under `items`, and helps with step 4 for other sequences.
//! `claim` holds what the formula says, and `comparison` connects all this to the check.
//!
//! A *round* is one sample of each sampled side. A *side* is 0 for the left and 1 for the right.

mod advice;
mod baseline;
mod capacity;
mod certificate;
mod claim;
mod comparison;
mod coupling;
mod distance_test;
#[cfg(test)]
mod exact_bounds;
mod fast_hash;
mod histogram;
mod key;
mod look;
mod low_bits;
mod measure;
mod observer;
mod rank_index;
mod sequence;
mod slot_table;
mod stakes;
mod stated;
mod summary;
mod value_counts;
mod values;
mod width;
mod witness;

pub use claim::{Link, Side};
pub use comparison::compare;
pub use look::overview;
pub use observer::DistributionObserver;
pub use stated::{Items, cdf, weights};
pub use values::ValueInterner;

use crate::check::TermKind;
use crate::sampler::DrawRules;
use crate::stats::DrawCount;
pub(super) use advice::holds_no_result;
pub(super) use capacity::bytes_for_one_of;
pub(super) use fast_hash::FastHash;
pub(super) use key::{Key, Rank};
pub(super) use sequence::MAX_ITEMS;
pub(super) use values::{NumberKind, Ranked, Values};

pub const KIND: TermKind = TermKind {
    symbol: "D",
    rules: DrawRules::parallel::<Key>(),
    accumulator: |_| Ok(Box::new(DrawCount::default())),
    biased_accumulator: None,
    commentary: None,
};
