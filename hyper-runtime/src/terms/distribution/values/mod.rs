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
    interner::{BatchInterner, Sequences},
    number::{INFINITIES, NAN},
};

use super::key::Key;
use super::sequence::{Dictionary, Layout};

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

    /// Gives `None` unless the values are sequences, and some comparison samples both its sides.
    fn layout(&self) -> Option<Layout>;

    /// Appends the codes of the items of the kept value `index`, which are not numbers, to `row`.
    fn encode_items(&self, index: u32, dictionary: &mut Dictionary, row: &mut Vec<u8>);

    /// Gives the `Debug` text of an item, by the index of a kept value and its place in that.
    fn describe_item(&self, item: (u32, usize)) -> Option<String>;

    /// Stops keeping new values. From then on, a new value gets the key of its gap among `cuts`,
    /// which must ascend.
    fn stop_keeping(&self, cuts: &[Key]);

    /// Stops keeping new values, which need no order. From then on, each is a [`Key::Before`].
    fn close(&self);

    /// Forgets all values, and keeps new ones again. No earlier key may be used after this.
    fn clear(&self);

    /// Gives a number that is the same for equal values, whether or not they were kept.
    fn class(&self, key: Key) -> u128;
}
