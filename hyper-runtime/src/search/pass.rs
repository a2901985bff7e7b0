//! Checks independent draws, until they bound the share of the inputs that are witnesses.
//!
//! If a share q of the inputs are witnesses, and a check clears one with probability at most β, then
//! a draw is cleared with probability at most 1 − q(1 − β). The pass ends once the product of those
//! bounds is small enough. Each β may follow from the draws before it, and only changes the cost.
//!
//! If all values of the source are [listed](super::listing), it checks each of them once instead.

use std::collections::{BTreeMap, VecDeque};

use super::runner::{Runner, Stage, Stop};
use super::source::Input;
use super::tally::InputTally;
use super::trial::{Drawn, Job, JobGoal, JobOutcome};
use crate::check::{Outlook, PlanResult, SampleLimit, long_check};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::sampler::SampleOrigin;

/// This is the usual β. A stricter check costs more than the draws that it saves.
const WRONGLY_CLEARED: f64 = 0.25;
/// This β is cheaper where one bet suits the inputs, though it takes over twice the draws.
const WRONGLY_CLEARED_BY_ONE_BET: f64 = 2.0 / 3.0;
/// Where one bet suits, a check at the usual β takes about this many times the runs.
const ONE_BET_SAVING: u64 = 5;
/// The further draws pay off if such checks take this many times all other runs.
const ONE_BET_MARGIN: u64 = 3;
/// Drawing an input and setting it up counts as this many runs.
const DRAW_COST: u64 = 128;

/// This part of the bound pays for no longer checking an input that keeps coming back.
const REPEATS_PART: f64 = 1.0 / 16.0;
/// The repeats of this many inputs are counted. Any other input is checked each time.
const MOST_COUNTED: usize = 256;
/// This part of the bound on a false witness belongs to the pass.
const WITNESS_PART: f64 = 0.5;

/// This many checks are done twice, to see whether the set-up has randomness of its own.
const AUDITS: usize = 3;

const LARGEST_BATCH: usize = 64;
/// An input that needs more samples than this, and than all before it, is put off, since a later
/// one may fail in a few.
const FIRST_PATIENCE: u64 = 1 << 10;
/// It is started again once it can have this many times as many.
const PATIENCE_FACTOR: u64 = 8;
/// The pass cannot succeed after one undecided input, but may yet find a witness. The remaining
/// draws then share the samples of one, though each gets this many.
const LEAST_SHARE: u64 = 1 << 12;
/// This many of them may have all samples after all, to see whether they lack more than samples.
const MOST_RETRIES: u64 = 3;
/// It gives up after this many inputs that lacked more than samples.
const MOST_OBSTACLES: u64 = 16;

/// Returns the evidence that one draw gives against a `share` of witnesses, if it is cleared at `beta`.
fn nats_of_draw(share: f64, beta: f64) -> f64 {
    -libm::log1p(-share * (1.0 - beta))
}

/// Returns how many draws at the usual β show at `level` that fewer than `share` of the inputs are witnesses.
pub(super) fn draws_needed(share: f64, level: Level) -> u64 {
    (level.part(1.0 - REPEATS_PART).nats() / nats_of_draw(share, WRONGLY_CLEARED)).ceil() as u64
}

/// Returns the job that only draws input `number` of the pass.
pub(super) fn draw(runner: &Runner<'_>, number: u64) -> Job {
    let stream = runner.stream(Stage::Pass).child(number);
    Job::new(Input::random(stream.child(0)), stream.child(1), JobGoal::Draw)
}

/// A check that has been decided on. Its levels stay the same if it is put off.
struct Planned {
    job: Job,
    levels: Levels,
    /// The input's identity, if it has been drawn before.
    identity: Option<u64>,
    /// The samples after which it was put off, or else 0.
    patience: u64,
}

