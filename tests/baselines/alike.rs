//! Comparisons and values that look alike never get each other's entries.

use std::collections::HashMap;
use std::fmt;
use std::fs;

use hyperpctl::__private::harness::BaselineMode::{Check, Record, Update};
use hyperpctl::Verdict::{Holds, Violated};
use hyperpctl::prelude::*;

use crate::file::{File, with_delta};
use crate::support::says;

const UNCERTAIN: &str = "not certain which belongs to which";

fn lost(loss: f64, rng: &mut PathRng) -> bool {
    rng.random::<f64>() < loss
}

/// The code under test loses `extra` more than it did when it was recorded.
macro_rules! with_lets {
    ($extra:expr, $($loss:literal),*) => {
        hyperpctl! { $((forall(let loss = $loss) P[x = |rng| lost(loss + $extra, rng)](*x) <= @baseline))&&* }
    };
}

/// Each term is over 400 bytes long, and they differ only after that.
macro_rules! long_terms {
    ($extra:expr, $($loss:literal),*) => {
        hyperpctl! { $(P[x = |rng| {
            let _ = "This text stands for the long set-up that a user may write out in the start of a path.";
            let _ = "This text stands for the long set-up that a user may write out in the start of a path.";
            let _ = "This text stands for the long set-up that a user may write out in the start of a path.";
            let _ = "This text stands for the long set-up that a user may write out in the start of a path.";
            let _ = "This text stands for the long set-up that a user may write out in the start of a path.";
            lost($loss + $extra, rng)
        }](*x) <= @baseline)&&* }
    };
}

#[derive(Clone, Copy)]
struct Redacted(f64);

impl fmt::Debug for Redacted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[REDACTED]")
    }
}

#[derive(Clone, Copy)]
struct Opaque(f64);

macro_rules! listed {
    ($extra:expr, $($value:expr),*) => {
        hyperpctl! { forall(link in [$($value),*]) P[x = |rng| lost(link.0 + $extra, rng)](*x) <= @baseline }
    };
}

#[test]
fn comparisons_are_told_apart_by_their_lets() {
    let extra = 0.0;
    let file = File::of(with_lets!(extra, 0.5, 0.2), with_delta(0.1));
    assert_eq!(file.gives(Holds, with_lets!(extra, 0.2, 0.5)).warnings(), [""; 0]);
    file.refuses(Check, with_lets!(extra, 0.3), &["is missing"]);
    let extra = 0.3;
    let _ = file.gives(Violated, with_lets!(extra, 0.2));
}

#[test]
fn the_only_entry_follows_a_rewritten_let_with_a_warning() {
    let file = File::of(with_lets!(0.0, 0.5), with_delta(0.1));
    let warnings = file.gives(Holds, with_lets!(0.0, 0.4)).warnings().join("\n");
    says(warnings, &["was recorded for `forall(let loss = 0.5"]);
}

#[test]
fn long_terms_are_told_apart_by_their_ends() {
    let extra = 0.0;
    let file = File::of(long_terms!(extra, 0.5, 0.2), with_delta(0.1));
    assert_eq!(file.gives(Holds, long_terms!(extra, 0.2, 0.5)).warnings(), [""; 0]);
    let extra = 0.3;
    let _ = file.gives(Violated, long_terms!(extra, 0.2));
}

#[test]
fn values_that_print_alike_or_not_at_all_cannot_be_removed_unnoticed() {
    let extra = 0.0;
    let redacted = File::of(listed!(extra, Redacted(0.5), Redacted(0.2)), with_delta(0.1));
    let opaque = File::of(listed!(extra, Opaque(0.5), Opaque(0.2)), with_delta(0.1));
    let _ = redacted.gives(Holds, listed!(extra, Redacted(0.5), Redacted(0.2)));
    let _ = opaque.gives(Holds, listed!(extra, Opaque(0.5), Opaque(0.2)));
    let extra = 0.3;
    redacted.refuses(Check, listed!(extra, Redacted(0.2)), &[UNCERTAIN]);
    opaque.refuses(Check, listed!(extra, Opaque(0.2)), &[UNCERTAIN]);
}

#[test]
fn two_entries_for_one_term_are_an_error() {
    let property = hyperpctl! { P[x = |rng| lost(0.5, rng)](*x) <= @baseline };
    let file = File::of(property, with_delta(0.1));
    let whole = file.text();
    let entry = &whole[whole.find("term ").unwrap()..];
    fs::write(&file.path, format!("{}{entry}", whole.trim_end_matches("end\n"))).unwrap();
    file.refuses(Check, property, &[UNCERTAIN, "BASELINE=update"]);
    let _ = file.run(Update, property).unwrap();
    assert_eq!(file.text(), whole);
}

