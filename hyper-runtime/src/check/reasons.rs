//! Says why there is no answer, and what to change.

use super::Sampled;
use super::driver::StopReason;
use super::outline::PlanJudge;
use crate::config::Config;
use crate::report::{Estimate, Number};
use crate::sampler::{Doubt, TermId};
use crate::stats::{Expr, is_undefined};

impl Sampled<'_> {
    /// Why the samples say too little about `expr`.
    pub fn reasons_about(&self, expr: &Expr) -> Vec<String> {
        let terms = expr.terms();
        let counts = |term: &TermId| self.accumulators[term.0].counts();
        let mut reasons = Vec::from_iter(
            terms.iter().flat_map(|term| self.on_undecided(*term, counts(term).undecided)),
        );
        if terms.iter().any(|term| counts(term).draws == 0) {
            return reasons;
        }
        let is_undefined = is_undefined(expr, self.accumulators);
        let interval = Estimate::of(expr, self.accumulators, self.level.nats(), 0.0).interval;
        if let Some(term) = terms.iter().find(|term| counts(term).given == 0) {
            reasons.push(format!(
                "the condition of `{}` never occurred in {}, so the term is undefined: start its paths where the condition can hold",
                self.terms[term.0].text,
                Number::count(counts(term).draws, "sample")
            ));
        } else if is_undefined || interval.width().is_infinite() {
            reasons.push(format!(
                "{} {} undefined, as 0/0, ln 0 and the root or entropy of a negative number are: \
                 multiply a divisor out, or keep an argument in range with `max`",
                self.label.quoted(),
                if is_undefined { "is, for the values seen," } else { "may be" }
            ));
        }
        reasons
    }

    /// Why `undecided` samples of `term` are so.
    pub fn on_undecided(&self, term: TermId, undecided: u64) -> impl Iterator<Item = String> {
        let (text, draws) = (self.terms[term.0].text, self.accumulators[term.0].counts().draws);
        let Config { max_steps, max_samples, .. } = self.config;
        self.marks[term.0].doubts().filter(move |_| undecided > 0).map(move |doubt| {
            let cause = match doubt {
                Doubt::CutOff => format!(
                    "paths were cut off at step {max_steps}: raise `max_steps`, give the operator a bound, or \
                     implement `Step::is_absorbing`"
                ),
                Doubt::InnerBudget => format!("a nested test used up its {max_samples} samples: raise `max_samples`, or widen `delta`"),
                Doubt::InnerUndefined => "a nested term is undefined, as 0/0 is, or its condition never occurs: guard it \
                     with a plain condition on the state"
                    .into(),
            };
            format!("{undecided} of {draws} samples of `{text}` are undecided, as {cause}")
        })
    }
}

/// `reasons` without repeats, and last the budget that ended, if one did.
pub(super) fn conclude(
    all: Vec<String>,
    stop: StopReason,
    out_of_reach: Option<String>,
    config: &Config,
) -> Vec<String> {
    let mut reasons = Vec::new();
    for reason in all {
        if !reasons.contains(&reason) {
            reasons.push(reason);
        }
    }
    reasons.extend(match (stop, config.timeout) {
        (StopReason::Budget, _) => Some(format!(
            "the budget of {} ended{}",
            Number::count(config.max_samples, "sample"),
            out_of_reach
                .map_or(": raise `max_samples`, or widen `delta`".into(), |advice| format!(
                    ", and {advice}"
                ))
        )),
        (StopReason::Timeout, Some(timeout)) => Some(format!(
            "the timeout of {} ended: raise `timeout`, or widen `delta`",
            humantime::format_duration(timeout)
        )),
        _ => None,
    });
    reasons
}

/// What to say if a pass takes more samples than the budget.
pub(super) fn pass_out_of_reach(judge: &PlanJudge<'_>, config: &Config) -> Option<String> {
    /// About an hour's worth of the cheapest samples.
    const FEASIBLE: f64 = 1e11;
    let fewest = judge.fewest_samples_to_hold();
    let advice = if fewest <= FEASIBLE {
        "raise `max_samples` well past that, or widen `delta`"
    } else if judge.accumulators.iter().any(|term| term.has_units()) {
        "narrow the range of each `E`, or widen `delta`"
    } else {
        "n samples say nothing of events rarer than 1/n, so state a looser bound or widen `delta`"
    };
    (fewest.is_finite() && fewest > config.max_samples as f64).then(|| {
        let fewest = if fewest < 1e6 { format!("{fewest:.0}") } else { format!("{fewest:.1e}") };
        format!(
            "a pass would need at least {fewest} samples, which is more than `max_samples`, so the property can \
             only be refuted: {advice}"
        )
    })
}
