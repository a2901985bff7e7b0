//! A range of numbers of any primitive type, and the draws that favour its awkward values.
//!
//! Each number has a *key*, a `u128` in the same order as the numbers. So one piece of code draws,
//! changes and shrinks them all.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

/// The key of 0 in a type that has negative numbers.
pub(super) const SIGNED_ZERO: u128 = 1 << 127;

/// What a key stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub enum Kind {
    Unsigned,
    Signed,
    F32,
    F64,
    /// The nanoseconds of a `Duration`.
    Nanoseconds,
    /// Uniform bits, which the user's code turns into a value.
    Word,
    /// The seed of a proptest strategy.
    Strategy,
}

/// The keys from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct KeySpan {
    pub kind: Kind,
    pub low: u128,
    pub high: u128,
}

impl Kind {
    pub(crate) fn is_float(self) -> bool {
        matches!(self, Kind::F32 | Kind::F64)
    }

    pub(crate) fn may_be_length(self) -> bool {
        matches!(self, Kind::Unsigned | Kind::Signed | Kind::Word)
    }

    /// Whether a value with fewer decimal digits is simpler than a smaller one with more.
    pub(crate) fn is_decimal(self) -> bool {
        self.is_float() || self == Kind::Nanoseconds
    }

    pub(crate) fn zero(self) -> u128 {
        if self == Kind::Signed || self.is_float() { SIGNED_ZERO } else { 0 }
    }

    fn key(self, magnitude: u128, is_negative: bool) -> u128 {
        if is_negative {
            self.zero().saturating_sub(magnitude)
        } else {
            self.zero().saturating_add(magnitude)
        }
    }

    /// Returns the key of the number nearest to `value`. Floats convert exactly.
    pub(crate) fn key_of(self, value: f64) -> u128 {
        let magnitude = match self {
            Kind::F32 => (value.abs() as f32).to_bits().into(),
            Kind::F64 => value.abs().to_bits().into(),
            _ => value.abs().round() as u128,
        };
        self.key(magnitude, value < 0.0)
    }

    pub(crate) fn value_of(self, key: u128) -> f64 {
        let magnitude = key.abs_diff(self.zero());
        let size = match self {
            Kind::F32 => f32::from_bits(magnitude as u32).into(),
            Kind::F64 => f64::from_bits(magnitude as u64),
            _ => magnitude as f64,
        };
        if key < self.zero() { -size } else { size }
    }
}

impl KeySpan {
    pub fn of_words(kind: Kind) -> Self {
        KeySpan { kind, low: 0, high: u64::MAX.into() }
    }

    pub fn contains(self, key: u128) -> bool {
        (self.low..=self.high).contains(&key)
    }

    pub fn clamp(self, key: u128) -> u128 {
        key.clamp(self.low, self.high)
    }

    /// The key nearest to zero.
    pub fn origin(self) -> u128 {
        self.clamp(self.kind.zero())
    }

    pub fn draw(self, rng: &mut Pcg64Mcg) -> u128 {
        if matches!(self.kind, Kind::Word | Kind::Strategy) {
            return rng.random::<u64>().into();
        }
        let favoured = match rng.random_range(0..100) {
            0..5 => self.low,
            5..10 => self.high,
            10..12 => self.low.saturating_add(rng.random_range(1..=3)),
            12..14 => self.high.saturating_sub(rng.random_range(1..=3)),
            14..17 => self.origin(),
            17..32 => self.small(rng),
            32..42 => self.near_power(2, rng),
            42..48 => self.near_power(10, rng),
            48..72 => self.of_any_magnitude(rng),
            _ => self.uniform(rng),
        };
        if self.contains(favoured) { favoured } else { self.uniform(rng) }
    }

    /// Draws `key` itself, a neighbour, or a number of its size, unless that is out of range.
    pub fn near(self, key: u128, rng: &mut Pcg64Mcg) -> Option<u128> {
        let near = match rng.random_range(0..5) {
            _ if matches!(self.kind, Kind::Word | Kind::Strategy) => return None,
            0 | 1 => key,
            2 => key.saturating_add_signed(if rng.random() { 1 } else { -1 }),
            _ => self.kind.key_of(self.kind.value_of(key) * rng.random_range(0.25..3.0)),
        };
        self.contains(near).then_some(near)
    }

