//! Estimates contain published means.

use hyperpctl::prelude::*;

use crate::models::die::Die;
use crate::models::herman::{Herman, MEAN_STEPS};
use crate::support::{holds, is_near, is_violated};

#[test]
fn the_die_takes_eleven_thirds_of_a_toss_with_a_variance_of_sixteen_ninths() {
    is_near(hyperpctl! { <Die> E[die](sum(1) until die.face().is_some() in 0..=100) }, 11.0 / 3.0);
    is_near(hyperpctl! { <Die> E[die](count[0..100](die.face().is_none())) }, 11.0 / 3.0);
    is_near(
        hyperpctl! { <Die> E[die](die.face().unwrap() when die.face().is_some() in 1..=6) },
        3.5,
    );

    fn tosses(rng: &mut PathRng) -> f64 {
        let mut die = Die::default();
        (1..)
            .find(|_| {
                die.step(rng);
                die.is_absorbing()
            })
            .unwrap()
            .into()
    }
    is_near(
        hyperpctl! { E[x = tosses, y = tosses]((x - y).powi(2) / 2.0 in 0..=5000) },
        16.0 / 9.0,
    );
}

#[test]
fn hermans_ring_from_all_zeros_and_from_its_worst_start() {
    for (size, from_zeros, from_worst) in MEAN_STEPS {
        for (start, exact) in [(Herman::new(size), from_zeros), (Herman::worst(size), from_worst)] {
            is_near(
                hyperpctl! { E[ring = start](sum(1) until ring.is_stable() in 0..=1000) },
                exact,
            );
        }
    }
}

/// The kinds of coupon that are collected, at two draws a round.
#[derive(Default)]
struct Coupons(u8);

impl Step for Coupons {
    fn step(&mut self, rng: &mut PathRng) {
        self.0 |= 1 << rng.random_range(0..5) | 1 << rng.random_range(0..5);
    }
}

/// The value is from the Quantitative Verification Benchmark Set.
#[test]
fn five_coupons_take_751_rounds_over_126() {
    is_near(hyperpctl! { <Coupons> E[c](sum(1) until c.0 == 0b11111 in 0..=200) }, 751.0 / 126.0);
    holds(hyperpctl! { <Coupons> E[c](sum(1) until c.0 == 0b11111 in 0..=200) == 751 / 126 });
    is_violated(hyperpctl! { <Coupons> E[c](sum(1) until c.0 == 0b11111 in 0..=200) <= 5.85 });
}
