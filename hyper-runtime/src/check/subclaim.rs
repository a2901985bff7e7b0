//! A part of a formula that is decided by checks of its own, such as `forall(x from …)`.

use super::judge::Judge;
use super::plan::Node;
use super::{
    CheckScope, Decision, Driver, Plan, PlanResult, Run, SampleLimit, WarningKind, WarningTally,
};
use crate::error::Error;
use crate::monitor::Connective;
use crate::sampler::SharedSampler;
use crate::stats::Logic;

/// The first children of a plan's stream belong to its terms. This one is for its subclaims.
const SUBCLAIMS_CHILD: u64 = u64::MAX - 2;

pub(crate) trait Subclaim: Sync {
    /// Names its kind in an error, as in "cannot test …".
    fn form(&self) -> &'static str;

    fn decide(&self, run: &Run<'_>) -> Result<Decision, Error>;

    /// Does a part of the work of the process that decides it.
    #[cfg(feature = "mpi")]
    fn serve(&self, run: &Run<'_>, request: &[u8]) -> Vec<u8>;

    /// Estimates its gap from about this many samples.
    fn screen(&self, run: &Run<'_>, samples: u64) -> Result<PlanResult, Error>;
}

impl<'a> Plan<'a, SharedSampler<'a>> {
    pub(crate) fn add_subclaim(&self, text: &'static str, claim: impl Subclaim + 'a) -> Logic {
        self.add_node(text, Node::Inputs(Box::new(claim)))
    }
}

/// Is given the index of a subclaim and the run for it, and returns its value if it has one.
type Visitor<'v> = dyn FnMut(usize, &dyn Subclaim, &Run<'_>) -> Result<Option<bool>, Error> + 'v;

impl Run<'_> {
    /// Decides in turn each subclaim that the verdict waits for. Returns their indices and results.
    pub(super) fn decide_subclaims(
        &self,
        judge: &mut Judge<'_>,
        driver: &mut Driver<'_>,
    ) -> Result<Vec<(usize, Decision)>, Error> {
        let mut decisions = Vec::new();
        let nodes = judge.built.nodes.iter();
        let count = nodes.filter(|node| matches!(node, Node::Inputs(_))).count();
        if count > 0 {
            driver.pause();
            self.visit_subclaims(judge, &mut |index, claim, run| {
                if run.timed_out() {
                    return Ok(None);
                }
                let decision = claim.decide(run)?;
                let value = decision.result.value;
                decisions.push((index, decision));
                Ok(value)
            })?;
        }
        if decisions.len() < count {
            self.ledger.note_skipped();
        }
        Ok(decisions)
    }

    /// Visits the subclaims in source order, and skips those that the values so far make needless.
    pub(super) fn visit_subclaims(
        &self,
        judge: &mut Judge<'_>,
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        self.visit_under(judge.logic, &self.scope, judge, visit)
    }

    fn visit_under(
        &self,
        logic: &Logic,
        outer: &CheckScope,
        judge: &mut Judge<'_>,
        visit: &mut Visitor<'_>,
    ) -> Result<(), Error> {
        if judge.value_of(logic).is_some() {
            return Ok(());
        }
        let mut scope = CheckScope {
            passes_if: outer.passes_if != matches!(logic, Logic::Not(_)),
            witnessing: logic.influence_of_parts(outer.witnessing),
            ..outer.clone()
        };
        for part in logic.parts() {
            self.visit_under(part, &scope, judge, visit)?;
            let settling = |connective: &Connective| Some(!connective.of_nothing());
            if matches!(logic, Logic::Junction(connective, _) if judge.value_of(part) == settling(connective))
            {
                break;
            }
        }
        if let &Logic::Claim(index) = logic
            && let Node::Inputs(claim) = &judge.built.nodes[index]
        {
            scope.stream = outer.stream.child(SUBCLAIMS_CHILD).child(index as u64);
            scope.levels = judge.levels(index);
            scope.budget = SampleLimit::of(outer.budget.most);
            scope.bindings = judge.built.labels[index].bindings.clone();
            #[cfg(feature = "mpi")]
            let scope = CheckScope { subclaim: index, ..scope };
            if let Some(value) = visit(index, &**claim, &Run { scope, ..*self })? {
                judge.settle(index, value);
            }
        }
        Ok(())
    }

    /// Does a part of the work of the process that decides the subclaim `index`.
    #[cfg(feature = "mpi")]
    pub(super) fn serve(
        &self,
        built: &super::plan::BuiltPlan<'_>,
        index: usize,
        request: &[u8],
    ) -> Vec<u8> {
        let Node::Inputs(claim) = &built.nodes[index] else {
            unreachable!("the plans are the same")
        };
        let bindings = built.labels[index].bindings.clone();
        claim.serve(&Run { scope: CheckScope { bindings, ..self.scope.clone() }, ..*self }, request)
    }
}

/// Puts the findings of each subclaim in the place of its own, and adds up the rest.
pub(super) fn merge(whole: &mut Decision, decisions: Vec<(usize, Decision)>) {
    let Decision { result, report } = whole;
    let mut tallies: Vec<(&str, WarningTally)> = Vec::new();
    let mut own = std::mem::take(&mut report.findings).into_iter().enumerate();
    for (index, Decision { result: inner, report: mut part }) in decisions {
        report.findings.extend(own.by_ref().map_while(|(at, finding)| {
            if at < index {
                return Some(finding);
            }
            if finding.is_cause {
                let place = tallies.iter().position(|(text, _)| *text == finding.text);
                let place = place.unwrap_or_else(|| {
                    tallies.push((finding.text, WarningTally::default()));
                    tallies.len() - 1
                });
                tallies[place].1.add(&inner);
                result.add_limits(&inner.notes, inner.deltas);
                result.set_ups.extend(&inner.set_ups);
            } else {
                part.findings.iter_mut().for_each(|finding| finding.is_cause = false);
            }
            if finding.is_cause && inner.value.is_none() {
                report.lacks_only_samples &= part.lacks_only_samples;
                for reason in part.reasons.drain(..) {
                    if !report.reasons.contains(&reason) {
                        report.reasons.push(reason);
                    }
                }
            }
            None
        }));
        report.findings.append(&mut part.findings);
        report.estimates.append(&mut part.estimates);
        if inner.samples > result.samples {
            (result.samples, result.effort) = (inner.samples, inner.effort);
        }
        result.runs += inner.runs;
        result.origin = result.origin.max(inner.origin);
    }
    report.findings.extend(own.map(|(_, finding)| finding));
    if !tallies.is_empty() {
        result.warnings.retain(|warning| warning.kind != WarningKind::NothingSampled);
    }
    result.warnings.extend(tallies.iter().flat_map(|(_, tally)| tally.finish(0.0, 0.0)));
}
