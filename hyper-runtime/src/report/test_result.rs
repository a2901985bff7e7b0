//! How a test ended, with its headline and its failure message.

use std::time::{Duration, SystemTime};

use super::{Report, Verdict, with_warnings};
use crate::error::Error;

/// A verdict line should have fewer characters than this. A failure message and a report page have the whole of it.
const LINE_CHARS: usize = 140;
/// This much of a line is kept for its time, so that the time never changes the rest.
const TIME_CHARS: usize = 9;

/// What a check's warnings do to its test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum WarningLevel {
    Allow,
    Warn,
    Deny,
}

impl WarningLevel {
    pub(crate) const ALL: [Self; 3] = [Self::Allow, Self::Warn, Self::Deny];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Allow => "allow",
            Self::Warn => "warn",
            Self::Deny => "deny",
        }
    }
}

/// The attribute's `expect`: which outcome of the check makes the test pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expectation {
    /// The property must hold.
    Holds,
    /// The property must be violated.
    Violated,
    /// The property must hold, or `max_samples` must end before there is a verdict.
    NotViolated,
}

impl Expectation {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Violated => "violated",
            Self::NotViolated => "not_violated",
        }
    }

    fn is_met_by(self, report: &Report) -> bool {
        match report.verdict {
            Verdict::Holds => self != Self::Violated,
            Verdict::Violated => self == Self::Violated,
            Verdict::Inconclusive => self == Self::NotViolated && report.lacks_only_samples,
        }
    }
}

pub(crate) struct ReplayCommand {
    pub line: String,
    /// Whether `line` repeats Cargo's own options, and so is sure to build the same code.
    pub has_cargos_options: bool,
}

impl ReplayCommand {
    pub(super) fn caveat(&self) -> Option<&'static str> {
        (!self.has_cargos_options).then_some(
            "The test could not see Cargo's options. If you gave `--workspace`, `--profile`, \
             `--target` or the features of another package, repeat them.",
        )
    }
}

/// The name and location of a test, and the verdict that it expects.
#[derive(Clone)]
pub(crate) struct TestIdentity {
    /// The test's name as the runner prints it.
    pub name: String,
    pub package: &'static str,
    /// The kind of target as Cargo's flags name it: `lib`, `test` and so on.
    pub target_kind: &'static str,
    pub target_name: String,
    pub file: &'static str,
    pub line: u32,
    pub expected: Expectation,
}

impl TestIdentity {
    /// Names the package and the target, as in `shop, test checkout`.
    pub fn origin(&self) -> String {
        format!("{}, {} {}", self.package, self.target_kind, self.target_name)
    }
}

/// Everything that goes into one test's report files.
pub(crate) struct TestRecord<'a> {
    pub test: &'a TestIdentity,
    /// The name of the test's files, without their extensions.
    pub stem: &'a str,
    pub started: SystemTime,
    /// There is no result while the check runs.
    pub result: Option<&'a TestResult>,
}

impl TestRecord<'_> {
    pub(super) fn started(&self) -> String {
        humantime::format_rfc3339_seconds(self.started.max(SystemTime::UNIX_EPOCH)).to_string()
    }
}

pub(crate) struct TestResult {
    pub test: TestIdentity,
    pub report: Result<Report, Error>,
    pub warning_level: WarningLevel,
    /// The names of the warnings that the attribute's `allow` hides.
    pub allowed_warnings: &'static [&'static str],
    pub elapsed: Duration,
    /// The seed, if it was drawn for this run and so is written nowhere else.
    pub drawn_seed: Option<u64>,
    /// There is no command if the settings could not be read, or if a sample did not repeat.
    pub replay: Option<ReplayCommand>,
}

impl TestResult {
    pub fn verdict(&self) -> Option<Verdict> {
        self.report.as_ref().ok().map(Report::verdict)
    }

    /// Returns the report's warnings, without those that the test allows.
    pub fn warnings(&self) -> Vec<&str> {
        let Ok(report) = &self.report else { return Vec::new() };
        let is_shown = |name| {
            self.warning_level != WarningLevel::Allow && !self.allowed_warnings.contains(name)
        };
        let named = report.warning_names.iter().zip(&report.warnings);
        named.filter(|(name, _)| is_shown(*name)).map(|(_, text)| text.as_str()).collect()
    }

