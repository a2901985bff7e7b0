//! Drawn inputs under connectives and other quantifiers, and under other settings.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hyperpctl::Verdict::{Holds, Inconclusive, Violated};
use hyperpctl::prelude::*;
use hyperpctl::{Randomness, Report};

use crate::models::{coin, fails_at, passes, quick};
use crate::support::{gives, is_refused, says};

/// Comes up heads with probability 0.9 for `n` = 64, and 0.5 otherwise.
fn toss(n: u32, rng: &mut PathRng) -> bool {
    coin(if n == 64 { 0.9 } else { 0.5 }, rng)
}

#[test]
fn exists_is_the_dual() {
    let report = passes(hyperpctl! { exists(n from 0..100) P[x = |rng| toss(n, rng)](*x) > 0.7 });
    says(report, &["for n = 64"]);
    let none = hyperpctl! { exists(n from 0..60) P[x = |rng| toss(n, rng)](*x) > 0.7 };
    says(
        gives(Violated, none, &quick()),
        &["P > 0.7 is false to within 0.1, except for less than 5% of inputs"],
    );
}

#[test]
fn a_quantifier_may_be_negated_and_joined() {
    let _ = passes(hyperpctl! { !forall(n from 0..100) P[x = |rng| toss(n, rng)](*x) <= 0.7 });
    let _ = passes(hyperpctl! {
        (forall(n from 0..100) P[x = |rng| toss(n, rng)](*x) <= 0.7)
            || (forall(n from 0..60) P[x = |rng| toss(n, rng)](*x) <= 0.7)
    });
    fails_at(
        "n = 64",
        hyperpctl! {
            P[x = |rng| toss(0, rng)](*x) >= 0.3 && forall(n from 0..100) P[x = |rng| toss(n, rng)](*x) <= 0.7
        },
    );
    let _ = passes(hyperpctl! {
        (forall(n from 0..100) P[x = |rng| toss(n, rng)](*x) <= 0.7) <=> P[x = |rng| toss(0, rng)](*x) >= 0.8
    });
}

#[test]
fn no_input_is_drawn_if_a_comparison_beside_it_decides() {
    let draws = &AtomicU64::new(0);
    let property = hyperpctl! {
        (forall(n from |_| draws.fetch_add(1, Relaxed)) P[x = |rng| toss(n as u32, rng)](*x) <= 0.7)
            && P[x = |rng| toss(0, rng)](*x) >= 0.8
    };
    let _ = gives(Violated, property, &quick());
    assert_eq!(draws.load(Relaxed), 0);
}

#[test]
fn lists_and_draws_nest_either_way() {
    fails_at(
        "high = 100, n = 64",
        hyperpctl! { forall(high in [50, 100], n from 0..high) P[x = |rng| toss(n, rng)](*x) <= 0.7 },
    );
    fails_at(
        "n = 32, times = 2",
        hyperpctl! { forall(n from 0..60) forall(times in 1..=2) P[x = |rng| toss(n * times, rng)](*x) <= 0.7 },
    );
}

#[test]
fn draws_nest_in_draws() {
    fails_at(
        "a = 3, b = 5",
        hyperpctl! { forall(a from 0..50) forall(b from 0..50) P[x = |rng| coin(0.5, rng)](*x || (a > 2 && b > 4)) <= 0.7 },
    );
    let _ = passes(hyperpctl! {
        forall(a from 0..4) exists(b from 0..2) P[x = |rng| toss(63 + (a + b) % 2, rng)](*x) > 0.7
    });
}

#[test]
fn the_result_depends_on_the_seed_alone() {
    let under = |limit: f64| {
        hyperpctl! {
            forall(v from |rng| [(); 4].map(|_| rng.input(0.0..=0.25)))
                P[x = |rng| coin(v.iter().sum(), rng)](*x) <= limit
        }
    };
    for limit in [0.85, 1.0] {
        let config = Config::default().delta(0.02);
        let text =
            |threads| under(limit).check(&config.clone().threads(threads)).unwrap().to_string();
        assert_eq!(text(1), text(2));
        assert_eq!(text(1), text(7));
    }
}

#[test]
fn code_with_its_own_randomness_is_checked_and_shrunk() {
    static STATE: std::sync::LazyLock<std::sync::Mutex<PathRng>> =
        std::sync::LazyLock::new(|| PathRng::new(1).into());
    let own_toss = |n| toss(n, &mut STATE.lock().unwrap());
    let below = |high: u32| hyperpctl! { forall(n from 0..high) P[x = own_toss(n)](*x) <= 0.7 };
    let config = quick().randomness(Randomness::External);
    let report = gives(Holds, below(60), &config);
    assert!(report.warnings().is_empty(), "{report}");
    says(gives(Violated, below(100), &config), &["for n = 64", "the seed does not fix"]);
    let own_inputs =
        hyperpctl! { forall(heads from |_| own_toss(0)) P[x = own_toss(0)](*x || heads) <= 0.7 };
    says(gives(Violated, own_inputs, &config), &["for heads = true"]);
}

