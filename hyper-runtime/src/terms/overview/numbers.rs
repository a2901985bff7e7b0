//! The mean and the quantiles of sampled numbers.
//!
//! Numbers are kept as their ranks, so that integers beyond 2⁵³ stay exact.

use std::time::Duration;

use crate::report::Number;
use crate::stats::Interval;
use crate::terms::distribution::{Key, NumberKind, Ranked as _};

const QUANTILES: [(&str, f64); 7] = [
    ("min", 0.0),
    ("5%", 0.05),
    ("25%", 0.25),
    ("median", 0.5),
    ("75%", 0.75),
    ("95%", 0.95),
    ("max", 1.0),
];

pub(in crate::terms) struct SampledNumbers {
    pub kind: NumberKind,
    /// Each finite number has its rank and its count here, in ascending order. There is at least one.
    pub finite: Vec<(u128, u64)>,
    pub not_finite: Vec<(Key, u64)>,
    count: u64,
}

impl SampledNumbers {
    /// Gives `None` if none of `values` is a finite number.
    pub fn among(values: &[(Key, u64)], kind: NumberKind) -> Option<Self> {
        if matches!(kind, NumberKind::Bool | NumberKind::Char) {
            return None;
        }
        let mut numbers =
            SampledNumbers { kind, finite: Vec::new(), not_finite: Vec::new(), count: 0 };
        for &(key, count) in values {
            match key {
                Key::Number(rank) if numbers.value(rank.0).is_finite() => {
                    numbers.finite.push((rank.0, count));
                    numbers.count += count;
                }
                _ => numbers.not_finite.push((key, count)),
            }
        }
        numbers.finite.sort_unstable();
        (numbers.count > 0).then_some(numbers)
    }

    pub fn value(&self, rank: u128) -> f64 {
        match self.kind {
            NumberKind::F32 | NumberKind::F64 => f64::from_rank(rank),
            NumberKind::Signed => i128::from_rank(rank) as f64,
            _ => rank as f64,
        }
    }

    /// Gives the least rank that has at least the fraction `level` of the numbers at or below it.
    pub fn quantile(&self, level: f64) -> u128 {
        let mut seen = 0;
        for &(rank, count) in &self.finite {
            seen += count;
            if seen as f64 >= level * self.count as f64 {
                return rank;
            }
        }
        unreachable!("the counts add up to `count`")
    }

    /// Averages the differences from the median, so that a constant has exactly its own value.
    pub fn mean(&self) -> f64 {
        let half_median = self.value(self.quantile(0.5)) / 2.0;
        2.0 * (half_median + self.average(|value| value / 2.0 - half_median))
    }

    fn average(&self, of: impl Fn(f64) -> f64) -> f64 {
        let part = |&(rank, count)| of(self.value(rank)) * (count as f64 / self.count as f64);
        self.finite.iter().map(part).sum()
    }

    pub fn name(&self, rank: u128) -> String {
        self.kind.describe(rank)
    }

    /// Lists the mean and the quantiles. `samples` includes those that gave no finite number.
    pub fn in_words(&self, samples: u64) -> String {
        let mean = self.mean();
        let variance = self.average(|value| (value - mean).powi(2));
        // The mean gets the digits that its sampling error leaves meaningful.
        let error = Interval { low: 0.0, high: 4.0 * (variance / self.count as f64).sqrt() };
        let mut words = match self.kind {
            NumberKind::Duration => {
                let nanoseconds = Number::rounded_within(mean, error).round();
                format!("mean {:?}", Duration::from_rank(nanoseconds as u128))
            }
            _ => format!("mean {}", Number::within(mean, error)),
        };
        let spread = self.value(self.quantile(0.75)) - self.value(self.quantile(0.25));
        for (name, level) in QUANTILES {
            let rank = self.quantile(level);
            let precision = Interval { low: 0.0, high: spread / 10.0 };
            // Rounding would turn the largest floats into infinity, and the smallest into 0.
            let is_rounded = self.kind.is_float()
                && spread.is_normal()
                && Number::rounded_within(self.value(rank), precision).is_finite();
            let value = if is_rounded {
                Number::within(self.value(rank), precision)
            } else {
                self.name(rank)
            };
            words += &format!("{} {name} {value}", if level == 0.0 { ";" } else { "," });
        }
        if self.count < samples {
            words += &format!("; of the {} that are finite numbers", self.count);
        }
        words
    }
}
