//! What is stored for one comparison and one set of quantified values.

use crate::stats::Interval;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    /// The source text of the term, on one line.
    pub term: String,
    /// The quantified values, as in `n = 3, name = "x"`. It is empty if there are none.
    pub bindings: String,
    /// The source texts of the quantifiers around the term that `bindings` does not account for.
    pub sources: Vec<String>,
    /// The test's value in `args`, as it is written. It is empty without `args`.
    pub case: String,
    pub recorded: Recorded,
    /// The probability that the true value is not where `recorded` says.
    pub error: f64,
    pub digests: Option<Digests>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Recorded {
    Number(RecordedNumber),
    Distribution(Table),
}

impl Recorded {
    pub fn samples(&self) -> u64 {
        match self {
            Recorded::Number(number) => number.samples,
            Recorded::Distribution(table) => table.samples(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RecordedNumber {
    /// The value that the samples showed.
    pub value: f64,
    /// The true value lies in this interval.
    pub interval: Interval,
    /// The mean of the samples' absolute values, which sets the default δ of a mean.
    pub size: f64,
    pub samples: u64,
}

/// A recorded distribution.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    /// Names the kind of value, such as `integer`. What a row means depends on it.
    pub value_type: String,
    /// Each row has the number of samples that fell in it.
    pub rows: Vec<(u64, RecordedRow)>,
    /// The true probability of each event is within this of the table's.
    pub radius: f64,
    /// Whether `radius` covers only the ranges of values, and not all sets.
    pub is_over_ranges: bool,
}

impl Table {
    pub fn samples(&self) -> u64 {
        self.rows.iter().map(|row| row.0).sum()
    }
}

/// A value is given by its `Debug` text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum RecordedRow {
    Value(String),
    /// The samples are spread evenly from just above the previous row's value up to this one.
    UpTo(String),
    /// The condition of `when` or `until` never held.
    Never,
}

/// Hashes of the first samples that the recorded code gave on the generators of one seed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Digests {
    pub seed: u64,
    /// Each is a number of samples, and the hash of that many. The numbers ascend.
    pub hashes: Vec<(u64, u64)>,
}