#[test]
fn undecided_inputs_are_named_and_do_not_hide_a_violation() {
    let config = quick().max_samples(5000);
    let below = |high: u32| {
        hyperpctl! { forall(n from 0..high) P[x = |rng| toss(n, rng)](*x given n != 2) <= 0.7 }
    };
    let report: Report = gives(Inconclusive, below(60), &config);
    says(report, &["undecided for", "for n = 2, the condition of"]);
    says(gives(Violated, below(100), &config), &["for n = 64"]);
}

#[test]
fn a_timeout_ends_the_pass() {
    let config = Config::default().input_delta(1e-12).timeout(std::time::Duration::from_millis(50));
    let property = hyperpctl! { forall(n from 100..u32::MAX) P[x = |rng| toss(n, rng)](*x) <= 0.7 };
    says(gives(Inconclusive, property, &config), &["the timeout of 50ms ended"]);
}

#[test]
fn no_set_up_begins_after_the_timeout() {
    let timeout = std::time::Duration::from_millis(100);
    let built = &AtomicU64::new(0);
    // The set-ups before it are quick, so this one is early in a large batch.
    let build = || {
        if built.fetch_add(1, Relaxed) >= 70 {
            std::thread::sleep(2 * timeout);
        }
    };
    let property = hyperpctl! { forall(n from 0..u64::MAX, let _unit = build()) n < u64::MAX };
    let _ = gives(Inconclusive, property, &quick().search_runs(0).threads(1).timeout(timeout));
    assert!(built.load(Relaxed) <= 74, "{built:?}");
}

/// If each value took time for each other one, this would take some ten minutes.
#[test]
fn a_long_list_with_a_set_up_builds_each_once() {
    let built = &AtomicU64::new(0);
    let property =
        hyperpctl! { forall(k in 0..100_000, let m = built.fetch_add(1, Relaxed)) m == k };
    let _ = gives(Holds, property, &quick());
    assert_eq!(built.load(Relaxed), 100_000);
}

#[test]
fn sprt_refuses_both_binders_by_name() {
    let config = quick().method(Method::Sprt);
    let drawn = hyperpctl! { forall(n from 0..9) P[x = |rng| toss(n, rng)](*x) <= 0.7 };
    is_refused(drawn, &config, &["`sprt`", "drawn with `from`"]);
    let set_up =
        hyperpctl! { forall(n in 0..9, let m = n + 1) P[x = |rng| toss(m, rng)](*x) <= 0.7 };
    is_refused(set_up, &config, &["`sprt`", "with `let`"]);
}

#[test]
fn a_premise_stays_out_of_the_verdict_line() {
    let property = hyperpctl! {
        forall(n from 0..100) n >= 7 => P[x = |rng| coin(0.0, rng)](*x) >= 0.5
    };
    let text = gives(Verdict::Violated, property, &quick()).to_string();
    let line = text.lines().next().unwrap();
    assert!(line.contains("violated: P >= 0.5 is false for n = 7"), "{text}");
    assert!(!line.contains("comparison"), "{text}");
}

#[test]
fn the_line_gives_the_claim_its_tolerance_and_the_share_of_inputs() {
    let config = quick().search_runs(0);
    let line = |property: &dyn Property| {
        let text = gives(Holds, property, &config).to_string();
        text.split(';').next().unwrap().to_owned()
    };
    let share = "except for less than 5% of inputs (364 drawn)";
    assert_eq!(
        line(&hyperpctl! { forall(n from 0..60) P[x = |rng| toss(n, rng)](*x) <= 0.7 }),
        format!("holds: P <= 0.7 to within 0.1, {share}")
    );
    // The comparison alone is false for n = 64, so the line must not state it.
    assert_eq!(
        line(&hyperpctl! { forall(n from 0..=64) n != 64 => P[x = |rng| toss(n, rng)](*x) <= 0.7 }),
        format!("holds: the claim is true to within 0.1, {share}")
    );
    assert_eq!(
        line(
            &hyperpctl! { forall(high in [50, 60], n from 0..high) P[x = |rng| toss(n, rng)](*x) <= 0.7 }
        ),
        format!("holds: P <= 0.7 to within 0.1, {share} for each of 2 values of high")
    );
}
