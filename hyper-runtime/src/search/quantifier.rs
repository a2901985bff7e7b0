//! Adds a quantifier with `from` or `let` to a plan, and takes it through its stages.

use super::climb::Search;
use super::listing;
use super::pass::Pass;
use super::runner::{Runner, Stage, Stop};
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
/// A list of all values has this part of the bounds of the pass. Draws have the rest, in case
/// `max_samples` is too few for the list's strict checks.
const LIST_PART: f64 = 0.5;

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

/// Returns the runs that the search may take, if the pass takes `runs`.
fn search_budget(run: &Run<'_>, pass: &Pass, runs: u64) -> u64 {
    // The setting is for the whole formula, and an inner search runs for each outer input.
    let set = run.config().search_runs.or(run.config().round.and_then(|round| round.search_runs));
    let set = set.filter(|_| run.scope.sought.is_none());
    // A pass with one bet has itself seen over twice the inputs.
    set.unwrap_or(runs / if pass.uses_one_bet() { 3 } else { 2 })
}

impl Quantifier<'_> {
    fn look_for_witness(
        &self,
        runner: &mut Runner<'_>,
        tally: &mut InputTally,
    ) -> Result<(), Stop> {
        let run = runner.run;
        let mut part = 1.0;
        if let Some(values) = listing::all_values(runner, tally) {
            tally.values = Some(values.len() as u64);
            let mut pass = Pass::of_list(runner, LIST_PART, values);
            while !pass.is_over(runner, tally) {
                pass.advance(runner, tally)?;
            }
            if tally.undecided_count == 0 || tally.obstacles > 0 || run.timed_out() {
                tally.is_pass_complete = pass.is_complete();
                return Ok(());
            }
            part -= LIST_PART;
        }
        *tally = InputTally::new();
        let mut pass = Pass::of_draws(runner, part);
        let mut search = Search::new(runner, tally);
        while !pass.is_over(search.runner, search.tally) {
            pass.advance(search.runner, search.tally)?;
            search.tally.expected_runs = pass.expected_runs();
            search.explore(search_budget(run, &pass, pass.expected_runs()), pass.runs)?;
        }
        search.tally.is_pass_complete = pass.is_complete();
        search.finish(search_budget(run, &pass, pass.runs))
    }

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
        let mut runner = Runner::new(run, &*self.body, self.spec);
        let mut tally = InputTally::new();
        let (job, mut outcome) = match self.look_for_witness(&mut runner, &mut tally) {
            Ok(()) => return Ok(tally.without_witness(&runner)),
            Err(Stop::Refused(error)) => return Err(error),
            Err(Stop::Found(find)) => *find,
        };
        let first = outcome.drawn.bindings.clone();
        let mut remarks = Vec::new();
        // The witness of an `exists` inside a `forall` is never shown.
        if outcome.error.is_some() || scope.sought.is_none_or(|outer| outer == runner.sought) {
            let gave_up;
            (outcome, gave_up) =
                Shrinker::new(&mut runner, job, outcome, tally.expected_runs).run();
            remarks.extend(gave_up);
            remarks.extend(outcome.drawn.how_to_paste());
        }
        match outcome.error {
            Some(error) => Err(remarks.iter().fold(error, |error, text| error.with_remark(text))),
            None => Ok(tally.with_witness(&runner, first, outcome, remarks)),
        }
    }

    #[cfg(feature = "mpi")]
    fn serve(&self, run: &Run<'_>, request: &[u8]) -> Vec<u8> {
        super::runner::ranks::serve(run, &*self.body, self.spec, request)
    }

    fn screen(&self, run: &Run<'_>, samples: u64) -> Result<PlanResult, Error> {
        if !self.spec.draws {
            return Ok(self.only_job(run, JobGoal::Screen(samples))?.0);
        }
        let mut runner = Runner::new(run, &*self.body, self.spec);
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
