//! Spends a time budget, by checking a formula in rounds at ever narrower δ.
//!
//! Each round is a whole check on samples of its own, with a fixed share of both error bounds. So the
//! answer of any round may be reported, however the clock picked it. Nothing here knows a kind of term.

use std::time::{Duration, Instant};

use super::baseline::BaselineMode;
use super::options::TimeLimit;
use super::{Progress, Property, Query, RunOptions, WarningKind};
use crate::config::Config;
use crate::error::Error;
use crate::report::{Estimate, Expectation, Report, Verdict};
use crate::round::{MOST_ROUNDS, Round};
use crate::stats::two_digits;

/// A round that is not needed for a pass is given up at this multiple of the budget.
const OVERRUN: f64 = 1.15;
/// The last round aims for this share of the time that is left. The samples that a test takes vary by
/// about a third, and a round that is given up is wasted.
const LAST_SHARE: f64 = 0.68;
/// The round before the last is this many times shorter, so it predicts the last at little cost.
const REHEARSAL_DIVISOR: f64 = 16.0;
/// No round aims to be more than this many times longer than the one before.
const MOST_GROWTH: f64 = 100.0;
/// A round must be able to take this many times longer than the one before, or it would gain too little.
const LEAST_GROWTH: f64 = 1.3;
/// No δ is narrowed further than this, since only a claim that is far from its threshold gets here.
const LEAST_SCALE: f64 = 1e-4;

/// What the answer of a round means for the next one.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// The answer needs no band, so no round could improve it.
    Final,
    /// The answer may be reported, and a narrower δ would say more.
    Improvable,
    /// The answer must not be reported at a δ that is wider than that of a plain check.
    Provisional,
    /// There is no verdict only for lack of samples, which is enough for `expect = not_violated`.
    NotViolated,
    Undecided,
}

/// What the choice of the next round knows of an answer.
#[derive(Clone, Copy)]
struct Assessment {
    standing: Standing,
    /// The widest δ that the answer rests on.
    delta: Option<f64>,
    samples: u64,
    /// The runs of the model, if the formula has drawn inputs, and so a search that can use more time.
    runs_with_search: Option<u64>,
    /// Whether some samples are the same in every round, as those of a baseline's digests are.
    repeats_samples: bool,
}

/// A round that has ended.
#[derive(Clone, Copy)]
struct Lap {
    round: Round,
    seconds: f64,
    answer: Assessment,
}

/// Measures the time of a round.
#[derive(Clone, Copy)]
pub(crate) enum Clock {
    Real,
    /// Each sample counts as this many seconds, so that a test does not depend on the machine.
    PerSample(f64),
}

pub(crate) fn check(
    property: &(impl Property + ?Sized),
    options: RunOptions<'_>,
    clock: Clock,
) -> Result<Report, Error> {
    let run = |options: RunOptions<'_>| property.run_in(options);
    spend(options, clock, &run, &|report| assess(report, options.expected))
}

pub(super) fn estimate(
    query: &(impl Query + ?Sized),
    options: RunOptions<'_>,
) -> Result<Estimate, Error> {
    let assess = |estimate: &Estimate| Assessment {
        standing: if estimate.converged { Standing::Improvable } else { Standing::Undecided },
        delta: Some(estimate.interval.width() / 2.0),
        samples: estimate.samples,
        runs_with_search: None,
        repeats_samples: false,
    };
    spend(options, Clock::Real, &|options| query.run_in(options), &assess)
}

fn assess(report: &Report, expected: Expectation) -> Assessment {
    use WarningKind::{
        CoarseClock, EventNeverSeen, NestedBand, NeverObserved, TrivialComparison, Vacuous,
    };
    let delta = report.reached_delta();
    let searches =
        report.causes().any(|it| it.detail.inputs.as_ref().is_some_and(|it| it.witness.is_none()));
    // A wide band may be all that made a pass empty, and a slow machine must not fail a test.
    let may_be_empty =
        [Vacuous, TrivialComparison, EventNeverSeen, NeverObserved, CoarseClock, NestedBand]
            .iter()
            .any(|kind| report.warning_names.contains(&kind.name()));
    let standing = match report.verdict {
        Verdict::Inconclusive if report.lacks_only_samples => Standing::NotViolated,
        Verdict::Inconclusive => Standing::Undecided,
        _ if delta.is_none() && !searches => Standing::Final,
        _ if report.config.scale() <= 1.0 => Standing::Improvable,
        Verdict::Holds if expected != Expectation::Violated && !may_be_empty => {
            Standing::Improvable
        }
        _ => Standing::Provisional,
    };
    Assessment {
        standing,
        delta,
        samples: report.samples,
        runs_with_search: searches.then_some(report.runs),
        repeats_samples: report.has_baselines,
    }
}