pub(super) struct Pass {
    /// The bounds on the whole pass: on wrongly succeeding, and on finding a false witness.
    level: Level,
    witness_level: Level,
    share: f64,
    /// The evidence of all draws so far, if they are cleared, and how much is needed.
    gathered: f64,
    needed: f64,
    draws: u64,
    waiting: VecDeque<Planned>,
    /// For each identity, the evidence of its checks, and the result of the latest.
    repeats: BTreeMap<u64, (f64, Option<PlanResult>)>,
    /// The runs of the checks that one bet suited, as if at the usual β, and all other costs.
    suited_runs: u64,
    other_runs: u64,
    pub runs: u64,
    batch_size: usize,
    audits: usize,
    retries: u64,
    outlook: Outlook,
    costliest: Option<PlanResult>,
}

impl Pass {
    /// The pass has this `part` of its bounds.
    pub fn of_draws(runner: &Runner<'_>, part: f64) -> Self {
        let level = runner.run.scope.levels.to_show(!runner.sought).part(part);
        Pass {
            level,
            witness_level: runner.witness_level().part(WITNESS_PART * part),
            share: runner.run.config().input_delta,
            gathered: 0.0,
            needed: level.part(1.0 - REPEATS_PART).nats(),
            draws: 0,
            waiting: VecDeque::new(),
            repeats: BTreeMap::new(),
            suited_runs: 0,
            other_runs: 0,
            runs: 0,
            batch_size: 1,
            audits: 0,
            retries: 0,
            outlook: Outlook::start(),
            costliest: None,
        }
    }

    /// As in a conjunction, each of `values` is cleared at the whole level, and they share the other.
    pub fn of_list(runner: &Runner<'_>, part: f64, values: Vec<Drawn>) -> Self {
        let pass = Pass::of_draws(runner, part);
        let levels = runner.levels(pass.witness_level.split(values.len()), pass.level);
        let plan = |(value, number): (Drawn, u64)| Planned {
            identity: Some(value.identity()),
            job: Job::new(value.input, runner.stream(Stage::List).child(number), JobGoal::Draw),
            levels,
            patience: 0,
        };
        Pass { needed: 0.0, waiting: values.into_iter().zip(0..).map(plan).collect(), ..pass }
    }

    pub fn is_complete(&self) -> bool {
        self.gathered >= self.needed && self.waiting.is_empty()
    }

    pub fn is_over(&self, runner: &Runner<'_>, tally: &InputTally) -> bool {
        self.is_complete() || tally.obstacles >= MOST_OBSTACLES || runner.run.timed_out()
    }

    pub fn uses_one_bet(&self) -> bool {
        self.suited_runs > ONE_BET_MARGIN * self.other_runs
    }

    /// Estimates the runs of the whole pass.
    pub fn expected_runs(&self) -> u64 {
        (self.runs as f64 * (self.needed / self.gathered).max(1.0)) as u64
    }

