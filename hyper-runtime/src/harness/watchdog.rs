//! Runs a check on a thread of its own while this one watches the time.
//!
//! A check ends itself at its timeout, but only between steps of the model. If the model blocks
//! or loops, nothing can stop its thread, so the thread is abandoned and the test fails.

use std::panic;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::baseline::BaselineFile;
use super::declaration::DeclaredTest;
use super::progress::ProgressLine;
use crate::abridge::one_line;
use crate::check::baseline::{BaselineMode, BaselineStore};
use crate::check::budget::{self, Clock};
use crate::check::{Progress, RunOptions};
use crate::config::Config;
use crate::error::Error;
use crate::report::{Expectation, Report};
use crate::sampler::{Activity, LocalHost, RunningSample, SampleHost, spawn_detached};

const POLLING_PERIOD: Duration = Duration::from_millis(100);
/// A sample that has run for this long is named in the progress line. It counts as stuck once the
/// timeout is this far in the past.
const SLOW_SAMPLE: Duration = Duration::from_secs(1);
/// How long after its timeout a check may go on outside any sample, as when it writes its report.
const TIME_TO_FINISH: Duration = Duration::from_secs(10);

/// A host that a detached thread can own.
pub(super) trait TestHost: SampleHost + Send {
    /// Releases what the check shares with later ones. Its thread may still be running.
    fn abandon(&self) {}
}

impl TestHost for LocalHost {}

pub(super) struct WatchedCheck {
    pub test: DeclaredTest,
    pub config: Config,
    pub host: Arc<dyn TestHost>,
    pub traces: bool,
    /// A rank that only draws samples has no baselines.
    pub baselines: Option<Arc<BaselineFile>>,
}

/// What the check's thread sends to the thread that watches it.
enum Message {
    FormulaBuilt,
    Progress(Progress),
    Notice(String),
    Ended(Box<Result<Report, Error>>),
}

/// The samples that are running, the oldest first, and when each was first seen.
#[derive(Default)]
struct SampleAges(Vec<(RunningSample, Instant)>);

impl WatchedCheck {
    pub fn run(self, mut line: ProgressLine<'_>) -> Result<Report, Error> {
        let check = Arc::new(self);
        let activity = Activity::default();
        let (sender, messages) = mpsc::channel();
        let shared = Arc::clone(&check);
        let spawned = spawn_detached(check.test.name(), activity.clone(), move || {
            let _ = sender.send(Message::Ended(Box::new(shared.check(&sender))));
        });
        // If no thread can be started, the check runs without a watchdog.
        let Ok(thread) = spawned else { return check.check(&mpsc::channel().0) };

        let mut progress = None;
        let mut started = None;
        let mut ages = SampleAges::default();
        // The input that is being drawn or set up, and when it was first seen.
        let mut set_up: Option<(String, Instant)> = None;
        // A run that may write baselines has notices of what it wrote. In any other run, a notice
        // says what a pass would cost, which is no news to a test that needs no pass.
        let shows_notices = check.test.declaration.expected != Expectation::NotViolated
            || check.baselines.as_ref().is_some_and(|file| file.mode() != BaselineMode::Check);
        loop {
            match messages.recv_timeout(POLLING_PERIOD) {
                Ok(Message::FormulaBuilt) => {
                    progress = Some(Progress::default());
                    started = Some(Instant::now());
                }
                Ok(Message::Progress(latest)) => progress = Some(latest),
                Ok(Message::Notice(text)) if shows_notices => line.notice(&text),
                Ok(Message::Notice(_)) => {}
                Ok(Message::Ended(result)) => return *result,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    panic::resume_unwind(thread.join().expect_err("it sent no result"));
                }
            }
            let slow = ages.update(activity.running()).filter(|(_, age)| *age >= SLOW_SAMPLE);
            set_up = activity.unfinished_input().map(|input| input.after(" for ")).map(|input| {
                set_up.take().filter(|(old, _)| *old == input).unwrap_or((input, Instant::now()))
            });
            let slow_set_up = set_up.as_ref().map(|(input, seen)| (input.as_str(), seen.elapsed()));
            line.update(
                progress.as_ref(),
                slow.as_ref(),
                slow_set_up.filter(|it| it.1 >= SLOW_SAMPLE),
            );
            if let (Some(started), Some(timeout)) = (started, check.config.timeout) {
                let allowed = if slow.is_some() { SLOW_SAMPLE } else { TIME_TO_FINISH };
                if started.elapsed() >= timeout.saturating_add(allowed) {
                    check.host.abandon();
                    return Err(stuck(check.config.seed, timeout, slow, &activity));
                }
            }
        }
    }

    fn check(&self, sender: &Sender<Message>) -> Result<Report, Error> {
        let send = |message| drop(sender.send(message));
        self.test.check(&|property| {
            send(Message::FormulaBuilt);
            let on_progress = |progress| send(Message::Progress(progress));
            let options = RunOptions {
                expected: self.test.declaration.expected,
                time_limit: None,
                is_updated: false,
                config: &self.config,
                host: &*self.host,
                baselines: self.baselines.as_deref().map(|file| file as _),
                traces: self.traces,
                on_progress: Some(&on_progress),
                on_notice: &|text| send(Message::Notice(text.into())),
            };
            budget::check(property, options, Clock::Real)
        })
    }
}

impl SampleAges {
    /// Returns the oldest of `running`, and its age.
    fn update(&mut self, running: Vec<RunningSample>) -> Option<(RunningSample, Duration)> {
        let now = Instant::now();
        let first_seen = |sample: &RunningSample| {
            let is_same = |old: &RunningSample| {
                (old.address.sample, old.term) == (sample.address.sample, sample.term)
            };
            self.0.iter().find(|(old, _)| is_same(old)).map_or(now, |&(_, seen)| seen)
        };
        let seen: Vec<_> = running.iter().map(first_seen).collect();
        self.0 = running.into_iter().zip(seen).collect();
        self.0.sort_by_key(|&(_, seen)| seen);
        self.0.first().map(|(sample, seen)| (sample.clone(), now - *seen))
    }
}

fn stuck(
    seed: u64,
    timeout: Duration,
    slow: Option<(RunningSample, Duration)>,
    activity: &Activity,
) -> Error {
    let timeout = humantime::format_duration(timeout);
    let Some((sample, _)) = slow else {
        return Error::new(format!(
            "stuck outside any sample (seed {seed}), long after the timeout of {timeout}\n\
             Code in the formula, such as a quantifier's iterator or set-up, blocks or loops."
        ))
        .with_outer_input(&activity.unfinished_input().unwrap_or_default());
    };
    let number = sample.address.sample;
    let panic = sample
        .last_panic
        .as_ref()
        .map(|panic| format!("\nBefore that, its thread panicked at {panic}"));
    Error::new(format!(
        "stuck (seed {seed}, sample {number}) after the timeout of {timeout}, in `{}`\n\
         The model blocks or loops in this sample, or needs more time than `timeout` gives.{}",
        one_line(sample.term),
        panic.unwrap_or_default()
    ))
    .with_outer_input(&sample.input())
}
