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
fn a_pass_says_what_was_shown_and_omits_the_defaults() {
    let text = begins(
        hyperpctl! { P[a = |rng| coin(0.99, rng)](*a) >= 0.9 },
        "holds: P above 0.89 (observed ",
    );
    assert!(text.ends_with(" samples") && !text.contains(['[', 'δ', '_']), "{text}");
    begins(
        hyperpctl! { forall(n in 1..=3) P[a = |rng| rng.random_range(0..9)](*a == n) < 0.5 },
        "holds: P below 0.5 for all 3 values of n; ",
    );
}

#[test]
fn a_violation_names_the_value_that_fails() {
    begins(
        hyperpctl! { forall(p in [0.1, 0.9]) P[a = |rng| coin(p, rng)](*a) <= 0.5 },
        "violated: P above 0.5 for p = 0.9 (observed ",
    );
    begins(
        hyperpctl! { forall(key in 0..10) P[a = |rng| coin(1.0, rng)](*a && key < 7) >= 0.5 },
        "violated: P below 0.5 for key = 7 (observed 0), and likewise for 2 other values; ",
    );
}

#[test]
fn several_comparisons_are_numbered_unless_their_words_are_the_same() {
    begins(
        hyperpctl! { P[a = |rng| coin(0.9, rng)](*a) > 0.5 && P[a = |rng| coin(0.8, rng)](*a) > 0.5 },
        "holds: P above 0.5 in each of 2 comparisons; ",
    );
    begins(
        hyperpctl! { P[a = |rng| coin(0.9, rng)](*a) > 0.5 => P[a = |rng| coin(0.1, rng)](*a) >= 0.5 },
        "violated: P above 0.5 in comparison 1, P below 0.5 in comparison 2; ",
    );
}

#[test]
fn a_mean_states_its_delta_once() {
    let mean = hyperpctl! { E[a = |rng| rng.random_range(0..10)](*a in 0..=9) <= 6 };
    for config in [Config::default(), Config::default().delta(0.5)] {
        let text = mean.check(&config).unwrap().to_string();
        assert_eq!(text.matches('δ').count(), 1, "{text}");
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
