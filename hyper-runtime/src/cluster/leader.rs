//! Rank 0's side of a check.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::message::{self, EncodedChunk, PlanSummary, Request};
use super::shares;
use crate::error::Error;
use crate::sampler::{
    Chunk, HostedPlan, LocalSamples, Peers, Pool, SampleHost, Seeding, Source, TermGroup, TermId,
    Terms,
};

/// Hosts one check on rank 0. MPI is called only under the lock, so another thread can end the
/// check if the checking thread is stuck in a sample.
pub(crate) struct Leader {
    property: String,
    other_ranks: usize,
    phase: Mutex<Phase>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    NotBegun,
    BetweenWaves,
    AwaitsAnswers,
    Ended,
}

impl Leader {
    pub fn new(property: String) -> Self {
        Leader { property, other_ranks: message::ranks() - 1, phase: Mutex::new(Phase::NotBegun) }
    }

    /// Makes the other ranks ready for the next check. After that, this leader never calls MPI
    /// again.
    pub fn end_check(&self) {
        self.release(Phase::Ended);
    }

    /// Makes the other ranks wait for the next plan. A check with a budget has one for each round.
    fn release(&self, next: Phase) {
        let mut phase = self.phase();
        if *phase == Phase::AwaitsAnswers {
            let _ = message::answers::<Vec<EncodedChunk>>();
        }
        if matches!(*phase, Phase::AwaitsAnswers | Phase::BetweenWaves) {
            message::send(&Request::End);
        }
        if *phase != Phase::Ended {
            *phase = next;
        }
    }

    fn request(&self, request: &Request) {
        let mut phase = self.phase();
        if *phase != Phase::Ended {
            message::send(request);
            *phase = Phase::AwaitsAnswers;
        }
    }

    /// Waits for the answers of ranks 1, 2, and so on.
    fn answers<T: serde::de::DeserializeOwned>(&self) -> Result<Vec<T>, Error> {
        let mut phase = self.phase();
        if *phase == Phase::Ended {
            return Err(Error::new("the check was abandoned"));
        }
        *phase = Phase::BetweenWaves;
        message::answers()
    }

    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SampleHost for Leader {
    fn host(
        &self,
        terms: Terms<'_>,
        plan: HostedPlan<'_>,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        let digest = (plan.digest)();
        let config = terms.check.config.clone();
        Pool::scope(terms, |pool| {
            let mut ranks = Ranks {
                leader: self,
                terms,
                threads: vec![pool.threads()],
                pool,
                local_samples: HashMap::new(),
                has_local_rows: false,
                error: None,
            };
            self.request(&Request::Begin { property: self.property.clone(), config });
            for (rank, plan) in (1..).zip(self.answers::<PlanSummary>()?) {
                if plan.digest != digest {
                    return Err(Error::new(format!(
                        "rank {rank} built a different formula from rank 0: its constants, and \
                         the values and order of its \
                         quantifiers, must be the same in every process (a `HashSet`'s order is not)"
                    )));
                }
                ranks.threads.push(plan.threads);
            }
            lead(&mut ranks);
            ranks.error.take().map_or(Ok(()), Err)
        })
    }

    fn peers(&self) -> Option<&dyn Peers> {
        Some(self)
    }
}

impl Peers for Leader {
    fn count(&self) -> usize {
        self.other_ranks
    }

    fn ask(
        &self,
        index: usize,
        requests: Vec<Vec<u8>>,
        meanwhile: &mut dyn FnMut(),
    ) -> Result<Vec<Vec<u8>>, Error> {
        self.request(&Request::Serve { index, requests });
        meanwhile();
        self.answers()
    }
}

struct Ranks<'a, 'scope, 'env> {
    leader: &'a Leader,
    terms: Terms<'a>,
    pool: &'a mut Pool<'scope, 'env>,
    /// The number of threads on each rank.
    threads: Vec<u64>,
    /// This rank's versions of the samples that other ranks sent, keyed by rank and term.
    local_samples: HashMap<(usize, usize), LocalSamples>,
    /// Some term has rows that no other rank can write for this one.
    has_local_rows: bool,
    /// The error of a rank that could not draw its share. It replaces the check's result.
    error: Option<Error>,
}

impl Ranks<'_, '_, '_> {
    /// Makes the samples that `rank` drew, numbered from `first`, meaningful on this rank.
    fn localize(
        &mut self,
        rank: usize,
        (term, seeding): (TermId, Seeding),
        first: u64,
        chunk: &mut Chunk,
    ) {
        let seen = self.local_samples.entry((rank, term.0)).or_default();
        chunk.column.localize(seen, |at| {
            let sample = first + at as u64;
            let again = self.terms.draw_one(term, seeding, sample..sample + 1);
            if again.column.len() == 0 {
                chunk.fault = again.fault;
            }
            again.column
        });
    }
}

impl Source for Ranks<'_, '_, '_> {
    fn wave_length(&self, groups: &[TermGroup], used: u64, needed: u64) -> u64 {
        let threads = self.threads.iter().sum();
        self.pool.wave_length_among(threads, groups, used, needed).next_multiple_of(threads)
    }

    fn draw(&mut self, groups: &[TermGroup], samples: Range<u64>) -> Vec<Chunk> {
        // A local sample reaches this rank by being drawn again, which needs a seeded run.
        let is_external = self.terms.check.config.is_external();
        let stays_here = |term: TermId| {
            let rules = self.terms.states[term.0].rules;
            rules.stays_on_leader || (is_external && rules.has_local_samples)
        };
        if self.has_local_rows || TermGroup::terms_of(groups).any(stays_here) {
            return self.pool.draw(groups, samples);
        }
        let shares = shares(&samples, &self.threads);
        self.leader.request(&Request::Draw { groups: groups.to_vec(), shares: shares.clone() });
        let own = self.pool.draw(groups, shares[0].clone());
        let answers = self.leader.answers::<Vec<EncodedChunk>>().unwrap_or_else(|error| {
            // The wave comes out short, which ends the sampling.
            self.error = Some(error);
            shares[1..].iter().map(|_| Vec::new()).collect::<Vec<_>>()
        });
        self.has_local_rows = own.iter().any(|chunk| chunk.column.1.are_local);
        if self.has_local_rows && self.error.is_none() {
            return self.pool.draw(groups, samples);
        }
        let mut others: Vec<_> = answers.into_iter().map(Vec::into_iter).collect();
        let whole = |((term, seeding), own): ((TermId, Seeding), Chunk)| {
            let rules = self.terms.states[term.0].rules;
            let mut pieces = vec![own];
            for (rank, answers) in (1..).zip(&mut others) {
                pieces
                    .push(answers.next().map(|piece| piece.into_chunk(rules)).unwrap_or_default());
                self.localize(rank, (term, seeding), shares[rank].start, &mut pieces[rank]);
            }
            Chunk::join(shares.iter().map(|share| share.end - share.start).zip(pieces))
        };
        TermGroup::members_of(groups).zip(own).map(whole).collect()
    }
}

impl Drop for Ranks<'_, '_, '_> {
    fn drop(&mut self) {
        self.leader.release(Phase::NotBegun);
    }
}
