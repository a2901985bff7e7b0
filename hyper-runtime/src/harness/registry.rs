//! `main!`: runs every declared property of a test target that has `harness = false`.

use std::env;
use std::process::ExitCode;

use libtest_mimic::{Arguments, FormatSetting, Trial};

use super::console::Console;
use super::entry::{Declaration, Entry};
use super::trial;
use crate::sampler::{LocalHost, SampleHost};

/// As libtest's.
const FAILURE: u8 = 101;

pub struct Registration(pub &'static Declaration);

inventory::collect!(Registration);

/// Sorted by name.
fn entries() -> Vec<Entry> {
    let declared = inventory::iter::<Registration>().flat_map(|&Registration(declaration)| {
        declaration.cases.iter().map(move |case| Entry { declaration, case })
    });
    let mut entries = Vec::from_iter(declared);
    entries.sort_by_cached_key(|entry| entry.name());
    entries
}

pub fn main() -> ExitCode {
    let arguments = arguments();
    let entries = entries();
    #[cfg(feature = "mpi")]
    if let Some(job) = crate::cluster::Job::join() {
        return take_part(&job, arguments, &entries);
    }
    run(&arguments, &entries, |_| Box::new(LocalHost))
}

/// Rank 0 runs the tests, on this thread, and the other ranks draw samples for it.
#[cfg(feature = "mpi")]
fn take_part(job: &crate::cluster::Job, arguments: Arguments, entries: &[Entry]) -> ExitCode {
    use crate::cluster::{Leader, serve};
    if !job.is_worker() {
        let arguments = Arguments { test_threads: Some(1), ..arguments };
        return run(&arguments, entries, |entry| Box::new(Leader(entry.name())));
    }
    serve(&|name, setting| match entries.iter().find(|entry| entry.name() == name) {
        Some(entry) => entry.check(setting),
        None => {
            Err(crate::Error::new("there is no such property: do all ranks run the same binary?"))
        }
    });
    ExitCode::SUCCESS
}

/// Gives the host for a test.
type HostFactory = fn(Entry) -> Box<dyn SampleHost>;

fn run(arguments: &Arguments, entries: &[Entry], host_for: HostFactory) -> ExitCode {
    if entries.is_empty() {
        eprintln!(
            "error: `hyperpctl::main!()` found no `#[hyperproperty]`.\n\
             Declare them in this test target or its modules, and run it with `cargo test`. \
             Those of another crate, the package's library included, are not compiled into it."
        );
        return ExitCode::from(FAILURE);
    }

    // On one thread libtest-mimic names a test before it runs it, padded to the longest name.
    let is_pretty = !arguments.quiet && arguments.format.is_none_or(|f| f == FormatSetting::Pretty);
    let is_named_first =
        is_pretty && arguments.test_threads == Some(1) && arguments.logfile.is_none();
    let is_listed = |entry: &&Entry| !arguments.is_filtered_out(&as_trial(**entry, None, host_for));
    let widths = entries.iter().filter(is_listed).map(|entry| entry.name().chars().count());
    let width = widths.max().filter(|_| is_named_first);
    let trials = entries.iter().map(|&entry| as_trial(entry, width, host_for));
    libtest_mimic::run(arguments, trials.collect()).exit_code()
}

fn arguments() -> Arguments {
    // libtest has two spellings of this flag, and libtest-mimic one.
    let words =
        env::args_os().map(|word| if word == "--no-capture" { "--nocapture".into() } else { word });
    let mut arguments = Arguments::from_iter(words);
    // Each check uses every core.
    arguments.test_threads = Some(arguments.test_threads.unwrap_or(1).max(1));
    arguments
}

/// `width` is that of the name in the line that the runner has begun, if it has.
fn as_trial(entry: Entry, width: Option<usize>, host_for: HostFactory) -> Trial {
    let run = move || {
        let unfinished = width.map(|width| format!("test {:width$} ... ", entry.name()));
        Ok(trial::run(entry, &*host_for(entry), &Console::new(unfinished))?)
    };
    Trial::test(entry.name(), run).with_ignored_flag(entry.declaration.is_ignored)
}
