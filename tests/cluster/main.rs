//! Runs this same binary under `mpirun`, on this machine alone.

mod subject;

use std::env;
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};

/// When it is set, this binary is the test target of a user.
const SUBJECT: &str = "CLUSTER_SUBJECT";

fn main() -> ExitCode {
    if env::var_os(SUBJECT).is_some() {
        return subject::run();
    }
    let tests: [(&str, fn()); 6] = [
        ("results_do_not_depend_on_the_ranks", results_do_not_depend_on_the_ranks),
        ("all_ranks_follow_the_rounds_of_a_budget", all_ranks_follow_the_rounds_of_a_budget),
        ("every_rank_draws", every_rank_draws),
        (
            "a_fault_on_a_worker_fails_that_property_alone",
            a_fault_on_a_worker_fails_that_property_alone,
        ),
        ("a_stuck_sample_fails_that_property_alone", a_stuck_sample_fails_that_property_alone),
        ("a_dead_worker_fails_the_run", a_dead_worker_fails_the_run),
    ];
    let trial = |(name, test): (&str, fn())| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    };
    let arguments = Arguments { test_threads: Some(1), ..Arguments::from_args() };
    libtest_mimic::run(&arguments, tests.map(trial).into()).exit_code()
}

struct Output {
    status: Option<i32>,
    stdout: String,
    /// Without their times.
    verdicts: Vec<String>,
}

/// Runs the properties whose names hold `filter`; with no ranks, without MPI.
fn run(ranks: Option<u32>, filter: &str) -> Output {
    let binary = env::current_exe().unwrap();
    let mut command = Command::new(if ranks.is_some() { "mpirun".into() } else { binary.clone() });
    if let Some(ranks) = ranks {
        command.args([
            "--allow-run-as-root",
            "--oversubscribe",
            "--bind-to",
            "none",
            "--timeout",
            "120",
        ]);
        command.args(["--mca", "btl", "self,vader", "-n", &ranks.to_string()]).arg(binary);
    }
    let output = command
        .args([filter, "--color", "never"])
        .env(SUBJECT, "1")
        .env("RUST_BACKTRACE", "0")
        .output()
        .expect("Open MPI is installed");
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!stderr.contains("time limit"), "it hung: {stderr}");
    let verdicts = stderr.lines().filter(|line| line.starts_with("subject::"));
    let verdicts = verdicts.filter(|line| !line.contains(": running for "));
    let verdicts = verdicts
        .map(|line| line.rsplit_once(';').map_or(line, |(rest, _)| rest).to_owned())
        .collect();
    Output { status: output.status.code(), stdout, verdicts }
}

impl Output {
    fn failures(&self) -> &str {
        &self.stdout
            [self.stdout.find("failures:").unwrap()..self.stdout.find("test result").unwrap()]
    }
}

fn results_do_not_depend_on_the_ranks() {
    let alone = run(None, "same_");
    // One of the lines is the early note that an input has no pass in sight.
    assert_eq!(alone.verdicts.len(), 21, "{:#?}", alone.verdicts);
    assert_eq!(
        alone.verdicts.iter().filter(|line| line.contains(": holds")).count(),
        13,
        "{:#?}",
        alone.verdicts
    );
    assert!(
        alone.failures().contains("too far") && alone.failures().contains("Opaque(0)"),
        "{}",
        alone.stdout
    );
    for ranks in 1..=3 {
        let spread = run(Some(ranks), "same_");
        assert_eq!(spread.verdicts, alone.verdicts, "{ranks} ranks");
        assert_eq!(spread.failures(), alone.failures(), "{ranks} ranks");
        assert_eq!(spread.status, Some(101));
    }
}

fn all_ranks_follow_the_rounds_of_a_budget() {
    let run = run(Some(2), "budget_");
    assert!(run.verdicts[0].contains("violated: P == 0.5 is false"), "{:?}", run.verdicts);
    assert!(run.verdicts[1].contains("holds: P == 0.5 to within"), "{:?}", run.verdicts);
}

fn every_rank_draws() {
    assert_eq!(run(None, "other_ranks_draw").status, Some(101));
    assert_eq!(run(Some(3), "other_ranks_draw").status, Some(0));
}

fn a_fault_on_a_worker_fails_that_property_alone() {
    let run = run(Some(2), "worker_");
    for message in [
        "step 0): only here",
        "on rank 1: ",
        "no data on this machine",
        "built a different formula",
        "timeout of 200ms",
        "the same samples do not show that on rank 0",
        "bad at ",
    ] {
        assert!(run.failures().contains(message), "no `{message}` in {}", run.stdout);
    }
    assert!(run.stdout.contains("1 passed; 6 failed"), "{}", run.stdout);
}

fn a_stuck_sample_fails_that_property_alone() {
    let run = run(Some(3), "stuck_");
    let errors = ["error: stuck (seed 0, sample ", "error: on rank 1: stuck (seed 0, sample "];
    for (verdict, error) in run.verdicts.iter().zip(errors) {
        assert!(verdict.contains(error) && verdict.contains("toss(rng)"), "{verdict}");
    }
    assert!(run.stdout.contains("1 passed; 2 failed"), "{}", run.stdout);
}

fn a_dead_worker_fails_the_run() {
    for filter in ["dies::quietly_false", "dies::quietly_true"] {
        assert_eq!(run(Some(1), filter).verdicts.len(), 1);
        let run = run(Some(3), filter);
        assert_ne!(run.status, Some(0), "{}", run.stdout);
        assert_eq!(run.verdicts, [""; 0]);
    }
}
