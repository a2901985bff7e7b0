//! One formula refutes many kinds of fault. Each limit on the samples is twice what a trial took that
//! was written knowing the fault.

use hyperpctl::prelude::*;

use super::*;
use crate::support::{gives, says};

const SEEDS: u64 = 20;

#[track_caller]
fn refutes(sides: [Source<u8>; 2], most_samples: u64, parts: &[&str]) {
    for seed in 0..SEEDS {
        let report = compare_bytes(sides, &Config::default().seed(seed).threads(1));
        has(Verdict::Violated, &report, parts);
        assert!(report.samples() <= most_samples, "{report}");
    }
}

#[test]
fn a_parity_of_two_bytes() {
    let even: Source<u8> = |rng| {
        let mut key = key(rng);
        key[17] ^= (key[3] ^ key[17]).count_ones() as u8 % 2;
        key
    };
    refutes([even, key], 2048, &["(x[3] ^ x[17]).count_ones() % 2 == 1"]);
}

#[test]
fn four_outputs_of_a_xorshift() {
    let xorshift: Source<u8> = |rng| {
        let mut state: u64 = rng.random();
        let next = |_| {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            state.to_le_bytes()
        };
        (0..4).flat_map(next).collect()
    };
    refutes([xorshift, key], 2048, &["count_ones() % 2"]);
}

#[test]
fn no_byte_is_zero() {
    refutes([|rng| (0..32).map(|_| rng.random_range(1..=255)).collect(), key], 8192, &[]);
}

#[test]
fn every_bit_is_a_little_biased() {
    let biased: Source<u8> = |rng| {
        let byte = |_| (0..8).fold(0, |byte, _| byte << 1 | u8::from(rng.random_bool(0.505)));
        (0..32).map(byte).collect()
    };
    refutes([biased, key], 32_768, &[]);
}

#[test]
fn one_bit_is_biased() {
    refutes([key_with_biased_bit, key], 65_536, &["x[17] & 0x02 != 0"]);
}

#[test]
fn two_distant_bits_agree() {
    let linked: Source<u8> = |rng| {
        let mut key = other_key(rng);
        if rng.random_bool(0.1) {
            key[29] = key[29] & !1 | key[2] >> 4 & 1;
        }
        key
    };
    refutes([linked, key], 65_536, &["(x[2] & 0x10 != 0) == (x[29] & 0x01 != 0)"]);
}

/// The sides give the same value in 255 of 256 rounds, which must not end the search.
#[test]
fn the_first_two_bytes_are_never_equal() {
    let unequal: Source<u8> = |rng| {
        let mut key = key(rng);
        while key[0] == key[1] {
            key[1] = rng.random();
        }
        key
    };
    refutes([unequal, key], 65_536, &["x[0] == x[1]"]);
}

#[test]
fn symbols_copy_an_earlier_one_more_often() {
    fn symbols(copies: f64, rng: &mut PathRng) -> Vec<u8> {
        let mut symbols = Vec::new();
        for at in 0..64 {
            let is_copy = at >= 11 && rng.random_bool(copies);
            symbols.push(if is_copy { symbols[at - 11] } else { rng.random_range(0..16) });
        }
        symbols
    }
    refutes([|rng| symbols(0.15, rng), |rng| symbols(0.10, rng)], 1024, &[]);
}

/// glibc's `rand()` adds the numbers from 3 and 31 steps before, and drops the lowest bit of the sum.
#[test]
fn the_low_bytes_of_a_lagged_fibonacci_generator() {
    let lagged: Source<u8> = |rng| {
        let mut sums: Vec<u32> = (0..31).map(|_| rng.random()).collect();
        for at in 31..31 + 48 {
            sums.push(sums[at - 3].wrapping_add(sums[at - 31]));
        }
        sums[31..].iter().map(|sum| (sum >> 1) as u8).collect()
    };
    let ideal: Source<u8> = |rng| (0..48).map(|_| rng.random()).collect();
    refutes([lagged, ideal], 1024, &["x.windows(32).filter(|w| (w[0] ^ w[28] ^ w[31]) & 1 == 1)"]);
}

fn stretched(rng: &mut PathRng) -> Vec<u8> {
    key(&mut PathRng::new(rng.random::<u32>().into()))
}

fn refutes_a_short_seed(seed: u64) {
    let report = compare_bytes([stretched, key], &Config::default().delta(0.005).seed(seed));
    has(Verdict::Violated, &report, &["x repeats one of the first", "of D1"]);
    assert!(report.samples() <= 2 << 20, "{report}");
}

#[test]
fn a_seed_of_32_bits() {
    refutes_a_short_seed(0);
}

#[test]
#[ignore = "takes a minute"]
fn a_seed_of_32_bits_on_every_seed() {
    (0..SEEDS).for_each(refutes_a_short_seed);
}

/// PuTTY made a nonce of 521 bits from a digest of 512 (CVE-2024-31497).
#[test]
fn a_nonce_whose_top_bits_are_zero() {
    let short: Source<u8> = |rng| [bytes(rng, 64), vec![0, 0]].concat();
    let whole: Source<u8> = |rng| [bytes(rng, 65), vec![rng.random_range(0..2)]].concat();
    refutes([short, whole], 256, &[]);
}