#[test]
fn functions_and_maps_find_their_entries() {
    type Link = fn(&mut PathRng) -> bool;
    let links = [("bad", (|rng| lost(0.5, rng)) as Link), ("good", |rng| lost(0.1, rng))];
    let by_function =
        hyperpctl! { forall((_name, link) in links) P[x = |rng| link(rng)](*x) <= @baseline };
    let file = File::of(by_function, with_delta(0.1));
    says(file.text(), &[r#"("bad", 0x_)"#, r#"("good", 0x_)"#]);
    let _ = file.gives(Holds, by_function);

    let by_map = hyperpctl! {
        forall(map in [(0..20).zip(0..20).collect::<HashMap<u8, u8>>()])
            P[x = |rng| lost(1.0 / map.len() as f64, rng)](*x) <= @baseline + 0.2
    };
    let file = File::of(by_map, with_delta(0.1));
    let whole = file.text();
    for mode in [Check, Record, Update] {
        assert_eq!(file.run(mode, by_map).unwrap().verdict(), Holds);
        assert_eq!(file.text(), whole);
    }
}

/// Returns a copy of a file that the release 7d41bf4 wrote.
fn released(text: &str) -> File {
    let file = File::new(with_delta(0.1));
    fs::write(&file.path, text).unwrap();
    file
}

#[test]
fn released_files_with_alike_entries_pass_until_a_comparison_is_removed_or_added() {
    let lets = released(include_str!("released/lets.txt"));
    let long = released(include_str!("released/long_terms.txt"));
    let redacted = released(include_str!("released/redacted.txt"));
    let opaque = released(include_str!("released/opaque.txt"));
    let extra = 0.0;
    for report in [
        lets.gives(Holds, with_lets!(extra, 0.5, 0.2)),
        long.gives(Holds, long_terms!(extra, 0.5, 0.2)),
        redacted.gives(Holds, listed!(extra, Redacted(0.5), Redacted(0.2))),
        opaque.gives(Holds, listed!(extra, Opaque(0.5), Opaque(0.2))),
    ] {
        assert_eq!(report.warnings(), [""; 0]);
        says(report, &["the samples repeat the recorded ones"]);
    }
    lets.refuses(Record, with_lets!(extra, 0.05, 0.04, 0.2), &["only by their order", "=update"]);
    assert_eq!(lets.text(), include_str!("released/lets.txt"));
    let extra = 0.3;
    lets.refuses(Check, with_lets!(extra, 0.2), &[UNCERTAIN]);
    long.refuses(Check, long_terms!(extra, 0.2), &[UNCERTAIN]);
    redacted.refuses(Check, listed!(extra, Redacted(0.2)), &[UNCERTAIN]);
    opaque.refuses(Check, listed!(extra, Opaque(0.2)), &[UNCERTAIN]);
}

fn rarely_more(loss: f64) -> impl Property {
    hyperpctl! { P[x = |rng| lost(loss, rng)](*x) <= 1.05 * @baseline }
}

#[test]
fn a_relative_margin_gets_a_band_that_follows_the_recorded_probability() {
    let mut file = File::of(rarely_more(0.015), Config::default());
    for seed in 0..20 {
        file.config = Config::default().seed(seed);
        let _ = file.gives(Violated, rarely_more(0.020));
    }
    says(file.gives(Holds, rarely_more(0.0157)), &["a rise to 0.01", "could pass"]);
}

#[test]
fn a_released_recording_keeps_its_band_and_says_what_could_pass() {
    let mut file = released(include_str!("released/relative.txt"));
    file.config = Config::default();
    let report = file.gives(Holds, rarely_more(0.015));
    assert_eq!(report.warnings(), [""; 0]);
    says(report, &["a rise to 0.02", "could pass"]);
}

#[test]
fn spaces_in_a_string_tell_lets_apart() {
    let rate = |separator: &str| if separator.is_empty() { 0.2 } else { 0.5 };
    let extra = 0.0;
    let both = hyperpctl! {
        (forall(let separator = " ") P[x = |rng| lost(rate(separator) + extra, rng)](*x) <= @baseline)
            && forall(let separator = "") P[x = |rng| lost(rate(separator) + extra, rng)](*x) <= @baseline
    };
    let file = File::of(both, with_delta(0.1));
    let extra = 0.3;
    let second = hyperpctl! { forall(let separator = "") P[x = |rng| lost(rate(separator) + extra, rng)](*x) <= @baseline };
    let _ = file.gives(Violated, second);
}

macro_rules! two_lists {
    ([$($first:expr),*], [$($second:expr),*]) => {
        hyperpctl! {
            (forall(link in [$(Redacted($first)),*]) P[x = |rng| lost(link.0, rng)](*x) == @baseline)
                && forall(link in [$(Redacted($second)),*]) P[x = |rng| lost(link.0, rng)](*x) == @baseline
        }
    };
}

#[test]
fn lists_of_values_that_print_alike_may_be_swapped() {
    let file = File::of(two_lists!([0.5], [0.2]), with_delta(0.1));
    assert_eq!(file.gives(Holds, two_lists!([0.2], [0.5])).warnings(), [""; 0]);
}

#[test]
fn a_released_file_for_two_lists_of_alike_values_passes() {
    let file = released(include_str!("released/two_lists.txt"));
    assert_eq!(file.gives(Holds, two_lists!([0.2, 0.4], [0.6, 0.8])).warnings(), [""; 0]);
}

#[test]
fn a_bare_function_does_not_take_the_entry_of_another_in_silence() {
    type Link = fn(&mut PathRng) -> bool;
    let [bad, good]: [Link; 2] = [|rng| lost(0.5, rng), |rng| lost(0.2, rng)];
    let file = File::of(
        hyperpctl! { forall(link in [bad]) P[x = |rng| link(rng)](*x) <= @baseline },
        with_delta(0.1),
    );
    let other = file.gives(
        Holds,
        hyperpctl! { forall(link in [good]) P[x = |rng| link(rng)](*x) <= @baseline },
    );
    says(other.warnings().join("\n"), &["was recorded for `forall(link in [bad])"]);
}
