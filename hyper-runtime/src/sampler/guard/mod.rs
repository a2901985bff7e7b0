//! Turns a panic in user code into an error.
//!
//! A hook cannot know who will catch a panic, so ours holds it back. If it arrives at [`catch`] it
//! becomes an error and is not printed, since it may lie past the deciding sample. If the thread
//! goes on or panics again, the model has caught it or the process is about to abort, and it is
//! printed then.

mod frames;
mod repeats;

use std::any::Any;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

pub(super) use repeats::RunningCheck;
pub(crate) use repeats::forget_panics;

use super::ThreadStatus;
use crate::abridge::printable_lines;
use crate::error::Error;
use crate::fnv::Fnv;
use frames::users_frames;

static PRINTS_AT_ONCE: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static HELD_BACK: Cell<Option<Panic>> = const { Cell::new(None) };
}

struct Panic {
    location: String,
    message: String,
    backtrace: Backtrace,
}

/// Runs `work`. If it panics, returns an error with its message and the text of `place()`.
pub(crate) fn catch<T>(
    work: impl FnOnce() -> T,
    place: impl FnOnce() -> String,
) -> Result<T, Error> {
    install_hook();
    let was_catching = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(was_catching);

    let mut held_back = HELD_BACK.take();
    let uncaught = held_back.take_if(|panic| {
        result.as_ref().is_err_and(|payload| message_of(&**payload) == panic.message)
    });
    if let Some(caught_by_model) = held_back {
        caught_by_model.print();
    }
    result.map_err(|payload| {
        let at = uncaught.as_ref().map(|panic| format!(" at {}", panic.location));
        let at = at.unwrap_or_default();
        let message = message_of(&*payload);
        let mut error = Error::new(format!("panic{at} {}: {message}", place()));
        error.panic_site =
            uncaught.as_ref().and_then(|panic| Fnv::of(&panic.location).0.try_into().ok());
        error.backtrace = uncaught
            .filter(|panic| panic.backtrace.status() == BacktraceStatus::Captured)
            .map(|panic| users_frames(&panic.backtrace));
        error
    })
}

/// From now on no panic is held back. A model that calls `abort` while it unwinds would lose it.
pub(crate) fn print_panics_at_once() {
    PRINTS_AT_ONCE.store(true, Ordering::Relaxed);
}

fn message_of(payload: &dyn Any) -> &str {
    (payload.downcast_ref::<&str>().copied())
        .or(payload.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("(its payload is not a string)")
}

impl Panic {
    /// Prints with `eprintln!`, as the standard hook does, so that libtest captures the text.
    fn print(&self) {
        let Panic { location, message, backtrace } = self;
        if repeats::is_first_on_this_thread(location) {
            let message = printable_lines(message);
            let is_captured = backtrace.status() == BacktraceStatus::Captured;
            eprintln!(
                "\nthread '{}' panicked at {location}:\n{message}\n{}{}",
                thread::current().name().unwrap_or("<unnamed>"),
                if is_captured {
                    format!("stack backtrace:\n{}", users_frames(backtrace))
                } else {
                    String::new()
                },
                repeats::NOTE
            );
        }
    }
}

/// Puts a hook before the current one, which still gets the panics from outside [`catch`].
fn install_hook() {
    static INSTALL: Once = Once::new();
    // Where every panic aborts there is nothing to catch.
    if !cfg!(panic = "unwind") || thread::panicking() {
        return;
    }
    INSTALL.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| on_panic(info, &usual)));
    });
}

fn on_panic(info: &PanicHookInfo<'_>, usual: &dyn Fn(&PanicHookInfo<'_>)) {
    let location = info.location().map(ToString::to_string).unwrap_or_default();
    if CATCHING.get()
        && let Some(earlier) = HELD_BACK.take()
    {
        earlier.print();
    }
    // The method `can_unwind` is unstable. Should this text change, every panic is printed.
    if !format!("{info:?}").contains("can_unwind: true") {
        return usual(info);
    }
    if !CATCHING.get() {
        return repeats::limit(&location, || usual(info));
    }
    let message = message_of(info.payload()).to_owned();
    ThreadStatus::record_panic(|| format!("{location}: {message}"));
    let panic = Panic { location, message, backtrace: Backtrace::capture() };
    if PRINTS_AT_ONCE.load(Ordering::Relaxed) {
        panic.print();
    }
    HELD_BACK.set(Some(panic));
}
