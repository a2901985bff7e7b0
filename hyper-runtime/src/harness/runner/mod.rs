//! `main!`: runs every declared property of a test target that has `harness = false`.

mod aligned;
mod options;
#[cfg(feature = "mpi")]
mod ranks;
pub mod registry;

use std::env;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Completion, Failed, FormatSetting, Trial};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::console::{self, Console};
use super::declaration::DeclaredTest;
use super::test_run;
use super::watchdog::TestHost;
use crate::sampler::LocalHost;
use options::Options;

/// libtest exits with this code when a test fails.
const FAILURE: u8 = 101;

const NO_PROPERTY: &str = "`hyperpctl::main!()` found no `#[hyperproperty]`.\n\
    Declare them in this test target or its modules, and run it with `cargo test`. \
    Those of another crate, the package's library included, are not compiled into it.";

/// A function that says where a test's samples are drawn.
type HostFactory = fn(DeclaredTest) -> Arc<dyn TestHost>;

pub fn main() -> ExitCode {
    let passed = try_main().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        false
    });
    if passed { ExitCode::SUCCESS } else { ExitCode::from(FAILURE) }
}

/// Returns `true` if no test failed.
fn try_main() -> Result<bool, String> {
    let options = Options::parse(env::args_os())?;
    let tests = registry::tests();
    // nextest lists every target first, and one that fails to list would stop its whole run.
    if tests.is_empty() && !options.arguments.list {
        return Err(NO_PROPERTY.into());
    }
    #[cfg(feature = "mpi")]
    if let Some(session) = crate::cluster::MpiSession::join()? {
        warn_of_unjoined_tasks(session.ranks());
        return Ok(ranks::run(&session, options, tests));
    }
    warn_of_unjoined_tasks(1);
    Ok(run(&options, tests, |_| Arc::new(LocalHost)))
}

fn warn_of_unjoined_tasks(ranks: usize) {
    let count = |name| env::var(name).ok()?.parse::<usize>().ok();
    let tasks = count("SLURM_STEP_NUM_TASKS").or_else(|| count("SLURM_NTASKS")).unwrap_or(1);
    if tasks > 1 && ranks == 1 && count("SLURM_PROCID").unwrap_or(0) == 0 {
        let fix = if cfg!(feature = "mpi") { "" } else { "build with the feature `mpi`, and " };
        eprintln!(
            "warning: Slurm has {tasks} tasks, but MPI has not joined them, so this one does all \
             the work itself: {fix}start them with `srun --mpi=pmix` or `mpirun`"
        );
    }
}

fn run(options: &Options, tests: Vec<DeclaredTest>, host_for: HostFactory) -> bool {
    let (mut selected, others): (Vec<_>, Vec<_>) = tests
        .into_iter()
        .partition(|test| options.selects(&test.name(), test.declaration.is_ignored));
    let Arguments { list, quiet, format, test_threads, ref logfile, .. } = options.arguments;
    if let Some(seed) = options.shuffle_seed
        && !list
    {
        eprintln!("shuffle seed: {seed}");
        selected.shuffle(&mut rand_pcg::Pcg64::seed_from_u64(seed));
    }

    let is_pretty = !list && !quiet && format.is_none_or(|format| format == FormatSetting::Pretty);
    if is_pretty && test_threads == Some(1) && logfile.is_none() && console::streams_are_joined() {
        return aligned::run(options, &selected, others.len(), host_for);
    }
    // libtest-mimic takes one filter at most. It is told which tests to skip, and so counts them.
    let skip = others.iter().map(|test| test.name()).collect();
    let arguments = Arguments { exact: true, skip, ..options.arguments.clone() };
    let trials = selected.into_iter().chain(others).map(|test| trial(test, options, host_for));
    !libtest_mimic::run(&arguments, trials.collect()).has_failed()
}

fn trial(test: DeclaredTest, options: &Options, host_for: HostFactory) -> Trial {
    let name = test.name();
    let is_ignored = test.declaration.is_ignored;
    // Only a test that runs can give libtest-mimic a reason.
    if let Some(reason) = test.declaration.ignore_reason
        && options.ignores(is_ignored)
    {
        return Trial::ignorable_test(name, move || Ok(Completion::ignored_with(reason)));
    }
    let run = move || {
        let console = Console::new(None);
        let output = test_run::run(test, host_for(test), &console);
        console.print(&format!("{}: {}", test.name(), output.verdict_lines));
        let Some(failure) = output.failure else { return Ok(()) };
        let Some(text) = test_run::failure_for_nextest(&failure) else {
            return Err(failure.into());
        };
        console.print(&format!("\n{text}"));
        Err(Failed::without_message())
    };
    Trial::test(name, run).with_ignored_flag(is_ignored)
}
