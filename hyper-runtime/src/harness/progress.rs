//! Shows that a long check is alive. It has a thread of its own, since one sample may take long.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::console::Console;
use crate::check::Progress;
use crate::report::{Estimate, Number};

/// The wait for the first line, and for each after it.
struct Pace {
    first: Duration,
    then: Duration,
}

const ON_A_TERMINAL: Pace =
    Pace { first: Duration::from_millis(500), then: Duration::from_millis(200) };
const IN_A_LOG: Pace = Pace { first: Duration::from_secs(10), then: Duration::from_secs(30) };

/// Runs `check`, which tells of its progress through the function that it is given.
pub(super) fn watch<T>(
    name: &str,
    console: &Console,
    check: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T,
) -> T {
    let latest = Mutex::new(Progress::default());
    let latest = || latest.lock().unwrap_or_else(PoisonError::into_inner);
    let started = Instant::now();
    let describe = || line(name, &latest(), started.elapsed());
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        // Where there are no threads to be had, the check goes on unseen.
        let _ = thread::Builder::new().spawn_scoped(scope, || show(console, ended, &describe));
        check(&|progress| *latest() = progress)
    })
}

fn show(console: &Console, ended: Receiver<()>, describe: &dyn Fn() -> String) {
    /// Parallel checks take turns at a terminal's last row: each keeps it until it ends.
    static ROW: Mutex<()> = Mutex::new(());

    let pace = if console.is_terminal { ON_A_TERMINAL } else { IN_A_LOG };
    let (mut wait, mut row) = (pace.first, None);
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        wait = pace.then;
        if console.is_terminal {
            row = row.or_else(|| ROW.try_lock().ok());
            row.iter().for_each(|_| console.flash(&describe()));
        } else {
            console.print(&describe());
        }
    }
}

fn line(name: &str, progress: &Progress, elapsed: Duration) -> String {
    let samples = Number::count(progress.samples, "sample");
    let estimate = progress.estimates.last().map(Estimate::brief);
    let estimate = estimate.map(|brief| format!("; {brief}")).unwrap_or_default();
    format!("{name}: running for {} s; {samples}{estimate}", elapsed.as_secs())
}
