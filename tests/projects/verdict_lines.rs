//! The words of a verdict line, from direct calls of `check`.

use hyperpctl::prelude::*;

fn shown(property: impl Property) -> String {
    property.check(&Config::default()).unwrap().to_string()
}

#[track_caller]
fn begins(property: impl Property, start: &str) -> String {
    let text = shown(property);
    assert!(text.starts_with(start), "{text}");
    text
}

fn coin(p: f64, rng: &mut PathRng) -> bool {
    rng.random_bool(p)
}

#[test]
fn a_pass_says_the_claim_and_its_tolerance_and_omits_the_defaults() {
    let text = begins(
        hyperpctl! { P[a = |rng| coin(0.99, rng)](*a) >= 0.9 },
        "holds: P >= 0.9 to within 0.01 (observed ",
    );
    assert!(text.ends_with(" samples") && !text.contains(['[', 'δ', '_']), "{text}");
    begins(
        hyperpctl! { forall(n in 1..=3) P[a = |rng| rng.random_range(0..9)](*a == n) < 0.5 },
        "holds: P < 0.5 for all 3 values of n; ",
    );
}

#[test]
fn a_violation_names_the_value_that_fails() {
    begins(
        hyperpctl! { forall(p in [0.1, 0.9]) P[a = |rng| coin(p, rng)](*a) <= 0.5 },
        "violated: P <= 0.5 is false for p = 0.9 (observed ",
    );
    begins(
        hyperpctl! { forall(key in 0..10) P[a = |rng| coin(1.0, rng)](*a && key < 7) >= 0.5 },
        "violated: P >= 0.5 is false for key = 7 (observed 0), and likewise for 2 other values; ",
    );
}

#[test]
fn several_comparisons_are_numbered_unless_their_words_are_the_same() {
    begins(
        hyperpctl! { P[a = |rng| coin(0.9, rng)](*a) > 0.5 && P[a = |rng| coin(0.8, rng)](*a) > 0.5 },
        "holds: P > 0.5 in each of 2 comparisons; ",
    );
    begins(
        hyperpctl! { P[a = |rng| coin(0.9, rng)](*a) > 0.5 => P[a = |rng| coin(0.1, rng)](*a) >= 0.5 },
        "violated: P > 0.5 is true in comparison 1, P >= 0.5 is false in comparison 2; ",
    );
}

#[test]
fn the_line_names_both_sides() {
    begins(
        hyperpctl! { P[a = |rng| coin(0.1, rng)](*a) <= 2 * (1 - P[a = |rng| coin(0.5, rng)](*a)) },
        "holds: P1 <= 2 × (1 − P2) to within 0.01 (observed P1 = ",
    );
    begins(
        hyperpctl! { P[a = |rng| coin(0.9, rng)](*a) / P[a = |rng| coin(0.2, rng)](*a) <= 2 },
        "violated: P1 / P2 <= 2 is false (observed P1 = ",
    );
    let text = begins(
        hyperpctl! { D[x = |rng| rng.random_range(0..2)](*x) == weights([(0, 0.3), (1, 0.7)]) },
        "violated: D == weights is false (x = ",
    );
    assert_eq!(text.matches(" in weights").count(), 3, "{text}");
    for word in ["left", "right", "stated"] {
        assert!(!text.contains(word), "{text}");
    }
}

#[test]
fn a_rare_failure_is_not_rounded_away() {
    let mut with_counts = 0;
    for seed in 0..20 {
        let config = Config::default().seed(seed).delta(1e-4);
        let rate = hyperpctl! { P[a = |rng| coin(0.995, rng)](*a) >= 1 }.check(&config).unwrap();
        let text = rate.to_string();
        let observed = text.split_once("(observed ").unwrap().1.split_once(')').unwrap().0;
        if let Some((hits, trials)) = observed.split_once(" of ") {
            with_counts += 1;
            assert_eq!(trials, rate.samples().to_string());
            assert!(hits.parse::<u64>().unwrap() < rate.samples(), "{rate}");
        } else {
            assert!(observed.parse::<f64>().unwrap() < 1.0, "{rate}");
        }
        let mean = hyperpctl! { E[a = |rng| 9 + u8::from(coin(0.999, rng))](*a in 0..=10) >= 10 };
        let mean = mean.check(&config).unwrap();
        assert!(mean.to_string().contains("(observed 9.9"), "{mean}");
    }
    assert!(with_counts > 0);
}

