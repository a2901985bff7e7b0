//! Does batches of jobs on all threads, and keeps count of what they cost.
//!
//! Every job of a batch is done and counted, and the size of a batch follows from earlier outcomes
//! alone. So no result depends on the number of threads.

use std::time::{Duration, Instant};

use super::source::Input;
use super::trial::{Body, Goal, Job, Outcome, Trial};
use crate::bindings::Bindings;
use crate::check::{Assignment, Gap, Progress, Run, RunOptions};
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{ThreadShare, map_on_threads};

/// Below this much work, starting threads costs more than it saves.
const WORTH_SHARING: Duration = Duration::from_micros(500);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// Each part of the work has generators of its own.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Pass,
    Search,
    Shrink,
}

pub(super) struct Runner<'a> {
    pub run: &'a Run<'a>,
    body: &'a Body<'a>,
    /// The value that the body has for a witness: false under `forall`, and true under `exists`.
    pub sought: bool,
    pub samples: u64,
    pub runs: u64,
    /// Whether a job has had a term that must be drawn alone.
    pub has_timed: bool,
    /// A job of the latest batch took this long.
    job_time: Duration,
    reported: Instant,
}

impl<'a> Runner<'a> {
    pub fn new(run: &'a Run<'a>, body: &'a Body<'a>, sought: bool) -> Self {
        Runner {
            run,
            body,
            sought,
            samples: 0,
            runs: 0,
            has_timed: false,
            job_time: Duration::ZERO,
            reported: Instant::now(),
        }
    }

    pub fn stream(&self, stage: Stage) -> Stream {
        self.run.assignment.stream.child(stage as u64)
    }

    /// Returns the bound on finding a false witness, which the stages must divide.
    pub fn witness_level(&self) -> Level {
        self.run.assignment.levels.to_show(self.sought)
    }

    /// Returns the levels at which an input is wrongly taken for a witness, and wrongly cleared.
    pub fn levels(&self, witness: Level, cleared: Level) -> Levels {
        match self.sought {
            true => Levels { prove: witness, refute: cleared },
            false => Levels { prove: cleared, refute: witness },
        }
    }

    /// Whether the outcome ends the search: its input is a witness, or gave an error.
    pub fn is_find(&self, outcome: &Outcome) -> bool {
        outcome.error.is_some()
            || outcome.tested.as_ref().is_some_and(|tested| tested.value == Some(self.sought))
    }

    /// Returns the outcome's gap, turned so that it is positive for a witness.
    pub fn gap(&self, outcome: &Outcome) -> Gap {
        match outcome.tested.as_ref().and_then(|tested| tested.gap) {
            Some(gap) if self.sought => gap.negated(),
            Some(gap) => gap,
            None => Gap::of_known(true),
        }
    }

    /// Draws an input without checking it.
    pub fn draw(&self, input: Input) -> Outcome {
        let samples = input.rest;
        self.carry_out(&Job::new(input, samples, Goal::Draw), 1)
    }

    pub fn one(&mut self, job: Job) -> Outcome {
        let outcome = self.carry_out(&job, self.run.assignment.threads);
        self.count(&outcome);
        outcome
    }

    pub fn all(&mut self, jobs: &[Job]) -> Vec<Outcome> {
        #[cfg(feature = "mpi")]
        let outcomes = super::ranks::divide(self, jobs);
        #[cfg(not(feature = "mpi"))]
        let outcomes = self.on_threads(jobs, self.is_worth_sharing(jobs));
        outcomes.iter().for_each(|outcome| self.count(outcome));
        outcomes
    }

    /// The first batch is never shared, so it shows whether the body is timed.
    pub fn is_worth_sharing(&self, jobs: &[Job]) -> bool {
        // The set-up of one input would disturb the timing of another.
        !self.has_timed && self.job_time * jobs.len() as u32 >= WORTH_SHARING
    }

    pub fn on_threads(&mut self, jobs: &[Job], is_shared: bool) -> Vec<Outcome> {
        let threads = self.run.assignment.threads;
        let count = jobs.len().max(1);
        let workers = if is_shared { threads.min(count) } else { 1 };
        let started = Instant::now();
        let outcomes = map_on_threads(jobs, workers, &|job| self.carry_out(job, threads / workers));
        self.job_time = started.elapsed() * workers as u32 / count as u32;
        outcomes
    }

    pub fn carry_out(&self, job: &Job, threads: usize) -> Outcome {
        let outer = &self.run.assignment;
        let mut assignment =
            Assignment { stream: job.samples, threads, sought: Some(self.sought), ..outer.clone() };
        assignment.witnessing = outer.witnessing.with(self.sought);
        if let Goal::Decide(levels, budget) = job.goal {
            assignment.levels = levels;
            assignment.budget = budget;
        }
        let options = RunOptions {
            host: &ThreadShare(threads),
            on_progress: None,
            on_notice: &|_| {},
            ..self.run.options
        };
        Trial::carry_out(Run { options, assignment, ..*self.run }, job, self.body)
    }

    fn count(&mut self, outcome: &Outcome) {
        if let Some(tested) = &outcome.tested {
            self.samples += tested.samples;
            self.runs += tested.runs;
            self.has_timed |= tested.is_timed;
        }
    }

    /// Updates the progress line, if that is due. `worst` is the input nearest to being a witness.
    pub fn show(&mut self, activity: impl FnOnce() -> String, worst: Option<(&Bindings, Gap)>) {
        let Some(on_progress) = self.run.options.on_progress else { return };
        if self.reported.elapsed() < PROGRESS_PERIOD {
            return;
        }
        self.reported = Instant::now();
        let mut inputs = activity();
        if let Some((input, gap)) = worst.filter(|(_, gap)| gap.value.is_finite()) {
            let word = if self.sought { "best" } else { "worst" };
            let gap = gap.value;
            inputs += &format!("; the {word} so far has a gap of {gap:.3}{}", input.after(", at "));
        }
        on_progress(Progress {
            samples: self.samples,
            inputs: Some(inputs),
            ..Progress::default()
        });
    }
}
