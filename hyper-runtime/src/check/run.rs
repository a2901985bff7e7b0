//! Runs the outermost plan of a formula.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::baseline::Ledger;
use super::driver::{Driver, StopReason};
use super::numbers::coarse_rounding;
use super::options::{Progress, RunOptions};
use super::outline::{Allotment, Outline, PlanJudge, run_pilot};
use super::plan::{Plan, require_finite, take_unwound_bindings};
use super::reasons::Ending;
use super::recorder::Recorder;
use super::redraw::Redrawer;
use super::shared_runs::SharedRuns;
use super::{
    Assignment, Budget, Decision, Depth, Gap, Label, Sampled, Settings, Tested, band, baseline,
    examples, forecast, nested_warnings, randomness, reasons, subclaim, units_of, warnings,
};
use crate::bindings::Bindings;
use crate::config::Config;
use crate::error::Error;
use crate::level::Levels;
use crate::report::{Estimate, Gist, Listing, Report, Verdict};
use crate::sampler::{
    Batch, CheckState, ExclusiveSource, Seeding, SharedSampler, Task, TermId, Terms, catch,
};
use crate::stats::{DEFAULT_DELTA, Estimator, Expr, Logic, Sequential};

/// A check that is still open after this many samples gives its terms' forecasts of cost.
const FORECAST_SAMPLES: u64 = 1000;
/// After this many samples, the open comparisons say whether a pass is in sight.
const OUTLOOK_SAMPLES: u64 = 1 << 14;
/// From this budget on, it is worth saying at once that it cannot suffice.
const LONG_BUDGET: u64 = 100_000;
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

pub struct Run<'a> {
    pub(crate) options: RunOptions<'a>,
    pub(crate) listing: Listing,
    pub(crate) state: &'a CheckState,
    pub(crate) assignment: Assignment,
    pub(crate) ledger: &'a Ledger,
}

/// A plan, ready to be sampled.
pub(super) struct Prepared<'a, 'p> {
    pub outline: &'a Outline<'p>,
    terms: Terms<'a>,
    allotment: &'a Allotment,
}

impl<'a> Prepared<'a, '_> {
    fn measure(&self, term: TermId) -> Batch<'a> {
        self.terms.run(term, Seeding::Own, Task::Measure)
    }

    pub(super) fn judge(
        &self,
        logic: &'a Logic,
        settings: Settings<'_>,
        driver: &mut Driver<'_>,
    ) -> Result<PlanJudge<'a>, Error> {
        self.outline.judge(logic, settings, (self.allotment, &|term| self.measure(term)), driver)
    }

    /// Returns what the samples that `driver` drew have cost.
    pub(super) fn tested(&self, driver: &Driver<'_>) -> Tested {
        let is_timed = self.terms.states.iter().any(|state| !state.rules.is_repeatable);
        Tested { samples: driver.rounds, runs: driver.runs, is_timed, ..Tested::default() }
    }
}

