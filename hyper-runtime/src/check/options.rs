//! The options that a harness passes to a check, and the progress that it gets back.

use std::time::{Duration, Instant};

use super::baseline::{BaselineMode, BaselineStore};
use crate::config::Config;
use crate::report::{Estimate, Expectation};
use crate::sampler::{LocalHost, SampleHost};

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// The state of a running check, for the progress line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub samples: u64,
    /// The estimates of a comparison that is still open.
    pub estimates: Vec<Estimate>,
    /// While baselines are being recorded, this is about how many samples they will take.
    pub recording: Option<f64>,
    /// How far a quantifier over drawn inputs has got, in words.
    pub inputs: Option<String>,
    /// What is left of the time budget, if there is one.
    pub time_left: Option<Duration>,
    /// The narrowest δ that the budget has reached so far.
    pub delta: Option<f64>,
}

/// The time after which a check ends, and the setting that it comes from.
#[derive(Clone, Copy)]
pub(crate) enum TimeLimit {
    Timeout(Duration),
    /// The end of a budget counts as the end of `max_samples` does.
    Budget(Duration),
}

/// The settings of a check, and what a harness wants of it besides. Only the settings and the
/// baselines change the result.
#[derive(Clone, Copy)]
pub struct RunOptions<'a> {
    pub(crate) config: &'a Config,
    pub(crate) host: &'a dyn SampleHost,
    /// This is `None` outside a test.
    pub(crate) baselines: Option<&'a dyn BaselineStore>,
    pub(crate) expected: Expectation,
    /// This takes the place of `timeout`, in one round of a budget.
    pub(crate) time_limit: Option<TimeLimit>,
    /// Whether an earlier round of a budget has already done what `HYPERPCTL_BASELINE=update` asks for.
    pub(crate) is_updated: bool,
    /// Whether to keep each comparison's history.
    pub(crate) traces: bool,
    /// This is called about ten times a second.
    pub(crate) on_progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// This is called at once with news that should not wait for the verdict, such as a forecast of cost.
    pub(crate) on_notice: &'a (dyn Fn(&str) + Sync),
}

impl<'a> RunOptions<'a> {
    pub(crate) fn ends_with_budget(&self) -> bool {
        matches!(self.time_limit, Some(TimeLimit::Budget(_)))
    }

    pub(crate) fn baseline_mode(&self) -> BaselineMode {
        match self.baselines.map_or(BaselineMode::Check, BaselineStore::mode) {
            BaselineMode::Update if self.is_updated => BaselineMode::Record,
            mode => mode,
        }
    }

    /// Updates the progress line, unless it was `reported` a moment ago.
    pub(crate) fn show_progress(
        &self,
        reported: &mut Instant,
        progress: impl FnOnce() -> Progress,
    ) {
        if let Some(on_progress) = self.on_progress
            && reported.elapsed() >= PROGRESS_PERIOD
        {
            on_progress(progress());
            *reported = Instant::now();
        }
    }

    pub(crate) fn plain(config: &'a Config) -> Self {
        let on_notice = &|notice: &str| eprintln!("hyperpctl: {notice}");
        RunOptions {
            config,
            host: &LocalHost,
            baselines: None,
            expected: Expectation::Holds,
            time_limit: None,
            is_updated: false,
            traces: false,
            on_progress: None,
            on_notice,
        }
    }
}