/// Returns the answer of the narrowest round that has one.
fn spend<A>(
    options: RunOptions<'_>,
    clock: Clock,
    run: &dyn Fn(RunOptions<'_>) -> Result<A, Error>,
    assess: &dyn Fn(&A) -> Assessment,
) -> Result<A, Error> {
    let config = options.config;
    let Some(budget) = config.budget.filter(|_| config.round.is_none()) else {
        return run(options);
    };
    let mut schedule =
        Schedule { options, budget: budget.as_secs_f64(), laps: Vec::new(), abandoned: 0.0 };
    let mut round = Round { number: 0, scale: config.widest_scale(), search_runs: None };
    let mut best: Option<A> = None;
    loop {
        let patience = schedule.patience();
        let limit = match clock {
            Clock::Real => schedule.time_limit(patience),
            Clock::PerSample(_) => None,
        };
        let started = Instant::now();
        let answer = schedule.run(round, limit, run).map_err(|error| error.in_round(round));
        // The end of a budget may pass a test, but not before a recording, a pilot run and a first sample
        // have ended. The same round is then given more time.
        let was_cut = matches!(limit, Some(TimeLimit::Budget(limit)) if started.elapsed() >= limit);
        let is_too_early = match &answer {
            Ok(answer) => assess(answer).standing == Standing::Undecided,
            Err(_) => options.baseline_mode() != BaselineMode::Check,
        };
        if was_cut && is_too_early && best.is_none() {
            schedule.budget *= 2.0;
            schedule.abandoned += started.elapsed().as_secs_f64();
            continue;
        }
        let answer = answer?;
        let assessment = assess(&answer);
        let seconds = match clock {
            Clock::Real => started.elapsed().as_secs_f64(),
            Clock::PerSample(each) => each * assessment.samples as f64,
        };
        // The real clock would have ended such a round before it had an answer.
        let is_late = limit.is_none() && patience.is_some_and(|patience| seconds > patience);
        if is_late || matches!(assessment.standing, Standing::NotViolated | Standing::Undecided) {
            return Ok(best.unwrap_or(answer));
        }
        schedule.laps.push(Lap { round, seconds, answer: assessment });
        let Some(next) = schedule.next_round() else { return Ok(answer) };
        best = (assessment.standing != Standing::Provisional).then_some(answer);
        round = next;
    }
}

struct Schedule<'a> {
    options: RunOptions<'a>,
    /// The budget in seconds.
    budget: f64,
    laps: Vec<Lap>,
    /// The seconds of the rounds that had to be started again.
    abandoned: f64,
}

