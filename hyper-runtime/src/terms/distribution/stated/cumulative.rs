//! Evaluates a distribution function on a type that has only finitely many values.
//!
//! A continuous distribution gives each single float the probability 0, which no sampler of floats
//! can match: an `f32` between 1000 and 1001 has only 16,385 values. So the probability between
//! two adjacent floats is divided equally between them, as rounding to the nearest would do. A
//! correct sampler may also round up or down, so a violation must exceed what that could explain.
//!
//! Numbers that are too small or too negative for any float become 0 and −∞. The function rises by
//! all their probability in the one step above those two, which is therefore never an atom.

use crate::terms::distribution::values::Ranked;

/// A rise between adjacent floats is an atom as far as it exceeds this many times the rises beside
/// it. The spacing of floats doubles at each power of two, so a smooth function can reach this.
const SMOOTH_RISE: f64 = 2.0;

/// What a stated distribution says about one value. Each pair is for the values below it, and
/// then for those up to and including it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cumulative {
    /// The probabilities as they were stated.
    pub(super) stated: [f64; 2],
    /// What rounding to the nearest float adds to each. Any other rounding to an adjacent float
    /// adds between nothing and twice as much.
    pub(super) rounding: [f64; 2],
}

impl Cumulative {
    pub(super) fn exact(stated: [f64; 2]) -> Self {
        Cumulative { stated, rounding: [0.0; 2] }
    }

    pub(super) fn of<V: Ranked>(value: V, cdf: impl Fn(V) -> f64) -> Self {
        let previous = value.previous();
        let below = previous.map_or(0.0, &cdf);
        let up_to = cdf(value);
        let Some(next) = value.next_float() else { return Cumulative::exact([below, up_to]) };

        // A `cdf` need not be defined far outside its support, so it is not called past 0 or 1.
        let down = |from: f64, to: Option<V>| if from > 0.0 { to.map_or(0.0, &cdf) } else { 0.0 };
        let up = |from: f64, to: Option<V>| if from < 1.0 { to.map_or(1.0, &cdf) } else { 1.0 };
        let lowest = down(below, previous.and_then(V::previous));
        let above = up(up_to, Some(next));
        let highest = up(above, next.next_float());

        let rise = |from: f64, to: f64| (to.clamp(0.0, 1.0) - from.clamp(0.0, 1.0)).max(0.0);
        let rises =
            [rise(lowest, below), rise(below, up_to), rise(up_to, above), rise(above, highest)];
        let smooth = |at: usize| rises[at].min(SMOOTH_RISE * rises[at - 1].max(rises[at + 1]));
        let takes_the_rest =
            |float: V| [0.0, f64::NEG_INFINITY].map(f64::rank).contains(&float.rank());
        let rounded_down = |at: usize, start: Option<V>| match start {
            Some(start) if takes_the_rest(start) => rises[at] - smooth(at) / 2.0,
            _ => smooth(at) / 2.0,
        };
        let rounding = [rounded_down(1, previous), rounded_down(2, Some(value))];
        Cumulative { stated: [below, up_to], rounding }
    }

    /// The two probabilities once each real number is rounded to the nearest float.
    #[inline]
    pub(in crate::terms::distribution) fn rounded(self) -> [f64; 2] {
        [self.stated[0] + self.rounding[0], self.stated[1] + self.rounding[1]]
    }
}
