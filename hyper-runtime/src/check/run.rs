//! Takes the plan that a formula has built, and gives it samples on all threads or ranks.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::baseline::{Ledger, levels_for_tests};
use super::judge::Goal;
use super::options::TimeLimit;
use super::plan::{BuiltPlan, Plan, ReadyPlan, take_unwound_bindings};
use super::shared_runs::SharedRuns;
use super::{CheckScope, Driver, RunOptions};
use crate::config::Config;
use crate::error::Error;
use crate::level::Levels;
use crate::report::{Estimate, Listing, Report, Summary, Verdict};
use crate::sampler::{
    CheckState, ExclusiveSource, HostedPlan, SampleOrigin, SharedSampler, Terms, catch,
};
use crate::stats::Logic;

/// A check that is under way. A formula's closure hands it the plan.
pub struct Run<'a> {
    pub(crate) options: RunOptions<'a>,
    pub(crate) listing: Listing,
    pub(crate) state: &'a CheckState,
    pub(crate) scope: CheckScope,
    pub(crate) ledger: &'a Ledger,
}

impl Run<'_> {
    pub(super) fn start<T>(
        options: RunOptions<'_>,
        listing: Listing,
        body: &dyn Fn(Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        options.config.validate()?;
        let state = &CheckState::new(options.config.clone());
        let scope = CheckScope::of_formula(options.config);
        let ledger = &Ledger::default();
        let run = || {
            outside_samples(state, || {
                body(Run { options, listing, state, scope: scope.clone(), ledger })
            })
        };
        let mut answer = None;
        let limit = match options.time_limit {
            Some(TimeLimit::Timeout(time) | TimeLimit::Budget(time)) => Some(time),
            None => options.config.timeout,
        };
        with_timer(state, limit, &mut || answer = Some(run()))?;
        answer.expect("`with_timer` does the work unless it fails")
    }

    pub fn check<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: Logic,
    ) -> Result<Report, Error> {
        let decision = self.decide(plan, &logic, Goal::Decide);
        let verdict = decision.as_ref().ok().map(|decision| Verdict::of(decision.result.value));
        let has_baselines = self.ledger.is_in_use();
        self.ledger.close(self.options, verdict.filter(|_| !self.timed_out()))?;
        Ok(Report { has_baselines, ..decision?.into_report() })
    }

    /// Estimates the distance in the plan's only comparison, whose ε must be 0.
    pub fn estimate_distance<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: Logic,
    ) -> Result<Estimate, Error> {
        Ok(Estimate::of_distance(self.decide(plan, &logic, Goal::EstimateDistance)?.into_report()))
    }

    /// Samples a bare `D` or `Time`. It gets the limits and the warnings of any other check.
    pub fn summarize<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: Logic,
    ) -> Result<Summary, Error> {
        Summary::of(self.decide(plan, &logic, Goal::Decide)?.into_report())
    }

    pub(crate) fn config(&self) -> &Config {
        self.options.config
    }

    /// Whether the time has ended for a reason that fails a test with `expect = not_violated`.
    pub(crate) fn has_overrun(&self) -> bool {
        self.timed_out() && !self.options.ends_with_budget()
    }

    pub(crate) fn timed_out(&self) -> bool {
        self.state.timed_out()
    }

    /// Divides `levels` among the plan's terms, starts the threads or ranks that draw them, and calls `lead`.
    /// `biases` says for each term how often nested tests may get one of its samples wrong.
    pub(super) fn host<'p, T: Send>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        levels: Levels,
        biases: &dyn Fn(&BuiltPlan<'p>) -> Vec<Option<f64>>,
        lead: &(dyn Fn(ReadyPlan<'_, 'p>, &mut Driver<'_>) -> Result<T, Error> + Sync),
    ) -> Result<T, Error> {
        let (built, samplers) = plan.finish()?;
        let levels = levels_for_tests(&built, levels);
        let sampling = &built.sampling_plan(levels, self.scope.stream, biases(&built));
        let terms = Terms {
            check: self.state,
            samplers: &samplers.terms,
            families: &samplers.families,
            states: &sampling.states,
        };
        let admission = self.scope.admission;
        let mut answer = None;
        self.options.host.host(
            terms,
            HostedPlan {
                digest: &|| built.digest(),
                #[cfg(feature = "mpi")]
                serve: &|index, request| self.serve(&built, index, request),
            },
            &mut |source| {
                let work = || {
                    let source = &mut ExclusiveSource::new(source, terms, admission);
                    let mut driver = Driver::new(source, terms.states);
                    if SampleOrigin::of_models(self.config()) == SampleOrigin::External {
                        driver.test_independence();
                    } else {
                        driver.shared_runs = SharedRuns::new(terms);
                    }
                    let result = lead(ReadyPlan { built: &built, terms, sampling }, &mut driver);
                    result.map_err(|fault| match driver.failed_sample {
                        Some(address) => terms.name_lets(address, fault),
                        None => fault,
                    })
                };
                answer = Some(terms.naming_stuck_lets(|| outside_samples(self.state, work)));
            },
        )?;
        answer.unwrap_or_else(|| Err(Error::new("this process only drew samples for another")))
    }
}

/// Does `work` while another thread waits for the timeout, if there is one. This is not generic, so
/// that users' crates need not compile it.
fn with_timer(
    state: &CheckState,
    limit: Option<Duration>,
    work: &mut dyn FnMut(),
) -> Result<(), Error> {
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        if let Some(timeout) = limit {
            let timer = thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                    state.time_out();
                }
            });
            timer.map_err(|error| {
                Error::new(format!("a `timeout` or a `budget` needs a thread: {error}"))
            })?;
        }
        work();
        Ok(())
    })
}

/// Turns a panic in a user's code, such as a quantifier's iterator, into an error.
fn outside_samples<T>(
    state: &CheckState,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    // The plan of a nested test may have left its bindings here, when a sample panicked.
    take_unwound_bindings();
    catch(work, || format!("(seed {}, outside any sample)", state.config.seed))
        .map_err(|panic| panic.with_outer_input(&take_unwound_bindings()))?
}
