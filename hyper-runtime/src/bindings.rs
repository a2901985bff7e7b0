//! The values that the quantifiers around a comparison gave to their variables.

use std::fmt;
use std::sync::Arc;

use crate::abridge::{abridge, one_line, printable};
use crate::fnv::Fnv;

/// The value of one quantifier.
#[derive(Debug)]
pub(crate) struct Binding {
    /// The variable as the user wrote it. It may be a pattern, such as `(a, b)`.
    pub variable: &'static str,
    /// The value's `Debug` text, unabridged. A value without `Debug` is numbered, as in `value #2`.
    pub value: String,
}

/// The bindings around a comparison, outermost first. Clones share the texts of the values.
///
/// It displays as `n = 3, name = "x"`, with each value abridged.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    list: Arc<[Arc<Binding>]>,
    /// The source texts of the quantifiers that the printed values do not account for: those with
    /// `let`, and those whose values do not print differently.
    sources: Arc<[&'static str]>,
    /// The source texts of all quantifiers with `in`.
    lists: Arc<[&'static str]>,
    /// Tells apart values that may print alike. It is `None` if the printed values say all.
    hidden: Option<u64>,
}

impl Bindings {
    /// Returns these bindings followed by that of one more quantifier.
    pub fn with(&self, inner: Binding) -> Self {
        let list = self.list.iter().cloned().chain([Arc::new(inner)]).collect();
        Bindings { list, ..self.clone() }
    }

    pub fn with_source(self, source: &'static str) -> Self {
        Bindings { sources: [&self.sources[..], &[source]].concat().into(), ..self }
    }

    /// Notes that the latest value is not told by its text, and is told by `number`.
    pub fn with_hidden(self, number: u64) -> Self {
        let hash =
            Fnv(self.hidden.unwrap_or(Fnv::EMPTY.0)).with(&self.list.len().to_le_bytes()[..4]);
        Bindings { hidden: Some(hash.with(&number.to_le_bytes()).0), ..self }
    }

    pub fn followed_by(&self, inner: &Bindings) -> Self {
        let joined = Bindings {
            list: [&self.list[..], &inner.list].concat().into(),
            sources: [&self.sources[..], &inner.sources].concat().into(),
            lists: [&self.lists[..], &inner.lists].concat().into(),
            hidden: self.hidden,
        };
        inner.hidden.into_iter().fold(joined, Bindings::with_hidden)
    }

    /// Whether these were made by adding to `part`, or by joining it to others.
    pub fn includes(&self, part: &Bindings) -> bool {
        part.list.last().is_some_and(|last| self.list.iter().any(|own| Arc::ptr_eq(own, last)))
    }

    pub fn with_list(self, source: &'static str) -> Self {
        Bindings { lists: [&self.lists[..], &[source]].concat().into(), ..self }
    }

    pub fn lists(&self) -> &[&'static str] {
        &self.lists
    }

    pub fn sources(&self) -> &[&'static str] {
        &self.sources
    }

    pub fn hidden(&self) -> Option<u64> {
        self.hidden
    }

    /// Returns an indented line for each whole value, if the `Display` form shortens any of them.
    pub fn in_full_if_abridged(&self) -> Option<String> {
        let is_abridged =
            |binding: &Arc<Binding>| abridge(&binding.value) != printable(&binding.value);
        let line = |binding: &Arc<Binding>| {
            format!("  {} = {}", binding.variable, printable(&binding.value))
        };
        self.list
            .iter()
            .any(is_abridged)
            .then(|| self.list.iter().map(line).collect::<Vec<_>>().join("\n"))
    }

    /// Returns the bindings after `words` on one short line, or nothing if there are none.
    pub fn after(&self, words: &str) -> String {
        if self.is_empty() {
            String::new()
        } else {
            format!("{words}{}", one_line(&self.to_string()))
        }
    }

    /// Formats the bindings as `Display` does, but with every value whole.
    pub fn in_full(&self) -> String {
        let each =
            self.list.iter().map(|binding| format!("{} = {}", binding.variable, binding.value));
        each.collect::<Vec<_>>().join(", ")
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Returns the whole `Debug` text of each value.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.list.iter().map(|binding| binding.value.as_str())
    }

    pub fn variables(&self) -> Vec<&'static str> {
        self.list.iter().map(|binding| binding.variable).collect()
    }
}

impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, binding) in self.list.iter().enumerate() {
            let comma = if index == 0 { "" } else { ", " };
            write!(f, "{comma}{} = {}", binding.variable, abridge(&binding.value))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variables_are_found_among_their_values() {
        let mut bindings = Bindings::default();
        for (variable, value) in [
            ("(a, b)", "(1, 2)"),
            ("name", r#""x, y = \"""#),
            ("range", "1..=3"),
            ("p", "P { q: 1, r: 2 }"),
        ] {
            bindings = bindings.with(Binding { variable, value: value.into() });
        }
        assert_eq!(bindings.variables(), ["(a, b)", "name", "range", "p"]);
        assert_eq!(
            bindings.to_string(),
            r#"(a, b) = (1, 2), name = "x, y = \"", range = 1..=3, p = P { q: 1, r: 2 }"#
        );
    }
}