    /// Checks one batch. All but a witness or an error goes into the tally.
    pub fn advance(&mut self, runner: &mut Runner<'_>, tally: &mut InputTally) -> Result<(), Stop> {
        let patience = runner.samples.max(FIRST_PATIENCE);
        let is_lost = tally.undecided_count > 0;
        let beta = match self.uses_one_bet() && !is_lost {
            true => WRONGLY_CLEARED_BY_ONE_BET,
            false => WRONGLY_CLEARED,
        };
        let mut limit = SampleLimit { patience, ..runner.run.scope.budget };
        if is_lost {
            let share = limit.most / draws_needed(self.share, self.level);
            limit = SampleLimit::of(share.max(LEAST_SHARE).min(limit.most));
        }
        let size = self.batch_size;
        let next = || self.next(runner, beta, patience);
        let mut batch: Vec<Planned> = std::iter::from_fn(next).take(size).collect();
        batch.iter_mut().for_each(|it| it.job.goal = JobGoal::Decide(it.levels, limit));
        let outcomes = runner.all(&batch.iter().map(|it| it.job.clone()).collect::<Vec<_>>());
        self.batch_size = (2 * size).min(LARGEST_BATCH);
        for (mut planned, mut outcome) in batch.into_iter().zip(outcomes) {
            if outcome.was_too_late() {
                self.waiting.push_back(planned);
                continue;
            }
            self.note_draw(runner, tally, &planned, &outcome)?;
            self.note_cost(runner, &planned, &outcome);
            if outcome.result.as_ref().is_some_and(|it| it.is_put_off) {
                let identity = Some(outcome.drawn.identity());
                self.waiting.push_back(Planned { identity, patience, ..planned });
                self.batch_size = 1;
                continue;
            }
            // A share of the samples may be too few to tell a rare condition from one that never holds.
            if is_lost && outcome.met_obstacle() && tally.obstacles == 0 {
                if self.retries == MOST_RETRIES {
                    continue;
                }
                outcome = self.retry(runner, &mut planned.job);
            }
            if outcome.met_obstacle()
                && tally.obstacles == 0
                && let Some(reason) = outcome.report.as_ref().and_then(|it| it.reasons.first())
            {
                let notice =
                    format!("no pass is in sight, though another input may yet fail: {reason}");
                (runner.run.options.on_notice)(&notice);
            }
            tally.add_checked(runner, &outcome);
            if runner.is_find(&outcome) {
                return Err(Stop::found(planned.job, outcome));
            }
            self.audit(runner, tally, &planned.job, &outcome);
        }
        let left = ((self.needed - self.gathered) / nats_of_draw(self.share, beta)).ceil() as u64;
        let activity = || match tally.values {
            Some(count) => {
                format!("{} of {count} values checked", count - self.waiting.len() as u64)
            }
            None => format!("{} of {} inputs drawn", self.draws, self.draws.saturating_add(left)),
        };
        runner.show(activity, tally.worst());
        self.forecast(runner, tally);
        Ok(())
    }

    /// Says early if the pass will take long. The costliest check so far shows what a wider δ would save.
    fn forecast(&mut self, runner: &Runner<'_>, tally: &InputTally) {
        let done = match tally.values {
            Some(count) => 1.0 - self.waiting.len() as f64 / count as f64,
            None => self.gathered / self.needed,
        };
        let Some(costliest) = self.costliest.as_ref().filter(|_| done > 0.0) else { return };
        let Some([delta, _]) = costliest.deltas else { return };
        let room = costliest.gap.map_or(0.0, |gap| (-gap.value).clamp(0.0, f64::MAX));
        let growth = |factor: f64| ((room + delta) / (room + factor * delta)).powi(2) / done;
        // `max_samples` limits each input and not the pass, so one sample stands for all so far.
        let guess = |elapsed| long_check(runner.run.config(), (1, elapsed), delta, growth);
        if let Some(notice) = self.outlook.notice(guess) {
            (runner.run.options.on_notice)(&notice);
        }
    }

    fn next(&mut self, runner: &Runner<'_>, beta: f64, patience: u64) -> Option<Planned> {
        let is_due =
            self.waiting.front().is_some_and(|it| it.patience <= patience / PATIENCE_FACTOR);
        if is_due || self.gathered >= self.needed {
            return self.waiting.pop_front();
        }
        let nats = nats_of_draw(self.share, beta);
        // The last draw may go beyond what is needed, but by less than one draw at the usual β.
        let most = self.needed + nats_of_draw(self.share, WRONGLY_CLEARED);
        let levels = runner.levels(self.witness_level.part(nats / most), Level::new(beta));
        let mut job = draw(runner, self.draws);
        self.draws += 1;
        self.gathered += nats;
        // With external randomness, equal choices need not give equal inputs.
        if !runner.run.config().is_external() {
            let enough = self.level.part(REPEATS_PART).nats();
            let done = self.repeats.iter().filter(|(_, (nats, _))| *nats >= enough);
            job.skipped = done.map(|(&identity, _)| identity).collect();
        }
        Some(Planned { job, levels, identity: None, patience: 0 })
    }

