//! The accumulator of a mean, and its confidence sequence.
//!
//! Let a value Y be at least `least`, and write x = (Y − m)/(m − least), which is at least −1. At
//! the true mean m the product of 1 + f·x is a nonnegative martingale, for each fraction f in
//! [0, 1). By Fan's inequality, ln(1 + f·x) >= f·x − ψ·x² with ψ = −ln(1 − f) − f, so the count, the
//! mean and the sum of squares bound its logarithm from below. The product falls as m rises, so an m
//! that is ruled out rules out all below it. The cost of m is the greatest such logarithm over a
//! grid of fractions, on either side, and the regret is the logarithm of their number.

use std::sync::LazyLock;

use crate::report::Number;
use crate::sampler::{Column, Condition, Reading, TermId};
use crate::stats::{Accumulator, Interval, KeptSample, Rounds, SampleCounts};

const FRACTION_COUNT: usize = 32;

/// Each entry is a fraction f and its ψ. After the first two, each fraction is half the last.
static FRACTIONS: LazyLock<[(f64, f64); FRACTION_COUNT]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let fraction = [0.9, 0.72].get(index).copied().unwrap_or(libm::exp2(1.0 - index as f64));
        // The series is exact where the difference would cancel.
        let psi = if fraction < 1e-4 {
            fraction * fraction * (0.5 + fraction)
        } else {
            -libm::log1p(-fraction) - fraction
        };
        (fraction, psi)
    })
});

/// The sums are of offsets from the first value, so that a large mean cannot cancel a small spread.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    origin: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    #[inline]
    fn add(&mut self, value: f64) {
        if self.count == 0.0 {
            self.origin = value;
        }
        let offset = value - self.origin;
        self.count += 1.0;
        self.sum += offset;
        self.squares += offset * offset;
    }

    fn mean(self) -> f64 {
        self.origin + self.sum / self.count
    }

    /// Returns Σ (value − mean)², plus a bound on its errors from rounding and underflow.
    fn scatter(self) -> f64 {
        (self.squares - self.sum * self.sum / self.count).max(0.0)
            + self.count * (self.squares * f64::EPSILON + f64::MIN_POSITIVE)
    }

    /// How far the true mean may lie from the observed one, towards an end of the range that is
    /// `room` away, at a cost of `budget`.
    fn margin(self, room: f64, budget: f64) -> f64 {
        if budget <= 0.0 || room <= 0.0 {
            return 0.0;
        }
        // With t the mean of x, the bound reaches the budget where a·t² − b·t + c = 0.
        let scatter = self.scatter() / room / room;
        let roots = FRACTIONS.iter().filter_map(|&(fraction, psi)| {
            let a = psi * (scatter + self.count);
            let b = self.count * fraction - 2.0 * psi * scatter;
            let c = psi * scatter + budget;
            let discriminant = b * b - 4.0 * a * c;
            (b > 0.0 && discriminant >= 0.0).then(|| 2.0 * c / (b + discriminant.sqrt()))
        });
        roots.reduce(f64::min).map_or(room, |t| room * t / (1.0 + t))
    }
}

#[derive(Clone)]
pub(crate) struct MeanAccumulator {
    range: Interval,
    is_conditional: bool,
    counts: SampleCounts,
    /// `low` reads every undecided sample as low as it can be, and `high` as high.
    low: Moments,
    high: Moments,
    /// The sum of the readings' absolute values.
    magnitudes: f64,
    /// The sum of the readings' rounding errors.
    rounding: f64,
    /// The number and reading of the lowest decided sample, and of the highest.
    extremes: Option<[(u64, Reading); 2]>,
}

impl MeanAccumulator {
    pub fn new(range: Interval) -> Self {
        MeanAccumulator {
            range,
            is_conditional: false,
            counts: SampleCounts::default(),
            low: Moments::default(),
            high: Moments::default(),
            magnitudes: 0.0,
            rounding: 0.0,
            extremes: None,
        }
    }

    pub fn conditional(self) -> Self {
        MeanAccumulator { is_conditional: true, ..self }
    }
}

