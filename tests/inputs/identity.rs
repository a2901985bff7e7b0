//! Inputs that print alike are still different inputs, and a pass says when its set-ups were few.

use std::fmt;

use hyperpctl::Verdict::Violated;
use hyperpctl::prelude::*;

use crate::models::{coin, fails_at, passes, quick};
use crate::support::{gives, says};

#[derive(Clone, Copy)]
struct Hex(u8);

impl fmt::Debug for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

#[derive(Clone, Copy)]
struct Redacted(u64);

impl fmt::Debug for Redacted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[REDACTED]")
    }
}

fn fails_if(is_bad: bool, rng: &mut PathRng) -> bool {
    coin(if is_bad { 0.9 } else { 0.1 }, rng)
}

#[test]
fn inputs_that_print_alike_get_set_ups_of_their_own() {
    macro_rules! check {
        ($($binder:tt)*) => {
            let property = hyperpctl! {
                forall(_key $($binder)*, let bad = |rng| rng.random_bool(0.3)) P[x = |rng| fails_if(bad, rng)](*x) <= 0.5
            };
            for seed in 0..20 {
                let _ = gives(Violated, property, &quick().seed(seed));
            }
        };
    }
    check!(from | rng | Hex(rng.random()));
    check!(from | rng | Redacted(rng.random()));
    check!(in (0..60).map(Hex));
    check!(in (0..60).map(Redacted));
}

#[test]
fn a_violation_gives_the_seed_of_a_set_up_that_pasting_would_not_repeat() {
    let is_bad = |rng: &mut PathRng| rng.random_ratio(1, 20);
    let property = hyperpctl! {
        forall(_key from |rng| Hex(rng.random()), let bad = |rng| is_bad(rng)) P[x = |rng| fails_if(bad, rng)](*x) <= 0.5
    };
    for seed in 0..5 {
        let text = gives(Violated, property, &quick().seed(seed)).to_string();
        let (_, rest) = text.split_once("PathRng::new(").expect(&text);
        assert!(is_bad(&mut PathRng::new(rest.split(')').next().unwrap().parse().unwrap())));
    }
}

#[test]
fn a_redacted_key_is_no_constant_and_does_not_stop_shrinking() {
    let _ = passes(hyperpctl! {
        forall(key from |rng| Redacted(rng.random())) P[x = |rng| fails_if(false, rng)](*x && key.0 > 0) <= 0.5
    });
    fails_at(
        "key = [REDACTED], n = 10",
        hyperpctl! {
            forall(key from |rng| Redacted(rng.random()), n from 0..1_000_000u32)
                P[x = |rng| fails_if(key.0 > u64::MAX / 2 && n >= 10, rng)](*x) <= 0.5
        },
    );
}

#[test]
fn an_input_without_debug_is_labelled_by_a_hash_that_no_release_of_rust_changes() {
    struct Opaque(u8);
    // This is FNV-1a of the one choice, as 16 bytes.
    let fnv = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let label = 3u128.to_le_bytes().into_iter().fold(0xcbf2_9ce4_8422_2325, fnv) as u32;
    fails_at(
        &format!("n = value #{label}"),
        hyperpctl! { forall(n from |rng| Opaque(rng.input(0..9))) P[x = |rng| fails_if(n.0 >= 3, rng)](*x) <= 0.5 },
    );
}

#[test]
fn a_pass_says_when_its_set_ups_were_few() {
    macro_rules! line {
        ($($head:tt)*) => {
            passes(hyperpctl! { $($head)* P[x = |rng| fails_if(false, rng)](*x) <= 0.5 }).to_string()
        };
    }
    let once = "only 1 set-up of `_y` tried";
    says(line!(forall(let _y = |rng| rng.random::<u64>(), _n from 0..1000)), &[once]);
    says(line!(forall(let _y = |rng| rng.random::<u64>()) forall(_n from 0..1000)), &[once]);
    let twice =
        line!(forall(_b from |rng| rng.random::<bool>(), let _y = |rng| rng.random::<u64>()));
    says(twice, &["only 2 set-ups of `_y` tried"]);
    assert!(!line!(forall(_n from 0..1000, let _y = |rng| rng.random::<u64>())).contains("set-up"));
}

#[test]
fn the_advice_for_missing_randomness_names_a_seed_for_each_process() {
    let report =
        gives(Verdict::Holds, hyperpctl! { P[x = 3](*x == 4) <= 0.01 }, &Config::default());
    says(report.warnings().join("\n"), &["randomness = external", "seeded once for each process"]);
}
