//! The messages between ranks, carried by MPI's collectives.

use std::ops::Range;
use std::time::Duration;

use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Root};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::config::{Config, Method, Randomness};
use crate::error::Error;
use crate::round::Round;
use crate::sampler::{Chunk, DrawRules, Marks, Rows, TermGroup};

/// Rank 0 broadcasts a request to all other ranks.
#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    /// Build this property's plan, and answer with a [`PlanSummary`].
    Begin {
        property: String,
        #[serde(with = "ConfigFields")]
        config: Config,
    },
    /// Draw your share of these groups, and answer with an [`EncodedChunk`] for each term.
    Draw { groups: Vec<TermGroup>, shares: Vec<Range<u64>> },
    /// Give your request to the comparison `index`, and answer with its bytes. Rank 1 has the first.
    Serve { index: usize, requests: Vec<Vec<u8>> },
    /// Ends the current check or, between checks, the job.
    End,
}

/// Each other rank answers a request with a result or an error message.
pub(super) type Answer<T> = Result<T, String>;

#[derive(Serialize, Deserialize)]
pub(super) struct PlanSummary {
    pub threads: u64,
    pub digest: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct EncodedChunk {
    samples: Vec<u8>,
    rows: Rows,
    marks: Vec<(u64, Marks)>,
    fault: Option<String>,
}

impl From<Chunk> for EncodedChunk {
    fn from(Chunk { column, marks, fault }: Chunk) -> Self {
        EncodedChunk {
            samples: column.encode(),
            rows: column.1,
            marks,
            fault: fault.map(|fault| fault.to_string()),
        }
    }
}

impl EncodedChunk {
    pub fn into_chunk(self, rules: DrawRules) -> Chunk {
        let EncodedChunk { samples, rows, marks, fault } = self;
        let mut column = (rules.decode)(&samples);
        column.1 = rows;
        Chunk { column, marks, fault: fault.map(Error::new) }
    }
}

// These types mirror `Config` and its enums, so that the public types need not implement serde's
// traits.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Config")]
struct ConfigFields {
    false_pass: f64,
    false_fail: f64,
    delta: Option<f64>,
    seed: u64,
    max_samples: u64,
    max_steps: u64,
    input_delta: f64,
    search_runs: Option<u64>,
    threads: Option<usize>,
    timeout: Option<Duration>,
    budget: Option<Duration>,
    round: Option<Round>,
    #[serde(with = "MethodNames")]
    method: Method,
    #[serde(with = "RandomnessNames")]
    randomness: Randomness,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method")]
enum MethodNames {
    Adaptive,
    Sprt,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Randomness")]
enum RandomnessNames {
    Seeded,
    External,
}

/// A rank that left a collective would hang the others, so it ends the whole job.
fn abort(why: &str) -> ! {
    eprintln!("error: {why}");
    SimpleCommunicator::world().abort(101)
}

fn or_abort<T>(result: postcard::Result<T>) -> T {
    result.unwrap_or_else(|error| {
        abort(&format!(
            "a rank's message is unreadable ({error}): do all ranks run the same binary?"
        ))
    })
}

/// MPI counts the bytes of a message in an `i32`.
fn checked_count(bytes: u64) -> Result<mpi::Count, String> {
    mpi::Count::try_from(bytes).map_err(|_| {
        format!(
            "a message of {bytes} bytes is more than MPI can send: use fewer ranks or fewer terms"
        )
    })
}

fn count_or_abort(bytes: u64) -> mpi::Count {
    checked_count(bytes).unwrap_or_else(|why| abort(&why))
}

fn broadcast(bytes: &mut Vec<u8>) {
    let world = SimpleCommunicator::world();
    let mut length = bytes.len() as u64;
    world.process_at_rank(0).broadcast_into(&mut length);
    bytes.resize(count_or_abort(length) as usize, 0);
    world.process_at_rank(0).broadcast_into(&mut bytes[..]);
}

/// Only rank 0 may call this.
pub(super) fn send(request: &Request) {
    broadcast(&mut or_abort(postcard::to_allocvec(request)));
}

/// Every rank but 0 must call this, since it is a collective operation.
pub(super) fn receive() -> Request {
    let mut bytes = Vec::new();
    broadcast(&mut bytes);
    or_abort(postcard::from_bytes(&bytes))
}

/// Every rank but 0 must call this, since it is a collective operation.
pub(super) fn answer(answer: &Answer<impl Serialize>) {
    let world = SimpleCommunicator::world();
    let bytes = or_abort(postcard::to_allocvec(answer));
    world.process_at_rank(0).gather_into(&count_or_abort(bytes.len() as u64));
    world.process_at_rank(0).gather_varcount_into(&bytes[..]);
}

/// Gathers the answers of ranks 1, 2, and so on, or the first error. Only rank 0 may call this.
pub(super) fn answers<T: DeserializeOwned>() -> Result<Vec<T>, Error> {
    let world = SimpleCommunicator::world();
    let mut lengths: Vec<mpi::Count> = vec![0; world.size() as usize];
    // Rank 0 adds a byte, since Open MPI takes the address of an empty slice for `MPI_IN_PLACE`.
    world.process_at_rank(0).gather_into_root(&1, &mut lengths[..]);
    let total = count_or_abort(lengths.iter().map(|&length| length as u64).sum());
    let mut starts = Vec::new();
    let mut end = 0;
    for &length in &lengths {
        starts.push(end);
        end += length;
    }
    let mut bytes = vec![0u8; total as usize];
    let mut partition = PartitionMut::new(&mut bytes[..], &lengths[..], &starts[..]);
    world.process_at_rank(0).gather_varcount_into_root(&0u8, &mut partition);
    let decode = |(rank, &start): (usize, &mpi::Count)| {
        let answer: Answer<T> = or_abort(postcard::from_bytes(&bytes[start as usize..]));
        answer.map_err(|why| Error::new(format!("on rank {rank}: {why}")))
    };
    starts.iter().enumerate().skip(1).map(decode).collect()
}

pub(super) fn ranks() -> usize {
    SimpleCommunicator::world().size() as usize
}

pub(super) fn own_rank() -> usize {
    SimpleCommunicator::world().rank() as usize
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_message_of_two_gibibytes_is_refused() {
        assert_eq!(super::checked_count((1 << 31) - 1), Ok(i32::MAX));
        assert!(super::checked_count(1 << 31).unwrap_err().contains("2147483648 bytes"));
    }
}
