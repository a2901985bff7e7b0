//! What is noted about samples besides their outcomes, for the report's reasons and warnings.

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
