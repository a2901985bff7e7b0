//! The main path of a check: from a plan, through its samples, to a verdict and a report.

use super::diagnose::{Finished, pass_out_of_reach};
use super::driver::{Driver, StopReason};
use super::judge::{Goal, Judge, PlanSettings};
use super::plan::{BuiltPlan, Node, Plan, ReadyPlan};
use super::subclaim;
use super::watcher::Watcher;
use super::{Decision, Depth, PlanResult, Run, SampleLimit};
use crate::error::Error;
use crate::report::{Report, Verdict};
use crate::sampler::{SampleOrigin, SharedSampler};
use crate::stats::Logic;

impl Run<'_> {
    pub(crate) fn decide<'p>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: &Logic,
        goal: Goal,
    ) -> Result<Decision, Error> {
        let biases =
            |built: &BuiltPlan<'_>| built.tolerated_biases(self.config(), Depth::Outermost);
        self.host(plan, self.scope.levels, &biases, &|plan, driver| {
            self.ledger.prepare(plan, self.options, self.scope.levels, driver)?;
            let mut judge = self.start_judge(plan, logic, goal, driver)?;
            let out_of_reach = pass_out_of_reach(&judge, self.config());

            let patience = self.patience_with(plan);
            let limit = patience.unwrap_or(self.scope.budget.most);
            let mut watcher = Watcher::start(self, &judge, limit, out_of_reach.as_deref());
            let mut stop =
                driver.run(&mut judge, limit, &mut |judge, rounds| watcher.see(judge, rounds))?;
            judge.require_no_fault()?;
            if patience.is_some() && stop == StopReason::MaxSamples {
                return Ok(self.put_off(plan, driver));
            }
            let (histories, spent) = watcher.finish(&judge);

            let subclaims = self.decide_subclaims(&mut judge, driver)?;
            if plan.built.has_subclaims() && self.timed_out() {
                stop = StopReason::Timeout;
            }
            if stop == StopReason::Timeout && self.options.ends_with_budget() {
                stop = StopReason::Budget;
            }
            let gaps = subclaims.iter().map(|(index, decision)| (*index, decision.result.gap));
            let gap = self.scope.sought.and_then(|_| judge.gap(gaps));
            super::baseline::note_use(&judge, self.options);

            let finished = Finished { run: self, plan, judge: &judge, driver, stop, spent };
            let mut decision = finished.diagnose(histories, out_of_reach);
            decision.result.gap = gap;
            subclaim::merge(&mut decision, subclaims);
            Ok(decision)
        })
    }

    /// Estimates the gap of a plan from this many samples, with no test and no report.
    pub(crate) fn screen<'p>(
        &self,
        plan: Plan<'p, SharedSampler<'p>>,
        logic: &Logic,
        samples: u64,
    ) -> Result<PlanResult, Error> {
        let biases = |built: &BuiltPlan<'_>| vec![None; built.terms.len()];
        self.host(plan, self.scope.levels, &biases, &|plan, driver| {
            let mut judge = self.start_judge(plan, logic, Goal::Screen, driver)?;
            driver.run(&mut judge, samples, &mut |_, _| {})?;
            driver.pause();
            let mut result = PlanResult::cost(plan, driver);
            let mut gaps = Vec::new();
            self.visit_subclaims(&mut judge, &mut |index, claim, run| {
                let inner = claim.screen(run, samples)?;
                result.runs += inner.runs;
                result.origin = result.origin.max(inner.origin);
                gaps.push((index, inner.gap));
                Ok(None)
            })?;
            Ok(PlanResult { gap: judge.gap(gaps), ..result })
        })
    }

    fn start_judge<'a>(
        &'a self,
        plan: ReadyPlan<'a, 'a>,
        logic: &'a Logic,
        goal: Goal,
        driver: &mut Driver<'_>,
    ) -> Result<Judge<'a>, Error> {
        let config = self.config();
        let levels = plan.sampling.levels;
        let witnessing = self.scope.witnessing;
        let settings = PlanSettings { config, depth: Depth::Outermost, goal, levels, witnessing };
        let mut judge =
            Judge::start((plan.built, logic), settings, &|| plan.accumulators(), driver)?;
        // The intervals of a witness must allow for its having been picked from many inputs.
        if let Some(sought) = self.scope.sought {
            judge.interval_level = judge.interval_level.stricter(levels.to_show(sought));
        }
        // The audit of shared runs must notice any change that is as large as a band.
        for (index, terms) in plan.built.nodes.iter().map(Node::terms).enumerate() {
            let Some(delta) = judge.delta(index).filter(|_| goal != Goal::Screen) else { continue };
            for term in terms {
                let share = delta / judge.accumulators[term.0].range().width();
                driver.shared_runs.audit_down_to(share, config);
            }
        }
        Ok(judge)
    }

    /// Returns the samples after which the plan is put off, if it may be.
    fn patience_with(&self, plan: ReadyPlan<'_, '_>) -> Option<u64> {
        let SampleLimit { most, patience } = self.scope.budget;
        let repeats = plan.origin() == SampleOrigin::Seed && !plan.built.has_subclaims();
        (patience < most && repeats).then_some(patience)
    }

    fn put_off(&self, plan: ReadyPlan<'_, '_>, driver: &Driver<'_>) -> Decision {
        let report = Report::empty(Verdict::Inconclusive, self.listing, self.config());
        Decision {
            result: PlanResult { is_put_off: true, ..PlanResult::cost(plan, driver) },
            report,
        }
    }
}

impl PlanResult {
    /// Returns what the samples that `driver` drew have cost.
    pub(super) fn cost(plan: ReadyPlan<'_, '_>, driver: &Driver<'_>) -> Self {
        PlanResult {
            samples: driver.rounds,
            runs: driver.runs,
            origin: plan.origin(),
            ..PlanResult::default()
        }
    }
}
