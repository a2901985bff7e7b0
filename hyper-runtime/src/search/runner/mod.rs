//! Does batches of jobs on all threads, and keeps count of what they cost.
//!
//! Every job of a batch is done and counted, and the size of a batch follows from earlier outcomes
//! alone. So no result depends on the number of threads.

#[cfg(feature = "mpi")]
pub(super) mod ranks;

use std::time::{Duration, Instant};

use super::source::Input;
use super::trial::{Body, Job, JobGoal, JobOutcome, QuantifierSpec, Trial};
use crate::bindings::Bindings;
use crate::check::{CheckScope, Gap, Progress, Run, RunOptions};
use crate::error::Error;
use crate::level::{Level, Levels};
use crate::model::Stream;
use crate::sampler::{SampleOrigin, ThreadShare, map_on_threads};

/// Below this much work, starting threads costs more than it saves.
const WORTH_SHARING: Duration = Duration::from_micros(500);

/// This part of the bound on a false witness belongs to the checks that follow from earlier samples.
const PICKED_PART: f64 = 0.25;

/// Each part of the work has generators of its own.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Pass,
    Search,
    Shrink,
    List,
    Retry,
}

/// What ends all checks of inputs at once.
pub(super) enum Stop {
    /// The job's input is a witness, or gave an error.
    Found(Box<(Job, JobOutcome)>),
    /// No input is to blame for this error.
    Refused(Error),
}

impl Stop {
    pub fn found(job: Job, outcome: JobOutcome) -> Self {
        Stop::Found(Box::new((job, outcome)))
    }
}

pub(super) struct Runner<'a> {
    pub run: &'a Run<'a>,
    body: &'a Body<'a>,
    pub spec: &'static QuantifierSpec,
    /// The value that the body has for a witness: false under `forall`, and true under `exists`.
    pub sought: bool,
    pub samples: u64,
    pub runs: u64,
    /// Where the samples of the jobs so far got their randomness.
    pub origin: SampleOrigin,
    /// How many shares [`Self::next_witness_level`] has given out.
    picked: u64,
    /// A job of the latest batch took this long.
    job_time: Duration,
    reported: Instant,
    pub started: Instant,
}

impl<'a> Runner<'a> {
    pub fn new(run: &'a Run<'a>, body: &'a Body<'a>, spec: &'static QuantifierSpec) -> Self {
        Runner {
            run,
            body,
            spec,
            sought: !spec.is_universal,
            samples: 0,
            runs: 0,
            origin: SampleOrigin::of_models(run.config()),
            picked: 0,
            job_time: Duration::ZERO,
            reported: Instant::now(),
            started: Instant::now(),
        }
    }

    pub fn stream(&self, stage: Stage) -> Stream {
        self.run.scope.stream.child(stage as u64)
    }

    /// Returns the bound on finding a false witness, which the stages must divide.
    pub fn witness_level(&self) -> Level {
        self.run.scope.levels.to_show(self.sought)
    }

    /// Returns a new share of that bound, for a check of an input that was picked by earlier samples.
    pub fn next_witness_level(&mut self) -> Level {
        self.picked += 1;
        self.witness_level().part(PICKED_PART).nth(self.picked - 1)
    }

    /// Returns the levels at which an input is wrongly taken for a witness, and wrongly cleared.
    pub fn levels(&self, witness: Level, cleared: Level) -> Levels {
        match self.sought {
            true => Levels { prove: witness, refute: cleared },
            false => Levels { prove: cleared, refute: witness },
        }
    }

    /// Whether the outcome ends the search: its input is a witness, or gave an error.
    pub fn is_find(&self, outcome: &JobOutcome) -> bool {
        outcome.error.is_some()
            || outcome.result.as_ref().is_some_and(|result| result.value == Some(self.sought))
    }

    /// Returns the outcome's gap, turned so that it is positive for a witness.
    pub fn gap(&self, outcome: &JobOutcome) -> Gap {
        match outcome.result.as_ref().and_then(|result| result.gap) {
            Some(gap) if self.sought => gap.negated(),
            Some(gap) => gap,
            None => Gap::of_known(true),
        }
    }

    /// Draws an input without checking it.
    pub fn draw(&self, input: Input) -> JobOutcome {
        let samples = input.rest;
        self.carry_out(&Job::new(input, samples, JobGoal::Draw), 1)
    }

    pub fn one(&mut self, job: Job) -> JobOutcome {
        let outcome = self.carry_out(&job, self.run.scope.threads);
        self.count(&outcome);
        outcome
    }

    pub fn all(&mut self, jobs: &[Job]) -> Vec<JobOutcome> {
        #[cfg(feature = "mpi")]
        let outcomes = ranks::divide(self, jobs);
        #[cfg(not(feature = "mpi"))]
        let outcomes = self.on_threads(jobs, self.is_worth_sharing(jobs));
        outcomes.iter().for_each(|outcome| self.count(outcome));
        outcomes
    }

    /// The first batch is never shared, so it shows whether the body is timed.
    pub fn is_worth_sharing(&self, jobs: &[Job]) -> bool {
        // The set-up of one input would disturb the timing of another.
        self.origin != SampleOrigin::Clock && self.job_time * jobs.len() as u32 >= WORTH_SHARING
    }

    pub fn on_threads(&mut self, jobs: &[Job], is_shared: bool) -> Vec<JobOutcome> {
        let threads = self.run.scope.threads;
        let count = jobs.len().max(1);
        let workers = if is_shared { threads.min(count) } else { 1 };
        let started = Instant::now();
        let outcomes = map_on_threads(jobs, workers, &|job| self.carry_out(job, threads / workers));
        self.job_time = started.elapsed() * workers as u32 / count as u32;
        outcomes
    }

    pub fn carry_out(&self, job: &Job, threads: usize) -> JobOutcome {
        // Only samples notice a timeout, and a batch may have many slow set-ups before them.
        if self.run.timed_out() {
            return JobOutcome::too_late(job);
        }
        let outer = &self.run.scope;
        let mut scope =
            CheckScope { stream: job.samples, threads, sought: Some(self.sought), ..outer.clone() };
        scope.witnessing = outer.witnessing.with(self.sought);
        if let JobGoal::Decide(levels, budget) = job.goal {
            scope.levels = levels;
            scope.budget = budget;
        }
        let options = RunOptions {
            host: &ThreadShare(threads),
            on_progress: None,
            on_notice: &|_| {},
            ..self.run.options
        };
        Trial::carry_out(Run { options, scope, ..*self.run }, job, self.body)
    }

    fn count(&mut self, outcome: &JobOutcome) {
        if let Some(result) = &outcome.result {
            self.samples += result.samples;
            self.runs += result.runs;
            self.origin = self.origin.max(result.origin);
        }
    }

    /// Updates the progress line, if that is due. `worst` is the input nearest to being a witness.
    pub fn show(&mut self, activity: impl FnOnce() -> String, worst: Option<(&Bindings, Gap)>) {
        self.run.options.show_progress(&mut self.reported, || {
            let mut inputs = activity();
            if let Some((input, gap)) = worst.filter(|(_, gap)| gap.value.is_finite()) {
                let word = if self.sought { "best" } else { "worst" };
                let gap = gap.value;
                inputs +=
                    &format!("; the {word} so far has a gap of {gap:.3}{}", input.after(", at "));
            }
            Progress { samples: self.samples, inputs: Some(inputs), ..Progress::default() }
        });
    }
}
