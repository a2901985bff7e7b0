//! Says why a check is inconclusive, and which setting to change.

use super::forecast::{rough_time, round_up};
use crate::check::SamplesSoFar;
use crate::check::driver::StopReason;
use crate::check::judge::Judge;
use crate::check::numbers::Units;
use crate::config::Config;
use crate::report::{Estimate, Number};
use crate::sampler::{Doubt, TermId};
use crate::stats::{Expr, is_undefined};

impl SamplesSoFar<'_> {
    /// Says why the samples tell too little about `expr`.
    pub fn reasons_about(&self, expr: &Expr) -> Vec<String> {
        let terms = expr.terms();
        let counts = |term: &TermId| self.accumulators[term.0].counts();
        let mut reasons: Vec<_> = terms
            .iter()
            .flat_map(|term| self.on_undecided(*term, counts(term).undecided))
            .collect();
        if terms.iter().any(|term| counts(term).draws == 0) {
            return reasons;
        }
        reasons.extend(self.advice_on(terms.clone()).flat_map(|advice| advice.reasons));
        let is_undefined = is_undefined(expr, self.accumulators);
        let interval = Estimate::of(expr, self.accumulators, self.level.nats(), 0.0).interval;
        // The logarithm of a fitted term is defined, although it may have no lower bound.
        let is_fitted = terms.iter().any(|term| self.accumulators[term.0].is_fitted());
        if let Some(term) = terms.iter().find(|term| counts(term).given == 0) {
            reasons.push(format!(
                "the condition of `{}` never occurred in {}, so the term is undefined: start its paths where the condition can hold",
                self.terms[term.0].text,
                Number::count(counts(term).draws, "sample")
            ));
        } else if is_undefined || (interval.width().is_infinite() && !is_fitted) {
            reasons.push(format!(
                "{} {} undefined (like 0/0, ln 0, or the root or entropy of a negative number): \
                 multiply both sides by the divisor, or keep an argument in range with `max`",
                self.label.quoted(),
                if is_undefined { "is, for the values seen," } else { "may be" }
            ));
        }
        reasons
    }

    /// Gives each cause of the `undecided` samples of `term`, if there are any.
    pub fn on_undecided(&self, term: TermId, undecided: u64) -> Vec<String> {
        if undecided == 0 {
            return Vec::new();
        }
        let text = self.terms[term.0].text;
        let draws = self.accumulators[term.0].counts().draws;
        let Config { max_steps, max_samples, .. } = self.config;
        let reasons = self.marks.get(term.0).copied().unwrap_or_default().doubts().map(|doubt| {
            let cause = match doubt {
                Doubt::CutOff => format!(
                    "paths were cut off at step {max_steps}: raise `max_steps`, give the operator a bound, or \
                     implement `Step::is_absorbing`"
                ),
                Doubt::InnerBudget => format!("a nested test used up its {max_samples} samples: raise `max_samples`, or widen `delta`"),
                Doubt::InnerUndefined => "a nested term is undefined (like 0/0), or its condition never occurs: guard it \
                     with a plain condition on the state"
                    .into(),
            };
            format!("{undecided} of {draws} samples of `{text}` are undecided, as {cause}")
        });
        reasons.collect()
    }
}

/// How a check ended without an answer.
pub(in crate::check) struct Ending {
    pub stop: StopReason,
    pub samples: u64,
    /// A guess of the factor by which the samples would have had to grow.
    pub growth: Option<f64>,
    /// The result of [`pass_out_of_reach`].
    pub out_of_reach: Option<String>,
}

impl Ending {
    /// Removes duplicates from `all`, and adds the budget or the timeout if that ended the check.
    pub fn explain(self, all: Vec<String>, config: &Config) -> Vec<String> {
        let mut reasons = Vec::new();
        for reason in all {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let needed = self.growth.map(|growth| growth * self.samples as f64);
        let raise_budget = match needed {
            Some(needed) => format!("raise `max_samples` to about {}", Number(round_up(needed))),
            None => "raise `max_samples`".into(),
        };
        match (self.stop, config.timeout) {
            (StopReason::MaxSamples, _) => {
                let budget = Number::count(config.max_samples, "sample");
                reasons.push(match self.out_of_reach {
                    Some(advice) => format!("the budget of {budget} ended, and {advice}"),
                    None => {
                        format!("the budget of {budget} ended: {raise_budget}, or widen `delta`")
                    }
                });
            }
            (StopReason::Budget, _) => {
                reasons.push("the time `budget` ended: raise it to look further".into())
            }
            (StopReason::Timeout, Some(timeout)) => {
                let mut advice = String::from("raise `timeout`");
                match self.growth {
                    Some(growth) => {
                        advice +=
                            &format!(" to about {}", rough_time(timeout.as_secs_f64() * growth))
                    }
                    None => advice += " at least tenfold, as too few samples ended for a forecast",
                }
                if needed.is_some_and(|needed| needed > config.max_samples as f64) {
                    advice += &format!(" and {raise_budget}");
                }
                let timeout = humantime::format_duration(timeout);
                reasons.push(format!("the timeout of {timeout} ended: {advice}, or widen `delta`, which a `budget` can pick for you"));
            }
            _ => {}
        }
        reasons
    }
}

/// Returns advice if no samples within the budget could make the property hold.
pub(in crate::check) fn pass_out_of_reach(judge: &Judge<'_>, config: &Config) -> Option<String> {
    /// This many of the cheapest samples take about an hour.
    const FEASIBLE: f64 = 1e11;
    let fewest = judge.fewest_samples_to_hold();
    let advice = if fewest <= FEASIBLE {
        "raise `max_samples` well past that, or widen `delta`"
    } else {
        let all: Vec<TermId> = (0..judge.accumulators.len()).map(TermId).collect();
        Units::of(&all, &judge.accumulators).wording().out_of_reach
    };
    (fewest.is_finite() && fewest > config.max_samples as f64).then(|| {
        let fewest = if fewest < 1e6 { format!("{fewest:.0}") } else { format!("{fewest:.1e}") };
        format!(
            "a pass would need at least {fewest} samples, which is more than `max_samples`, so the property can \
             only be refuted: {advice}"
        )
    })
}
