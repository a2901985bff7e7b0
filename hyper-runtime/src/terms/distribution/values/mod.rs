//! The values of a `D`, whose type only the generated code knows.

mod distinct;
mod interner;
mod number;
mod parse;
mod probes;
mod text_audit;

use std::cmp::Ordering;

pub use interner::ValueInterner;
pub use number::{NumberKind, Ranked};
pub(super) use {
    interner::BatchInterner,
    number::{INFINITIES, NAN},
};

use super::key::Key;

/// The statistics use this trait to handle values without knowing their type.
pub(in crate::terms) trait Values: Send + Sync {
    /// Gives `None` if the values are interned.
    fn number_kind(&self) -> Option<NumberKind>;

    fn is_ordered(&self) -> bool;

    /// NaN comes after every number, and "never" after every value. Without `Ord`, values tie.
    fn compare(&self, left: Key, right: Key) -> Ordering;

    /// Gives the `Debug` text of the value. "Never" has none, and nor has a type without `Debug`.
    fn debug_text(&self, key: Key) -> Option<String>;

    /// Gives that text on one line, without the control characters that a terminal would act on.
    fn describe(&self, key: Key) -> Option<String> {
        Some(self.debug_text(key)?.replace(char::is_control, " "))
    }

    /// From now on, compares the `Debug` texts of some of the values that are equal.
    fn audit_texts(&self);

    /// Gives the texts of two equal values, if the audit found any that differ.
    fn unlike_texts(&self) -> Option<[String; 2]>;

    /// Estimates the memory that keeping the value takes.
    fn bytes(&self, key: Key) -> usize;

    /// Stops keeping new values. From then on, a new value gets the key of its gap among `cuts`,
    /// which must ascend.
    fn stop_keeping(&self, cuts: &[Key]);
}
