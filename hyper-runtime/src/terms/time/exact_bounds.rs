//! Checks each bound against the inequality in docs/proofs.md, evaluated by plain loops.
//!
//! Simulated error rates are far below the bounds, so they would not notice a bound that is too
//! weak.

use rand::RngExt;

use super::gap::probability_of_meeting;
use super::pair::TimedPair;
use super::time_test::TimeTest;
use crate::level::{Level, Levels};
use crate::model::PathRng;
use crate::sampler::TermId;
use crate::stats::{Obstacle, Status, Test};

const FALSE_FAIL: f64 = 1e-6;
const FALSE_PASS: f64 = 1e-4;
const EPSILON: f64 = 0.1;
const DELTA: f64 = 0.1;
const CLOCK_STEP: u64 = 10;
/// Every reading in these tests is below this, so all later deadlines have the same scores.
const SLOWEST: u64 = 40;

fn levels() -> Levels {
    Levels { prove: Level::new(FALSE_FAIL), refute: Level::new(FALSE_PASS) }
}

/// Looks after every pair, and gives the first verdict with the pairs that it took.
fn run(shift: u64, mut draw: impl FnMut() -> [u64; 2]) -> (Status, TimeTest, Vec<[u64; 2]>) {
    let mut test = TimeTest::new(TermId(0), [EPSILON, DELTA], shift, CLOCK_STEP);
    let mut pairs = Vec::new();
    loop {
        let pair = draw();
        pairs.push(pair);
        test.add(TimedPair(pair));
        let status = test.look(&[], levels());
        if status != Status::Open {
            return (status, test, pairs);
        }
    }
}

fn random_pairs(seed: u64, delay: u64) -> impl FnMut() -> [u64; 2] {
    let mut rng = PathRng::new(seed);
    move || [rng.random_range(0..20), rng.random_range(0..20) + delay]
}

/// The mean score that the best stake rules out, with `sign` 1 from below and −1 from above.
fn bound(scores: &[f64], sign: f64, deadline: u64, alpha: f64) -> f64 {
    let deadlines_in_octave = 2f64.powi((deadline + 1).ilog2() as i32);
    let share = alpha / (2.0 * 16.0 * 47.0 * deadlines_in_octave);
    let mut best = f64::NEG_INFINITY;
    for index in 0..16 {
        let stake = 0.95 * 0.6f64.powi(index);
        let log_wealth: f64 = scores.iter().map(|score| (1.0 + sign * stake * score).ln()).sum();
        best = best.max((((log_wealth + share.ln()) / scores.len() as f64).exp() - 1.0) / stake);
    }
    sign * best
}

/// The greatest `bound` over both sides and all deadlines.
fn widest(pairs: &[[u64; 2]], shift: u64, sign: f64, alpha: f64) -> f64 {
    let mut widest = f64::NEG_INFINITY;
    for side in [0, 1] {
        for deadline in (0..=SLOWEST).chain([(1 << 47) - 2]) {
            let score = |pair: &[u64; 2]| {
                f64::from(pair[side] <= deadline) - f64::from(pair[1 - side] <= deadline + shift)
            };
            let scores: Vec<f64> = pairs.iter().map(score).collect();
            widest = widest.max(bound(&scores, sign, deadline, alpha));
        }
    }
    widest
}

#[test]
fn a_sure_leak_is_shown_after_the_pairs_that_the_formula_gives() {
    // ln(10⁶ · 1504 · 8) / ln(1.95 / 1.095) = 40.2, as the deadline 10 has an octave of 8.
    let (status, _, pairs) = run(0, || [10, 30]);
    assert_eq!((status, pairs.len()), (Status::Settled(true), 41));
}

#[test]
fn equal_readings_pass_after_the_pairs_that_the_formula_gives() {
    // ln(10⁴ · 1504 · 2⁴⁶) / −ln(1 − 0.95 · 0.2) = 229.7, for the last octave of deadlines.
    let (status, test, pairs) = run(0, || [10, 10]);
    assert_eq!((status, pairs.len()), (Status::Settled(false), 230));
    assert_eq!(test.fewest_samples(false, levels()).ceil(), 230.0);
}

#[test]
fn a_leak_within_a_step_of_the_shift_is_given_up_once_both_bounds_are_met() {
    // The sides are apart at a shift of 5 after 41 pairs, and close at 17 after 230.
    let (status, _, pairs) = run(5, || [10, 20]);
    assert_eq!((status, pairs.len()), (Status::Stuck(Obstacle::Undecided), 230));

    // If only one pair in five differs, showing the sides apart is what takes longer.
    let mut readings = [20, 10, 10, 10, 10].into_iter().cycle();
    let (status, _, pairs) = run(5, || [10, readings.next().unwrap()]);
    let least = |count: usize| widest(&pairs[..count], 5, 1.0, FALSE_FAIL);
    assert_eq!(status, Status::Stuck(Obstacle::Undecided));
    assert!(least(pairs.len() - 1) < EPSILON && EPSILON < least(pairs.len()));
}

#[test]
fn a_violation_comes_at_the_first_pair_that_bounds_a_gap_above_epsilon() {
    for (seed, shift, lenient_shift, delay) in [(0, 0, 0, 8), (1, 0, 0, 14), (2, 1, 13, 20)] {
        let (status, test, pairs) = run(shift, random_pairs(seed, delay));
        let least = |count: usize| widest(&pairs[..count], lenient_shift, 1.0, FALSE_FAIL);
        assert_eq!(status, Status::Settled(true));
        assert!(least(pairs.len() - 1) < EPSILON && EPSILON < least(pairs.len()));
        assert!(EPSILON < test.least_gap && test.least_gap <= least(pairs.len()) + 1e-9);
    }
}

#[test]
fn a_pass_comes_at_the_first_pair_that_bounds_every_gap_below_the_band() {
    for (seed, shift, delay) in [(0, 0, 0), (1, 0, 1), (2, 5, 5)] {
        let (status, _, pairs) = run(shift, random_pairs(seed, delay));
        let most = |count: usize| widest(&pairs[..count], shift, -1.0, FALSE_PASS);
        assert_eq!(status, Status::Settled(false));
        assert!(most(pairs.len()) < EPSILON + DELTA && EPSILON + DELTA < most(pairs.len() - 1));
    }
}

#[test]
fn each_end_of_a_reported_interval_has_half_of_the_level() {
    let (_, test, pairs) = run(0, random_pairs(3, 8));
    let interval = test.counts.gap_interval(Level::new(1e-4));
    assert!((interval.low - widest(&pairs, 0, 1.0, 5e-5)).abs() < 1e-9);
    assert!((interval.high - widest(&pairs, 0, -1.0, 5e-5)).abs() < 1e-9);

    let ones = |count: usize| [vec![1.0; count], vec![0.0; 1000 - count]].concat();
    let interval = probability_of_meeting(100, 300, 1000, Level::new(1e-4));
    assert!((interval.low - bound(&ones(300), 1.0, 100, 5e-5)).abs() < 1e-9);
    assert!((interval.high - (1.0 - bound(&ones(700), 1.0, 100, 5e-5))).abs() < 1e-9);
}
