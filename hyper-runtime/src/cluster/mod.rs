//! Spreads each wave of samples over the ranks of an MPI job.
//!
//! Every rank runs the same binary and builds the same plan. Rank 0 broadcasts which samples it
//! wants, every rank draws its share, and rank 0 gathers the outcomes in sample order. It alone
//! looks at them, so the result is the one that a single machine gives.

mod lead;
mod message;
mod serve;

use std::env;
use std::ops::Range;

use mpi::environment::{Threading, Universe};
use mpi::traits::Communicator;

pub(crate) use lead::Leader;
use message::Order;
pub(crate) use serve::serve;

/// One of these is set by `mpirun` and by `srun`. Without them, starting MPI would only cost time.
const LAUNCHER_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"];

/// This process's membership of a job. Dropping rank 0's dismisses the other ranks.
pub(crate) struct Job(Universe);

impl Job {
    /// `None` unless a launcher started this process. Only this thread may use the job.
    pub fn join() -> Option<Self> {
        let is_launched = LAUNCHER_VARIABLES.iter().any(|name| env::var_os(name).is_some());
        let (universe, _) =
            is_launched.then(|| mpi::initialize_with_threading(Threading::Funneled))??;
        Some(Job(universe))
    }

    pub fn is_worker(&self) -> bool {
        self.0.world().rank() != 0
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if !self.is_worker() {
            message::send(&Order::End);
        }
    }
}

/// Each rank's part of `samples`, in proportion to its threads.
fn shares(samples: &Range<u64>, threads: &[u64]) -> Vec<Range<u64>> {
    let (length, all) =
        (u128::from(samples.end - samples.start), u128::from(threads.iter().sum::<u64>()));
    let cut = |before: u64| samples.start + (length * u128::from(before) / all) as u64;
    let share = |before: &mut u64, &own: &u64| {
        *before += own;
        Some(cut(*before - own)..cut(*before))
    };
    threads.iter().scan(0, share).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn shares_tile_the_wave_in_proportion() {
        assert_eq!(super::shares(&(10..24), &[2, 4, 1]), [10..14, 14..22, 22..24]);
        assert_eq!(super::shares(&(5..6), &[1, 1, 1]), [5..5, 5..5, 5..6]);
    }
}
