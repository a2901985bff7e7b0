//! The rounds at which `items` gives its verdicts, against plain evaluations of its inequalities. The
//! calibration rows have too much room to show a bound that is too weak.

use std::sync::atomic::{AtomicU64, Ordering};

use hyperpctl::Randomness;
use hyperpctl::prelude::*;

use super::*;
use crate::support::gives;

/// The highest stake has the odds 16 to 1.
const STAKE: f64 = 16.0 / 17.0;

/// The first pick comes after 16 rounds, and its event then wins every round. It has one of 28 times 8
/// shares of half the bound, and its stake has one of 40 shares of that.
#[test]
fn a_violation_takes_the_rounds_that_its_bet_needs() {
    for false_fail in [1e-3f64, 1e-6] {
        let needed = (2.0 * 28.0 * 8.0 * 40.0 / false_fail).ln() / STAKE.ln_1p();
        let report =
            compare_bytes([|_| vec![0], |_| vec![1]], &Config::default().false_fail(false_fail));
        has(Verdict::Violated, &report, &[]);
        assert_eq!(report.samples(), 16 + needed.ceil() as u64);
    }
}

/// The highest stake has 12% of the bound. Looks are at most 1/32 apart.
#[test]
fn sides_that_always_agree_take_the_rounds_that_the_bet_needs() {
    let needed = (1.0f64 / (0.12 * 1e-6)).ln() / (STAKE * 0.01);
    let report = compare_bytes([key, key], &Config::default());
    has(Verdict::Holds, &report, &[]);
    let samples = report.samples() as f64;
    assert!((needed..needed * 33.0 / 32.0).contains(&samples), "{samples} for {needed}");
}

/// The sides count in cycles, so their gap is ε with no noise. At no exponent does Hoeffding's bound get
/// within δ of that in fewer than nats / δ² rounds.
#[test]
fn a_pass_takes_the_rounds_that_hoeffdings_bound_needs() {
    let counters = [AtomicU64::new(0), AtomicU64::new(0)];
    let place = |side: usize| counters[side].fetch_add(1, Ordering::Relaxed) % 50;
    let property = hyperpctl! { D[x = |_| [place(0) < 33]](*x) ~[0.16, items] D[x = |_| [place(1) >= 25]](*x) };
    let config = Config::default().delta(0.04).randomness(Randomness::External).threads(1);
    let fewest = 1e6f64.ln() / (0.04 * 0.04);
    for (verdict, rounds) in [(Verdict::Inconclusive, fewest), (Verdict::Holds, 1.5 * fewest)] {
        counters.iter().for_each(|counter| counter.store(0, Ordering::Relaxed));
        let _ = gives(verdict, property, &config.clone().max_samples(rounds as u64));
    }
}
