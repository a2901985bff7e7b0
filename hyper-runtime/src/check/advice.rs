//! Says why there is no answer, and when a pass may mean less than it seems to.

use super::driver::StopReason;
use super::plan::Outline;
use crate::config::Config;
use crate::report::{Detail, Estimate, Finding, Number};
use crate::sampler::{Doubt, Mark, Marks, TermId};
use crate::stats::{Expr, Judge, Obstacle, Region, Tally, TermKind};

/// The most open comparisons that are looked into.
const EXAMINED: usize = 3;
/// A default δ below this is beyond any budget that a user would wait for.
const TINY_DELTA: f64 = 1e-9;

pub(super) struct Adviser<'a, 'p> {
    pub outline: &'a Outline<'p>,
    pub config: &'a Config,
    pub tallies: &'a [Tally],
    pub marks: &'a [Marks],
    pub ending: StopReason,
}

impl Adviser<'_, '_> {
    pub fn on_verdict(&self, judge: &Judge<'_>, findings: &[Finding]) -> Vec<String> {
        let mut reasons = Vec::new();
        // Those that can go no further say more than those that merely ran out of time.
        let mut causes = judge.causes();
        causes.sort_by_key(|&index| judge.obstacle(index).is_none());
        for index in causes.into_iter().take(EXAMINED) {
            let (comparison, place) =
                (&self.outline.comparisons[index], self.outline.labels[index].quoted());
            let terms = comparison.terms();
            reasons.extend(self.on_tiny_delta(&place, findings[index].delta));
            if let Detail::Laws { summary, relation, .. } = &findings[index].detail {
                for (&term, undecided) in terms.iter().zip(summary.undecided) {
                    reasons.extend(self.on_undecided(term, undecided));
                }
                let allowed =
                    relation.tolerance().unwrap_or(0.0) + findings[index].delta.unwrap_or(0.0);
                if judge.obstacle(index) == Some(Obstacle::TooWide)
                    || (summary.distinct > 2 && summary.noise > allowed / 2.0)
                {
                    reasons.push(format!(
                        "{place} met {} distinct values in {}, a support too wide to certify: observe something \
                         coarser, such as a few bits of the value or the bucket that it falls in",
                        summary.distinct,
                        Number::count(summary.rounds, "sample"),
                    ));
                }
            } else {
                let is_unbounded = findings[index]
                    .detail
                    .estimates()
                    .last()
                    .is_some_and(|last| last.interval.width().is_infinite());
                reasons.extend(self.on_numbers(
                    &terms,
                    &place,
                    comparison.is_undefined(self.tallies),
                    is_unbounded,
                ));
            }
        }
        self.conclude(reasons)
    }

    pub fn on_estimate(&self, expr: &Expr, text: &str, estimate: &Estimate) -> Vec<String> {
        let is_undefined = Region::new(expr, self.tallies, 0.0).observed().is_none();
        self.conclude(self.on_numbers(
            &expr.terms(),
            &format!("`{text}`"),
            is_undefined,
            estimate.interval.width().is_infinite(),
        ))
    }

    fn conclude(&self, all: Vec<String>) -> Vec<String> {
        let mut reasons = Vec::new();
        for reason in all {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        reasons.extend(match (self.ending, self.config.timeout) {
            (StopReason::Budget, _) => Some(format!(
                "the budget of {} ended: raise `max_samples`, or widen `delta`",
                Number::count(self.config.max_samples, "sample")
            )),
            (StopReason::Timeout, Some(timeout)) => Some(format!(
                "the timeout of {} ended: raise `timeout`, or widen `delta`",
                humantime::format_duration(timeout)
            )),
            _ => None,
        });
        reasons
    }

    fn on_tiny_delta(&self, place: &str, delta: Option<f64>) -> Option<String> {
        let delta = delta.filter(|&delta| delta < TINY_DELTA && self.config.delta.is_none())?;
        Some(format!(
            "δ is only {} for {place}, as a constant in it is all but 0 or 1: if rounding put it there, write it \
             exactly; otherwise set `delta` to the least gap that matters",
            Number(delta)
        ))
    }

    fn on_numbers(
        &self,
        terms: &[TermId],
        place: &str,
        is_undefined: bool,
        is_unbounded: bool,
    ) -> Vec<String> {
        let mut reasons = Vec::from_iter(
            terms.iter().flat_map(|&term| self.on_undecided(term, self.tallies[term.0].undecided)),
        );
        let tallies =
            || terms.iter().map(|term| (self.outline.terms[term.0].text, &self.tallies[term.0]));
        if tallies().any(|(_, tally)| tally.draws == 0) {
            return reasons;
        }
        if let Some((text, tally)) =
            tallies().find(|(_, tally)| tally.kind == TermKind::Conditional && tally.given == 0)
        {
            reasons.push(format!(
                "the condition of `{text}` never occurred in {}, so the term is undefined: start its paths where the condition can hold",
                Number::count(tally.draws, "sample")
            ));
        } else if is_undefined || is_unbounded {
            reasons.push(format!(
                "{place} {} undefined, as 0/0, ln 0 and the root or entropy of a negative number are: \
                 multiply a divisor out, or keep an argument in range with `max`",
                if is_undefined { "is, for the values seen," } else { "may be" }
            ));
        }
        reasons
    }

    fn on_undecided(&self, term: TermId, undecided: u64) -> impl Iterator<Item = String> {
        let (text, draws) = (self.outline.terms[term.0].text, self.tallies[term.0].draws);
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

    /// A warning for each premise that was seen to fail and never to hold, under any quantifier.
    pub fn vacuities(&self, judge: &Judge<'_>) -> Vec<String> {
        let outer = self
            .outline
            .premises
            .iter()
            .map(|(warning, premise)| (*warning, judge.value_of(premise) == Some(false)));
        let inner = self.outline.terms.iter().zip(self.marks).flat_map(|(term, marks)| {
            term.premises.iter().enumerate().filter_map(move |(index, warning)| {
                let [failed, held] =
                    [false, true].map(|held| marks.has(Mark::Premise { index, held }));
                (failed || held).then_some((*warning, !held))
            })
        });
        let mut premises: Vec<(&str, bool)> = Vec::new();
        for (warning, never_held) in outer.chain(inner) {
            match premises.iter_mut().find(|(known, _)| *known == warning) {
                Some((_, so_far)) => *so_far &= never_held,
                None => premises.push((warning, never_held)),
            }
        }
        let vacuous = premises.into_iter().filter(|&(_, never_held)| never_held);
        vacuous.map(|(warning, _)| format!("this pass may be vacuous: {warning}")).collect()
    }

    pub fn on_foreign_randomness(&self, term: TermId) -> String {
        format!(
            "a sample of `{}` came out differently when it was replayed, so this result cannot be replayed either: \
             draw all randomness from the `PathRng` (the clock, global state and the order of a `HashMap` count too)",
            self.outline.terms[term.0].text
        )
    }
}
