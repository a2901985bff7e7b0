//! The width δ of the band in a comparison of numbers.

use crate::check::Depth;
use crate::config::{Config, Method};
use crate::stats::{Expr, Interval};

/// A nested comparison's band is this many times narrower, so that few states lie in it.
const NESTED_DIVISOR: f64 = 5.0;
/// A probability on the edge of its band takes at most about this number divided by δ² of samples.
const SAMPLES_AT_UNIT_DELTA: f64 = 60.0;
/// Errors of nested tests may move each edge of a band inwards by this fraction of it.
const BIAS_DIVISOR: f64 = 32.0;
/// Draws favour the ends of their range, where a band that followed the threshold would be too narrow
/// for any budget. So beside a drawn threshold, it keeps this share of the range of the values.
pub(super) const LEAST_DRAWN: f64 = 1e-3;

/// Adjusts the `delta` of a comparison of probabilities to its depth. A nested band is not
/// narrowed further than the budget could resolve, nor under `Sprt`.
pub(super) fn for_probabilities_at(delta: f64, config: &Config, depth: Depth) -> f64 {
    let affordable = (SAMPLES_AT_UNIT_DELTA / config.max_samples as f64).sqrt();
    if config.method == Method::Sprt {
        delta
    } else {
        depth.narrow(delta).max(affordable.min(delta))
    }
}

impl Depth {
    /// Narrows the band of a nested comparison.
    pub fn narrow(self, delta: f64) -> f64 {
        if self == Depth::Nested { delta / NESTED_DIVISOR } else { delta }
    }
}

/// Returns how biased each probability in `difference` may be without costing many more samples.
///
/// It is `None` unless `difference` is linear. The difference is compared with ±`tolerance`, and its
/// band is `delta` wide unless that would reach past the possible values.
pub(in crate::check) fn tolerated_bias(
    difference: &Expr,
    tolerance: f64,
    delta: f64,
) -> Option<f64> {
    let sum = difference.as_linear()?;
    let range = sum.range_within(&|_| Some(Interval::UNIT))?;
    let rooms = [range.low, range.high]
        .into_iter()
        .flat_map(|end| [end - tolerance, end + tolerance])
        .map(f64::abs);
    let band = rooms.filter(|&room| room > 0.0).map(|room| room / 2.0).fold(delta, f64::min);
    Some(band / BIAS_DIVISOR / sum.total_weight()).filter(|bias| bias.is_normal())
}
