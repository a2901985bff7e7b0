//! The other ranks' side of a job.

use std::cell::Cell;

use super::message::{self, Order, Piece, Ready};
use crate::check::RunOptions;
use crate::error::Error;
use crate::report::Report;
use crate::sampler::{Pool, SampleHost, Source, TermId, Terms};

/// Draws for rank 0 until it ends the job. `check` starts the property with the given name.
pub(crate) fn serve(check: &dyn Fn(&str, RunOptions<'_>) -> Result<Report, Error>) {
    while let Order::Begin { property, config } = message::receive() {
        let worker = Worker { has_served: Cell::new(false) };
        let result = check(&property, RunOptions { host: &worker, ..RunOptions::plain(&config) });
        if !worker.has_served.get() {
            message::answer(&Ready::Err(
                result.err().map(|error| error.to_string()).unwrap_or_default(),
            ));
            // Rank 0 can only end the check now.
            message::receive();
        }
    }
}

struct Worker {
    has_served: Cell<bool>,
}

impl SampleHost for Worker {
    fn host(
        &self,
        terms: Terms<'_>,
        digest: &dyn Fn() -> u64,
        _lead: &mut dyn FnMut(&mut dyn Source),
    ) -> Result<(), Error> {
        let mut pool = Pool::new(terms);
        message::answer(&Ready::Ok((pool.threads(), digest())));
        self.has_served.set(true);
        while let Order::Draw { terms, shares } = message::receive() {
            let terms = Vec::from_iter(terms.into_iter().map(TermId));
            let chunks = pool.draw(&terms, shares[message::own_rank()].clone());
            message::answer(&Vec::from_iter(chunks.into_iter().map(Piece::from)));
        }
        Ok(())
    }
}
