use rand::{RngExt, SeedableRng};

use super::read::{Unreadable, entries};
use super::write::text;
use super::*;
use crate::PathRng;
use crate::check::baseline::{Digests, Recorded, RecordedNumber, RecordedRow, Table};

/// Files of version 1 are in users' repositories, so this one must always be read as it is here.
const EXAMPLE: &str = include_str!("version_1.txt");

fn example() -> Vec<Entry> {
    let value = |text: &str| RecordedRow::Value(text.into());
    let number = RecordedNumber {
        value: -0.5,
        interval: [-0.52, -0.48].into(),
        size: 3.25,
        samples: 40_960,
    };
    let faces =
        vec![(600, value("Ok(\"ж\\\"\")")), (399, value(" two\nlines ")), (1, RecordedRow::Never)];
    let waits =
        vec![(1, value("0.001")), (2_990, RecordedRow::UpTo("2.5".into())), (9, value("NaN"))];
    let entry = |term: &str, bindings: &str, recorded, digests| Entry {
        sources: Vec::new(),
        case: String::new(),
        term: term.into(),
        bindings: bindings.into(),
        recorded,
        error: 1e-8,
        digests,
    };
    let digests = Digests { seed: 7, hashes: vec![(16, 0xaf63_dc4c_8601_ec8c), (1_750, 1)] };
    vec![
        entry("E[w = walk](w.at in -9..=9)", "", Recorded::Number(number), Some(digests)),
        entry(
            "D[r = roll(n)](r.face)",
            "n = 3, name = \"a b\"",
            Recorded::Distribution(Table {
                value_type: "text".into(),
                rows: faces,
                radius: 0.1,
                is_over_ranges: false,
            }),
            None,
        ),
        entry(
            "D[t = wait](*t)",
            "",
            Recorded::Distribution(Table {
                value_type: "f64".into(),
                rows: waits,
                radius: 0.0625,
                is_over_ranges: true,
            }),
            None,
        ),
    ]
}

#[track_caller]
fn problem(text: &str) -> String {
    match entries(text.as_bytes()) {
        Err(Unreadable::Damaged(problem)) => problem,
        other => panic!("{other:?} for {text}"),
    }
}

#[test]
fn the_committed_example_is_read_and_written() {
    assert_eq!(text(&example()), EXAMPLE.replace("\r\n", "\n"));
    assert_eq!(entries(EXAMPLE.as_bytes()), Ok(example()));
}

#[test]
fn what_editors_do_to_a_file_changes_nothing() {
    let original = text(&example());
    for changed in [
        format!("\u{feff}{original}"),
        format!("\u{feff}{}", original.replace('\n', "\r\n")),
        original.replace('\n', "\r"),
        original.replace('\n', " \t\n\n"),
        original.trim_end().into(),
    ] {
        assert_eq!(entries(changed.as_bytes()), Ok(example()), "{changed:?}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let whole = text(&example());
    for length in 0..whole.trim_end().len() {
        let result = entries(&whole.as_bytes()[..length]);
        assert!(
            matches!(&result, Err(Unreadable::Damaged(why)) if why.contains("cut short")),
            "{length}: {result:?}"
        );
    }
}

#[test]
fn a_conflict_an_edit_and_a_newer_version_are_named() {
    let whole = text(&example());
    assert_eq!(
        problem(&whole.replace("value ", "<<<<<<< HEAD\nvalue ")),
        "has a merge conflict at line 5"
    );
    assert!(problem(&whole.replace("-0.52", "-0.51")).ends_with("in the entry at line 4"));
    assert!(problem(&whole.replace("radius     0.1\n", "")).contains("was changed"));
    assert!(problem(&whole.repeat(2)).contains("goes on after `end`"));
    for rest in [&b"anything"[..], b"=======", b"\xff\xfe"] {
        assert_eq!(entries(&[b"hyperpctl baseline 2\n", rest].concat()), Err(Unreadable::Newer(2)));
    }
}

#[test]
fn any_text_comes_back_as_it_was() {
    let pieces = [
        " ", "\t", "\n", "\r", "\0", "\\", "\\n", "\\u{20}", "\"", "'", "#", "=", "end", "never",
        "<<<<<<<", "ж", "字", "\u{a0}", "\u{85}", "\u{2028}", "\u{feff}", "e\u{301}",
    ];
    let mut rng = PathRng::seed_from_u64(22);
    for _ in 0..2000 {
        let mut any = || -> String {
            (0..rng.random_range(0..5)).map(|_| pieces[rng.random_range(0..pieces.len())]).collect()
        };
        let table = Table {
            value_type: "text".into(),
            rows: vec![(3, RecordedRow::Value(any()))],
            radius: 0.5,
            is_over_ranges: false,
        };
        let recorded = Recorded::Distribution(table);
        let written = vec![Entry {
            term: any(),
            bindings: any(),
            sources: vec![any()],
            case: any(),
            recorded,
            error: 0.1,
            digests: None,
        }];
        assert_eq!(entries(text(&written).as_bytes()), Ok(written));
    }
}

#[test]
fn every_test_has_one_plain_file_name_of_its_own() {
    assert_eq!(file_name("lib", "shop::tests::misses"), "lib.shop.tests.misses.txt");
    let long = "a".repeat(300);
    let paths = [
        "a::b",
        "a::B",
        "a.b",
        "a::../../b",
        "a::/etc/b",
        "a::C:\\b",
        "a::\"b\"",
        "a::ж",
        "a::",
        &long,
    ];
    let names = paths.map(|path| file_name("test", path));
    for (index, name) in names.iter().enumerate() {
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "._-".contains(c);
        assert!(name.chars().all(is_plain) && !name.contains("..") && name.len() < 120, "{name}");
        assert!(!names[..index].contains(name), "{name}");
    }
}
