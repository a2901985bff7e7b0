//! Tells the user how a check is going: its progress, its notices and the history for its plots.

use std::time::{Duration, Instant};

use super::diagnose::{Outlook, growth_for, long_check};
use super::judge::Judge;
use super::{Progress, Run, RunOptions};
use crate::config::Config;
use crate::report::{Detail, Estimate, Moment};

/// A check that is still open after this many samples gives its terms' forecasts of cost.
const FORECAST_SAMPLES: u64 = 1000;
/// After this many samples, the open comparisons say whether a pass is in sight.
const OUTLOOK_SAMPLES: u64 = 1 << 14;
/// From this limit on the samples, it is worth saying early that it cannot suffice.
const LONG_LIMIT: u64 = 100_000;
/// The forecast of time looks at this many of the open comparisons.
const FORECAST_COMPARISONS: usize = 16;
/// At most this many comparisons have their history kept.
const TRACED: usize = 256;
/// Between two moments of a history, the samples grow by one part in this many.
const MOMENT_DIVISOR: u64 = 6;

pub(super) struct Watcher<'a> {
    options: RunOptions<'a>,
    started: Instant,
    reported: Instant,
    forecasts: Vec<String>,
    awaits_outlook: bool,
    time_outlook: Outlook,
    histories: Vec<Vec<Moment>>,
    next_moment: u64,
}

impl<'a> Watcher<'a> {
    /// `out_of_reach` says why no pass can come within the `limit` on samples, if that is so.
    pub fn start(run: &Run<'a>, judge: &Judge<'_>, limit: u64, out_of_reach: Option<&str>) -> Self {
        let options = run.options;
        if let Some(notice) = out_of_reach.filter(|_| options.config.max_samples >= LONG_LIMIT) {
            (options.on_notice)(notice);
        }
        let traced = if options.traces { judge.built.nodes.len().min(TRACED) } else { 0 };
        let started = Instant::now();
        Watcher {
            options,
            started,
            reported: started,
            forecasts: run.state.take_forecasts(),
            awaits_outlook: limit >= LONG_LIMIT,
            histories: vec![Vec::new(); traced],
            next_moment: 0,
            time_outlook: Outlook::start(),
        }
    }

    /// Is called after each look of the judge.
    pub fn see(&mut self, judge: &Judge<'_>, samples: u64) {
        if samples >= self.next_moment {
            self.next_moment = samples.saturating_add(samples / MOMENT_DIVISOR + 1);
            self.extend_histories(judge);
        }
        if samples >= FORECAST_SAMPLES {
            self.forecasts.drain(..).for_each(|forecast| (self.options.on_notice)(&forecast));
        }
        if samples >= OUTLOOK_SAMPLES
            && std::mem::take(&mut self.awaits_outlook)
            && judge.value().is_none()
        {
            let forecast =
                |index| judge.ask(index, &[], |engine, sampled| engine.advise(sampled).forecast)?;
            if let Some(forecast) = judge.causes().into_iter().find_map(forecast) {
                (self.options.on_notice)(&forecast);
            }
        }
        let config = self.options.config;
        if let Some(notice) =
            self.time_outlook.notice(|elapsed| forecast_time(judge, config, (samples, elapsed)))
        {
            (self.options.on_notice)(&notice);
        }
        self.options.show_progress(&mut self.reported, || {
            let open = judge.causes().first().map(|&index| estimates(judge, index));
            Progress { samples, estimates: open.unwrap_or_default(), ..Progress::default() }
        });
    }

    /// Returns the history of each traced comparison, and the time that the samples took.
    pub fn finish(mut self, judge: &Judge<'_>) -> (Vec<Vec<Moment>>, Duration) {
        let spent = self.started.elapsed();
        self.extend_histories(judge);
        (self.histories, spent)
    }

    fn extend_histories(&mut self, judge: &Judge<'_>) {
        for (index, history) in self.histories.iter_mut().enumerate() {
            let estimates = estimates(judge, index);
            let samples = estimates.iter().map(Estimate::samples).max().unwrap_or(0);
            if samples > history.last().map_or(0, |moment| moment.samples) {
                history.push(Moment { samples, estimates, evidence: judge.progress(index) });
            }
        }
    }
}

fn estimates(judge: &Judge<'_>, index: usize) -> Vec<Estimate> {
    judge.ask(index, &[], |engine, sampled| engine.estimates(sampled)).unwrap_or_default()
}

/// Says that the slowest of the first open comparisons will take long, if it will.
fn forecast_time(judge: &Judge<'_>, config: &Config, so_far: (u64, Duration)) -> Option<String> {
    let open =
        judge.causes().into_iter().filter(|_| judge.value().is_none()).take(FORECAST_COMPARISONS);
    let describe = |index| {
        // No δ is worth advising for a comparison that has no pass in sight.
        if judge.ask(index, &[], |engine, sampled| engine.advise(sampled).forecast)?.is_some() {
            return None;
        }
        let detail = judge.ask(index, &[], |engine, sampled| engine.describe(sampled))?;
        // The bound on a distance says nothing of its progress until it has fallen below 1.
        let is_unbounded = detail.claim?.is_distance && detail.rows.last()?.estimate.high() >= 1.0;
        (!is_unbounded).then_some((detail, judge.delta(index)?))
    };
    let growth = |(detail, delta): &(Detail, f64), factor: f64| {
        growth_for(detail, factor * delta).unwrap_or(0.0)
    };
    let slowest =
        open.filter_map(describe).max_by(|x, y| growth(x, 1.0).total_cmp(&growth(y, 1.0)))?;
    long_check(config, so_far, slowest.1, |factor| growth(&slowest, factor))
}
