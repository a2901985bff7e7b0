//! The forms of value that an `E` or a `D` reads from its paths.

use std::time::Duration;

use super::distribution::MAX_ITEMS;
use crate::error::Error;
use crate::monitor::nested::{Signal, TruthCount};
use crate::monitor::{Position, Reach, Window};
use crate::sampler::Batch;

/// What came of reading a value from one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Read<V> {
    Value(V),
    /// The paths were absorbed before the condition of `when` or `until` held.
    Never,
    /// A sum does not fit its type, or has no end.
    Overflow,
    /// A nested test gave no verdict. Paths that are cut off are undecided too.
    Undecided,
}

/// Reads one value from the paths `P` while they unfold.
pub trait ValueReader<P> {
    type Value;

    /// Returns how far along the paths it can look. It is called once, before any sample.
    fn reach(&mut self) -> Reach;

    /// Forgets the previous sample.
    fn reset(&mut self) {}

    /// Sees position `at`. It is called for 0, 1, 2, … until it gives an answer.
    fn observe(&mut self, paths: &P, at: u64) -> Option<Read<Self::Value>>;

    /// Returns the answer, given that the states just observed at `at` last for ever.
    fn absorb(&mut self, paths: &P, at: u64) -> Read<Self::Value>;

    /// Returns what a sum or a count has added up so far in the current sample.
    fn subtotal(&self) -> Option<Self::Value> {
        None
    }

    /// The sum of the magnitudes of all subtotals, which bounds the rounding error of a sum of floats.
    #[inline(always)]
    fn subtotal_magnitudes(&self) -> f64 {
        0.0
    }
}

/// A type that `sum` can add up.
#[diagnostic::on_unimplemented(
    message = "`sum` adds up numbers or `Duration`s, and `count` gives an integer, but this is `{Self}`",
    label = "cannot be added up",
    note = "to count the positions at which something holds, write `count[…](…)`"
)]
pub trait Summand: Copy + PartialEq {
    const ZERO: Self;

    /// Returns `None` if the result does not fit the type.
    fn plus(self, other: Self) -> Option<Self>;

    fn times(self, count: Position) -> Option<Self>;

    /// The absolute value of a float. It is 0 for the other types, whose sums are exact.
    fn magnitude(self) -> f64;
}

macro_rules! summands {
    ($zero:expr, |$x:ident, $y:ident| $plus:expr, |$count:ident| $times:expr, $magnitude:expr; $($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Summand for $type {
            const ZERO: Self = $zero;

            #[inline(always)]
            fn plus(self, $y: Self) -> Option<Self> {
                let $x = self;
                $plus
            }

            #[inline]
            #[allow(clippy::useless_conversion, reason = "`Position` is one of the types")]
            fn times(self, $count: Position) -> Option<Self> {
                let $x = self;
                $times
            }

            #[inline(always)]
            #[allow(clippy::useless_conversion, reason = "`f64` is one of the types")]
            fn magnitude(self) -> f64 {
                $magnitude(self)
            }
        }
    )*};
}
summands!(0, |x, y| x.checked_add(y), |n| x.checked_mul(n.try_into().ok()?), |_| 0.0; u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
summands!(0.0, |x, y| Some(x + y), |n| Some(x * n as Self), |x: Self| x.abs().into(); f32 f64);
summands!(Duration::ZERO, |x, y| x.checked_add(y), |n| x.checked_mul(n.try_into().ok()?), |_| 0.0; Duration);

/// Computes `total + count * each`.
fn add_repeated<V: Summand>(total: V, each: V, count: Position) -> Read<V> {
    /// Only a window without an end is longer than this, and then the sum is infinite.
    const LONGEST: Position = 1 << 70;
    if each == V::ZERO || count == 0 {
        Read::Value(total)
    } else if count > LONGEST {
        Read::Overflow
    } else {
        each.times(count).and_then(|rest| total.plus(rest)).map_or(Read::Overflow, Read::Value)
    }
}

/// A running sum along one path.
struct Total<V> {
    sum: V,
    magnitudes: f64,
}

impl<V: Summand> Total<V> {
    const ZERO: Self = Total { sum: V::ZERO, magnitudes: 0.0 };

    /// Returns `None` if the sum does not fit its type.
    #[inline(always)]
    fn add(&mut self, value: V) -> Option<()> {
        self.sum = self.sum.plus(value)?;
        self.magnitudes += self.sum.magnitude();
        Some(())
    }
}

/// `value` or `X[steps] value`.
pub struct At<R> {
    steps: Position,
    read: R,
}

impl<R> At<R> {
    #[inline(always)]
    pub fn new(steps: Position, read: R) -> Self {
        At { steps, read }
    }
}

impl<P, V, R: Fn(&P) -> V> ValueReader<P> for At<R> {
    type Value = V;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        Reach::to(self.steps)
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Read<V>> {
        (Position::from(at) >= self.steps).then(|| Read::Value((self.read)(paths)))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, _at: u64) -> Read<V> {
        Read::Value((self.read)(paths))
    }
}

/// `X[window] value`.
pub struct Trace<R, V> {
    window: Window,
    read: R,
    items: Vec<V>,
}

impl<R, V> Trace<R, V> {
    /// `text` is the operator as it was written.
    pub fn new(batch: &Batch<'_>, text: &str, mut window: Window, read: R) -> Self {
        let length = window.end() - window.first();
        if length > MAX_ITEMS as Position {
            batch.fail(Error::new(format!(
                "`{text}` has {length} positions, and a sequence may have at most {MAX_ITEMS}: read a shorter window"
            )));
            window = Window::new(0, Some(0));
        }
        Trace { window, read, items: Vec::new() }
    }

    #[inline(always)]
    fn length(&self) -> usize {
        (self.window.end() - self.window.first()) as usize
    }
}

impl<P, V, R: Fn(&P) -> V> ValueReader<P> for Trace<R, V> {
    type Value = Vec<V>;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        Reach::to(self.window.end() - 1)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.items.clear();
        self.items.reserve_exact(self.length());
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Read<Vec<V>>> {
        if Position::from(at) >= self.window.first() && self.length() > 0 {
            self.items.push((self.read)(paths));
        }
        (self.items.len() == self.length()).then(|| Read::Value(std::mem::take(&mut self.items)))
    }

    fn absorb(&mut self, paths: &P, _at: u64) -> Read<Vec<V>> {
        let length = self.length();
        self.items.resize_with(length, || (self.read)(paths));
        Read::Value(std::mem::take(&mut self.items))
    }
}

/// `value when condition`.
pub struct When<R, C> {
    read: R,
    condition: C,
}

impl<R, C> When<R, C> {
    #[inline(always)]
    pub fn new(read: R, condition: C) -> Self {
        When { read, condition }
    }
}

impl<P, V, R: Fn(&P) -> V, C: Fn(&P) -> bool> ValueReader<P> for When<R, C> {
    type Value = V;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        Reach::UNBOUNDED
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, _at: u64) -> Option<Read<V>> {
        (self.condition)(paths).then(|| Read::Value((self.read)(paths)))
    }

    #[inline(always)]
    fn absorb(&mut self, _paths: &P, _at: u64) -> Read<V> {
        Read::Never
    }
}

