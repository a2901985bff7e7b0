//! A part of a formula that is decided by checks of its own, such as `forall(x from …)`.
//!
//! To the judge it is one open test with no terms, so it gets its share of the error bounds like
//! any comparison. It is decided after the comparisons beside it, if it is still needed then.

use super::outline::{Outline, PlanJudge};
use super::{
    Assignment, Budget, Comparison, Decision, Plan, Run, RunningComparison, Sampled, Setup, Tested,
    WarningKind, WarningTally,
};
use crate::config::Method;
use crate::error::Error;
use crate::level::Levels;
use crate::report::Detail;
use crate::sampler::{HostedPlan, SharedSampler, TermId};
use crate::stats::{Accumulators, Logic, Status, Test};

pub(crate) trait Subclaim: Sync {
    /// Names its kind in an error, as in "cannot test …".
    fn form(&self) -> &'static str;

    fn decide(&self, run: &Run<'_>) -> Result<Decision, Error>;

    /// Does a part of the work of the process that decides it.
    #[cfg(feature = "mpi")]
    fn serve(&self, run: &Run<'_>, request: &[u8]) -> Vec<u8>;

    /// Estimates its gap from about this many samples.
    fn screen(&self, run: &Run<'_>, samples: u64) -> Result<Tested, Error>;
}

impl<'a> Plan<'a, SharedSampler<'a>> {
    pub(crate) fn add_subclaim(&self, text: &'static str, claim: impl Subclaim + 'a) -> Logic {
        self.add(text, Deferred(Box::new(claim)))
    }
}

struct Deferred<'a>(Box<dyn Subclaim + 'a>);

impl Comparison for Deferred<'_> {
    fn terms(&self) -> Vec<TermId> {
        Vec::new()
    }

    fn as_subclaim(&self) -> Option<&dyn Subclaim> {
        Some(&*self.0)
    }

    fn fingerprint(&self) -> String {
        String::new()
    }

    fn start<'s>(&'s self, setup: &Setup<'_>) -> Result<Box<dyn RunningComparison + 's>, Error> {
        if setup.config.method == Method::Sprt {
            let why = format!("the paper's algorithms have no {}", self.0.form());
            return Err(setup.refusal(&why));
        }
        Ok(Box::new(Waiting))
    }
}

struct Waiting;

impl Test for Waiting {
    fn terms(&self) -> Vec<TermId> {
        Vec::new()
    }

    fn look(&mut self, _: &Accumulators, _: Levels) -> Status {
        Status::Open
    }

    fn next_look(&self, _: u64, _: &Accumulators, _: Levels) -> u64 {
        u64::MAX
    }

    fn evidence(&self, _: bool, _: &Accumulators) -> f64 {
        0.0
    }
}

impl RunningComparison for Waiting {
    fn delta(&self) -> Option<f64> {
        None
    }

    fn detail(&self, _: &Sampled<'_>) -> Detail {
        Detail::new("inputs", Vec::new())
    }
}

pub(super) struct Hosted<'a, 'p> {
    #[cfg_attr(not(feature = "mpi"), expect(dead_code))]
    pub run: &'a Run<'a>,
    pub outline: &'a Outline<'p>,
}

#[cfg_attr(not(feature = "mpi"), allow(dead_code))]
impl HostedPlan for Hosted<'_, '_> {
    fn digest(&self) -> u64 {
        self.outline.digest()
    }

    #[cfg(feature = "mpi")]
    fn serve(&self, index: usize, request: &[u8]) -> Vec<u8> {
        let claim = self.outline.comparisons[index].as_subclaim().expect("the plans are the same");
        let bindings = self.outline.labels[index].bindings.clone();
        let assignment = Assignment { bindings, ..self.run.assignment.clone() };
        claim.serve(&Run { assignment, ..*self.run }, request)
    }
}

pub(super) fn run_for<'a>(
    outer: &Run<'a>,
    outline: &Outline<'_>,
    judge: &PlanJudge<'_>,
    index: usize,
) -> Run<'a> {
    let assignment = Assignment {
        // The first children of a stream belong to the terms, and the last but one to all of them.
        stream: outer.assignment.stream.child(u64::MAX - 2).child(index as u64),
        passes_if: judge.helpful_value(index, outer.assignment.passes_if),
        witnessing: judge.influence(index, outer.assignment.witnessing),
        levels: judge.levels(index),
        budget: Budget::of(outer.assignment.budget.most),
        bindings: outline.labels[index].bindings.clone(),
        #[cfg(feature = "mpi")]
        subclaim: index,
        ..outer.assignment.clone()
    };
    Run { assignment, ..*outer }
}

/// Decides in turn each subclaim that the verdict waits for. Returns their indices and results.
pub(super) fn decide_all(
    run: &Run<'_>,
    outline: &Outline<'_>,
    judge: &mut PlanJudge<'_>,
) -> Result<Vec<(usize, Decision)>, Error> {
    let mut decisions = Vec::new();
    for (index, comparison) in outline.comparisons.iter().enumerate() {
        let Some(claim) = comparison.as_subclaim() else { continue };
        if !judge.waits_for(index) || run.timed_out() {
            run.ledger.note_skipped();
            continue;
        }
        let decision = claim.decide(&run_for(run, outline, judge, index))?;
        if let Some(value) = decision.tested.value {
            judge.settle(index, value);
        }
        decisions.push((index, decision));
    }
    Ok(decisions)
}

/// Puts the findings of each subclaim in the place of its own, and adds up the rest.
pub(super) fn merge(whole: &mut Decision, decisions: Vec<(usize, Decision)>) {
    let Decision { tested, report } = whole;
    let mut tallies: Vec<(&str, WarningTally)> = Vec::new();
    let mut own = std::mem::take(&mut report.findings).into_iter().enumerate();
    for (index, Decision { tested: inner, report: mut part }) in decisions {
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
                tested.add_limits(&inner.notes, inner.deltas);
                tested.set_ups.extend(&inner.set_ups);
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
        tested.samples = tested.samples.max(inner.samples);
        tested.runs += inner.runs;
        tested.is_timed |= inner.is_timed;
    }
    report.findings.extend(own.map(|(_, finding)| finding));
    if !tallies.is_empty() {
        tested.warnings.retain(|warning| warning.kind != WarningKind::NothingSampled);
    }
    tested.warnings.extend(tallies.iter().flat_map(|(_, tally)| tally.finish(0.0, 0.0)));
}
