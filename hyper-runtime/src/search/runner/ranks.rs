//! Divides a batch of jobs among the ranks of an MPI job.
//!
//! Reports and inputs cannot be sent. So rank 0 draws each input again, and repeats the few jobs
//! whose reports it needs. A job has the same samples on every rank.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Runner;
use crate::check::{CheckScope, PlanResult, Run, SampleLimit};
use crate::error::Error;
use crate::level::Levels;
use crate::sampler::SampleOrigin;
use crate::search::trial::{Body, Job, JobGoal, JobOutcome, QuantifierSpec};
use crate::stats::TruthValues;

#[derive(Serialize, Deserialize)]
struct Share {
    levels: Levels,
    budget: SampleLimit,
    passes_if: bool,
    witnessing: TruthValues,
    jobs: Vec<Job>,
}

#[derive(Serialize, Deserialize)]
struct JobAnswer {
    /// This is `None` if the rank's time had run out.
    identity: Option<u64>,
    result: Option<PlanResult>,
    error: Option<String>,
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("the message is plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same binary")
}

/// Does the jobs that rank 0 sent.
pub(in crate::search) fn serve(
    run: &Run<'_>,
    body: &Body<'_>,
    spec: &'static QuantifierSpec,
    request: &[u8],
) -> Vec<u8> {
    let Share { levels, budget, passes_if, witnessing, jobs } = decode(request);
    let run = Run {
        scope: CheckScope { levels, budget, passes_if, witnessing, ..run.scope.clone() },
        ..*run
    };
    let answer = |JobOutcome { drawn, result, error, .. }| JobAnswer {
        identity: (drawn.is_complete || error.is_some()).then(|| drawn.identity()),
        result,
        error: error.map(|error| error.to_string()),
    };
    let outcomes = Runner::new(&run, body, spec).on_threads(&jobs, true);
    encode(&outcomes.into_iter().map(answer).collect::<Vec<_>>())
}

/// Returns the outcome of each job, as if this rank had done them all.
pub(super) fn divide(runner: &mut Runner<'_>, jobs: &[Job]) -> Vec<JobOutcome> {
    let run = runner.run;
    let is_shared = runner.is_worth_sharing(jobs);
    let peers = match run.options.host.peers() {
        // With external randomness a job cannot be repeated.
        Some(peers) if is_shared && peers.count() > 0 && runner.origin == SampleOrigin::Seed => {
            peers
        }
        _ => return runner.on_threads(jobs, is_shared),
    };
    let ranks = peers.count() + 1;
    let jobs_of = |rank: usize| jobs.iter().skip(rank).step_by(ranks).cloned().collect::<Vec<_>>();
    let CheckScope { levels, budget, passes_if, witnessing, subclaim, .. } = run.scope;
    let requests = (1..ranks)
        .map(|rank| encode(&Share { levels, budget, passes_if, witnessing, jobs: jobs_of(rank) }));
    let mut own = Vec::new();
    let answers = peers.ask(subclaim, requests.collect(), &mut || {
        own = runner.on_threads(&jobs_of(0), true);
    });
    let mut answers = answers.map(|answers| {
        answers.iter().map(|bytes| decode::<Vec<JobAnswer>>(bytes).into_iter()).collect::<Vec<_>>()
    });
    let mut own = own.into_iter();
    let mut outcomes: Vec<JobOutcome> = Vec::new();
    for (number, job) in jobs.iter().enumerate() {
        let rank = number % ranks;
        outcomes.push(match &mut answers {
            _ if rank == 0 => own.next().expect("each job has an outcome"),
            Ok(answers) => {
                adopt(runner, job, rank, answers[rank - 1].next().expect("each job has an answer"))
            }
            Err(error) => {
                JobOutcome { error: Some(error.clone()), ..runner.draw(job.input.clone()) }
            }
        });
    }
    outcomes
}

/// Makes an outcome of what `rank` answered.
fn adopt(runner: &Runner<'_>, job: &Job, rank: usize, answer: JobAnswer) -> JobOutcome {
    let repeat = || runner.carry_out(job, runner.run.scope.threads);
    let fault = |outcome: JobOutcome, problem: &str| JobOutcome {
        error: Some(Error::new(format!("on rank {rank}: {problem}"))),
        result: None,
        ..outcome
    };
    let local = runner.draw(job.input.clone());
    if let Some(error) = answer.error {
        let again = repeat();
        return if again.error.is_some() { again } else { fault(again, &error) };
    }
    if answer.identity.is_none() || local.was_too_late() {
        return repeat();
    }
    if Some(local.drawn.identity()) != answer.identity {
        return fault(local, "a source gave another input than it does on rank 0");
    }
    match answer.result {
        // All times come from one machine. This does not depend on what the other rank measured.
        Some(result) if result.origin == SampleOrigin::Clock => repeat(),
        Some(result)
            if matches!(job.goal, JobGoal::Decide(..))
                && !result.is_put_off
                && result.value != Some(!runner.sought) =>
        {
            let again = repeat();
            let is_same = again.result.as_ref().is_none_or(|again| again.value == result.value);
            if is_same || result.value.is_none() || runner.run.timed_out() {
                return again;
            }
            let problem = format!(
                "the claim is {} for {}, but the same samples do not show that on rank 0",
                runner.sought, again.drawn.bindings
            );
            fault(again, &problem)
        }
        result => JobOutcome { result, ..local },
    }
}
