//! Turns a panic in user code into an error.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use crate::error::Error;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static SCENE: Cell<Option<(String, Backtrace)>> = const { Cell::new(None) };
}

/// Runs `work`. If it panics, the error tells of it, with `place()` to say when.
///
/// The panic is not printed: it may lie past the deciding sample, where it must change nothing.
pub(crate) fn catch<T>(
    work: impl FnOnce() -> T,
    place: impl FnOnce() -> String,
) -> Result<T, Error> {
    install_hook();
    let was_catching = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(was_catching);
    let scene = SCENE.take();
    result.map_err(|payload| {
        let message = (payload.downcast_ref::<&str>().copied())
            .or(payload.downcast_ref::<String>().map(String::as_str))
            .unwrap_or("(its payload is not a string)");
        let location = scene.as_ref().map_or("", |(location, _)| location);
        let mut error = Error::new(format!("panic{location} {}: {message}", place()));
        error.backtrace = scene
            .filter(|(_, backtrace)| backtrace.status() == BacktraceStatus::Captured)
            .map(|(_, backtrace)| Arc::new(backtrace));
        error
    })
}

/// Puts a hook before the current one, which still gets every panic from outside [`catch`].
fn install_hook() {
    static INSTALL: Once = Once::new();
    // Where a panic aborts there is nothing to catch, and the usual message is the last word.
    if !cfg!(panic = "unwind") || std::thread::panicking() {
        return;
    }
    INSTALL.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if CATCHING.get() {
                let location = info.location().map(|at| format!(" at {at}")).unwrap_or_default();
                SCENE.set(Some((location, Backtrace::capture())));
            } else {
                usual(info);
            }
        }));
    });
}