impl Schedule<'_> {
    fn spent(&self) -> f64 {
        self.abandoned + self.laps.iter().map(|lap| lap.seconds).sum::<f64>()
    }

    /// Returns the latest answer, if it may be reported.
    fn reportable(&self) -> Option<Assessment> {
        Some(self.laps.last()?.answer).filter(|answer| answer.standing != Standing::Provisional)
    }

    /// Returns the seconds after which the next round is given up. One that the test needs has no such limit.
    fn patience(&self) -> Option<f64> {
        match self.reportable() {
            Some(_) => Some(OVERRUN * self.budget - self.spent()),
            None => (self.options.expected == Expectation::NotViolated)
                .then(|| self.budget - self.spent()),
        }
    }

    fn time_limit(&self, patience: Option<f64>) -> Option<TimeLimit> {
        let timeout =
            self.options.config.timeout.map(|timeout| timeout.as_secs_f64() - self.spent());
        match patience {
            Some(patience) if timeout.is_none_or(|timeout| patience <= timeout) => {
                Some(TimeLimit::Budget(duration(patience)))
            }
            _ => Some(TimeLimit::Timeout(duration(timeout?))),
        }
    }

    fn run<A>(
        &self,
        round: Round,
        time_limit: Option<TimeLimit>,
        run: &dyn Fn(RunOptions<'_>) -> A,
    ) -> A {
        let options = self.options;
        let config = &Config { round: Some(round), ..options.config.clone() };
        let started = Instant::now();
        let left = duration(self.budget - self.spent());
        let delta = self.reportable().and_then(|answer| answer.delta);
        let show = |progress| {
            let time_left = Some(left.saturating_sub(started.elapsed()));
            options.on_progress.inspect(|show| show(Progress { time_left, delta, ..progress }));
        };
        run(RunOptions {
            config,
            time_limit,
            // A provisional answer may have ended the update before it reached all comparisons.
            is_updated: self.reportable().is_some(),
            on_progress: options.on_progress.map(|_| &show as _),
            // A later round would only repeat the notices, or give them about a δ that nobody asked for.
            on_notice: if round.number == 0 { options.on_notice } else { &|_| {} },
            ..options
        })
    }

    fn next_round(&self) -> Option<Round> {
        let last = *self.laps.last()?;
        let next = Round { number: last.round.number + 1, ..last.round };
        let planned = self.planned_round(last, next);
        match last.answer.standing {
            Standing::Provisional if last.answer.repeats_samples => Some(self.fixed_round(next)),
            Standing::Provisional => Some(
                planned.filter(|round| round.scale < 1.0).unwrap_or(Round { scale: 1.0, ..next }),
            ),
            // The last number is kept for the round that a provisional answer would need.
            Standing::Improvable => {
                planned.filter(|round| round.number < MOST_ROUNDS - u8::from(round.scale > 1.0))
            }
            Standing::Final | Standing::NotViolated | Standing::Undecided => None,
        }
    }

    /// Where rounds share samples, a δ that followed the clock would depend on them. So each round has a
    /// fixed δ, and every second one a tenth of the δ before.
    fn fixed_round(&self, next: Round) -> Round {
        let widest = self.options.config.widest_scale();
        Round {
            scale: two_digits(1.01 * widest / libm::pow(10.0, f64::from(next.number) / 2.0)),
            ..next
        }
    }

    /// Sizes the round `next` to the time that is left.
    fn planned_round(&self, last: Lap, next: Round) -> Option<Round> {
        let config = self.options.config;
        let before = self.laps.len().checked_sub(2).map(|index| self.laps[index]);
        let mut room = LAST_SHARE * (self.budget - self.spent()) / last.seconds;
        if last.answer.runs_with_search.is_none() {
            room = room.min(LAST_SHARE * config.max_samples as f64 / last.answer.samples as f64);
        }
        if room < LEAST_GROWTH {
            return None;
        }
        let has_narrowed = before.is_none_or(|before| last.answer.delta < before.answer.delta);
        if last.answer.repeats_samples {
            return Some(self.fixed_round(next)).filter(|_| has_narrowed);
        }
        let growth = if room > 2.0 * REHEARSAL_DIVISOR {
            (room / REHEARSAL_DIVISOR).min(MOST_GROWTH)
        } else {
            room
        };

        // The samples grow as 1/δ to this power: 2 on a threshold, 1 for sides that agree run for run, and
        // 0 far from it. Inner tests add to it, which only the time shows.
        let power = |ratio: &dyn Fn(Lap) -> f64| {
            let before = before.filter(|before| before.round.scale > 2.0 * last.round.scale)?;
            Some(
                libm::log(ratio(last) / ratio(before))
                    / libm::log(before.round.scale / last.round.scale),
            )
        };
        let of_samples = power(&|lap| lap.answer.samples.max(1) as f64);
        if let Some(runs) = last.answer.runs_with_search.filter(|_| config.search_runs.is_none())
            && last.round.scale <= 1.0
            && (last.round.search_runs.is_some() || of_samples.is_some_and(|power| power < 0.5))
        {
            let pass = runs.saturating_sub(last.round.search_runs.unwrap_or(0));
            let search_runs = Some(
                ((growth * runs.max(last.round.search_runs.unwrap_or(1)) as f64) as u64)
                    .saturating_sub(pass),
            );
            return Some(Round { search_runs, ..next });
        }
        let power = match (of_samples, power(&|lap| lap.seconds)) {
            (Some(..1.25), Some(..1.25)) if last.round.scale < 0.5 * config.widest_scale() => 1.0,
            (Some(..0.5), _) => 1.0,
            (_, Some(steep @ 2.8..)) => steep,
            _ => 2.0,
        };
        let scale =
            two_digits(last.round.scale / libm::pow(growth, 1.0 / power) * 1.02).max(LEAST_SCALE);
        (has_narrowed && scale < last.round.scale).then_some(Round { scale, ..next })
    }
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)
}
