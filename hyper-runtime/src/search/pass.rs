//! Checks independent draws, until they bound the share of the inputs that are witnesses.
//!
//! If a share q of the inputs are witnesses, and each check clears one with probability at most β,
//! then n draws are all cleared with probability at most (1 − q(1 − β))ⁿ. Each draw has samples of
//! its own, so an input that is drawn k times gives k times the evidence.

use std::collections::{BTreeMap, VecDeque};

use super::runner::{Runner, Stage};
use super::source::Input;
use super::tally::InputTally;
use super::trial::{Job, JobGoal, JobOutcome};
use crate::check::{PlanResult, SampleLimit};
use crate::error::Error;
use crate::level::Level;
use crate::sampler::SampleOrigin;

/// This is β. A stricter check costs more than the draws that it saves.
const WRONGLY_CLEARED: f64 = 0.25;
/// This part of the bound pays for no longer checking an input that keeps coming back.
const REPEATS_PART: f64 = 1.0 / 16.0;
/// The repeats of this many inputs are counted. Any other input is checked each time.
const MOST_COUNTED: usize = 256;
/// This part of the bound on a false witness belongs to the pass.
const WITNESS_PART: f64 = 0.5;

/// This many checks are done twice, to see whether the set-up has randomness of its own.
const AUDITS: usize = 3;

const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 64;
/// An input that needs more samples than this is put off, since a later one may fail in a few.
const FIRST_PATIENCE: u64 = 1 << 10;
const PATIENCE_FACTOR: u64 = 16;
/// Patience grows once this many inputs have been put off, or a batch of them if it is long.
const MOST_PUT_OFF: usize = 12;
const LONG_PATIENCE: u64 = 1 << 16;
/// The pass cannot succeed after one undecided input, but may yet find a witness. It gives up when
/// such inputs have taken this many samples.
const MOST_WASTED: u64 = 100_000_000;
/// An input that is undecided for another reason than its budget counts as this many samples.
const OBSTACLE_COST: u64 = MOST_WASTED / 16;

/// Returns how many draws show at `level` that fewer than `share` of the inputs are witnesses.
pub(super) fn draws_needed(share: f64, level: Level) -> u64 {
    let nats_per_draw = -libm::log1p(-share * (1.0 - WRONGLY_CLEARED));
    (level.part(1.0 - REPEATS_PART).nats() / nats_per_draw).ceil() as u64
}

/// Returns how many checks of one input give all the evidence that `level` asks for.
pub(super) fn checks_needed(level: Level) -> u64 {
    (level.part(REPEATS_PART).nats() / Level::new(WRONGLY_CLEARED).nats()).ceil() as u64
}

/// A draw's number, and its identity if it has been put off before.
type Waiting = (u64, Option<u64>);

pub(super) struct Pass<'r, 'a> {
    runner: &'r mut Runner<'a>,
    tally: &'r mut InputTally,
    draws: u64,
    checks: u64,
    /// How often each identity has been drawn, and the result of its latest check.
    repeats: BTreeMap<u64, (u64, Option<PlanResult>)>,
    patience: u64,
    audits: usize,
}

impl<'r, 'a> Pass<'r, 'a> {
    pub fn new(runner: &'r mut Runner<'a>, tally: &'r mut InputTally) -> Self {
        let level = runner.run.scope.levels.to_show(!runner.sought);
        Pass {
            draws: draws_needed(runner.run.config().input_delta, level),
            checks: checks_needed(level),
            runner,
            tally,
            repeats: BTreeMap::new(),
            patience: FIRST_PATIENCE,
            audits: 0,
        }
    }

