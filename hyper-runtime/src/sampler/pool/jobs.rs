//! Runs many small checks side by side, each with a share of the threads.

use std::panic;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Pool;
use super::threads::spawn_scoped;
use crate::error::Error;
use crate::sampler::{HostedPlan, SampleHost, Source, Terms};

/// Hosts a check on this thread and on helpers, which are this many together.
pub(crate) struct ThreadShare(pub usize);

impl SampleHost for ThreadShare {
    fn host(
        &self,
        terms: Terms<'_>,
        _plan: HostedPlan<'_>,
        lead: &mut (dyn FnMut(&mut dyn Source) + Send),
    ) -> Result<(), Error> {
        Pool::scope_with(terms, self.0, |pool| lead(pool));
        Ok(())
    }
}

/// Returns the result of `work` for each of `items`, in order. This thread is one of the `threads`.
pub(crate) fn map_on_threads<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: &(dyn Fn(&T) -> R + Sync),
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            results.push((index, work(item)));
        }
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads).map_while(|_| spawn_scoped(scope, take_items).ok()).collect();
        let mut results = take_items();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
