//! Error probabilities, and how they are divided.

/// A bound α on a probability of error, kept as ln(1/α) so that tiny shares do not underflow.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Level(f64);

impl Level {
    pub fn new(alpha: f64) -> Self {
        Level(-libm::log(alpha))
    }

    /// Returns ln(1/α), which is how much log-evidence a test at this level must gather.
    pub fn nats(self) -> f64 {
        self.0
    }

    /// Returns one of `parts` equal shares of the bound.
    pub fn split(self, parts: usize) -> Self {
        if parts <= 1 { self } else { Level(self.0 + libm::log(parts as f64)) }
    }

    pub fn part(self, fraction: f64) -> Self {
        Level(self.0 - libm::log(fraction))
    }

    /// Returns share number `index` of an endless sequence of shares. They sum to the whole bound,
    /// because the sum of 1/((i + 1)(i + 2)) is 1.
    pub fn nth(self, index: u64) -> Self {
        let index = index as f64;
        Level(self.0 + libm::log((index + 1.0) * (index + 2.0)))
    }

    /// Whether the bound is as weak as that of one input under `from`. Dividing it equally among many
    /// bets would cost more evidence than it asks for.
    pub fn is_loose(self) -> bool {
        self.0 < 1.5
    }

    /// Whether it is weaker still, so that a test must put nearly all of it on one bet.
    pub fn is_loosest(self) -> bool {
        self.0 < 0.5
    }

    pub fn stricter(self, other: Level) -> Self {
        Level(self.0.max(other.0))
    }
}

/// The bounds on wrongly proving and on wrongly refuting one claim.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Levels {
    pub prove: Level,
    pub refute: Level,
}

impl Levels {
    pub fn both(level: Level) -> Self {
        Levels { prove: level, refute: level }
    }

    pub fn part(self, fraction: f64) -> Self {
        Levels { prove: self.prove.part(fraction), refute: self.refute.part(fraction) }
    }

    pub fn to_show(self, value: bool) -> Level {
        if value { self.prove } else { self.refute }
    }
}