    /// Draws with equal probability for equal lengths of the range.
    pub fn uniform(self, rng: &mut Pcg64Mcg) -> u128 {
        let largest = match self.kind {
            Kind::F32 => f32::MAX.into(),
            Kind::F64 => f64::MAX,
            _ => return rng.random_range(self.low..=self.high),
        };
        let [low, high] =
            [self.low, self.high].map(|key| self.kind.value_of(key).clamp(-largest, largest));
        let share: f64 = rng.random();
        self.clamp(self.kind.key_of(low * (1.0 - share) + high * share))
    }

    /// Picks one side of the origin, and returns the end of the span on that side.
    fn far_end(self, rng: &mut Pcg64Mcg) -> u128 {
        let origin = self.origin();
        if origin == self.high || (origin != self.low && rng.random()) {
            self.low
        } else {
            self.high
        }
    }

    fn small(self, rng: &mut Pcg64Mcg) -> u128 {
        let end = self.far_end(rng);
        let size = rng.random_range(1..=16u8).min(rng.random_range(1..=16));
        if self.kind.is_float() {
            let size = f64::from(size) / [1.0, 1.0, 2.0, 10.0][rng.random_range(0..4)];
            return self.kind.key_of(if end < SIGNED_ZERO { -size } else { size });
        }
        towards(self.origin(), end, size.into())
    }

    fn of_any_magnitude(self, rng: &mut Pcg64Mcg) -> u128 {
        let origin = self.origin();
        let end = self.far_end(rng);
        if !self.kind.is_float() {
            return towards(origin, end, log_uniform(origin.abs_diff(end), rng));
        }
        // The keys of floats are already logarithmic. A range that reaches zero has hundreds of
        // magnitudes, so some draws keep to those near its end, and some to those near 1.
        let whole = KeySpan { low: origin.min(end), high: origin.max(end), ..self };
        let centre = match rng.random_range(0..3) {
            0 => return rng.random_range(whole.low..=whole.high),
            1 => end,
            _ => whole.clamp(self.kind.key_of(if end < SIGNED_ZERO { -1.0 } else { 1.0 })),
        };
        let reach = self.kind.key_of(1e9) - self.kind.key_of(1.0);
        rng.random_range(whole.clamp(centre - reach)..=whole.clamp(centre + reach))
    }

    /// Draws a power of `base`, or one of its two neighbours.
    fn near_power(self, base: u32, rng: &mut Pcg64Mcg) -> u128 {
        let near = self.of_any_magnitude(rng);
        let is_negative = near < self.kind.zero();
        let step_up = rng.random_range(0..=1);
        let power = if self.kind.is_float() {
            let size = self.kind.value_of(near).abs().clamp(f64::MIN_POSITIVE, f64::MAX);
            let exponent = (libm::log(size) / libm::log(base.into())).floor() as i32 + step_up;
            let power = match base {
                10 => format!("1e{exponent}").parse().unwrap_or(size),
                _ => libm::scalbn(1.0, exponent),
            };
            self.kind.key_of(if is_negative { -power } else { power })
        } else {
            let exponent = near.abs_diff(self.kind.zero()).max(1).ilog(base.into());
            self.kind.key(u128::from(base).saturating_pow(exponent + step_up as u32), is_negative)
        };
        power.saturating_add_signed([-1, 0, 0, 1][rng.random_range(0..4)])
    }
}

/// Returns the key that lies `distance` from `start` in the direction of `goal`.
pub(crate) fn towards(start: u128, goal: u128, distance: u128) -> u128 {
    if goal < start { start.saturating_sub(distance) } else { start.saturating_add(distance) }
}

/// Draws a number from 1 to `most`, with each count of bits equally likely. It is 0 if `most` is.
pub(crate) fn log_uniform(most: u128, rng: &mut Pcg64Mcg) -> u128 {
    let Some(top_bit) = most.checked_ilog2() else { return 0 };
    let least = 1u128 << rng.random_range(0..=top_bit);
    rng.random_range(least..=most.min(least | (least - 1)))
}
