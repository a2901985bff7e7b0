//! Counts the different values that each random `let` took, so that a pass can say when they were few.

use std::collections::{BTreeMap, BTreeSet};

use crate::report::{Note, Number};

/// This many set-ups are no longer few.
const MANY: usize = 64;

/// Maps the variable of each `let` to the seeds that it was built from.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SetUpCount(BTreeMap<String, BTreeSet<u64>>);

impl SetUpCount {
    pub fn add(&mut self, variable: &str, seed: u64) {
        let seeds = self.0.entry(variable.into()).or_default();
        if seeds.len() < MANY {
            seeds.insert(seed);
        }
    }

    pub fn extend(&mut self, other: &SetUpCount) {
        for (variable, seeds) in &other.0 {
            seeds.iter().for_each(|&seed| self.add(variable, seed));
        }
    }

    /// Names the variable that had the fewest set-ups, if those were few.
    pub fn note(&self) -> Option<Note> {
        let (variable, seeds) = self.0.iter().min_by_key(|(_, seeds)| seeds.len())?;
        let count = Number::count(seeds.len() as u64, "set-up");
        (seeds.len() < MANY).then(|| Note::words(format!("only {count} of `{variable}` tried")))
    }
}
