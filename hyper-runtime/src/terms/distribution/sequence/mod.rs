//! Compares distributions of sequences, such as keys and traces, whose whole values never repeat.
//!
//! 1. `values` packs the items of each sample into a `row` on a sampling thread.
//! 2. `family` counts the fixed events that a pass of `items` covers, and bounds their gaps.
//! 3. `search` picks an `event` from those counts and from beyond them, and tests it on later rounds.
//! 4. `items_test` gives the verdict of `~[ε, items]` from those two. `beside` lends the search to the
//!    other comparisons of sequences.
//! 5. `summary` and `rust` turn the result into the report.

mod beside;
mod comparison;
mod event;
mod family;
mod items_test;
mod row;
mod rust;
mod search;
mod summary;
mod tally;
mod values;

pub(super) use items_test::ItemsTest;
pub(crate) use row::{Layout, MAX_ITEMS};
pub(super) use search::SequenceSearch;
pub(super) use values::Dictionary;
pub use values::{ItemReader, Sequence};

/// Which events a search may pick.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Everything,
    SingleItems,
}

/// Bounds what a search keeps.
#[derive(Clone, Copy)]
struct Limits {
    /// Its parts take fractions of this, which add up to less than 1.5.
    bytes: usize,
    /// More cut points for one item than this would not save samples.
    cuts: usize,
}

impl Limits {
    fn cuts_for_each_of(self, items: usize) -> usize {
        const EVERY_BYTE: usize = 256;
        self.cuts.min(self.bytes / (2 * items * tally::Tally::BYTES_PER_CUT)).max(EVERY_BYTE)
    }
}