impl Accumulator for MeanAccumulator {
    fn feed(&mut self, term: TermId, rounds: &Rounds<'_>) {
        for (number, reading) in (self.counts.draws..).zip(rounds.samples::<Reading>(term)) {
            if reading.condition == Condition::Failed {
                continue;
            }
            self.counts.given += u64::from(reading.condition == Condition::Held);
            self.counts.undecided += u64::from(!reading.is_decided);
            self.low.add(reading.low);
            self.high.add(reading.high);
            self.magnitudes +=
                Interval { low: reading.low, high: reading.high }.nearest_to_zero().abs();
            self.rounding += reading.rounding();
            if reading.is_decided && reading.low == reading.high {
                let sample = (number, *reading);
                let [lowest, highest] = self.extremes.get_or_insert([sample; 2]);
                if reading.low < lowest.1.low {
                    *lowest = sample;
                } else if reading.low > highest.1.low {
                    *highest = sample;
                }
            }
        }
        self.counts.draws += rounds.within.len() as u64;
    }

    fn counts(&self) -> SampleCounts {
        self.counts
    }

    fn range(&self) -> Interval {
        self.range
    }

    fn has_units(&self) -> bool {
        true
    }

    fn is_conditional(&self) -> bool {
        self.is_conditional
    }

    fn within(&self, budget: f64) -> Option<Interval> {
        let Interval { low: least, high: most } = self.range;
        let [low, high] = [self.low, self.high].map(|moments| moments.mean().clamp(least, most));
        (self.counts.given > 0).then(|| Interval {
            low: (low - self.low.margin(low - least, budget)).max(least),
            high: (high + self.high.margin(most - high, budget)).min(most),
        })
    }

    fn regret(&self) -> f64 {
        libm::log(2.0 * FRACTION_COUNT as f64 + 1.0)
    }

    fn rounding(&self) -> f64 {
        self.rounding / self.low.count.max(1.0)
    }

    fn magnitude(&self) -> f64 {
        self.magnitudes / self.low.count.max(1.0)
    }

    fn variance(&self) -> f64 {
        if self.low.squares > 0.0 { self.low.scatter() / self.low.count } else { 0.0 }
    }

    fn centre_and_step(&self) -> [f64; 2] {
        let observed = self.within(0.0).unwrap_or(self.range).middle();
        let centre = observed
            .clamp(self.range.at(1e-12), self.range.at(1.0 - 1e-12).max(self.range.at(1e-12)));
        [centre, 0.01 * (centre - self.range.low).min(self.range.high - centre)]
    }

    fn resolved(&self, high: bool) -> Box<dyn Accumulator> {
        let moments = if high { self.high } else { self.low };
        let counts = SampleCounts { undecided: 0, given: moments.count as u64, ..self.counts };
        Box::new(MeanAccumulator { counts, low: moments, high: moments, ..*self })
    }

    fn example(&self, high: bool) -> Option<KeptSample> {
        let (number, reading) = self.extremes?[usize::from(high)];
        let description = format!(
            "the value is {}, the {} seen",
            Number(reading.low),
            if high { "highest" } else { "lowest" }
        );
        Some(KeptSample { number, column: Column::of(vec![reading]), is_high: high, description })
    }

    fn rare_samples(&self) -> Vec<KeptSample> {
        [true, false].into_iter().filter_map(|high| self.example(high)).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::PathRng;

    /// The closed form may only rule out means that the products themselves rule out.
    #[test]
    fn the_margin_is_backed_by_an_exact_product() {
        let mut rng = PathRng::seed_from_u64(1);
        for case in 0..300 {
            let count = rng.random_range(1..3000);
            let power = rng.random_range(0.2..30.0);
            let values: Vec<f64> = (0..count).map(|_| rng.random::<f64>().powf(power)).collect();
            let mut moments = Moments::default();
            values.iter().for_each(|&value| moments.add(value));
            let mean = moments.mean();
            let budget = rng.random_range(1.0..20.0);
            let lowest = mean - moments.margin(mean, budget);
            let log_product = |&(f, _): &(f64, f64)| {
                values.iter().map(|y| (f * (y - lowest) / lowest).ln_1p()).sum()
            };
            let best = FRACTIONS.iter().map(log_product).fold(f64::MIN, f64::max);
            assert!(
                lowest == 0.0 || best >= budget * (1.0 - 1e-9),
                "case {case}: {best} for {budget}"
            );
        }
    }
}
