//! Checks each step of the argument against plain sums.

use super::*;
use crate::terms::distribution::key::Key;
use crate::terms::distribution::stated::weights;
use crate::terms::distribution::values::ValueInterner;

fn tuned(weight: f64, aim: f64, groups: Vec<(f64, f64)>) -> ChiSquare {
    let slope = 4.0 * aim * weight / (1.0 + 2.0 * weight);
    ChiSquare { groups, weight, slope, aim, trials: 0, next_trial: 0, best: None }
}

impl ChiSquare {
    /// Gives s, c, and A for a value that has this stated `mean` and is not rare.
    pub fn constants(&self, mean: f64) -> (f64, f64, f64) {
        assert!(!self.is_rare(mean));
        (self.weight, self.slope, self.height(mean).unwrap())
    }
}

fn log_factorial(count: u32) -> f64 {
    (2..=count).map(|factor| f64::from(factor).ln()).sum()
}

/// Sums over all counts that matter, with no recurrence.
fn plain_psi(test: &ChiSquare, mean: f64, point: f64) -> f64 {
    let term = |count: u32| {
        let count = f64::from(count);
        let log_poisson = count * point.ln() - point - libm::lgamma(count + 1.0);
        (log_poisson + test.log_score(mean, count)).exp()
    };
    (0..(4.0 * point + mean) as u32 + 60).map(term).sum::<f64>().ln()
}

#[test]
fn the_tent_lies_above_psi_at_every_true_mean_and_nearly_touches_it() {
    for (weight, aim) in [(0.02, 0.05), (0.3, 0.05), (0.5, 0.5), (0.1, 0.002)] {
        let test = tuned(weight, aim, Vec::new());
        for mean in [0.0, 0.01, 0.3, 1.0, 4.5, 30.0, 200.0] {
            let height = test.height(mean).unwrap();
            let near = (1..800).map(|step| f64::from(step) / 200.0 * mean);
            let points = near.chain([1e-12, 0.5, 2.0, 9.0, 3.0 * mean + 40.0]).filter(|&x| x > 0.0);
            let excess =
                |point: f64| plain_psi(&test, mean, point) + test.slope * (point - mean).abs();
            let greatest = points.map(excess).fold(f64::NEG_INFINITY, f64::max);
            assert!(greatest <= height + 1e-10, "{greatest} > {height} at {weight}, {aim}, {mean}");
            assert!(mean < 4.0 || height <= 1.05 * greatest, "{height} at {weight}, {aim}, {mean}");
        }
    }
}

/// Gives the bound after these counts of the values 0, 1, 2 and 3, and of undecided samples. The
/// stated probabilities are 0.5, 0.499, 0.001 and 0.
fn bound_after(test: &ChiSquare, sample: [u32; 5]) -> LinearBound {
    let values = ValueInterner::<u8>::default();
    values.define(values.probe().identity(), |_| None, None);
    let statement = weights(&values, [(0, 500), (1, 499), (2, 1)]);
    let mut counts = ValueCounts::new(&values);
    let mut stated = StatedMasses::new(statement.distribution.as_ref().unwrap(), 1, &mut counts);
    let keys = (0..4).map(|value| values.key_of(value)).chain([Key::Undecided]).zip(sample);
    let keys: Vec<_> = keys.flat_map(|(key, count)| vec![key; count as usize]).collect();
    counts.add([Some(&keys), None], &mut Default::default(), false);
    stated.update(&counts).unwrap();
    test.bound(&counts, &stated).unwrap()
}

fn three_values() -> ChiSquare {
    tuned(0.4, 0.2, vec![(0.5, 1.0), (0.499, 1.0), (0.001, 1.0)])
}

#[test]
fn the_bound_is_the_one_in_the_manual() {
    let test = three_values();
    let (s, c) = (test.weight, test.slope);
    let heights = test.height(50.0).unwrap() + test.height(49.9).unwrap() + c * 0.1;
    let common = |count: f64, mean: f64| s * ((count - mean).powi(2) - count) / mean;
    let statistic = common(55.0, 50.0) + common(39.0, 49.9) - 6.0 * (1.0 - c).ln();
    // The first trial has half of 5% of the bound.
    let nats = (1e6f64 / 0.025).ln() + (TAU * 100.0).ln() / 2.0 + 1.0 / 12.0;
    let plain = (nats + heights + statistic) / (2.0 * c * 100.0);
    let bound = bound_after(&test, [55, 39, 1, 2, 3]).at(1e6f64.ln());
    assert!((bound - plain).abs() < 1e-12, "{bound} is not {plain}");
}

/// Markov's inequality needs exp(slope·d − offset) to have a mean of at most the trial's share.
#[test]
fn the_exact_mean_of_the_evidence_is_within_its_share() {
    const ROUNDS: u32 = 60;
    let test = three_values();
    let samples = (0..=ROUNDS).flat_map(|x| (0..=ROUNDS - x).map(move |y| [x, y, ROUNDS - x - y]));
    let bounds: Vec<_> =
        samples.map(|[x, y, z]| ([x, y, z], bound_after(&test, [x, y, 0, z, 0]))).collect();
    for truth in [[0.7, 0.3, 1e-9], [0.3, 0.7, 1e-9], [0.4, 0.4, 0.2], [0.55, 0.44, 0.01f64]] {
        let distance = (truth[0] - 0.5).max(0.0) + (truth[1] - 0.499).max(0.0) + truth[2];
        let term = |(sample, bound): &([u32; 3], LinearBound)| {
            let each =
                |at: usize| f64::from(sample[at]) * truth[at].ln() - log_factorial(sample[at]);
            let log_probability = log_factorial(ROUNDS) + (0..3).map(each).sum::<f64>();
            (log_probability + bound.slope * distance - bound.offset).exp()
        };
        let mean: f64 = bounds.iter().map(term).sum();
        assert!(0.0 < mean && mean <= 0.025, "{mean} for {truth:?}");
    }
}
