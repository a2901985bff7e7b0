//! What a failure shows of the attacker, and which passes get a warning.

use hyperpctl::prelude::*;

use crate::models::{Compare, shifted};
use crate::support::{gives, says};

#[test]
fn a_failure_shows_the_attacker_beside_a_blind_guess() {
    let property = hyperpctl! { Guess[s = |rng| rng.random_range(0..4)](*s given *s * 10) <= 0.5 };
    let report = gives(Verdict::Violated, property, &Config::default());
    println!("{report}");
    says(
        report,
        &["chance of about 1,", "a blind guess with about 0.2", "bits leak", "30 → 3", "0 → 0"],
    );
}

#[test]
fn a_failure_shows_the_ranges_of_a_float() {
    let property = hyperpctl! { Guess[c = |rng| shifted(2.0, rng)](c.0 given c.1) <= 0.9 };
    let report = gives(Verdict::Violated, property, &Config::default());
    println!("{report}");
    says(report, &["..2.0", "→ false", ".. → true"]);
}

#[test]
fn a_view_that_shows_nothing_by_mistake_gets_a_warning() {
    let warning = |property: &dyn Property| {
        gives(Verdict::Holds, property, &Config::default()).warnings().join("\n")
    };
    says(
        warning(
            &hyperpctl! { Guess[c = Compare::random](c.secret given c.matched when c.matched > 4) <= 0.1 },
        ),
        &["in the view never held"],
    );
    says(
        warning(&hyperpctl! { Guess[c = Compare::random](c.secret given c.matched) <= 0.1 }),
        &["never stepped"],
    );
    says(
        warning(
            &hyperpctl! { Guess[c = Compare::random](c.secret given X c.matched.checked_sub(2)) <= 0.1 },
        ),
        &["the view was `None`"],
    );
    assert_eq!(
        warning(&hyperpctl! { Guess[c = Compare::random](c.secret given X c.matched) <= 0.2 }),
        ""
    );
}

#[test]
fn a_band_that_is_wider_than_a_blind_guess_gets_a_warning() {
    let property =
        hyperpctl! { <u8 = |rng| rng.random()> Guess[s](*s given *s & 1) <= Guess[s](*s) };
    let report = gives(Verdict::Holds, property, &Config::default());
    says(report.warnings().join("\n"), &["compare their ratio"]);
}

#[test]
fn a_search_with_no_verdict_says_what_it_tried() {
    let open = |property: &dyn Property, samples| {
        gives(Verdict::Inconclusive, property, &Config::default().max_samples(samples))
    };
    let tuple = open(
        &hyperpctl! { Guess[x = |rng| rng.random::<(bool, u64)>()](x.0 given *x) <= 0.6 },
        5000,
    );
    says(tuple.warnings().join("\n"), &["little but a blind guess"]);
    let number =
        open(&hyperpctl! { Guess[x = |rng| rng.random::<u64>()](*x & 1 given *x) <= 0.6 }, 5000);
    says(number, &["only ranges of the view were tried"]);
    let short =
        open(&hyperpctl! { Guess[x = |rng| rng.random_range(0..1 << 20)](*x) <= 1e-6 }, 20_000);
    says(short, &["values repeated, as from a seed of about 20 bits"]);
    let pairs = hyperpctl! { Guess[x = |rng| rng.random_range(0..1_000_000)](*x / 1000 given *x % 1000) <= 0.002 };
    says(open(&pairs, 400_000), &["more pairs of a secret and a view"]);
}

#[test]
fn repeats_alone_give_no_figure_for_the_leak() {
    let property =
        hyperpctl! { Guess[s = |rng| rng.random_range(0..1 << 26)](*s given *s & 3) <= 1e-30 };
    let text = gives(Verdict::Violated, property, &Config::default()).to_string();
    assert!(text.contains("repeated an earlier value") && !text.contains("bits leak"), "{text}");
}
