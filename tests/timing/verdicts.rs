//! What is found, what passes, and what a report says.

use std::time::{Duration, Instant};

use hyperpctl::Verdict::{Holds, Inconclusive, Violated};
use hyperpctl::prelude::*;

use crate::support::{assert_verdict, check, report_with, spin};

#[test]
fn identical_sides_pass_for_this_run_alone() {
    let report =
        report_with(hyperpctl! { Time[n = 1](spin(*n)) ~[0.1] Time[n = 1](spin(*n)) }, Holds);
    assert!(report.to_string().contains("on this build, machine and run"), "{report}");
    assert_eq!((report.estimates().len(), report.runs()), (1, 2 * report.samples()));
}

#[test]
fn a_violation_gives_the_size_of_the_leak_and_both_histograms() {
    let property = hyperpctl! { Time[n = 20](spin(*n)) ~[0.05] Time[n = 220](spin(*n)) };
    let text = report_with(property, Violated).to_string();
    let size = text.split("a leak of about ").nth(1).and_then(|rest| rest.split(' ').next());
    assert!(size.unwrap().parse::<f64>().unwrap() > 0.0, "{text}");
    for part in ["ns, right slower", "left − right is at least", "not the result", "time <= ", "█"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn a_change_of_spread_is_found() {
    let wide = |rng: &mut PathRng| if rng.random() { 0 } else { 40 };
    assert_verdict(
        hyperpctl! { Time[n = 20](spin(*n)) ~[0.05] Time[n = wide](spin(*n)) },
        Violated,
    );
}

#[test]
fn a_slow_path_in_one_call_of_twenty_is_found_unless_epsilon_allows_it() {
    let rarely = |rng: &mut PathRng| if rng.random_bool(0.05) { 30 } else { 0 };
    for (epsilon, verdict) in [(0.01, Violated), (0.2, Holds)] {
        let property = hyperpctl! { Time[n = 0](spin(*n)) ~[epsilon] Time[n = rarely](spin(*n)) };
        assert_verdict(property, verdict);
    }
}

#[test]
fn shift_is_granted_to_whichever_side_is_slower() {
    for (left, right) in [(0, 20), (20, 0)] {
        for (shift, verdict) in [(5, Violated), (100, Holds)] {
            let property = hyperpctl! {
                Time[n = left](spin(*n)) ~[0.1, shift = Duration::from_micros(shift)] Time[n = right](spin(*n))
            };
            assert_verdict(property, verdict);
        }
    }
}

#[test]
fn inequality_holds_of_a_leak() {
    assert_verdict(hyperpctl! { Time[n = 0](spin(*n)) != Time[n = 20](spin(*n)) }, Holds);
    assert_verdict(hyperpctl! { Time[n = 0](spin(*n)) == Time[n = 20](spin(*n)) }, Violated);
}

#[test]
fn a_budget_that_ends_gives_no_verdict() {
    let property = hyperpctl! { Time[n = 100](spin(*n)) == Time[n = 100](spin(*n)) };
    let budgets =
        [Config::default().max_samples(50), Config::default().timeout(Duration::from_millis(20))];
    for config in budgets {
        assert_eq!(property.check(&config).unwrap().verdict(), Inconclusive);
    }
}

#[test]
fn a_comparison_that_is_not_needed_is_not_timed() {
    let is_excused = true;
    let property = hyperpctl! { Time[n = 0](spin(*n)) == Time[n = 20](spin(*n)) || is_excused };
    assert_eq!(report_with(property, Holds).samples(), 0);
}

#[test]
fn work_that_would_not_run_is_an_error() {
    async fn later(micros: u64) {
        spin(micros);
    }
    let properties: [(&dyn Property, &str); 3] = [
        (&hyperpctl! { Time[n = 0](later(*n)) == Time[n = 20](later(*n)) }, "a future"),
        (
            &hyperpctl! { Time[n = [0]](n.iter().map(|n| spin(*n))) == Time[n = [20]](n.iter().map(|n| spin(*n))) },
            "an iterator",
        ),
        (&hyperpctl! { Time[n = 0](spin(*n)) == Time[n = 20](|| spin(*n)) }, "a closure"),
    ];
    for (property, what) in properties {
        let text = property.check(&Config::default()).unwrap_err().to_string();
        assert!(text.contains(what), "{text}");
    }
}

#[test]
fn a_result_that_a_statement_discards_is_still_computed() {
    fn churn(n: &u64) -> u64 {
        (0..*n).fold(1, |x: u64, y| x.wrapping_mul(x) ^ y)
    }
    let properties: [&dyn Property; 4] = [
        &hyperpctl! { Time[n = 0]({ churn(n); }) == Time[n = 20_000]({ churn(n); }) },
        &hyperpctl! { Time[n = 0]({ let _ = churn(n); }) == Time[n = 20_000]({ let _ = churn(n); }) },
        &hyperpctl! {
            Time[n = 0](for _ in 0..9 { let _x = churn(n); }) == Time[n = 2000](for _ in 0..9 { let _x = churn(n); })
        },
        &hyperpctl! {
            Time[n = 0]({ let mut k = 0; if k == 0 { k += 1; } churn(n); assert!(k > 0); })
                == Time[n = 20_000]({ let mut k = 0; if k == 0 { k += 1; } churn(n); assert!(k > 0); })
        },
    ];
    properties.into_iter().for_each(|property| assert_verdict(property, Violated));
}

#[test]
fn a_violation_says_when_the_sides_run_different_code() {
    let alike =
        report_with(hyperpctl! { Time[n = 0](spin(*n)) == Time[n = 20](spin(*n)) }, Violated);
    let unlike =
        report_with(hyperpctl! { Time[n = 0](spin(*n)) == Time[n = 0](spin(n + 20)) }, Violated);
    assert_eq!(
        [alike, unlike].map(|report| report.to_string().contains("different machine code")),
        [false, true]
    );
}

#[test]
fn bad_constants_a_panic_and_sprt_are_errors() {
    let error = |epsilon: f64, config: Config| {
        let property = hyperpctl! { Time[n = 0](assert!(*n == 0, "not zero")) ~[epsilon] Time[n = 1](assert!(*n == 0, "not zero")) };
        property.check(&config).unwrap_err().to_string()
    };
    for (text, expected) in [
        (error(-0.1, Config::default()), "must be at least 0"),
        (error(f64::NAN, Config::default()), "not finite"),
        (error(0.1, Config::default().delta(2.0)), "`delta` must be below 1"),
        (error(0.1, Config::default().method(Method::Sprt)), "not a `Time`"),
        (error(0.1, Config::default()), "not zero"),
    ] {
        assert!(text.contains(expected), "{text}");
    }
}

#[test]
fn an_epsilon_that_allows_everything_warns() {
    let report =
        report_with(hyperpctl! { Time[n = 0](spin(*n)) ~[100] Time[n = 20](spin(*n)) }, Holds);
    assert!(report.warnings().iter().any(|text| text.contains("`shift`")), "{report}");
}

#[test]
fn a_clock_inside_a_law_is_pointed_to_time() {
    let began = Instant::now();
    let report = check(hyperpctl! {
        D[a = |_| began.elapsed()](*a) ~[0.05] D[b = |_| began.elapsed() + Duration::from_secs(999)](*b)
    });
    assert!(report.warnings().iter().any(|text| text.contains("`Time")), "{report}");
}
