//! Formats numbers with only as many digits as a reader can use.

use std::fmt;

use crate::stats::Interval;

/// Displays a setting or a constant to six digits, which hides the noise of binary rounding.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.5e}", self.0).parse().unwrap_or(self.0) + 0.0;
        let is_plain = rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs());
        f.pad(&if is_plain { format!("{rounded}") } else { format!("{rounded:e}") })
    }
}

impl Number {
    /// Formats `value` with as many decimal places as its interval gives meaning to.
    pub fn within(value: f64, interval: Interval) -> String {
        let places = places_of_value(value, interval);
        if interval.width() == 0.0 {
            // An exact value needs no trailing zeros to show its precision.
            return Number(round_to_places(value, places, f64::round)).to_string();
        }
        Self::to_places(value, places, f64::round)
    }

    /// Formats `value` with the decimal places that show two digits of `scale`, whatever its size.
    pub fn at_scale(value: f64, scale: f64) -> String {
        Self::to_places(value, places(Interval { low: 0.0, high: scale }), f64::round)
    }

    /// Whether a rate that is neither 0 nor 1 would be one of them, at the precision of its interval.
    pub fn rounds_to_certainty(rate: f64, interval: Interval) -> bool {
        let rounded = round_to_places(rate, places(interval), f64::round);
        rounded != rate && (rounded == 0.0 || rounded == 1.0)
    }

    /// Returns the number that [`Self::within`] prints.
    pub fn rounded_within(value: f64, interval: Interval) -> f64 {
        round_to_places(value, places_of_value(value, interval), f64::round)
    }

    /// Formats an interval. Its ends are rounded outwards, so that it still contains the true value.
    pub fn ends(interval: Interval) -> String {
        let places = places(interval);
        let low = Self::to_places(interval.low, places, f64::floor);
        format!("[{low}, {}]", Self::to_places(interval.high, places, f64::ceil))
    }

    /// Returns the interval that [`Self::ends`] prints.
    pub fn rounded(interval: Interval) -> Interval {
        let scale = 10f64.powi(places(interval));
        Interval {
            low: (interval.low * scale).floor() / scale,
            high: (interval.high * scale).ceil() / scale,
        }
    }

    /// Formats a threshold. One that ends within 13 digits, such as 0.99999999, is printed whole.
    /// Any other, such as 1/6, is rounded to six digits.
    pub fn bound(value: f64) -> String {
        let to_digits = |digits: usize| format!("{value:.digits$e}").parse().unwrap_or(value);
        if to_digits(5) != to_digits(14) && to_digits(12) == to_digits(14) {
            to_digits(12).to_string()
        } else {
            Number(value).to_string()
        }
    }

    pub fn count(count: u64, noun: &str) -> String {
        format!("{} {noun}{}", Self::whole(count), if count == 1 { "" } else { "s" })
    }

    /// Formats a count, with its digits in groups if it has more than four.
    pub fn whole(count: u64) -> String {
        let mut digits = count.to_string();
        if count >= 10_000 {
            (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
        }
        digits
    }

    fn to_places(value: f64, places: i32, round: fn(f64) -> f64) -> String {
        let rounded = round_to_places(value, places, round);
        if rounded != 0.0 && !(1e-4..1e9).contains(&f64::abs(rounded)) {
            format!("{rounded:e}")
        } else if rounded == rounded.trunc() {
            format!("{rounded}")
        } else {
            format!("{rounded:.*}", places as usize)
        }
    }
}

fn round_to_places(value: f64, places: i32, round: fn(f64) -> f64) -> f64 {
    let scaled = round(value * 10f64.powi(places));
    // Parsing gives the float nearest to the decimal, which dividing by a power of ten may miss.
    // Adding 0 turns −0 into 0.
    format!("{scaled:.0}e{}", -places).parse().unwrap_or(value) + 0.0
}

fn places_of_value(value: f64, interval: Interval) -> i32 {
    let fewest = if value.abs() >= 1.0 && value.is_finite() {
        // However wide the interval is, a value above 1 keeps three digits.
        2 - value.abs().log10().floor() as i32
    } else if interval.contains(0.0) || value.abs() >= 0.01 {
        2
    } else {
        // A small value that is known not to be 0 keeps two digits.
        places(Interval { low: 0.0, high: value.abs() })
    };
    let usual = places(interval).max(fewest);
    // An end of the interval may be the very limit that a claim is about, as in `E >= 10` for a
    // range up to 10. So a value is never rounded onto an end.
    let is_inside = |value| interval.low < value && value < interval.high;
    let stays_inside = |&places: &i32| is_inside(round_to_places(value, places, f64::round));
    if is_inside(value) { (usual..usual + 12).find(stays_inside).unwrap_or(usual) } else { usual }
}

/// Returns how many decimal places show two digits of the interval's width. A result of −1 means
/// rounding to tens, and so on.
fn places(interval: Interval) -> i32 {
    let width = interval.width();
    let size = interval.low.abs().max(interval.high.abs());
    if !(width > 0.0 && width.is_finite()) {
        return if size.is_normal() && size < 1e-2 { 3 - size.log10().floor() as i32 } else { 4 };
    }
    let places = (1 - width.max(size * 1e-12).log10().floor() as i32).min(300);
    if width < 10.0 { places.max(2) } else { places }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_counts_have_their_digits_grouped() {
        let shown = [9999, 10_000, 123_456, 11_331_851].map(Number::whole);
        assert_eq!(shown, ["9999", "10,000", "123,456", "11,331,851"]);
    }

    #[test]
    fn an_interval_is_rounded_outwards() {
        assert_eq!(Number::ends(Interval { low: 0.04299, high: 0.06301 }), "[0.042, 0.064]");
        assert_eq!(Number::ends(Interval { low: 0.0, high: 0.000_412 }), "[0, 0.00042]");
        assert_eq!(Number::ends(Interval::EVERYTHING), "[-inf, inf]");
    }

    #[test]
    fn a_mean_is_shown_at_its_own_scale() {
        let shown = |low, high| Number::ends(Interval { low, high });
        assert_eq!(Number::within(2.5, Interval { low: 0.0, high: 4e9 }), "2.50");
        assert_eq!(shown(0.9871e-6, 1.0123e-6), "[9.87e-7, 1.013e-6]");
        assert_eq!(shown(1_234_561.2, 1_234_598.7), "[1234561, 1234599]");
        assert_eq!(shown(0.9871e9, 1.0123e9), "[987000000, 1.013e9]");
    }

    #[test]
    fn a_small_value_is_not_rounded_to_a_zero_that_its_interval_excludes() {
        assert_eq!(Number::within(0.003_906, Interval { low: 6e-5, high: 0.11 }), "0.0039");
    }

    #[test]
    fn a_constant_reads_as_it_was_typed() {
        let shown = [0.1 + 0.2, 1e-6, 0.005, -0.0, 2.0].map(|value| Number(value).to_string());
        assert_eq!(shown, ["0.3", "1e-6", "0.005", "0", "2"]);
    }
}
