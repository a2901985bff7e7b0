//! One test, from its settings to its last word. Both harnesses come here.

use std::sync::Once;
use std::time::{Duration, Instant};

use super::cargo::quoted;
use super::console::{Colour, Console};
use super::entry::Entry;
use super::environment::Environment;
use super::files::Record;
use super::progress;
use super::test_result::TestResult;
use crate::check::RunOptions;
use crate::sampler::SampleHost;

/// From here on it is worth saying that the check ran unoptimised.
const SLOW: Duration = Duration::from_secs(1);

/// Prints the verdict line. The error is for the runner's list of failures.
pub(super) fn run(entry: Entry, host: &dyn SampleHost, console: &Console) -> Result<(), String> {
    let environment = Environment::of_process();
    let files = environment.report_directory().map(|path| (Record::unfinished(entry), path));
    let traces = files.is_some();
    if let Some((record, path)) = &files {
        // A directory that cannot be written is reported below, after the verdict.
        let _ = record.write(path);
    }

    let config = entry.config().and_then(|config| environment.apply(config));
    let seed = config.as_ref().ok().map(|config| config.seed);
    let started = Instant::now();
    let result = config.and_then(|config| {
        progress::watch(&entry.name(), console, |on_progress| {
            entry.check(RunOptions {
                config: &config,
                host,
                traces,
                on_progress: Some(on_progress),
            })
        })
    });
    let outcome = TestResult {
        entry,
        result,
        elapsed: started.elapsed(),
        drawn_seed: seed.filter(|_| environment.has_random_seed()),
        replay: seed.map(|seed| replay_command(entry, &environment, seed)),
    };
    console.print(&(outcome.announcement(console) + &speed_hint(&outcome, console)));

    let unwritten = files.and_then(|(record, path)| record.finished(&outcome).write(&path).err());
    let failures = Vec::from_iter(unwritten.into_iter().chain(outcome.failure()));
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n\n")) }
}

fn replay_command(entry: Entry, environment: &Environment, seed: u64) -> String {
    let mut words = entry.declaration.build.command(&entry.target());
    words.extend(["--".into(), entry.name(), "--exact".into()]);
    words.extend(entry.declaration.is_ignored.then(|| "--include-ignored".into()));
    let variables = environment.replaying(seed);
    let variables = variables.iter().map(|(name, value)| format!("{name}={}", quoted(value)));
    Vec::from_iter(variables.chain(words.iter().map(|word| quoted(word)))).join(" ")
}

/// Empty, but for the first slow and unoptimised check of this process.
fn speed_hint(outcome: &TestResult, console: &Console) -> String {
    static GIVEN: Once = Once::new();
    let build = &outcome.entry.declaration.build;
    let mut hint = String::new();
    if build.is_unoptimised && outcome.elapsed >= SLOW {
        GIVEN.call_once(|| {
            hint = format!(
                "\n  {}: this check ran unoptimised. To speed it up, put this in the workspace's \
                 Cargo.toml:\n    [profile.{}]\n    opt-level = 2",
                console.paint("hint", Colour::Yellow),
                build.profile()
            );
        });
    }
    hint
}
