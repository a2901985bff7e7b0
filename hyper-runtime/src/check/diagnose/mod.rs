//! Turns a finished check into a report: its findings, examples, reasons and warnings. No verdict depends on this.

mod examples;
mod forecast;
mod reasons;

use std::time::Duration;

pub(crate) use forecast::{Outlook, long_check};
pub(super) use forecast::{growth_for, growth_to_converge, long_wait, round_up};
pub(super) use reasons::{Ending, pass_out_of_reach};

use super::driver::{Driver, StopReason};
use super::judge::{Goal, Judge};
use super::plan::{Node, ReadyPlan};
use super::result::Effort;
use super::warnings::{self, Conclusion, Evidence, TermEvidence};
use super::{Advice, Decision, PlanResult, Run, Warning};
use crate::report::{Detail, Estimate, Finding, Moment, Note, Part, Report, Verdict};
use crate::sampler::{SampleOrigin, Seeding, TermId, Use};
use crate::stats::{Accumulators, Logic, Obstacle, Sequential};

/// At most this many open comparisons are explained.
const EXPLAINED: usize = 3;

/// A check whose sampling has ended.
pub(super) struct Finished<'a, 'j, 'd> {
    pub run: &'a Run<'a>,
    pub plan: ReadyPlan<'a, 'a>,
    pub judge: &'a Judge<'j>,
    pub driver: &'a Driver<'d>,
    pub stop: StopReason,
    /// The time that its samples took.
    pub spent: Duration,
}

/// Collects what is known of each term. `seeding` returns the generators that a sample had.
pub(super) fn gather_terms<'a>(
    plan: ReadyPlan<'a, '_>,
    driver: &Driver<'_>,
    accumulators: &'a Accumulators,
    seeding: &'a dyn Fn(TermId, u64) -> Seeding,
) -> Vec<TermEvidence<'a>> {
    let dependent = driver.dependent_term();
    let gather = |id: TermId| TermEvidence {
        id,
        spec: plan.built.terms[id.0],
        accumulator: &*accumulators[id.0],
        marks: driver.marks[id.0],
        origin: plan.terms.origin(id),
        replay: plan.terms.replay(id, seeding),
        near_band: driver.near_band[id.0],
        near_band_limit: None,
        is_dependent: dependent == Some(id),
        is_beside_random_term: false,
        cause: None,
    };
    (0..accumulators.len()).map(TermId).map(gather).collect()
}

