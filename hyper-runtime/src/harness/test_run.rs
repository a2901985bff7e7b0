//! Runs one test, from reading its settings to writing its files. Both harnesses come here.

use std::env;
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use super::baseline::BaselineFile;
use super::cargo_options::CargoOptions;
use super::console::{Colour, Console};
use super::declaration::DeclaredTest;
use super::environment::{Environment, Settings};
use super::files::ReportFiles;
use super::progress::ProgressLine;
use super::watchdog::{TestHost, WatchedCheck};
use super::{flags, replay};
use crate::abridge::printable_lines;
use crate::report::{Report, TestResult, Verdict};
use crate::sampler::{forget_panics, print_panics_at_once};

/// An unoptimised check that takes this long gets a hint.
const SLOW: Duration = Duration::from_secs(1);

/// What a runner prints about a test.
pub(super) struct TestOutput {
    /// The verdict line without the test's name, and any warnings and hints below it.
    pub verdict_lines: String,
    /// The text for the runner's list of failures, if the test failed.
    pub failure: Option<String>,
}

/// Under nextest, a failure goes to standard error and begins with `Error: `. Only there does nextest
/// look for the text of JUnit's `<failure>`, and it takes the first line for the message.
pub(super) fn failure_for_nextest(failure: &str) -> Option<String> {
    env::var_os("NEXTEST").map(|_| format!("Error: {failure}"))
}

pub(super) fn run(test: DeclaredTest, host: Arc<dyn TestHost>, console: &Console) -> TestOutput {
    forget_panics();
    if flags::has(&["--nocapture", "--no-capture"]) {
        print_panics_at_once();
    }
    let environment = Environment::of_process();
    let identity = test.identity();
    let files = environment.report_directory().map(|path| ReportFiles::new(path, &identity));
    if let Some(files) = &files {
        // A directory that cannot be written is reported below, with the verdict.
        let _ = files.write(&identity, None);
    }

    let declared = test.declaration.warnings;
    let settings =
        test.config().and_then(|config| environment.apply(Settings { config, warnings: declared }));
    let seed = settings.as_ref().ok().map(|settings| settings.config.seed);
    let warning_level = settings.as_ref().map_or(declared, |settings| settings.warnings);
    let started = Instant::now();
    let mut baselines = None;
    let report = settings.and_then(|Settings { config, .. }| {
        baselines = Some(Arc::new(BaselineFile::of_test(test, environment.baseline_mode()?)));
        let line = ProgressLine::new(&identity.name, console, false);
        WatchedCheck { test, config, host, traces: files.is_some(), baselines: baselines.clone() }
            .run(line)
    });
    let is_repeatable = report.as_ref().map_or(true, |report: &Report| report.is_repeatable);
    let round = match &report {
        Ok(report) => report.config.round,
        Err(error) => error.round.as_deref().copied(),
    };
    let result = TestResult {
        test: identity,
        report,
        warning_level,
        allowed_warnings: test.declaration.allowed_warnings,
        elapsed: started.elapsed(),
        drawn_seed: if environment.has_random_seed() { seed } else { None },
        replay: match seed {
            Some(seed) if is_repeatable => Some(replay::command(test, &environment, seed, round)),
            _ => None,
        },
    };

    let unwritten = files.and_then(|files| files.write(&result.test, Some(&result)).err());
    let mut failures: Vec<_> = unwritten.into_iter().chain(result.failure()).collect();
    if !result.passed() && result.verdict() == Some(Verdict::Violated) {
        failures.extend(baselines.and_then(|file| file.how_to_accept()));
    }
    TestOutput {
        verdict_lines: verdict_lines(&result, console) + &speed_hint(test, &result, console),
        failure: (!failures.is_empty()).then(|| printable_lines(&failures.join("\n\n"))),
    }
}

fn verdict_lines(result: &TestResult, console: &Console) -> String {
    let colour = match result.verdict() {
        Some(Verdict::Inconclusive) => Colour::Yellow,
        _ if result.passed() && result.warnings().is_empty() => Colour::Green,
        _ if result.passed() => Colour::Yellow,
        _ => Colour::Red,
    };
    let summary = printable_lines(&result.summary());
    let mut lines = format!("{}: {summary}", console.paint(&result.headline(), colour));
    for warning in result.warnings().into_iter().map(printable_lines) {
        lines += &format!("\n  {}: {warning}", console.paint("warning", Colour::Yellow));
    }
    lines
}

/// Returns a hint for the first slow and unoptimised check of this process, and otherwise nothing.
fn speed_hint(test: DeclaredTest, result: &TestResult, console: &Console) -> String {
    static GIVEN: Once = Once::new();
    let mut hint = String::new();
    if test.declaration.build.is_unoptimised && result.report.is_ok() && result.elapsed >= SLOW {
        GIVEN.call_once(|| {
            hint = format!(
                "\n  {}: this check ran unoptimised. To speed it up, put this in the workspace's \
                 Cargo.toml:\n    [profile.{}]\n    opt-level = 2",
                console.paint("hint", Colour::Yellow),
                CargoOptions::of_parent().as_ref().map_or("test", CargoOptions::profile)
            );
        });
    }
    hint
}
