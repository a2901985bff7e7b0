//! Tests whether the samples of a term are independent, for code that has its own randomness.
//!
//! The samples are taken in pairs. If they are independent and have one distribution, then which of
//! a pair's two values came first is a fair coin, whatever came before. A few simple rules guess
//! that order, and each bets on its own record. `docs/proofs.md` has the argument.

use std::collections::HashMap;

use crate::sampler::Fingerprint;

/// The probability that a check of independent samples gets the warning.
const FALSE_ALARM: f64 = 1e-9;
/// Only this many terms of a check are tested, and only this many samples of each.
pub(crate) const TESTED_TERMS: usize = 64;
const TESTED_SAMPLES: usize = 1 << 14;
const RULES: usize = 4;
/// By Ville's inequality and the union bound, any bettor gets this rich with probability at most
/// [`FALSE_ALARM`].
const ALARMING_WEALTH: f64 = (TESTED_TERMS * RULES) as f64 / FALSE_ALARM;

/// Two different values, in ascending order.
type ValuePair = [Fingerprint; 2];

#[derive(Default)]
pub(crate) struct IndependenceTest {
    samples: usize,
    /// The first sample of a pair that still waits for its second.
    first: Option<Fingerprint>,
    /// The second sample of the pair before.
    previous: Option<Fingerprint>,
    /// Whether two values were in ascending order when they last formed a pair.
    last_order: HashMap<ValuePair, bool>,
    /// The same, but only counting pairs that followed a given value.
    last_order_after: HashMap<(Option<Fingerprint>, ValuePair), bool>,
    bettors: [Bettor; RULES],
    is_refuted: bool,
}

impl IndependenceTest {
    /// How many more samples the test will read.
    pub fn wanted(&self) -> usize {
        if self.is_refuted { 0 } else { TESTED_SAMPLES.saturating_sub(self.samples) }
    }

    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    /// Reads the next sample. A pair with a sample that has no fingerprint is skipped.
    pub fn feed(&mut self, sample: Option<Fingerprint>) {
        self.samples += 1;
        if self.samples % 2 == 1 {
            self.first = sample;
            return;
        }
        if let (Some(first), Some(second)) = (self.first, sample)
            && first != second
        {
            self.bet([first.min(second), first.max(second)], first < second);
        }
        self.previous = sample;
    }

    /// Each rule guesses whether the pair is ascending, from its values and the earlier pairs.
    fn bet(&mut self, values: ValuePair, is_ascending: bool) {
        let are_numbers = values.iter().all(|value| matches!(value, Fingerprint::Number(_)));
        let guesses: [Option<bool>; RULES] = [
            // A counter or a clock goes one way.
            are_numbers.then_some(true),
            // A slowly changing source stays near its previous value.
            self.previous.and_then(|previous| is_first_nearer(values, previous)),
            // A short cycle repeats its pairs.
            self.last_order.insert(values, is_ascending),
            self.last_order_after.insert((self.previous, values), is_ascending),
        ];
        for (bettor, guess) in self.bettors.iter_mut().zip(guesses) {
            if let Some(guess) = guess {
                bettor.settle(guess == is_ascending);
                self.is_refuted |= bettor.wealth >= ALARMING_WEALTH;
            }
        }
    }
}

/// Returns `None` if neither of `values` is nearer to `previous` than the other.
fn is_first_nearer(values: ValuePair, previous: Fingerprint) -> Option<bool> {
    let [first, second] = values.map(|value| match (value, previous) {
        (Fingerprint::Number(value), Fingerprint::Number(previous)) => value.abs_diff(previous),
        _ if value == previous => 0,
        _ => u128::MAX,
    });
    (first != second).then_some(first < second)
}

/// Bets at even odds that a rule is right as often as it has been so far, by the estimate of
/// Krichevsky and Trofimov. Its wealth is a martingale if the guesses are fair coins.
struct Bettor {
    /// How many guesses were wrong, and how many right.
    counts: [f64; 2],
    wealth: f64,
}

impl Default for Bettor {
    fn default() -> Self {
        Bettor { counts: [0.0; 2], wealth: 1.0 }
    }
}

impl Bettor {
    fn settle(&mut self, was_right: bool) {
        let guesses = self.counts[0] + self.counts[1];
        let count = &mut self.counts[usize::from(was_right)];
        self.wealth *= 2.0 * (*count + 0.5) / (guesses + 1.0);
        *count += 1.0;
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::model::PathRng;

    /// Returns the number of samples after which the test refuted independence.
    fn samples_to_refute(mut sample: impl FnMut(u64) -> Fingerprint) -> Option<u64> {
        let mut test = IndependenceTest::default();
        (0..TESTED_SAMPLES as u64).find_map(|index| {
            test.feed(Some(sample(index)));
            test.is_refuted().then_some(index + 1)
        })
    }

    fn number(value: u64) -> Fingerprint {
        Fingerprint::Number(value.into())
    }

    /// After n right guesses the wealth is C(2n, n) / 2ⁿ. That first reaches 256e9 at n = 42, where
    /// it is 3.8e11. Half the nats would stop at n = 22.
    #[test]
    fn a_counter_is_refuted_exactly_when_the_bound_allows() {
        assert_eq!(samples_to_refute(number), Some(2 * 42));
    }

    #[test]
    fn cycles_and_slow_sources_are_refuted() {
        for period in [2, 3, 6, 7, 62, 255, 256] {
            let scrambled = |index: u64| index % period * 101 % 257;
            assert!(samples_to_refute(|index| number(scrambled(index))).is_some(), "{period}");
            let label = |index| Fingerprint::Label(scrambled(index) as u32);
            assert!(samples_to_refute(label).is_some(), "{period}");
        }
        assert!(samples_to_refute(|index| number((index % 3 == 0).into())).is_some());
        assert!(samples_to_refute(|index| number(PathRng::new(index / 25).random())).is_some());
    }

    /// Labels are given out in order of appearance, so their order must not count as evidence.
    #[test]
    fn independent_samples_make_a_bettor_rich_no_more_often_than_ville_allows() {
        const TRIALS: u64 = 400;
        const WEALTH: f64 = 20.0;
        for (values, are_labels) in [(2, false), (1000, false), (6, true), (1000, true)] {
            let mut rich = [0; RULES];
            for seed in 0..TRIALS {
                let mut rng = PathRng::new(seed);
                let mut labels = HashMap::new();
                let mut test = IndependenceTest::default();
                let mut was_rich = [false; RULES];
                for _ in 0..500 {
                    let value = rng.random_range(0..values);
                    let next = labels.len() as u32;
                    let label = Fingerprint::Label(*labels.entry(value).or_insert(next));
                    test.feed(Some(if are_labels { label } else { number(value) }));
                    for (was_rich, bettor) in was_rich.iter_mut().zip(&test.bettors) {
                        *was_rich |= bettor.wealth >= WEALTH;
                    }
                }
                for (count, was_rich) in rich.iter_mut().zip(was_rich) {
                    *count += u64::from(was_rich);
                }
            }
            // The bound is 20 of 400, and a binomial count exceeds 40 with probability below 1e-4.
            assert!(rich.iter().all(|&count| count <= 40), "{values} values: {rich:?}");
        }
    }
}