#[test]
fn a_mean_states_its_delta_once() {
    let mean = hyperpctl! { E[a = |rng| rng.random_range(0..10)](*a in 0..=9) <= 6 };
    for config in [Config::default(), Config::default().delta(0.5)] {
        let text = mean.check(&config).unwrap().to_string();
        assert_eq!(text.matches('δ').count() + text.matches("to within").count(), 1, "{text}");
    }
}

#[test]
fn an_interval_that_ends_in_the_band_is_not_shown_beside_a_violation() {
    for seed in 0..40 {
        let config = Config::default().seed(seed).delta(0.2).false_pass(0.05);
        let text = hyperpctl! { P[a = |rng| coin(0.45, rng)](*a) > 0.5 }
            .check(&config)
            .unwrap()
            .to_string();
        let row = text.lines().find(|line| line.contains('●')).unwrap();
        let high = row.split_once(']').and_then(|(start, _)| start.rsplit(' ').next());
        assert!(high.is_none_or(|high| high.parse::<f64>().unwrap() < 0.5), "{text}");
    }
}

#[test]
fn no_interval_of_a_violation_meets_the_claim() {
    let mut shown_intervals = 0;
    for (seed, p) in (0..40).zip([0.55, 0.7, 0.95, 1.0].into_iter().cycle()) {
        let config =
            Config::default().seed(seed).false_pass(if seed % 3 == 0 { 0.01 } else { 1e-9 });
        let text =
            hyperpctl! { P[a = |rng| coin(p, rng)](*a) <= 0.5 }.check(&config).unwrap().to_string();
        assert!(text.contains("The test showed: P above 0.5."), "{text}");
        let row = text.lines().find(|line| line.contains('●')).unwrap();
        if let Some((_, interval)) = row.split_once('[') {
            shown_intervals += 1;
            assert!(interval.split(',').next().unwrap().parse::<f64>().unwrap() > 0.5, "{text}");
        }
    }
    assert!((1..40).contains(&shown_intervals), "{shown_intervals}");
}

#[test]
fn a_pass_of_zero_says_rarer_and_not_never() {
    let never = hyperpctl! { P[x = |rng| rng.random::<u32>()](*x == 0) == 0 };
    let text = never.check(&Config::default()).unwrap().to_string();
    assert!(text.contains("rarer than 0.01, not never") && text.contains("not_violated"), "{text}");
}

#[test]
fn delta_is_printed_once_and_long_counts_are_grouped() {
    let mean = hyperpctl! { E[x = |rng| rng.random_range(0..=100)](*x in 0..=100) == 50 };
    let report = mean.check(&Config::default().delta(0.375)).unwrap();
    let samples = format!("{},{:03} samples", report.samples() / 1000, report.samples() % 1000);
    let text = report.to_string();
    assert!(text.matches("0.375").count() == 1 && text.contains(&samples), "{text}");
}

#[test]
fn an_undecided_quantifier_is_one_comparison() {
    let property = hyperpctl! { forall(n from 0..1000u32) P[x = |rng| rng.random_range(0..=n)](*x % 2 < 2) >= 0.999 };
    let report = property.check(&Config::default().max_samples(5)).unwrap().to_string();
    let line = report.lines().next().unwrap();
    assert!(
        line.contains("undecided") && !line.contains("comparison") && !line.contains("values of n"),
        "{line}"
    );
}
