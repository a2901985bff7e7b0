//! One test, from its settings to its last word. Both harnesses come here.

use std::sync::Once;
use std::time::{Duration, Instant};

use super::cargo::quoted;
use super::console::{Colour, Console};
use super::entry::Entry;
use super::environment::Environment;
use super::files::ReportFiles;
use super::progress;
use crate::check::RunOptions;
use crate::report::{Report, TestResult, Verdict};
use crate::sampler::SampleHost;

/// From here on it is worth saying that the check ran unoptimised.
const SLOW: Duration = Duration::from_secs(1);

/// Prints the verdict line. The error is for the runner's list of failures.
pub(super) fn run(entry: Entry, host: &dyn SampleHost, console: &Console) -> Result<(), String> {
    let environment = Environment::of_process();
    let test = entry.identity();
    let files = environment.report_directory().map(|path| ReportFiles::new(path, &test));
    let traces = files.is_some();
    if let Some(files) = &files {
        // A directory that cannot be written is reported below, after the verdict.
        let _ = files.write(&test, None);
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
                on_notice: &|notice| console.print(&format!("{}: {notice}", test.name)),
            })
        })
    });
    let outcome = TestResult {
        test,
        result,
        elapsed: started.elapsed(),
        drawn_seed: seed.filter(|_| environment.has_random_seed()),
        replay: seed.map(|seed| replay_command(entry, &environment, seed)),
    };
    console.print(&(announcement(&outcome, console) + &speed_hint(entry, &outcome, console)));

    let unwritten = files.and_then(|files| files.write(&outcome.test, Some(&outcome)).err());
    let failures = Vec::from_iter(unwritten.into_iter().chain(outcome.failure()));
    if failures.is_empty() { Ok(()) } else { Err(failures.join("\n\n")) }
}

/// The verdict line, and a line for each warning.
fn announcement(outcome: &TestResult, console: &Console) -> String {
    let colour = match outcome.verdict() {
        _ if outcome.passed() => Colour::Green,
        Some(Verdict::Inconclusive) => Colour::Yellow,
        _ => Colour::Red,
    };
    let headline = console.paint(&outcome.headline(), colour);
    let mut lines = format!("{}: {headline}; {}", outcome.test.name, outcome.summary());
    for warning in outcome.result.iter().flat_map(Report::warnings) {
        lines += &format!("\n  {}: {warning}", console.paint("warning", Colour::Yellow));
    }
    lines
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
fn speed_hint(entry: Entry, outcome: &TestResult, console: &Console) -> String {
    static GIVEN: Once = Once::new();
    let build = &entry.declaration.build;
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
