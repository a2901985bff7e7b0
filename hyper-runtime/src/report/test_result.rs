//! How a test ended, and the words for it.

use std::time::{Duration, SystemTime};

use super::{Report, Verdict};
use crate::error::Error;

/// Which test it is, and what it expects.
#[derive(Clone)]
pub(crate) struct TestIdentity {
    /// As the runner prints it.
    pub name: String,
    pub package: &'static str,
    /// As in Cargo's flags: `lib`, `test` and so on.
    pub target_kind: &'static str,
    pub target_name: String,
    pub file: &'static str,
    pub line: u32,
    pub expected: Verdict,
}

impl TestIdentity {
    /// As in `shop, test checkout`.
    pub fn origin(&self) -> String {
        format!("{}, {} {}", self.package, self.target_kind, self.target_name)
    }
}

/// What the report files of one test tell.
pub(crate) struct TestRecord<'a> {
    pub test: &'a TestIdentity,
    /// The name of its files, without their endings.
    pub stem: &'a str,
    pub started: SystemTime,
    /// `None` while the check runs.
    pub outcome: Option<&'a TestResult>,
}

impl TestRecord<'_> {
    pub(super) fn started(&self) -> String {
        humantime::format_rfc3339_seconds(self.started.max(SystemTime::UNIX_EPOCH)).to_string()
    }
}

pub(crate) struct TestResult {
    pub test: TestIdentity,
    pub result: Result<Report, Error>,
    pub elapsed: Duration,
    /// The seed, if it was drawn for this run and so is written nowhere else.
    pub drawn_seed: Option<u64>,
    /// The shell command that gives the same result; none if the settings could not be read.
    pub replay: Option<String>,
}

impl TestResult {
    pub fn verdict(&self) -> Option<Verdict> {
        self.result.as_ref().ok().map(Report::verdict)
    }

    pub fn passed(&self) -> bool {
        self.verdict() == Some(self.test.expected)
    }

    /// The verdict, and how it stands to `expect = violated`.
    pub fn headline(&self) -> String {
        match (self.verdict(), self.test.expected) {
            (None, _) => "error".into(),
            (Some(verdict), Verdict::Holds) => verdict.to_string(),
            (Some(verdict), _) if self.passed() => format!("{verdict}, as expected"),
            (Some(verdict), _) => format!("{verdict}, but a violation was expected"),
        }
    }

    /// One line, to follow the headline.
    pub fn summary(&self) -> String {
        let summary = match &self.result {
            Ok(report) => report.summary(),
            Err(error) => error.to_string().lines().next().unwrap_or_default().into(),
        };
        let seed = self.drawn_seed.map(|seed| format!("; seed {seed}")).unwrap_or_default();
        format!("{summary}{seed}; {}", time(self.elapsed))
    }

    /// Why the test failed, if it did. It ends with the command that replays it.
    pub fn failure(&self) -> Option<String> {
        if self.passed() {
            return None;
        }
        let place = format!("{}:{}", self.test.file, self.test.line);
        let mut paragraphs = match &self.result {
            Ok(report) => {
                let opening = match report.verdict {
                    Verdict::Holds => format!(
                        "The property holds, but its attribute at {place} says `expect = violated`."
                    ),
                    Verdict::Violated => "The property is violated.".into(),
                    Verdict::Inconclusive => "The check is inconclusive.".into(),
                };
                vec![opening, report.explanation()]
            }
            Err(error) => {
                let opening = format!("The property at {place} could not be checked.");
                let backtrace = error.backtrace.iter().map(|trace| format!("Backtrace:\n{trace}"));
                let cause = [error.to_string()].into_iter().chain(backtrace);
                [opening].into_iter().chain(cause.map(|text| indented(&text))).collect()
            }
        };
        let replay = |command: &String| format!("To replay:\n{}", indented(command));
        paragraphs.extend(self.replay.iter().map(replay));
        Some(paragraphs.join("\n\n"))
    }
}

fn indented(text: &str) -> String {
    Vec::from_iter(text.lines().map(|line| format!("  {line}"))).join("\n")
}

pub(super) fn time(elapsed: Duration) -> String {
    match elapsed.as_secs_f64() {
        seconds @ ..0.01 => format!("{:.1} ms", seconds * 1e3),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{seconds:.1} s"),
    }
}