/// `sum[window](value)`, and a `count` of a plain condition.
pub struct Sum<R, V> {
    window: Window,
    /// The ends of the window, as step counts.
    first: u64,
    last: u64,
    read: R,
    total: Total<V>,
}

impl<R, V: Summand> Sum<R, V> {
    #[inline(always)]
    pub fn new(window: Window, read: R) -> Self {
        let [first, last] =
            [window.first(), window.end() - 1].map(|end| end.clamp(0, u64::MAX.into()) as u64);
        let first = if window.end() == 0 { u64::MAX } else { first };
        Sum { window, first, last, read, total: Total::ZERO }
    }
}

impl<P, V: Summand, R: Fn(&P) -> V> ValueReader<P> for Sum<R, V> {
    type Value = V;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        Reach::to(self.window.end() - 1)
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.total = Total::ZERO;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Read<V>> {
        if at >= self.first && self.total.add((self.read)(paths)).is_none() {
            return Some(Read::Overflow);
        }
        (at >= self.last).then_some(Read::Value(self.total.sum))
    }

    #[inline(always)]
    fn absorb(&mut self, paths: &P, at: u64) -> Read<V> {
        let remaining = self.window.end() - self.window.first().max(Position::from(at) + 1);
        add_repeated(self.total.sum, (self.read)(paths), remaining)
    }

    #[inline(always)]
    fn subtotal(&self) -> Option<V> {
        Some(self.total.sum)
    }

    #[inline(always)]
    fn subtotal_magnitudes(&self) -> f64 {
        self.total.magnitudes
    }
}

/// `sum(value) until condition`.
pub struct SumUntil<R, C, V> {
    read: R,
    condition: C,
    total: Total<V>,
}

impl<R, C, V: Summand> SumUntil<R, C, V> {
    #[inline(always)]
    pub fn new(read: R, condition: C) -> Self {
        SumUntil { read, condition, total: Total::ZERO }
    }
}

impl<P, V: Summand, R: Fn(&P) -> V, C: Fn(&P) -> bool> ValueReader<P> for SumUntil<R, C, V> {
    type Value = V;

    #[inline(always)]
    fn reach(&mut self) -> Reach {
        Reach::UNBOUNDED
    }

    #[inline(always)]
    fn reset(&mut self) {
        self.total = Total::ZERO;
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, _at: u64) -> Option<Read<V>> {
        if (self.condition)(paths) {
            return Some(Read::Value(self.total.sum));
        }
        self.total.add((self.read)(paths)).is_none().then_some(Read::Overflow)
    }

    #[inline(always)]
    fn absorb(&mut self, _paths: &P, _at: u64) -> Read<V> {
        Read::Never
    }

    #[inline(always)]
    fn subtotal(&self) -> Option<V> {
        Some(self.total.sum)
    }

    #[inline(always)]
    fn subtotal_magnitudes(&self) -> f64 {
        self.total.magnitudes
    }
}

/// `count[window](event)`, of an event that is temporal or has a nested test.
pub struct CountOfEvent<S, V> {
    count: TruthCount<S>,
    /// The number 1, in the type of the count.
    one: V,
}

impl<S, V> CountOfEvent<S, V> {
    pub fn new(window: Window, signal: S, one: V) -> Self {
        CountOfEvent { count: TruthCount::new(window, signal), one }
    }
}

impl<P, S: Signal<P>, V: Summand> ValueReader<P> for CountOfEvent<S, V> {
    type Value = V;

    fn reach(&mut self) -> Reach {
        self.count.reach::<P>()
    }

    fn reset(&mut self) {
        self.count.reset::<P>();
    }

    #[inline(always)]
    fn observe(&mut self, paths: &P, at: u64) -> Option<Read<V>> {
        Some(add_repeated(V::ZERO, self.one, self.count.observe(paths, at)?))
    }

    fn absorb(&mut self, paths: &P, at: u64) -> Read<V> {
        self.count
            .absorb(paths, at)
            .map_or(Read::Undecided, |count| add_repeated(V::ZERO, self.one, count))
    }

    fn subtotal(&self) -> Option<V> {
        self.one.times(self.count.hits())
    }
}
