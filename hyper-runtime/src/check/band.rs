//! The width δ of the band in a comparison of numbers.

use super::{Depth, Settings};
use crate::config::Method;
use crate::stats::{DEFAULT_DELTA, Expr, Interval, Relation, VALUE_DIVISOR};

/// A nested comparison's band is this many times narrower, so that few states lie in it.
const NESTED_DIVISOR: f64 = 5.0;
/// A probability on the edge of a band δ wide takes at most about this many samples, over δ².
const SAMPLES_AT_UNIT_DELTA: f64 = 60.0;
/// Errors of nested tests may move each edge of a band inwards by this fraction of it.
const BIAS_DIVISOR: f64 = 32.0;

/// For probabilities, where `constant` is a side that has no term.
pub(super) fn default_for_probabilities(relation: Relation, constant: Option<f64>) -> f64 {
    let distances = match (relation, constant) {
        (Relation::Within(epsilon), _) if epsilon > 0.0 => [epsilon; 2],
        (_, Some(constant)) => [constant.abs(), (1.0 - constant).abs()],
        _ => [0.0; 2],
    };
    let positive = distances.into_iter().filter(|&distance| distance > 0.0);
    positive.map(|distance| distance / 2.0).fold(DEFAULT_DELTA, f64::min)
}

/// For means, where `range` holds all that the side with terms can be. `None` if it takes a pilot run.
pub(super) fn default_for_means(
    relation: Relation,
    constant: Option<f64>,
    range: Interval,
) -> Option<f64> {
    match (relation, constant) {
        (Relation::Within(epsilon), _) if epsilon > 0.0 => Some(epsilon / 2.0),
        (_, Some(constant)) if constant != 0.0 => {
            let rooms = [range.low, range.high].map(|end| (end - constant).abs() / 2.0);
            Some(
                rooms
                    .into_iter()
                    .filter(|&room| room > 0.0)
                    .fold(constant.abs() / VALUE_DIVISOR, f64::min),
            )
        }
        _ => None,
    }
}

/// The `delta` of a comparison of probabilities, as it applies at this depth. A nested band is not
/// narrowed further than the budget could resolve, nor under `Sprt`.
pub(super) fn for_probabilities_at(delta: f64, settings: Settings<'_>) -> f64 {
    let affordable = (SAMPLES_AT_UNIT_DELTA / settings.config.max_samples as f64).sqrt();
    if settings.config.method == Method::Sprt {
        delta
    } else {
        at_depth(delta, settings.depth).max(affordable.min(delta))
    }
}

/// The `delta` of a comparison of means, as it applies at this depth. Nested, `delta` is the default
/// for its scale. The setting may be meant for a probability outside, so it widens that only in proportion.
pub(super) fn for_means_at(delta: f64, settings: Settings<'_>) -> f64 {
    let set = settings.config.delta.filter(|_| settings.depth == Depth::Nested);
    at_depth(set.map_or(delta, |set| set.min(delta * set / DEFAULT_DELTA)), settings.depth)
}

fn at_depth(delta: f64, depth: Depth) -> f64 {
    if depth == Depth::Nested { delta / NESTED_DIVISOR } else { delta }
}

/// The bias of each probability in `difference` that costs little, if it is linear. That is held
/// against ±`tolerance`, with a band that is `delta` wide unless it would leave the possible values.
pub(super) fn tolerated_bias(difference: &Expr, tolerance: f64, delta: f64) -> Option<f64> {
    let sum = difference.as_linear()?;
    let range = sum.range_within(&|_| Some(Interval::UNIT))?;
    let rooms = [range.low, range.high]
        .into_iter()
        .flat_map(|end| [end - tolerance, end + tolerance])
        .map(f64::abs);
    let band = rooms.filter(|&room| room > 0.0).map(|room| room / 2.0).fold(delta, f64::min);
    Some(band / BIAS_DIVISOR / sum.total_weight()).filter(|bias| bias.is_normal())
}