impl Run<'_> {
    pub(super) fn start<T>(
        options: RunOptions<'_>,
        listing: Listing,
        body: &dyn Fn(Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        options.config.validate()?;
        let state = &CheckState::new(options.config.clone());
        let assignment = Assignment::of_formula(options.config);
        let ledger = &Ledger::default();
        let run = || {
            outside_samples(state, || {
                body(Run { options, listing, state, assignment: assignment.clone(), ledger })
            })
        };
        let mut answer = None;
        with_timer(state, &mut || answer = Some(run()))?;
        answer.expect("`with_timer` does the work unless it fails")
    }

    pub fn check<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: Logic,
    ) -> Result<Report, Error> {
        let decision = self.test(plan, &logic);
        let verdict = decision.as_ref().ok().map(|decision| Verdict::of(decision.tested.value));
        self.ledger.close(self.options, verdict.filter(|_| !self.timed_out()))?;
        decision.map(Decision::into_report)
    }

    pub(crate) fn test<'p>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: &Logic,
    ) -> Result<Decision, Error> {
        let levels = self.assignment.levels;
        let biases = |outline: &Outline<'_>| outline.tolerated_biases(self.settings());
        self.host(plan, levels, &biases, &|prepared, driver| self.decide(prepared, driver, logic))
    }

    pub(crate) fn config(&self) -> &Config {
        self.options.config
    }

    pub(crate) fn timed_out(&self) -> bool {
        self.state.timed_out()
    }

    pub fn estimate<'p>(
        self,
        plan: Plan<'p, SharedSampler<'p>>,
        expr: Expr,
    ) -> Result<Estimate, Error> {
        require_finite(&expr, &|| format!("`{}`", self.listing.text))?;
        let levels = Levels::both(self.options.config.levels().prove);
        let biases = |outline: &Outline<'_>| {
            let are_events =
                outline.terms.iter().all(|term| term.kind.0.biased_accumulator(0.0).is_some());
            let delta = self.options.config.delta.unwrap_or(DEFAULT_DELTA);
            let bias = if are_events { band::tolerated_bias(&expr, 0.0, delta) } else { None };
            vec![bias.map(|bias| bias.min(0.01)); outline.terms.len()]
        };
        self.host(plan, levels, &biases, &|prepared, driver| self.narrow(prepared, driver, &expr))
    }

    fn decide(
        &self,
        prepared: Prepared<'_, '_>,
        driver: &mut Driver<'_>,
        logic: &Logic,
    ) -> Result<Decision, Error> {
        let config = self.options.config;
        let Prepared { outline, terms, allotment } = &prepared;
        self.ledger.prepare(
            outline,
            self.options,
            self.assignment.levels,
            (allotment, &|term| prepared.measure(term)),
            driver,
        )?;
        let mut judge = prepared.judge(logic, self.settings(), driver)?;
        for (index, comparison) in outline.comparisons.iter().enumerate() {
            let Some(delta) = judge.comparison(index).delta() else { continue };
            for term in comparison.terms() {
                let share = delta / judge.accumulators[term.0].range().width();
                driver.shared_runs.audit_down_to(share, config);
            }
        }
        let out_of_reach = reasons::pass_out_of_reach(outline, &judge, config);
        if let Some(notice) = &out_of_reach
            && config.max_samples >= LONG_BUDGET
        {
            (self.options.on_notice)(notice);
        }

        // The intervals of a witness must allow for its having been picked from many inputs.
        let level = allotment.levels.prove.stricter(config.levels().prove);
        let level = self
            .assignment
            .sought
            .map_or(level, |sought| level.stricter(allotment.levels.to_show(sought)));
        let mut recorder = Recorder::new(outline, config, level, self.options.traces);
        let Budget { most, patience } = self.assignment.budget;
        let has_subclaims = outline.comparisons.iter().any(|it| it.as_subclaim().is_some());
        let may_put_off = patience < most
            && !(has_subclaims || config.is_external() || prepared.tested(driver).is_timed);
        let budget = if may_put_off { patience } else { most };
        let started = Instant::now();
        let mut forecasts = self.state.take_forecasts();
        let mut reported = started;
        let mut awaits_outlook = budget >= LONG_BUDGET;
        let mut stop = driver.run(&mut judge, budget, &mut |judge, samples| {
            recorder.trace(judge, samples);
            if samples >= FORECAST_SAMPLES {
                forecasts.drain(..).for_each(|forecast| (self.options.on_notice)(&forecast));
            }
            if samples >= OUTLOOK_SAMPLES
                && std::mem::take(&mut awaits_outlook)
                && let Some(forecast) = recorder.forecast(judge)
            {
                (self.options.on_notice)(&forecast);
            }
            if let Some(on_progress) = self.options.on_progress
                && reported.elapsed() >= PROGRESS_PERIOD
            {
                on_progress(Progress {
                    samples,
                    estimates: recorder.open_estimates(judge),
                    ..Progress::default()
                });
                reported = Instant::now();
            }
        })?;
        for (index, label) in outline.labels.iter().enumerate() {
            if let Some(fault) = judge.comparison(index).fault(label) {
                return Err(fault);
            }
        }
        let spent = started.elapsed();
        let mut tested = prepared.tested(driver);
        if may_put_off && stop == StopReason::Budget {
            let report = Report::empty(Verdict::Inconclusive, self.listing, config);
            return Ok(Decision { tested: Tested { is_put_off: true, ..tested }, report });
        }
        let mut subclaims = Vec::new();
        if has_subclaims {
            driver.pause();
            subclaims = subclaim::decide_all(self, outline, &mut judge)?;
            if self.timed_out() {
                stop = StopReason::Timeout;
            }
        }
        tested.value = judge.value();
        baseline::note_use(outline, &judge, self.options);
        if self.assignment.sought.is_some() {
            let gaps = subclaims.iter().map(|(index, decision)| (*index, decision.tested.gap));
            tested.gap = Gap::of_plan(logic, &mut judge, gaps);
        }
        let seeding = &|term, sample| judge.seeding(term, sample);
        let redrawer =
            Redrawer { terms: *terms, accumulators: &judge.accumulators, seeding, spent };

        let verdict = Verdict::of(judge.value());
        let (estimates, mut findings) = recorder.finish(&judge);
        let deciding: Vec<TermId> = judge
            .causes()
            .into_iter()
            .flat_map(|index| outline.comparisons[index].terms())
            .collect();
        let unrepeatable = redrawer.unrepeatable_term(&deciding, &driver.marks);
        let do_samples_repeat = unrepeatable.is_none() && !config.is_external();
        let mut reasons = Vec::new();
        let mut found = Vec::new();
        let lacks_only_samples = verdict == Verdict::Inconclusive
            && (stop == StopReason::Budget || (stop == StopReason::Finished && has_subclaims))
            && reasons::lacks_only_samples(outline, &judge);
        if verdict == Verdict::Violated {
            examples::illustrate(&mut findings, &judge, &redrawer, do_samples_repeat);
        }
        match judge.value() {
            Some(value) if value == self.assignment.passes_if => {
                found = warnings::about_pass(outline, &judge, &recorder, driver, &redrawer)
            }
            Some(_) => {
                found = warnings::about_violation(outline, &findings, &driver.marks, &redrawer);
            }
            None => {
                let growth = forecast::growth_to_decide(&findings);
                let ending = Ending { stop, samples: driver.rounds, growth, out_of_reach };
                reasons =
                    reasons::conclude(recorder.reasons(&judge, &driver.marks), ending, config);
                if lacks_only_samples {
                    found = warnings::about_ended_budget(outline, &judge, &driver.marks, &redrawer);
                }
            }
        }
        randomness::warn(&mut found, outline, unrepeatable, driver);
        found.extend(nested_warnings::about_nested_bands(outline, &judge, driver));
        found.extend(warnings::about_known_futures(outline, &driver.marks));
        found.extend(warnings::about_any_verdict(outline, &judge));
        if verdict != Verdict::Holds {
            randomness::add_remarks(
                &mut findings,
                outline,
                &driver.marks,
                &redrawer,
                do_samples_repeat,
            );
        }
        for finding in findings.iter().filter(|finding| finding.is_cause) {
            tested.add_limits(&finding.detail.words(), finding.delta.map(|delta| [delta; 2]));
        }
        let empty = Report::empty(verdict, self.listing, config);
        let report = Report { estimates, findings, reasons, lacks_only_samples, ..empty };
        let mut decision = Decision { tested: Tested { warnings: found, ..tested }, report };
        subclaim::merge(&mut decision, subclaims);
        if self.assignment.sought.is_some() {
            decision.tested.gist = Gist::of(&decision.report.findings);
        }
        Ok(decision)
    }

    fn narrow(
        &self,
        prepared: Prepared<'_, '_>,
        driver: &mut Driver<'_>,
        expr: &Expr,
    ) -> Result<Estimate, Error> {
        let config = self.options.config;
        let Prepared { outline, terms, allotment } = &prepared;
        let label = &Label { text: self.listing.text, bindings: Bindings::default() };
        let level = allotment.levels.prove;
        let fresh = || outline.accumulators(allotment, &|term| prepared.measure(term));
        let accumulators = fresh()?;
        self.state.take_forecasts().iter().for_each(|forecast| (self.options.on_notice)(forecast));
        let units = units_of(&expr.terms(), &outline.terms, &accumulators);
        let pilot = &mut || run_pilot(vec![expr.clone()], fresh()?, driver, config.max_samples);
        let delta = units.delta_of_estimate(expr, label, config, pilot)?;

        let mut estimator = Estimator::new(expr, accumulators, level, 2.0 * delta);
        let started = Instant::now();
        let stop = driver.run(&mut estimator, config.max_samples, &mut |_, _| {})?;
        let accumulators = &estimator.accumulators;
        let marks = &driver.marks;
        let mut estimate = Estimate::of(expr, accumulators, level.nats(), delta);
        estimate.scaled_delta = units.wording().shows_delta.then_some(delta);
        if !estimate.converged {
            let sampled = Sampled {
                label,
                value: None,
                config,
                terms: &outline.terms,
                accumulators,
                marks,
                is_coupled: &|_| false,
                level,
            };
            let mut own = sampled.reasons_about(expr);
            own.extend(coarse_rounding(label, expr, accumulators, delta));
            let growth = forecast::growth_to_converge(&estimate, delta);
            let ending = Ending { stop, samples: driver.rounds, growth, out_of_reach: None };
            estimate.reasons = reasons::conclude(own, ending, config);
        }
        let redrawer = Redrawer {
            terms: *terms,
            accumulators,
            seeding: &|_, _| Seeding::Own,
            spent: started.elapsed(),
        };
        let near_band =
            nested_warnings::nested_band(outline, &expr.terms(), driver, accumulators, delta / 2.0);
        let mut found = warnings::about_terms(outline, marks, &redrawer);
        randomness::warn(&mut found, outline, redrawer.unrepeatable_term(&[], marks), driver);
        found.extend(near_band);
        found.extend(warnings::about_known_futures(outline, marks));
        estimate.warnings = found.into_iter().map(|warning| warning.text).collect();
        Ok(estimate)
    }

    pub(super) fn settings(&self) -> Settings<'_> {
        Settings {
            config: self.options.config,
            depth: Depth::Outermost,
            witnessing: self.assignment.witnessing,
        }
    }

    /// Runs `lead` with the samples that the host draws.
    pub(super) fn host<'p, T: Send>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        levels: Levels,
        biases: &dyn Fn(&Outline<'p>) -> Vec<Option<f64>>,
        lead: &(dyn Fn(Prepared<'_, 'p>, &mut Driver<'_>) -> Result<T, Error> + Sync),
    ) -> Result<T, Error> {
        let (outline, samplers) = plan.finish()?;
        let levels = baseline::levels_for_tests(&outline, levels);
        let allotment = &outline.allot(levels, self.assignment.stream, biases(&outline));
        let terms = Terms {
            check: self.state,
            samplers: &samplers.terms,
            families: &samplers.families,
            states: &allotment.states,
        };
        let admission = self.assignment.admission;
        let mut answer = None;
        self.options.host.host(
            terms,
            &subclaim::Hosted { run: self, outline: &outline },
            &mut |source| {
                let work = || {
                    let source = &mut ExclusiveSource::new(source, terms, admission);
                    let mut driver = Driver::new(source, terms.states);
                    if self.options.config.is_external() {
                        driver.test_independence();
                    } else {
                        driver.shared_runs = SharedRuns::new(terms);
                    }
                    let result =
                        lead(Prepared { outline: &outline, terms, allotment }, &mut driver);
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
fn with_timer(state: &CheckState, work: &mut dyn FnMut()) -> Result<(), Error> {
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        if let Some(timeout) = state.config.timeout {
            let timer = thread::Builder::new().spawn_scoped(scope, move || {
                if ended.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                    state.time_out();
                }
            });
            timer.map_err(|error| {
                Error::new(format!("the setting `timeout` needs a thread: {error}"))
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
