//! Numbers as people read them.

use std::fmt;

use crate::stats::Interval;

/// Shows a setting or a constant: in full, but without the noise of binary rounding.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.5e}", self.0).parse().unwrap_or(self.0) + 0.0;
        let is_plain = rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs());
        f.pad(&if is_plain { format!("{rounded}") } else { format!("{rounded:e}") })
    }
}

impl Number {
    /// `value`, to as many places as its interval gives meaning to.
    pub fn within(value: f64, interval: Interval) -> String {
        Self::to_places(value, places(interval), f64::round)
    }

    /// Both ends, rounded outwards.
    pub fn ends(interval: Interval) -> String {
        let places = places(interval);
        let low = Self::to_places(interval.low, places, f64::floor);
        format!("[{low}, {}]", Self::to_places(interval.high, places, f64::ceil))
    }

    /// The interval that [`Self::ends`] shows.
    pub fn rounded(interval: Interval) -> Interval {
        let scale = 10f64.powi(places(interval));
        Interval {
            low: (interval.low * scale).floor() / scale,
            high: (interval.high * scale).ceil() / scale,
        }
    }

    /// A threshold that δ has moved, with the digits to show that it has.
    pub fn bound(value: f64) -> String {
        let precise: f64 = format!("{value:.11e}").parse().unwrap_or(value);
        let is_near_one = (0.9999..1.0001).contains(&precise.abs());
        if is_near_one { precise.to_string() } else { Number(value).to_string() }
    }

    pub fn count(count: u64, noun: &str) -> String {
        format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
    }

    fn to_places(value: f64, places: i32, round: fn(f64) -> f64) -> String {
        let scale = 10f64.powi(places);
        let rounded = round(value * scale) / scale;
        if rounded == rounded.trunc() || !rounded.is_finite() {
            return Number(rounded).to_string();
        }
        format!("{rounded:.*}", places as usize)
    }
}

/// Two digits of the interval's width.
fn places(interval: Interval) -> i32 {
    let width = interval.width();
    if width > 0.0 && width.is_finite() {
        (1 - width.log10().floor() as i32).clamp(2, 12)
    } else {
        4
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_is_rounded_outwards() {
        assert_eq!(Number::ends(Interval { low: 0.04299, high: 0.06301 }), "[0.042, 0.064]");
        assert_eq!(Number::ends(Interval { low: 0.0, high: 0.000_412 }), "[0, 0.00042]");
        assert_eq!(Number::ends(Interval::EVERYTHING), "[-inf, inf]");
    }

    #[test]
    fn a_constant_reads_as_it_was_typed() {
        let shown = [0.1 + 0.2, 1e-6, 0.005, -0.0, 2.0].map(|value| Number(value).to_string());
        assert_eq!(shown, ["0.3", "1e-6", "0.005", "0", "2"]);
    }
}
