//! Code that has its own randomness gets sound verdicts, and warnings only where they are due.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering};

use hyperpctl::Randomness;
use hyperpctl::prelude::*;

use crate::support::{gives, is_refused, says};

fn external() -> Config {
    Config::default().randomness(Randomness::External)
}

/// Returns a number that no seed fixes.
fn own_number() -> u64 {
    RandomState::new().hash_one(0)
}

fn own_coin() -> bool {
    own_number().is_multiple_of(2)
}

#[derive(Clone, Debug, Default)]
struct Walk {
    heads: u32,
}

impl Step for Walk {
    fn step(&mut self, _: &mut PathRng) {
        self.heads += u32::from(own_coin());
    }
}

#[test]
fn every_kind_of_term_passes_without_a_warning() {
    let all = hyperpctl! {
        P[x = own_coin()](*x) == 0.5
            && E[w = Walk::default()](X[10] w.heads in 0..=10) ~[0.5] 5
            && D[x = own_number() % 6](*x) == uniform(0..6u64)
            && D[x = own_coin().to_string()](x.clone()) == D[x = own_coin().to_string()](x.clone())
            && P[a = own_number(), b = own_number()](a == b) <= 0.01
    };
    let report = gives(Verdict::Holds, all, &external());
    assert_eq!(report.warnings(), [""; 0]);
    says(&report, &["the seed does not fix this result"]);
    assert!(!report.to_string().contains("void"), "{report}");
}

#[test]
fn without_the_declaration_both_warnings_offer_it() {
    #[derive(PartialEq)]
    struct Opaque(u64);
    let shown = hyperpctl! { P[a = own_number(), b = own_number()](a == b) <= 0.01 };
    let opaque =
        hyperpctl! { P[a = Opaque(own_number()), b = Opaque(own_number())](a == b) <= 0.01 };
    let config = Config::default();
    says(
        gives(Verdict::Holds, shown, &config),
        &["came out differently", "`randomness = external`"],
    );
    says(gives(Verdict::Holds, opaque, &config), &["may all be", "`randomness = external`"]);
}

/// The event nearly always has the same outcome, so only the states betray the source.
#[test]
fn a_state_that_does_not_repeat_is_noticed_every_time() {
    let rare =
        hyperpctl! { P[x = |rng| (rng.random::<u8>(), own_number())](x.1 % 1000 == 0) <= 0.1 };
    for _ in 0..100 {
        says(gives(Verdict::Holds, rare, &Config::default()), &["came out differently"]);
    }
}

#[test]
fn the_order_of_a_map_that_is_only_looked_up_is_no_warning() {
    let table =
        |rng: &mut PathRng| (0..9).map(|key| (key, rng.random())).collect::<HashMap<u8, bool>>();
    let fair = hyperpctl! { P[map = table](map[&3]) ~[0.1] 0.5 };
    assert_eq!(gives(Verdict::Holds, fair, &Config::default()).warnings(), [""; 0]);
}

/// Only the first call fails, so no run that is drawn later could stand in for it.
#[test]
fn an_example_is_kept_as_it_was_drawn() {
    static CALLS: AtomicU64 = AtomicU64::new(0);
    let first_is_bad = hyperpctl! {
        P[id = 41 + CALLS.fetch_add(1, Ordering::Relaxed)](*id == 41) <= 1e-12
    };
    let report = gives(Verdict::Violated, first_is_bad, &external().threads(1));
    says(&report, &["the event happens (sample 0)", "id = 41", "a replay draws other"]);
}

#[test]
fn an_example_fits_its_description_with_or_without_the_declaration() {
    let never_ten = hyperpctl! { P[w = Walk::default()](X[10] w.heads == 10) <= 1e-9 };
    let small = hyperpctl! { E[x = own_number() % 4](*x in 0..=3) <= 1 };
    for config in [external(), Config::default()] {
        for _ in 0..10 {
            says(
                gives(Verdict::Violated, never_ten, &config),
                &["step 10  w = Walk { heads: 10 }"],
            );
            says(gives(Verdict::Violated, small, &config), &["the value is 3", "x = 3"]);
        }
    }
}

#[test]
fn a_counter_does_not_pass_for_a_generator_in_silence() {
    static COUNTER: AtomicU64 = AtomicU64::new(0);
    let roll = |sides: u64| COUNTER.fetch_add(1, Ordering::Relaxed) % sides;
    for sides in [2, 6, 7, 256] {
        let fair = hyperpctl! { D[x = roll(sides)](*x) ~[0.1] uniform(0..sides) };
        says(gives(Verdict::Holds, fair, &external().threads(1)), &["are not independent"]);
    }
    let fair = hyperpctl! { D[x = roll(101)](*x) == uniform(0..101u64) };
    says(gives(Verdict::Holds, fair, &external()), &["are not independent"]);
    says(gives(Verdict::Holds, fair, &Config::default()), &["came out differently"]);
    let coin = hyperpctl! { P[x = roll(2)](*x == 0) == 0.5 };
    says(gives(Verdict::Holds, coin, &external().threads(1)), &["are not independent"]);
}

#[test]
fn an_inner_event_cannot_read_the_future_of_an_outer_path() {
    let same_future = hyperpctl! { <Walk> P[a](P[b](X a.heads == b.heads) >= 0.4) >= 0.5 };
    is_refused(same_future, &external(), &["future of the outer path `a`", "`b from a`"]);
}

/// The inner claim holds for half of the starts, so one answer must not serve them all.
#[test]
fn an_inner_test_is_run_for_each_start() {
    let half =
        hyperpctl! { P[let heads = own_coin()](P[x = own_coin()](*x || *heads) >= 0.8) ~[0.2] 0.5 };
    let _ = gives(Verdict::Holds, half, &external().delta(0.1));
}

#[derive(Debug, Default)]
struct Election {
    round: u32,
    has_leader: bool,
}

impl Step for Election {
    fn step(&mut self, _: &mut PathRng) {
        use std::hash::{BuildHasher, RandomState};
        self.round += 1;
        self.has_leader = RandomState::new().hash_one(0).is_multiple_of(50);
    }
}

#[test]
fn a_violation_shows_the_steps_that_led_to_it() {
    let config = Config::default().randomness(hyperpctl::Randomness::External);
    let report = gives(
        Verdict::Violated,
        hyperpctl! { <Election> P[e](F<=30 e.has_leader) >= 0.9 },
        &config,
    );
    let steps =
        [0, 1, 20, 29, 30].map(|at| format!("e = Election {{ round: {at}, has_leader: false }}"));
    says(report, &steps.each_ref().map(String::as_str));
}

#[test]
fn a_violation_with_no_debug_says_how_to_see_a_run() {
    struct Opaque(bool);
    let property = hyperpctl! { P[x = |rng| Opaque(rng.random())](x.0) >= 0.9 };
    says(
        gives(Verdict::Violated, property, &Config::default()),
        &["give the type of `x` a `#[derive(Debug)]`"],
    );
}
