//! Runs and reports `Time ~[ε, shift = duration] Time`, `Time == Time` and `Time != Time`.

use std::time::Duration;

use super::caveats::Caveats;
use super::clock;
use super::leak::{Leak, SIDE_NAMES};
use super::time_test::TimeTest;
use crate::check::{
    Advice, Comparison, Engine, Gap, Plan, SamplesSoFar, StartContext, Started, Warning,
    WarningKind,
};
use crate::config::Method;
use crate::error::Error;
use crate::level::Level;
use crate::report::{BarChart, Claim, Detail, Estimate, Note, Number, Part, Row};
use crate::sampler::TermId;
use crate::stats::{Accumulators, Expr, Interval, Logic, Relation, Test};

/// The clock is too coarse if it can hide a leak of this fraction of the time that is measured.
const HIDDEN_FRACTION: f64 = 0.25;

/// The macro supplies the comparison's text, and whether the user's crate is optimised.
pub struct TimedSource {
    pub text: &'static str,
    pub sides: [&'static str; 2],
    pub is_unoptimised: bool,
}

impl TimedSource {
    pub(super) fn warning_if_unoptimised(&self) -> Option<Warning> {
        let text = "a `Time` was measured in an unoptimised build, which is not the code that you ship: \
                    run with `--release`, or set `opt-level` under `[profile.test]`";
        self.is_unoptimised.then(|| Warning::new(WarningKind::UnoptimisedTiming, text.into()))
    }
}

struct Times {
    source: TimedSource,
    term: TermId,
    caveats: Caveats,
    relation: Relation,
    shift: Duration,
}

/// Adds a comparison to `plan`. `pair` is the one term whose samples time both sides.
pub fn compare<S: ?Sized>(
    plan: &Plan<'_, S>,
    source: TimedSource,
    (pair, caveats): &(Expr, Caveats),
    relation: Relation,
    shift: Duration,
) -> Logic {
    let term = pair.terms()[0];
    plan.add(source.text, Times { source, term, caveats: caveats.clone(), relation, shift })
}

impl Comparison for Times {
    fn terms(&self) -> Vec<TermId> {
        vec![self.term]
    }

    fn fingerprint(&self) -> String {
        format!("{:?} {:?} {:?}", self.term, self.relation, self.shift)
    }

    fn start<'s>(&'s self, context: &StartContext<'_>) -> Result<Started<'s>, Error> {
        let epsilon = self.relation.tolerance().unwrap_or(0.0);
        context.require_at_least("tolerance ε", epsilon, 0.0)?;
        if context.config.method == Method::Sprt {
            return Err(
                context.refusal("the paper's algorithms compare probabilities, not a `Time`")
            );
        }
        let delta = context.unitless_delta(self.relation, None)?;
        let clock_step = clock::step().ok_or_else(|| {
            let place = context.label.quoted();
            Error::new(format!(
                "the clock does not move, so {place} cannot be timed: run it on the real clock"
            ))
        })?;
        let logic = self.relation.as_test_of_distance();
        let shift = clock::nanoseconds(self.shift);
        let test = TimeTest::new(self.term, [epsilon, delta], shift, clock_step);
        let engine = TimeEngine { times: self, delta, clock_step, test };
        Ok(Started {
            warning: self.source.warning_if_unoptimised(),
            ..Started::new(engine, logic, delta)
        })
    }
}

struct TimeEngine<'a> {
    times: &'a Times,
    delta: f64,
    clock_step: u64,
    test: TimeTest,
}

/// Returns the nanoseconds of leak that the clock's step can hide, if that is much of the work.
///
/// A leak of d ns changes the probability of seeing one more tick by d / step, and a pass allows
/// that probability to differ by ε + δ.
pub(super) fn hidden_by_the_clock(test: &TimeTest, clock_step: u64) -> Option<f64> {
    let [left, right] = test.histogram.clamped_means([0, 2 * clock_step]);
    let step = clock_step as f64;
    let mean = left.max(right);
    let hidden = test.edges.high * step;
    (test.witness.is_none() && hidden > HIDDEN_FRACTION * mean && mean < step).then_some(hidden)
}

