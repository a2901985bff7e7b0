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
    Use(Use),
    /// The term's premise number `index` had this value.
    Premise {
        index: usize,
        held: bool,
    },
}

/// What a sample did, or what the tests nested in it did.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Use {
    DrewRandomness,
    HasMovingPath,
    Stepped,
    BranchStepped,
    BranchDrewRandomness,
    BranchHeldSeededGenerator,
    BranchHeldGeneratorsOutOfStep,
    /// The sample drew from a clone of a generator that was made before the sample began.
    ReplayedStoredGenerator,
    RanNestedTest,
    /// A path was cut off, and its value was assumed to lie in the range that the formula states.
    AssumedRange,
    /// The samples of a nested test drew random numbers, or ended before their first step and so needed none.
    NestedDrewRandomness,
    /// A nested test was decided by more than events that are too rare for its band.
    NestedSawEvents,
    /// A nested test was decided by a value that may lie in its band. This mark is counted.
    NestedNearBand,
}

/// The number of bits before those of the premises. It is even, since a premise has two bits and must have both or neither.
const FIXED_BITS: usize = (Doubt::ALL.len() + Use::NestedNearBand as usize + 1).next_multiple_of(2);

/// A set of marks. Premises past the 56th of a term go unwatched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub struct Marks(u128);

impl Marks {
    #[inline(always)]
    pub(crate) fn of(mark: Mark) -> Self {
        let bit = match mark {
            Mark::Doubt(doubt) => doubt as usize,
            Mark::Use(used) => Doubt::ALL.len() + used as usize,
            Mark::Premise { index, held } => FIXED_BITS + 2 * index.min(64) + held as usize,
        };
        Marks(if bit < 128 { 1 << bit } else { 0 })
    }

    #[inline(always)]
    pub(crate) fn with(self, other: Marks) -> Self {
        Marks(self.0 | other.0)
    }

    pub(crate) fn has(self, mark: Mark) -> bool {
        self.0 & Marks::of(mark).0 != 0
    }

    /// Returns the set that holds just `used` if `is_so`, and otherwise the empty set.
    #[inline(always)]
    pub(crate) fn when(is_so: bool, used: Use) -> Self {
        if is_so { Marks::of(Mark::Use(used)) } else { Marks::default() }
    }

    pub(crate) fn shows(self, used: Use) -> bool {
        self.has(Mark::Use(used))
    }

    /// Whether the samples repeat a stored generator's numbers, and yet look random. Samples that
    /// draw nothing else have a warning of their own.
    pub(crate) fn hides_replay(self) -> bool {
        self.shows(Use::ReplayedStoredGenerator)
            && (self.shows(Use::DrewRandomness) || self.shows(Use::RanNestedTest))
    }

    /// Returns what these marks of an inner term say about the sample that it is nested in.
    pub(crate) fn seen_from_outside(self) -> Self {
        let ended_at_start = self.shows(Use::HasMovingPath) && !self.shows(Use::Stepped);
        let drew = self.shows(Use::DrewRandomness)
            || self.shows(Use::NestedDrewRandomness)
            || ended_at_start;
        let inherited = [
            Use::BranchStepped,
            Use::BranchDrewRandomness,
            Use::BranchHeldSeededGenerator,
            Use::BranchHeldGeneratorsOutOfStep,
            Use::AssumedRange,
        ]
        .map(|used| Marks::when(self.shows(used), used));
        let nested = Marks::of(Mark::Use(Use::RanNestedTest))
            .with(Marks::when(drew, Use::NestedDrewRandomness))
            .with(Marks::when(self.hides_replay(), Use::ReplayedStoredGenerator));
        inherited.into_iter().fold(nested, Marks::with)
    }

    /// Does the same for an inner term that no test compares, whose events no band can hide.
    pub(crate) fn of_inner_term(self) -> Self {
        self.seen_from_outside().with(Marks::of(Mark::Use(Use::NestedSawEvents)))
    }

    pub(crate) fn doubts(self) -> impl Iterator<Item = Doubt> {
        Doubt::ALL.into_iter().filter(move |&doubt| self.has(Mark::Doubt(doubt)))
    }
}