    /// Returns the first witness or input with an error. All else goes into the tally.
    pub fn run(mut self) -> Result<Option<(Job, JobOutcome)>, Error> {
        let mut fresh = (0..self.draws).map(|number| (number, None));
        let mut retries: VecDeque<Waiting> = VecDeque::new();
        let mut put_off: Vec<Waiting> = Vec::new();
        let mut size = FIRST_BATCH;
        let mut wasted = 0;
        while wasted < MOST_WASTED && !self.runner.run.timed_out() {
            let again = retries.drain(..size.min(retries.len()));
            let batch: Vec<Waiting> = again.chain(&mut fresh).take(size).collect();
            if batch.is_empty() && put_off.is_empty() {
                self.tally.is_pass_complete = true;
                break;
            }
            let jobs: Vec<Job> = batch.iter().map(|&waiting| self.job(waiting)).collect();
            let outcomes = self.runner.all(&jobs);
            for ((&waiting, job), outcome) in batch.iter().zip(jobs).zip(outcomes) {
                self.note_draw(waiting, &outcome)?;
                let is_over_budget = outcome.result.as_ref().is_some_and(|it| it.is_put_off);
                if is_over_budget {
                    put_off.push((waiting.0, Some(outcome.drawn.identity())));
                    continue;
                }
                if let (Some(result), Some(report)) = (&outcome.result, &outcome.report)
                    && result.value.is_none()
                {
                    wasted += result.samples.max(if report.lacks_only_samples {
                        0
                    } else {
                        OBSTACLE_COST
                    });
                }
                self.tally.add_checked(self.runner, &outcome);
                if self.runner.is_find(&outcome) {
                    return Ok(Some((job, outcome)));
                }
                self.audit(&job, &outcome);
            }
            size = (2 * size).min(LARGEST_BATCH);
            let most = if self.patience < LONG_PATIENCE { MOST_PUT_OFF } else { FIRST_BATCH };
            if put_off.len() >= most || batch.is_empty() {
                self.patience = self.patience.saturating_mul(PATIENCE_FACTOR);
                retries.extend(put_off.drain(..));
                size = FIRST_BATCH;
            }
            let activity = || format!("{} of {} inputs drawn", self.tally.drawn, self.draws);
            self.runner.show(activity, self.tally.worst());
        }
        Ok(None)
    }

    fn job(&self, (number, earlier): Waiting) -> Job {
        let stream = self.runner.stream(Stage::Pass).child(number);
        let witness = self.runner.witness_level().part(WITNESS_PART / self.draws as f64);
        let levels = self.runner.levels(witness, Level::new(WRONGLY_CLEARED));
        let budget = SampleLimit { patience: self.patience, ..self.runner.run.scope.budget };
        let mut job = Job::new(
            Input::random(stream.child(0)),
            stream.child(1),
            JobGoal::Decide(levels, budget),
        );
        // With external randomness, equal choices need not give equal inputs.
        if earlier.is_none() && !self.runner.run.config().is_external() {
            let enough = self.repeats.iter().filter(|(_, (count, _))| *count >= self.checks);
            job.skipped = enough.map(|(&identity, _)| identity).collect();
        }
        job
    }

    /// The pass skips inputs that repeat, and starts others again. Both assume that an input always
    /// gets the same set-up, which no check of a single input can see.
    fn audit(&mut self, job: &Job, outcome: &JobOutcome) {
        let run = self.runner.run;
        let Some(result) = &outcome.result else { return };
        let should_repeat = result.origin == SampleOrigin::Seed;
        if self.audits == AUDITS || !should_repeat || result.value.is_none() || result.samples == 0
        {
            return;
        }
        self.audits += 1;
        let again = self.runner.carry_out(job, run.scope.threads).result;
        let is_same = again.is_some_and(|it| it.samples == result.samples && it.gap == result.gap);
        if !is_same && !run.timed_out() {
            self.tally.unrepeatable.get_or_insert_with(|| outcome.drawn.bindings.clone());
        }
    }

    fn note_draw(&mut self, (number, earlier): Waiting, outcome: &JobOutcome) -> Result<(), Error> {
        let drawn = &outcome.drawn;
        let other_draw = match earlier {
            None if number == 0 && drawn.is_complete && !self.runner.run.config().is_external() => {
                Some(self.runner.draw(drawn.input.clone()).drawn.identity())
            }
            _ => earlier,
        };
        if other_draw.is_some_and(|identity| identity != drawn.identity()) {
            return Err(Error::new(format!(
                "`{}` gave another input when it was drawn again: draw only from the `rng` that a source \
                 is given, or set `randomness = external`",
                self.tally.spec.head
            )));
        }
        if earlier.is_none() {
            self.tally.add_draw(drawn);
            if self.repeats.len() < MOST_COUNTED || self.repeats.contains_key(&drawn.identity()) {
                self.repeats.entry(drawn.identity()).or_default().0 += 1;
            }
        }
        if let Some((_, latest)) = self.repeats.get_mut(&drawn.identity()) {
            match (&outcome.result, &latest) {
                (Some(result), _) if !result.is_put_off => *latest = Some(result.clone()),
                // A draw that is skipped still counts for the share of inputs that meet a premise.
                (None, Some(earlier)) => self.tally.warnings.add(earlier),
                _ => {}
            }
        }
        Ok(())
    }
}