    pub fn passed(&self) -> bool {
        self.is_as_expected()
            && (self.warning_level != WarningLevel::Deny || self.warnings().is_empty())
    }

    fn is_as_expected(&self) -> bool {
        self.report.as_ref().is_ok_and(|report| self.test.expected.is_met_by(report))
    }

    /// Returns the start of the verdict line, such as `violated with 1 warning, as expected`.
    pub fn headline(&self) -> String {
        let Some(verdict) = self.verdict() else { return "error".into() };
        let warnings = with_warnings(self.warnings().len());
        let is_unproved = verdict == Verdict::Inconclusive && self.is_as_expected();
        let outcome = if is_unproved {
            format!("not violated{warnings}, and nothing was proved")
        } else {
            format!("{verdict}{warnings}")
        };
        let remark = match (self.is_as_expected(), self.test.expected) {
            (true, _) if !self.passed() => ", but warnings are denied",
            (true, Expectation::Violated) => ", as expected",
            (false, Expectation::Violated) => ", but a violation was expected",
            _ => "",
        };
        outcome + remark
    }

    /// Returns the rest of the verdict line, after the headline.
    pub fn summary(&self) -> String {
        let room = LINE_CHARS - TIME_CHARS - self.headline().chars().count() - ": ".len();
        let summary = match &self.report {
            Ok(report) => report.summary_within(room),
            Err(error) => error.to_string().lines().next().unwrap_or_default().into(),
        };
        let seed = self.drawn_seed.map(|seed| format!("; seed {seed}")).unwrap_or_default();
        format!("{summary}{seed}; {}", time(self.elapsed))
    }

    /// Returns the failure message, if the test failed. The message repeats the verdict line,
    /// because the model's own output may lie between the two.
    pub fn failure(&self) -> Option<String> {
        if self.passed() {
            return None;
        }
        let mut paragraphs = match &self.report {
            Ok(report) => self.explain(report),
            Err(error) => {
                let opening = format!("The property at {} could not be checked.", self.place());
                let mut paragraphs = vec![opening, indented(&error.to_string())];
                if let Some(trace) = &error.backtrace {
                    paragraphs.push(indented(&format!("Backtrace:\n{trace}")));
                }
                paragraphs
            }
        };
        if let Some(replay) = &self.replay {
            paragraphs.extend(replay.caveat().map(String::from));
            paragraphs.push(format!("{}:\n{}", self.replay_heading(), indented(&replay.line)));
        }
        Some(paragraphs.join("\n\n"))
    }

    fn explain(&self, report: &Report) -> Vec<String> {
        let state = match report.verdict {
            Verdict::Holds => "The property holds",
            Verdict::Violated => "The property is violated",
            Verdict::Inconclusive => "The check is inconclusive",
        };
        let mut paragraphs = vec![format!("{state}: {}.", report.summary())];
        let place = self.place();
        if self.is_as_expected() {
            paragraphs.push(format!("The test at {place} fails, since its warnings are denied."));
        } else {
            if report.verdict == Verdict::Holds {
                paragraphs.push(format!("But its attribute at {place} says `expect = violated`."));
            }
            paragraphs.push(report.explanation());
        }
        paragraphs.extend(self.warnings().iter().map(|warning| format!("  warning: {warning}")));
        paragraphs
    }

    pub(super) fn replay_heading(&self) -> &'static str {
        let is_external = self.report.as_ref().is_ok_and(|report| report.config.is_external());
        if is_external { "To run it again" } else { "To replay" }
    }

    fn place(&self) -> String {
        format!("{}:{}", self.test.file, self.test.line)
    }
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

pub(super) fn time(elapsed: Duration) -> String {
    match elapsed.as_secs_f64() {
        seconds @ ..0.01 => format!("{:.1} ms", seconds * 1e3),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{seconds:.1} s"),
    }
}
