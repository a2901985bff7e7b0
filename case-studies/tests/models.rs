//! The models and the answers worked out for them, against known values. No checker runs here.

use std::collections::HashMap;

use case_studies::answers::{cache_misses, low_ends_as_zero};
use case_studies::cache::{Cache, LINES, Policy};
use case_studies::dining::{Coins, Dinner};
use case_studies::timing::{self, HEAVY_KEY, LIGHT_KEY, MODULUS, Processor};
use hyperpctl::prelude::*;

mod known;

#[test]
fn both_exponentiations_compute_the_power() {
    let times = |x: u64, y: u64| (u128::from(x) * u128::from(y) % u128::from(MODULUS)) as u64;
    let mut rng = PathRng::new(1);
    for key in [0, 1, LIGHT_KEY, HEAVY_KEY] {
        for _ in 0..100 {
            let base = rng.random_range(1..MODULUS);
            let (mut power, mut square) = (1, base);
            for bit in 0..64 {
                if key >> bit & 1 == 1 {
                    power = times(power, square);
                }
                square = times(square, square);
            }
            for raise in [timing::square_and_multiply, timing::ladder] {
                let result = raise(&mut Processor::default(), times(base, Processor::ONE), key);
                assert_eq!(result, times(power, Processor::ONE), "{base} to the {key}");
            }
        }
    }
}

#[test]
fn fifo_and_lru_agree_with_a_plain_queue() {
    let mut rng = PathRng::new(1);
    for policy in [Policy::Fifo, Policy::Lru] {
        let (mut cache, mut queue) = (Cache::new(policy), Vec::new());
        for _ in 0..20_000 {
            let block = rng.random_range(0..2 * LINES);
            let hit = queue.contains(&block);
            assert_eq!(cache.access(block, &mut rng), hit, "{policy:?}");
            if !hit || matches!(policy, Policy::Lru) {
                queue.retain(|&other| other != block);
                queue.insert(0, block);
                queue.truncate(LINES);
            }
        }
    }
}

#[test]
fn the_plain_loop_finds_the_known_cache_rates() {
    let known = &known::CACHE[1];
    let found = cache_misses(known.warm_up, known.window, 20_000);
    for (found, rate) in found.into_iter().zip(known.rates) {
        assert!((found.value - rate).abs() <= found.error + known.error, "{found:?} for {rate}");
    }
}

/// The chance that an even thread is the last to finish, over every schedule.
fn by_recursion(rounds_left: Vec<u32>, seen: &mut HashMap<Vec<u32>, f64>) -> f64 {
    let running: Vec<usize> = (0..rounds_left.len()).filter(|&at| rounds_left[at] > 0).collect();
    if let [last] = running[..] {
        return f64::from((last + 1).is_multiple_of(2));
    }
    if let Some(&chance) = seen.get(&rounds_left) {
        return chance;
    }
    let mut chance = 0.0;
    for &thread in &running {
        let mut next = rounds_left.clone();
        next[thread] -= 1;
        chance += by_recursion(next, seen) / running.len() as f64;
    }
    seen.insert(rounds_left, chance);
    chance
}

#[test]
fn the_integral_agrees_with_recursion_and_the_known_values() {
    for (threads, chances) in known::LOW_ENDS_AS_ZERO {
        for (secret, known) in (0..).zip(chances) {
            let integral = low_ends_as_zero(threads, secret).value;
            assert!((integral - known).abs() < 1e-6, "{integral} for {threads}, {secret}");
            if threads <= 5 {
                let rounds = (1..=threads).map(|k| (secret + 1) * k).collect();
                assert!((integral - by_recursion(rounds, &mut HashMap::new())).abs() < 1e-6);
            }
        }
    }
}

#[test]
fn the_table_learns_whether_a_diner_paid() {
    let mut rng = PathRng::new(1);
    for coins in [Coins::Fair, Coins::Biased(0.8), Coins::Alike] {
        for diners in [3, 4, 100] {
            for payer in (0..diners).map(Some).chain([None]) {
                let mut dinner = Dinner::new(diners, payer, coins);
                while !dinner.done() {
                    dinner.step(&mut rng);
                }
                assert_eq!(dinner.a_diner_paid(), payer.is_some(), "{dinner:?}");
            }
        }
    }
}
