//! What the ranks say to each other, carried by MPI's collectives.

use std::ops::Range;
use std::time::Duration;

use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Root};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::config::{Config, Method};
use crate::error::Error;
use crate::sampler::{Chunk, DrawRules, Marks, TermGroup};

/// From rank 0 to all.
#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// Build this property's plan, and answer with [`Ready`].
    Begin {
        property: String,
        #[serde(with = "ConfigFields")]
        config: Config,
    },
    /// Draw your share of these groups, and answer with a [`Piece`] for each term.
    Draw { groups: Vec<TermGroup>, shares: Vec<Range<u64>> },
    /// Ends the current check or, between checks, the job.
    End,
}

/// A rank's threads and the digest of its plan, or why it has none.
pub(super) type Ready = Result<(u64, u64), String>;

#[derive(Serialize, Deserialize)]
pub(super) struct Piece {
    samples: Vec<u8>,
    marks: Vec<(u64, Marks)>,
    fault: Option<String>,
}

impl From<Chunk> for Piece {
    fn from(Chunk { column, marks, fault }: Chunk) -> Self {
        Piece { samples: column.encode(), marks, fault: fault.map(|fault| fault.to_string()) }
    }
}

impl Piece {
    pub fn into_chunk(self, rules: DrawRules) -> Chunk {
        let Piece { samples, marks, fault } = self;
        Chunk { column: (rules.decode)(&samples), marks, fault: fault.map(Error::new) }
    }
}

// Mirrors, so that the public types do not come to implement serde's traits.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Config")]
struct ConfigFields {
    false_pass: f64,
    false_fail: f64,
    delta: Option<f64>,
    seed: u64,
    max_samples: u64,
    max_steps: u64,
    threads: Option<usize>,
    timeout: Option<Duration>,
    #[serde(with = "MethodNames")]
    method: Method,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method")]
enum MethodNames {
    Adaptive,
    Sprt,
}

/// A rank that left a collective would hang the others, so it ends the whole job.
fn or_abort<T>(result: postcard::Result<T>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("error: the ranks do not understand each other ({error}): do they all run the same binary?");
        SimpleCommunicator::world().abort(101)
    })
}

fn broadcast(bytes: &mut Vec<u8>) {
    let world = SimpleCommunicator::world();
    let mut length = bytes.len() as u64;
    world.process_at_rank(0).broadcast_into(&mut length);
    bytes.resize(length as usize, 0);
    world.process_at_rank(0).broadcast_into(&mut bytes[..]);
}

/// On rank 0.
pub(super) fn send(order: &Order) {
    broadcast(&mut or_abort(postcard::to_allocvec(order)));
}

/// On the other ranks.
pub(super) fn receive() -> Order {
    let mut bytes = Vec::new();
    broadcast(&mut bytes);
    or_abort(postcard::from_bytes(&bytes))
}

/// On the other ranks.
pub(super) fn answer(answer: &impl Serialize) {
    let (world, bytes) = (SimpleCommunicator::world(), or_abort(postcard::to_allocvec(answer)));
    world.process_at_rank(0).gather_into(&(bytes.len() as mpi::Count));
    world.process_at_rank(0).gather_varcount_into(&bytes[..]);
}

/// On rank 0: the answers of ranks 1, 2, and so on.
pub(super) fn answers<T: DeserializeOwned>() -> Vec<T> {
    let world = SimpleCommunicator::world();
    let mut lengths: Vec<mpi::Count> = vec![0; world.size() as usize];
    // Rank 0 adds a byte, since Open MPI takes the address of an empty slice for `MPI_IN_PLACE`.
    world.process_at_rank(0).gather_into_root(&1, &mut lengths[..]);
    let starts = Vec::from_iter(
        lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length))),
    );
    let mut bytes = vec![0u8; lengths.iter().map(|&length| length as usize).sum()];
    let mut partition = PartitionMut::new(&mut bytes[..], &lengths[..], &starts[..]);
    world.process_at_rank(0).gather_varcount_into_root(&0u8, &mut partition);
    starts[1..]
        .iter()
        .map(|&start| or_abort(postcard::from_bytes(&bytes[start as usize..])))
        .collect()
}

pub(super) fn own_rank() -> usize {
    SimpleCommunicator::world().rank() as usize
}