impl TimeEngine<'_> {
    /// Shows the readings of both sides, and the deadline that tells them apart if there is a leak.
    fn parts(&self, leak: Option<&Leak>, level: Level) -> Vec<Part> {
        let histogram = Part::Histogram(BarChart {
            subject: "time",
            series: SIDE_NAMES.into(),
            bins: self.test.histogram.bins(leak.map(Leak::deadline), self.clock_step),
        });
        let Some(leak) = leak else { return vec![histogram] };
        let mut parts = vec![Part::Contrast(Box::new(leak.event(level))), histogram];
        parts.extend(self.times.caveats.remarks_on_a_leak().into_iter().map(Part::Remark));
        parts
    }

    /// Explains why any work would pass this comparison, if that is so.
    fn why_trivial(&self) -> Option<String> {
        let epsilon = self.times.relation.tolerance().unwrap_or(0.0);
        if epsilon >= 1.0 {
            let cause = "is true of any work, since ε is a difference between probabilities: \
                         choose one below 1, and state a tolerance in time as `shift`";
            Some(cause.into())
        } else if epsilon + self.delta > 1.0 {
            Some(format!(
                "claims only a distance below ε + δ = {}, and no distance is above 1: choose a \
                 smaller ε or `delta`, and state a tolerance in time as `shift`",
                Number(epsilon + self.delta)
            ))
        } else if self.test.counts.shift >= clock::LONGEST {
            let cause = "is true of any work, since its `shift` is at least the 39 hours that a \
                         reading can be: choose a shorter one";
            Some(cause.into())
        } else {
            None
        }
    }
}

impl Engine for TimeEngine<'_> {
    fn test(&self, _: usize) -> &dyn Test {
        &self.test
    }

    fn test_mut(&mut self, _: usize) -> &mut dyn Test {
        &mut self.test
    }

    fn gap(&mut self, _: &Accumulators) -> Option<Gap> {
        Gap::new(self.times.relation, self.test.counts.observed_gap(), 1.0)
    }

    fn describe(&self, sampled: &SamplesSoFar<'_>) -> Detail {
        const SCOPE: &str = "on this build, machine and run";
        let counts = &self.test.counts;
        let leak = Leak::shown_by(&self.test, self.clock_step);
        let interval = match counts.pairs {
            0 => Interval::UNIT,
            _ => counts.gap_interval(sampled.level),
        };
        let mut estimate = Estimate::new(counts.observed_gap(), interval, counts.pairs, self.delta);
        if leak.is_none() {
            estimate.hide_if_rough();
        }
        let scope = Note::words(SCOPE);
        let notes = match (&leak, counts.shift) {
            _ if counts.pairs == 0 => Vec::new(),
            (Some(leak), _) if self.times.relation == Relation::Unequal => vec![leak.note(), scope],
            (Some(leak), _) => vec![leak.note()],
            (None, 0) => vec![scope],
            (None, shift) => {
                vec![Note::figure("after a shift of ", shift as f64, shift, " ns"), scope]
            }
        };
        let settings =
            [("shift_ns", counts.shift as f64), ("clock_step_ns", self.clock_step as f64)];
        let size = leak.as_ref().map(|leak| (Estimate::LEAK, leak.nanoseconds));
        Detail {
            sides: Some(SIDE_NAMES.map(String::from)),
            rows: vec![Row { name: "distance".into(), term: None, estimate }],
            claim: Some(Claim::about_distance(self.times.relation)),
            notes,
            parts: self.parts(leak.as_ref(), sampled.level),
            figures: size.into_iter().chain(settings).collect(),
            ..Detail::new("times", self.times.source.sides.into())
        }
    }

    fn advise(&self, sampled: &SamplesSoFar<'_>) -> Advice {
        if sampled.obstacle.is_none() {
            return Advice::of_warnings(self.warnings(sampled));
        }
        Advice::of_reasons([format!(
            "the sides of {} differ by about its `shift`, and a clock with a step of {} ns cannot tell \
                 whether by more: raise `shift` to {} ns, or repeat the work in a loop and multiply `shift`",
            sampled.label.quoted(),
            self.clock_step,
            self.test.lenient_counts().shift
        )])
    }
}

impl TimeEngine<'_> {
    fn warnings(&self, sampled: &SamplesSoFar<'_>) -> Vec<Warning> {
        let place = sampled.label.quoted();
        if self.test.witness.is_some() {
            return Vec::new();
        }
        if let Some(cause) = self.why_trivial() {
            return vec![Warning::new(WarningKind::TrivialComparison, format!("{place} {cause}"))];
        }
        if let Some(warning) = self.times.caveats.warning_of_skipped_work(&place) {
            return vec![warning];
        }
        if let Some(hidden) = hidden_by_the_clock(&self.test, self.clock_step) {
            let text = format!(
                "the clock, with a step of {} ns, is too coarse for the work in {place}, and a leak of {} ns \
                 could pass: repeat the work in a loop, or choose a smaller ε",
                self.clock_step,
                Number(hidden.ceil())
            );
            return vec![Warning::new(WarningKind::CoarseClock, text)];
        }
        Vec::new()
    }
}
