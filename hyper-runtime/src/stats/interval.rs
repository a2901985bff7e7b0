//! Interval arithmetic. `None` stands for "may be undefined", so a NaN never reaches a verdict.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Interval { low, high }
    }
}

impl Interval {
    pub const UNIT: Interval = Interval { low: 0.0, high: 1.0 };
    pub const EVERYTHING: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn point(value: f64) -> Self {
        Interval { low: value, high: value }
    }

    /// The smallest interval that holds all `values`.
    pub fn spanning<const N: usize>(values: [f64; N]) -> Option<Self> {
        let mut hull = Interval::point(values[0]);
        for value in values {
            if value.is_nan() {
                return None;
            }
            hull = hull.hull(Interval::point(value));
        }
        Some(hull)
    }

    pub fn hull(self, other: Self) -> Self {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        self.low + self.width() / 2.0
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn nearest_to_zero(self) -> f64 {
        self.low.max(0.0).min(self.high)
    }

    pub fn widened(self, margin: f64) -> Self {
        Interval { low: self.low - margin, high: self.high + margin }
    }

    /// The point that lies this fraction of the way from `low` to `high`.
    pub fn at(self, fraction: f64) -> f64 {
        self.low + fraction * self.width()
    }

    /// The image under a monotone function, which must give NaN outside its domain.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Option<Self> {
        let low = function(self.low);
        Self::spanning([low, if self.high == self.low { low } else { function(self.high) }])
    }

    /// The image under a function that is monotone on each side of `turn`.
    pub fn map_turning(self, turn: f64, function: impl Fn(f64) -> f64) -> Option<Self> {
        let ends = self.map(&function)?;
        Some(if self.contains(turn) { ends.hull(Self::point(function(turn))) } else { ends })
    }

    /// The image under a function that is monotone in each argument when the other is fixed.
    pub fn combine(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Option<Self> {
        Self::spanning([
            function(self.low, other.low),
            function(self.low, other.high),
            function(self.high, other.low),
            function(self.high, other.high),
        ])
    }

    /// The image under a logarithm. A subnormal lower end stands for any positive number, however small.
    pub fn logarithm(self, function: fn(f64) -> f64) -> Option<Self> {
        let image = (self.low > 0.0).then_some(self)?.map(function)?;
        let is_open = self.low.is_subnormal() && self.low < self.high;
        Some(if is_open { Interval { low: f64::NEG_INFINITY, ..image } } else { image })
    }

    pub fn nonzero(self) -> Option<Self> {
        (!self.contains(0.0)).then_some(self)
    }

    /// Whether it holds `phase + k * period` for some integer k.
    fn meets(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= ((self.high - phase) / period).floor()
    }

    /// The image under a sinusoid whose peaks are at `peak + 2kπ`.
    pub fn map_wave(self, peak: f64, function: impl Fn(f64) -> f64) -> Option<Self> {
        let ends = self.map(function)?;
        Some(Interval {
            low: if self.meets(peak + PI, TAU) { -1.0 } else { ends.low },
            high: if self.meets(peak, TAU) { 1.0 } else { ends.high },
        })
    }

    pub fn tan(self) -> Option<Self> {
        if self.meets(FRAC_PI_2, PI) { None } else { self.map(libm::tan) }
    }

    pub fn pow(self, exponent: Self) -> Option<Self> {
        if self.contains(0.0) && exponent.low < 0.0 {
            None
        } else if exponent.width() == 0.0 {
            // A negative base gives NaN unless the exponent is whole.
            self.map_turning(0.0, |base| libm::pow(base, exponent.low))
        } else if self.low >= 0.0 {
            self.combine(exponent, libm::pow)
        } else {
            None
        }
    }
}
