//! A first-come, first-served reader-writer lock that stops waiting for a holder who is stuck.
//!
//! It guards no data. If two turns overlap, a measurement is noisier but still valid. So a waiter
//! may give up, and cannot hang behind a sample that never ends or that waits for the waiter.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::sampler::Placement;

/// A waiter wakes this often to check its own timeout and the age of the turns before it.
const POLLING_PERIOD: Duration = Duration::from_millis(20);

pub(super) struct Queue {
    entries: Mutex<Entries>,
    changed: Condvar,
    /// A turn that is older than this keeps nobody waiting.
    patience: Duration,
}

struct Entries {
    /// The entries are in order of arrival.
    list: Vec<QueueEntry>,
    next_ticket: u64,
}

struct QueueEntry {
    ticket: u64,
    placement: Placement,
    /// This is `None` until the turn begins.
    began: Option<Instant>,
}

/// A turn ends when it is dropped.
pub(super) struct Turn<'a> {
    queue: &'a Queue,
    ticket: u64,
    pub placement: Placement,
    began: Instant,
}

impl Queue {
    pub const fn new(patience: Duration) -> Self {
        let entries = Mutex::new(Entries { list: Vec::new(), next_ticket: 0 });
        Queue { entries, changed: Condvar::new(), patience }
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for all earlier turns to end, except that parallel turns may overlap. It stops waiting
    /// early if `gives_up` returns true.
    pub fn wait(&self, placement: Placement, gives_up: &dyn Fn() -> bool) -> Turn<'_> {
        let mut entries = self.lock();
        let ticket = entries.next_ticket;
        entries.next_ticket += 1;
        entries.list.push(QueueEntry { ticket, placement, began: None });
        let is_in_the_way = |other: &QueueEntry| {
            other.ticket < ticket
                && [placement, other.placement].contains(&Placement::Alone)
                && other.began.is_none_or(|began| began.elapsed() < self.patience)
        };
        while entries.list.iter().any(is_in_the_way) && !gives_up() {
            let woken = self.changed.wait_timeout(entries, POLLING_PERIOD);
            entries = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        let began = Instant::now();
        if let Some(own) = entries.list.iter_mut().find(|entry| entry.ticket == ticket) {
            own.began = Some(began);
        }
        Turn { queue: self, ticket, placement, began }
    }
}

impl Turn<'_> {
    pub fn age(&self) -> Duration {
        self.began.elapsed()
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.queue.lock().list.retain(|entry| entry.ticket != self.ticket);
        self.queue.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::thread;

    use super::*;
    use Placement::{Alone, Parallel};

    fn must_wait(queue: &Queue, placement: Placement) -> bool {
        let was_asked = Cell::new(false);
        queue.wait(placement, &|| {
            was_asked.set(true);
            true
        });
        was_asked.get()
    }

    #[test]
    fn only_parallel_turns_overlap() {
        let queue = Queue::new(Duration::MAX);
        for (held, wanted) in
            [Alone, Parallel].into_iter().flat_map(|x| [(x, Alone), (x, Parallel)])
        {
            let turn = queue.wait(held, &|| false);
            assert_eq!(must_wait(&queue, wanted), (held, wanted) != (Parallel, Parallel));
            drop(turn);
            assert!(!must_wait(&queue, wanted));
        }
    }

    #[test]
    fn a_latecomer_does_not_pass_one_who_waits_to_be_alone() {
        let queue = Queue::new(Duration::MAX);
        let first = queue.wait(Parallel, &|| false);
        thread::scope(|scope| {
            scope.spawn(|| queue.wait(Alone, &|| false).age());
            while queue.lock().list.len() < 2 {
                thread::yield_now();
            }
            let waits = must_wait(&queue, Parallel);
            drop(first);
            assert!(waits);
        });
    }

    #[test]
    fn a_turn_that_never_ends_is_waited_for_once() {
        let queue = Queue::new(Duration::from_millis(30));
        let stuck = queue.wait(Alone, &|| false);
        drop(queue.wait(Alone, &|| false));
        assert!(stuck.age() >= queue.patience);
        assert!(!must_wait(&queue, Alone));
    }
}
