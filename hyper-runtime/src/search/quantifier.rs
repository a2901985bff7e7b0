//! Adds a quantifier with `from` or `let` to a plan, and takes it through its stages.

use super::climb::Search;
use super::pass::Pass;
use super::runner::{Runner, Stage};
use super::shrink::Shrinker;
use super::source::Input;
use super::tally::InputTally;
use super::trial::{Body, Job, JobGoal, JobOutcome, QuantifierSpec, Trial};
use crate::check::{CheckScope, Decision, Gap, Plan, PlanResult, Run, RunOptions, Subclaim};
use crate::error::Error;
use crate::sampler::{SharedSampler, ThreadShare};
use crate::stats::Logic;

/// When an outer search screens an input, a quantifier in its body screens this many of its own.
const INNER_DRAWS: u64 = 4;

struct Quantifier<'a> {
    spec: &'static QuantifierSpec,
    body: Box<Body<'a>>,
}

/// `values` are those of the quantifiers around this one, which `body` must own.
pub fn quantify<'a, E: Sync + 'a>(
    plan: &Plan<'a, SharedSampler<'a>>,
    spec: &'static QuantifierSpec,
    values: E,
    body: impl Fn(&E, &mut Trial<'_>) + Sync + 'a,
) -> Logic {
    let body = Box::new(move |trial: &mut Trial<'_>| body(&values, trial));
    plan.add_subclaim(spec.text, Quantifier { spec, body })
}

impl Quantifier<'_> {
    /// Does the one job of a quantifier that draws nothing, with all that `run` was given.
    fn only_job(&self, run: &Run<'_>, goal: JobGoal) -> Result<(PlanResult, JobOutcome), Error> {
        let stream = run.scope.stream;
        let job = Job::new(Input::random(stream), stream, goal);
        let options = RunOptions { host: &ThreadShare(run.scope.threads), ..run.options };
        let bindings = run.scope.bindings.clone().with_source(self.spec.head);
        let run = Run { options, scope: CheckScope { bindings, ..run.scope.clone() }, ..*run };
        let mut outcome = Trial::carry_out(run, &job, &*self.body);
        match outcome.error.take() {
            Some(error) => Err(error),
            None => Ok((outcome.result.take().expect("the body was checked"), outcome)),
        }
    }
}

impl Subclaim for Quantifier<'_> {
    fn form(&self) -> &'static str {
        if self.spec.draws { "inputs that are drawn with `from`" } else { "quantifiers with `let`" }
    }

    fn decide(&self, run: &Run<'_>) -> Result<Decision, Error> {
        let scope = &run.scope;
        if !self.spec.draws {
            let goal = JobGoal::Decide(scope.levels, scope.budget);
            let (result, outcome) = self.only_job(run, goal)?;
            let mut report = *outcome.report.expect("the body was decided");
            // Under an outer `from`, that quantifier counts the set-ups of all its inputs.
            let mut drawn = report.findings.iter_mut().filter(|it| it.detail.inputs.is_some());
            if let Some(finding) = drawn.next().filter(|_| scope.sought.is_none()) {
                finding.detail.notes.extend(result.set_ups.note());
            }
            return Ok(Decision { result, report });
        }
        let mut runner = Runner::new(run, &*self.body, !self.spec.is_universal);
        let mut tally = InputTally::new(self.spec);
        let mut find = Pass::new(&mut runner, &mut tally).run()?;
        if find.is_none() {
            // The setting is for the whole formula, and an inner search runs for each outer input.
            let is_outermost = scope.sought.is_none();
            let set = if is_outermost {
                run.config().search_runs.or(run.config().round.and_then(|round| round.search_runs))
            } else {
                None
            };
            let budget = set.unwrap_or(runner.runs / 2);
            find = Search::new(&mut runner, &mut tally, budget).run();
        }
        let Some((job, mut outcome)) = find else { return Ok(tally.without_witness(&runner)) };
        let first = outcome.drawn.bindings.clone();
        // The witness of an `exists` inside a `forall` is never shown.
        if outcome.error.is_some() || scope.sought.is_none_or(|outer| outer == runner.sought) {
            outcome = Shrinker::new(&mut runner, job, outcome).run();
        }
        match outcome.error {
            Some(error) => Err(error),
            None => Ok(tally.with_witness(&runner, first, outcome)),
        }
    }

    #[cfg(feature = "mpi")]
    fn serve(&self, run: &Run<'_>, request: &[u8]) -> Vec<u8> {
        super::runner::ranks::serve(run, &*self.body, !self.spec.is_universal, request)
    }

    fn screen(&self, run: &Run<'_>, samples: u64) -> Result<PlanResult, Error> {
        if !self.spec.draws {
            return Ok(self.only_job(run, JobGoal::Screen(samples))?.0);
        }
        let mut runner = Runner::new(run, &*self.body, !self.spec.is_universal);
        let mut worst = Gap::of_known(true);
        for number in 0..INNER_DRAWS {
            let stream = runner.stream(Stage::Search).child(number);
            let goal = JobGoal::Screen(samples.div_ceil(INNER_DRAWS));
            let outcome =
                runner.one(Job::new(Input::random(stream.child(0)), stream.child(1), goal));
            worst = worst.max(runner.gap(&outcome));
            outcome.error.map_or(Ok(()), Err)?;
        }
        Ok(PlanResult {
            gap: Some(if runner.sought { worst.negated() } else { worst }),
            samples: runner.samples,
            runs: runner.runs,
            origin: runner.origin,
            ..PlanResult::default()
        })
    }
}