    /// Checks the job's input again, on fresh samples and with all of `max_samples`.
    fn retry(&mut self, runner: &mut Runner<'_>, job: &mut Job) -> JobOutcome {
        let witness = runner.next_witness_level();
        let levels = runner.levels(witness, Level::new(WRONGLY_CLEARED));
        job.goal = JobGoal::Decide(levels, SampleLimit::of(runner.run.scope.budget.most));
        job.samples = runner.stream(Stage::Retry).child(self.retries);
        self.retries += 1;
        runner.one(job.clone())
    }

    fn note_cost(&mut self, runner: &Runner<'_>, planned: &Planned, outcome: &JobOutcome) {
        let Some(result) = &outcome.result else { return };
        // An input that needs no sample takes time all the same.
        self.runs += result.runs.max(1);
        if self.costliest.as_ref().is_none_or(|costliest| result.runs > costliest.runs) {
            self.costliest = Some(result.clone());
        }
        if result.is_put_off {
            return;
        }
        self.other_runs += DRAW_COST;
        // A warning may stand only if every check gives it, and a brief check may not.
        let is_suited = result.effort.suits_one_bet && result.warnings.is_empty();
        match (is_suited, planned.levels.to_show(!runner.sought).is_loosest()) {
            (true, true) => self.suited_runs += ONE_BET_SAVING * result.runs,
            (true, false) => self.suited_runs += result.runs,
            (false, _) => self.other_runs += result.runs,
        }
    }

    /// The pass skips inputs that repeat, and starts others again. Both assume that an input always
    /// gets the same set-up, which no check of a single input can see.
    fn audit(
        &mut self,
        runner: &Runner<'_>,
        tally: &mut InputTally,
        job: &Job,
        outcome: &JobOutcome,
    ) {
        let run = runner.run;
        let Some(result) = &outcome.result else { return };
        let should_repeat = result.origin == SampleOrigin::Seed;
        if self.audits == AUDITS || !should_repeat || result.value.is_none() || result.samples == 0
        {
            return;
        }
        self.audits += 1;
        let again = runner.carry_out(job, run.scope.threads).result;
        let is_same = again.is_some_and(|it| it.samples == result.samples && it.gap == result.gap);
        if !is_same && !run.timed_out() {
            tally.unrepeatable.get_or_insert_with(|| outcome.drawn.bindings.clone());
        }
    }

    fn note_draw(
        &mut self,
        runner: &Runner<'_>,
        tally: &mut InputTally,
        planned: &Planned,
        outcome: &JobOutcome,
    ) -> Result<(), Stop> {
        let drawn = &outcome.drawn;
        let is_first = tally.drawn == 0 && drawn.is_complete && !runner.run.config().is_external();
        let again =
            is_first.then(|| runner.draw(drawn.input.clone())).filter(|it| !it.was_too_late());
        let other_draw = planned.identity.or(again.map(|again| again.drawn.identity()));
        if other_draw.is_some_and(|identity| identity != drawn.identity()) {
            return Err(Stop::Refused(Error::new(format!(
                "`{}` gave another input when it was drawn again: draw only from the `rng` that a source \
                 is given, or set `randomness = external`",
                runner.spec.head
            ))));
        }
        if planned.identity.is_none() {
            tally.add_draw(drawn);
            if self.repeats.len() < MOST_COUNTED || self.repeats.contains_key(&drawn.identity()) {
                let nats = planned.levels.to_show(!runner.sought).nats();
                self.repeats.entry(drawn.identity()).or_default().0 += nats;
            }
        }
        if let Some((_, latest)) = self.repeats.get_mut(&drawn.identity()) {
            match (&outcome.result, &latest) {
                (Some(result), _) if !result.is_put_off => *latest = Some(result.clone()),
                // A draw that is skipped still counts for the share of inputs that meet a premise.
                (None, Some(earlier)) => tally.warnings.add(earlier),
                _ => {}
            }
        }
        Ok(())
    }
}
