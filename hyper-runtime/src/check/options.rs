//! What a harness asks of a check, and is told by it.

use crate::config::Config;
use crate::report::Estimate;
use crate::sampler::{LocalHost, SampleHost};

/// How a check stands while it runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub samples: u64,
    /// The estimates of a comparison that is still open.
    pub estimates: Vec<Estimate>,
}

/// The settings of a check, and what a harness wants of it besides. Only the settings change the result.
#[derive(Clone, Copy)]
pub struct RunOptions<'a> {
    pub(crate) config: &'a Config,
    pub(crate) host: &'a dyn SampleHost,
    /// Whether to keep each comparison's history.
    pub(crate) traces: bool,
    /// Called now and then.
    pub(crate) on_progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// Called at once with news that the user should not have to wait for, such as a forecast of cost.
    pub(crate) on_notice: &'a (dyn Fn(&str) + Sync),
}

impl<'a> RunOptions<'a> {
    pub(crate) fn plain(config: &'a Config) -> Self {
        let on_notice = &|notice: &str| eprintln!("hyperpctl: {notice}");
        RunOptions { config, host: &LocalHost, traces: false, on_progress: None, on_notice }
    }
}
