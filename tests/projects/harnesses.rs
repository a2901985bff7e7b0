//! The same declarations under libtest, `main!` and nextest.

use std::collections::BTreeSet;

use crate::shop::{GOOD, HARNESSES, find_binary, shop};

#[test]
fn each_property_prints_one_verdict_line_and_the_same_under_both_harnesses() {
    let runs = HARNESSES.map(|harness| shop().shell(&format!("cargo test {harness} good::")));
    let [stock, own] = runs.map(|run| run.passes().says("15 passed; 0 failed; 1 ignored"));
    for name in GOOD {
        assert_eq!(stock.verdict(name), own.verdict(name));
    }
    assert!(own.verdict("good::known_bug").starts_with("violated, as expected: "));
    let settings = "samples; false_pass 1e-9, false_fail 1e-8, method sprt";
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
        let line = format!("cargo test {harness} -- good:: bad::");
        let run = shop().shell(&line).fails().says("15 passed; 10 failed; 3 ignored");
        let openings = [
            ("violated", "violated: "),
            ("inconclusive", "inconclusive: "),
            ("mended", "holds, but a violation was expected: "),
            ("panics_in_a_sample", "error: panic at "),
            ("panics_at_once", "error: panic at "),
            ("returns_an_error", "error: the function returned an error: ParseFloatError"),
            ("bad_setting", "error: the setting `delta` "),
        ];
        for (name, opening) in openings {
            assert!(run.verdict(&format!("bad::{name}")).starts_with(opening), "{run}");
        }
        assert_eq!(run.count("To replay:"), 10, "{run}");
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
    let short = run("bad::panics_in_a_sample").says("Backtrace:").says("panics_in_a_sample::start");
    short.never_says("hyper_runtime::").never_says("std::").never_says("core::");
    let line = "RUST_BACKTRACE=full cargo test --lib bad::panics_in_a_sample";
    shop().shell(line).fails().says("panics_in_a_sample::start").says("hyper_runtime::");
}

#[test]
fn standard_output_stays_json() {
    for harness in HARNESSES {
        // libtest's JSON is unstable, and it reads this variable when it runs.
        let line = format!(
            "{}; RUSTC_BOOTSTRAP=1 \"$binary\" -Z unstable-options --format json",
            find_binary(harness)
        );
        let run = shop().shell(&line).fails();
        let events = run.stdout.lines().map(|line| line.parse::<serde_json::Value>().unwrap());
        let failed = events.filter(|event| event["type"] == "test" && event["event"] == "failed");
        let explained =
            failed.filter(|test| test["stdout"].as_str().unwrap().contains("To replay"));
        assert_eq!(explained.count(), 10, "{run}");
    }
}

#[test]
fn a_joined_log_keeps_both_the_verdict_line_and_libtests_whole() {
    let run = shop().shell("cargo test --lib good::known_bug -- --test-threads 1 2>&1").passes();
    run.says("\ngood::known_bug: violated").says("\ntest good::known_bug ... ok\n");
}

#[test]
fn under_main_a_joined_log_has_one_aligned_line_for_each_test() {
    let line = "cargo test --test own-main -- coin_is_fair bad::mended good::ignored 2>&1";
    let run = shop().shell(line).fails();
    assert_eq!(run.count("coin_is_fair"), 1, "{run}");
    (run.says("\nrunning 3 tests\ntest bad::mended        ... FAILED  holds, but a violation "))
        .says("\ntest good::coin_is_fair ... ok      holds: P == 0.5 to within 0.1 (observed ")
        .says("\ntest good::ignored::n_1 ... ignored, a reason\n")
        .says("\n---- bad::mended ----\n")
        .says("\ntest result: FAILED. 1 passed; 1 failed; 1 ignored; 0 measured; ");
}

#[test]
fn main_takes_more_flags_than_libtest_mimic() {
    let run = |flags: &str| shop().shell(&format!("cargo test --test own-main -- good:: {flags}"));
    run("-Z unstable-options --report-time").passes().says("ignored (a reason)");
    run("-q --format terse").passes().never_says("test good::");
    run("--shuffle").passes().says("shuffle seed: ").says("15 passed");
    run("--shuffle-seed x").fails().says("needs a whole number");

    let order = |flags| {
        let names = run(flags).passes().stdout;
        names
            .lines()
            .filter(|line| line.starts_with("test good"))
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let mut shuffled = order("--shuffle-seed 1");
    assert_eq!(shuffled, order("--shuffle-seed=1"));
    assert_ne!(shuffled, order(""));
    shuffled.sort();
    assert_eq!(shuffled, order(""));
}

#[test]
fn slurm_tasks_that_mpi_does_not_join_are_warned_of() {
    let run =
        |tasks| shop().shell(&format!("SLURM_NTASKS={tasks} cargo test --test own-main coin"));
    run(4).passes().says("Slurm has 4 tasks, but MPI has not joined them");
    run(1).passes().never_says("Slurm");
}

#[test]
fn an_empty_registry_is_an_error() {
    shop().shell("cargo test --test empty").fails().says("found no `#[hyperproperty]`");
}

#[test]
fn an_empty_registry_can_be_listed() {
    for flags in ["--list --format terse", "--list --format terse --ignored"] {
        let run = shop().shell(&format!("cargo test --test empty -- {flags}")).passes();
        assert_eq!(run.stdout, "");
    }
}

#[test]
#[ignore = "it needs cargo-nextest, which .ci/run installs"]
fn an_empty_registry_does_not_stop_nextest() {
    shop().shell("cargo nextest run --test empty --test own-main coin").passes().says("1 passed");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "the section has this name only in an ELF file")]
fn only_the_feature_inventory_does_without_the_linker_section() {
    let search = "grep -qa linkme_HYPERPCTL_DECLARATIONS \"$binary\"; echo $?";
    let run = shop().shell(&format!("{}; {search}", find_binary("--test own-main")));
    assert_eq!(run.stdout, if cfg!(feature = "inventory") { "1\n" } else { "0\n" }, "{run}");
}

#[test]
#[ignore = "it needs cargo-nextest, which .ci/run installs"]
fn nextest_runs_both_harnesses() {
    let line = "cargo nextest run --lib --test own-main --no-fail-fast";
    let run = shop().shell(line).fails().says("30 passed, 20 failed");
    assert_eq!(run.count("The property is violated: P1 ~[0.05] P2 is false"), 2, "{run}");
    run.never_says("could not see");
}

#[test]
fn the_strictest_lints_have_nothing_to_say() {
    shop().shell("cargo clippy --all-targets -- -D warnings").passes();
}
