//! Guesses how many samples a check would have needed, for the advice that follows a timeout or an
//! ended budget. No verdict depends on the guess.

use crate::report::{Estimate, Finding};
use crate::stats::Interval;

/// What a test needs varies with the seed, so the advice is this many times the typical need.
const MARGIN: f64 = 2.0;

/// Returns by what factor the samples must grow for the slowest open comparison to be decided.
pub(super) fn growth_to_decide(findings: &[Finding]) -> Option<f64> {
    let open = findings.iter().filter(|finding| finding.is_cause);
    open.filter_map(growth_for).reduce(f64::max).map(|growth| MARGIN * growth)
}

/// Returns by what factor the samples must grow for the interval to be 2δ wide.
pub(in crate::check) fn growth_to_converge(estimate: &Estimate, delta: f64) -> Option<f64> {
    // An interval that is valid at every look narrows a little more slowly than 1/√n.
    growth(estimate, 0.9 * delta)
}

fn growth_for(finding: &Finding) -> Option<f64> {
    let estimate = &finding.detail.rows.last()?.estimate;
    let claim = finding.detail.claim?;
    let Interval { low, high } = claim.zone();
    let delta = finding.delta?;
    if claim.is_distance {
        // Noise inflates a distance, so it is taken to be as small as its interval allows.
        let room = (high - estimate.low()).abs() + delta;
        return finite((estimate.interval.width() / room).powi(2));
    }
    let gap = (estimate.value - low).abs().min((estimate.value - high).abs());
    // A part of the observed gap is noise, and counting on it would give too small a guess.
    let noise = (estimate.interval.width() / 6.0).min(estimate.value.abs());
    // A test decides by the time that the interval no longer reaches the far edge of the band.
    growth(estimate, (gap - noise).max(0.0) + delta)
}

/// Returns by what factor the samples must grow for the interval to have this `half_width`.
fn growth(estimate: &Estimate, half_width: f64) -> Option<f64> {
    let Interval { low, high } = estimate.interval;
    match estimate.value {
        value if value.is_nan() => None,
        // If every sample was at one end of the range, the interval narrows as 1/n, not as 1/√n.
        value if value == low || value == high => finite((high - low) / half_width),
        _ => finite(((high - low) / 2.0 / half_width).powi(2)),
    }
}

fn finite(growth: f64) -> Option<f64> {
    growth.is_finite().then(|| growth.max(1.1))
}

/// Rounds up to one significant digit, which is all the precision that a guess has.
pub(in crate::check) fn round_up(value: f64) -> f64 {
    let power = libm::exp10(libm::log10(value).floor());
    (value / power).ceil() * power
}
