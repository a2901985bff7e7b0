//! What samples yield.

use crate::error::Error;

/// The set of things that one sample of `P(event given condition)` may have been. It has several
/// members when the sample is undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Outcome(u8);

impl Outcome {
    pub const TRUE: Outcome = Outcome(1);
    pub const FALSE: Outcome = Outcome(2);
    /// The condition failed.
    pub const SKIPPED: Outcome = Outcome(4);
    pub const KINDS: usize = 8;

    #[inline(always)]
    pub fn of(event: Option<bool>) -> Self {
        match event {
            Some(value) => Outcome(2 - value as u8),
            None => Outcome(3),
        }
    }

    #[inline]
    pub fn given(event: Option<bool>, condition: Option<bool>) -> Self {
        match condition {
            Some(true) => Self::of(event),
            Some(false) => Self::SKIPPED,
            None => Outcome(Self::of(event).0 | Self::SKIPPED.0),
        }
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize % Self::KINDS
    }

    pub fn from_index(index: usize) -> Self {
        Outcome(index as u8)
    }

    pub fn may_be(self, other: Outcome) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_decided(self) -> bool {
        self.0.is_power_of_two()
    }

    /// Its lowest and highest reading as a number, where there is no condition.
    pub fn amounts(self) -> [f64; 2] {
        [self == Self::TRUE, self != Self::FALSE].map(f64::from)
    }

    /// The reading that leans furthest towards `value`; `None` is a skipped sample.
    pub fn leaning(self, value: bool) -> Option<bool> {
        if self.may_be(Self::of(Some(value))) {
            Some(value)
        } else {
            (!self.may_be(Self::SKIPPED)).then_some(!value)
        }
    }
}

/// One sample of a `D`: a place in its table of values. Which place a value gets depends on the
/// threads' timing, so only equality of keys may reach a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Key(pub u32);

impl Key {
    /// The path was cut off before the `when` condition held.
    pub const UNDECIDED: Key = Key(0);
    /// The path was absorbed and the condition never held.
    pub const NEVER: Key = Key(1);
    pub const FIRST_VALUE: Key = Key(2);
}

/// One sample of an expected value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Amount {
    /// Its lowest and highest reading, as fractions of the term's range.
    pub readings: [f64; 2],
    /// False if a path behind it was undecided.
    pub is_decided: bool,
}

/// Consecutive samples of one term.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Column {
    #[default]
    Empty,
    Events(Vec<Outcome>),
    Amounts(Vec<Amount>),
    Keys(Vec<Key>),
}

impl Column {
    pub fn len(&self) -> usize {
        match self {
            Column::Empty => 0,
            Column::Events(samples) => samples.len(),
            Column::Amounts(samples) => samples.len(),
            Column::Keys(samples) => samples.len(),
        }
    }

    fn append(&mut self, more: Column) {
        match (self, more) {
            (_, Column::Empty) => {}
            (Column::Events(samples), Column::Events(more)) => samples.extend(more),
            (Column::Amounts(samples), Column::Amounts(more)) => samples.extend(more),
            (Column::Keys(samples), Column::Keys(more)) => samples.extend(more),
            (empty, more) => *empty = more,
        }
    }
}

/// Why a sample was left undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    CutOff,
    InnerBudget,
    InnerUndefined,
}

impl Doubt {
    const ALL: [Doubt; 3] = [Doubt::CutOff, Doubt::InnerBudget, Doubt::InnerUndefined];
}

/// Something seen while sampling that the report may mention.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mark {
    Doubt(Doubt),
    /// The term's premise number `index` had this value.
    Premise {
        index: usize,
        held: bool,
    },
}

/// A set of marks. Premises past the thirtieth of a term go unwatched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Marks(u64);

impl Marks {
    #[inline(always)]
    pub fn of(mark: Mark) -> Self {
        let bit = match mark {
            Mark::Doubt(doubt) => doubt as usize,
            Mark::Premise { index, held } => Doubt::ALL.len() + 2 * index.min(30) + held as usize,
        };
        Marks(if bit < 63 { 1 << bit } else { 0 })
    }

    #[inline(always)]
    pub fn with(self, other: Marks) -> Self {
        Marks(self.0 | other.0)
    }

    pub fn has(self, mark: Mark) -> bool {
        self.0 & Marks::of(mark).0 != 0
    }

    pub fn doubts(self) -> impl Iterator<Item = Doubt> {
        Doubt::ALL.into_iter().filter(move |&doubt| self.has(Mark::Doubt(doubt)))
    }
}

/// What came of a request for consecutive samples of one term.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    /// Shorter than requested if a fault or the timeout stopped the work.
    pub column: Column,
    /// Marks, with the sample at which they were first seen.
    pub marks: Vec<(u64, Marks)>,
    /// What went wrong in the first sample that `column` lacks.
    pub fault: Option<Error>,
}

impl Chunk {
    /// Joins the pieces of one request, each with its requested length, up to the first gap.
    pub fn join(pieces: impl IntoIterator<Item = (u64, Chunk)>) -> Chunk {
        let mut whole = Chunk::default();
        for (requested, piece) in pieces {
            let is_short = (piece.column.len() as u64) < requested;
            whole.column.append(piece.column);
            whole.marks.extend(piece.marks);
            if is_short {
                whole.fault = piece.fault;
                break;
            }
        }
        whole
    }
}
