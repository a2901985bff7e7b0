//! Draws the samples from which entries are made.
//!
//! All entries are recorded in one run, so that the copies of a term can read the same runs. Each
//! recorder looks at its own counts and the generators depend only on the seed, so an entry does not
//! change when another is added.

use std::fmt;
use std::time::{Duration, Instant};

use super::short_cut::DigestWriter;
use super::{Digests, Entry, EntryRequest, Recorded};
use crate::check::diagnose::{Outlook, long_wait, round_up};
use crate::check::driver::StopReason;
use crate::check::plan::ReadyPlan;
use crate::check::{Driver, Progress, RunOptions};
use crate::error::Error;
use crate::level::Level;
use crate::report::Number;
use crate::sampler::{Seeding, TermId};
use crate::stats::{Accumulator, Accumulators, Rounds, Sequential};

/// Shared runs are audited for a change to this share of a copy's samples.
const AUDITED_SHARE: f64 = 1e-3;

/// Takes the samples of one term until it can make a `T`.
pub(crate) trait Recorder<T = Recorded> {
    /// The accumulators have already been fed `rounds`.
    fn feed(&mut self, _rounds: &Rounds<'_>, _accumulators: &Accumulators) {}

    /// Looks at the first `rounds` samples. An error says why more would not help, and the fix.
    fn look(&mut self, rounds: u64, accumulators: &Accumulators) -> Result<Look<T>, String>;

    /// Returns the δ that it aims for, if the samples decide that.
    fn delta(&self) -> Option<f64> {
        None
    }
}

pub(crate) enum Look<T = Recorded> {
    /// The recorder must look again after exactly `at` samples. In all it will need at least `least`,
    /// and probably about `likely`.
    Again {
        at: u64,
        least: f64,
        likely: f64,
    },
    Done(T),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    samples: u64,
    runs: u64,
    time: Duration,
}

impl Cost {
    pub fn add(&mut self, other: Cost) {
        self.samples += other.samples;
        self.runs += other.runs;
        self.time += other.time;
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let samples = Number::count(self.samples, "sample");
        let runs = Number::count(self.runs, "run");
        write!(f, "{samples} ({runs}) and {:.1} s", self.time.as_secs_f64())
    }
}

/// What is needed to record the entries of one plan.
pub(super) struct Studio<'a> {
    pub options: RunOptions<'a>,
    pub plan: ReadyPlan<'a, 'a>,
    /// The probability with which each entry may be wrong.
    pub level: f64,
}

impl Studio<'_> {
    /// Returns an entry for each request, and what they cost.
    pub fn record(
        &self,
        requests: &[&EntryRequest<'_>],
        driver: &mut Driver<'_>,
    ) -> Result<(Vec<Entry>, Cost), Error> {
        let config = self.options.config;
        let level = Level::new(self.level);
        let started = Instant::now();
        (self.options.on_notice)(&format!(
            "recording {}",
            Number::count(requests.len() as u64, "baseline")
        ));
        driver.shared_runs.audit_down_to(AUDITED_SHARE, config);

        // The check will reuse the samples of the digests. Its hypotheses come from the recorded
        // values, so those must come from other samples.
        let recorders =
            requests.iter().map(|each| each.comparison.subject.recorder(&each.context, level));
        let recorders = recorders.collect::<Result<_, _>>()?;
        let (values, samples) =
            self.run(requests, recorders, Seeding::Fixed(!config.seed), driver)?;

        let mut writers: Vec<Box<dyn Recorder<_>>> = Vec::new();
        for (request, recorded) in requests.iter().zip(&values) {
            let subject = &*request.comparison.subject;
            let unfit = |problem| self.failure(request, &format!("the result {problem}"));
            let restated = subject.restate(recorded, &request.context, &unfit)?;
            let share = (restated.tolerated_share)(request.context.accumulators);
            let longest = if request.has_digests { recorded.samples() } else { 0 };
            writers.push(Box::new(DigestWriter::new(
                subject,
                request.context.accumulators,
                share,
                level,
                longest,
            )));
        }
        let (digests, _) = self.run(requests, writers, Seeding::Fixed(config.seed), driver)?;

        let mut entries = Vec::new();
        for ((request, recorded), hashes) in requests.iter().zip(values).zip(digests) {
            entries.push(Entry {
                term: request.term.clone(),
                bindings: request.bindings.clone(),
                sources: request.sources.clone(),
                case: self.options.baselines.map_or("", |store| store.case()).into(),
                recorded,
                error: self.level + self.error_of_nested_tests(request),
                digests: (!hashes.is_empty()).then_some(Digests { seed: config.seed, hashes }),
            });
        }
        // The report counts only the runs of the check itself.
        let runs = std::mem::take(&mut driver.runs);
        Ok((entries, Cost { samples, runs, time: started.elapsed() }))
    }

    fn error_of_nested_tests(&self, request: &EntryRequest<'_>) -> f64 {
        let term = request.comparison.subject.term().0;
        let level = self.plan.sampling.states[term].nested_levels.all;
        if request.context.terms[term].nests { libm::exp(-level.nats()) } else { 0.0 }
    }

    /// Feeds one recorder for each request. Returns their results, and the samples that they took.
    fn run<T>(
        &self,
        requests: &[&EntryRequest<'_>],
        recorders: Vec<Box<dyn Recorder<T> + '_>>,
        seeding: Seeding,
        driver: &mut Driver<'_>,
    ) -> Result<(Vec<T>, u64), Error> {
        let budget = self.options.config.max_samples;
        let terms = requests.iter().map(|request| request.comparison.subject.term());
        let takes = terms.zip(recorders).map(|(term, recorder)| Take {
            term,
            recorder,
            state: Take::FIRST,
        });
        let mut session = Session {
            takes: takes.collect(),
            accumulators: self.plan.accumulators()?,
            wanted: Vec::new(),
            seeding,
            budget,
        };
        session.update_wanted();

        let mut reported = Instant::now();
        let mut outlook = Outlook::start();
        let stop = driver.run(&mut session, budget, &mut |session, samples| {
            if let Some(notice) =
                outlook.notice(|elapsed| session.forecast(requests, samples, elapsed))
            {
                (self.options.on_notice)(&notice);
            }
            let progress = || Progress {
                samples,
                recording: Some(session.likely_samples()),
                ..Progress::default()
            };
            self.options.show_progress(&mut reported, progress);
        })?;
        let samples = driver.rounds;
        driver.start_again();

        let mut results = Vec::new();
        let mut unfinished = None;
        for (request, take) in requests.iter().zip(session.takes) {
            match take.state {
                Ok(Look::Done(result)) => results.push(result),
                Ok(Look::Again { likely, .. }) => {
                    unfinished = unfinished.or(Some((request, likely)))
                }
                Err(reason) => return Err(self.failure(request, &reason)),
            }
        }
        match unfinished {
            None => Ok((results, samples)),
            Some((request, likely)) => {
                let setting = if stop == StopReason::Timeout { "timeout" } else { "max_samples" };
                Err(self.failure(request, &too_expensive(likely, setting)))
            }
        }
    }

    fn failure(&self, request: &EntryRequest<'_>, reason: &str) -> Error {
        Error::new(format!(
            "the baseline of {} was not recorded, as {reason}",
            request.context.label.quoted()
        ))
    }
}

fn too_expensive(likely: f64, setting: &str) -> String {
    let need = if likely.is_finite() {
        format!("about {:.0e} samples, ", round_up(likely))
    } else {
        String::new()
    };
    format!(
        "it takes {need}more than `{setting}` allows: raise that while you record, or widen `delta`. Twice the δ takes \
         a quarter of the samples"
    )
}

/// One recorder, and what it said at its latest look.
struct Take<'a, T> {
    term: TermId,
    recorder: Box<dyn Recorder<T> + 'a>,
    state: Result<Look<T>, String>,
}

