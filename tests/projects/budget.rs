//! A time budget under the harnesses, and the notices of a check that has none.

use crate::project::Project;

const MANIFEST: &str = "
[package]
name = 'budgeted'
edition = '2024'

[dev-dependencies]
hyperpctl.path = 'CHECKOUT'

[[test]]
name = 'own'
harness = false
";

fn project() -> Project {
    Project::new(
        "budgeted",
        &[
            ("Cargo.toml", MANIFEST),
            ("tests/budgeted.rs", include_str!("fixtures/budgeted.rs")),
            ("tests/own.rs", "mod budgeted; hyperpctl::main!();"),
        ],
    )
}

#[test]
fn the_replay_command_repeats_the_round_that_failed() {
    let project = project();
    for name in ["biased", "panics_rarely"] {
        let run = project.shell(&format!("cargo test --test budgeted {name}")).fails();
        assert!(run.replay().contains("HYPERPCTL_BUDGET=round:"), "{run}");
        assert_eq!(project.shell(run.replay()).fails().verdict(name), run.verdict(name));
    }
}

#[test]
fn a_claim_that_is_too_strict_passes_when_the_budget_ends() {
    for target in ["budgeted", "own"] {
        let run =
            project().shell(&format!("cargo test --test {target} -- too_strict timed")).passes();
        assert_eq!(run.count("not violated, and nothing was proved"), 3, "{run}");
        run.says("holds: Time1 ~[0.5] Time2 to within").says("budget 200ms");
    }
}

#[test]
fn slow_work_says_early_which_delta_would_be_quick() {
    let project = project();
    let run = |variables: &str, name: &str| {
        project.shell(&format!("{variables} cargo test --test budgeted {name}"))
    };
    for name in ["slow", "many_inputs"] {
        run("", name)
            .fails()
            .says("note: this check is heading for about")
            .says("`delta = 0.")
            .says("`budget = ");
    }
    run("HYPERPCTL_BASELINE=record", "recorded")
        .fails()
        .says("note: this recording is heading for about")
        .says("`delta = 0.");
    run("HYPERPCTL_BUDGET=6s", "slow")
        .fails()
        .says("the `budget` of 6s is longer than the `timeout` of 5s");
    let budgeted =
        run("HYPERPCTL_BUDGET=1ms HYPERPCTL_TIMEOUT=1h HYPERPCTL_REPORT=reports", "slow");
    budgeted.passes().says("holds: P == 0.5 to within 0.1").never_says("heading for");
    project.shell("grep -r 'reached_delta.: 0.1,' reports").passes();
}