#[test]
fn identifiers_that_count_upwards() {
    struct Resolver {
        id: u16,
        counts: bool,
    }

    impl Step for Resolver {
        fn step(&mut self, rng: &mut PathRng) {
            self.id = if self.counts { self.id.wrapping_add(1) } else { rng.random() };
        }
    }

    let property = hyperpctl! {
        D[r = |rng| Resolver { id: rng.random(), counts: true }](X[0..4] r.id)
            ~[0, items] D[r = |rng| Resolver { id: rng.random(), counts: false }](X[0..4] r.id)
    };
    for seed in 0..SEEDS {
        let report = gives(Verdict::Violated, property, &Config::default().seed(seed));
        says(&report, &["id["]);
        assert!(report.samples() < 256, "{report}");
    }
}

/// Each of ten answers moves by 1 under noise of scale 10, so the true budget is 1.
#[test]
fn running_sums_spend_more_than_a_budget_of_three_tenths() {
    let sums = |answers: [f64; 10], rng: &mut PathRng| {
        let mut sum = 0.0;
        answers.map(|answer| {
            sum += answer + laplace(10.0, rng);
            sum
        })
    };
    let is_private = |budget: f64, neighbour: [f64; 10]| {
        hyperpctl! {
            D[x = |rng| sums([1.0; 10], rng)](*x) ~[0, ratio = budget.exp(), items] D[x = |rng| sums(neighbour, rng)](*x)
        }
    };
    let mixed = std::array::from_fn(|at| if at < 5 { 2.0 } else { 0.0 });
    for (seed, neighbour) in (0..4).zip([[2.0; 10], mixed].into_iter().cycle()) {
        let _ = gives(Verdict::Violated, is_private(0.3, neighbour), &Config::default().seed(seed));
    }
    let report = gives(Verdict::Holds, is_private(1.0, mixed), &coarse());
    assert!(report.samples() > 10_000, "the search was cut short: {report}");
}

#[test]
fn a_leak_that_is_spread_thinly_over_many_items() {
    let shifted: Source<f64> =
        |rng| (0..300).map(|at| laplace(10.0, rng) + [0.2, -0.2][at % 2]).collect();
    let plain: Source<f64> = |rng| (0..300).map(|_| laplace(10.0, rng)).collect();
    has(Verdict::Violated, compare_floats([shifted, plain], &coarse()), &["a learned"]);
}

#[test]
fn a_difference_that_a_shared_mask_hides() {
    fn masked(secret: f64, rng: &mut PathRng) -> Vec<f64> {
        let mask = laplace(1e4, rng);
        vec![mask + rng.random::<f64>(), rng.random(), 3.0 * mask + secret]
    }
    let report = compare_floats([|rng| masked(0.0, rng), |rng| masked(1.0, rng)], &coarse());
    has(Verdict::Violated, report, &["weight"]);
}

#[test]
fn one_item_far_into_a_long_sequence() {
    let halved: Source<f64> = |rng| {
        (0..300)
            .map(|at| if at == 200 { 0.25 + rng.random::<f64>() / 2.0 } else { rng.random() })
            .collect()
    };
    let plain: Source<f64> = |rng| (0..300).map(|_| rng.random()).collect();
    has(Verdict::Violated, compare_floats([halved, plain], &coarse()), &["x[200]"]);

    let stuck: Source<u8> = |rng| {
        let mut bytes = bytes(rng, 1 << 16);
        bytes[60_000] |= 0x10;
        bytes
    };
    has(
        Verdict::Violated,
        compare_bytes([stuck, |rng| bytes(rng, 1 << 16)], &coarse()),
        &["x[60000]"],
    );
}

#[test]
fn a_parity_of_many_bits_in_a_long_sequence() {
    let checked: Source<u8> = |rng| {
        let mut bytes = bytes(rng, 300);
        bytes[299] ^=
            bytes.iter().step_by(3).chain(&bytes[299..]).fold(0, |all, byte| all ^ byte) & 1;
        bytes
    };
    let report = compare_bytes([checked, |rng| bytes(rng, 300)], &coarse());
    has(Verdict::Violated, report, &["the parity of 101 bits from x[0] to x[299] is odd"]);
}

#[test]
fn a_pass_waits_for_the_elimination() {
    let linked: Source<u8> = |rng| {
        let mut bytes = bytes(rng, 800);
        bytes[700] = bytes[100] ^ bytes[333];
        bytes
    };
    let report = compare_bytes(
        [linked, |rng| bytes(&mut unrelated(rng), 800)],
        &Config::default().delta(0.1),
    );
    has(Verdict::Violated, report, &["x[700]"]);
}

#[test]
fn a_parity_that_only_the_longer_sequences_have() {
    fn mixed(is_linked: bool, rng: &mut PathRng) -> Vec<u8> {
        let length = if rng.random_bool(0.2) { 48 } else { rng.random_range(8..24) };
        let mut bytes = bytes(rng, length);
        if is_linked && length == 48 {
            bytes[40] = bytes[30] ^ bytes[35];
        }
        bytes
    }
    for seed in 0..6 {
        let config = Config::default().delta(0.03).seed(seed);
        has(
            Verdict::Violated,
            compare_bytes([|rng| mixed(true, rng), |rng| mixed(false, rng)], &config),
            &["x[40]"],
        );
    }
}

#[test]
fn a_pass_under_a_ratio_waits_for_repeats_on_one_side() {
    let short = |rng: &mut PathRng| PathRng::new(rng.random::<u32>().into()).random::<[u8; 8]>();
    let property = hyperpctl! { D[x = short](*x) ~[0, ratio = 2, items] D[x = |rng| rng.random::<[u8; 8]>()](*x) };
    says(gives(Verdict::Violated, property, &Config::default()), &["repeats one of the first"]);
}
