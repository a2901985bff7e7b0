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
