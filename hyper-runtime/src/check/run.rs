//! Runs the outermost plan of a formula.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::advice::Adviser;
use super::driver::Driver;
use super::plan::{Outline, Plan, require_finite};
use super::recorder::Recorder;
use super::replay::Replayer;
use crate::config::Config;
use crate::error::Error;
use crate::level::Levels;
use crate::model::Stream;
use crate::report::{Estimate, Listing, Report, Verdict};
use crate::sampler::{LocalHost, Origin, Rules, SampleHost, SharedSampler, Task, Terms, catch};
use crate::stats::{DEFAULT_DELTA, Estimator, Expr, Logic, Tally};

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// How a check stands while it runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub samples: u64,
    /// The estimates of a comparison that is still open.
    pub estimates: Vec<Estimate>,
}

/// The settings of a check, and what a harness wants of it besides. None of that changes the result.
#[derive(Clone, Copy)]
pub struct RunOptions<'a> {
    pub(crate) config: &'a Config,
    pub(crate) host: &'a dyn SampleHost,
    /// Whether to keep each comparison's history.
    pub(crate) traces: bool,
    /// Called now and then, on the thread that started the check.
    pub(crate) on_progress: Option<&'a dyn Fn(Progress)>,
}

impl<'a> RunOptions<'a> {
    pub(crate) fn plain(config: &'a Config) -> Self {
        RunOptions { config, host: &LocalHost, traces: false, on_progress: None }
    }
}

pub struct Run<'a> {
    setting: RunOptions<'a>,
    listing: Listing,
    rules: &'a Rules,
}

/// A plan, ready to be sampled.
struct Prepared<'a, 'p> {
    outline: &'a Outline<'p>,
    terms: Terms<'a>,
    levels: Levels,
    tallies: Vec<Tally>,
}

impl Run<'_> {
    pub(super) fn start<T>(
        setting: RunOptions<'_>,
        listing: Listing,
        body: &dyn Fn(Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let config = setting.config;
        config.validate()?;
        let rules = &Rules::new(config.clone());
        let run = || {
            catch(
                || body(Run { setting, listing, rules }),
                || format!("(seed {}, outside any sample)", config.seed),
            )?
        };
        let Some(timeout) = config.timeout else { return run() };
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            let timer = thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                    rules.time_out();
                }
            });
            timer.map_err(|error| {
                Error::new(format!("the setting `timeout` needs a thread: {error}"))
            })?;
            run()
        })
    }

    pub fn check<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: Logic,
    ) -> Result<Report, Error> {
        let config = self.setting.config;
        self.stage(
            plan,
            config.levels(),
            &mut |Prepared { outline, terms, levels, tallies }, driver| {
                let mut judge = outline.judge(&logic, tallies, levels, config)?;
                let mut recorder =
                    Recorder::new(outline, config, levels.prove, self.setting.traces);
                let started = Instant::now();
                let mut reported = started;
                let ending =
                    driver.run(&mut judge, config.max_samples, &mut |judge, samples| {
                        recorder.trace(judge, samples);
                        if let Some(on_progress) = self
                            .setting
                            .on_progress
                            .filter(|_| reported.elapsed() >= PROGRESS_PERIOD)
                        {
                            on_progress(Progress {
                                samples,
                                estimates: recorder.open_estimates(judge),
                            });
                            reported = Instant::now();
                        }
                    })?;
                let replayer =
                    Replayer { terms, tallies: &judge.tallies, spent: started.elapsed() };

                let verdict = Verdict::of(judge.value());
                let adviser = Adviser {
                    outline,
                    config,
                    tallies: &judge.tallies,
                    marks: &driver.marks,
                    ending,
                };
                let (estimates, mut findings) = recorder.finish(&judge);
                let (mut reasons, mut warnings) = Default::default();
                match verdict {
                    Verdict::Holds => warnings = adviser.vacuities(&judge),
                    Verdict::Violated => replayer.illustrate(&mut findings, &outline.comparisons),
                    Verdict::Inconclusive => reasons = adviser.on_verdict(&judge, &findings),
                }
                warnings.extend(
                    replayer.unrepeatable_term().map(|term| adviser.on_foreign_randomness(term)),
                );
                let (samples, listing, config) = (driver.rounds, self.listing, config.clone());
                Ok(Report {
                    verdict,
                    samples,
                    estimates,
                    listing,
                    config,
                    findings,
                    reasons,
                    warnings,
                })
            },
        )
    }

    pub fn estimate<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        expr: Expr,
    ) -> Result<Estimate, Error> {
        let config = self.setting.config;
        require_finite(&expr, &|| format!("`{}`", self.listing.text))?;
        let delta = config.delta.unwrap_or(DEFAULT_DELTA);
        self.stage(
            plan,
            Levels::both(config.levels().prove),
            &mut |Prepared { outline, levels, tallies, .. }, driver| {
                let mut estimator = Estimator::new(&expr, tallies, levels.prove, 2.0 * delta);
                let ending = driver.run(&mut estimator, config.max_samples, &mut |_, _| {})?;
                let tallies = &estimator.tallies;
                let mut estimate = Estimate::of(&expr, tallies, levels.prove.nats(), delta);
                if !estimate.converged {
                    let adviser =
                        Adviser { outline, config, tallies, marks: &driver.marks, ending };
                    estimate.reasons = adviser.on_estimate(&expr, self.listing.text, &estimate);
                }
                Ok(estimate)
            },
        )
    }

    fn stage<'p, T>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        levels: Levels,
        lead: &mut dyn FnMut(Prepared<'_, 'p>, &mut Driver<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (outline, samplers) = plan.finish()?;
        let (levels, each) = outline.divide(levels);
        let origins = Origin::of_terms(samplers.len(), Stream::new(self.setting.config.seed), each);
        let terms = Terms { rules: self.rules, samplers: &samplers, origins: &origins };
        let mut answer = None;
        self.setting.host.host(terms, &|| outline.digest(), &mut |source| {
            let tallies = outline.tallies(&|term| terms.run(term, Task::Measure).measured());
            let mut driver = Driver::new(source, samplers.len());
            answer = Some(tallies.and_then(|tallies| {
                lead(Prepared { outline: &outline, terms, levels, tallies }, &mut driver)
            }));
        })?;
        answer.unwrap_or_else(|| Err(Error::new("this process only drew samples for another")))
    }
}
