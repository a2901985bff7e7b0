//! The life of a baseline: it is missing, recorded, violated and accepted.

use std::fs;

use crate::project::{Output, Project};

const MANIFEST: &str = "
[package]
name = 'network'
edition = '2024'

[dev-dependencies]
hyperpctl.path = 'CHECKOUT'

[[test]]
name = 'own-main'
path = 'tests/own/main.rs'
harness = false
";

/// Returns the first command in the output that writes baselines.
fn offered(run: &Output) -> &str {
    let mut lines = run.stdout.lines().map(str::trim);
    lines.find(|line| line.starts_with("HYPERPCTL_BASELINE=")).unwrap_or_else(|| panic!("{run}"))
}

#[test]
fn the_offered_commands_record_and_accept_under_both_harnesses() {
    let project = Project::new(
        "network",
        &[
            ("Cargo.toml", MANIFEST),
            ("tests/network.rs", include_str!("fixtures/network.rs")),
            ("tests/own/main.rs", "#[path = \"../network.rs\"] mod network; hyperpctl::main!();"),
        ],
    );
    for (target, stem) in [("network", "test.network"), ("own-main", "test.own_main.network")] {
        let directory = project.scratch("baselines");
        let run = |variables: &str, filter: &str| {
            project.shell(&format!("{variables} cargo test --test {target} -- {filter}"))
        };
        let file = format!("baselines/{stem}.same_attempts.txt");

        let missing = run("", "same_attempts").fails().says(&format!("is missing from {file}"));
        run("HYPERPCTL_BASELINE=yes", "same_attempts").fails().says("must be `record` or `update`");
        assert!(!directory.exists());
        project
            .shell(offered(&missing))
            .passes()
            .says("recording 2 baselines")
            .says(&format!("wrote {file}"));
        run("HYPERPCTL_BASELINE=record", "").passes();
        assert_eq!(directory.read_dir().unwrap().count(), 4);

        run("HYPERPCTL_SEED=random", "attempts")
            .passes()
            .says("the samples repeat the recorded ones");
        run("HYPERPCTL_BASELINE=update", "same_attempts")
            .passes()
            .says(&format!("no change to {file}"));

        let changed =
            run("LOSS=0.1 HYPERPCTL_BASELINE=record", "same_attempts").fails().says("recorded");
        assert!(!changed.replay().contains("BASELINE"), "{changed}");
        project.shell(&format!("LOSS=0.1 {}", offered(&changed))).passes();
        run("LOSS=0.1", "same_attempts").passes();
        run("LOSS=0.1", "no_more").fails().says("baseline = 1.4").says("If the change is meant");
    }
}

const SIGNS: &str = r#"
use hyperpctl::prelude::*;

fn rate(sign: &str) -> f64 {
    if sign == ">" || std::env::var("WORSE").is_ok() { 0.5 } else { 0.1 }
}

fn lost(rate: f64, rng: &mut PathRng) -> bool {
    rng.random::<f64>() < rate
}

#[hyperproperty(args = [ARGS], delta = 0.1)]
fn by_sign(sign: &str) -> impl Property {
    hyperpctl! { P[x = |rng| lost(rate(sign), rng)](*x) <= @baseline }
}

#[hyperproperty(delta = 0.1)]
fn by_function() -> impl Property {
    hyperpctl! { forall((_name, f) in [("lost", lost as fn(f64, &mut PathRng) -> bool)]) P[x = |rng| f(0.5, rng)](*x) <= @baseline }
}
"#;

#[test]
fn a_value_of_args_never_takes_the_file_of_one_that_is_spelled_alike() {
    let manifest = "[package]\nname = 'signs'\nedition = '2024'\n[dev-dependencies]\nhyperpctl.path = 'CHECKOUT'";
    let project = Project::new("signs", &[("Cargo.toml", manifest), ("tests/signs.rs", "")]);
    let directory = project.scratch("baselines");
    let run = |args: &str, variables: &str| {
        fs::write(directory.with_file_name("tests/signs.rs"), SIGNS.replace("ARGS", args)).unwrap();
        project.shell(&format!("{variables} cargo test"))
    };
    let [both, second] = [r#"">", "<""#, r#""<""#];
    run(both, "HYPERPCTL_BASELINE=record").passes();
    // The function has another address in this process.
    run(both, "").passes();
    run(second, "WORSE=1").fails().says(r#"was recorded for the value `">"` of `args`"#);

    let released = [
        ("sign_blank", include_str!("fixtures/baselines-v1/sign_blank.txt")),
        ("sign_blank_case_2", include_str!("fixtures/baselines-v1/sign_blank_case_2.txt")),
    ];
    for (name, text) in released {
        fs::write(directory.join(format!("test.signs.by_sign.{name}.txt")), text).unwrap();
    }
    run(second, "WORSE=1").fails().says("sign_blank_case_2.txt belongs to no test");
    // The δ of 0.1 could hide a doubling of the lower rate. Nothing else is worth a warning.
    let reopened = run(both, "").passes().says("twice the distance could pass");
    assert_eq!(reopened.stderr.matches("  warning: ").count(), 1, "{reopened}");

    fs::remove_dir_all(&directory).unwrap();
    fs::write(&directory, "a file in the way of the directory").unwrap();
    let failed = project.shell("HYPERPCTL_BASELINE=update cargo test by_function").fails();
    fs::remove_file(&directory).unwrap();
    assert!(!failed.to_string().contains("no change"), "{failed}");
}

#[test]
fn a_test_that_needs_no_pass_still_says_what_it_wrote() {
    let code = include_str!("fixtures/network.rs")
        .replace("#[hyperproperty]", "#[hyperproperty(expect = not_violated)]");
    let files = [
        ("Cargo.toml", &*MANIFEST.replace("'network'", "'unproved'")),
        ("tests/unproved.rs", &code),
        ("tests/own/main.rs", "hyperpctl::main!();"),
    ];
    let project = Project::new("unproved", &files);
    project.scratch("baselines");
    let run = project.shell("HYPERPCTL_BASELINE=record cargo test --test unproved no_more");
    run.passes().says("wrote baselines/test.unproved.no_more_attempts.txt");
}
