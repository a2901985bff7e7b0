//! Identifies values that are not numbers by their `Debug` text.
//!
//! A text cannot be turned back into a value. So each sampled value is turned into its text, and the
//! test compares the distribution of the texts with the table.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::abridge::one_line;
use crate::check::baseline::{RecordedRow, Table};
use crate::terms::distribution::key::Key;
use crate::terms::distribution::values::{ValueInterner, Values};

/// A text must be shorter than this, so that it is sure not to have been cut off.
const MAX_TEXT_BYTES: usize = 1 << 16;

#[derive(PartialEq, Eq, Hash)]
struct ValueText(String);

impl fmt::Debug for ValueText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub(super) struct Texts {
    interner: ValueInterner<ValueText>,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    /// Maps the key of each sampled value to the key of its text.
    keys: HashMap<Key, Key>,
    taken: HashSet<Key>,
    problem: Option<String>,
}

/// Returns the text that stands for a value. An error says why there is none, and the fix.
pub(super) fn text_of(key: Key, values: &dyn Values) -> Result<String, String> {
    match values.debug_text(key) {
        None => Err(
            "a baseline keeps values by their `Debug` text, and these have none: derive `Debug`"
                .into(),
        ),
        Some(text) if text.len() >= MAX_TEXT_BYTES => Err(format!(
            "the `Debug` text of a value has over {MAX_TEXT_BYTES} bytes: observe a part of the value"
        )),
        Some(text) => Ok(text),
    }
}

pub(super) fn same_text(text: &str) -> String {
    format!(
        "two different values have the `Debug` text `{}`, by which a baseline keeps them: observe the fields that \
         tell them apart",
        one_line(text)
    )
}

/// Says that two equal values had different texts, if they did. Which of the two stood for the value
/// would be a matter of luck, and unchanged code could fail.
pub(super) fn unlike_texts(values: &dyn Values) -> Option<String> {
    let [one, other] = values.unlike_texts()?.map(|text| one_line(&text));
    Some(format!(
        "`{one}` and `{other}` are equal but have different `Debug` texts, by which a baseline keeps them: \
         observe only what `Eq` compares"
    ))
}

impl Texts {
    pub fn new() -> Self {
        let interner = ValueInterner::<ValueText>::default();
        interner.define(interner.probe().identity(), interner.probe().debug(), None);
        Texts { interner, seen: Mutex::default() }
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn values(&self) -> Box<dyn Values> {
        Box::new(self.interner.clone())
    }

    /// Gives the probability of each text in `table`.
    pub fn list(&self, table: &Table) -> Result<Vec<(Key, f64)>, String> {
        let samples = table.samples() as f64;
        let item = |(count, row): &(u64, RecordedRow)| {
            let key = match row {
                RecordedRow::Value(text) => self.interner.key_of(ValueText(text.clone())),
                RecordedRow::UpTo(_) => {
                    return Err("is of numbers, and the term's values are not".into());
                }
                RecordedRow::Never => Key::Never,
            };
            Ok((key, *count as f64 / samples))
        };
        table.rows.iter().map(item).collect()
    }

    /// Converts the keys of `values` to keys of texts. After a problem, all samples are undecided,
    /// which soon ends the test.
    pub fn translate(&self, keys: &[Key], values: &dyn Values) -> Vec<Key> {
        let seen = &mut *self.seen();
        let translate = |&key: &Key| match key {
            _ if seen.problem.is_some() => Key::Undecided,
            Key::Never | Key::Undecided => key,
            _ => *seen.keys.entry(key).or_insert_with(|| {
                let new = text_of(key, values).and_then(|text| {
                    let key = self.interner.key_of(ValueText(text.clone()));
                    if seen.taken.insert(key) { Ok(key) } else { Err(same_text(&text)) }
                });
                new.unwrap_or_else(|problem| {
                    seen.problem = Some(problem);
                    Key::Undecided
                })
            }),
        };
        keys.iter().map(translate).collect()
    }

    pub fn problem(&self) -> Option<String> {
        self.seen().problem.clone()
    }
}
