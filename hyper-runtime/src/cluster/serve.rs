//! The other ranks' side of a job.

use std::sync::atomic::{AtomicBool, Ordering};

use super::message::{self, Order, Piece, Ready};
use crate::check::RunOptions;
use crate::error::Error;
use crate::report::Report;
use crate::sampler::{Pool, SampleHost, Source, Terms};

/// Draws for rank 0 until it ends the job. `check` starts the property with the given name.
pub(crate) fn serve(check: &dyn Fn(&str, RunOptions<'_>) -> Result<Report, Error>) {
    while let Order::Begin { property, config } = message::receive() {
        let worker = Worker { has_served: AtomicBool::new(false) };
        let result = check(&property, RunOptions { host: &worker, ..RunOptions::plain(&config) });
        if !worker.has_served.into_inner() {
            message::answer(&Ready::Err(
                result.err().map(|error| error.to_string()).unwrap_or_default(),
            ));
            // Rank 0 can only end the check now.
            message::receive();
        }
    }
}

struct Worker {
    has_served: AtomicBool,
}

impl SampleHost for Worker {
    fn host(
        &self,
        terms: Terms<'_>,
        digest: &dyn Fn() -> u64,
        _lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        Pool::scope(terms, |pool| {
            message::answer(&Ready::Ok((pool.threads(), digest())));
            self.has_served.store(true, Ordering::Relaxed);
            while let Order::Draw { groups, shares } = message::receive() {
                let chunks = pool.draw(&groups, shares[message::own_rank()].clone());
                message::answer(&Vec::from_iter(chunks.into_iter().map(Piece::from)));
            }
        });
        Ok(())
    }
}