impl Finished<'_, '_, '_> {
    pub fn diagnose(&self, histories: Vec<Vec<Moment>>, out_of_reach: Option<String>) -> Decision {
        let Finished { run, plan, judge, driver, stop, .. } = *self;
        let verdict = Verdict::of(judge.value());
        let causes = &judge.causes();
        let seeding = &|term, sample| judge.seeding(term, sample);
        let evidence = &self.evidence(causes, seeding);

        let mut report = Report::empty(verdict, run.listing, run.config());
        (report.estimates, report.findings) = self.findings(causes, histories);
        report.lacks_only_samples = evidence.conclusion == Conclusion::LackedSamples;
        match verdict {
            Verdict::Holds => {}
            Verdict::Violated => examples::illustrate(&mut report.findings, judge, evidence),
            Verdict::Inconclusive => {
                let growth = forecast::growth_to_decide(&report.findings);
                let ending = Ending { stop, samples: driver.rounds, growth, out_of_reach };
                report.reasons = ending.explain(self.reasons(causes), run.config());
            }
        }
        if verdict != Verdict::Holds {
            self.remark_on_randomness(&mut report.findings, causes, evidence);
        }

        let mut result = PlanResult { value: judge.value(), ..PlanResult::cost(plan, driver) };
        result.warnings = warnings::raise(evidence, || self.warnings_of_comparisons(causes));
        if report.lacks_only_samples {
            // A search that found nothing passes under `expect = not_violated`, so it must say if it was idle.
            let numbers: Vec<_> =
                causes.iter().copied().filter(|&index| judge.numbers(index).is_some()).collect();
            result.warnings.extend(self.warnings_of_comparisons(&numbers));
        }
        result.warnings.extend(judge.standing_warning().filter(|_| driver.rounds > 0));
        for finding in report.causes() {
            result.add_limits(&finding.detail.words(), finding.delta.map(|delta| [delta; 2]));
        }
        if run.scope.sought.is_some() {
            result.effort = Effort::of(judge, causes);
        }
        Decision { result, report }
    }

    fn evidence<'e>(
        &'e self,
        causes: &[usize],
        seeding: &'e dyn Fn(TermId, u64) -> Seeding,
    ) -> Evidence<'e> {
        let Finished { run, plan, judge, driver, stop, spent } = *self;
        let nodes = &plan.built.nodes;
        let mut terms = gather_terms(plan, driver, &judge.accumulators, seeding);
        for compared in nodes.iter().map(Node::terms) {
            let is_random =
                compared.iter().any(|term| terms[term.0].marks.shows(Use::DrewRandomness));
            compared.iter().for_each(|term| terms[term.0].is_beside_random_term |= is_random);
        }
        for (rank, &index) in causes.iter().enumerate() {
            for term in nodes[index].terms() {
                let term = &mut terms[term.0];
                term.cause.get_or_insert(rank);
                let limit = if term.near_band > 0 { self.near_band_limit(index) } else { None };
                term.near_band_limit =
                    term.near_band_limit.into_iter().chain(limit).reduce(f64::min);
            }
        }
        // A test with a blind spot ends early because the other samples would not have refuted it either.
        let is_blind = |&index: &usize| judge.obstacle(index) == Some(Obstacle::BlindSpot);
        let ran_out = matches!(stop, StopReason::MaxSamples | StopReason::Budget)
            || (stop == StopReason::Finished
                && (plan.built.has_subclaims() || causes.iter().any(is_blind)));
        let conclusion = match judge.value() {
            Some(value) if value == run.scope.passes_if => Conclusion::Passed,
            Some(_) => Conclusion::Failed,
            None if ran_out && causes.iter().all(|&index| self.lacks_only_samples(index)) => {
                Conclusion::LackedSamples
            }
            None => Conclusion::Open,
        };
        let premises = plan.built.premises.iter();
        Evidence {
            premises: premises
                .map(|(text, premise)| (*text, judge.value_of(premise) == Some(false)))
                .collect(),
            ..Evidence::new(conclusion, plan.terms, terms, spent)
        }
    }

    /// Returns the share of its samples in which inner tests may err without changing the comparison.
    fn near_band_limit(&self, index: usize) -> Option<f64> {
        let gap = self.judge.numbers(index)?.observed_gap(&self.judge.accumulators)?;
        let delta = self.judge.delta(index)?;
        Some((delta / 2.0).max((gap - delta) / 2.0))
    }

    /// Whether nothing but a lack of samples keeps the comparison from being decided.
    fn lacks_only_samples(&self, index: usize) -> bool {
        let terms = self.plan.built.nodes[index].terms();
        let mut counts = terms.iter().map(|term| self.judge.accumulators[term.0].counts());
        counts.all(|counts| counts.undecided == 0 && counts.given > 0)
            && matches!(self.judge.obstacle(index), None | Some(Obstacle::BlindSpot))
            && !self.judge.is_undefined(index)
    }

    /// Returns the report's estimates and its findings.
    fn findings(
        &self,
        causes: &[usize],
        histories: Vec<Vec<Moment>>,
    ) -> (Vec<Estimate>, Vec<Finding>) {
        let Finished { judge, plan: ReadyPlan { built, .. }, .. } = *self;
        let mut histories = histories.into_iter();
        let mut by_term = vec![Vec::new(); built.terms.len()];
        let mut findings = Vec::with_capacity(built.labels.len());
        for (index, (label, node)) in built.labels.iter().zip(&built.nodes).enumerate() {
            let mut detail = judge
                .ask(index, &[], |engine, sampled| engine.describe(sampled))
                .unwrap_or_else(|| {
                    Detail::new(if node.known().is_some() { "known" } else { "inputs" }, Vec::new())
                });
            detail.claim = detail.claim.filter(|_| judge.goal == Goal::Decide);
            // A comparison of distributions has one row, which takes the place of its first term.
            for (term, row) in node.terms().into_iter().zip(&detail.rows) {
                if by_term[term.0].is_empty() || row.term.is_none() {
                    by_term[term.0].push(row.estimate.clone());
                }
            }
            findings.push(Finding {
                text: label.text,
                bindings: label.bindings.clone(),
                value: judge.value_of(&Logic::Claim(index)),
                is_cause: false,
                delta: judge.delta(index),
                detail,
                examples: Vec::new(),
                history: histories.next().unwrap_or_default(),
            });
        }
        causes.iter().for_each(|&index| findings[index].is_cause = true);
        (by_term.into_iter().flatten().collect(), findings)
    }

    fn advice(&self, index: usize) -> Advice {
        self.judge
            .ask(index, &self.driver.marks, |engine, sampled| engine.advise(sampled))
            .unwrap_or_default()
    }

    /// Explains why the comparisons that the verdict waits for are still open.
    fn reasons(&self, causes: &[usize]) -> Vec<String> {
        // Stuck comparisons come first, since they say more than those that only ran out of samples.
        let mut causes = causes.to_vec();
        causes.sort_by_key(|&index| self.judge.obstacle(index).is_none());
        causes.into_iter().take(EXPLAINED).flat_map(|index| self.advice(index).reasons).collect()
    }

    /// Returns the warnings that all copies of a comparison give, among those that decided the verdict.
    fn warnings_of_comparisons(&self, causes: &[usize]) -> Vec<Warning> {
        let mut by_text: Vec<(&str, Vec<Warning>)> = Vec::new();
        for &index in causes {
            let text = self.plan.built.labels[index].text;
            match by_text.iter_mut().find(|(other, _)| *other == text) {
                Some((_, so_far)) if so_far.is_empty() => {}
                Some((_, so_far)) => {
                    let own = self.advice(index).warnings;
                    so_far.retain(|warning| own.iter().any(|other| other.kind == warning.kind));
                }
                None => by_text.push((text, self.advice(index).warnings)),
            }
        }
        by_text.into_iter().flat_map(|(_, warnings)| warnings).collect()
    }

    /// Tells the reader of a failure if it is one run only, or if a replay will not repeat it.
    ///
    /// A missing source of randomness is no warning here, since one run of broken code is a fair
    /// counterexample.
    fn remark_on_randomness(
        &self,
        findings: &mut [Finding],
        causes: &[usize],
        evidence: &Evidence<'_>,
    ) {
        let terms_of = |index: usize| {
            let terms = self.plan.built.nodes[index].terms();
            terms.into_iter().map(|term| &evidence.terms[term.0]).collect::<Vec<_>>()
        };
        let origin = SampleOrigin::of_models(self.run.config());
        if let Some(&first) = causes.first()
            && findings[first].value.is_some()
            && evidence.unrepeatable.is_none()
            && origin == SampleOrigin::Seed
        {
            let (terms, notes) = (terms_of(first), &mut findings[first].detail.notes);
            if !terms.is_empty()
                && terms.iter().all(|term| term.origin == origin && term.drew_nothing())
            {
                notes.push(Note::words("no sample drew from its `PathRng`"));
            } else if terms.iter().any(|term| term.branches_drew_nothing()) {
                notes.push(Note::words(
                    "no branch drew from its `PathRng`, so they may all share one future",
                ));
            }
        }
        let cannot_replay =
            |&&index: &&usize| terms_of(index).iter().any(|term| term.replay.is_none());
        if let Some(&index) = causes.iter().find(cannot_replay) {
            let remark = match origin {
                SampleOrigin::External => {
                    "The code has its own randomness, so a replay draws other samples."
                }
                _ => "A replay repeats the inputs and their order, not the result.",
            };
            findings[index].detail.parts.push(Part::Remark(remark.into()));
        }
    }
}