impl<T> Take<'_, T> {
    const FIRST: Result<Look<T>, String> =
        Ok(Look::Again { at: 1, least: 0.0, likely: f64::INFINITY });

    fn due(&self) -> Option<u64> {
        if let Ok(Look::Again { at, .. }) = self.state { Some(at) } else { None }
    }
}

struct Session<'a, T> {
    takes: Vec<Take<'a, T>>,
    accumulators: Vec<Box<dyn Accumulator>>,
    wanted: Vec<TermId>,
    seeding: Seeding,
    budget: u64,
}

impl<T> Session<'_, T> {
    fn update_wanted(&mut self) {
        self.wanted.clear();
        if self.takes.iter().all(|take| take.state.is_ok()) {
            self.wanted.extend(
                self.takes.iter().filter(|take| take.due().is_some()).map(|take| take.term),
            );
            self.wanted.sort_unstable();
            self.wanted.dedup();
        }
    }

    /// Says that the recording will take long, if it will, and which δ would be quick.
    fn forecast(
        &self,
        requests: &[&EntryRequest<'_>],
        samples: u64,
        elapsed: Duration,
    ) -> Option<String> {
        let time_of = |take: &Take<'_, T>| match take.state {
            Ok(Look::Again { likely, .. }) if likely.is_finite() => {
                elapsed.as_secs_f64() * likely / samples as f64
            }
            _ => 0.0,
        };
        let takes = self.takes.iter().zip(requests);
        let (take, request) = takes.max_by(|x, y| time_of(x.0).total_cmp(&time_of(y.0)))?;
        let delta = take.recorder.delta().unwrap_or(request.delta);
        let words = long_wait(delta, |factor| time_of(take) / (factor * factor))?;
        Some(format!("this recording {words}"))
    }

    fn likely_samples(&self) -> f64 {
        let of = |take: &Take<'_, T>| {
            if let Ok(Look::Again { likely, .. }) = take.state { likely } else { 0.0 }
        };
        round_up(self.takes.iter().map(of).fold(1.0, f64::max))
    }
}

impl<T> Sequential for Session<'_, T> {
    fn wanted(&self) -> &[TermId] {
        &self.wanted
    }

    fn seeding(&self, _term: TermId, _sample: u64) -> Seeding {
        self.seeding
    }

    fn next_look(&self) -> u64 {
        self.takes.iter().filter_map(Take::due).min().unwrap_or(u64::MAX)
    }

    fn feed(&mut self, rounds: &Rounds<'_>) {
        for &term in &self.wanted {
            self.accumulators[term.0].feed(term, rounds);
        }
        for take in self.takes.iter_mut().filter(|take| take.due().is_some()) {
            take.recorder.feed(rounds, &self.accumulators);
        }
    }

    fn look(&mut self, rounds: u64, _is_last: bool) {
        for take in self.takes.iter_mut().filter(|take| take.due() == Some(rounds)) {
            take.state = match take.recorder.look(rounds, &self.accumulators) {
                Ok(Look::Again { least, likely, .. }) if least > self.budget as f64 => {
                    Err(too_expensive(likely, "max_samples"))
                }
                state => state,
            };
        }
        self.update_wanted();
    }
}
