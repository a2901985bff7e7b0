//! Shows that a long check is still running, and where.

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::console::Console;
use crate::abridge::one_line;
use crate::check::Progress;
use crate::report::Number;
use crate::sampler::RunningSample;

/// How long to wait before the first progress line, and between later ones.
struct Waits {
    first: Duration,
    later: Duration,
}

const ON_A_TERMINAL: Waits =
    Waits { first: Duration::from_millis(500), later: Duration::from_millis(200) };
const IN_A_LOG: Waits = Waits { first: Duration::from_secs(10), later: Duration::from_secs(30) };

/// Parallel checks share a terminal's last row: the one that takes it keeps it until it ends.
static LAST_ROW: Mutex<()> = Mutex::new(());

pub(super) struct ProgressLine<'a> {
    label: &'a str,
    console: &'a Console,
    /// Whether to say nothing unless a sample is slow.
    is_quiet: bool,
    started: Instant,
    /// The time from `started` at which the next line is shown.
    due: Duration,
    row: Option<MutexGuard<'static, ()>>,
}

impl<'a> ProgressLine<'a> {
    pub fn new(label: &'a str, console: &'a Console, is_quiet: bool) -> Self {
        let started = Instant::now();
        let due = Self::waits(console).first;
        ProgressLine { label, console, is_quiet, started, due, row: None }
    }

    /// Shows a line if one is due. `progress` is `None` while the formula is being built, and
    /// `slow` is a slow sample with the time that it has run.
    pub fn update(
        &mut self,
        progress: Option<&Progress>,
        slow: Option<&(RunningSample, Duration)>,
        slow_set_up: Option<(&str, Duration)>,
    ) {
        let elapsed = self.started.elapsed();
        if elapsed < self.due || (self.is_quiet && slow.is_none() && slow_set_up.is_none()) {
            return;
        }
        self.due = elapsed + Self::waits(self.console).later;
        let state = match (slow, slow_set_up, progress) {
            (Some((sample, time)), ..) => format!(
                "sample {}{} has not ended after {} s, in `{}`",
                sample.address.sample,
                sample.input().after(" for "),
                time.as_secs(),
                one_line(sample.term)
            ),
            (None, Some((input, time)), _) => {
                format!("a source or a `let`{input} has not ended after {} s", time.as_secs())
            }
            (None, None, Some(progress)) => describe_budget(progress) + &describe(progress),
            (None, None, None) => "the function has not returned its formula".into(),
        };
        let line = format!("{}: running for {} s; {state}", self.label, elapsed.as_secs());
        if !self.console.is_terminal {
            return self.console.print(&line);
        }
        self.row = self.row.take().or_else(|| LAST_ROW.try_lock().ok());
        if self.row.is_some() {
            self.console.print_transient(&line);
        }
    }

    /// Prints a line that stays.
    pub fn notice(&self, text: &str) {
        if !self.is_quiet {
            self.console.print(&format!("{}: note: {text}", self.label));
        }
    }

    fn waits(console: &Console) -> Waits {
        if console.is_terminal { ON_A_TERMINAL } else { IN_A_LOG }
    }
}

fn describe(progress: &Progress) -> String {
    let samples = Number::count(progress.samples, "sample");
    if let Some(goal) = progress.recording {
        let goal = if goal.is_finite() { format!(" of about {goal:.0}") } else { String::new() };
        return format!("recording baselines, {samples}{goal}");
    }
    if let Some(inputs) = &progress.inputs {
        return format!("{samples}; {inputs}");
    }
    match progress.estimates.last() {
        Some(estimate) => format!("{samples}; estimate so far {}", estimate.brief()),
        None => samples,
    }
}

fn describe_budget(progress: &Progress) -> String {
    let Some(left) = progress.time_left else { return String::new() };
    let delta =
        progress.delta.map_or("no δ yet".into(), |delta| format!("δ {} so far", Number(delta)));
    match left.as_secs_f64() {
        0.0 => format!("{delta}, past the budget; "),
        seconds => format!("{delta}, {} s left; ", seconds.ceil()),
    }
}
