//! The values that rounds gave, in little space.

/// Values, each with how often it came up.
#[derive(Default)]
pub(super) struct WeightedValues(Vec<(f64, f64)>);

impl WeightedValues {
    pub fn add(&mut self, value: f64, count: f64) {
        if count > 0.0 {
            self.0.push((value, count));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(f64, f64)> {
        self.0.iter()
    }

    pub fn negated(self) -> Self {
        WeightedValues(self.0.into_iter().map(|(value, count)| (-value, count)).collect())
    }

    pub fn count(&self) -> f64 {
        self.iter().map(|(_, count)| count).sum()
    }

    /// The mean of no values is NaN.
    pub fn mean(&self) -> f64 {
        self.iter().map(|(value, count)| value * count).sum::<f64>() / self.count()
    }

    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.iter().map(|(value, count)| (value - mean) * (value - mean) * count).sum::<f64>()
            / self.count()
    }
}

/// A bin holds the distances from the centre that agree in their exponent and in this many bits.
const MANTISSA_BITS: u32 = 2;
/// Distances that are this many halvings below the greatest all share one bin.
const OCTAVES: u64 = 80;
const BINS_EACH_SIDE: u64 = OCTAVES << MANTISSA_BITS;

#[derive(Clone, Copy)]
struct OffsetBin {
    count: f64,
    /// The least and the greatest offset from the centre, and the sum of the offsets.
    least: f64,
    most: f64,
    sum: f64,
}

/// Counts real values in bins, which get finer towards a centre.
///
/// They are read back with each bin's values moved to its two extremes, keeping their mean. The log
/// of a bet's factor is concave, so that can only lower the evidence, for any bet on either side.
pub(super) struct Bins {
    centre: f64,
    /// The key of the greatest distance from the centre.
    top: u64,
    /// For each key and side, one more than the index of its bin. It is empty until the first value.
    places: Vec<u16>,
    bins: Vec<OffsetBin>,
}

fn key(distance: f64) -> u64 {
    distance.to_bits() >> (f64::MANTISSA_DIGITS - 1 - MANTISSA_BITS)
}

impl Bins {
    /// Makes bins for values at most `reach` from `centre`.
    pub fn new(centre: f64, reach: f64) -> Self {
        Bins { centre, top: key(reach.abs()), places: Vec::new(), bins: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, value: f64) {
        if self.places.is_empty() {
            self.places = vec![0; 2 * BINS_EACH_SIDE as usize];
        }
        let offset = value - self.centre;
        let depth = self.top.saturating_sub(key(offset.abs())).min(BINS_EACH_SIDE - 1);
        let place = &mut self.places[2 * depth as usize + usize::from(offset < 0.0)];
        if *place == 0 {
            self.bins.push(OffsetBin { count: 0.0, least: offset, most: offset, sum: 0.0 });
            *place = self.bins.len() as u16;
        }
        let bin = &mut self.bins[usize::from(*place) - 1];
        *bin = OffsetBin {
            count: bin.count + 1.0,
            least: bin.least.min(offset),
            most: bin.most.max(offset),
            sum: bin.sum + offset,
        };
    }

    /// Calls `add` with values and their counts.
    pub fn spread(&self, add: &mut dyn FnMut(f64, f64)) {
        for &OffsetBin { count, least, most, sum } in &self.bins {
            let upper = if most > least {
                ((sum - count * least) / (most - least)).clamp(0.0, count)
            } else {
                0.0
            };
            add(self.centre + least, count - upper);
            add(self.centre + most, upper);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::PathRng;

    #[test]
    fn bins_keep_the_mean_and_lose_a_little_evidence_but_gain_none() {
        let mut rng = PathRng::seed_from_u64(2);
        for power in [0.3, 1.0, 8.0] {
            let mut exact = WeightedValues::default();
            let mut binned = WeightedValues::default();
            let mut bins = Bins::new(0.2, 1.0);
            for _ in 0..5000 {
                let value = rng.random::<f64>().powf(power);
                exact.add(value, 1.0);
                bins.add(value);
            }
            bins.spread(&mut |value, count| binned.add(value, count));
            assert!((binned.mean() - exact.mean()).abs() < 1e-12);
            assert!(binned.variance() < 1.1 * exact.variance());
            for stake in [-1.2, -0.1, 0.01, 1.0, 4.9] {
                let growth = |values: &WeightedValues| {
                    values.iter().map(|(y, n)| n * (stake * (y - 0.2)).ln_1p()).sum::<f64>()
                };
                assert!(growth(&binned) <= growth(&exact) + 1e-9, "{power}, {stake}");
            }
        }
    }
}
