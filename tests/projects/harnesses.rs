//! The same declarations under libtest, `main!` and nextest.

use std::collections::BTreeSet;

use crate::shop::{GOOD, HARNESSES, shop};

#[test]
fn each_property_prints_one_verdict_line_and_the_same_under_both_harnesses() {
    let runs = HARNESSES.map(|harness| shop().shell(&format!("cargo test {harness} good::")));
    let [stock, own] = runs.map(|run| run.passes().says("13 passed; 0 failed; 1 ignored"));
    for name in GOOD {
        assert_eq!(stock.verdict(name), own.verdict(name));
    }
    assert!(own.verdict("good::known_bug").starts_with("violated, as expected; "));
    let settings = "samples; false_pass 1e-9, false_fail 1e-8, δ 0.05, method sprt";
    assert!(own.verdict("good::constants").ends_with(settings), "{own}");
    own.says("\n  warning: ").never_says("To replay").never_says("\x1b");
}

#[test]
fn tests_are_listed_filtered_and_ignored_alike() {
    for harness in HARNESSES {
        let run = |flags: &str| shop().shell(&format!("cargo test {harness} -- {flags}")).passes();
        let listing = run("--list --format terse good::").stdout;
        let listed = BTreeSet::from_iter(listing.lines().map(|line| line.replace(": test", "")));
        let expected = GOOD.into_iter().chain(["good::ignored::n_1"]).map(String::from);
        assert_eq!(listed, expected.collect());

        run("good::rare --skip faces_20 --no-capture").says(" 2 passed");
        run("good::rare::faces_6 --exact").says(" 1 passed");
        let ignored = run("good:: --ignored").says(" 1 passed");
        assert!(ignored.verdict("good::ignored::n_1").starts_with("holds"));
    }
}

#[test]
fn each_failure_is_explained_and_fails_alone() {
    for harness in HARNESSES {
        let line = format!("cargo test {harness} -- --skip slow::");
        let run = shop().shell(&line).fails().says("13 passed; 8 failed; 2 ignored");
        let openings = [
            ("violated", "violated; "),
            ("inconclusive", "inconclusive; "),
            ("mended", "holds, but a violation was expected; "),
            ("panics_in_a_sample", "error; panic at "),
            ("panics_at_once", "error; panic at "),
            ("bad_setting", "error; the setting `delta` "),
        ];
        for (name, opening) in openings {
            assert!(run.verdict(&format!("bad::{name}")).starts_with(opening), "{run}");
        }
        assert_eq!(run.count("To replay:"), 8, "{run}");
        (run.says("properties/bad.rs:7").says("max_samples").says("says `expect = violated`"))
            .says("no start\n  at all")
            .says("(while the formula was built): no formula")
            .never_says("panicked");
    }
}

#[test]
fn a_backtrace_is_the_users_or_none() {
    let run = |name| shop().shell(&format!("RUST_BACKTRACE=1 cargo test --lib {name}")).fails();
    run("bad::violated").never_says("acktrace");
    run("bad::panics_in_a_sample").says("Backtrace:").says("panics_in_a_sample::start");
}

#[test]
fn the_printed_command_replays_any_kind_of_target() {
    let overrides = "HYPERPCTL_SEED=0x2A HYPERPCTL_FALSE_FAIL=1e-3 HYPERPCTL_TIMEOUT='1h 30m'";
    let failures = [
        ("--lib bad::violated", "bad::violated"),
        ("--test own-main bad::ignored -- --ignored", "bad::ignored"),
        ("--test two-words", "fails"),
        ("--bin shop-cli --no-default-features --features extra", "fails"),
    ];
    for (selection, name) in failures {
        let first = shop().shell(&format!("{overrides} cargo test {selection}")).fails();
        let again = shop().shell(first.replay()).fails().says("0 passed; 1 failed");
        assert_eq!(again.verdict(name), first.verdict(name));
        assert_eq!(again.replay(), first.replay());
    }
}

#[test]
fn standard_output_stays_json() {
    for harness in HARNESSES {
        // libtest's JSON is unstable, and it reads this variable when it runs.
        let line = format!(
            "binary=$(cargo test {harness} --no-run 2>&1 | sed -n 's/.*Executable.*(\\(.*\\))/\\1/p')
             RUSTC_BOOTSTRAP=1 \"$binary\" -Z unstable-options --format json"
        );
        let run = shop().shell(&line).fails();
        let events = run.stdout.lines().map(|line| line.parse::<serde_json::Value>().unwrap());
        let failed = events.filter(|event| event["type"] == "test" && event["event"] == "failed");
        let explained =
            failed.filter(|test| test["stdout"].as_str().unwrap().contains("To replay"));
        assert_eq!(explained.count(), 8, "{run}");
    }
}

#[test]
fn a_joined_log_keeps_both_the_verdict_line_and_the_runners_whole() {
    for harness in HARNESSES {
        let line = format!("cargo test {harness} good::known_bug -- --test-threads 1 2>&1");
        let run = shop().shell(&line).passes();
        run.says("\ngood::known_bug: violated").says("\ntest good::known_bug ... ok\n");
    }
}

#[test]
fn an_empty_registry_is_an_error() {
    shop().shell("cargo test --test empty").fails().says("found no `#[hyperproperty]`");
}

#[test]
fn nextest_runs_both_harnesses() {
    if shop().has("cargo nextest --version") {
        let line = "cargo nextest run --lib --test own-main --no-fail-fast";
        let run = shop().shell(line).fails().says("26 passed, 16 failed");
        assert_eq!(run.count("bad::violated: violated; "), 2, "{run}");
    }
}

#[test]
fn the_strictest_lints_have_nothing_to_say() {
    if shop().has("cargo clippy --version") {
        shop().shell("cargo clippy --all-targets -- -D warnings").passes();
    }
}
