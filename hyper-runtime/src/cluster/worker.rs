//! The side of a check on the ranks other than 0.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::message::{self, Answer, EncodedChunk, PlanSummary, Request};
use crate::config::Config;
use crate::error::Error;
use crate::sampler::{HostedPlan, Pool, SampleHost, Source, Terms};

/// Hosts one check on a rank other than 0. MPI is called only under the lock, so another thread can
/// take over from one that is stuck in a sample.
#[derive(Default)]
pub(crate) struct Worker {
    /// While this is false and the lock is free, rank 0 is waiting for an answer.
    has_ended: Mutex<bool>,
}

impl Worker {
    /// Waits for the name and the settings of rank 0's next check. Gives `None` if the job has
    /// ended.
    pub fn next_check() -> Option<(String, Config)> {
        match message::receive() {
            Request::Begin { property, config } => Some((property, config)),
            _ => None,
        }
    }

    /// If rank 0 has not ended the check, answers it with `error` until it does.
    pub fn end_check(&self, error: &str) {
        let mut has_ended = self.lock();
        while !*has_ended {
            message::answer(&Answer::<()>::Err(error.into()));
            *has_ended = matches!(message::receive(), Request::End);
        }
    }

    /// Sends `answer`, and waits for the next request.
    fn exchange(&self, answer: impl serde::Serialize) -> Request {
        let mut has_ended = self.lock();
        if *has_ended {
            return Request::End;
        }
        message::answer(&Answer::Ok(answer));
        let request = message::receive();
        *has_ended = matches!(request, Request::End);
        request
    }

    fn lock(&self) -> MutexGuard<'_, bool> {
        self.has_ended.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SampleHost for Worker {
    fn host(
        &self,
        terms: Terms<'_>,
        plan: HostedPlan<'_>,
        _lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        Pool::scope(terms, |pool| {
            let rank = message::own_rank();
            let mut request =
                self.exchange(PlanSummary { threads: pool.threads(), digest: (plan.digest)() });
            loop {
                request = match request {
                    Request::Draw { groups, shares } => {
                        let chunks = pool.draw(&groups, shares[rank].clone());
                        let chunks: Vec<_> = chunks.into_iter().map(EncodedChunk::from).collect();
                        self.exchange(chunks)
                    }
                    Request::Serve { index, requests } => {
                        self.exchange((plan.serve)(index, &requests[rank - 1]))
                    }
                    Request::Begin { .. } | Request::End => break,
                };
            }
        });
        Ok(())
    }
}
