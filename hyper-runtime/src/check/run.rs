//! Runs the outermost plan of a formula.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::driver::Driver;
use super::options::{Progress, RunOptions};
use super::plan::{Outline, Plan, require_finite};
use super::recorder::Recorder;
use super::replay::Replayer;
use super::{Label, Sampled, reasons, warnings};
use crate::error::Error;
use crate::level::Levels;
use crate::model::Stream;
use crate::report::{Estimate, Listing, Report, Verdict};
use crate::sampler::{CheckState, SharedSampler, Task, Terms, catch};
use crate::stats::{Accumulator, DEFAULT_DELTA, Estimator, Expr, Logic};

const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub struct Run<'a> {
    options: RunOptions<'a>,
    listing: Listing,
    state: &'a CheckState,
}

/// A plan, ready to be sampled.
struct Prepared<'a, 'p> {
    outline: &'a Outline<'p>,
    terms: Terms<'a>,
    levels: Levels,
    accumulators: Vec<Box<dyn Accumulator>>,
}

impl Run<'_> {
    pub(super) fn start<T>(
        options: RunOptions<'_>,
        listing: Listing,
        body: &dyn Fn(Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        options.config.validate()?;
        let state = &CheckState::new(options.config.clone());
        let run = || outside_samples(state, || body(Run { options, listing, state }));
        let Some(timeout) = options.config.timeout else { return run() };
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            let timer = thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                    state.time_out();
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
        let levels = self.options.config.levels();
        self.host(plan, levels, &|prepared, driver| self.decide(prepared, driver, &logic))
    }

    pub fn estimate<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        expr: Expr,
    ) -> Result<Estimate, Error> {
        require_finite(&expr, &|| format!("`{}`", self.listing.text))?;
        let levels = Levels::both(self.options.config.levels().prove);
        self.host(plan, levels, &|prepared, driver| self.narrow(prepared, driver, &expr))
    }

    fn decide(
        &self,
        prepared: Prepared<'_, '_>,
        driver: &mut Driver<'_>,
        logic: &Logic,
    ) -> Result<Report, Error> {
        let (config, Prepared { outline, terms, levels, accumulators }) =
            (self.options.config, prepared);
        let mut judge = outline.judge(logic, accumulators, levels, config)?;
        let mut recorder = Recorder::new(outline, config, levels.prove, self.options.traces);
        let started = Instant::now();
        let mut reported = started;
        let stop = driver.run(&mut judge, config.max_samples, &mut |judge, samples| {
            recorder.trace(judge, samples);
            if let Some(on_progress) =
                self.options.on_progress.filter(|_| reported.elapsed() >= PROGRESS_PERIOD)
            {
                on_progress(Progress { samples, estimates: recorder.open_estimates(judge) });
                reported = Instant::now();
            }
        })?;
        let replayer =
            Replayer { terms, accumulators: &judge.accumulators, spent: started.elapsed() };

        let verdict = Verdict::of(judge.value());
        let (estimates, mut findings) = recorder.finish(&judge);
        let (mut reasons, mut warnings) = Default::default();
        match verdict {
            Verdict::Holds => warnings = warnings::vacuities(outline, &judge, &driver.marks),
            Verdict::Violated => replayer.illustrate(&mut findings, &judge),
            Verdict::Inconclusive => {
                reasons = reasons::conclude(recorder.reasons(&judge, &driver.marks), stop, config)
            }
        }
        warnings.extend(
            replayer
                .unrepeatable_term()
                .map(|term| warnings::not_repeatable(outline.terms[term.0])),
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
            warning_names: Vec::new(),
            runs: samples,
            is_repeatable: true,
        })
    }

    fn narrow(
        &self,
        prepared: Prepared<'_, '_>,
        driver: &mut Driver<'_>,
        expr: &Expr,
    ) -> Result<Estimate, Error> {
        let (config, level) = (self.options.config, prepared.levels.prove);
        let delta = config.delta.unwrap_or(DEFAULT_DELTA);
        let mut estimator = Estimator::new(expr, prepared.accumulators, level, 2.0 * delta);
        let stop = driver.run(&mut estimator, config.max_samples, &mut |_, _| {})?;
        let accumulators = &estimator.accumulators;
        let mut estimate = Estimate::of(expr, accumulators, level.nats(), delta);
        if !estimate.converged {
            let label = &Label { text: self.listing.text, bindings: "".into() };
            let (terms, marks) = (&prepared.outline.terms, &driver.marks);
            let sampled = Sampled { label, config, terms, accumulators, marks, level };
            estimate.reasons = reasons::conclude(sampled.reasons_about(expr), stop, config);
        }
        Ok(estimate)
    }

    /// Runs `lead` with the samples that the host draws.
    fn host<'p, T: Send>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        levels: Levels,
        lead: &(dyn Fn(Prepared<'_, 'p>, &mut Driver<'_>) -> Result<T, Error> + Sync),
    ) -> Result<T, Error> {
        let (outline, samplers) = plan.finish()?;
        let (levels, states) = outline.term_states(levels, Stream::new(self.options.config.seed));
        let terms = Terms { check: self.state, samplers: &samplers, states: &states };
        let mut answer = None;
        self.options.host.host(terms, &|| outline.digest(), &mut |source| {
            answer = Some(outside_samples(self.state, || {
                let accumulators = outline.accumulators(&|term| terms.run(term, Task::Measure))?;
                let mut driver = Driver::new(source, samplers.len());
                lead(Prepared { outline: &outline, terms, levels, accumulators }, &mut driver)
            }));
        })?;
        answer.unwrap_or_else(|| Err(Error::new("this process only drew samples for another")))
    }
}

/// Turns a panic in a user's code, such as a quantifier's iterator, into an error.
fn outside_samples<T>(
    state: &CheckState,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    catch(work, || format!("(seed {}, outside any sample)", state.config.seed))?
}
