//! Divides a batch of jobs among the ranks of an MPI job.
//!
//! Reports and inputs cannot be sent. So rank 0 draws each input again, and repeats the few jobs
//! whose reports it needs. A job has the same samples on every rank.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::runner::Runner;
use super::trial::{Body, Goal, Job, Outcome};
use crate::check::{Assignment, Budget, Run, Tested};
use crate::error::Error;
use crate::level::Levels;
use crate::stats::TruthValues;

#[derive(Serialize, Deserialize)]
struct Share {
    levels: Levels,
    budget: Budget,
    passes_if: bool,
    witnessing: TruthValues,
    jobs: Vec<Job>,
}

#[derive(Serialize, Deserialize)]
struct Answer {
    identity: u64,
    tested: Option<Tested>,
    error: Option<String>,
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("the message is plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same binary")
}

/// Does the jobs that rank 0 sent.
pub(super) fn serve(run: &Run<'_>, body: &Body<'_>, sought: bool, request: &[u8]) -> Vec<u8> {
    let Share { levels, budget, passes_if, witnessing, jobs } = decode(request);
    let run = Run {
        assignment: Assignment { levels, budget, passes_if, witnessing, ..run.assignment.clone() },
        ..*run
    };
    let answer = |Outcome { drawn, tested, error, .. }| Answer {
        identity: drawn.identity(),
        tested,
        error: error.map(|error| error.to_string()),
    };
    let outcomes = Runner::new(&run, body, sought).on_threads(&jobs, true);
    encode(&outcomes.into_iter().map(answer).collect::<Vec<_>>())
}

/// Returns the outcome of each job, as if this rank had done them all.
pub(super) fn divide(runner: &mut Runner<'_>, jobs: &[Job]) -> Vec<Outcome> {
    let run = runner.run;
    let is_shared = runner.is_worth_sharing(jobs);
    let peers = match run.options.host.peers() {
        // With external randomness a job cannot be repeated.
        Some(peers) if is_shared && peers.count() > 0 && !run.config().is_external() => peers,
        _ => return runner.on_threads(jobs, is_shared),
    };
    let ranks = peers.count() + 1;
    let jobs_of = |rank: usize| jobs.iter().skip(rank).step_by(ranks).cloned().collect::<Vec<_>>();
    let Assignment { levels, budget, passes_if, witnessing, subclaim, .. } = run.assignment;
    let requests = (1..ranks)
        .map(|rank| encode(&Share { levels, budget, passes_if, witnessing, jobs: jobs_of(rank) }));
    let mut own = Vec::new();
    let answers = peers.ask(subclaim, requests.collect(), &mut || {
        own = runner.on_threads(&jobs_of(0), true);
    });
    let mut answers = answers.map(|answers| {
        answers.iter().map(|bytes| decode::<Vec<Answer>>(bytes).into_iter()).collect::<Vec<_>>()
    });
    let mut own = own.into_iter();
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (number, job) in jobs.iter().enumerate() {
        let rank = number % ranks;
        outcomes.push(match &mut answers {
            _ if rank == 0 => own.next().expect("each job has an outcome"),
            Ok(answers) => {
                adopt(runner, job, rank, answers[rank - 1].next().expect("each job has an answer"))
            }
            Err(error) => Outcome { error: Some(error.clone()), ..runner.draw(job.input.clone()) },
        });
    }
    outcomes
}

/// Makes an outcome of what `rank` answered.
fn adopt(runner: &Runner<'_>, job: &Job, rank: usize, answer: Answer) -> Outcome {
    let repeat = || runner.carry_out(job, runner.run.assignment.threads);
    let fault = |outcome: Outcome, problem: &str| Outcome {
        error: Some(Error::new(format!("on rank {rank}: {problem}"))),
        tested: None,
        ..outcome
    };
    let local = runner.draw(job.input.clone());
    if let Some(error) = answer.error {
        let again = repeat();
        return if again.error.is_some() { again } else { fault(again, &error) };
    }
    if local.drawn.identity() != answer.identity {
        return fault(local, "a source gave another input than it does on rank 0");
    }
    match answer.tested {
        // All times come from one machine. This does not depend on what the other rank measured.
        Some(tested) if tested.is_timed => repeat(),
        Some(tested)
            if matches!(job.goal, Goal::Decide(..))
                && !tested.is_put_off
                && tested.value != Some(!runner.sought) =>
        {
            let again = repeat();
            let is_same = again.tested.as_ref().is_none_or(|again| again.value == tested.value);
            if is_same || tested.value.is_none() || runner.run.timed_out() {
                return again;
            }
            let problem = format!(
                "the claim is {} for {}, but the same samples do not show that on rank 0",
                runner.sought, again.drawn.bindings
            );
            fault(again, &problem)
        }
        tested => Outcome { tested, ..local },
    }
}
